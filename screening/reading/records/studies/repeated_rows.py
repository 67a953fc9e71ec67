"""Several rows for one test: different studies, or the same people told apart by a column not read."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from screening import labels
from screening.messages.grammar import listed
from screening.messages.reading.suggestions import Line
from screening.reading.layout import kinds
from screening.reading.records.checks import derived, unread
from screening.reading.records.source import SourceTable
from screening.reading.suggestions import Offer
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array


def rows_by(keys: Iterable[Hashable]) -> list[list[int]]:
    """The rows that share each key."""
    found = defaultdict(list)
    for row, key in enumerate(keys):
        found[key].append(row)
    return list(found.values())


def settle(source: SourceTable, studies: Array, tests: Array, cutoffs: Array) -> tuple[Array, Array]:
    """The study of each row, and whether the row must stay out of every pool."""
    studies, doubtful = studies.copy(), np.zeros(len(studies), bool)
    strata = source.strata()
    has_studies = "study" in source.roles
    read = kinds.columns_in(source.roles)
    unused = [source.table.columns[i] for i in (*unread.columns(source), *source.filters) if i not in read]
    unused = [column for column in unused if not _is_derived(source, column)]
    if not has_studies:
        unused = [column for column in unused if len(column.values) < len(column.codes)]

    if len(set(zip(tests, studies, strata, cutoffs, strict=True))) == len(tests):
        return studies, doubtful

    tellers: dict[str, list[int]] = defaultdict(list)
    own_studies = []
    for rows in rows_by(tests):
        tables = rows_by((studies[row], strata[row], cutoffs[row]) for row in rows)
        repeated = [np.take(rows, table) for table in tables if len(table) > 1]
        if not repeated:
            continue
        teller = _best_teller(unused, repeated)
        repeating_studies = {studies[table[0]] for table in repeated}
        if teller and 2 * len(repeating_studies) > len(set(studies[rows])):
            tellers[teller.heading] += rows
        elif not has_studies and len(set(cutoffs[rows])) > 1:
            tellers[""] += rows
        elif not has_studies:
            own_studies += np.concatenate(repeated).tolist()

    for heading, rows in tellers.items():
        doubtful[rows] = True
        _warn_of_doubt(source, heading, listed(dict.fromkeys(tests[rows])), has_studies)
    for row in own_studies:
        studies[row] = labels.row_of(source.stem, int(source.table.numbers[row]))
    if own_studies:
        message = (
            f"No column names the studies, so each row of {listed(dict.fromkeys(tests[own_studies]))} is "
            "taken as a study of different people, and they are pooled. "
            "To name them: `columns: {study: HEADING}`."
        )
        source.report(message, severity="warning")
    return studies, doubtful


def _is_derived(source: SourceTable, column: TextColumn) -> bool:
    return derived.is_statistic(column) or derived.agrees(source, column)


def _best_teller(columns: Sequence[TextColumn], repeated: Sequence[Array]) -> TextColumn | None:
    """The column that tells most of the repeats apart; of equals, the one with the fewest values."""

    def told_apart(column: TextColumn) -> int:
        return sum(len(set(column.codes[rows])) - 1 for rows in repeated)

    telling = [column for column in columns if told_apart(column)]
    return max(telling, key=lambda column: (told_apart(column), -len(column.values)), default=None)


def _warn_of_doubt(source: SourceTable, heading: str, tests: str, has_studies: bool) -> None:
    what = (
        f"Most studies of {tests} have several rows" if has_studies else f"There are several rows of {tests}"
    )
    why = f'told apart by "{heading}"' if heading else "and no heading says what tells them apart"
    message = f"{what}, {why}. Each row's accuracy is given, but they are not pooled, and a scenario has no "
    message += "accuracy for them. Say whether they are different tests or different people, or mean nothing."
    lines: list[Line] = []
    if heading:
        for role in ("test", "study"):
            lines.append(
                {"columns": {role: [*(source.headings[i] for i in source.roles.get(role, [])), heading]}}
            )
        lines += [{"by": [heading]}, {"columns": {"ignore": [heading]}}]
    source.report(Offer.of(message, *lines), heading=heading, severity="warning")
