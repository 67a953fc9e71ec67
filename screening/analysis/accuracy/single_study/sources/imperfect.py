"""Correction for an imperfect reference of stated accuracy (Staquet et al. 1981).

The reference is treated as one more test, and true status as latent.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import special

from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.accuracy.single_study.references import References, StatedReference
from screening.analysis.accuracy.single_study.sources import incomplete
from screening.analysis.accuracy.single_study.sources.base import Measurement, TwoByTwos
from screening.analysis.accuracy.single_study.sources.counts import complete_counts
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import Catalogue, StudyTable
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted
from screening.analysis.panel import Combination
from screening.analysis.priors import Prior, informative
from screening.analysis.seeds import generator
from screening.evidence import Sample
from screening.messages.accuracy import reference as messages
from screening.messages.accuracy.models import IMPERFECT_REFERENCE, Comparison
from screening.messages.base import Note, Notes, WarningMessage
from screening.messages.methods import single_study as methods
from screening.messages.methods.base import Statement
from screening.problems import Problem, about
from screening.stats.accuracy import reference as correction
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DRAWS, Block, draws_for
from screening.stats.mixture import likelihood
from screening.stats.mixture.chains import Chains, Draws
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_MANY_STUDIES, _DRAWS_IF_MANY = 20, 4000


@dataclass(frozen=True)
class CorrectedSample:
    """The `SampleModel` of a sample with an imperfect reference."""

    sample: Sample
    reference: StatedReference
    prior: Prior
    seed: int
    most_draws: int
    fits: dict[tuple[str, ...], MixtureFit] = field(default_factory=dict)  # by the tests that each holds

    corrects_status = True
    trusts_reference = False
    names = IMPERFECT_REFERENCE
    comparison_method: ClassVar[Comparison] = "imperfect reference"

    @cached_property
    def fitted(self) -> Sequence[tuple[MixtureFit, list[Combination]]]:
        panel, tests = self.prior.panel, self.sample.tests
        if incomplete.fits_jointly(panel, self.sample):
            return [(self.fit_for(tests), panel.combinations(tests))]
        return [(self.fit_for([test]), [Combination((test,))]) for test in panel.in_order(tests)]

    @property
    def why_unidentified(self) -> Note:
        return incomplete.why_unidentified(self.sample)

    def assumption(self, fit: MixtureFit) -> Notes:
        has_gaps = any(self.sample.unverified) or "?" in "".join(self.sample.patterns)
        return Notes(
            messages.CorrectedForReference(),
            messages.CorrectionAssumesCohort() if self.sample.design == "unstated" else None,
            incomplete.assumption(self.sample, fit) if has_gaps else fit.note,
        )

    def fit_for(self, tests: Sequence[str]) -> MixtureFit:
        scope = incomplete.scope_of(self.prior.panel, self.sample, tests)
        if scope not in self.fits:
            self.fits[scope] = _fit_mixture(self, scope)
        return self.fits[scope]


@dataclass(frozen=True)
class Imperfect:
    by_table: Mapping[tuple[str, tuple[str, ...]], CorrectedSample]  # by name and tests
    estimates: Sequence[AccuracyEstimates]
    warnings: Sequence[Problem]
    two_by_twos: Sequence[TwoByTwos] = ()

    @property
    def models(self) -> Sequence[CorrectedSample]:
        return list(self.by_table.values())

    @property
    def statements(self) -> Sequence[Statement]:
        if not self.models:
            return []
        references = [model.reference for model in self.models]
        return [_statement(references), *incomplete.statements_on_gaps(self.models)]

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        return bool(self.by_table) and (table.name, tuple(table.tests)) in self.by_table

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement:
        """The corrected posterior. It has no people to cross-validate on, as true status was not seen."""
        model = self.by_table[table.name, tuple(table.tests)]
        found = model.fit_for(tests)
        block = found.blocks()[0]
        if found.maxima and found.maxima.prevalence.size > 1:
            block = replace(block, maxima=found.tables(found.maxima)[0])
        already_warned = any(found is fit for fit, _ in model.fitted)
        warnings = [] if already_warned else incomplete.convergence_warnings(model.sample, found)
        prior = model.prior.weights(tests, table.tests)
        return Measurement(replace(block.only(tests), prior=prior), warnings)


def fit(tables: Sequence[StudyTable], inputs: Inputs) -> Imperfect:
    references = References(inputs.evidence, inputs.settings.reference_accuracy)
    stated = [(table, references.for_sample(table)) for table in tables if isinstance(table, Sample)]
    corrected = [(sample, reference) for sample, reference in stated if reference]
    most_draws = DRAWS if len(corrected) <= _MANY_STUDIES else _DRAWS_IF_MANY
    models, estimates = {}, []
    warnings = list(references.warnings())
    for sample, reference in corrected:
        model = CorrectedSample(sample, reference, inputs.prior, inputs.project.seed, most_draws)
        models[sample.name, tuple(sample.tests)] = model
        for found, combinations in model.fitted:
            batch, causes = _estimates(model, found, combinations, inputs.project.level)
            estimates.append(batch)
            warnings += [about(sample.name, cause) for cause in causes]
    warnings += _shared_error_warnings(models, inputs.catalogue)
    return Imperfect(models, estimates, warnings)


def _shared_error_warnings(
    models: Mapping[tuple[str, tuple[str, ...]], CorrectedSample], catalogue: Catalogue
) -> Iterator[Problem]:
    """A warning about the tests whose meta-analysis has several studies with an uncertain reference."""
    uncertain = {key for key, model in models.items() if not model.reference.posterior.certain.all()}
    if not uncertain:
        return
    tests = {
        test: None
        for (_, test), tables in catalogue.by_test.items()
        if sum((table.name, tuple(table.tests)) in uncertain for table in tables) > 1
    }
    if tests:
        yield Problem(messages.SharedReferenceError(list(tests)))


def _fit_mixture(model: CorrectedSample, tests: tuple[str, ...]) -> MixtureFit:
    sample, reference, prior = model.sample, model.reference, model.prior
    cells, weights = prior.panel.cells(tests), mixtures.proper(prior.weights(tests, sample.tests))
    seen, people = incomplete.observations(sample, tests), complete_counts(prior.panel, sample, tests)
    rng = generator(model.seed, seen.signs, seen.possible, seen.people)
    had_every_test = bool((seen.signs >= 0).all())

    maxima = None
    if had_every_test and not people[2].any():
        apparent = correction.observed(people[:2])
    else:
        mixture = Mixture([cells], seen)
        apparent = incomplete.maximum_likelihood(mixture)
        maxima = correction.staquet(mixture.maxima(), reference.value)
        maxima = maxima._replace(prevalence=maxima.prevalence.clip(0, 1))
    best = correction.staquet_with_errors(apparent, reference.value, reference.variance)

    n, state = min(draws_for(len(cells)), model.most_draws), None
    if had_every_test and not informative(weights.sum(axis=1)).any():
        state = correction.posterior(people, weights, prior.prevalence, reference.posterior, n, rng)
    draws = Draws(state, n, True) if state else _by_chains(model, cells, weights, seen, maxima, rng)
    # A complete table identifies everything, which any single point shows.
    return MixtureFit([tests], [cells], draws, best, maxima or draws.state.pick(slice(1)))


def _by_chains(
    model: CorrectedSample,
    cells: Array,
    weights: Array,
    seen: Observations,
    maxima: Parameters | None,
    rng: np.random.Generator,
) -> Draws:
    """The posterior by MCMC, with the reference as a block of its own and nobody's true status seen."""
    block = Block.single("", model.reference.posterior)
    result = np.where(seen.possible.all(axis=1), -1, seen.possible[:, 0])
    latent = seen._replace(signs=np.column_stack([seen.signs, result]), possible=np.ones_like(seen.possible))
    prior = np.vstack([weights.T, mixtures.as_prior([block])])
    if maxima:
        stated = np.tile(block.mean.T[:, :, None], maxima.prevalence.size)
        maxima = maxima._replace(cells=np.vstack([maxima.cells, stated]))
    chains = Chains(Mixture([cells, block.results], latent), prior, model.prior.prevalence)
    draws = chains.draw(rng, maxima)
    return draws._replace(state=draws.state._replace(cells=draws.state.cells[: len(cells)]))


