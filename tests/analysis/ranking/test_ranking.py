"""The recommendation, how sure it is, and what more data would be worth."""

import numpy as np
import pandas as pd
import pytest
from helpers import analyse, checks, example, row, rows
from pytest import approx

import screening
from screening.messages.decisions.recommendation import InformationModel, TreeNotRecommended
from screening.messages.decisions.strategies import RegionsWithoutTrees, SimplerStrategy, TreeFailsValidation
from screening.stats.decision.frontier import frontier

STUDY = "A,B,diseased,healthy\n+,+,46,2\n+,-,1,15\n-,+,12,27\n-,-,1,256\n"
WEIGHTS = np.array([[46, 1, 12, 1], [2, 15, 27, 256]]) + 0.25
CLINIC = {
    "losses": {"false_negative": 100, "false_positive": 45},
    "costs": {"A": 0.6, "B": 0.3},
    "adaptive": False,
}
# By cell (++, +-, -+, --): who is treated, and what their tests cost.
BY_HAND = {
    "treat none": ([0, 0, 0, 0], [0] * 4),
    "A": ([1, 1, 0, 0], [0.6] * 4),
    "B": ([1, 0, 1, 0], [0.3] * 4),
    "B AND A": ([1, 0, 0, 0], [0.9, 0.3, 0.9, 0.3]),
    "B OR A": ([1, 1, 1, 0], [0.3, 0.9, 0.3, 0.9]),
}


def losses(prevalence, diseased, healthy):
    treat, cost = np.array(list(BY_HAND.values()), float).transpose(1, 2, 0)
    p = np.asarray(prevalence)[..., None]
    return p * (diseased @ (100 * (1 - treat) + cost)) + (1 - p) * (healthy @ (45 * treat + cost))


def draw(rng, weights, prevalence, shape):
    gammas = rng.standard_gamma(np.broadcast_to(weights, (*shape, 2, 4)))
    cells = gammas / gammas.sum(axis=-1, keepdims=True)
    return [rng.beta(*prevalence, shape), cells[..., 0, :], cells[..., 1, :]]


@pytest.fixture(scope="module")
def found():
    return analyse(STUDY, design="cohort", scenarios={"s": CLINIC | {"further_study": [300, 10**9]}})


def test_the_chance_of_being_best_and_the_interval_agree_with_simulation(found):
    drawn, table = (
        losses(*draw(np.random.default_rng(0), WEIGHTS, (61, 301), (100_000,))),
        found["ranking"].set_index("strategy"),
    )
    assert list(table.p_best[list(BY_HAND)]) == approx(np.bincount(drawn.argmin(axis=1)) / 100_000, abs=0.012)
    assert [table.inb_lower["B"], table.inb_upper["B"]] == approx(
        np.quantile(drawn[:, 0] - drawn[:, 2], [0.025, 0.975]), abs=0.15
    )
    assert row(found["information"], measure="evpi").estimate == approx(
        drawn.mean(axis=0).min() - drawn.min(axis=1).mean(), rel=0.03
    )


def worth(inner):
    expected = inner.mean(axis=1)
    return expected.mean(axis=0).min() - expected.min(axis=1).mean()


@pytest.mark.parametrize(("place", "subject"), [(0, "prevalence"), (1, "sensitivity"), (2, "specificity")])
def test_partial_information_agrees_with_nested_simulation(found, place, subject):
    drawn = draw(np.random.default_rng(1), WEIGHTS, (61, 301), (3000, 300))
    drawn[place] = drawn[place][:, :1]
    assert row(found["information"], measure="evppi", subject=subject).estimate == approx(
        worth(losses(*drawn)), rel=0.1, abs=0.003
    )


def test_a_further_study_agrees_with_nested_simulation(found):
    rng = np.random.default_rng(2)
    prevalence, diseased, healthy = draw(rng, WEIGHTS, (61, 301), (3000,))
    cases = rng.binomial(300, prevalence)
    counts = np.stack([rng.multinomial(cases, diseased), rng.multinomial(300 - cases, healthy)], axis=1)
    inner = draw(rng, (WEIGHTS + counts)[:, None], (61 + cases[:, None], 601 - cases[:, None]), (3000, 300))
    values = rows(found["information"], subject="all")
    assert row(values, sample_size=300).estimate == approx(worth(losses(*inner)), rel=0.1)
    assert row(values, sample_size=10**9).estimate == approx(row(values, measure="evpi").estimate, rel=0.01)


def test_regression_gives_the_same_values_where_the_posterior_is_simulated(found):
    one_unverified = (
        STUDY.replace("healthy", "healthy,unverified")
        .replace("\n+,-", ",0\n+,-")
        .replace("\n-", ",0\n-")[:-1]
        + ",1"
    )
    other = analyse(
        one_unverified, design="cohort", scenarios={"s": CLINIC | {"further_study": [300, 10**9]}}
    )["information"]
    assert set(other.model[1:]) == {str(InformationModel(20_000, regressed=True))}
    assert list(other.estimate) == approx(list(found["information"].estimate), rel=0.1, abs=0.004)


