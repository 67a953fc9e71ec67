"""How sure a ranking is, and what knowing more would be worth (Raiffa and Schlaifer 1961).

The value of any information is the least expected loss now, less the expected least loss once it is in. With
conjugate, independent posteriors the losses expected after it are exact. Otherwise they are found by
regression on what would be learned (Strong, Oakley and Brennan 2014; Strong and others 2015).
"""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from screening.stats.belief import DISEASED, HEALTHY, Belief, Block, product
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions.beta import Array, Beta

SUBJECTS = ("all", "prevalence", "sensitivity", "specificity")
_COMPONENTS = 6


class Outlook(NamedTuple):
    """For each draw: the prevalence, and each strategy's total loss for a case and for a healthy person."""

    prevalence: Array
    diseased: Array
    healthy: Array

    @property
    def total(self) -> Array:
        return self.prevalence * self.diseased + (1 - self.prevalence) * self.healthy

    def among(self, chosen: Array) -> "Outlook":
        return Outlook(self.prevalence, self.diseased[:, chosen], self.healthy[:, chosen])


class Simulation(NamedTuple):
    truth: Outlook
    treated: Array  # draws × strategies: the share of the healthy who get the second action
    studies: dict[tuple[str, int], Outlook]  # by subject and size: what would be believed after a study


def simulate(
    decision: Decision,
    belief: Belief,
    strategies: Sequence[Strategy],
    sizes: Sequence[int],
    rng: np.random.Generator,
) -> Simulation:
    """Draw the truth from the belief and, for each size, the studies that might be run under that truth.

    A cohort of that size tells about everything. Panels of as many cases and as many healthy people tell
    about sensitivity and specificity.
    """
    losses = np.stack([decision.by_cell(strategy) for strategy in strategies], axis=2)
    treats = np.column_stack([_treats(strategy) for strategy in strategies]).astype(float)
    study_rng = rng.spawn(1)[0]  # so that asking about a study moves no other number

    def outlook(prevalence: Array, cells: Array) -> Outlook:
        diseased = cells[:, DISEASED] @ losses[DISEASED]
        healthy = cells[:, HEALTHY] @ losses[HEALTHY]
        return Outlook(prevalence[:, None], diseased, healthy)

    truths, treated = [], []
    after_cohort: dict[int, list[Outlook]] = {size: [] for size in sizes}
    after_panels: dict[int, list[Outlook]] = {size: [] for size in sizes}
    for prevalence, tables in belief.draws(rng):
        cells = product(tables)
        truths.append(outlook(prevalence, cells))
        treated.append(cells[:, HEALTHY] @ treats)
        for size in sizes:
            cases = study_rng.binomial(size, prevalence)
            new_prevalence = _updated_prevalence(belief, cases, size)
            cohort = np.column_stack([cases, size - cases])
            panels = np.full((len(cases), 2), size)
            for people, outlooks in ((cohort, after_cohort), (panels, after_panels)):
                new_cells = _updated_cells(belief.blocks, tables, people, study_rng)
                outlooks[size].append(outlook(new_prevalence, new_cells))

    truth = _joined(truths)
    studies = {}
    for size in sizes:
        studies["all", size] = _joined(after_cohort[size])
        for subject, learned in _one_at_a_time(_joined(after_panels[size]), truth).items():
            studies[subject, size] = learned
    return Simulation(truth, np.vstack(treated), studies)


def _treats(strategy: Strategy) -> Array:
    """For each cell, whether it gets the second action."""
    return np.array(strategy.actions)[strategy.protocol.outcome] == 1


def _joined(chunks: list[Outlook]) -> Outlook:
    prevalence, diseased, healthy = zip(*chunks, strict=True)
    return Outlook(np.vstack(prevalence), np.vstack(diseased), np.vstack(healthy))


def _updated_cells(
    blocks: Sequence[Block], truths: Sequence[Array], people: Array, rng: np.random.Generator
) -> Array:
    """The Dirichlet posterior's mean after a simulated study: mean + (counts − n·mean) / (size + n)."""
    means = []
    for block, truth in zip(blocks, truths, strict=True):
        counts = rng.multinomial(people, truth / truth.sum(axis=2, keepdims=True))
        expected = people[:, :, None] * block.mean
        new_size = block.size + people
        means.append(block.mean + (counts - expected) / new_size[:, :, None])
    return product(means)