def _estimates(
    model: CorrectedSample, found: MixtureFit, combinations: Sequence[Combination], level: float
) -> tuple[AccuracyEstimates, list[WarningMessage]]:
    """The corrected estimates, and the warnings that they call for. Arrays end in combinations × status."""
    assert found.best and found.maxima
    sample = model.sample
    positive = np.array([one.positive(found.tests[0], found.results[0]) for one in combinations])
    known = np.column_stack([found.identifies(rate) for rate in found.rates(found.maxima, combinations)])
    cases, healthy = found.best.cells.transpose(1, 2, 0)
    raw = np.where(known, np.stack([cases @ positive.T, healthy @ ~positive.T], axis=2), np.nan)
    variance = likelihood.covariance(raw, raw)
    prevalence = found.best.prevalence[0, 0]
    everybody = sum(sample.diseased) + sum(sample.healthy) + sum(sample.unverified)
    people = np.maximum(everybody * np.array([prevalence, 1 - prevalence]), 1)
    observed, sizes = correction.proportion(raw[0], variance, people, level)
    covariance = np.nan_to_num(likelihood.covariance(raw[:, :, 0], raw[:, :, 1]))
    draws = np.where(known, np.stack(found.rates(found.draws.state, combinations), axis=2), np.nan)

    excess = np.abs(raw[0] - observed.estimate)
    outside = (excess > 1e-9).any(axis=1)
    # An empty cell has no variance, so the people who are missing from it must be many by Poisson's law too.
    tail = 0.025 / len(combinations)
    many_errors_out = excess > -special.ndtri(tail) * np.sqrt(variance)
    contradicts = (many_errors_out & (excess * people > -np.log(tail))).any(axis=1)
    all_errors = np.full(len(combinations), found.identifies_prevalence and np.isnan(found.best.cells).any())
    gap = np.abs(draws.mean(axis=0) - observed.estimate)
    prior_matters = (gap > 2 * np.sqrt(variance + draws.var(axis=0))).any(axis=1) & ~outside

    note = for_each(len(combinations), model.assumption(found))
    note = noted(note, ~known.all(axis=1), model.why_unidentified)
    warnings: list[WarningMessage] = [found.note] if found.note else []
    for where, cause in (
        (outside, messages.CorrectedEstimateTruncated()),
        (contradicts, messages.TableContradictsReference()),
        (all_errors, messages.ReferenceErrorsExplainAll()),
        (prior_matters, messages.CorrectionDependsOnPrior()),
    ):
        note = noted(note, where, cause)
        warnings += [cause] if where.any() else []
    estimates = AccuracyEstimates(
        [sample.name] * len(combinations),
        [combination.label for combination in combinations],
        Classical(observed.pick(np.s_[:, 0]), observed.pick(np.s_[:, 1]), covariance),
        (draws[:, :, 0], draws[:, :, 1]),
        model.names,
        note,
        np.where(sizes > 0, sizes, people),
        truncated=outside,
    )
    return estimates, warnings


def _statement(references: Iterable[StatedReference]) -> Statement:
    values = (
        methods.ReferenceValues(*reference.value.tolist(), *reference.posterior.certain.tolist())
        for reference in references
    )
    return methods.ImperfectReference(list(dict.fromkeys(values)))
