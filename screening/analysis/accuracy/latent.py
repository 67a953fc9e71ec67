"""No reference standard: the latent class model (Hui and Walter 1980; Joseph, Gyorkos and Coupal 1995)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from screening.analysis import weighted
from screening.analysis.accuracy import adequacy, mixtures
from screening.analysis.accuracy.estimates import AccuracyEstimates, Models
from screening.analysis.accuracy.measured import Measured
from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.notes import repeated, sentences
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.analysis.seeds import generator
from screening.evidence import Survey
from screening.labels import LATENT, within
from screening.problems import Problem, listed, refusal, warning
from screening.stats.belief import Block
from screening.stats.distributions.beta import Array
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Parameters

_CLASSICAL = "Latent class, by EM; Clopper–Pearson at the effective size"
_INDEPENDENT = "No reference standard; the tests are assumed independent given true status."
_NEEDS_PRIORS = "The data alone do not identify the model, so the priors matter."
_MOST_TESTS_PAIRED = 12


@dataclass(frozen=True)
class LatentClasses:
    stratum: str
    surveys: Sequence[Survey]
    people: Array  # by survey
    fit: MixtureFit
    estimates: AccuracyEstimates
    note: str
    warnings: Sequence[Problem]

    @property
    def tests(self) -> list[str]:
        return [test for tests in self.fit.tests for test in tests]


def fit(surveys: Sequence[Survey], measured: Measured, level: float) -> dict[str, LatentClasses]:
    """A fit for each stratum in which a test that no study measured was given together with another."""
    panel, found = measured.prior.panel, {}
    for stratum in dict.fromkeys(survey.stratum for survey in surveys if len(survey.tests) > 1):
        own = [survey for survey in surveys if survey.stratum == stratum]
        every = {test for survey in own for test in survey.tests}
        studied = {test for test in every if _is_studied(measured, test, stratum)}
        unknown = {test for survey in own for test in _given_with_another(panel, survey)} - studied
        if unknown:
            informing = [survey for survey in own if unknown & set(survey.tests)]
            weighted.refuse_latent_classes(informing)
            tests = {test for survey in informing for test in survey.tests} & (unknown | studied)
            found[stratum] = _fit_stratum(stratum, informing, panel.in_order(tests), measured, level)
    return found


def _is_studied(measured: Measured, test: str, stratum: str) -> bool:
    return bool(measured.catalogue.tables_for(test, stratum)) and measured.has_evidence(test, stratum)


def _given_with_another(panel: Panel, survey: Survey) -> Iterator[str]:
    for pattern, count in zip(survey.patterns, survey.counts, strict=True):
        done = [test for test, sign in zip(survey.tests, pattern, strict=True) if sign != "?"]
        if count and len({panel.markers[test] for test in done}) > 1:
            yield from done


def _fit_stratum(
    stratum: str, surveys: Sequence[Survey], tests: Sequence[str], measured: Measured, level: float
) -> LatentClasses:
    prior, known = measured.prior, measured.accuracy_of(tests, stratum)
    blocks = [_filled(block, prior) for block in known.blocks]
    model = mixtures.of_surveys(surveys, blocks)
    unknowns = model.populations + 2 * int((model.sizes - 1).sum())
    freedom = adequacy.degrees_of_freedom(model)
    _refuse_if_open(
        tests, unknowns, freedom, _informative_priors(blocks, prior.prevalence, model.populations)
    )

    chains = Chains(model, mixtures.as_prior(blocks), prior.prevalence, better_than_chance=True)
    draws = chains.draw(generator(measured.seed, *model.rows))
    thinned = draws.state.pick(np.arange(0, draws.state.prevalence.shape[1], 40))
    best = _maximum_likelihood(model, thinned) if unknowns <= freedom else None
    found = MixtureFit(
        [block.tests for block in blocks], model.results, mixtures.with_known(draws, blocks), best
    )

    known_values = sum((len(block.results) - 1) * int(np.isinf(block.size).sum()) for block in blocks)
    checked = (
        adequacy.check(model, best.pick(slice(1)), unknowns, unknowns)
        if best
        else adequacy.check(model, thinned, 0, unknowns - known_values)
    )
    needs_priors = _NEEDS_PRIORS if best is None else None
    note = sentences(_INDEPENDENT, checked.verdict, needs_priors, found.note or "The chains converged.")
    # That the priors matter is a surprise only where counting the unknowns said otherwise.
    trouble = (
        checked.verdict if checked.doubtful else None,
        found.note,
        needs_priors if unknowns <= freedom else None,
    )
    subject = f"The latent class model of {stratum}" if stratum else "The latent class model"
    warnings = [*known.warnings, *(warning(f"{subject}: {message}") for message in trouble if message)]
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


def _refuse_if_open(tests: Sequence[str], unknowns: int, freedom: int, informed: int) -> None:
    if unknowns > freedom + informed:
        raise refusal(
            f"Nothing gives the accuracy of {listed(tests)}, and the results cannot identify it: there are "
            f"{unknowns} unknowns, {freedom} degrees of freedom and {informed} informative priors. "
            "A second population with another prevalence, a third test, or informative priors "
            "(`priors: {sensitivity: {TEST: [a, b]}}`, with a + b > 2) would identify it. "
            "If one column is the reference standard, say `columns: {reference: HEADING}`."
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
    found: MixtureFit, study: str, people: Array, note: str, panel: Panel, level: float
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
        repeated(note, len(combinations)),
        sizes,
    )
