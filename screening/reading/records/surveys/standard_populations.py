"""The sizes of a survey's strata in its population, to which the survey is standardised."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from screening.evidence import Evidence, Standard, Survey
from screening.messages.base import Message
from screening.messages.reading import surveys as messages
from screening.messages.reading.unread import SeeTheWarning
from screening.problems import Problem
from screening.reading.cells import synonyms
from screening.reading.records.collection import Collection, StratumSize
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array

_MOST_ERRORS = 25  # for one population


def collect(source: SourceTable, collection: Collection, usable: Array) -> None:
    """Record each row's stratum size. `usable` marks the rows that are not empty.

    This comes before empty rows are dropped, so that no stratum leaves its population unnoticed.
    """
    heading = source.heading("population_size")
    if heading is None:
        return
    if cause := _why_unused(source):
        source.report(cause, heading=heading)
        source.meanings[source.roles.pop("population_size")[0]] = SeeTheWarning()
        return
    names = source.roles.get("population", [])
    if names and set(names) <= set(source.by.values()) and "population" not in source.settings.columns:
        del source.roles["population"]  # regions that are strata are parts of one population

    sizes = source.counts(["population_size"])["population_size"]
    source.flag((sizes < 0) | np.isinf(sizes), heading, messages.StratumSizeInvalid())
    populations = source.names("population", source.stem)
    source.stop_on_errors()
    for row in zip(populations, source.strata(kept=usable), sizes.tolist(), source.places(), strict=True):
        collection.stratum_sizes.append(StratumSize(*row, heading))


def _why_unused(source: SourceTable) -> Message | None:
    if not source.by:
        return messages.SizesWithoutStrata()
    for index in source.by.values():
        heading = source.headings[index]
        if index in source.roles.get("date", []) or synonyms.roles(heading).keys() & {"date", "year"}:
            return messages.StrataAreTimes(heading)
    return None


def add_to_evidence(collection: Collection, evidence: Evidence) -> None:
    """Give the evidence a record for each population whose strata have sizes."""
    populations: dict[str, list[StratumSize]] = defaultdict(list)
    for row in collection.stratum_sizes:
        populations[row.population].append(row)
    surveyed: dict[str, dict[str, Survey]] = defaultdict(dict)
    for survey in evidence.surveys:
        surveyed[survey.population][survey.stratum] = survey
    taken = {table.name for table in evidence.samples} | {pools.population for pools in evidence.pools}

    for name, rows in populations.items():
        surveys = surveyed[name]
        sizes: dict[str, float] = {}
        for row in rows:
            if not np.isnan(row.size):
                sizes.setdefault(row.stratum, row.size)
        problems = list(_stratum_errors(rows, sizes, surveys))
        if not problems and (cause := _population_error(name, sizes, surveys, name in taken)):
            problems = [_at(rows[0], cause)]
        collection.problems += problems[:_MOST_ERRORS]
        if not problems:
            evidence.standards.append(_standard(name, sizes, list(surveys.values())))


def _at(row: StratumSize, cause: Message) -> Problem:
    return Problem(cause, *row.place, row.heading)


def _stratum_errors(
    rows: Sequence[StratumSize], sizes: Mapping[str, float], surveys: Mapping[str, Survey]
) -> Iterator[Problem]:
    for row in rows:
        size = sizes.get(row.stratum)
        if size is None:
            yield _at(row, messages.StratumSizeBlank(row.stratum))
        elif row.size != size and not np.isnan(row.size):
            yield _at(row, messages.StratumSizesDiffer(row.stratum, row.size, size))
        elif size > 0 and row.stratum not in surveys:
            yield _at(row, messages.StratumNotSurveyed(row.stratum))


def _population_error(
    name: str, sizes: Mapping[str, float], surveys: Mapping[str, Survey], name_taken: bool
) -> Message | None:
    if name_taken or "" in surveys:
        return messages.StandardisedNameTaken(name)
    if unsized := [stratum for stratum in surveys if stratum not in sizes]:
        return messages.StrataWithoutSizes(name, unsized)
    if not sum(sizes.values()):
        return messages.StratumSizesAllZero(name)
    tests = list(dict.fromkeys(test for survey in surveys.values() for test in survey.tests))
    return messages.StandardisedSeveralTests(name, tests) if len(tests) > 1 else None


def _standard(name: str, sizes: Mapping[str, float], surveys: Sequence[Survey]) -> Standard:
    strata = [survey.stratum for survey in surveys]
    counts = [dict(zip(survey.patterns, survey.counts, strict=True)) for survey in surveys]
    positive = [own.get("+", 0.0) for own in counts]
    tested = [own.get("+", 0.0) + own.get("-", 0.0) for own in counts]
    return Standard(name, surveys[0].tests[0], strata, [sizes[one] for one in strata], positive, tested)
