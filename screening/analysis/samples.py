"""The posterior of the tests in one sample, also where some people lack a test or the reference."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from screening.analysis import fits, priors
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Estimates, Item, fully_seen, items_of
from screening.analysis.fits import Fit
from screening.analysis.rows import noted, sentences, texts
from screening.evidence import Sample
from screening.stats.belief import Block, add_up, dirichlet, draws_for, settled
from screening.stats.distributions.beta import Array
from screening.stats.mixture.chains import Chains, Draws
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_MOST_CELLS_JOINTLY, _MOST_CELLS = 2**10, 2**15
_ALONE = "The table has too many tests to fit jointly, so the others were not used to fill this one's blanks."


def complete_counts(dataset: Dataset, sample: Sample, tests: Sequence[str]) -> Array:
    """Status × cells: the people who had all of these tests. The third status is unverified."""
    signs = priors.signs(sample.patterns)[:, [list(sample.tests).index(test) for test in tests]]
    people = np.array([sample.diseased, sample.healthy, sample.unverified]) * (signs >= 0).all(axis=1)
    return add_up(people, priors.cell_index(dataset, tests, signs == 1), len(priors.cells_of(dataset, tests)))


def block(dataset: Dataset, sample: Sample, tests: Sequence[str]) -> Block:
    if not fully_seen(sample, tests):
        return block_of_fit(dataset, sample, tests, fit_for(dataset, sample, tests))
    people, prior = complete_counts(dataset, sample, tests)[:2], priors.weights(dataset, tests, sample.tests)
    return Block.counted(tests, priors.cells_of(dataset, tests), people, prior)


def block_of_fit(dataset: Dataset, sample: Sample, tests: Sequence[str], found: Fit) -> Block:
    assert found.maxima
    own = replace(found.blocks()[0], maxima=found.tables(found.maxima)[0]).only(tests)
    return replace(
        own,
        people=complete_counts(dataset, sample, tests)[:2],
        prior=priors.weights(dataset, tests, sample.tests),
    )


def fit_for(dataset: Dataset, sample: Sample, tests: Sequence[str]) -> Fit:
    """Of all the sample's tests if that is affordable, since any of them may have decided who got what."""
    every = dataset.in_order(sample.tests)
    cells = priors.count_cells(dataset, every)
    whole = cells <= _MOST_CELLS_JOINTLY or (any(sample.unverified) and cells <= _MOST_CELLS)
    return _fit(dataset, sample.name, tuple(sample.tests), every if whole else dataset.in_order(tests))


@fitted
def _fit(dataset: Dataset, name: str, among: tuple[str, ...], tests: tuple[str, ...]) -> Fit:
    return fit_of(dataset, dataset.samples[name, among], tests)


def fit_of(dataset: Dataset, sample: Sample, tests: tuple[str, ...]) -> Fit:
    among = tuple(sample.tests)
    signs = priors.signs(sample.patterns)[:, [among.index(test) for test in tests]]
    people = np.array([sample.diseased, sample.healthy, sample.unverified])
    status, pattern = np.nonzero(people)
    distinct, which = np.unique(np.column_stack([status, signs[pattern]]), axis=0, return_inverse=True)
    possible = distinct[:, :1] != [1, 0]
    rows = Observations(
        np.zeros(len(distinct), int), distinct[:, 1:], possible, np.bincount(which, people[status, pattern])
    )
    results, prior = priors.cells_of(dataset, tests), priors.weights(dataset, tests, among)
    model, rng = Mixture([results], rows), dataset.rng(distinct, rows.people)
    prevalence, maxima = dataset.settings.priors.prevalence, model.maxima()
    if (signs >= 0).all() and np.allclose(prior.sum(axis=1), prevalence):
        draws = _conjugate(complete_counts(dataset, sample, tests), fits.proper(prior), rng)
    else:
        draws = Chains(model, fits.proper(prior).T, prevalence).draw(rng, maxima)
    best = model.maximise(model.downweighted().maximise(model.leaning([0], [0])))
    found = Fit([tests], [results], draws, model.with_error_steps(best)[0], maxima)
    if found.note:
        dataset.warn(f'"{sample.name}": {found.note}')
    return found


