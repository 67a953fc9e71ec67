"""The value of information, against sums over every result that a study could have."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from screening.stats.belief import Belief, Block
from screening.stats.decision import information, rules
from screening.stats.decision.problem import Decision, LossTable, Prices, Rule
from screening.stats.distributions.beta import Beta

SHAPES = {"prevalence": (3, 9), "sensitivity": (6, 3), "specificity": (7, 3)}
MEANS = {subject: a / (a + b) for subject, (a, b) in SHAPES.items()}
STUDY = 15


def losses(prevalence, sensitivity, specificity):
    """Of treating none, treating all, and testing; a missed case costs 10, a needless treatment 4."""
    testing = 10 * prevalence * (1 - sensitivity) + 4 * (1 - prevalence) * (1 - specificity) + 0.6
    return np.array(np.broadcast_arrays(10 * prevalence, 4 * (1 - prevalence), testing))


def worth(weights, **learned):
    return losses(**MEANS).min() - np.average(losses(**MEANS | learned).min(axis=0), weights=weights)


@pytest.fixture(scope="module")
def simulation():
    block = Block.single("A", Beta.of([6, 7], [3, 3]))
    prices = Prices(np.array([0.6]), np.array([0.6]), np.zeros(1))
    decision = Decision(("A",), (0,), block.results, block.mean, 0.25, LossTable.treating(10, 4), prices)
    strategies = [*decision.untested(), rules.act_on(decision, rules.follow(decision, Rule("AND", (0,))))]
    belief = Belief((block,), Beta.of(3, 9))
    return information.simulate(decision, belief, strategies, [STUDY], np.random.default_rng(0))


@pytest.mark.parametrize("conjugate", [True, False])
def test_the_value_of_learning_one_thing(simulation, conjugate):
    found = information.values(simulation, np.arange(3), losses(**MEANS), conjugate)
    for subject, (a, b) in SHAPES.items():
        truths = stats.beta.ppf((np.arange(2000) + 0.5) / 2000, a, b)
        assert found["evppi", subject, None] == approx(worth(None, **{subject: truths}), rel=0.05)
        successes = np.arange(STUDY + 1)
        chances, means = stats.betabinom.pmf(successes, STUDY, a, b), (a + successes) / (a + b + STUDY)
        assert found["evsi", subject, STUDY] == approx(worth(chances, **{subject: means}), rel=0.07)


def test_the_value_of_learning_everything(simulation):
    rng, n = np.random.default_rng(1), 200_000
    found = information.values(simulation, np.arange(3), losses(**MEANS), True)
    truth = {subject: rng.beta(a, b, n) for subject, (a, b) in SHAPES.items()}
    assert found["evpi", "all", None] == approx(worth(None, **truth), rel=0.03)

    cases = rng.binomial(STUDY, truth["prevalence"])
    cohort = {
        "prevalence": (3 + cases) / (12 + STUDY),
        "sensitivity": (6 + rng.binomial(cases, truth["sensitivity"])) / (9 + cases),
        "specificity": (7 + rng.binomial(STUDY - cases, truth["specificity"])) / (10 + STUDY - cases),
    }
    assert found["evsi", "all", STUDY] == approx(worth(None, **cohort), rel=0.03)
    assert simulation.treated.mean(axis=0) == approx([0, 1, 0.3], abs=0.005)


def test_the_least_loss_wins_and_a_tie_goes_to_the_first():
    total = np.array([[1, 2, 3], [2, 1, 1], [5, 4, 6], [-1, -1, -2.0]])
    assert information.winners(total) == approx([0.25, 0.5, 0.25])
