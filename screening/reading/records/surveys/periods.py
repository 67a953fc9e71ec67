"""The first and the last date of each survey of counts."""

from collections import defaultdict
from collections.abc import Sequence

from screening.evidence import Evidence, Period, Round
from screening.reading.cells import calendar_dates, values
from screening.reading.records.collection import Collection
from screening.reading.records.people.person_rows import lists_people
from screening.reading.records.source import SourceTable
from screening.reading.records.studies.repeated_rows import rows_by


def collect(source: SourceTable, rounds: Sequence[Round], collection: Collection) -> None:
    """Record the period of each population and stratum of one table, if each of its rows has a date."""
    column = source.column("date")
    # Where each row counts one person, its date is that person's.
    if column is None or lists_people(source) or all(one.tested <= 1 for one in rounds):
        return
    spans = calendar_dates.spans(cell for cell in column.values if not values.is_blank(cell))
    for rows in rows_by((one.population, one.stratum) for one in rounds):
        cells = {column[row] for row in rows}
        if cells <= spans.keys():
            first = min(spans[cell].first for cell in cells)
            last = max(spans[cell].last for cell in cells)
            one = rounds[rows[0]]
            period = Period(one.population, one.stratum, first.isoformat(), last.isoformat())
            collection.periods[source.account.file, one.name] = period


def add_to_evidence(collection: Collection, evidence: Evidence) -> None:
    """Give the evidence the period of each survey, if every file with a part of it gives one."""
    if not collection.periods:
        return
    parts: dict[str, set[Period | None]] = defaultdict(set)
    for tables in (collection.rounds, collection.pools, collection.surveys):
        for table, place in tables:
            parts[table.name].add(collection.periods.get((place.file, table.name)))
    stored = {
        table.name for tables in (evidence.surveys, evidence.rounds, evidence.pools) for table in tables
    }
    for name, found in parts.items():
        periods = [period for period in found if period]
        if name in stored and len(periods) == len(found):
            first, last = min(one.first for one in periods), max(one.last for one in periods)
            evidence.periods.append(min(periods)._replace(first=first, last=last))
