"""Turns the entries of `cutoffs` that ask for a choice into the criteria to be maximised."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.analysis.notes import MEASURES
from screening.measurements import Measurements
from screening.messages import cutoff_choice as messages
from screening.messages.base import Message, Phrase
from screening.problems import InputError, Problem
from screening.settings import DatasetSettings, PrevalenceSource, Scenario
from screening.settings.cutoff_rules import BEST, TARGET, YOUDEN, normalised
from screening.stats.accuracy.cutoffs import AccuracyTarget, CutoffRule, WeightedSum


class RequestedRule(NamedTuple):
    aim: Phrase  # as in "chosen for …"
    rule: CutoffRule
    scenario: str = ""


def requested(measurements: Measurements, settings: DatasetSettings) -> Iterator[RequestedRule]:
    """The marker's rules, in the order of the settings. `best` gives one for each scenario."""
    marker = measurements.marker
    for entry in dict.fromkeys(map(normalised, settings.cutoffs[marker])):
        if entry == YOUDEN:
            yield RequestedRule(messages.GreatestYoudenIndex(), WeightedSum())
        elif entry == BEST:
            yield from _least_loss(measurements, settings)
        elif found := TARGET.fullmatch(entry):
            measure, number, percent = found.groups()
            least = float(number) / (100 if percent else 1)
            if not 0 < least <= 1:
                raise InputError(Problem(messages.TargetNotAProportion(marker, entry), column=marker))
            status = MEASURES.index(measure)
            yield RequestedRule(messages.AtLeast(MEASURES[status], least), AccuracyTarget(status, least))


def _least_loss(measurements: Measurements, settings: DatasetSettings) -> Iterator[RequestedRule]:
    """Each scenario's rule of least loss: maximise π·(1 − t)·Se + (1 − π)·t·Sp, at the threshold t."""
    marker = measurements.marker
    deciding = {
        name: scenario
        for name, scenario in settings.scenarios.items()
        if scenario.wants_decision and (not scenario.tests or marker in scenario.tests)
    }
    if not deciding:
        raise InputError(Problem(messages.BestWithoutScenario(marker), column=marker))
    for name, scenario in deciding.items():
        if cause := _why_unsuitable(name, scenario, marker, measurements.study):
            raise InputError(Problem(cause, column=marker))
        prevalence = _prevalence(scenario, measurements, settings.priors.prevalence)
        threshold = _threshold(scenario)
        rule = WeightedSum(prevalence * (1 - threshold), (1 - prevalence) * threshold)
        yield RequestedRule(messages.LeastLoss(name), rule, name)


def _why_unsuitable(name: str, scenario: Scenario, marker: str, study: str) -> Message | None:
    source = scenario.prevalence
    if not scenario.has_losses:
        return messages.BestWithoutLosses(marker, name)
    if scenario.actions:
        return messages.BestWithActions(marker, name)
    if isinstance(source, PrevalenceSource) and source.population not in (None, study):
        return messages.BestWithEstimatedPrevalence(marker, name)
    return None


def _prevalence(scenario: Scenario, measurements: Measurements, prior: tuple[float, float]) -> float:
    """The stated number, or else the posterior mean from the stated counts or from the study's own."""
    source = scenario.prevalence
    if isinstance(source, float):
        return source
    if source and source.of:
        assert source.cases is not None
        return (source.cases + prior[0]) / (source.of + sum(prior))
    examined = measurements.all_diseased + measurements.all_healthy
    return (measurements.all_diseased + prior[0]) / (examined + sum(prior))


def _threshold(scenario: Scenario) -> float:
    """The probability of disease at which treating and not treating lose the same."""
    if scenario.threshold is not None:
        return scenario.threshold
    stated = scenario.losses or scenario.treatment
    assert stated
    return stated.harm / (stated.harm + stated.benefit)
