"""The table that a reader works on: its columns by role, and its problems so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Literal, TypeVar

import numpy as np

from screening.evidence import Unnamed
from screening.messages.base import Message, Phrase
from screening.messages.general import MoreRows
from screening.messages.private import Private, Public, disclosed
from screening.messages.reading import account as accounts
from screening.messages.reading import source as messages
from screening.messages.reading.suggestions import Line
from screening.messages.reading.unread import ColumnNotRead, Reason, UnreadColumn
from screening.problems import InputError, Problem, errors
from screening.reading.account import Account
from screening.reading.cells import total_words, values
from screening.reading.layout import kinds
from screening.reading.records.collection import Place
from screening.reading.table import TextColumn, TextTable
from screening.settings import Codes, DatasetSettings, FileSettings
from screening.stats.distributions.beta import Array

T = TypeVar("T")
_MOST_ROWS_NAMED = 25


@dataclass
class SourceTable:
    """One file's table and settings. Problems, and the use of each column and row, go into its account."""

    table: TextTable
    kind: str
    roles: dict[str, list[int]]  # by role, the indices of its columns
    account: Account
    stem: str  # the default name of a study or population
    default_test: str
    dataset: DatasetSettings
    settings: FileSettings
    meanings: dict[int, Phrase] = field(default_factory=dict)  # by column, what the account says of it
    numbers: dict[str, Array] = field(default_factory=dict)  # by role, the counts of the rows that are used
    dropped: dict[Phrase, int] = field(default_factory=dict)  # by reason, how many rows
    dropped_without_reason: list[Array] = field(default_factory=list)  # their numbers

    @cached_property
    def headings(self) -> list[str]:
        return [column.heading for column in self.table.columns]

    @property
    def design(self) -> str:
        return self.settings.design or "unstated"

    def column(self, role: str) -> TextColumn | None:
        found = self.roles.get(role)
        return self.table.columns[found[0]] if found else None

    def heading(self, role: str) -> str | None:
        return self.headings[self.roles[role][0]] if role in self.roles else None

    def places(self) -> list[Place]:
        return [Place(self.account.file, row) for row in self.table.numbers.tolist()]

    def report(
        self,
        cause: Message,
        index: int | None = None,
        heading: str | None = None,
        suggestions: Sequence[Line] = (),
    ) -> None:
        """Add a problem at one row of the table, at a column, or at both."""
        row = None if index is None else int(self.table.numbers[index])
        place = self.account.file, row, heading or None
        self.account.problems.append(Problem(cause, *place, suggestions=suggestions))

    def flag(
        self,
        rows: Array,
        heading: str | None,
        cause: Message | Callable[[int], Message],
        suggestions: Sequence[Line] = (),
    ) -> None:
        """Report each of these rows, or the first few and how many more there are."""
        found = np.flatnonzero(rows)
        for index in found[:_MOST_ROWS_NAMED].tolist():
            self.report(cause(index) if callable(cause) else cause, index, heading, suggestions)
        if len(found) > _MOST_ROWS_NAMED:
            more = MoreRows(int(self.table.weights[found].sum()) - _MOST_ROWS_NAMED)
            self.account.problems[-1] = self.account.problems[-1]._replace(remarks=(more,))

    def report_unread(self, index: int, reason: Reason) -> None:
        """Add a column to the one warning that lists all those of the file that are not read."""
        heading = self.headings[index]
        column = UnreadColumn(Private(heading) if heading else Public(""), index, reason)
        about_the_file = reason in ("no role", "disagrees")
        self.report(
            ColumnNotRead([column], self.settings.ignored), heading=None if about_the_file else heading
        )

    def stop_on_errors(self) -> None:
        if errors(self.account.problems):
            raise InputError()

    def keep(self, rows: Array, others: Phrase | None = None) -> None:
        """Keep these rows. `others` says why the rest go; without it, a warning must name them."""
        if not rows.all():
            fate = others or accounts.RowsSkipped()
            self.dropped[fate] = self.dropped.get(fate, 0) + int(self.table.weights[~rows].sum())
            if not others:
                self.dropped_without_reason.append(self.table.numbers[~rows])
        self.table = self.table.keep(rows)

    def own_codes(self, column: TextColumn) -> list[Codes]:
        """The user's codes for this column alone."""
        by_name = self.settings.values.columns
        return [codes for name, codes in by_name.items() if kinds.find(name, [column.heading])]

    def codes(self, column: TextColumn) -> list[Codes]:
        """The user's codes for a column, and then those for all columns."""
        return [*self.own_codes(column), self.settings.values]

    def parse(self, column: TextColumn, parser: Callable[[str], T], blank: T) -> list[T]:
        """Each distinct value parsed. One that the user calls missing, or that is refused, gives `blank`."""
        missing = {values.code(value) for codes in self.codes(column) for value in codes.missing}
        parsed = []
        refused: dict[int, Message] = {}
        for code, value in enumerate(column.values):
            try:
                parsed.append(blank if missing and values.code(value) in missing else parser(value))
            except InputError as error:
                refused[code] = error.problems[0].cause
                parsed.append(blank)
        if refused:
            self.flag(
                np.isin(column.codes, list(refused)), column.heading, lambda i: refused[column.codes[i]]
            )
        return parsed

    def counts(self, roles: Sequence[str]) -> dict[str, Array]:
        """By role, the numbers of people; NaN where a cell is blank or the column is absent."""
        columns = {role: column for role in roles if (column := self.column(role))}
        cells = [value for column in columns.values() for value in column.values]
        marks = values.thousands_marks(cells, self.table.separator)
        found = {role: np.full(len(self.table), np.nan) for role in roles}
        for role, column in columns.items():
            # A code for "not done" in a results column, such as 9, is an ordinary number of people here.
            own = {values.code(value) for codes in self.own_codes(column) for value in codes.missing}
            parsed = np.array(self.parse(column, lambda text: values.count(text, marks), np.nan), float)
            for code, value in enumerate(column.values if self.settings.values.missing else ()):
                if value.isascii() and value.isdigit() and value not in own:
                    parsed[code] = float(value)
            found[role] = parsed[column.codes]
        return found

    def names(
        self, role: str, default: str, blank: Literal["error", "warning", "allowed"] = "error"
    ) -> Array:
        """The name in each row, or the default. `blank` says what an empty cell amounts to."""
        columns = [self.table.columns[i] for i in self.roles.get(role, [])]
        if not columns:
            return np.full(len(self.table), default, dtype=object)
        names = columns[0].map(str)
        for column in columns[1:]:
            pairs = zip(names, column.map(str), strict=True)
            names = np.array([" / ".join(filter(None, pair)) for pair in pairs], object)
        empty = names == ""
        if blank == "error":
            self.flag(empty, columns[0].heading, messages.BlankName(role))
        elif blank == "warning":
            self.flag(empty, columns[0].heading, messages.BlankNameReplaced(role, default))
        return np.where(empty, default, names)

    @cached_property
    def by(self) -> dict[str, int]:
        """The columns that make strata, by their names in the settings."""
        return {name: found[0] for name in self.dataset.by if (found := kinds.find(name, self.headings))}

    def covariate_values(self, kept: Array | None = None) -> dict[str, Array]:
        """Each row's value of each column under `by`, as it stands in a stratum's label.

        F and f are one stratum, which is spelt as in the rows that are used. So a caller that comes before
        rows are dropped must say which will be `kept`.
        """
        found = {}
        for name, index in self.by.items():
            column = self.table.columns[index]
            preferred = [] if kept is None else column.keep(kept).values
            spelling: dict[str, str] = {}
            for value in (*preferred, *column.values):
                spelling.setdefault(values.code(value), value or "(blank)")
            labels = [spelling[values.code(value)] for value in column.values]
            found[name] = np.array(labels, object)[column.codes]
        return found

    def strata(self, kept: Array | None = None) -> Array:
        """The label of each row's stratum, such as `sex=F / age=old`. It is empty without `by`."""
        strata = np.full(len(self.table), "", dtype=object)
        for name, own in self.covariate_values(kept).items():
            parts = f"{name}=" + own
            strata = np.where(strata == "", parts, strata + " / " + parts)
        return strata

    def unnamed(self) -> list[Unnamed]:
        """The labels that take their name from the file, by stratum and in all. Call it after reading."""
        if self.roles.get("study") or self.roles.get("population"):
            return []
        strata = dict.fromkeys(["", *self.strata()] if self.by else [""])
        return [Unnamed(self.stem, stratum, PurePath(self.account.file).name) for stratum in strata]

    @cached_property
    def filters(self) -> dict[int, list[str]]:
        """By column, the values that `where` keeps."""
        found = {}
        for name, wanted in self.settings.where.items():
            if columns := kinds.find(name, self.headings):
                found[columns[0]] = wanted
            else:
                headings = [Private(heading) for heading in self.headings if heading]
                self.report(messages.WhereUnknownHeading(name, headings), heading=name)
        return found

    @cached_property
    def ignored(self) -> list[int]:
        """The columns that `columns.ignore` names, and that have no other use."""
        named = [i for name in self.settings.ignored for i in kinds.find(name, self.headings)]
        in_use = {*kinds.columns_in(self.roles), *self.filters, *self.by.values()}
        return [i for i in named if i not in in_use]

    def apply_ignore(self) -> None:
        """Empty the ignored columns, so that no reader uses them. A row of totals stays marked."""
        columns = list(self.table.columns)
        for i in self.ignored:
            emptied = [value if total_words.is_total(value) else "" for value in columns[i].values]
            columns[i] = replace(columns[i], values=emptied)
        self.table = replace(self.table, columns=columns)

    def apply_where(self) -> None:
        """Keep only the rows that `where` asks for."""
        keep = np.ones(len(self.table), bool)
        for index, wanted in self.filters.items():
            column = self.table.columns[index]
            present = {values.code(value) for value in column.values}
            for value in wanted:
                if values.code(value) not in present:
                    cause = messages.WhereUnknownValue(value, list(map(Private, column.values)))
                    self.report(cause, heading=column.heading)
            keep &= np.isin(column.map(values.code), [values.code(value) for value in wanted])
        self.stop_on_errors()
        self.keep(keep, accounts.RowsFilteredOut())
        if not len(self.table):
            self.report(messages.WhereKeepsNothing() if self.filters else messages.NoRows())
            self.stop_on_errors()

    def write_account(self) -> None:
        """Write down what became of each column and row."""
        if not errors(self.account.problems):
            self.account.rows |= {accounts.RowsUsed(): int(self.table.weights.sum()), **self.dropped}
        self.meanings |= dict.fromkeys(self.ignored, accounts.IgnoredBySettings())
        uses: dict[int, list[Phrase]] = {}
        for role, columns in self.roles.items():
            self.account.roles[role] = [self.headings[i] for i in columns]
            if role == "tests":
                continue  # their meanings say more
            for i in columns:
                uses.setdefault(i, []).append(accounts.Role(role))
        for i in self.by.values():
            uses.setdefault(i, []).append(accounts.DefinesStrata())
        for i, wanted in self.filters.items():
            uses.setdefault(i, []).append(accounts.KeptValues(wanted))
        for i, meaning in self.meanings.items():
            uses.setdefault(i, []).append(meaning)
        for i, column in enumerate(self.table.columns):
            if column.heading or i in uses or any(column.values):
                unused = (
                    accounts.EmptyColumn() if all(map(values.is_blank, column.values)) else accounts.NotRead()
                )
                heading = column.heading or accounts.unheaded(i)
                self.account.columns.append((heading, disclosed(accounts.ColumnUses(uses.get(i, [unused])))))
