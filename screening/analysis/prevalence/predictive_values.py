"""Predictive values: in each representative sample, and at each scenario's prevalence."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.accuracy.single_study.sources.base import SampleModel, TwoByTwos
from screening.analysis.accuracy.single_study.sources.counts import complete_counts
from screening.analysis.accuracy_estimates import ClassicalIndex
from screening.analysis.notes import for_each, noted
from screening.analysis.panel import Combination, Panel
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.rows import Estimated
from screening.analysis.seeds import generator
from screening.evidence import Sample
from screening.labels import SAMPLE
from screening.messages.accuracy.models import CLOPPER_PEARSON, KORN_GRAUBARD
from screening.messages.base import Notes
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence import models
from screening.messages.prevalence.studies import PredictiveValueUndefined, PrevalenceTakenAsKnown
from screening.settings import ProjectSettings
from screening.stats.accuracy import predictive_values
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array, Beta, Intervals
from screening.stats.joint_posterior import DRAWS, Block, JointPosterior
from screening.stats.mixture import likelihood
from screening.stats.prevalence.correction import conjugate_posterior

_VERDICTS_AT_ONCE = 2**23  # cells or draws, times combinations


class PredictiveEstimates(NamedTuple):
    scenario: str
    studies: str | Sequence[str]
    tests: Sequence[str]
    estimates: Sequence[Estimated]


def _by_measure(
    method: str, found: Mapping[str, Intervals], prevalence: float | Array, model: str, note: Array
) -> Iterator[Estimated]:
    for measure, intervals in found.items():
        own = noted(note, np.isnan(intervals.estimate), PredictiveValueUndefined())
        yield Estimated(method, intervals, model, own, measure, prevalence)


def _by_bayes_rule(
    found: Mapping[str, Intervals], prevalence: float | Array, note: Array
) -> Iterator[Estimated]:
    """Classical estimates at a given prevalence. The positive rate is a sum, so its limits are MOVER's."""
    for measure, intervals in found.items():
        model = models.MOVER if measure == "positive_rate" else models.MERCALDO_LOGIT
        yield from _by_measure("classical", {measure: intervals}, prevalence, model, note)


def at_known_prevalence(
    prevalence: Array, sensitivity: Beta, specificity: Beta, observed: Classical, level: float
) -> list[Estimated]:
    """Predictive values of many tests at once, each at its own prevalence."""
    posterior = predictive_values.posterior(Beta.known(prevalence), sensitivity, specificity, level)
    classical = predictive_values.classical(prevalence, observed, level)
    note = for_each(len(prevalence))
    return [
        *_by_measure("posterior", posterior, prevalence, models.PREDICTIVE_PROBABILITY, note),
        *_by_bayes_rule(classical, prevalence, note),
    ]


def in_counted(tables: TwoByTwos, prior: tuple[float, float], level: float) -> Iterator[PredictiveEstimates]:
    """Predictive values at each study's own prevalence, from plain 2×2 tables."""
    cohort = tables.design != "case-control"
    if not cohort.any():
        return
    diseased, healthy = tables.people[:, cohort]
    prevalence = conjugate_posterior(diseased, healthy, prior)
    sensitivity, specificity = tables.posterior()
    posterior = predictive_values.posterior(prevalence, sensitivity[cohort], specificity[cohort], level)

    cells = tables.cells[:, cohort]
    classical = predictive_values.in_sample(cells, level)
    with np.errstate(invalid="ignore"):
        observed = cells[:2].sum(axis=0) / cells.sum(axis=0)
    limits = CLOPPER_PEARSON
    if tables.weighted:
        classical = {name: Intervals(*np.array(found)[:, cohort]) for name, found in tables.weighted.items()}
        observed, limits = diseased / (diseased + healthy), KORN_GRAUBARD

    note = noted(for_each(cohort.sum()), tables.design[cohort] == "unstated", REPRESENTATIVE)
    estimates = [
        *_by_measure("posterior", posterior, prevalence.mean, models.PREDICTIVE_PROBABILITY, note),
        *_by_measure("classical", classical, observed, limits, note),
    ]
    yield PredictiveEstimates(SAMPLE, list(tables.study[cohort]), list(tables.test[cohort]), estimates)


def in_modelled(model: SampleModel, panel: Panel, level: float) -> Iterator[PredictiveEstimates]:
    """Predictive values at a study's own prevalence, for the tests and pairs that have no plain 2×2 table."""
    if model.sample.design == "case-control":
        return
    for fit, combinations in model.fitted:
        people = _denominators(panel, model.sample, combinations)
        if not model.trusts_reference:  # an estimate that was cut back to 0 or 1 gets no limits
            people = np.full_like(people, np.nan)
        estimates = _from_fit(model, fit, combinations, people, level)
        yield PredictiveEstimates(
            SAMPLE, model.sample.name, [one.label for one in combinations], list(estimates)
        )


def _denominators(panel: Panel, sample: Sample, combinations: Sequence[Combination]) -> Array:
    """Measures × combinations: the verified people who were positive, who were negative, and both."""
    counts = []
    for combination in combinations:
        people = complete_counts(panel, sample, combination.tests)[:2].sum(axis=0)
        positive = people @ combination.positive(combination.tests, panel.cells(combination.tests))
        counts.append((positive, people.sum() - positive, people.sum()))
    return np.array(counts, float).T


