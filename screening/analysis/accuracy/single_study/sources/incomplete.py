"""Samples in which some people lack a test or the reference, taken to be missing at random.

With partial verification this is the correction of Begg and Greenes (1983).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from screening.analysis.accuracy.mixtures import MixtureFit, proper
from screening.analysis.accuracy.single_study.sources.base import Measurement, SampleModel, TwoByTwos
from screening.analysis.accuracy.single_study.sources.counts import complete_counts, fully_seen
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted
from screening.analysis.panel import Combination, Panel, columns, signs
from screening.analysis.priors import Prior
from screening.analysis.seeds import generator
from screening.evidence import Sample
from screening.messages.accuracy import estimates as messages
from screening.messages.accuracy.models import MISSING_RESULTS, PARTIAL_VERIFICATION, Comparison, Models
from screening.messages.base import Note, Notes
from screening.messages.methods import single_study as methods
from screening.messages.methods.base import Statement
from screening.problems import Problem, about
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import dirichlet, draws_for
from screening.stats.mixture.chains import Chains, Draws
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_MOST_CELLS_JOINTLY, _MOST_CELLS = 2**10, 2**15


def fits_jointly(panel: Panel, sample: Sample) -> bool:
    """Whether the sample has few enough tests for its pairs to be read off one fit."""
    return panel.count_cells(panel.in_order(sample.tests)) <= _MOST_CELLS_JOINTLY


def scope_of(panel: Panel, sample: Sample, tests: Sequence[str]) -> tuple[str, ...]:
    """The tests to fit: all the sample's if that is affordable, since any may have decided who had what."""
    every = panel.in_order(sample.tests)
    most = _MOST_CELLS if any(sample.unverified) else _MOST_CELLS_JOINTLY
    return every if panel.count_cells(every) <= most else panel.in_order(tests)


def why_unidentified(sample: Sample) -> Note:
    verified = np.add(sample.diseased, sample.healthy) > 0
    positive = (signs(sample.patterns) == 1).any(axis=1)
    if any(sample.unverified) and positive[verified].all():
        return messages.NoNegativeVerified()
    return messages.PatternNotFollowedUp()


def assumption(sample: Sample, fit: MixtureFit) -> Notes:
    return Notes(
        messages.AssumesMissingAtRandom("reference" if any(sample.unverified) else "tests"),
        messages.FittedWithoutOtherTests() if len(fit.tests[0]) < len(sample.tests) else None,
        fit.note,
    )


@dataclass(frozen=True)
class IncompleteSample:
    """The `SampleModel` of a sample with missing results."""

    sample: Sample
    fitted: Sequence[tuple[MixtureFit, list[Combination]]]
    fits: Mapping[tuple[str, ...], MixtureFit]  # by the tests that each holds
    prior: Prior
    seed: int

    trusts_reference = True
    comparison_method: ClassVar[Comparison] = "missing at random"

    @property
    def corrects_status(self) -> bool:
        return any(self.sample.unverified)

    @property
    def names(self) -> Models:
        return PARTIAL_VERIFICATION if self.corrects_status else MISSING_RESULTS

    @property
    def why_unidentified(self) -> Note:
        return why_unidentified(self.sample)

    def assumption(self, fit: MixtureFit) -> Notes:
        return assumption(self.sample, fit)

    def fit_for(self, tests: Sequence[str]) -> MixtureFit:
        scope = scope_of(self.prior.panel, self.sample, tests)
        return self.fits.get(scope) or fit_mixture(self.sample, scope, self.prior, self.seed)


@dataclass(frozen=True)
class Incomplete:
    models: Sequence[IncompleteSample]
    estimates: Sequence[AccuracyEstimates]
    warnings: Sequence[Problem]
    two_by_twos: Sequence[TwoByTwos] = ()

    @property
    def statements(self) -> Sequence[Statement]:
        return list(statements_on_gaps(self.models))

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return isinstance(table, Sample)

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        model = next(model for model in self.models if model.sample == table)
        found = model.fit_for(tests)
        measured = measurement_of(found, model.sample, tests, model.prior)
        already_warned = found.tests[0] in model.fits
        return Measurement(measured.block) if already_warned else measured


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> Incomplete:
    models = [
        _model(table, inputs.prior, inputs.project.seed) for table in tables if isinstance(table, Sample)
    ]
    estimates: list[AccuracyEstimates] = []
    warnings: list[Problem] = []
    for model in models:
        estimates += _estimates(model, inputs.panel, inputs.project.level)
        for found in model.fits.values():
            warnings += convergence_warnings(model.sample, found)
    return Incomplete(models, estimates, warnings)


