"""Markers: two areas of the same people, and what curves and chosen cut-offs ask of the rest of a dataset."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np
from scipy import special

from screening.analysis.accuracy.tables.comparison import Difference
from screening.evidence import AreaPair, ChosenCutoff, Evidence
from screening.messages.base import Notes
from screening.problems import Problem, error, warning
from screening.settings import DatasetSettings
from screening.stats.accuracy import roc
from screening.stats.distributions.beta import z_score

_OPTIMISTIC = "A cut-off was chosen on these data, which this comparison does not allow for."


def areas(pairs: Sequence[AreaPair], corrected: Collection[str], level: float) -> Iterator[Difference]:
    """`corrected` names the studies whose reference is imperfect."""

    def key(pair: AreaPair) -> tuple[str, ...]:
        return pair.name, *sorted((pair.marker, pair.versus))

    tables = Counter(map(key, pairs))
    for pair in {key(pair): pair for pair in pairs}.values():
        subject = Difference(pair.name, pair.marker, pair.versus, "auc")
        if tables[key(pair)] > 1:
            yield subject._replace(
                note=Notes("Not compared, since the study's people are in several tables.")
            )
        elif pair.people[2]:
            yield subject._replace(note=Notes("Not compared, since some people were not verified."))
        elif pair.name in corrected:
            yield subject._replace(note=Notes("Not compared, since the reference is imperfect."))
        else:
            yield _delong(subject, pair, level)


def _delong(subject: Difference, pair: AreaPair, level: float) -> Difference:
    people = np.array(pair.people[:2])
    left_out = f"From the {people.sum():,.0f} people with both markers; {pair.with_one:,.0f} had only one."
    note = left_out if pair.with_one else ""
    subject = subject._replace(difference=pair.difference, model="DeLong", note=Notes(note))
    if people.min() < 2 or sum(pair.squares) < 1e-20:
        return subject._replace(note=Notes(note, "There is no variance to go by."))
    standard_error = roc.difference_error(np.array(pair.squares), people)
    margin, z = z_score(level) * standard_error, pair.difference / standard_error
    return subject._replace(
        lower=max(pair.difference - margin, -1),
        upper=min(pair.difference + margin, 1),
        p_value=2 * special.ndtr(-abs(z)),
        p_better=special.ndtr(z),
        model="DeLong; normal posterior",
    )


def noting_choices(
    differences: Iterable[Difference], choices: Sequence[ChosenCutoff]
) -> Iterator[Difference]:
    chosen = {choice.test for choice in choices}
    for one in differences:
        yield one._replace(note=Notes(one.note, _OPTIMISTIC)) if chosen & {one.test, one.versus} else one


def for_other_scenarios(choices: Sequence[ChosenCutoff], scenario: str) -> set[str]:
    """The tests that only other scenarios chose. To offer them too would be to choose twice."""
    own = {choice.test for choice in choices if choice.scenario in ("", scenario)}
    return {choice.test for choice in choices} - own


def _without_cutoff(settings: DatasetSettings) -> list[str]:
    return [marker for marker, cutoffs in settings.cutoffs.items() if not cutoffs]


def errors(evidence: Evidence, settings: DatasetSettings) -> Iterator[Problem]:
    if settings.reference_accuracy or evidence.references:
        for marker in dict.fromkeys([*_without_cutoff(settings), *(one.marker for one in evidence.chosen)]):
            message = (
                "A marker is corrected for an imperfect reference only with cut-offs that are stated. "
                "State one as a number; the curve and its area are then corrected too."
            )
            yield error(message, f"cutoffs.{marker}")


def warnings(settings: DatasetSettings) -> Iterator[Problem]:
    if any(not scenario.tests for scenario in settings.scenarios.values()):
        for marker in _without_cutoff(settings):
            message = f"{marker} has no cut-off, so no scenario uses it. Give one, or youden, or best."
            yield warning(message, f"cutoffs.{marker}")
