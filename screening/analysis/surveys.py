"""The joint posterior of one surveyed population's prevalence and of its tests' accuracy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import accuracy, fits, sources
from screening.analysis.dataset import Dataset
from screening.analysis.fits import Fit
from screening.analysis.measured import PRIOR, Source
from screening.analysis.rows import noted, sentences, texts
from screening.evidence import Survey
from screening.stats.belief import DRAWS, Block, draws_for
from screening.stats.distributions.beta import Array, Beta, Intervals
from screening.stats.mixture.chains import Chains
from screening.stats.prevalence import correction as prevalence
from screening.stats.prevalence.correction import Correction, resample

CONTRADICTS = "The survey contradicts the stated accuracy."
QUADRATURE = "Binomial with uncertain accuracy; lattice quadrature"


class Joint(NamedTuple):
    blocks: tuple[Block, ...]
    prevalence: Array  # draws, matched with the blocks' pools
    model: str = QUADRATURE
    note: str = ""


def positives(survey: Survey, test: str) -> tuple[float, float]:
    """How many tested positive, and how many were tested."""
    column = list(survey.tests).index(test)
    signs = [(pattern[column], n) for pattern, n in zip(survey.patterns, survey.counts, strict=True)]
    return sum(n for sign, n in signs if sign == "+"), sum(n for sign, n in signs if sign != "?")


def gatekeepers(survey: Survey, test: str) -> set[str]:
    """The tests after which only some people had this one, so that its own rate may mislead."""
    column, rows = list(survey.tests).index(test), list(zip(survey.patterns, survey.counts, strict=True))
    return {
        other
        for i, other in enumerate(survey.tests)
        if len({p[column] == "?" for p, n in rows if n and p[i] != "?"}) > 1
    }


def usable_tests(dataset: Dataset, survey: Survey, study: str | None = None) -> list[str]:
    """Those whose accuracy is known, as is that of any test that may have decided who had them."""
    tests = [
        test
        for test in dataset.in_order(survey.tests)
        if sources.gives_test(dataset, test, survey.stratum, study)
    ]
    while (kept := [test for test in tests if gatekeepers(survey, test) <= set(tests)]) != tests:
        tests = kept
    return tests


def correction(dataset: Dataset, block: Block, test: str) -> Correction:
    positive = block.results[:, block.tests.index(test)]
    betas = replace(block, pool=None).accuracy(positive)
    assert isinstance(betas, Beta)
    draws = block.accuracy(positive)
    return Correction(betas, dataset.settings.priors.prevalence, None if isinstance(draws, Beta) else draws)


def remark(block: Block, posterior: prevalence.Posterior) -> str:
    if block.pool is not None and posterior.source is None:
        return (
            "Hardly any accuracy that the studies allow fits this survey, so it rests on the tails of "
            "fitted Betas. Treat it with caution."
        )
    return (
        "Few points fit the survey, so these numbers are rough."
        if posterior.effective < prevalence.FEWEST_EFFECTIVE
        else ""
    )


def rogan_gladen(
    dataset: Dataset, source: Source, test: str, surveys: Sequence[Survey]
) -> tuple[Intervals, str, Array]:
    """The classical estimates from one test, their model, and their notes."""
    origin, index = source.origins[test], accuracy.index(dataset)
    block = source.block_of(test).only([test])
    values, sizes = block.mean.diagonal(), block.size
    if (origin, test) in index.places:
        observed, (people,) = index[[(origin, test)]]
        found = np.concatenate([observed.sensitivity.estimate, observed.specificity.estimate])
        values, sizes = np.where(np.isnan(found), [values, sizes], [found, people])
    positive, tested = np.array([positives(survey, test) for survey in surveys]).T
    interval = prevalence.rogan_gladen(positive, tested, values, sizes, dataset.level)
    note = texts(
        [sentences(f'Accuracy from "{origin}".' if origin != PRIOR else None, *source.notes)] * len(tested)
    )
    useless = np.full(len(tested), values.sum() <= 1 + 1e-12)
    note = noted(note, useless, "The test is no better than chance, so the survey says little.")
    selective = np.array([bool(gatekeepers(survey, test)) for survey in surveys])
    interval = Intervals(*np.where(selective, np.nan, interval))
    note = noted(
        note, selective, "Only some of those tested had this test, so it gives no estimate by itself."
    )
    note = noted(note, np.isin(interval.estimate, (0, 1)) & np.isnan(interval.lower), CONTRADICTS)
    limits = "corrected Clopper–Pearson" if np.isinf(sizes).all() else "Lang–Reiczigel"
    return interval, f"Rogan–Gladen; {limits}", note


def joint(dataset: Dataset, survey: Survey, surveyed: Sequence[str], blocks: Sequence[Block]) -> Joint:
    """The blocks as the survey leaves them. Those that it did not use stay as they are."""
    used = [block for block in blocks if set(block.tests) & set(surveyed)]
    if len(surveyed) == 1:
        found = _one_test(dataset, survey, surveyed[0], used[0])
    else:
        found = _several_tests(dataset, survey, used)
    # What a study's gaps leave open, a survey cannot settle.
    new = {
        old.tests: replace(block, maxima=old.maxima, people=old.people, prior=old.prior)
        for old, block in zip(used, found.blocks, strict=True)
    }
    return found._replace(blocks=tuple(new.get(block.tests, block) for block in blocks))


def _one_test(dataset: Dataset, survey: Survey, test: str, block: Block) -> Joint:
    positive, counts = block.results[:, block.tests.index(test)], positives(survey, test)
    posterior = correction(dataset, block, test).posterior(*counts, DRAWS)
    rng = dataset.rng(counts, block.mean)
    picks = resample(posterior.weights, draws_for(len(positive)), rng)
    if posterior.source is not None:
        cells = block.draw(rng, posterior.source[picks])
    else:  # within the positive cells, and within the negative ones, a Dirichlet is independent of their sum
        cells = block.draw(rng, picks) + 1e-300
        rates = np.column_stack([posterior.sensitivity[picks], 1 - posterior.specificity[picks]])
        for side, rate in ((positive, rates), (~positive, 1 - rates)):
            cells[:, :, side] *= (rate / cells[:, :, side].sum(axis=2))[:, :, None]
    return Joint(
        (Block.sampled(block.tests, block.results, cells),),
        posterior.prevalence[picks],
        note=remark(block, posterior),
    )


def _several_tests(dataset: Dataset, survey: Survey, blocks: Sequence[Block]) -> Joint:
    model, prior = fits.of_surveys([survey], blocks), fits.as_prior(blocks)
    draws = Chains(model, prior, dataset.settings.priors.prevalence).draw(dataset.rng(*model.rows, prior))
    fit = Fit([block.tests for block in blocks], model.results, fits.with_known(draws, blocks))
    # The survey's own misfit, plus how far it had to drag the accuracy from what the studies say.
    before, after = prior / model.block_sums(prior), draws.state.cells.mean(axis=2)
    dragged = 2 * (prior * np.log(before / after)).sum()
    misfit = fits.deviance(model, draws.state.pick(slice(None, None, 10)))
    contradicts = misfit is not None and special.chdtrc(misfit[1], misfit[0] + dragged) < 0.001
    note = sentences(CONTRADICTS if contradicts else None, fit.note)
    if note:
        dataset.warn(f'"{survey.name}": {note}')
    if any(block.pool is not None for block in blocks):
        note = sentences(note, "The accuracy enters as the Dirichlet with its posterior's mean and spread.")
    return Joint(
        fit.blocks(), draws.state.prevalence[0], f"Multinomial with uncertain accuracy; {fit.sampler}", note
    )
