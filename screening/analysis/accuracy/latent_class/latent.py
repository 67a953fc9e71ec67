"""No reference standard: the latent class model (Hui and Walter 1980; Joseph, Gyorkos and Coupal 1995)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from screening.analysis import weighted
from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.joint.measured import FROM_PRIORS, Measured
from screening.analysis.accuracy.latent_class import dependence_search, dependent_groups, goodness_of_fit
from screening.analysis.accuracy.latent_class.dependent_groups import Group
from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.notes import for_each
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.analysis.seeds import generator
from screening.evidence import Survey
from screening.labels import LATENT, within
from screening.messages.accuracy import latent_class as messages
from screening.messages.accuracy import latent_groups, models
from screening.messages.base import Notes
from screening.problems import InputError, Problem, about, at_key
from screening.settings import LatentClass
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Parameters

_MOST_TESTS_PAIRED = 12


@dataclass(frozen=True)
class LatentClasses:
    """The fitted model of one stratum."""

    stratum: str
    surveys: Sequence[Survey]
    people: Array  # by survey
    fit: MixtureFit
    estimates: AccuracyEstimates
    note: Notes
    warnings: Sequence[Problem]

    @property
    def tests(self) -> list[str]:
        return [test for tests in self.fit.tests for test in tests]


class _ModelScope(NamedTuple):
    """The surveys and tests of one model."""

    stratum: str
    surveys: Sequence[Survey]
    tests: Sequence[str]
    studied: set[str]  # the tests that a study measured


def fit(
    surveys: Sequence[Survey], measured: Measured, stated: bool | LatentClass, level: float
) -> tuple[dict[str, LatentClasses], list[Problem]]:
    """The fits by stratum, and warnings where the key `latent_class` has no effect."""
    panel, parts = measured.prior.panel, list(_parts(surveys, measured))
    if stated is False:
        return {}, [] if parts else [at_key(latent_groups.NoLatentModelToSwitchOff(), "latent_class")]
    groups = dependent_groups.named(stated, panel)
    used = [group for part in parts for group in dependent_groups.among(groups, part.tests, panel)]
    found = {part.stratum: _fit_stratum(part, groups, measured, level) for part in parts}
    return found, list(dependent_groups.unused(groups, used, panel))


def left_unfitted(
    surveys: Sequence[Survey], measured: Measured, stated: bool | LatentClass
) -> frozenset[str]:
    """The tests that would have a model but for `latent_class: false`."""
    if stated is not False:
        return frozenset()
    return frozenset().union(*(set(part.tests) - part.studied for part in _parts(surveys, measured)))


def _parts(surveys: Sequence[Survey], measured: Measured) -> Iterator[_ModelScope]:
    """A model's scope for each stratum in which a test that no study measured was given with another."""
    panel = measured.prior.panel
    by_stratum: dict[str, list[Survey]] = {survey.stratum: [] for survey in surveys if len(survey.tests) > 1}
    for survey in surveys:
        if survey.stratum in by_stratum:
            by_stratum[survey.stratum].append(survey)
    for stratum, own in by_stratum.items():
        every = {test for survey in own for test in survey.tests}
        studied = {test for test in every if _is_studied(measured, test, stratum)}
        unknown = {test for survey in own for test in _given_with_another(panel, survey)} - studied
        if unknown:
            informing = [survey for survey in own if unknown & set(survey.tests)]
            tests = {test for survey in informing for test in survey.tests} & (unknown | studied)
            yield _ModelScope(stratum, informing, panel.in_order(tests), studied)


def _is_studied(measured: Measured, test: str, stratum: str) -> bool:
    return bool(measured.catalogue.tables_for(test, stratum)) and measured.has_evidence(test, stratum)


def _given_with_another(panel: Panel, survey: Survey) -> Iterator[str]:
    for pattern, count in zip(survey.patterns, survey.counts, strict=True):
        done = [test for test, sign in zip(survey.tests, pattern, strict=True) if sign != "?"]
        if count and len({panel.markers[test] for test in done}) > 1:
            yield from done