def _model(sample: Sample, prior: Prior, seed: int) -> IncompleteSample:
    panel = prior.panel
    with_gaps = {test for test in sample.tests if not fully_seen(sample, [test])}
    if fits_jointly(panel, sample):
        groups = [[one for one in panel.combinations(sample.tests) if with_gaps & set(one.tests)]]
    else:
        groups = [[Combination((test,))] for test in panel.in_order(with_gaps)]
    scopes = [scope_of(panel, sample, group[0].tests) for group in groups]
    fits = {scope: fit_mixture(sample, scope, prior, seed) for scope in dict.fromkeys(scopes)}
    fitted = [(fits[scope], group) for scope, group in zip(scopes, groups, strict=True)]
    return IncompleteSample(sample, fitted, fits, prior, seed)


def convergence_warnings(sample: Sample, found: MixtureFit) -> list[Problem]:
    return [about(sample.name, found.note)] if found.note else []


def observations(sample: Sample, tests: Sequence[str]) -> Observations:
    results = signs(sample.patterns)[:, columns(tests, sample.tests)]
    people = np.array([sample.diseased, sample.healthy, sample.unverified])
    status, pattern = np.nonzero(people)
    distinct, which = np.unique(np.column_stack([status, results[pattern]]), axis=0, return_inverse=True)
    return Observations(
        population=np.zeros(len(distinct), int),
        signs=distinct[:, 1:],
        possible=distinct[:, :1] != [1, 0],  # the healthy are no cases, and the unverified may be either
        people=np.bincount(which, people[status, pattern]),
    )


def maximum_likelihood(model: Mixture) -> Parameters:
    """The maximum likelihood fit, with a step along each axis of its error for the delta method."""
    near = model.downweighted().maximise(model.starting_points([0], [0]))
    best, _ = model.with_error_steps(model.maximise(near))
    return best


def fit_mixture(sample: Sample, tests: tuple[str, ...], prior: Prior, seed: int) -> MixtureFit:
    seen = observations(sample, tests)
    status = np.select([seen.possible.all(axis=1), seen.possible[:, 0]], [2, 0], 1)
    cells, weights = prior.panel.cells(tests), prior.weights(tests, sample.tests)
    model, rng = Mixture([cells], seen), generator(seed, np.column_stack([status, seen.signs]), seen.people)
    maxima = model.maxima()
    if (seen.signs >= 0).all() and np.allclose(weights.sum(axis=1), prior.prevalence):
        draws = _conjugate(complete_counts(prior.panel, sample, tests), proper(weights), rng)
    else:
        draws = Chains(model, proper(weights).T, prior.prevalence).draw(rng, maxima)
    return MixtureFit([tests], [cells], draws, maximum_likelihood(model), maxima)


def _conjugate(people: Array, prior: Array, rng: np.random.Generator) -> Draws:
    """Conjugate draws: a Dirichlet for the patterns, and from the verified a Beta for disease given each."""
    n = draws_for(prior.shape[1])
    patterns = dirichlet(rng, np.tile(people.sum(axis=0) + prior.sum(axis=0), (n, 1)))
    status_given_pattern = dirichlet(rng, np.tile((people[:2] + prior).T, (n, 1, 1)))
    joint = patterns[:, :, None] * status_given_pattern
    prevalence = joint[:, :, 0].sum(axis=1)
    pattern_given_status = joint / joint.sum(axis=1, keepdims=True)
    return Draws(Parameters(prevalence[None], pattern_given_status.transpose(1, 2, 0)), n, True)


def measurement_of(found: MixtureFit, sample: Sample, tests: Sequence[str], prior: Prior) -> Measurement:
    assert found.maxima
    whole = replace(found.blocks()[0], maxima=found.tables(found.maxima)[0])
    people = complete_counts(prior.panel, sample, tests)[:2]
    block = replace(whole.only(tests), people=people, prior=prior.weights(tests, sample.tests))
    return Measurement(block, convergence_warnings(sample, found))


def _estimates(model: SampleModel, panel: Panel, level: float) -> Iterator[AccuracyEstimates]:
    for found, combinations in model.fitted:
        assert found.maxima
        known = np.column_stack([found.identifies(rate) for rate in found.rates(found.maxima, combinations)])
        people = [complete_counts(panel, model.sample, one.tests)[:2].sum(axis=1) for one in combinations]
        classical, sizes = found.classical(combinations, known, np.array(people), level)
        sensitivity, specificity = found.rates(found.draws.state, combinations)
        note = for_each(len(combinations), model.assumption(found))
        yield AccuracyEstimates(
            [model.sample.name] * len(combinations),
            [combination.label for combination in combinations],
            classical,
            (np.where(known[:, 0], sensitivity, np.nan), np.where(known[:, 1], specificity, np.nan)),
            model.names,
            noted(note, ~known.all(axis=1), model.why_unidentified),
            sizes,
        )


def statements_on_gaps(models: Sequence[SampleModel]) -> Iterator[Statement]:
    if any(any(model.sample.unverified) for model in models):
        yield methods.PartialVerification()
    if any("?" in pattern and pattern.strip("?") for model in models for pattern in model.sample.patterns):
        yield methods.MissingResults()
