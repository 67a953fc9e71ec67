"""Surveys that tested pools of specimens, which give a prevalence per individual."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import FROM_PRIORS, JointAccuracy
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.methods import Statement, said
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.prevalence.survey_posterior import with_accuracy
from screening.analysis.rows import Estimated, undefined
from screening.analysis.seeds import generator
from screening.evidence import Pools
from screening.messages import literature
from screening.messages.base import Notes
from screening.problems import refusal, warning
from screening.settings import ProjectSettings
from screening.stats.distributions.beta import Array, Beta, Intervals, floats
from screening.stats.joint_posterior import Block, JointPosterior, draws_for, restricted
from screening.stats.prevalence import pooled_specimens as model
from screening.stats.prevalence.pooled_specimens import AccuracyPoints, PoolCounts, PoolPosterior

_OF_A_POOL = "The sensitivity and specificity are taken to be those of a pool, whatever its size."
_AS_KNOWN = "These limits take the accuracy as known; the posterior's carry its uncertainty."
_SATURATED = (
    "So many pools are positive that nearly all may hold a case. The data then set no upper limit, and the "
    "posterior rests on the prior. Test smaller pools."
)
_MISFIT = "No prevalence fits these pools at the stated accuracy, which may depend on their size."
_ROUGH = "Few of the likely accuracies fit these pools, so the posterior is rough."
_USELESS = "The test is no better than chance, so the survey says little."
_FEWEST_EFFECTIVE = 30


@dataclass(frozen=True)
class PooledSpecimens:
    surveys: Sequence[Pools]
    lookup: AccuracyLookup
    prior: tuple[float, float]
    project: ProjectSettings

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        return cls(inputs.evidence.pools, lookup, inputs.prior.prevalence, inputs.project)

    def covers(self, population: Population) -> bool:
        return isinstance(population, Pools)

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        for pools in self.surveys:
            apparent = model.maximum_likelihood(_counts(pools), 1, 1, self.project.level).estimate
            doubt: Notes | str
            if self.lookup.gives_test(pools.test, pools.stratum):
                estimates, doubt = self._corrected(pools)
            else:
                estimates, doubt = _uncorrected(pools)
            warnings = [warning(f'"{pools.name}": {doubt}')] if doubt else []
            yield PrevalenceEstimates([pools.name], pools.test, apparent, estimates, warnings, [_how(pools)])

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Pools)
        key, test, tests = f"{request.key}.prevalence", population.test, list(request.accuracy.origins)
        if not self.lookup.gives_test(test, population.stratum, request.study):
            where = f' in the study "{request.study}"' if request.study else ""
            message = f'Nothing{where} gives the accuracy of {test}, which tested "{population.name}".'
            raise refusal(message, key)
        wider = self.lookup.accuracy_of([*tests, test], request.stratum, request.study)
        counts, block = _counts(population), wider.block_of(test)
        points = _points(block, test)
        posterior = model.posterior(counts, points, self.prior)

        rng = generator(self.project.seed, *counts, block.mean)
        prevalence, picks = posterior.draw(rng, draws_for(len(block.results)))
        updated = _updated(block, test, points, picks, rng)
        blocks = [updated if other is block else other for other in wider.blocks]
        joint = JointPosterior(restricted(blocks, tests), prevalence, coupled=True)

        accuracy = self._observed_accuracy(wider, test)
        classical = model.maximum_likelihood(counts, *accuracy, self.project.level)
        doubt = _doubt(counts, accuracy, classical, posterior)
        whose = self.lookup.quoted(population.name)
        notes = [f"The prevalence is that of {whose}, per individual, from pools.", _OF_A_POOL]
        if test in tests:
            notes.append(f"This scenario tests individuals, and gives {test} that same accuracy in them.")
        warnings = [warning(f'"{population.name}": {doubt}', key)] if doubt else []
        return ScenarioPosterior(
            joint, classical.estimate[0], request.accuracy, Notes(*notes, doubt), warnings
        )

    def _corrected(self, pools: Pools) -> tuple[list[Estimated], Notes]:
        counts, level = _counts(pools), self.project.level
        joint = self.lookup.accuracy_of([pools.test], pools.stratum)
        origin, block = joint.origins[pools.test], joint.block_of(pools.test)
        accuracy = self._observed_accuracy(joint, pools.test)
        classical = model.maximum_likelihood(counts, *accuracy, level)
        posterior = model.posterior(counts, _points(block, pools.test), self.prior)

        doubt = _doubt(counts, accuracy, classical, posterior)
        whose = f"Accuracy from {self.lookup.quoted(origin.label)}." if origin != FROM_PRIORS else None
        note = Notes(_described(pools), whose, *joint.notes, _OF_A_POOL, doubt)
        as_known = None if np.isinf(block.size).all() else _AS_KNOWN
        limits = "profile limits" if len(pools.sizes) > 1 else "transformed Clopper–Pearson"
        estimates = [
            Estimated("classical", classical, f"Pools; {limits}", Notes(note, as_known)),
            Estimated("posterior", posterior.interval(level), "Pools; grid quadrature", note),
        ]
        return estimates, doubt

    def _observed_accuracy(self, joint: JointAccuracy, test: str) -> tuple[float, float]:
        """The classical Se and Sp, or the posterior means where there are none."""
        values = joint.block_of(test).only([test]).mean.diagonal()
        key = joint.origins[test].label, test
        if key in self.lookup.classical:
            observed, _ = self.lookup.classical.pick([key])
            found = np.concatenate([observed.sensitivity.estimate, observed.specificity.estimate])
            values = np.where(np.isnan(found), values, found)
        return values[0], values[1]


def _counts(pools: Pools) -> PoolCounts:
    return PoolCounts(floats(pools.sizes), floats(pools.positive), floats(pools.tested))


def _how(pools: Pools) -> Statement:
    limits = "profile-likelihood" if len(pools.sizes) > 1 else "transformed exact binomial"
    return said(
        "pools",
        "the prevalence per individual was estimated from pooled specimens",
        literature.TU,
        ", with the test's accuracy taken as that of a pool of any size, by maximum likelihood with "
        f"{limits} limits and by numerical integration of the posterior",
    )


def _described(pools: Pools) -> str:
    individuals = np.dot(pools.sizes, pools.tested)
    return (
        f"Per individual, from {sum(pools.positive):,.0f} positive among {sum(pools.tested):,.0f} pools of "
        f"{individuals:,.0f} specimens in all."
    )


def _uncorrected(pools: Pools) -> tuple[list[Estimated], Notes | str]:
    why = f"Nothing gives the accuracy of {pools.test}, so only the estimate for a perfect test is known."
    doubt = "Every pool is positive, so the data set no upper limit. Test smaller pools."
    doubt = doubt if sum(pools.positive) == sum(pools.tested) else ""
    note = Notes(_described(pools), why, doubt)
    return [Estimated(method, undefined(1), "", note) for method in ("classical", "posterior")], doubt


def _points(block: Block, test: str) -> AccuracyPoints:
    accuracy = block.accuracy(block.results[:, block.tests.index(test)])
    if isinstance(accuracy, Beta):
        return AccuracyPoints.of_betas(accuracy)
    return AccuracyPoints.of_draws(accuracy)


def _updated(
    block: Block, test: str, points: AccuracyPoints, picks: Array, rng: np.random.Generator
) -> Block:
    """The block as the pools leave it, with a draw for each of these points of accuracy."""
    cells = block.draw(rng, picks)
    if block.pool is None:
        positive = block.results[:, block.tests.index(test)]
        cells = with_accuracy(cells, positive, points.sensitivity[picks], points.specificity[picks])
    sampled = Block.sampled(block.tests, block.results, cells)
    return replace(sampled, maxima=block.maxima, people=block.people, prior=block.prior)


def _doubt(
    counts: PoolCounts, accuracy: tuple[float, float], classical: Intervals, posterior: PoolPosterior
) -> Notes:
    estimate = classical.estimate[0]
    if np.isnan(estimate):
        return Notes(_USELESS)
    saturating = 1 - 0.01 ** (1 / counts.sizes.min())  # 99% of the smallest pools then hold a case
    unbounded = estimate == 1 or classical.upper[0] == 1 or posterior.above(saturating) > 0.025
    saturated = unbounded and counts.sizes.min() > 1
    misfit = np.isnan(classical.lower[0]) or model.fit_p_value(counts, estimate, *accuracy) < 0.001
    rough = len(posterior.weights) > 1 and posterior.effective < _FEWEST_EFFECTIVE
    return Notes(_SATURATED if saturated else None, _MISFIT if misfit else None, _ROUGH if rough else None)
