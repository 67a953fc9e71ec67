"""Graded and measured tests: DeLong's comparison of two areas, and checks of their cut-offs."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np
from scipy import special

from screening.analysis.accuracy.tables.comparison import Difference
from screening.evidence import AreaPair, ChosenCutoff, Evidence
from screening.messages.accuracy import comparison as messages
from screening.messages.accuracy.roc import CorrectionNeedsStatedCutoff, MarkerNotInScenarios
from screening.messages.base import Notes
from screening.problems import Problem, at_key
from screening.settings import DatasetSettings
from screening.stats.accuracy import roc
from screening.stats.distributions.beta import z_score


def areas(pairs: Sequence[AreaPair], corrected: Collection[str], level: float) -> Iterator[Difference]:
    """The differences in area under the curve. `corrected` names the studies with an imperfect reference."""

    def key(pair: AreaPair) -> tuple[str, ...]:
        return pair.name, *sorted((pair.marker, pair.versus))

    tables = Counter(map(key, pairs))
    for pair in {key(pair): pair for pair in pairs}.values():
        subject = Difference(pair.name, pair.marker, pair.versus, "auc")
        if tables[key(pair)] > 1:
            yield subject._replace(note=Notes(messages.AreasNotCompared("several tables")))
        elif pair.people[2]:
            yield subject._replace(note=Notes(messages.AreasNotCompared("partial verification")))
        elif pair.name in corrected:
            yield subject._replace(note=Notes(messages.AreasNotCompared("imperfect reference")))
        else:
            yield _delong(subject, pair, level)


def _delong(subject: Difference, pair: AreaPair, level: float) -> Difference:
    people = np.array(pair.people[:2])
    note = (
        messages.AreasFromCompletePairs(round(people.sum()), round(pair.with_one)) if pair.with_one else None
    )
    subject = subject._replace(difference=pair.difference, method="areas without limits", note=Notes(note))
    if people.min() < 2 or sum(pair.squares) < 1e-20:
        return subject._replace(note=Notes(note, messages.AreaDifferenceWithoutVariance()))
    standard_error = roc.difference_error(np.array(pair.squares), people)
    margin, z = z_score(level) * standard_error, pair.difference / standard_error
    return subject._replace(
        lower=max(pair.difference - margin, -1),
        upper=min(pair.difference + margin, 1),
        p_value=2 * special.ndtr(-abs(z)),
        p_better=special.ndtr(z),
        method="areas",
    )


def note_chosen_cutoffs(
    differences: Iterable[Difference], choices: Sequence[ChosenCutoff]
) -> Iterator[Difference]:
    chosen, note = {choice.test for choice in choices}, messages.ComparisonOfChosenCutoff()
    for one in differences:
        yield one._replace(note=Notes(one.note, note)) if chosen & {one.test, one.versus} else one


def for_other_scenarios(choices: Sequence[ChosenCutoff], scenario: str) -> set[str]:
    """The cut-offs that only other scenarios chose. With them, this one would choose twice on the data."""
    own = {choice.test for choice in choices if choice.scenario in ("", scenario)}
    return {choice.test for choice in choices} - own


def _without_cutoff(settings: DatasetSettings) -> list[str]:
    return [marker for marker, cutoffs in settings.cutoffs.items() if not cutoffs]


def errors(evidence: Evidence, settings: DatasetSettings) -> Iterator[Problem]:
    if settings.reference_accuracy or evidence.references:
        for marker in dict.fromkeys([*_without_cutoff(settings), *(one.marker for one in evidence.chosen)]):
            yield at_key(CorrectionNeedsStatedCutoff(), f"cutoffs.{marker}")


def warnings(settings: DatasetSettings) -> Iterator[Problem]:
    if any(not scenario.tests for scenario in settings.scenarios.values()):
        for marker in _without_cutoff(settings):
            yield at_key(MarkerNotInScenarios([marker]), f"cutoffs.{marker}")
