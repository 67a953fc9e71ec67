"""The entries of `cutoffs` that ask for a cut-off to be chosen on the data."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from screening.problems import InputError, Problem
from screening.settings import DatasetSettings, PrevalenceSource, Scenario
from screening.stats.accuracy.cutoffs import AccuracyTarget, CutoffRule, WeightedSum
from screening.stats.distributions.beta import Array

_TARGET = re.compile(r"(sensitivity|specificity) ?(?:>=|≥) ?(\d*\.?\d+) ?(%?)")


class AskedRule(NamedTuple):
    words: str  # as in "chosen for …"
    rule: CutoffRule
    scenario: str = ""


def _plain(text: str) -> str:
    return " ".join(text.lower().split())


def is_rule(text: str) -> bool:
    return _plain(text) in ("youden", "best") or bool(_TARGET.fullmatch(_plain(text)))


def rules(marker: str, study: str, people: Array, dataset: DatasetSettings) -> Iterator[AskedRule]:
    """`people` holds the numbers of the study's diseased and healthy."""
    for text in dict.fromkeys(map(_plain, dataset.cutoffs[marker])):
        if text == "youden":
            yield AskedRule("the greatest Youden index", WeightedSum())
        elif text == "best":
            yield from _for_scenarios(marker, study, people, dataset)
        elif found := _TARGET.fullmatch(text):
            measure, number, percent = found.groups()
            least = float(number) / (100 if percent else 1)
            if not 0 < least <= 1:
                raise _refused(marker, f'has "{text}", but a target is a share such as 0.95, or 95%.')
            target = AccuracyTarget(int(measure == "specificity"), least)
            yield AskedRule(f"a {measure} of at least {100 * least:g}%", target)


def _refused(marker: str, why: str) -> InputError:
    return InputError(Problem(f"cutoffs.{marker} {why}", column=marker))


def _for_scenarios(marker: str, study: str, people: Array, dataset: DatasetSettings) -> Iterator[AskedRule]:
    """The loss of acting on the marker alone falls with π·(1 − t)·Se + (1 − π)·t·Sp, at the threshold t."""
    deciding = {
        name: scenario
        for name, scenario in dataset.scenarios.items()
        if scenario.wants_decision and (not scenario.tests or marker in scenario.tests)
    }
    if not deciding:
        why = (
            "has `best`, which needs a scenario with losses that offers this marker. Add one, or use youden."
        )
        raise _refused(marker, why)
    for name, scenario in deciding.items():
        source = scenario.prevalence
        if not scenario.has_losses:
            why = (
                f'has `best`, but "{name}" has no losses to choose by. Leave the marker out of its `tests`, '
                'or use a target such as "sensitivity >= 0.9".'
            )
            raise _refused(marker, why)
        if scenario.actions:
            why = f'has `best`, but one cut-off need not serve the `actions` of "{name}". State the cut-offs.'
            raise _refused(marker, why)
        if isinstance(source, PrevalenceSource) and source.population not in (None, study):
            why = (
                f'has `best`, but the prevalence of "{name}" is estimated only once the cut-off is known. '
                "Give it as a number, or as cases and of."
            )
            raise _refused(marker, why)
        prevalence, threshold = _prevalence(scenario, people, dataset.priors.prevalence), _threshold(scenario)
        rule = WeightedSum(prevalence * (1 - threshold), (1 - prevalence) * threshold)
        yield AskedRule(f'the least loss in "{name}"', rule, name)


def _prevalence(scenario: Scenario, people: Array, prior: tuple[float, float]) -> float:
    source = scenario.prevalence
    if isinstance(source, float):
        return source
    cases, examined = people[0], people.sum()
    if source and source.of:
        cases, examined = source.cases, source.of
    return float((cases + prior[0]) / (examined + sum(prior)))


def _threshold(scenario: Scenario) -> float:
    if scenario.threshold is not None:
        return scenario.threshold
    stated = scenario.losses or scenario.treatment
    assert stated
    return stated.harm / (stated.harm + stated.benefit)
