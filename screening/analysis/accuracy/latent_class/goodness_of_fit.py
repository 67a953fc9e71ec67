"""Whether a latent class model can be checked against its data, and how well it fits them."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis.accuracy import mixtures
from screening.messages.accuracy import latent_class as messages
from screening.messages.base import Message, WarningMessage
from screening.stats.distributions.beta import Array
from screening.stats.mixture.likelihood import Mixture, Parameters


class FitCheck(NamedTuple):
    verdict: Message

    @property
    def needs_warning(self) -> bool:
        """Whether the fit is poor, or could not be checked."""
        return isinstance(self.verdict, WarningMessage)


def count_unknowns(model: Mixture) -> int:
    """The number of parameters: a prevalence for each population, and each block's free cells by class."""
    return model.populations + 2 * int((model.sizes - 1).sum())


def meets_kruskal_condition(blocks: int, populations: int) -> bool:
    """Whether three things are independent given the class; the population can be one (Kruskal 1977).

    With fewer, the information matrix is singular however many degrees of freedom there are.
    """
    return blocks + (populations > 1) >= 3


def degrees_of_freedom(model: Mixture) -> int:
    """The data's degrees of freedom.

    People who had only some of another arm's tests add precision, but nothing new to identify.
    """
    by_population: dict[int, list[mixtures.Arm]] = {}
    for arm in mixtures.arms(model):
        by_population.setdefault(arm.population, []).append(arm)
    freedom = 0
    for arms in by_population.values():
        for arm in arms:
            nested = any((other.done > arm.done).any() and (other.done >= arm.done).all() for other in arms)
            freedom += 0 if nested else arm.patterns - 1
    return freedom


def check(model: Mixture, points: Parameters, estimated: int, unknowns: int) -> FitCheck:
    """Tests the fit by the deviance G² at the best of the points, or a sparse table by its worst pair.

    `estimated` counts the fitted parameters, and `unknowns` also those that were left to their priors.
    """
    found = mixtures.deviance(model, points)
    if found is None:
        return FitCheck(messages.FitNotChecked("different tests"))
    deviance, cells = found
    freedom = cells - estimated
    if freedom < 1 and deviance < 3.84:
        return FitCheck(messages.FitNotChecked("no degrees of freedom"))

    test: messages.DevianceTest | messages.WorstPairTest
    sparse = cells > max(model.rows.people.sum() / 5, 7)
    if sparse and (pairs := _pair_misfits(model, points)):
        p = min(len(pairs) * float(special.chdtrc(1, max(pairs))), 1)  # Bonferroni
        test = messages.WorstPairTest(max(pairs), len(pairs), p)
    else:
        p = float(special.chdtrc(max(freedom, 1), deviance))
        test = messages.DevianceTest(float(deviance), freedom, p)

    if p >= 0.05 and unknowns >= cells:
        return FitCheck(messages.FitTestsOnlyPriors(test))
    return FitCheck(messages.AdequateFit(test) if p >= 0.05 else messages.PoorFit(test))


def _first_cut_offs(results: Array) -> Array:
    """By test of a block, whether it is not just a stricter cut-off of the test before it."""
    return np.append(True, (results[:, 1:] > results[:, :-1]).any(axis=0))


def _pair_misfits(model: Mixture, points: Parameters) -> list[float]:
    """Pearson's χ² of the 2×2 table of each two tests of different blocks, over all populations."""
    best, seen = points.pick(np.argsort(model.log_likelihood(points))[-1:]), model.rows
    by_block = np.split(best.cells[:, :, 0], model.starts[1:])
    positive = np.vstack([results.T @ cells for results, cells in zip(model.results, by_block, strict=True)])
    block_of = np.repeat(np.arange(len(by_block)), [results.shape[1] for results in model.results])
    watched = np.flatnonzero(np.concatenate([_first_cut_offs(results) for results in model.results]))
    misfits = []
    for a, b in combinations(watched, 2):
        signs = seen.signs[:, [a, b]]
        people = seen.people * (signs >= 0).all(axis=1)
        if block_of[a] == block_of[b] or not people.any():
            continue
        cases = people @ best.prevalence[seen.population, 0]
        by_result = [[1 - positive[test], positive[test]] for test in (a, b)]
        expected = np.einsum("s,as,bs->ab", [cases, people.sum() - cases], *by_result).ravel()
        observed = np.bincount(signs.clip(0) @ [2, 1], people, 4)
        misfits.append(float(((observed - expected) ** 2 / np.maximum(expected, 1)).sum()))
    return misfits
