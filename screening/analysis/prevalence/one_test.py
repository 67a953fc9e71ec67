"""The prevalence in populations that were surveyed with one and the same test, by both methods."""

from typing import NamedTuple

import numpy as np

from screening.analysis.notes import noted, objects
from screening.analysis.prevalence import survey_posterior
from screening.analysis.prevalence.survey_posterior import BetaPrior
from screening.analysis.rows import Estimated
from screening.messages.base import Notes
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import Block
from screening.stats.prevalence.correction import rogan_gladen


class RoganGladen(NamedTuple):
    estimated: Estimated
    contradicts: Array  # by survey: whether no prevalence could give its rate with this accuracy
    known: bool  # whether the accuracy was taken as known


def no_better_than_chance(accuracy: Array) -> str:
    """A note, if it is so."""
    useless = accuracy.sum() <= 1 + 1e-12
    return "The test is no better than chance, so the survey says little." if useless else ""


def classical(
    positive: Array, tested: Array, accuracy: Array, sizes: Array, notes: Array, level: float
) -> RoganGladen:
    """`accuracy` holds Se and Sp, and `sizes` the people behind them."""
    intervals = rogan_gladen(positive, tested, accuracy, sizes, level)
    contradicts = np.isin(intervals.estimate, (0, 1)) & np.isnan(intervals.lower)
    notes = noted(notes, contradicts, survey_posterior.CONTRADICTS)
    known = bool(np.isinf(sizes).all())
    limits = "corrected Clopper–Pearson" if known else "Lang–Reiczigel"
    return RoganGladen(
        Estimated("classical", intervals, f"Rogan–Gladen; {limits}", notes), contradicts, known
    )


def posterior(
    positive: Array, tested: Array, block: Block, test: str, prior: BetaPrior, notes: Array, level: float
) -> Estimated:
    correction = survey_posterior.correction(block, test, prior)
    limits, remarks = np.empty((3, len(tested))), []
    for place, note in enumerate(notes):
        found = correction.posterior(positive[place], tested[place])
        limits[:, [place]] = found.interval(level)
        remarks.append(Notes(note, survey_posterior.remark(block, found)))
    return Estimated("posterior", Intervals(*limits), survey_posterior.QUADRATURE, objects(remarks))
