"""Adds up a study whose people are listed in several files."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from screening.evidence import Grades, Sample, Survey
from screening.messages.reading import across_files as messages
from screening.problems import Problem
from screening.reading.cells import synonyms
from screening.reading.records.collection import Collection, Place, weighted_sum_error


def add_up(collection: Collection) -> None:
    """Make one table of the lists of people that give the same study and test."""
    _join_unverified_parts(collection)
    collection.studies = _add_up_lists(collection.studies, collection)
    collection.surveys = _add_up_lists(collection.surveys, collection)
    _exclude_partial_studies(collection)


def _join_unverified_parts(collection: Collection) -> None:
    """Move a part in which nobody was verified from the surveys to the study that it belongs to."""
    studies = {
        (table.name, _reference_name(place, collection)): table
        for table, place in collection.studies
        if place.file in collection.lists_of_people and isinstance(table, Sample)
    }
    surveys = []
    for survey, place in collection.surveys:
        study = studies.get((survey.name, _reference_name(place, collection)))
        could_verify = (
            place.file in collection.lists_of_people and place.file in collection.reference_headings
        )
        if study is None or not could_verify or set(study.tests).isdisjoint(survey.tests):
            surveys.append((survey, place))
            continue
        if study.sampling or survey.sampling:
            collection.problems.append(weighted_sum_error(survey.name, place))
            continue
        nobody = [0.0] * len(survey.counts)
        part = study._replace(
            tests=survey.tests,
            patterns=survey.patterns,
            diseased=nobody,
            healthy=nobody,
            unverified=survey.counts,
        )
        collection.studies.append((part, place))
    collection.surveys = surveys


def _exclude_partial_studies(collection: Collection) -> None:
    """Keep a test's only study out of the advice, if it is in several files that could not be added up.

    Those tables may be parts or versions of the study, so none can stand for it.
    """
    if len({place.file for _, place in collection.studies}) < 2:
        return
    by_test: dict[tuple[str, str], list[int]] = defaultdict(list)
    for i, (table, _) in enumerate(collection.studies):
        for test in table.tests:
            by_test[table.stratum, test].append(i)
    for (_, test), found in by_test.items():
        tables, places = zip(*(collection.studies[i] for i in found), strict=True)
        files = list(dict.fromkeys(place.file for place in places))
        is_one_study = len({table.study for table in tables}) == 1
        if len(files) < 2 or not is_one_study or all(table == tables[0] for table in tables):
            continue
        first = tables[0]._replace(repeats=[*tables[0].repeats, test])
        collection.studies[found[0]] = first, places[0]
        cause = messages.StudyInSeveralFiles(first.name, [test], files)
        collection.problems.append(Problem(cause, *places[1]))


def _add_up_lists(tables: list, collection: Collection) -> list:
    kept: list = []
    lists: dict[tuple, list[int]] = defaultdict(list)  # by study, where its lists are among those kept
    for table, place in tables:
        if place.file not in collection.lists_of_people:
            kept.append((table, place))
            continue
        alike = lists[table.name, getattr(table, "design", ""), _reference_name(place, collection)]
        earlier = [
            i for i in alike if kept[i][1].file != place.file and set(kept[i][0].tests) & set(table.tests)
        ]
        if not earlier:
            alike.append(len(kept))
            kept.append((table, place))
            continue
        first, first_place = kept[earlier[0]]
        if first.sampling or table.sampling:
            collection.problems.append(weighted_sum_error(table.name, place))
            continue
        kept[earlier[0]] = _sum(first, table), first_place
        if isinstance(table, Sample):
            collection.grades = _with_grades_added(collection.grades, table.name)
        collection.problems.append(Problem(messages.ListsAddedUp([table.name], first_place.file), *place))
    return kept


def _reference_name(place: Place, collection: Collection) -> str:
    """The reference's own name, such as culture. People who had different references are not added up."""
    heading = collection.reference_headings.get(place.file, "")
    return "" if "reference" in synonyms.roles(heading) else synonyms.key(heading)


def _sum(first: Sample | Survey, second: Sample | Survey) -> Sample | Survey:
    """Two parts as one table. A test that one part lacks counts as not done there."""
    tests = list(dict.fromkeys([*first.tests, *second.tests]))
    fields = ("diseased", "healthy", "unverified") if isinstance(first, Sample) else ("counts",)
    people: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(fields)))
    for part in (first, second):
        for i, pattern in enumerate(part.patterns):
            signs = dict(zip(part.tests, pattern, strict=True))
            widened = "".join(signs.get(test, "?") for test in tests)
            people[widened] += [getattr(part, name)[i] for name in fields]
    patterns = sorted(people)
    counts = np.array([people[pattern] for pattern in patterns]).T.tolist()
    return first._replace(tests=tests, patterns=patterns, **dict(zip(fields, counts, strict=True)))


def _with_grades_added(grades: list[Grades], name: str) -> list[Grades]:
    by_marker: dict[str, list[Grades]] = defaultdict(list)
    for one in grades:
        if one.name == name:
            by_marker[one.marker].append(one)
    return [one for one in grades if one.name != name] + [
        _sum_of_grades(found) for found in by_marker.values()
    ]


def _sum_of_grades(parts: Sequence[Grades]) -> Grades:
    levels, index = np.unique(np.concatenate([part.ranks for part in parts]), return_inverse=True)
    people = np.hstack([[part.diseased, part.healthy, part.unverified] for part in parts])
    diseased, healthy, unverified = (np.bincount(index, side).tolist() for side in people)
    return parts[0]._replace(ranks=levels.tolist(), diseased=diseased, healthy=healthy, unverified=unverified)
