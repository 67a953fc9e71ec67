"""Joint results that are scaled to other margins: those of a meta-analysis, or of a new setting."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import special
from tiny import cases, inputs, lookup, panel, report, sample

from screening.analysis.accuracy.joint import overlapping_tables, transport
from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.accuracy.single_study.sources.base import Measurement
from screening.analysis.catalogue import Study
from screening.messages.accuracy.joint import AccuracyTransported, PredictedAccuracyUsed
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import DRAWS, Block

PANEL = panel("A B C M1 M2")
PAIRED = {"++": (20, 2), "+-": (9, 3), "-+": (2, 8), "--": (4, 40)}
PEOPLE = np.array(list(PAIRED.values()), float).T
JOINT = Block.counted(("A", "B"), PANEL.cells("AB"), PEOPLE, np.full((2, 4), 0.25))


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(overlapping_tables, "draws_for", lambda *_: 400)


def single(test, se=0.7, sp=0.8, size=np.inf):
    return Block.single(test, Beta(np.array([se, sp]), np.full(2, float(size))))


def log_odds_ratios(cells):
    return np.log(cells) @ [1, -1, -1, 1]


def test_scaling_gives_each_test_its_margin_and_keeps_the_odds_ratio():
    joint = replace(JOINT, maxima=JOINT.mean[None])
    block = overlapping_tables.scaled(joint, [single("A"), single("B", 0.6, 0.9)], PANEL, 0)
    for cells in (block.draws[0], block.draws[-1], block.maxima[0]):
        assert cells @ block.results == approx(np.array([[0.7, 0.6], [0.2, 0.1]]), abs=1e-4)
        assert log_odds_ratios(cells) == approx(log_odds_ratios(JOINT.mean))
    assert block.people is JOINT.people and block.prior is JOINT.prior


def test_a_test_without_a_margin_keeps_the_uncertainty_of_the_joint_table():
    block = overlapping_tables.scaled(JOINT, [single("A"), single("B", np.nan)], PANEL, 0)
    assert block.only(["A"]).draws[:, 0, 0] == approx(0.7, abs=1e-4)
    assert log_odds_ratios(block.draws[:, 0]).std() > 0.5


def test_a_marker_has_no_margin_unless_each_cutoff_has():
    joint = Block.counted(("M1", "M2"), PANEL.cells(["M1", "M2"]), PEOPLE[:, :3], np.ones((2, 3)))
    block = overlapping_tables.scaled(joint, [single("M1", 0.2), single("M2", np.nan)], PANEL, 0)
    assert block.mean == approx(joint.mean, abs=0.03)


def test_only_the_test_with_several_studies_is_predicted_in_a_joint_table():
    found = lookup(sample("A B", PAIRED), report("A", size=(20, 40))).accuracy_of(["A", "B"], "")
    assert found.origins == {"A": Study.model("predicted"), "B": Study("s")}
    assert list(found.notes) == [PredictedAccuracyUsed()] and [block.tests for block in found.blocks] == [
        ("A", "B")
    ]


OPEN = np.array([[[0.4, 0.1, 0.1, 0.4]] * 2, [[0.1, 0.4, 0.4, 0.1]] * 2])


@cases(
    "maxima, corrected, size, people",
    complete=(None, False, PEOPLE.sum(axis=1) + 1, PEOPLE),
    gaps_that_hide_nothing=(OPEN[[0, 0]], False, PEOPLE.sum(axis=1) + 1, PEOPLE),
    corrected=(OPEN[[0, 0]], True, JOINT.size + 1, None),
    corrected_and_unidentified=(OPEN, True, JOINT.size, PEOPLE),
)
def test_a_table_adds_to_the_dependence_with_its_warnings(maxima, corrected, size, people):
    measured = Measurement(replace(JOINT, maxima=maxima), ["a warning"])
    fits = SimpleNamespace(measurement=lambda *_: measured, is_corrected=lambda _: corrected)
    table = sample("A B", PAIRED)
    (block, warnings), _ = overlapping_tables.measure(["A", "B"], [table], fits, inputs(table).prior, 0)
    assert block.size == approx(size) and np.array_equal(block.people, people) and warnings == ["a warning"]


def test_a_table_with_empty_cells_is_still_summed():
    table = sample("A B")
    found = lookup(table).measured
    (block, _), _ = overlapping_tables.measure(["A", "B"], [table], found.studies, found.prior, 0)
    assert block.draws is None and block.mean[0] == approx(np.array([16.25, 0.25, 0.25, 4.25]) / 21)


def transported(block, spreads, **settings):
    """Beside one predicted test for each of these spreads between studies."""
    others = [f"P{place}" for place in range(len(spreads))]
    draws = [SimpleNamespace(draws=SimpleNamespace(spreads=np.full((DRAWS, 2), one))) for one in spreads]
    pooled = {("men", test): own for test, own in zip(others, draws, strict=True)}
    measured = SimpleNamespace(pooled=pooled, prior=inputs(tests="A B", **settings).prior, seed=0)
    origins = dict.fromkeys(block.tests, Study("s")) | dict.fromkeys(others, Study.model("predicted", "men"))
    return transport.to_new_setting(JointAccuracy(Study("s"), (block,), origins), measured)


def spread_of(accuracy):
    return special.logit(accuracy.blocks[0].draws[:, 0, 0]).std() / np.sqrt(2)


def test_a_new_setting_varies_by_the_widest_spread_and_no_less_than_the_priors():
    precise = single("A", size=1e6)
    assert spread_of(transported(precise, [0.2, 0.9], priors={"pooling": {"spread": 0.01}})) == approx(
        0.9, rel=0.02
    )
    tight, loose = (
        spread_of(transported(precise, [0], priors={"pooling": {"spread": one}})) for one in (0.1, 1)
    )
    assert 0.01 < tight < 0.1 < loose < 1


def test_tests_of_a_joint_table_are_transported_together_unless_unidentified():
    found = transported(JOINT, [0.5])
    assert found.blocks[0].tests == ("A", "B") and list(found.notes) == [
        AccuracyTransported(["A", "B"], ["P0"])
    ]
    maxima = np.array([[[0.4, 0.1, 0.4, 0.1]] * 2, [[0.1, 0.4, 0.1, 0.4]] * 2])
    assert list(transported(replace(JOINT, maxima=maxima), [0.5]).notes) == [
        AccuracyTransported(["A"], ["P0"])
    ]