def test_post_test(found):
    pattern = row(found["post_test"], pattern="A- B+")
    cases, others = 61 / 362 * 12.25 / 61, 301 / 362 * 27.25 / 301
    assert (pattern.people, pattern.share, pattern.probability) == approx(
        (39, cases + others, cases / (cases + others))
    )
    unseen = row(
        analyse(STUDY.replace("+,-,1,15\n", ""), scenarios={"s": CLINIC})["post_test"], pattern="A+ B-"
    )
    assert unseen.people == 0 and pd.isna(unseen.probability) and pd.isna(unseen.action)


def people(n, informative):
    rng = np.random.default_rng(3)
    diseased = rng.random((n, 1)) < 0.5
    right = rng.random((n, 7)) < [0.8 if i < informative else 0.5 for i in range(7)]
    return pd.DataFrame(np.hstack([right == diseased, diseased]), columns=[*"ABCDEFG", "reference"])


EVEN = {
    "prevalence": 0.5,
    "losses": {"false_negative": 100, "false_positive": 100},
    "costs": dict.fromkeys("ABCDEFG", 0.3),
}


@pytest.fixture
def noise():
    return analyse(people(120, 1), scenarios={"s": EVEN}, priors={"joint": "even"})


@checks("regions", "note")
def test_a_tree_that_fits_noise_is_not_recommended_or_mapped(noise):
    tree = row(noise["ranking"], strategy="adaptive")
    assert tree["rank"] == 1 and not tree.recommended and tree.validated_loss > tree.total_loss + 5
    assert str(TreeFailsValidation()) in tree.note
    assert str(TreeNotRecommended()) in row(noise["scenarios"]).note
    assert "adaptive" not in set(noise["regions"].strategy)
    assert set(noise["regions"].note) == {str(RegionsWithoutTrees())}
    assert list(noise["loss_terms"].admitted) == list(noise["loss_terms"].strategy != "adaptive")


def test_under_the_shrunk_prior_no_tree_fits_noise():
    assert row(analyse(people(120, 1), scenarios={"s": EVEN})["ranking"], recommended=True).strategy == "A"


def test_a_tree_with_enough_people_is_recommended_whatever_the_order_of_columns():
    table = people(8000, 7)
    first, second = (
        row(analyse(t, scenarios={"s": EVEN})["ranking"], strategy="adaptive")
        for t in (table, table.iloc[:, ::-1])
    )
    assert first.recommended and first.validated_loss == approx(second.validated_loss, rel=0.01)
    assert str(TreeFailsValidation()) not in str(first.note)


def test_a_simple_rule_within_a_hair_is_named():
    accuracies = {"A": (0.77, 0.91), "B": (0.66, 0.9), "C": (0.71, 0.75), "D": (0.87, 0.74)}
    costs, stated = {"A": 3.5, "B": 0.7, "C": 4.6, "D": 3.5}, {"false_negative": 1000, "false_positive": 300}
    table = screening.ranking(accuracies=accuracies, prevalence=0.18, losses=stated, costs=costs).table
    assert (
        str(SimplerStrategy("MAJORITY(A, B, D)", 0.02))
        in row(table, recommended=True, strategy="adaptive").note
    )


def test_each_stratum_gets_its_own_recommendation():
    table = "sex,A,diseased,healthy\nF,+,3,90\nF,-,1,800\nM,+,200,40\nM,-,30,300\n"
    found = analyse(
        table, by="sex", scenarios={"s": {"losses": {"false_negative": 100, "false_positive": 35}}}
    )
    assert dict(found["scenarios"][["study", "strategy"]].values) == {
        "study / sex=F": "treat none",
        "study / sex=M": "A",
    }


def test_the_frontier_equals_minimising_every_weighted_sum():
    rng = np.random.default_rng(4)
    for _ in range(30):
        x, y = rng.integers(0, 9, (2, 14)).astype(float)
        weights = [1e-4, 1e4, *(a / b for a in range(1, 9) for b in range(1, 9))]
        wanted = np.any(
            [np.isclose(y + w * x, (y + w * x).min(), rtol=0, atol=1e-9) for w in weights], axis=0
        )
        assert list(frontier(x, y)[0]) == list(wanted)


def test_six_prostate_protocols_lie_on_the_convex_hull():
    table = example("prostate-cancer")["ranking"]
    points = table[table.roc_frontier & (table.tests_per_person > 0)][["sensitivity", "specificity"]]
    assert len(points.round(9).drop_duplicates()) == 6
