import numpy as np
import pandas as pd
import pytest
from helpers import PAIR, analyse, limits, row, rows
from pytest import approx
from scipy import stats

import screening
from screening.messages.accuracy.estimates import NoResultsForStatus
from screening.messages.notes import ZeroCell


@pytest.mark.parametrize(
    "cells", [(56, 49, 14, 461), (18, 0, 2, 40), (3, 1, 0, 2), (1, 1, 1, 1), (0, 5, 9, 900)]
)
def test_posterior_limits_agree_with_simulation(cells):
    tp, fp, fn, tn = cells
    found = screening.accuracy(tp=tp, fp=fp, fn=fn, tn=tn)
    rng = np.random.default_rng(1)
    se, sp = rng.beta(tp + 0.5, fn + 0.5, 400_000), rng.beta(tn + 0.5, fp + 0.5, 400_000)
    draws = {
        "lr_positive": se / (1 - sp),
        "lr_negative": (1 - se) / sp,
        "diagnostic_odds_ratio": se * sp / ((1 - se) * (1 - sp)),
        "youden": se + sp - 1,
    }
    for measure, values in draws.items():
        interval = getattr(found, measure).posterior
        assert [np.mean(values < interval.lower), np.mean(values > interval.upper)] == approx(
            [0.025] * 2, abs=0.003
        )


def test_a_rule_keeps_the_measured_dependence():
    found = rows(analyse(PAIR)["accuracy"], measure="specificity", method="posterior")
    for test, wrong, cells in (("A AND B", 8, 1), ("A OR B", 50, 3), ("A", 27, 2)):
        beta = stats.beta(400 - wrong + (4 - cells) / 4, wrong + cells / 4)
        assert limits(row(found, test=test)) == approx([beta.mean(), *beta.interval(0.95)])


def test_a_zero_cell_is_named_and_not_corrected():
    ratio = screening.accuracy(tp=18, fp=0, fn=2, tn=40).lr_positive
    assert ratio.classical.estimate == np.inf and ratio.note == str(ZeroCell())
    assert np.isfinite(ratio.posterior.upper)


def test_without_healthy_people_there_is_a_sensitivity_alone():
    found = screening.accuracy(tp=9, fp=0, fn=1, tn=0)
    assert found.sensitivity.classical.estimate == 0.9
    assert np.isnan(found.specificity.posterior.estimate)
    assert found.specificity.note == str(NoResultsForStatus("healthy"))


def test_no_interval_has_zero_width_however_awkward_the_table():
    cells = np.random.default_rng(2).choice([0, 0, 1, 7, 10**6], (200, 4))
    text = "study,tp,fp,fn,tn,test\n" + "".join(
        f"s{i},{a},{b},{c},{d},t{i}\n" for i, (a, b, c, d) in enumerate(cells)
    )
    found = analyse(text)
    for table in ("accuracy", "predictive_values", "prevalence"):
        given = found[table].dropna(subset="lower")
        assert len(given) > 100 and (given.lower < given.upper).all()
        assert found[table][found[table].estimate.isna()].note.notna().all()


def test_predictive_values_with_an_uncertain_prevalence_agree_with_simulation():
    found = screening.predictive_values(
        prevalence={"cases": 14, "of": 9000}, sensitivity=(86, 88), specificity=(275, 297)
    ).ppv.posterior
    p, se, sp = np.random.default_rng(3).beta([15, 86.5, 275.5], [8987, 2.5, 22.5], (400_000, 3)).T
    true, false = p * se, (1 - p) * (1 - sp)
    assert found.estimate == approx(true.mean() / (true + false).mean(), rel=0.003)
    assert [found.lower, found.upper] == approx(np.quantile(true / (true + false), [0.025, 0.975]), rel=0.01)


def test_a_long_table_gives_the_rows_that_short_ones_do():
    cells = np.random.default_rng(4).integers(0, 60, (2600, 4))
    lines = [f"s{i},t{i},{a},{b},{c},{d}\n" for i, (a, b, c, d) in enumerate(cells)]
    long, short = (
        analyse("study,test,tp,fp,fn,tn\n" + "".join(part))["accuracy"] for part in (lines, lines[-9:])
    )
    pd.testing.assert_frame_equal(long[-len(short) :].reset_index(drop=True), short)
