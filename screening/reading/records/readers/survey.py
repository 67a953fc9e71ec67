"""Surveys: how many of a population were tested and were positive, in one round or several."""

import re

import numpy as np

from screening.evidence import Round
from screening.messages.reading import surveys as messages
from screening.messages.reading.source import BlankName
from screening.reading.cells import synonyms, values
from screening.reading.records.checks import schemas, totals
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable
from screening.reading.records.surveys import dates, periods, pooled_specimens, standard_populations
from screening.stats.distributions.beta import Array

_SIZES = {"population_size", "pool_size"}


def read(source: SourceTable, collection: Collection) -> None:
    pooled_specimens.check_columns(source)
    counts = source.counts(("positive", "negative", "tested", "confirmed"))
    counts = totals.drop(source, counts, source.roles.get("pool_size", []))
    counts |= source.counts(["round"])
    positive, negative, tested = counts["positive"], counts["negative"], counts["tested"]
    tested = np.where(np.isnan(tested), positive + negative, tested)
    positive = np.where(np.isnan(positive) & (negative <= tested), tested - negative, positive)
    counts |= {"positive": positive, "tested": tested}
    schemas.validate(source, counts)
    source.stop_on_errors()

    _warn_of_unnamed_sizes(source, tested)
    _prefer_names_to_sizes(source)
    has_result = ~np.isnan(positive) | ~np.isnan(counts["confirmed"])
    usable = (tested > 0) & has_result
    standard_populations.collect(source, collection, usable)
    counts = totals.skip_empty(source, counts, usable)
    if "round" in source.roles:
        source.flag(np.isnan(counts["round"]), source.heading("round"), BlankName("round"))
    counts["round"] = np.nan_to_num(counts["round"], nan=1).astype(int)

    source.numbers = counts
    tests = source.names("test", source.default_test)
    collection.name_tests(tests)
    populations = source.names("population", source.stem)
    numbers = [counts[role].tolist() for role in ("round", "tested", "positive", "confirmed")]
    rounds = list(map(Round, populations, source.strata(), tests, *numbers))
    periods.collect(source, rounds, collection)
    if "pool_size" in source.roles:
        pooled_specimens.collect(source, rounds, collection)
    else:
        collection.rounds += dates.added_up(source, rounds)


def _warn_of_unnamed_sizes(source: SourceTable, tested: Array) -> None:
    """Warn of a "Population" beside strata that is never below the number tested, so may be a size."""
    column = source.column("population")
    if column is None or "population" in source.settings.columns or not source.by:
        return
    if synonyms.key(column.heading) not in ("population", "pop") or source.roles.keys() & _SIZES:
        return
    if not all(map(values.looks_numeric, filter(None, column.values))):
        return
    # Only the digits are kept, whatever marks the thousands.
    digits = column.map(lambda text: float(re.sub(r"\D", "", text) or "nan"), float)
    if not (digits < tested).any():
        source.report(messages.PossibleStratumSizes(column.heading), heading=column.heading)


def _prefer_names_to_sizes(source: SourceTable) -> None:
    """Name populations by a column such as "District", if "Population" holds only numbers."""
    column = source.column("population")
    if column is None or "population" in source.settings.columns:
        return
    if synonyms.key(column.heading) not in ("population", "pop"):
        return
    fitting = [i for i, heading in enumerate(source.headings) if "population" in synonyms.roles(heading)]
    others = [i for i in fitting if i not in source.roles["population"]]
    if others and all(map(values.looks_numeric, filter(None, column.values))):
        source.meanings[source.roles["population"][0]] = messages.PopulationSizeIgnored()
        source.roles["population"] = others[:1]
