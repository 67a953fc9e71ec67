"""Surveys that tested pools of specimens, which give a prevalence per individual."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.prevalence.sources import base
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.prevalence.survey_posterior import with_accuracy
from screening.analysis.rows import Estimated, undefined
from screening.analysis.seeds import generator
from screening.evidence import Pools
from screening.messages.base import Notes
from screening.messages.methods.prevalence import FromPooledSpecimens
from screening.messages.prevalence import models
from screening.messages.prevalence import pooled_specimens as messages
from screening.messages.prevalence.scenario_prevalence import PrevalenceFromSurvey, SurveyAccuracyNeeded
from screening.messages.prevalence.surveys import (
    ApparentPrevalenceOnly,
    RoughIntegration,
    SurveyTestUninformative,
)
from screening.problems import refusal
from screening.settings import ProjectSettings
from screening.stats.distributions.beta import Array, Beta, Intervals, floats
from screening.stats.joint_posterior import Block, JointPosterior, draws_for, restricted
from screening.stats.prevalence import pooled_specimens as model
from screening.stats.prevalence.pooled_specimens import AccuracyPoints, PoolCounts, PooledSpecimenPosterior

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
        for survey in self.surveys:
            apparent = model.maximum_likelihood(_counts(survey), 1, 1, self.project.level).estimate
            if self.lookup.identifies_test(survey.test, survey.stratum):
                estimates, cautions = self._corrected(survey)
            else:
                estimates, cautions = _uncorrected(survey)
            warnings = base.warnings_about(survey.name, cautions)
            statements = [FromPooledSpecimens(several_sizes=len(survey.sizes) > 1)]
            yield PrevalenceEstimates([survey.name], survey.test, apparent, estimates, warnings, statements)

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Pools)
        key, test, tests = f"{request.key}.prevalence", population.test, list(request.accuracy.origins)
        if not self.lookup.identifies_test(test, population.stratum, request.study):
            raise refusal(SurveyAccuracyNeeded(population.name, request.study, test), key)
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
        cautions = _cautions(counts, accuracy, classical, posterior)
        name = self.lookup.display_name(population.name)
        notes = Notes(
            PrevalenceFromSurvey(name, pooled_specimens=True),
            messages.NoDilutionAssumed(),
            messages.SameAccuracyInIndividuals(test) if test in tests else None,
            cautions,
        )
        warnings = base.warnings_about(population.name, cautions, key)
        return ScenarioPosterior(joint, classical.estimate[0], request.accuracy, notes, warnings)

    def _corrected(self, survey: Pools) -> tuple[list[Estimated], Notes]:
        """The estimates by both methods, and those of their notes that are to be warnings too."""
        counts, level = _counts(survey), self.project.level
        joint = self.lookup.accuracy_of([survey.test], survey.stratum)
        origin, block = joint.origins[survey.test], joint.block_of(survey.test)
        accuracy = self._observed_accuracy(joint, survey.test)
        classical = model.maximum_likelihood(counts, *accuracy, level)
        posterior = model.posterior(counts, _points(block, survey.test), self.prior)

        cautions = _cautions(counts, accuracy, classical, posterior)
        source = base.accuracy_note(origin, self.lookup)
        note = Notes(_totals_note(survey), source, *joint.notes, messages.NoDilutionAssumed(), cautions)
        as_known = None if np.isinf(block.size).all() else messages.AccuracyTakenAsKnown()
        classical_model = models.pooled_specimens_classical(several_sizes=len(survey.sizes) > 1)
        estimates = [
            Estimated("classical", classical, classical_model, Notes(note, as_known)),
            Estimated("posterior", posterior.interval(level), models.POOLED_SPECIMENS_QUADRATURE, note),
        ]
        return estimates, cautions

    def _observed_accuracy(self, joint: JointAccuracy, test: str) -> tuple[float, float]:
        """The classical Se and Sp, or the posterior means where there are none."""
        values = joint.block_of(test).only([test]).mean.diagonal()
        key = joint.origins[test].label, test
        if key in self.lookup.classical:
            observed, _ = self.lookup.classical.pick([key])
            found = np.concatenate([observed.sensitivity.estimate, observed.specificity.estimate])
            values = np.where(np.isnan(found), values, found)
        return values[0], values[1]


def _counts(survey: Pools) -> PoolCounts:
    return PoolCounts(floats(survey.sizes), floats(survey.positive), floats(survey.tested))


def _totals_note(survey: Pools) -> messages.PerIndividual:
    specimens = float(np.dot(survey.sizes, survey.tested))
    return messages.PerIndividual(round(sum(survey.positive)), round(sum(survey.tested)), round(specimens))


def _uncorrected(survey: Pools) -> tuple[list[Estimated], Notes]:
    """Empty estimates, for a survey whose test has no known accuracy, and any warning."""
    all_positive = sum(survey.positive) == sum(survey.tested)
    cautions = Notes(messages.Saturated(corrected=False) if all_positive else None)
    note = Notes(_totals_note(survey), ApparentPrevalenceOnly(survey.test, pooled_specimens=True), cautions)
    methods = ("classical", "posterior")
    return [Estimated(method, undefined(1), models.NOT_ESTIMATED, note) for method in methods], cautions


def _points(block: Block, test: str) -> AccuracyPoints:
    accuracy = block.accuracy(block.results[:, block.tests.index(test)])
    if isinstance(accuracy, Beta):
        return AccuracyPoints.from_betas(accuracy)
    return AccuracyPoints.from_draws(accuracy)


def _updated(
    block: Block, test: str, points: AccuracyPoints, picks: Array, rng: np.random.Generator
) -> Block:
    """The block updated by the survey, with a draw for each of these points of accuracy."""
    cells = block.draw(rng, picks)
    if block.draws is None:
        positive = block.results[:, block.tests.index(test)]
        cells = with_accuracy(cells, positive, points.sensitivity[picks], points.specificity[picks])
    sampled = Block.sampled(block.tests, block.results, cells)
    return replace(sampled, maxima=block.maxima, people=block.people, prior=block.prior)


def _cautions(
    counts: PoolCounts,
    accuracy: tuple[float, float],
    classical: Intervals,
    posterior: PooledSpecimenPosterior,
) -> Notes:
    """Warnings of a useless test, of saturation, of a poor fit and of a rough integration."""
    estimate = classical.estimate[0]
    if np.isnan(estimate):
        return Notes(SurveyTestUninformative())
    saturating = 1 - 0.01 ** (1 / counts.sizes.min())  # 99% of the smallest pools then hold a case
    unbounded = estimate == 1 or classical.upper[0] == 1 or posterior.above(saturating) > 0.025
    saturated = unbounded and counts.sizes.min() > 1
    misfit = np.isnan(classical.lower[0]) or model.fit_p_value(counts, estimate, *accuracy) < 0.001
    rough = len(posterior.weights) > 1 and posterior.effective < _FEWEST_EFFECTIVE
    return Notes(
        messages.Saturated(corrected=True) if saturated else None,
        messages.PoorFit() if misfit else None,
        RoughIntegration(pooled_specimens=True) if rough else None,
    )
