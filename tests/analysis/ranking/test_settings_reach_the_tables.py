"""The rows of the last stage's tables, each where it is due and with the setting that bears on it."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import PAIR, row, rows
from pytest import approx
from scipy import stats
from staged import ACTIONS, GRADED, GRADES, LOSSES, ONE, RATES, TREATMENT, Staged, ranged

from screening.analysis.ranking import draws, pathways, performance, post_test, ranges, stage, terms
from screening.analysis.ranking.advice import advice
from screening.api.engine import frame_of
from screening.messages.base import NO_NOTES
from screening.messages.decisions import advice as steps
from screening.messages.decisions import post_test as patterns
from screening.stats.decision.prices import LossTable
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior

KEYS = {"scenario": "s", "study": "v"}
MARKER = {"tables": GRADED, "settings": GRADES, "costs": {"M": 1}}
SURVEYED = {"tables": ONE, "costs": {"A": 1}, "prevalence": {"cases": 20, "of": 100}, "adaptive": False}


def tables(**keys):
    case = Staged(**keys)
    found = stage.recommend(case.scenario, case.search, case.asked, case.panel, case.inputs.project)
    made = list(stage.tables(case.inputs, stage.RankingFit([(case.scenario, found)])))
    return lambda name: frame_of(name, made)


@pytest.mark.parametrize("level", [0.5, 0.9])
def test_every_interval_follows_the_level(level):
    found = tables(
        **SURVEYED,
        settings={"level": level, "priors": {"prevalence": [1, 1]}},
        compare_with="treat none",
        people=50,
    )
    ends = np.array(stats.beta(21, 81).interval(level))
    scenario, ranked = row(found("scenarios")), row(found("ranking"), strategy="A")
    assert [scenario.lower, scenario.upper] == approx(ends)
    # A loses 5 + 6π, treating none 100π, and treating all 20(1 − π), which is less at the mean.
    assert [ranked.difference_upper, ranked.difference_lower] == approx(5 - 94 * ends, rel=0.02)
    assert [ranked.inb_upper, ranked.inb_lower] == approx(15 - 26 * ends, rel=0.02)
    cases = row(found("outcomes"), strategy="A", item="true positives")
    assert [cases.lower, cases.upper] == approx(45 * ends, rel=0.02)


def test_the_seed_moves_the_draws_and_not_the_means():
    first, second = (tables(**SURVEYED, settings={"seed": seed}) for seed in (1, 2))
    for table, mean, limit in (("ranking", "inb", "inb_lower"), ("outcomes", "count", "lower")):
        assert first(table)[mean][0] == second(table)[mean][0]
        assert first(table)[limit][0] != second(table)[limit][0]


def test_with_everything_known_there_are_no_limits_and_no_curves():
    found = tables(compare_with="B", strategies={"same": "B", "own": "A OR B"}, budget=9, adaptive=False)
    ranking = found("ranking").set_index("strategy")
    assert ranking[["inb_lower", "difference_upper"]].isna().all(axis=None)
    assert list(ranking.p_better[["A", "same", "treat all", "B"]]) == approx([1, 0, 0, np.nan], nan_ok=True)
    assert found("acceptability").empty and found("outcomes").lower.isna().all()
    assert set(found("outcomes").strategy) == set(found("pathways").strategy) == {"A", "B", "same", "own"}
    assert (row(found("scenarios")).budget, row(found("scenarios")).threshold) == approx((9, 1 / 6))


def test_when_nothing_meets_the_targets_nothing_is_recommended_or_examined():
    found = tables(**SURVEYED, targets={"sensitivity": 0.95, "specificity": 0.9})
    assert not found("ranking").recommended.any() and found("ranking").p_best.isna().all()
    assert all(found(name).empty for name in ("robustness", "information", "acceptability", "limits"))
    assert found("actions").share_diseased.isna().all() and found("scenarios").strategy.isna().all()


def test_without_losses_what_needs_them_is_left_empty():
    found = tables(losses=None, targets={"sensitivity": 0.5})
    empty = ["decision_loss", "total_loss", "information_value", "inb", "cost_frontier", "icer", "p_best"]
    assert found("ranking")[empty].isna().all(axis=None) and found("post_test").action.isna().all()
    assert found("actions").empty and row(found("scenarios")).strategy == "A"


def test_a_strategy_beyond_the_budget_has_no_chance_of_being_best():
    found = tables(**SURVEYED, budget=0.5, further_study=[30, 30])
    assert np.isnan(row(found("ranking"), strategy="A").p_best) and found("ranking").p_best.sum() == approx(1)
    assert set(found("acceptability").strategy) == {"treat all", "treat none"}
    assert len(rows(found("information"), measure="evsi", subject="all")) == 1


@pytest.mark.parametrize(("harm", "centre"), [(25, 0.2), (0, 0.02)], ids=["the threshold", "none"])
def test_the_curves_are_centred_on_the_threshold_or_a_tenth_of_the_prevalence(harm, centre):
    found = tables(**SURVEYED, losses=LOSSES | {"false_positive": harm})
    assert found("acceptability").threshold.median() == approx(centre, rel=0.05)


def test_named_actions_have_no_curves_and_no_test_has_no_accuracy():
    found = tables(**SURVEYED, losses=None, actions=ACTIONS, compare_with="watch")
    assert found("acceptability").empty and np.isnan(row(found("ranking"), strategy="watch").sensitivity)
    assert row(found("ranking"), strategy="A").roc_frontier
    assert len(rows(found("outcomes"), strategy="watch")) == 2


def test_a_ranged_price_gives_limits_to_the_cost_alone():
    price = stats.gamma(4, scale=0.25)
    keys = {"costs": {"A": ranged(1, *map(float, price.interval(0.95)))}, "settings": {"level": 0.5}}
    outcomes = tables(tables=ONE, **keys, people=10, adaptive=False)("outcomes")
    cost = row(outcomes.dropna(subset="lower"))
    assert [cost["count"], cost.lower, cost.upper] == approx(
        10 * np.array([1, *price.interval(0.5)]), rel=0.02
    )


def test_the_draws_of_the_cost_leave_out_every_loss():
    losses = LOSSES | {"false_negative": ranged(100, 50, 170)}
    case = Staged(losses=losses, costs={"A": ranged(1, 0.5, 1.7), "B": 2}, adaptive=False)
    ranged_terms = ranges.terms(case.asked, case.decision, case.panel, 0)
    found = draws.simulate(case.decision, case.scenario.posterior, [case["B"], case["A"]], ranged_terms, 0)
    assert np.ptp(found.cost[:, 0]) == 0 and found.cost[:, 1].std() > 0.2
    assert [*found.cost.mean(axis=0), *found.loss.mean(axis=0)] == approx([2, 1, 4.8, 5.2], rel=0.01)


def test_a_strategy_that_is_not_admitted_is_on_no_frontier():
    case = Staged(adaptive=False)
    strategies = [case[name] for name in ("treat none", "treat all", "A", "B")]
    found = performance.evaluate(case.decision, strategies, np.array([True, True, False, True]))
    assert (list(found.cost_frontier), list(found.roc_frontier)) == ([0, 1, 0, 1], [1, 1, 0, 1])
    assert found.cost_per_case == approx([np.nan, 0, 1 / 0.18, 2 / 0.16], nan_ok=True)


def test_a_test_worse_than_chance_is_off_the_roc_frontier_even_alone():
    case = Staged(RATES + "A,0.3,0.6", costs=None, adaptive=False)
    assert not performance.evaluate(case.decision, [case["A"]], np.array([True])).roc_frontier[0]


def cost_terms(name, **keys):
    case = Staged(**keys, adaptive=False)
    made = list(terms.tables(KEYS, case.decision, case.choice, case.asked, case.panel))
    found = rows(frame_of("cost_terms", made), strategy=name)
    return list(zip(found["item"], found.kind, found.amount, strict=True))


TREATED = {"losses": None, "treatment": TREATMENT}


@pytest.mark.parametrize(
    ("name", "keys", "wanted"),
    [
        ("A AND B", {}, [("A", "price", 1), ("B", "price", 2)]),
        ("A AND B", {"follow_up_costs": {"A": 7, "B": 3}}, [("A", "price", 1), ("B", "follow-up price", 3)]),
        (
            "A OR B (simultaneous)",
            TREATED | {"simultaneous_costs": {"A + B": 2.5}, "harms": {"B": 0.1}},
            [("A + B", "simultaneous price", 2.5), ("B", "harm", 5)],
        ),
        ("M >= hi", MARKER, [("M", "price", 1)]),
        ("M >= hi", MARKER | {"costs": {"M >= hi": 4}}, [("M >= hi", "price", 4)]),
        ("M >= hi", MARKER | {"follow_up_costs": {"M >= hi": 4}}, [("M >= hi", "price", 1)]),
        (
            "M >= hi",
            MARKER | TREATED | {"harms": {"M >= hi": 0.1}},
            [("M >= hi", "price", 1), ("M >= hi", "harm", 5)],
        ),
    ],
    ids=["one price", "follow-up", "joint", "a marker", "own price", "own follow-up", "own harm"],
)
def test_each_price_that_is_paid_is_one_term(name, keys, wanted):
    assert cost_terms(name, **keys) == wanted


def test_a_marker_is_counted_once_at_any_cut_off():
    outcomes = tables(**MARKER, strategies={"own": "M >= hi"}, adaptive=False)("outcomes")
    assert row(outcomes, strategy="own", item="tests of M")["count"] == approx(1000)


def test_a_tree_on_grades_is_advised_from_the_highest_down():
    case = Staged(**MARKER, losses=None, actions=ACTIONS, prevalence=0.1)
    assert list(advice(case.decision, case["adaptive"], case.asked, NO_NOTES).instructions) == [
        steps.GiveTest("M"),
        steps.ActFromGrade("M >= hi", True, "operate"),
        steps.ActFromGrade("M >= mid", False, "watch"),
        steps.ActOtherwise("home"),
    ]


@pytest.mark.parametrize(
    ("name", "tests", "shares"),
    [
        ("treat all", [None], [1]),
        ("A OR B", ["A", None, "B", None, None], [1, 0.34, 0.66, 0.048, 0.612]),
        ("A OR B (simultaneous)", ["A + B", None, None], [1, 0.388, 0.612]),
    ],
)
def test_a_pathway_has_a_step_for_each_result(name, tests, shares):
    case = Staged(adaptive=False)
    found = list(pathways.steps(case.decision, case[name]))
    assert [one.test for one in found] == tests and [one.share for one in found] == approx(shares)


@pytest.mark.parametrize(("name", "most", "shown"), [("A", 3, 1), ("A", 2, 0), ("adaptive", 9, 0)])
def test_a_tree_or_too_long_a_pathway_has_no_rows(name, most, shown, monkeypatch):
    monkeypatch.setattr(pathways, "_MOST_STEPS", most)
    case = Staged()
    assert len(list(pathways.table(KEYS, case.decision, case[name]))) == shown


def after_results(*blocks):
    posterior = JointPosterior(blocks, Beta.known(0.5))
    (made,) = post_test.table(KEYS, posterior, LossTable.treating(1, 1), Staged(PAIR).panel)
    return frame_of("post_test", [made]), [list(map(type, notes)) for notes in made.notes_by_row()]


def counted(people, test="A", prior=1):
    return Block.counted(test, np.array([[True], [False]]), np.array(people), np.full((2, 2), prior))


def test_people_are_given_and_called_few_only_for_one_counted_table():
    table, notes = after_results(counted([[3, 1], [1, 4]]))
    assert (list(table.people), notes) == ([4, 5], [[patterns.PatternRare], []])
    table, notes = after_results(counted([[1, 0], [0, 1]]), counted([[1, 0], [0, 1]], "B"))
    assert table.people.isna().all() and notes == [[]] * 4


@pytest.mark.parametrize(
    ("block", "note", "share"),
    [
        pytest.param(counted([[0, 9], [0, 9]]), patterns.PatternNotSeen, 1 / 11, id="not seen"),
        pytest.param(counted([[0, 9], [0, 9]], prior=0), patterns.PatternNotSeen, 0, id="nor expected"),
        pytest.param(
            Block.single("A", Beta.known(np.array([0, 1]))), patterns.PatternImpossible, 0, id="never"
        ),
        *(
            pytest.param(
                replace(counted([[seen, 9], [0, 9]]), maxima=np.array([np.eye(2), [[0.5, 0.5], [0, 1]]])),
                patterns.PatternNotIdentified,
                np.nan,
                id=f"left open, seen {seen} times",
            )
            for seen in (0, 2)
        ),
    ],
)
def test_a_pattern_without_a_probability_has_no_action_and_one_reason(block, note, share):
    table, notes = after_results(block)
    assert notes[0] == [note] and table[["probability", "action"]].iloc[0].isna().all()
    assert table.share[0] == approx(share, nan_ok=True)


@pytest.mark.parametrize(("most", "shown"), [(4, 1), (3, 0)])
def test_too_many_patterns_have_no_table(most, shown, monkeypatch):
    monkeypatch.setattr(post_test, "MOST_CELLS", most)
    case = Staged()
    assert len(list(post_test.table(KEYS, case.scenario.posterior, None, case.panel))) == shown