def _conjugate(people: Array, prior: Array, rng: np.random.Generator) -> Draws:
    """A Dirichlet for everybody's patterns, times a Beta for disease given each pattern from the verified."""
    n = draws_for(prior.shape[1])
    patterns = dirichlet(rng, np.tile(people.sum(axis=0) + prior.sum(axis=0), (n, 1)))
    joint = patterns[:, :, None] * dirichlet(rng, np.tile((people[:2] + prior).T, (n, 1, 1)))
    return Draws(
        Parameters(
            joint[:, :, 0].sum(axis=1)[None], (joint / joint.sum(axis=1, keepdims=True)).transpose(1, 2, 0)
        ),
        n,
        True,
    )


def fits_jointly(dataset: Dataset, sample: Sample) -> bool:
    """Whether the sample has few enough tests for its pairs to be read off one fit."""
    return priors.count_cells(dataset, dataset.in_order(sample.tests)) <= _MOST_CELLS_JOINTLY


def incomplete(dataset: Dataset, sample: Sample) -> Iterator[tuple[Fit, list[Item]]]:
    """The tests and pairs that have no plain 2×2 table, with the fit that gives them."""
    open_ = {test for test in sample.tests if not fully_seen(sample, [test])}
    if open_ and fits_jointly(dataset, sample):
        items = [item for item in items_of(dataset, sample.tests) if open_ & set(item.tests)]
        yield fit_for(dataset, sample, sample.tests), items
    else:
        for test in dataset.in_order(open_):
            yield fit_for(dataset, sample, [test]), [Item((test,))]


def is_settled(fit: Fit, values: Array) -> Array:
    """Whether the data identify a quantity, given its values at the rival fits."""
    return settled(values, len(fit.tests[0]))


def gives_prevalence(fit: Fit) -> bool:
    """Judged by ratio, since a rare condition's prevalence is open by little even when nothing is known."""
    assert fit.maxima
    return bool(is_settled(fit, np.log(fit.maxima.prevalence[0] + 1e-9)))


def assumption(sample: Sample, fit: Fit) -> str:
    what = "Verification" if any(sample.unverified) else "Who had which test"
    alone = _ALONE if len(fit.tests[0]) < len(sample.tests) else None
    return sentences(f"{what} is assumed to depend only on the results that were seen.", alone, fit.note)


def why_unidentified(sample: Sample) -> str:
    verified = [
        pattern
        for pattern, a, b in zip(sample.patterns, sample.diseased, sample.healthy, strict=True)
        if a + b
    ]
    if any(sample.unverified) and all("+" in pattern for pattern in verified):
        return (
            "Not identified: no negative was verified. "
            "To estimate the missed cases, give a survey table with a "
            "confirmed column, and the sensitivity from elsewhere."
        )
    return "Not identified: after some results, nobody had the next test or the reference."


def models(sample: Sample) -> tuple[str, str]:
    name = "Begg–Greenes" if any(sample.unverified) else "Missing at random"
    return f"{name}, by EM; Clopper–Pearson at the effective size", f"{name}; Dirichlet, simulated"


def estimates(dataset: Dataset, sample: Sample) -> Iterator[Estimates]:
    for fit, items in incomplete(dataset, sample):
        assert fit.maxima
        known = np.column_stack([is_settled(fit, rate) for rate in fit.rates(fit.maxima, items)])
        people = np.array([complete_counts(dataset, sample, item.tests)[:2].sum(axis=1) for item in items])
        classical, sizes = fit.classical(items, known, people, dataset.level)
        se, sp = (np.where(known[:, i], x, np.nan) for i, x in enumerate(fit.rates(fit.draws.state, items)))
        note = noted(
            texts([assumption(sample, fit)] * len(items)),
            ~(known[:, 0] & known[:, 1]),
            why_unidentified(sample),
        )
        names = [item.name for item in items]
        yield Estimates([sample.name] * len(items), names, classical, (se, sp), models(sample), note, sizes)
