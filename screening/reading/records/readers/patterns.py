"""Patterns: a column for each test, and a row for each person or for a count of like people."""

import numpy as np

from screening.messages.private import Private
from screening.messages.reading.people import TotalAmongPeople
from screening.messages.reading.results import ColumnsTakenAsTests, InconclusiveReference
from screening.messages.reading.unread import Reason, SeeTheWarning
from screening.reading.cells import synonyms, total_words
from screening.reading.records.checks import schemas, totals, unread
from screening.reading.records.collection import Collection
from screening.reading.records.people import repeated_people, results, tally
from screening.reading.records.people.person_rows import (
    check_blank_labels,
    check_count,
    check_names,
    drop_identifiers,
)
from screening.reading.records.people.results import BLANK, INCONCLUSIVE
from screening.reading.records.source import SourceTable
from screening.reading.records.surveys import pooled_specimens
from screening.reading.records.weights import sampling
from screening.stats.distributions.beta import Array

# By role, why a list of people does not read such a column.
_ONLY_IN_A_SURVEY: dict[str, Reason] = {"population_size": "population size", "confirmed": "confirmed"}


def read(source: SourceTable, collection: Collection) -> None:
    pooled_specimens.check_list(source)
    roles = source.roles
    drop_identifiers(source.table, roles, source.settings)
    is_long_form = repeated_people.spread_tests(source)
    tests = results.test_columns(source)
    check_count(source)
    count = _counted_people(source, tests) if "count" in roles else _listed_people(source)
    markers = [results.marker(source, index, alone=len(tests) == 1) for index in tests]
    has_reference = "reference" in roles
    status = _true_status(source) if has_reference else np.full(len(count), BLANK)
    if "count" not in roles:
        markers, status, count = repeated_people.join(source, markers, status, count, is_long_form)
        collection.lists_of_people.add(source.account.file)
    if heading := source.heading("reference"):
        collection.reference_headings[source.account.file] = heading
    if "tests" not in source.settings.columns and tests and not (has_reference and "count" in roles):
        _warn_of_guess(source, tests)
        collection.guessed.update(marker.name for marker in markers if marker.scores is None)

    if "study" in roles and "population" in roles:
        roles["study"] += roles.pop("population")
    names = source.names("study" if "study" in roles else "population", source.stem)
    people = count * np.array([status == 1, status == 0, status == BLANK])
    sampling.warn_of_unnamed_weights(source)
    sampling.warn_of_unnamed_clusters(source)
    if "tests" in source.settings.columns:
        _warn_of_survey_columns(source)
    tally.collect(
        source, collection, markers, names, people, has_reference, sampled=sampling.read(source, count)
    )


def _counted_people(source: SourceTable, tests: list[int]) -> Array:
    """How many people each row stands for, by its count. Totals and empty rows are dropped."""
    counts = totals.drop(source, source.counts(["count"]), tests)
    check_blank_labels(source, [*tests, *source.roles.get("reference", [])])
    schemas.validate(source, counts)
    source.stop_on_errors()
    counts = totals.skip_empty(source, counts, ~np.isnan(counts["count"]))
    return counts["count"] * source.table.weights


def _listed_people(source: SourceTable) -> Array:
    """How many people each row stands for, in a list of people. Totals at its end are dropped."""
    numbers = source.table.numbers
    called_total = source.table.columns[0].map(total_words.is_total, bool)
    last_person = numbers[~called_total].max(initial=0)
    is_total = called_total & (numbers > last_person)
    source.flag(is_total, None, TotalAmongPeople())
    source.keep(~is_total)
    check_names(source)
    return source.table.weights


def _true_status(source: SourceTable) -> Array:
    status = results.signs(source, source.roles["reference"][0], reference=True)
    if source.dataset.indeterminate != "exclude":
        cause, line = InconclusiveReference(), {"indeterminate": "exclude"}
        source.flag(status == INCONCLUSIVE, source.heading("reference"), cause, suggestions=[line])
    return status


def _warn_of_survey_columns(source: SourceTable) -> None:
    """Warn of columns that only a survey reads. Others that `columns.tests` omits get no warning."""
    for i in unread.columns(source):
        heading = source.headings[i]
        for role in sorted(_ONLY_IN_A_SURVEY.keys() & synonyms.roles(heading).keys()):
            if role == "confirmed" and "reference" in source.roles:
                continue
            source.report_unread(i, _ONLY_IN_A_SURVEY[role])
            source.meanings[i] = SeeTheWarning()


def _warn_of_guess(source: SourceTable, tests: list[int]) -> None:
    heading = source.heading("reference")
    reference = None if heading is None else Private(heading)
    source.report(ColumnsTakenAsTests([Private(source.headings[i]) for i in tests], reference))
    source.account.tests_uncertain = True
