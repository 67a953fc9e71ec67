"""Collects the records of a dataset's files, and combines them into its evidence."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from screening.evidence import (
    AreaPair,
    ChosenCutoff,
    Evidence,
    Exposure,
    Grades,
    Period,
    Pools,
    Report,
    Round,
    Sample,
    Stratum,
    Survey,
    Test,
    Unnamed,
)
from screening.labels import LATENT, POOLED, PREDICTED
from screening.measurements import CutoffChooser
from screening.messages.base import Message
from screening.messages.private import Private
from screening.messages.reading import collection as messages
from screening.problems import Problem
from screening.reading.cells.synonyms import fold
from screening.stats.accuracy.cutoffs import shortest_between
from screening.stats.distributions.beta import Array

_MOST_PROBLEMS = 200
_RESERVED_NAMES = (POOLED, PREDICTED, LATENT)


class Place(NamedTuple):
    file: str
    row: int


class StratumSize(NamedTuple):
    population: str
    stratum: str
    size: float  # NaN if blank
    place: Place
    heading: str


@dataclass
class Collection:
    """The records of all a dataset's tables, each with its place, until `finish` makes evidence of them."""

    choose_cutoffs: CutoffChooser
    tests: dict[str, str] = field(default_factory=dict)  # each test's marker, in order of appearance
    studies: list[tuple[Sample | Report, Place]] = field(default_factory=list)
    grades: list[Grades] = field(default_factory=list)  # with the values themselves in place of ranks
    exposures: list[tuple[Exposure, Place]] = field(default_factory=list)
    surveys: list[tuple[Survey, Place]] = field(default_factory=list)
    rounds: list[tuple[Round, Place]] = field(default_factory=list)  # every row of a survey table
    pools: list[tuple[Pools, Place]] = field(default_factory=list)  # each of one size
    stratum_sizes: list[StratumSize] = field(default_factory=list)
    lists_of_people: set[str] = field(default_factory=set)  # the files that are such
    reference_headings: dict[str, str] = field(default_factory=dict)  # by file
    references: dict[Place, Report] = field(default_factory=dict)  # by the place of the corrected sample
    reference_rows: dict[Place, str] = field(default_factory=dict)  # reported rows, each with its reference
    cutoffs: dict[tuple[Place, str], str] = field(default_factory=dict)  # by the row and its test
    methods: dict[str, set[str]] = field(default_factory=dict)  # by file, test names that may be replaced
    used: set[tuple[str, str]] = field(default_factory=set)  # the keys and names that found a column
    dropped_roles: set[str] = field(default_factory=set)  # the keys of `columns` that a table had no use for
    guessed: set[str] = field(default_factory=set)  # the tests that no setting names
    problems: list[Problem] = field(default_factory=list)
    area_pairs: list[AreaPair] = field(default_factory=list)
    chosen: list[ChosenCutoff] = field(default_factory=list)
    unnamed: list[Unnamed] = field(default_factory=list)
    strata: dict[str, Stratum] = field(default_factory=dict)  # by label
    periods: dict[tuple[str, str], Period] = field(default_factory=dict)  # by file and survey
    # By measured test: its direction, and the scores between which every bound gives a result.
    scales: dict[str, tuple[int, float, float]] = field(default_factory=dict)

    def record_scale(self, marker: str, direction: int, decided: tuple[float, float]) -> None:
        """Record a marker's direction, and narrow the range of cuts at which all its results are known."""
        _, floor, ceiling = self.scales.get(marker, (direction, *decided))
        self.scales[marker] = direction, max(floor, decided[0]), min(ceiling, decided[1])

    def name_tests(self, names: Iterable[str]) -> None:
        for name in dict.fromkeys(names):
            self.tests.setdefault(name, name)

    def finish(self) -> Evidence:
        self._warn_of_similar_names()
        studies = self._with_unique_names(self.studies)
        references = self._attach_references(studies)
        markers = list(dict.fromkeys(self.tests.values()))
        order = {marker: i for i, marker in enumerate(markers)}
        rounds = self._programmes()
        tests = [Test(name, marker, name in self.guessed) for name, marker in self.tests.items()]
        return Evidence(
            tests=sorted(tests, key=lambda test: order[test.marker]),
            samples=[table for table in studies if isinstance(table, Sample)],
            reports=[table for table in studies if isinstance(table, Report)],
            grades=self._grades_as_ranks(),
            surveys=self._populations(),
            rounds=rounds,
            exposures=self._with_unique_names(self.exposures),
            references=references,
            area_pairs=self.area_pairs,
            chosen=self.chosen,
            unnamed=self.unnamed,
        )

    def _attach_references(self, studies: list) -> list[Report]:
        """Mark the samples whose reference has a reported accuracy, now that their names are final."""
        attached = []
        for index, (_, place) in enumerate(self.studies if self.references else ()):
            if row := self.references.get(place):
                sample = studies[index] = studies[index]._replace(reference=row.test)
                attached.append(row._replace(study=sample.study, stratum=sample.stratum))
        return attached

    def _warn_of_similar_names(self) -> None:
        spellings = defaultdict(list)
        for name in self.tests:
            spellings["".join(fold(name).split()).rstrip(".")].append(name)
        for names in (names for names in spellings.values() if len(names) > 1):
            self.problems.append(Problem(messages.SimilarTestNames([tuple(map(Private, names))])))

    def _with_unique_names(self, tables: list) -> list:
        """Rename the studies that have one of our names, and number those that repeat a study and test."""
        taken = {table.study for table, _ in tables}
        if taken.isdisjoint(_RESERVED_NAMES) and not _any_repeat(table for table, _ in tables):
            return [table for table, _ in tables]
        seen: Counter[tuple[str, str, str]] = Counter()
        result = []
        for table, place in tables:
            if (study := unreserved_name(table.study)) != table.study:
                renamed = messages.Renamed(table.study, study)
                self.problems.append(Problem(messages.ReservedStudyName([renamed]), *place))
            keys = [(study, table.stratum, test) for test in getattr(table, "tests", [""])]
            if repeats := [key[2] for key in keys if seen[key]]:
                number = max(seen[key] for key in keys) + 1
                while f"{study} ({number})" in taken:
                    number += 1
                new_name = f"{study} ({number})"
                if not getattr(table, "repeats", ()):  # or else its reader has warned already
                    tests = tuple(Private(test) for test in repeats if test)
                    repeat = messages.Repeat(Private(study), tests, Private(new_name))
                    self.problems.append(Problem(messages.RepeatedStudy([repeat]), *place))
                for key in keys:
                    seen[key] = number - 1 if seen[key] else 0
                study = new_name
                table = (
                    table if isinstance(table, Exposure) else table._replace(repeats=table.repeats or repeats)
                )
            for key in keys:
                seen[key] += 1
            result.append(table if study == table.study else table._replace(study=study))
        return result

    def _grades_as_ranks(self) -> list[Grades]:
        """Replace the values by their ranks among all studies, so that no person's measurement is kept."""
        by_marker = defaultdict(list)
        for grades in self.grades:
            by_marker[grades.marker].append(grades.ranks)
        levels = {marker: np.unique(np.concatenate(found)) for marker, found in by_marker.items()}
        first: dict[tuple[str, str], Grades] = {}
        for grades in self.grades:
            ranks = np.searchsorted(levels[grades.marker], grades.ranks) + 1.0
            cutoffs = self._cutoffs(grades, levels[grades.marker])
            first.setdefault(
                (grades.name, grades.marker),
                grades._replace(study=unreserved_name(grades.study), ranks=ranks.tolist(), cutoffs=cutoffs),
            )
        return list(first.values())

    def _cutoffs(self, grades: Grades, everybody: Array) -> list[float]:
        """A cut-off between each two neighbouring values of a study, which is nobody's value in any study."""
        if grades.marker not in self.scales:
            return []
        direction, floor, ceiling = self.scales[grades.marker]
        scores = np.array(grades.ranks)
        cuts = shortest_between(scores[:-1], scores[1:])
        taken = np.isin(cuts, everybody)
        next_score = everybody[np.searchsorted(everybody, cuts[taken]) + 1]
        cuts[taken] = shortest_between(cuts[taken], next_score)
        cuts[(cuts <= floor) | (cuts > ceiling)] = np.nan
        return (direction * cuts + 0.0).tolist()

    def _programmes(self) -> list[Round]:
        """The rounds that have confirmed counts. Each first round is also added to the surveys."""
        programmes: dict[tuple[str, str], list[tuple[Round, Place]]] = defaultdict(list)
        for one, place in self.rounds:
            programmes[one.name, one.test].append((one, place))
        followed_up = []
        for rounds in programmes.values():
            rounds.sort(key=lambda pair: pair[0].round)
            confirmed = any(not np.isnan(one.confirmed) for one, _ in rounds)
            self._check_rounds(rounds, confirmed)
            first, place = rounds[0]
            if not np.isnan(first.positive):
                counts = (first.positive, first.tested - first.positive)
                self.surveys.append(
                    (Survey(first.population, first.stratum, (first.test,), ("+", "-"), counts), place)
                )
            if confirmed:
                followed_up += [one for one, _ in rounds]
        return followed_up

    def _check_rounds(self, rounds: list[tuple[Round, Place]], followed_up: bool) -> None:
        """Report the first round that cannot follow the one before."""
        before = None
        for one, place in rounds:
            if fault := _round_error(one, before, followed_up):
                column, cause = fault
                if len(self.problems) < _MOST_PROBLEMS or self.problems[-1].severity != "error":
                    self.problems.append(Problem(cause, *place, column))
                return
            before = one

    def _populations(self) -> list[Survey]:
        """One survey for each population. Tables of different tests are different people."""
        parts: dict[str, list[Survey]] = defaultdict(list)
        for survey, place in self.surveys:
            if any(set(survey.tests) == set(other.tests) for other in parts[survey.name]):
                cause = messages.RepeatedPopulation(Private(survey.name), list(map(Private, survey.tests)))
                self.problems.append(Problem(cause, *place))
            elif any(survey.sampling or other.sampling for other in parts[survey.name]):
                self.problems.append(weighted_sum_error(survey.name, place))
            parts[survey.name].append(survey)
        return [found[0] if len(found) == 1 else self._merged(found) for found in parts.values()]

    def _merged(self, parts: list[Survey]) -> Survey:
        tests = [test for test in self.tests if any(test in part.tests for part in parts)]
        counts: dict[str, float] = defaultdict(float)
        for part in parts:
            for pattern, count in zip(part.patterns, part.counts, strict=True):
                signs = dict(zip(part.tests, pattern, strict=True))
                counts["".join(signs.get(test, "?") for test in tests)] += count
        return parts[0]._replace(tests=tests, patterns=list(counts), counts=list(counts.values()))


