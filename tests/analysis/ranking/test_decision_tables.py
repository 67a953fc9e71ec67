"""Every table of a decision between two tests, against following each strategy through each pattern."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, checks, row, rows, texts
from pytest import approx
from scipy import stats

from screening.messages.decisions.recommendation import ConstraintBinds, InformationModel
from screening.messages.decisions.strategies import OverBudget

STUDY = "site,A,B,diseased,healthy\nx,+,+,46,2\nx,+,-,7,15\nx,-,+,12,27\nx,-,-,2,256\n"
PEOPLE = np.array([[46, 7, 12, 2], [2, 15, 27, 256]])
PATTERNS = [{"A": a, "B": b} for a, b in product([True, False], repeat=2)]
CELLS = (PEOPLE + 0.25) / (PEOPLE + 0.25).sum(axis=1, keepdims=True)
PREVALENCE = stats.beta(31, 171)
MIX = np.array([PREVALENCE.mean(), 1 - PREVALENCE.mean()])
LOSS = np.array([[104, 1], [4, 11]])  # not treated or treated × status
FIRST, LATER, BOTH = {"A": 0.6, "B": 0.3}, {"A": 0.8, "B": 0.3}, 0.88
SCENARIO = {
    "prevalence": {"cases": 30, "of": 200},
    "losses": {"false_negative": 104, "true_negative": 1, "true_positive": 4, "false_positive": 11},
    "costs": FIRST,
    "follow_up_costs": {"A": 0.8},
    "simultaneous_costs": {"A + B": BOTH},
    "budget": 0.7,
    "adaptive": False,
}
KEYS = {"scenario": "s", "study": "study / site=x"}


def protocols():
    """By strategy and pattern: whether the person is treated, the tests given, and their price."""
    found = {"treat none": [(0, 0, 0)] * 4, "treat all": [(1, 0, 0)] * 4}
    for first, second in permutations("AB"):
        found[first] = [(p[first], 1, FIRST[first]) for p in PATTERNS]
        for word, going_on in (("AND", True), ("OR", False)):
            twice, once = (2, FIRST[first] + LATER[second]), (1, FIRST[first])
            found[f"{first} {word} {second}"] = [
                (p[second], *twice) if p[first] == going_on else (p[first], *once) for p in PATTERNS
            ]
    found["A AND B (simultaneous)"] = [(p["A"] and p["B"], 2, BOTH) for p in PATTERNS]
    found["A OR B (simultaneous)"] = [(p["A"] or p["B"], 2, BOTH) for p in PATTERNS]
    return found


NAMES = np.array(list(protocols()))
TREATED, GIVEN, PRICE = np.array(list(protocols().values()), float).T  # each is patterns × strategies


def total_loss(prevalence=MIX[0], cells=CELLS, false_positive=11):
    diseased = cells[0] @ (4 * TREATED + 104 * (1 - TREATED) + PRICE)
    healthy = cells[1] @ (false_positive * TREATED + 1 - TREATED + PRICE)
    return prevalence * diseased + (1 - prevalence) * healthy


COST = MIX @ CELLS @ PRICE
AFFORDABLE = COST <= 0.7
BEST = np.where(AFFORDABLE, total_loss(), np.inf).argmin()
SE, SP = CELLS[0] @ TREATED, CELLS[1] @ (1 - TREATED)


def on_hull(x, y):
    """Whether each point has the least y + w·x for some w > 0."""
    sums = y + np.geomspace(1e-4, 1e4, 3000)[:, None] * x
    return (sums <= sums.min(axis=1, keepdims=True) + 1e-10).any(axis=0)


def by_strategy(table):
    own = rows(table, **KEYS).set_index("strategy")
    assert sorted(own.index) == sorted(NAMES)
    return own.loc[NAMES]


def chance_of_best(losses):
    winners = np.where(AFFORDABLE, losses, np.inf).argmin(axis=1)
    return np.bincount(winners, minlength=len(NAMES)) / len(losses)


@pytest.fixture(scope="module")
def found():
    return dict(analyse(STUDY, by="site", level=0.9, scenarios={"s": SCENARIO | {"further_study": 10**9}}))


@pytest.fixture(scope="module")
def draws():
    rng, n = np.random.default_rng(0), 40_000
    return PREVALENCE.rvs((n, 1), rng), [rng.dirichlet(people + 0.25, n) for people in PEOPLE]


@checks(
    "ranking",
    "scenario study strategy rank recommended sensitivity specificity tests_per_person testing_cost "
    "decision_loss total_loss information_value inb within_budget",
)
def test_the_ranking(found):
    table, total = by_strategy(found["ranking"]), total_loss()
    untested = min(total[:2])
    wanted = {
        "sensitivity": SE,
        "specificity": SP,
        "tests_per_person": MIX @ CELLS @ GIVEN,
        "testing_cost": COST,
        "decision_loss": total - COST,
        "total_loss": total,
        "information_value": untested - (total - COST),
        "inb": untested - total,
        "rank": stats.rankdata(total),
    }
    for column, values in wanted.items():
        assert list(table[column]) == approx(values, abs=1e-9), column
    assert list(table.within_budget) == list(AFFORDABLE)
    assert list(table.index[table.recommended]) == [NAMES[BEST]]


@checks("ranking", "roc_frontier cost_frontier icer")
def test_the_frontiers_and_the_icer(found):
    table, loss = by_strategy(found["ranking"]), total_loss() - COST
    assert list(table.roc_frontier) == list(on_hull(1 - SP, 1 - SE))
    efficient = on_hull(COST, loss)
    assert list(table.cost_frontier) == list(efficient)
    hull = sorted(np.flatnonzero(efficient), key=COST.__getitem__)
    icer = np.full(len(NAMES), np.nan)
    icer[hull[1:]] = -np.diff(COST[hull]) / np.diff(loss[hull])
    assert len(hull) > 2 and list(table.icer) == approx(icer, nan_ok=True)


@checks("ranking", "inb_lower inb_upper p_best")
def test_the_rankings_uncertainty(found, draws):
    table, losses = by_strategy(found["ranking"]), total_loss(*draws)
    untested = total_loss()[:2].argmin()
    lower, upper = np.quantile(losses[:, [untested]] - losses, [0.05, 0.95], axis=0)
    lower[untested] = upper[untested] = np.nan
    assert list(table.inb_lower) == approx(lower, abs=0.2, nan_ok=True)
    assert list(table.inb_upper) == approx(upper, abs=0.2, nan_ok=True)
    wanted = np.where(AFFORDABLE, chance_of_best(losses), np.nan)
    assert list(table.p_best) == approx(wanted, abs=0.015, nan_ok=True)


@checks("ranking", "validated_loss")
def test_a_rule_that_was_not_chosen_is_validated_on_the_bare_counts(found):
    observed = total_loss(cells=PEOPLE / PEOPLE.sum(axis=1, keepdims=True))
    others = ~np.isin(range(len(NAMES)), [BEST, total_loss().argmin()])
    assert list(by_strategy(found["ranking"]).validated_loss[others]) == approx(observed[others])


@checks("ranking", "note")
def test_only_what_is_over_the_budget_says_so(found):
    notes = texts(by_strategy(found["ranking"]).note)
    assert [str(OverBudget()) in note for note in notes] == list(~AFFORDABLE)


@checks("scenarios", "scenario study stratum prevalence lower upper threshold budget strategy note")
def test_the_scenario(found):
    answer = row(found["scenarios"], **KEYS)
    assert (answer.stratum, answer.strategy) == ("site=x", NAMES[BEST])
    assert [answer.prevalence, answer.lower, answer.upper] == approx([MIX[0], *PREVALENCE.interval(0.9)])
    assert (answer.threshold, answer.budget) == approx((10 / 110, 0.7))
    assert str(ConstraintBinds("budget", NAMES[total_loss().argmin()])) in answer.note


@checks("actions", "scenario study action loss_diseased loss_healthy share_diseased share_healthy")
def test_the_actions(found):
    table = rows(found["actions"], **KEYS)
    assert list(table.action) == ["do not treat", "treat"]
    assert table[["loss_diseased", "loss_healthy"]].to_numpy() == approx(LOSS)
    assert list(table.share_diseased) == approx([1 - SE[BEST], SE[BEST]])
    assert list(table.share_healthy) == approx([SP[BEST], 1 - SP[BEST]])


@checks(
    "loss_terms",
    "scenario study strategy sensitivity specificity loss_diseased loss_healthy tests_diseased "
    "tests_healthy admitted",
)
def test_the_loss_terms(found):
    table = by_strategy(found["loss_terms"])
    assert approx(np.array([SE, SP])) == table[["sensitivity", "specificity"]].to_numpy().T
    assert list(table.loss_diseased) == approx(4 * SE + 104 * (1 - SE))
    assert list(table.loss_healthy) == approx(SP + 11 * (1 - SP))
    assert approx(CELLS @ GIVEN) == table[["tests_diseased", "tests_healthy"]].to_numpy().T
    assert table.admitted.all()


@checks("cost_terms", "scenario study strategy item kind amount use_diseased use_healthy")
def test_the_cost_terms(found):
    table = rows(found["cost_terms"], **KEYS)
    for name, wanted in zip(NAMES, (CELLS @ PRICE).T, strict=True):
        own = rows(table, strategy=name)
        assert [own.amount @ own.use_diseased, own.amount @ own.use_healthy] == approx(wanted)
    assert set(zip(table["item"], table.kind, table.amount, strict=True)) == {
        ("A", "price", 0.6),
        ("A", "follow-up price", 0.8),
        ("B", "price", 0.3),
        ("A + B", "simultaneous price", BOTH),
    }


def test_a_harm_is_priced_by_the_willingness_to_pay():
    treatment = {"qaly_gain": 2, "qaly_loss": 0.1, "cost": 30, "willingness_to_pay": 500}
    scenario = {"prevalence": 0.1, "treatment": treatment, "harms": {"B": 0.004}, "costs": {"B": 3}}
    found = analyse(STUDY, by="site", scenarios={"s": scenario})
    harm = row(found["cost_terms"], strategy="A AND B", kind="harm")
    assert (harm["item"], harm.amount) == ("B", 2)
    assert [harm.use_diseased, harm.use_healthy] == approx(CELLS[:, :2].sum(axis=1))
    assert row(found["ranking"], strategy="B").testing_cost == 5
    assert row(found["scenarios"]).threshold == approx(80 / (80 + 970))


@checks("post_test", "scenario study pattern people share probability action")
def test_the_post_test_probabilities(found):
    table = rows(found["post_test"], **KEYS)
    probability = MIX[0] * CELLS[0] / (MIX @ CELLS)
    assert list(table.pattern) == ["A+ B+", "A+ B-", "A- B+", "A- B-"]
    assert list(table.people) == list(PEOPLE.sum(axis=0))
    assert list(table.share) == approx(MIX @ CELLS)
    assert list(table.probability) == approx(probability)
    assert list(table.action) == list(np.where(probability > 10 / 110, "treat", "do not treat"))


@checks("regions", "scenario study axis start end strategy")
def test_the_regions_hold_the_least_loss_throughout_and_end_at_ties(found):
    loss_at = {
        "prevalence": total_loss,
        "threshold": lambda t: total_loss(false_positive=1 + 100 * t / (1 - t)),
        "false_positive_loss": lambda loss: total_loss(false_positive=loss),
    }
    for axis, loss in loss_at.items():
        table = rows(found["regions"], **KEYS, axis=axis)
        assert len(table) > 2 and list(table.start[1:]) == list(table.end[:-1])
        assert (table.start.min(), table.end.max()) == ((1, np.inf) if "loss" in axis else (0, 1))
        for before, after, end in zip(table.strategy, table.strategy[1:], table.end, strict=False):
            at_end = dict(zip(NAMES, loss(end), strict=True))
            assert [at_end[before], at_end[after]] == approx([min(at_end.values())] * 2)


@pytest.fixture(scope="module")
def curves(found, draws):
    thresholds = np.unique(found["acceptability"].threshold)
    some = draws[0][:10_000], [cells[:10_000] for cells in draws[1]]
    shares = [chance_of_best(total_loss(*some, 1 + 100 * t / (1 - t))) for t in thresholds]
    return pd.DataFrame(shares, thresholds, NAMES)


@checks("acceptability", "scenario study strategy threshold p_best")
def test_the_acceptability_curves(found, curves):
    table = rows(found["acceptability"], **KEYS)
    assert set(NAMES[curves.max() > 0.07]) <= set(table.strategy) <= set(NAMES[curves.max() > 0.03])
    assert curves.index.min() < 10 / 110 < curves.index.max()
    for name, curve in table.groupby("strategy"):
        assert list(curve.p_best) == approx(list(curves[name][curve.threshold]), abs=0.035)


@checks("information", "scenario study measure subject sample_size estimate model")
def test_the_value_of_information(found, draws):
    def worth(*known):
        losses = total_loss(*known)[:, AFFORDABLE]
        return losses.mean(axis=0).min() - losses.min(axis=1).mean()

    table, (prevalence, cells) = rows(found["information"], **KEYS), draws
    # The loss is linear in each part, so the unknown parts enter by their means.
    wanted = {
        "all": worth(prevalence, cells),
        "prevalence": worth(prevalence),
        "sensitivity": worth(MIX[0], [cells[0], CELLS[1]]),
        "specificity": worth(MIX[0], [CELLS[0], cells[1]]),
    }
    for subject, value in wanted.items():
        perfect = row(table, measure="evpi" if subject == "all" else "evppi", subject=subject)
        endless_study = row(table, measure="evsi", subject=subject, sample_size=10**9)
        assert [perfect.estimate, endless_study.estimate] == approx([value] * 2, rel=0.08, abs=0.002)
    assert set(table.model) == {str(InformationModel(20_000, regressed=False))}


@pytest.fixture(scope="module")
def with_tree():
    scenario = SCENARIO | {"budget": None, "adaptive": True, "simultaneous_costs": {}}
    return analyse(STUDY, by="site", scenarios={"s": scenario})


@checks("trees", "scenario study node parent result test action share probability")
def test_the_tree_is_the_best_sequence_step_by_step(with_tree):
    assert NAMES[np.where(["simul" in n for n in NAMES], np.inf, total_loss()).argmin()] == "A OR B"
    table = rows(with_tree["trees"], **KEYS).set_index("node")
    assert list(table.index) == [1, 2, 3, 4, 5]
    steps = {
        (): ("A", ""),
        (("A", True),): ("", "treat"),
        (("A", False),): ("B", ""),
        (("A", False), ("B", True)): ("", "treat"),
        (("A", False), ("B", False)): ("", "do not treat"),
    }
    paths = {1: ()}
    for node, step in table.fillna({"test": "", "action": ""}).iterrows():
        if node > 1:
            positive = {"positive": True, "negative": False}[step.result]
            paths[node] = (*paths[step.parent], (table.test[step.parent], positive))
        cases, others = MIX * (CELLS @ [set(paths[node]) <= p.items() for p in PATTERNS])
        assert (step.test, step.action) == steps.pop(paths[node])
        assert (step.share, step.probability) == approx((cases + others, cases / (cases + others)))
