"""Applies each rule to a study's measurements, and corrects the accuracy of its choice for optimism."""

from collections.abc import Callable

import numpy as np

from screening.analysis.cutoff_choice import rules
from screening.measurements import CutoffChoice, Measurements
from screening.messages import cutoff_choice as messages
from screening.messages.base import Message
from screening.settings import DatasetSettings
from screening.stats.accuracy import cutoffs


def choose_cutoffs(
    measurements: Measurements, settings: DatasetSettings, report: Callable[[Message], None]
) -> list[CutoffChoice]:
    """A cut-off for each rule under the marker's `cutoffs`. This is the reader's `CutoffChooser`."""
    scores = np.array(measurements.scores)
    counts = np.array([measurements.diseased, measurements.healthy])
    cuts = cutoffs.shortest_between(scores[:-1], scores[1:])
    allowed = ~np.isnan(cuts)
    if not allowed.any():
        report(messages.NoCutoffBetweenValues())
        return []

    choices = []
    for aim, rule, scenario in rules.requested(measurements, settings):
        place = cutoffs.preferred(counts, rule, allowed)[0]
        observed = cutoffs.accuracy_by_cut(counts)[:, place]
        if isinstance(rule, cutoffs.AccuracyTarget) and not rule.is_met(observed):
            target = messages.AtLeast(rules.MEASURES[rule.status], rule.least)
            report(messages.TargetNotReached(target, float(observed[rule.status])))
        # The folds can move a recommendation, so the project's seed has no say in them.
        optimism = cutoffs.optimism(counts, rule, allowed, np.random.default_rng(0))
        validated = np.maximum(observed - optimism, 0).tolist()
        choices.append(CutoffChoice(float(cuts[place]), str(aim), scenario, validated))
    return choices
