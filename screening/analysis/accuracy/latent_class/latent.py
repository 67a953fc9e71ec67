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
from screening.analysis.accuracy_estimates import AccuracyEstimates, Models
from screening.analysis.notes import for_each
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.analysis.seeds import generator
from screening.evidence import Survey
from screening.labels import LATENT, within
from screening.messages.base import Notes
from screening.messages.grammar import listed
from screening.problems import Problem, refusal, warning
from screening.settings import LatentClass
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import Block
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Parameters

_CLASSICAL = "Latent class, by EM; Clopper–Pearson at the effective size"
_NOTHING_TO_SWITCH_OFF = (
    "This has no effect. It applies where a test that no study measured was given with another, "
    "without a reference."
)
_NEEDS_PRIORS = "The data alone do not identify the model, so the priors matter."
_MOST_TESTS_PAIRED = 12


@dataclass(frozen=True)
class LatentClasses:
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


class _Part(NamedTuple):
    """What one model is fitted to."""

    stratum: str
    surveys: Sequence[Survey]
    tests: Sequence[str]
    studied: set[str]  # the tests that a study measured


def fit(
    surveys: Sequence[Survey], measured: Measured, stated: bool | LatentClass, level: float
) -> tuple[dict[str, LatentClasses], list[Problem]]:
    """The fits by stratum, and warnings about what the key `latent_class` asks in vain."""
    panel, parts = measured.prior.panel, list(_parts(surveys, measured))
    if stated is False:
        return {}, [] if parts else [warning(_NOTHING_TO_SWITCH_OFF, "latent_class")]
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


def _parts(surveys: Sequence[Survey], measured: Measured) -> Iterator[_Part]:
    """One for each stratum in which a test that no study measured was given together with another."""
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
            yield _Part(stratum, informing, panel.in_order(tests), studied)


def _is_studied(measured: Measured, test: str, stratum: str) -> bool:
    return bool(measured.catalogue.tables_for(test, stratum)) and measured.has_evidence(test, stratum)


def _given_with_another(panel: Panel, survey: Survey) -> Iterator[str]:
    for pattern, count in zip(survey.patterns, survey.counts, strict=True):
        done = [test for test, sign in zip(survey.tests, pattern, strict=True) if sign != "?"]
        if count and len({panel.markers[test] for test in done}) > 1:
            yield from done


def _fit_stratum(part: _Part, stated: Sequence[Group], measured: Measured, level: float) -> LatentClasses:
    stratum, surveys, tests, _ = part
    weighted.refuse_latent_classes(surveys)
    prior, known = measured.prior, measured.accuracy_of(tests, stratum)
    groups = dependent_groups.among(stated, tests, prior.panel)
    from_studies = {test for test, origin in known.origins.items() if origin != FROM_PRIORS}
    _refuse_if_studied(groups, from_studies)
    blocks = dependent_groups.joined([_filled(block, prior) for block in known.blocks], groups, prior)
    model = mixtures.of_surveys(surveys, blocks)
    unknowns, freedom = goodness_of_fit.count_unknowns(model), goodness_of_fit.degrees_of_freedom(model)
    informed = _informative_priors(blocks, prior.prevalence, model.populations)
    _refuse_if_open(tests, unknowns, freedom, informed, bool(groups))

    chains = Chains(model, mixtures.as_prior(blocks), prior.prevalence, better_than_chance=True)
    draws = chains.draw(generator(measured.seed, *model.rows))
    thinned = draws.state.pick(np.arange(0, draws.state.prevalence.shape[1], 40))
    # A maximum on the boundary can hide the singularity that too few groups always have.
    singular = bool(groups) and not goodness_of_fit.has_three_views(len(blocks), model.populations)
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
    needs_priors = _NEEDS_PRIORS if best is None else None
    assumed = dependent_groups.assumption(blocks, prior.panel)
    note = Notes(assumed, checked.verdict, needs_priors, found.note or "The chains converged.")
    remedy = None
    if checked.poor and best:
        remedy = dependence_search.advice(
            model, best.pick(slice(1)), found.tests, from_studies, stated, prior.panel
        )
    # That the priors matter is a surprise only where counting the unknowns said otherwise.
    trouble = (
        Notes(checked.verdict, remedy) if checked.doubtful else None,
        found.note,
        needs_priors if unknowns <= freedom else None,
    )
    subject = f"The latent class model of {stratum}" if stratum else "The latent class model"
    warnings = [*known.warnings, *(warning(f"{subject}: {message}") for message in trouble if message)]
    warnings += dependent_groups.prior_warnings(groups, prior)
    people = model.holds @ model.rows.people
    estimates = _estimates(found, within(LATENT, stratum), people, note, prior.panel, level)
    return LatentClasses(stratum, surveys, people, found, estimates, note, warnings)


def _filled(block: Block, prior: Prior) -> Block:
    """A measure that its report leaves out starts from the prior."""
    missing, weights = np.isnan(block.mean.sum(axis=1)), prior.weights(block.tests, block.tests)
    size = weights.sum(axis=1)
    mean = np.where(missing[:, None], weights / size[:, None], block.mean)
    return Block(block.tests, block.results, mean, np.where(missing, size, block.size))


def _informative_priors(blocks: Sequence[Block], prevalence: tuple[float, float], populations: int) -> int:
    on_accuracy = sum((len(block.results) - 1) * int(informative(block.size).sum()) for block in blocks)
    return on_accuracy + populations * int(informative(sum(prevalence)))


def _refuse_if_studied(groups: Sequence[Group], studied: set[str]) -> None:
    if named := [test for group in groups for test in group if test in studied]:
        raise refusal(
            f"A study measured {listed(named)}, and a group's joint accuracy has no place for that. "
            "Take it out of its group, or leave the study out.",
            dependent_groups.KEY,
        )


def _refuse_if_open(tests: Sequence[str], unknowns: int, freedom: int, informed: int, grouped: bool) -> None:
    if unknowns > freedom + informed:
        further = "fewer dependent tests, a further test" if grouped else "a third test"
        raise refusal(
            f"Nothing gives the accuracy of {listed(tests)}, and the results cannot identify it: there are "
            f"{unknowns} unknowns, {freedom} degrees of freedom and {informed} informative priors. "
            f"A second population with another prevalence, {further}, or informative priors "
            "(`priors: {sensitivity: {TEST: [a, b]}}`, with a + b > 2) would identify it. "
            "If one column is the reference standard, say `columns: {reference: HEADING}`. "
            "For the tests' agreement alone, say `latent_class: false`."
        )


def _maximum_likelihood(model: Mixture, starts: Parameters) -> Parameters | None:
    """None if the information matrix is singular there."""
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
        Models(_CLASSICAL, f"Latent class; {found.sampler}"),
        for_each(len(combinations), note),
        sizes,
    )
