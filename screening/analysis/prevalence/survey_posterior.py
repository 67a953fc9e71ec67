"""The joint posterior of one surveyed population's prevalence and of its tests' accuracy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis.accuracy import mixtures
from screening.analysis.prevalence.sources.base import warnings_about
from screening.analysis.prevalence.survey_counts import positives
from screening.analysis.seeds import generator
from screening.evidence import Survey
from screening.messages.base import Notes, WarningMessage
from screening.messages.prevalence import models
from screening.messages.prevalence import surveys as messages
from screening.problems import Problem
from screening.stats.distributions.beta import Array, Beta
from screening.stats.joint_posterior import DRAWS, Block, draws_for
from screening.stats.mixture.chains import Chains
from screening.stats.prevalence.correction import FEWEST_EFFECTIVE, Correction, Posterior, resample

CONTRADICTS = messages.SurveyContradictsAccuracy()
BetaPrior = tuple[float, float]


class SurveyPosterior(NamedTuple):
    blocks: tuple[Block, ...]
    prevalence: Array  # draws, matched with those of the blocks
    model: str
    note: Notes
    warnings: Sequence[Problem] = ()


def fit(
    survey: Survey, tests: Sequence[str], blocks: Sequence[Block], prior: BetaPrior, seed: int
) -> SurveyPosterior:
    """Updates the blocks that hold these tests with the survey's results. The other blocks do not change."""
    used = [block for block in blocks if set(block.tests) & set(tests)]
    if len(tests) == 1:
        found = _one_test(survey, tests[0], used[0], prior, seed)
    else:
        found = _several_tests(survey, used, prior, seed)
    # A survey cannot identify what a study's missing data left unidentified, so the maxima are kept.
    updated = {
        old.tests: replace(new, maxima=old.maxima, people=old.people, prior=old.prior)
        for old, new in zip(used, found.blocks, strict=True)
    }
    return found._replace(blocks=tuple(updated.get(block.tests, block) for block in blocks))


def correction(block: Block, test: str, prior: BetaPrior) -> Correction:
    """The quadrature for surveys with this test, given its accuracy in the block."""
    positive = block.results[:, block.tests.index(test)]
    betas, draws = replace(block, draws=None).accuracy(positive), block.accuracy(positive)
    assert isinstance(betas, Beta)
    return Correction(betas, prior, None if isinstance(draws, Beta) else draws)


def quadrature_warning(block: Block, posterior: Posterior) -> WarningMessage | None:
    """A warning if the draws of the accuracy could not be used, or if few points have any weight."""
    if block.draws is not None and posterior.source is None:
        return messages.SurveyInTailsOfAccuracy()
    if posterior.effective < FEWEST_EFFECTIVE:
        return messages.RoughIntegration()
    return None


def with_accuracy(draws: Array, positive: Array, sensitivity: Array, specificity: Array) -> Array:
    """Draws × status × cells of a Dirichlet, scaled so that the positive cells have this accuracy.

    Its shares within a set of cells are independent of the set's sum, so they stay as they were drawn.
    """
    cells = draws + 1e-300
    positive_rates = np.column_stack([sensitivity, 1 - specificity])
    for side, rates in ((positive, positive_rates), (~positive, 1 - positive_rates)):
        cells[:, :, side] *= (rates / cells[:, :, side].sum(axis=2))[:, :, None]
    return cells


def _one_test(survey: Survey, test: str, block: Block, prior: BetaPrior, seed: int) -> SurveyPosterior:
    positive, counts = block.results[:, block.tests.index(test)], positives(survey, test)
    posterior = correction(block, test, prior).posterior(*counts, DRAWS)
    rng = generator(seed, counts, block.mean)
    picks = resample(posterior.weights, draws_for(len(positive)), rng)
    if posterior.source is not None:
        cells = block.draw(rng, posterior.source[picks])
    else:
        accuracy = posterior.sensitivity[picks], posterior.specificity[picks]
        cells = with_accuracy(block.draw(rng, picks), positive, *accuracy)
    updated = Block.sampled(block.tests, block.results, cells)
    note = Notes(quadrature_warning(block, posterior))
    return SurveyPosterior((updated,), posterior.prevalence[picks], models.QUADRATURE, note)


def _several_tests(survey: Survey, blocks: Sequence[Block], prior: BetaPrior, seed: int) -> SurveyPosterior:
    model, weights = mixtures.from_surveys([survey], blocks), mixtures.as_prior(blocks)
    draws = Chains(model, weights, prior).draw(generator(seed, *model.rows, weights))
    found = mixtures.MixtureFit(
        [block.tests for block in blocks], model.results, mixtures.with_known(draws, blocks)
    )

    # The survey's own deviance, plus that of the shift in accuracy away from the studies' values.
    before, after = weights / model.block_sums(weights), draws.state.cells.mean(axis=2)
    shift = 2 * (weights * np.log(before / after)).sum()
    misfit = mixtures.deviance(model, draws.state.pick(slice(None, None, 10)))
    contradicts = misfit is not None and special.chdtrc(misfit[1], misfit[0] + shift) < 0.001
    note = Notes(CONTRADICTS if contradicts else None, found.note)
    warnings = warnings_about(survey.name, note)
    if any(block.draws is not None for block in blocks):
        note = Notes(note, messages.AccuracyAsDirichlet())
    name = models.multinomial(found.sampler)
    return SurveyPosterior(found.blocks(), draws.state.prevalence[0], name, note, warnings)
