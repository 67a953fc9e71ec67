"""No reference standard: the latent class model (Hui and Walter 1980; Joseph, Gyorkos and Coupal 1995)."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import fits, measured, priors
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Estimates, items_of
from screening.analysis.fits import Fit
from screening.analysis.rows import sentences, texts
from screening.evidence import Survey
from screening.labels import LATENT, within
from screening.problems import listed
from screening.stats.belief import Block
from screening.stats.distributions.beta import Intervals
from screening.stats.mixture import likelihood as mixture
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Parameters

_CLASSICAL = "Latent class, by EM; Clopper–Pearson at the effective size"
_INDEPENDENT = "No reference standard; the tests are assumed independent given true status."
_MOST_TESTS_PAIRED = 12


class Latent(NamedTuple):
    populations: list[str]
    fit: Fit
    people: np.ndarray  # by population
    note: str

    @property
    def tests(self) -> list[str]:
        return [test for tests in self.fit.tests for test in tests]

    @property
    def model(self) -> str:
        return f"Latent class; {self.fit.sampler}"


def _given_with_another(dataset: Dataset, survey: Survey) -> Iterator[str]:
    for pattern, count in zip(survey.patterns, survey.counts, strict=True):
        done = [test for test, sign in zip(survey.tests, pattern, strict=True) if sign != "?"]
        if count and len({dataset.markers[test] for test in done}) > 1:
            yield from done


@fitted
def of_stratum(dataset: Dataset, stratum: str) -> Latent | None:
    """The fit over all populations, if a test that no study measured was given together with another."""
    surveys = [survey for survey in dataset.evidence.surveys if survey.stratum == stratum]
    joint = {
        test for survey in surveys if len(survey.tests) > 1 for test in _given_with_another(dataset, survey)
    }

    def studied(test: str) -> bool:
        return bool(measured.tables_for(dataset, test, stratum)) and measured.has_evidence(
            dataset, test, stratum
        )

    if not (open_ := {test for test in joint if not studied(test)}):
        return None
    surveys = [survey for survey in surveys if open_ & set(survey.tests)]
    tests = dataset.in_order(
        test for survey in surveys for test in survey.tests if test in open_ or studied(test)
    )
    blocks = [_filled(dataset, block) for block in measured.accuracy_of(dataset, tests, stratum).blocks]
    model = fits.of_surveys(surveys, blocks)
    unknowns, freedom = _count(dataset, model, blocks, tests)
    rng = dataset.rng(*model.rows)
    draws = Chains(model, fits.as_prior(blocks), dataset.settings.priors.prevalence, True).draw(rng)
    some = draws.state.pick(np.arange(0, draws.state.prevalence.shape[1], 40))
    best = _best(model, some) if unknowns <= freedom else None
    fit = Fit([block.tests for block in blocks], model.results, fits.with_known(draws, blocks), best)

    checked, poor = _check_fit(model, best.pick(slice(1)) if best else some, unknowns if best else 0)
    vague = "The data alone do not identify the model, so the priors matter." if best is None else None
    trouble = (checked if poor else None, fit.note, vague if unknowns <= freedom else None)
    for message in filter(None, trouble):
        dataset.warn(f"The latent class model{f' of {stratum}' if stratum else ''}: {message}")
    note = sentences(_INDEPENDENT, checked, vague, fit.note or "The chains converged.")
    return Latent([survey.name for survey in surveys], fit, model.holds @ model.rows.people, note)


def _filled(dataset: Dataset, block: Block) -> Block:
    """A measure that its report leaves out starts from the prior."""
    gaps, prior = np.isnan(block.mean.sum(axis=1)), priors.weights(dataset, block.tests, block.tests)
    size = prior.sum(axis=1)
    mean = np.where(gaps[:, None], prior / size[:, None], block.mean)
    return Block(block.tests, block.results, mean, np.where(gaps, size, block.size))


def _count(
    dataset: Dataset, model: Mixture, blocks: Sequence[Block], tests: Sequence[str]
) -> tuple[int, int]:
    """The unknowns and the degrees of freedom. Refuses a model that the data and the priors leave open."""
    unknowns = model.populations + 2 * int((model.sizes - 1).sum())
    informed = sum((len(block.results) - 1) * int(priors.informative(block.size).sum()) for block in blocks)
    informed += model.populations * int(priors.informative(sum(dataset.settings.priors.prevalence)))
    groups, rows, freedom = fits.designs(model), model.rows, 0
    for population in range(model.populations):
        own = [
            (rows.signs[members[0]] >= 0, size)
            for members, size in groups
            if rows.population[members[0]] == population
        ]
        # People who had only some of a group's tests add precision, but nothing new to identify.
        freedom += sum(
            size - 1
            for done, size in own
            if not any((other > done).any() and (other >= done).all() for other, _ in own)
        )
    if unknowns > freedom + informed:
        raise dataset.refusal(
            f"Nothing gives the accuracy of {listed(tests)}, and the results cannot identify it: "
            f"there are {unknowns} "
            f"unknowns, {freedom} degrees of freedom and {informed} informative priors. "
            "A second population with "
            "another prevalence, a third test, or informative priors (`priors: {sensitivity: {TEST: "
            "[a, b]}}`, with "
            "a + b > 2) would identify it. If one column is the reference standard, say `columns: "
            "{reference: HEADING}`."
        )
    return unknowns, freedom


def _best(model: Mixture, draws: Parameters) -> Parameters | None:
    peaks = model.maximise(draws.pick(slice(8)), cycles=400)
    best = peaks.pick(np.argsort(model.log_likelihood(peaks))[-1:])
    if model.youden(best.cells).sum() < 0:
        best = Parameters(1 - best.prevalence, best.cells[:, ::-1])
    with_error_steps, identified = model.with_error_steps(best)
    return with_error_steps if identified else None


def _check_fit(model: Mixture, state: Parameters, fitted_values: int) -> tuple[str, bool]:
    """In words, and whether it is poor."""
    found = fits.deviance(model, state)
    if found is None:
        return "The fit is not checked, since people had different sets of tests.", False
    statistic, freedom = found[0], found[1] - fitted_values
    if freedom < 1 and statistic < 3.84:
        return "No degree of freedom is left to check the fit.", False
    p, result = (
        float(special.chdtrc(max(freedom, 1), statistic)),
        f"G² = {statistic:.1f} on {freedom:,} degrees of freedom",
    )
    if found[1] > max(model.rows.people.sum() / 5, 7) and (pairs := _pair_misfits(model, state)):
        p = min(len(pairs) * float(special.chdtrc(1, max(pairs))), 1)
        result = f"the table is sparse, so by its worst of {len(pairs)} pairs of tests, χ² = {max(pairs):.1f}"
    result += f", p = {p:.3f}" if p >= 0.001 else ", p < 0.001"
    if p >= 0.05:
        return f"Fit: {result}.", False
    return (
        f"The fit is poor ({result}). "
        "The tests may err together, differ between populations, or defy the priors.",
        True,
    )


def _pair_misfits(model: Mixture, state: Parameters) -> list[float]:
    """Pearson's χ² of the 2×2 table of each two blocks' first tests, over all populations."""
    best, rows = state.pick(np.argsort(model.log_likelihood(state))[-1:]), model.rows
    rates = [
        r[:, 0] @ cells
        for r, cells in zip(model.results, np.split(best.cells[:, :, 0], model.starts[1:]), strict=True)
    ]
    columns = np.cumsum([0, *(results.shape[1] for results in model.results)])
    found = []
    for a, b in combinations(range(len(rates)), 2):
        signs = rows.signs[:, columns[[a, b]]]
        if (people := rows.people * (signs >= 0).all(axis=1)).any():
            cases = people @ best.prevalence[rows.population, 0]
            tables = [[1 - rates[i], rates[i]] for i in (a, b)]
            expected = np.einsum("s,as,bs->ab", [cases, people.sum() - cases], *tables).ravel()
            seen = np.bincount(signs.clip(0) @ [2, 1], people, 4)
            found.append(float(((seen - expected) ** 2 / np.maximum(expected, 1)).sum()))
    return found


def every(dataset: Dataset) -> Iterator[tuple[str, Latent]]:
    for stratum in dict.fromkeys(
        survey.stratum for survey in dataset.evidence.surveys if len(survey.tests) > 1
    ):
        if found := of_stratum(dataset, stratum):
            yield stratum, found


def batches(dataset: Dataset) -> Iterator[Estimates]:
    for stratum, latent in every(dataset):
        fit, tests = latent.fit, latent.tests
        items = [
            item
            for item in items_of(dataset, tests)
            if len(item.tests) == 1 or len(tests) <= _MOST_TESTS_PAIRED
        ]
        cases = latent.people @ fit.draws.state.prevalence.mean(axis=1)
        classical, sizes = None, np.tile([cases, latent.people.sum() - cases], (len(items), 1))
        if fit.best:
            classical, sizes = fit.classical(items, np.ones(sizes.shape, bool), sizes, dataset.level)
        yield Estimates(
            [within(LATENT, stratum)] * len(items),
            [item.name for item in items],
            classical,
            fit.rates(fit.draws.state, items),
            (_CLASSICAL, latent.model),
            texts([latent.note] * len(items)),
            sizes,
        )


def prevalence(dataset: Dataset, latent: Latent) -> Iterator[tuple[str, Intervals, str]]:
    """For each method, every population's interval, and the model's name."""
    draws = latent.fit.draws.state.prevalence.T
    yield "posterior", Intervals.around(draws.mean(axis=0), draws, dataset.level), latent.model
    if best := latent.fit.best:
        yield (
            "classical",
            mixture.proportion(best.prevalence.T, latent.people, dataset.level)[0].interval,
            _CLASSICAL,
        )
