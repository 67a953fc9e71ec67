"""The value of information, against sums over every result that a study could have."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from decisions import random_decision
from pytest import approx
from scipy import special, stats

from screening.stats.decision import information, rules
from screening.stats.decision.prices import LossTable, Prices
from screening.stats.decision.problem import Decision, Rule
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block, JointPosterior, product

SHAPES = {"prevalence": (3, 9), "sensitivity": (6, 3), "specificity": (7, 3)}
MEANS = {subject: a / (a + b) for subject, (a, b) in SHAPES.items()}
STUDY = 15
POSTERIOR = JointPosterior((Block.single("A", Beta.from_shapes([6, 7], [3, 3])),), Beta.from_shapes(3, 9))


def losses(prevalence, sensitivity, specificity):
    """Of treating none, treating all, and testing; a missed case costs 10, a needless treatment 4."""
    testing = 10 * prevalence * (1 - sensitivity) + 4 * (1 - prevalence) * (1 - specificity) + 0.6
    return np.array(np.broadcast_arrays(10 * prevalence, 4 * (1 - prevalence), testing))


def worth(weights, **learned):
    return losses(**MEANS).min() - np.average(losses(**MEANS | learned).min(axis=0), weights=weights)


@pytest.fixture(scope="module")
def simulation():
    (block,) = POSTERIOR.blocks
    prices = Prices(np.array([0.6]), np.array([0.6]), np.zeros(1))
    decision = Decision(("A",), (0,), block.results, block.mean, 0.25, LossTable.treating(10, 4), prices)
    strategies = [*decision.untested(), rules.act_on(decision, rules.follow(decision, Rule("AND", (0,))))]
    return information.simulate(decision, POSTERIOR, strategies, [STUDY], np.random.default_rng(0))


def estimates(*given):
    return {key: value.estimate for key, value in information.values(*given).items()}


def test_the_value_of_learning_one_thing(simulation):
    found = estimates(simulation, np.arange(3), losses(**MEANS), POSTERIOR)
    for subject, (a, b) in SHAPES.items():
        truths = stats.beta.ppf((np.arange(2000) + 0.5) / 2000, a, b)
        assert found["evppi", subject, None] == approx(worth(None, **{subject: truths}), rel=0.05)
        successes = np.arange(STUDY + 1)
        chances, means = stats.betabinom.pmf(successes, STUDY, a, b), (a + successes) / (a + b + STUDY)
        assert found["evsi", subject, STUDY] == approx(worth(chances, **{subject: means}), rel=0.07)


def test_the_value_of_learning_everything(simulation):
    rng, n = np.random.default_rng(1), 200_000
    found = estimates(simulation, np.arange(3), losses(**MEANS), POSTERIOR)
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


def accuracy_at(normal, centre, spread, correlation):
    """Draws × status × cells of a test whose logits are bivariate normal, from two standard normals."""
    second = correlation * normal[..., 0] + np.sqrt(1 - correlation**2) * normal[..., 1]
    se = special.expit(centre[0] + spread * normal[..., 0])
    sp = special.expit(centre[1] + spread * second)
    return np.stack([se, 1 - se, 1 - sp, sp], axis=-1).reshape(*se.shape, 2, 2)


def problem(posterior):
    """Every rule of two tests, and the total losses of draws."""
    prices = Prices(np.full(2, 2.5), np.full(2, 2.5), np.zeros(2))
    decision = Decision(
        ("A", "B"),
        (0, 1),
        posterior.results,
        posterior.cells,
        posterior.mean_prevalence,
        LossTable.treating(100, 30),
        prices,
    )
    plans = [Rule("AND", (0,)), Rule("AND", (1,)), Rule("AND", (0, 1)), Rule("OR", (0, 1))]
    strategies = [
        *decision.untested(),
        *(rules.act_on(decision, rules.follow(decision, plan)) for plan in plans),
    ]
    by_cell = np.stack([decision.by_cell(strategy) for strategy in strategies], axis=2)

    def total(prevalence, cells):
        weights = np.stack(np.broadcast_arrays(prevalence, 1 - prevalence), axis=-1)
        return np.einsum("...sc,sck->...k", weights[..., None] * cells, by_cell, optimize=True)

    simulation = information.simulate(decision, posterior, strategies, [STUDY], np.random.default_rng(0))
    expected = np.array([decision.total(strategy) for strategy in strategies])
    return information.values(simulation, np.arange(len(strategies)), expected, posterior), total


def gain(after):
    return after.mean(axis=0).min() - after.min(axis=1).mean()


def pooled(correlation, spread, draws=20_000):
    normal = np.random.default_rng(1).normal(size=(2, draws, 2))
    samples = [
        accuracy_at(own, centre, spread, correlation) for own, centre in zip(normal, CENTRES, strict=True)
    ]
    results = np.array([[True], [False]])
    return normal, [Block.sampled((name,), results, draws) for name, draws in zip("AB", samples, strict=True)]


def after_a_study(prevalence, cells, total, subject):
    """Each simulated study reweights the draws by its likelihood."""
    rng, studies = np.random.default_rng(2), 4000
    cases = rng.binomial(STUDY, prevalence[:studies])
    people = {
        "all": np.column_stack([cases, STUDY - cases]),
        "sensitivity": [STUDY, 0],
        "specificity": [0, STUDY],
    }
    counts = rng.multinomial(people[subject], cells[:studies]).reshape(studies, -1)
    counts, which = np.unique(counts, axis=0, return_inverse=True)
    inner = slice(-4000, None)
    chances = cells[inner]
    if subject == "all":
        chances = chances * np.column_stack([prevalence, 1 - prevalence])[inner, :, None]
    weights = special.softmax(counts @ np.log(chances.reshape(len(chances), -1)).T, axis=1)
    return (weights @ total[inner])[which]


CENTRES = [(1.6, 2.2), (1.2, 2.8)]


@pytest.mark.parametrize(
    ("correlation", "spread", "coupled"), [(-0.7, 1, False), (0, 1.8, False), (-0.5, 1, True)]
)
def test_a_simulated_posterior_agrees_with_nested_simulation(correlation, spread, coupled):
    normal, blocks = pooled(correlation, spread)
    rng = np.random.default_rng(3)

    def prevalence_at(normal_of_a):
        """Where it was fitted with the accuracy, a test that finds fewer cases means that there are more."""
        noise = rng.normal(size=normal_of_a.shape[:-1])
        return special.expit(-1.7 - 0.4 * coupled * normal_of_a[..., 0] + 0.3 * noise)

    prevalence, cells = prevalence_at(normal[0]), product([block.draws for block in blocks])
    found, total = problem(JointPosterior(tuple(blocks), prevalence, coupled))

    # The sensitivities stay, and the rest is drawn again given them.
    nested = np.repeat(normal[:, :3000, None], 150, axis=2)
    nested[..., 1] = rng.normal(size=nested.shape[:-1])
    tables = [
        accuracy_at(own, centre, spread, correlation) for own, centre in zip(nested, CENTRES, strict=True)
    ]
    after = total(prevalence_at(nested[0]), product(tables)).mean(axis=1)
    assert found["evppi", "sensitivity", None].estimate == approx(gain(after), rel=0.1)
    assert found["evppi", "sensitivity", None].regressed == bool(correlation)

    totals = total(prevalence, cells)
    alike = totals[np.argsort(prevalence)].reshape(40, -1, totals.shape[1]).mean(axis=1)
    if not coupled:
        alike = total(prevalence, cells.mean(axis=0))
    assert found["evppi", "prevalence", None].estimate == approx(gain(alike), rel=0.1)
    for subject in ("all", "sensitivity", "specificity"):
        after = after_a_study(prevalence, cells, totals, subject)
        assert found["evsi", subject, STUDY].estimate == approx(gain(after), rel=0.1)


def test_a_small_pool_is_drawn_once_and_its_noise_is_not_information():
    _, blocks = pooled(0, 1, draws=500)
    known = [replace(block, draws=block.draws.copy()) for block in blocks]
    for block in known:
        block.draws[:, 1] = block.mean[1]
    posterior = JointPosterior(tuple(known), Beta(np.array([0.15]), np.array([np.inf])))
    found, _ = problem(posterior)
    assert found["evppi", "sensitivity", None] == approx(found["evpi", "all", None])
    assert found["evppi", "specificity", None] == found["evppi", "prevalence", None] == (0, False)
    chunks = information._without_repeats(posterior, posterior.draws(np.random.default_rng(0)))
    assert sum(len(prevalence) for prevalence, _ in chunks) == 500


def test_with_many_tests_nothing_that_is_learned_is_dropped():
    """Stored Dirichlet draws must be worth what the Dirichlet is, whose values need no regression."""
    decision = random_decision(0, (1,) * 7)
    exact = Block(decision.tests, decision.results, decision.cells, np.full(2, 30.0))
    drawn = replace(exact, draws=exact.draw(np.random.default_rng(0), np.arange(8000)))
    plans = [Rule("AND", pair) for pair in combinations(range(7), 2)]
    strategies = [rules.act_on(decision, rules.follow(decision, plan)) for plan in plans]
    expected = np.array([decision.total(strategy) for strategy in strategies])
    found = []
    for block in (exact, drawn):
        posterior = JointPosterior((block,), Beta(np.array([decision.prevalence]), np.array([np.inf])))
        simulation = information.simulate(decision, posterior, strategies, [STUDY], np.random.default_rng(1))
        found.append(estimates(simulation, np.arange(len(plans)), expected, posterior))
    assert found[0]["evppi", "sensitivity", None] > 0.1
    assert found[1] == approx(found[0], rel=0.08, abs=0.005)


def test_the_least_loss_wins_and_a_tie_goes_to_the_first():
    total = np.array([[1, 2, 3], [2, 1, 1], [5, 4, 6], [-1, -1, -2.0]])
    assert information.probability_best(total) == approx([0.25, 0.5, 0.25])


@pytest.mark.parametrize("strategies", [1, 5, 40])
@pytest.mark.parametrize("order", ["C", "F"])
def test_the_first_of_tied_strategies_wins_in_any_order_of_memory(strategies, order):
    total = np.random.default_rng(0).integers(1, 4, (300, strategies)).astype(float, order=order)
    firsts = [draw.index(min(draw)) for draw in total.tolist()]
    assert information.probability_best(total).tolist() == [firsts.count(i) / 300 for i in range(strategies)]
