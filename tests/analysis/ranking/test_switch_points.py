"""Switch points lie where the recommendation is overtaken, and are withheld where regions would mislead."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from staged import ACTIONS, ONE, RATES, THREE, Staged

from screening.analysis.ranking import switch_points
from screening.analysis.rules import stage
from screening.api.engine import frame_of
from screening.stats.decision.regions import moved
from screening.stats.decision.trees import Lattice

NESTED = {"tables": THREE, "costs": {"A": 0.2, "B": 0.4, "C": 3}}


def points(case, search=None, choice=None):
    found = switch_points.find(search or case.search, choice or case.choice)
    return {(one.axis, one.side): one for one in found}


def test_one_test_is_best_between_its_two_crossings():
    case = Staged(ONE, costs={"A": 1})
    # A loses 5 + 6π, against 100π and 20(1 − π); and 3 + 0.16l, against 0.8l and 20.
    assert {key: (one.value, case.name(one.successor), one.exact) for key, one in points(case).items()} == {
        ("prevalence", "below"): (approx(5 / 94), "treat none", True),
        ("prevalence", "above"): (approx(15 / 26), "treat all", True),
        ("threshold", "below"): (approx(3 / 67), "treat all", True),
        ("threshold", "above"): (approx(17 / 33), "treat none", True),
    }


@pytest.mark.parametrize(
    ("prevalence", "side", "end"), [(0.01, "below", 0), (0.9, "above", 1)], ids=["none", "all"]
)
def test_nothing_succeeds_at_the_end_of_an_axis(prevalence, side, end):
    found = points(Staged(ONE, costs={"A": 1}, prevalence=prevalence))["prevalence", side]
    assert (found.value, found.successor) == (end, None)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("key", ["budget", "targets"])
def test_any_constraint_withholds_them_whether_or_not_it_binds(seed, key):
    rng = np.random.default_rng(seed)
    table = RATES + "".join(f"{test},{rng.uniform(0.7, 0.99):.2f},0.9\n" for test in "AB")
    constraint = [0, 1.5, 3, 1000][seed] if key == "budget" else {"sensitivity": rng.uniform(0.1, 0.9)}
    assert len(points(Staged(table, adaptive=False))) == 4
    assert points(Staged(table, adaptive=False, **{key: constraint})) == {}


def test_a_recommendation_that_does_not_lead_has_none():
    case = Staged()
    assert points(case, choice=case.choice._replace(leader=case["B"])) == {}


def test_approximate_regions_give_approximate_points():
    case = Staged()
    rough = replace(case.search, regions=[one._replace(exact=False) for one in case.search.regions])
    assert [one.exact for one in points(case, rough).values()] == [False] * 4


@pytest.mark.parametrize(
    ("regions", "wanted"),
    [
        pytest.param([(0, 0.2, "B"), (0.2, 1, "A")], [0.2, 1], id="at its start"),
        pytest.param([(0, 0.2, "A"), (0.2, 1, "B")], [0, 0.2], id="at its end"),
        pytest.param([(0, 0.1, "A"), (0.1, 0.15, "B"), (0.15, 1, "A")], [0.15, 1], id="its second region"),
        pytest.param([(0, 0.3, "B"), (0.3, 1, "A")], [], id="best only further on"),
    ],
)
def test_the_region_is_the_recommendations_own_around_the_scenario(regions, wanted):
    case = Staged()
    along = case.search.regions[0]
    parts = [type(along.regions[0])(start, end, case[name]) for start, end, name in regions]
    search = replace(case.search, regions=[along._replace(regions=parts)])
    assert [one.value for one in points(case, search).values()] == wanted


@pytest.mark.parametrize(
    "keys",
    [NESTED, {"tables": ONE, "costs": {"A": 1}, "losses": None, "actions": ACTIONS, "adaptive": False}],
    ids=["a tree", "a rule with named actions"],
)
def test_the_same_steps_are_best_just_inside_and_beaten_just_outside(keys):
    case = Staged(**keys)
    assert case.choice.best.is_tree == (keys is NESTED)
    found = points(case)
    assert len(found) == (4 if keys is NESTED else 2)
    for (axis, side), point in found.items():
        outwards = 1e-5 if side == "above" else -1e-5
        inside, outside = (moved(case.decision, axis, point.value + step) for step in (-outwards, outwards))
        assert inside.total(case.choice.best) == approx(inside.total(Lattice(inside).solve(inside)), 1e-9)
        assert outside.total(point.successor) < outside.total(case.choice.best)
        assert point.exact


def test_a_tree_too_large_to_solve_again_gets_approximate_points():
    case = Staged(**NESTED)
    search = replace(case.search, tree=case.search.tree._replace(states=3**14))
    assert [one.exact for one in points(case, search).values()] == [False] * 4


def test_the_loss_of_a_false_positive_is_counted_from_that_of_a_true_negative():
    losses = {"false_negative": 107, "false_positive": 23, "true_positive": 7, "true_negative": 3}
    case = Staged(ONE, costs={"A": 1}, losses=losses)
    table = frame_of("regions", list(stage.tables(case.inputs, stage.RulesFit([case.search]))))
    assert list(table.start[table.axis == "false_positive_loss"]) == approx([3, 3 + 3 / 0.64, 3 + 17 / 0.16])
