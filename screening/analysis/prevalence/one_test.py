"""The classical and the posterior prevalence of populations that were all surveyed with one test."""

from typing import NamedTuple

import numpy as np

from screening.analysis.notes import noted, objects
from screening.analysis.prevalence import survey_posterior
from screening.analysis.prevalence.survey_posterior import BetaPrior
from screening.analysis.rows import Estimated
from screening.messages.base import Notes
from screening.messages.prevalence import models
from screening.messages.prevalence.surveys import SurveyTestUninformative
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import Block
from screening.stats.prevalence.correction import rogan_gladen


class RoganGladen(NamedTuple):
    estimated: Estimated
    contradicts: Array  # by survey: whether no prevalence could give its rate with this accuracy
    known: bool  # whether the accuracy was taken as known


def no_better_than_chance(accuracy: Array) -> SurveyTestUninformative | None:
    """A note if Se + Sp is at most 1."""
    return SurveyTestUninformative() if accuracy.sum() <= 1 + 1e-12 else None


def classical(
    positive: Array, tested: Array, accuracy: Array, sizes: Array, notes: Array, level: float
) -> RoganGladen:
    """Rogan–Gladen estimates. `accuracy` holds Se and Sp, and `sizes` the numbers of people behind them."""
    intervals = rogan_gladen(positive, tested, accuracy, sizes, level)
    contradicts = np.isin(intervals.estimate, (0, 1)) & np.isnan(intervals.lower)
    notes = noted(notes, contradicts, survey_posterior.CONTRADICTS)
    known = bool(np.isinf(sizes).all())
    estimated = Estimated("classical", intervals, models.rogan_gladen(known), notes)
    return RoganGladen(estimated, contradicts, known)


def posterior(
    positive: Array, tested: Array, block: Block, test: str, prior: BetaPrior, notes: Array, level: float
) -> Estimated:
    """The posterior of each population's prevalence, by quadrature over the accuracy in `block`."""
    correction = survey_posterior.correction(block, test, prior)
    limits, all_notes = np.empty((3, len(tested))), []
    for place, note in enumerate(notes):
        found = correction.posterior(positive[place], tested[place])
        limits[:, [place]] = found.interval(level)
        all_notes.append(Notes(note, survey_posterior.quadrature_warning(block, found)))
    return Estimated("posterior", Intervals(*limits), models.QUADRATURE, objects(all_notes))