def _fit_stratum(
    part: _ModelScope, stated: Sequence[Group], measured: Measured, level: float
) -> LatentClasses:
    stratum, surveys, tests, _ = part
    weighted.refuse_latent_classes(surveys)
    prior, known = measured.prior, measured.accuracy_of(tests, stratum)
    groups = dependent_groups.among(stated, tests, prior.panel)
    from_studies = {test for test, origin in known.origins.items() if origin != FROM_PRIORS}
    _refuse_if_studied(groups, from_studies)
    blocks = dependent_groups.joined(
        [_with_prior_where_missing(block, prior) for block in known.blocks], groups, prior
    )
    model = mixtures.from_surveys(surveys, blocks)
    unknowns, freedom = goodness_of_fit.count_unknowns(model), goodness_of_fit.degrees_of_freedom(model)
    informed = _informative_priors(blocks, prior.prevalence, model.populations)
    _refuse_if_unidentified(tests, unknowns, freedom, informed, bool(groups))

    chains = Chains(model, mixtures.as_prior(blocks), prior.prevalence, better_than_chance=True)
    draws = chains.draw(generator(measured.seed, *model.rows))
    thinned = draws.state.pick(np.arange(0, draws.state.prevalence.shape[1], 40))
    # A maximum on the boundary can hide the singularity that too few groups always have.
    singular = bool(groups) and not goodness_of_fit.meets_kruskal_condition(len(blocks), model.populations)
    best = _maximum_likelihood(model, thinned) if unknowns <= freedom and not singular else None
    found = MixtureFit(
        [block.tests for block in blocks], model.results, mixtures.with_known(draws, blocks), best
    )

    known_values = sum((len(block.results) - 1) * int(np.isinf(block.size).sum()) for block in blocks)
    checked = (
        goodness_of_fit.check(model, best.pick(slice(1)), unknowns, unknowns)
        if best
        else goodness_of_fit.check(model, thinned, 0, unknowns - known_values)
    )
    needs_priors = messages.LatentClassRestsOnPriors() if best is None else None
    markers = [tuple(prior.panel.markers_of(block.tests)) for block in blocks]
    convergence = found.note or messages.ChainsConverged()
    note = Notes(messages.LatentClassAssumption(markers), checked.verdict, needs_priors, convergence)

    subject, warnings = messages.model_name(stratum), list(known.warnings)
    remedy = None
    if isinstance(checked.verdict, messages.PoorFit) and best:
        remedy = dependence_search.advice(
            model, best.pick(slice(1)), found.tests, from_studies, stated, prior.panel
        )
    if checked.needs_warning:
        warnings.append(about(subject, checked.verdict)._replace(remarks=(remedy,) if remedy else ()))
    if found.note:
        warnings.append(about(subject, found.note))
    # That the priors matter is a surprise only where counting the unknowns said otherwise.
    if needs_priors and unknowns <= freedom:
        warnings.append(about(subject, needs_priors))
    warnings += dependent_groups.prior_warnings(groups, prior)
    people = model.holds @ model.rows.people
    estimates = _estimates(found, within(LATENT, stratum), people, note, prior.panel, level)
    return LatentClasses(stratum, surveys, people, found, estimates, note, warnings)


def _with_prior_where_missing(block: Block, prior: Prior) -> Block:
    """The block, with the prior in place of a measure that its report leaves out."""
    missing, weights = np.isnan(block.mean.sum(axis=1)), prior.weights(block.tests, block.tests)
    size = weights.sum(axis=1)
    mean = np.where(missing[:, None], weights / size[:, None], block.mean)
    return Block(block.tests, block.results, mean, np.where(missing, size, block.size))


def _informative_priors(blocks: Sequence[Block], prevalence: tuple[float, float], populations: int) -> int:
    on_accuracy = sum((len(block.results) - 1) * int(informative(block.size).sum()) for block in blocks)
    return on_accuracy + populations * int(informative(sum(prevalence)))


def _refuse_if_studied(groups: Sequence[Group], studied: set[str]) -> None:
    if named := [test for group in groups for test in group if test in studied]:
        raise InputError(at_key(latent_groups.StudiedTestInGroup(named), dependent_groups.KEY))


def _refuse_if_unidentified(
    tests: Sequence[str], unknowns: int, freedom: int, informed: int, grouped: bool
) -> None:
    if unknowns > freedom + informed:
        raise InputError(messages.LatentClassNotIdentified(tests, unknowns, freedom, informed, grouped))


def _maximum_likelihood(model: Mixture, starts: Parameters) -> Parameters | None:
    """The best maximum from several starts, or None if the information matrix is singular there."""
    peaks = model.maximise(starts.pick(slice(8)), cycles=400)
    best = peaks.pick(np.argsort(model.log_likelihood(peaks))[-1:])
    if model.youden(best.cells).sum() < 0:  # the mirror image, in which the classes have swapped names
        best = Parameters(1 - best.prevalence, best.cells[:, ::-1])
    with_errors, identified = model.with_error_steps(best)
    return with_errors if identified else None


def _estimates(
    found: MixtureFit, study: str, people: Array, note: Notes, panel: Panel, level: float
) -> AccuracyEstimates:
    tests = [test for tests in found.tests for test in tests]
    combinations = panel.combinations(tests)
    if len(tests) > _MOST_TESTS_PAIRED:
        combinations = combinations[: len(tests)]
    cases = people @ found.draws.state.prevalence.mean(axis=1)
    classical, sizes = None, np.tile([cases, people.sum() - cases], (len(combinations), 1))
    if found.best:
        classical, sizes = found.classical(combinations, np.ones(sizes.shape, bool), sizes, level)
    return AccuracyEstimates(
        [study] * len(combinations),
        [combination.label for combination in combinations],
        classical,
        found.rates(found.draws.state, combinations),
        models.latent_class(found.draws.effective),
        for_each(len(combinations), note),
        sizes,
    )
