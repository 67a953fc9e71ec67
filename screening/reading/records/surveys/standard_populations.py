"""The sizes of a survey's strata in its population, to which the survey is standardised."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from screening.evidence import Evidence, Standard, Survey
from screening.messages.grammar import listed
from screening.problems import Problem
from screening.reading.cells import synonyms
from screening.reading.records.checks.unread import IN_A_WARNING
from screening.reading.records.collection import Collection, StratumSize
from screening.reading.records.source import SourceTable


def collect(source: SourceTable, collection: Collection) -> None:
    """Before empty rows are dropped, so that no stratum leaves its population unnoticed."""
    heading = source.heading("population_size")
    if heading is None:
        return
    if reason := _why_unused(source):
        source.report(f"These sizes are not used. {reason}", heading=heading, severity="warning")
        source.meanings[source.roles.pop("population_size")[0]] = IN_A_WARNING
        return
    names = source.roles.get("population", [])
    if names and set(names) <= set(source.by.values()) and "population" not in source.settings.columns:
        del source.roles["population"]  # regions that are strata are parts of one population

    sizes = source.counts(["population_size"])["population_size"]
    source.flag((sizes < 0) | np.isinf(sizes), heading, "A stratum's size must be a number from 0 up.")
    populations = source.names("population", source.stem)
    source.stop_on_errors()
    for row in zip(populations, source.strata(), sizes.tolist(), source.places(), strict=True):
        collection.stratum_sizes.append(StratumSize(*row, heading))


def _why_unused(source: SourceTable) -> str | None:
    if not source.by:
        return "To standardise to them, name the column of the strata: `by: [HEADING]`."
    for index in source.by.values():
        heading = source.headings[index]
        if index in source.roles.get("date", []) or synonyms.roles(heading).keys() & {"date", "year"}:
            return (
                f'"{heading}" gives times, which are not parts of a population. To standardise at each time, '
                "move it from `by` to `columns: {population: [HEADING, HEADING]}`."
            )
    return None


def settle(collection: Collection, evidence: Evidence) -> None:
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
        problems = list(_faults_of_strata(rows, sizes, surveys))
        if not problems and (reason := _fault_of_population(sizes, surveys, name in taken)):
            problems = [_at(rows[0], f'"{name}" cannot be standardised: {reason}')]
        collection.problems += problems[:25]
        if not problems:
            evidence.standards.append(_standard(name, sizes, list(surveys.values())))


def _at(row: StratumSize, message: str) -> Problem:
    return Problem(message, "error", *row.place, row.heading)


def _faults_of_strata(
    rows: Sequence[StratumSize], sizes: Mapping[str, float], surveys: Mapping[str, Survey]
) -> Iterator[Problem]:
    for row in rows:
        size = sizes.get(row.stratum)
        if size is None:
            yield _at(row, f"The size of {row.stratum} is blank. Standardising needs every stratum's.")
        elif row.size != size and not np.isnan(row.size):
            yield _at(row, f"{row.stratum} has the size {row.size:.12g} here, but {size:.12g} before.")
        elif size > 0 and row.stratum not in surveys:
            yield _at(
                row,
                f"{row.stratum} is part of the population, but has no count of positives among people "
                "tested. Merge it with a neighbour, or remove it to standardise to the other strata.",
            )


def _fault_of_population(
    sizes: Mapping[str, float], surveys: Mapping[str, Survey], taken: bool
) -> str | None:
    tests: list[str] = []
    for survey in surveys.values():
        tests += survey.tests
    if taken or "" in surveys:
        return "another table has a study or population of that name. Rename one."
    if unsized := [stratum for stratum in surveys if stratum not in sizes]:
        return f"another table gives it {listed(unsized)}, without a size."
    if not sum(sizes.values()):
        return "every size is 0."
    if len(set(tests)) > 1:
        return (
            f"that takes one test, and it has {listed(dict.fromkeys(tests))}. Keep one with `where`, or set "
            "them apart with `columns: {population: [HEADING, HEADING]}`."
        )
    return None


def _standard(name: str, sizes: Mapping[str, float], surveys: Sequence[Survey]) -> Standard:
    strata = [survey.stratum for survey in surveys]
    counts = [dict(zip(survey.patterns, survey.counts, strict=True)) for survey in surveys]
    positive = [own.get("+", 0.0) for own in counts]
    tested = [own.get("+", 0.0) + own.get("-", 0.0) for own in counts]
    return Standard(name, surveys[0].tests[0], strata, [sizes[one] for one in strata], positive, tested)