def _updated_prevalence(belief: Belief, cases: Array, size: int) -> Array:
    mean = belief.mean_prevalence
    if isinstance(belief.prevalence, Beta):
        prior_size = belief.prevalence.size[0]
    else:
        prior_size = mean * (1 - mean) / belief.prevalence.var()
    return mean + (cases - size * mean) / (prior_size + size)


def _one_at_a_time(learned: Outlook, truth: Outlook) -> dict[str, Outlook]:
    """By subject: that alone is learned, and the rest stays at its mean."""
    means = Outlook(*(part.mean(axis=0, keepdims=True) for part in truth))
    return {
        "prevalence": means._replace(prevalence=learned.prevalence),
        "sensitivity": means._replace(diseased=learned.diseased),
        "specificity": means._replace(healthy=learned.healthy),
    }


def winners(total: Array) -> Array:
    """The share of draws that each strategy wins. Of tied ones, the first does."""
    draws, strategies = total.shape
    least = total.min(axis=1, keepdims=True)
    tied_for_best = total <= least + TIE * np.abs(least)
    winner = tied_for_best.argmax(axis=1)
    return np.bincount(winner, minlength=strategies) / draws


def _principal_components(values: Array) -> list[Array]:
    """The leading ones that are more than rounding error, each with a variance of 1."""
    root_draws = np.sqrt(len(values))
    components, singular_values, _ = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    real = singular_values > 1e-9 * np.abs(values).max() * root_draws
    leading = components[:, real][:, :_COMPONENTS]
    return list(leading.T * root_draws)


def _degree(predictors: int, draws: int) -> int:
    """As flexible a polynomial as the draws can support."""
    if predictors == 1:
        return 5
    if predictors <= 3:
        return 3
    return 2 if draws > 40 * predictors**2 else 1


def _regressed(total: Array, learned: Outlook) -> Array:
    """The expected total losses given what is learned, by a polynomial in its leading components."""
    predictors = []
    for part in learned:
        if len(part) > 1:  # a single row is a mean, of which nothing was learned
            predictors += _principal_components(part)
    intercept = np.ones(len(total))
    terms = combinations_with_replacement([intercept, *predictors], _degree(len(predictors), len(total)))
    design = np.column_stack([np.prod(term, axis=0) for term in terms])
    coefficients, *_ = np.linalg.lstsq(design, total, rcond=None)
    return design @ coefficients


def values(
    simulation: Simulation, chosen: Array, expected: Array, conjugate: bool
) -> dict[tuple[str, str, int | None], float]:
    """By measure, subject and sample size, among the chosen strategies, given their exact total losses.

    Each is min E[loss] − E[min E[loss | what is learned]]. Noise may not break EVSI ≤ EVPPI ≤ EVPI.
    """
    truth = simulation.truth.among(chosen)

    def worth(total: Array) -> float:
        # Centring on the exact losses takes most of the simulation's noise out.
        centred = total - total.mean(axis=0) + expected
        least_now = expected.min()
        least_after = centred.min(axis=1).mean()
        return max(float(least_now - least_after), 0)

    def worth_of_learning(learned: Outlook) -> float:
        return worth(learned.total if conjugate else _regressed(truth.total, learned))

    evpi = worth(truth.total)
    found: dict[tuple[str, str, int | None], float] = {("evpi", "all", None): evpi}
    perfect = {"all": evpi}
    for subject, learned in _one_at_a_time(truth, truth).items():
        perfect[subject] = min(worth_of_learning(learned), evpi)
        found["evppi", subject, None] = perfect[subject]
    for (subject, size), learned in simulation.studies.items():
        found["evsi", subject, size] = min(worth_of_learning(learned.among(chosen)), perfect[subject])
    rounding_error = 1e-12 * np.abs(expected).max()
    return {key: value if value > rounding_error else 0.0 for key, value in found.items()}