def _from_fit(
    model: SampleModel, fit: MixtureFit, combinations: Sequence[Combination], people: Array, level: float
) -> Iterator[Estimated]:
    assert fit.best and fit.maxima
    at_maxima = predictive_values.at(fit.maxima.prevalence.T, *fit.rates(fit.maxima, combinations))
    at_best = predictive_values.at(fit.best.prevalence.T, *fit.rates(fit.best, combinations))
    draws = fit.draws.state.prevalence[0]
    posterior = predictive_values.from_draws(draws, *fit.rates(fit.draws.state, combinations), level)
    mean, observed = np.where(fit.identifies_prevalence, [draws.mean(), fit.best.prevalence[0, 0]], np.nan)

    shared = Notes(model.assumption(fit), REPRESENTATIVE if model.sample.design == "unstated" else None)
    for place, measure in enumerate(posterior):
        known = fit.identifies(at_maxima[place])
        note = noted(for_each(len(combinations), shared), ~known, model.why_unidentified)
        classical, _ = likelihood.proportion(at_best[place], people[place], level)
        for method, intervals, name, prevalence in (
            ("posterior", posterior[measure], model.names.posterior, mean),
            ("classical", classical.interval, model.names.classical, observed),
        ):
            yield Estimated(
                method, Intervals(*np.where(known, intervals, np.nan)), name, note, measure, prevalence
            )


def in_scenario(
    scenario: ScenarioFit, index: ClassicalIndex, panel: Panel, project: ProjectSettings
) -> Iterator[PredictiveEstimates]:
    """Predictive values at a scenario's prevalence, for each test and each pair that was given together."""
    for block in scenario.independent.blocks:
        every = panel.combinations(block.tests)
        combinations = _identified(block, every)
        if not combinations:
            continue
        # Under a shrunk prior a test's own posterior is still a Beta, and a pair's is close to one.
        own = replace(block, draws=None) if block.exact else block
        joint = JointPosterior((own,), scenario.posterior.prevalence)
        found = _posterior(joint, combinations, project)
        note = for_each(len(combinations), *scenario.notes)
        estimates = list(
            _by_measure("posterior", found, joint.mean_prevalence, models.PREDICTIVE_PROBABILITY, note)
        )
        yield PredictiveEstimates(
            scenario.name, scenario.study.label, [one.label for one in combinations], estimates
        )
        yield from _classical(scenario, combinations, index, project.level)


def _identified(block: Block, combinations: list[Combination]) -> list[Combination]:
    if block.maxima is None:  # then all are, or none
        return combinations if block.identifies_rule(block.results[:, 0]) else []
    return [one for one in combinations if block.identifies_rule(one.positive(block.tests, block.results))]


def _posterior(
    joint: JointPosterior, combinations: Sequence[Combination], project: ProjectSettings
) -> dict[str, Intervals]:
    """Posterior predictive values, in batches, since many cut-offs give both many cells and many pairs."""
    (block,) = joint.blocks
    at_once = _VERDICTS_AT_ONCE // max(len(block.results), 1 if joint.conjugate else DRAWS)
    batches = [combinations[start : start + at_once] for start in range(0, len(combinations), at_once)]
    found = [_batch_posterior(joint, batch, project) for batch in batches]
    return {name: Intervals(*np.hstack([np.array(one[name]) for one in found])) for name in found[0]}


def _batch_posterior(
    joint: JointPosterior, combinations: Sequence[Combination], project: ProjectSettings
) -> dict[str, Intervals]:
    (block,) = joint.blocks
    by_test = dict(zip(block.tests, np.ascontiguousarray(block.results.T), strict=True))
    verdicts = [
        (np.any if one.either else np.all)([by_test[test] for test in one.tests], axis=0)
        for one in combinations
    ]
    positive = np.ascontiguousarray(np.transpose(verdicts))
    if joint.conjugate and isinstance(joint.prevalence, Beta):
        sensitivity = Beta((block.mean[0] @ positive).clip(0, 1), np.full(len(combinations), block.size[0]))
        specificity = Beta((block.mean[1] @ ~positive).clip(0, 1), np.full(len(combinations), block.size[1]))
        return predictive_values.posterior(joint.prevalence, sensitivity, specificity, project.level)
    chunks = []
    for prevalence, (cells,) in joint.draws(generator(project.seed, block.mean)):
        chunks.append((prevalence, (cells[:, 0] @ positive).clip(0, 1), (cells[:, 1] @ ~positive).clip(0, 1)))
    prevalences, sensitivities, specificities = map(np.concatenate, zip(*chunks, strict=True))
    return predictive_values.from_draws(prevalences, sensitivities, specificities, project.level)


def _classical(
    scenario: ScenarioFit, combinations: Sequence[Combination], index: ClassicalIndex, level: float
) -> Iterator[PredictiveEstimates]:
    """Classical predictive values, for the tests and pairs that have a classical accuracy in one study."""
    keys = []
    for combination in combinations:
        origin, *others = {scenario.origins[test] for test in combination.tests}
        if not others and (origin.label, combination.label) in index:
            keys.append((origin.label, combination.label))
    prevalence, observed = scenario.posterior.prevalence, scenario.observed_prevalence
    if not keys or not 0 < observed < 1:
        return
    certain = isinstance(prevalence, Beta) and prevalence.certain[0]
    note = Notes(*scenario.notes, None if certain else PrevalenceTakenAsKnown())
    found = predictive_values.classical(observed, index.pick(keys)[0], level)
    estimates = list(_by_bayes_rule(found, observed, for_each(len(keys), note)))
    yield PredictiveEstimates(scenario.name, scenario.study.label, [test for _, test in keys], estimates)