def weighted_sum_error(name: str, place: Place) -> Problem:
    """The error for a study or population whose tables cannot be added up, since one is weighted."""
    return Problem(messages.WeightedTablesNotAdded(Private(name)), *place)


def unreserved_name(study: str) -> str:
    """The study's name, changed if the result tables keep it for a fitted model."""
    return f"{study} (own)" if study in _RESERVED_NAMES else study


def _any_repeat(tables: Iterable[Sample | Report | Exposure]) -> bool:
    keys = [(table.study, table.stratum, test) for table in tables for test in getattr(table, "tests", [""])]
    return len(set(keys)) < len(keys)


def _round_error(one: Round, before: Round | None, followed_up: bool) -> tuple[str | None, Message] | None:
    """The column and the message, if this round cannot follow the one before."""
    expected = before.round + 1 if before else 1
    if before and one.round == before.round:
        return None, messages.RepeatedSurveyRow(Private(one.name), Private(one.test))
    if one.round != expected:
        return "round", messages.RoundMissing(one.round, expected)
    if followed_up and np.isnan(one.confirmed):
        return "confirmed", messages.RoundWithoutConfirmed()
    if before is None:
        return None
    left = before.tested - np.nan_to_num(np.fmax(before.positive, before.confirmed))
    if one.tested > left:
        return "tested", messages.RoundTestsTooMany(one.round, round(one.tested), round(left))
    return None
