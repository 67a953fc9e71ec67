"""The one warning for all the columns of a file that were not read."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from screening.messages.base import Phrase, WarningMessage
from screening.messages.grammar import counted, listed
from screening.messages.private import Cell
from screening.messages.reading.suggestions import as_setting

_MOST_NAMED_TWICE = 12
Reason = Literal[
    "no role",  # nothing says what it means
    "disagrees",  # its heading names a statistic, and the counts give other values
    "no results",  # in a list of people, its values are no known results
    "covariate",  # it holds results, under a heading such as age or sex
    "long form",  # it holds results, but each test has rows of its own
    "population size",  # only a survey table can have it
    "confirmed",  # likewise
]


class UnreadColumn(NamedTuple):
    heading: Cell  # if there is none, the empty `Public`
    position: int  # from 0; it names a column that has no heading
    reason: Reason = "no role"

    @property
    def name(self) -> str:
        return str(self.heading) or f"column {self.position + 1}"


class ColumnNotRead(WarningMessage):
    """Columns hold something, but no number depends on them. One warning lists all those of a file.

    If a column matters, name it in the settings, as the warning says. If not, list it under `columns.ignore`.
    """

    code = "column-not-read"
    merged_by = "columns"
    columns: Sequence[UnreadColumn]
    # Those that `columns.ignore` lists already. The suggested line repeats them, so that it can be pasted.
    ignored: Sequence[str]

    def text(self) -> str:
        # The suggested line of settings names every column that has a heading, and once is enough for many.
        named_later = len(self.columns) > _MOST_NAMED_TWICE and all(column.heading for column in self.columns)
        which = counted(len(self.columns), "column") if named_later else _names(self.columns)
        return " ".join([f"Not used: {which}.", *self._reasons(), *self._remedies()])

    def _with(self, *reasons: Reason) -> list[UnreadColumn]:
        return [column for column in self.columns if column.reason in reasons]

    def _subject(self, some: Sequence[UnreadColumn]) -> str:
        if len(some) < len(self.columns):
            return f"The {'column' if len(some) == 1 else 'columns'} {_names(some)}"
        return "This column" if len(some) == 1 else "These columns"

    def _reasons(self) -> Iterator[str]:
        if some := self._with("disagrees"):
            yield f"The counts are read, and they do not give the values under {_names(some)}."
        if some := self._with("no results"):
            yield f"{self._subject(some)} {'holds' if len(some) == 1 else 'hold'} no known results."
        if some := self._with("covariate"):
            looks = "looks like a covariate by its heading, but holds"
            look = "look like covariates by their headings, but hold"
            yield f"{self._subject(some)} {looks if len(some) == 1 else look} results."
        if some := self._with("long form"):
            yield f"{self._subject(some)} may hold results, but each test has rows of its own here."

    def _remedies(self) -> Iterator[str]:
        one = "it" if len(self.columns) == 1 else "one"
        if self._with("no results", "covariate"):
            yield f"If {one} is a test, name it in columns.tests, grades or cutoffs."
        if self._with("long form"):
            yield f"If {one} is the reference, name it in columns.reference. If it is a test, give it rows."
        if self._with("population size"):
            yield "To standardise, give a survey table: positive, tested and this size, by stratum."
        if some := self._with("confirmed"):
            yield (
                f"If {_names(some)} is the true status, name it in columns.reference. For missed cases, "
                "give a survey table: tested, positive and confirmed."
            )
        headings = [column.heading for column in self.columns if column.heading]
        if any(column.heading for column in self._with("no role", "disagrees")):
            yield "If that matters, name the column under `columns`, `by` or `where`."
        if headings:
            line = {"columns": {"ignore": list(dict.fromkeys([*self.ignored, *headings]))}}
            yield f"If not, say {as_setting(line)}."
        if len(headings) < len(self.columns):
            yield "A column needs a heading before the settings can name it."


def _names(columns: Sequence[UnreadColumn]) -> str:
    return listed((column.name for column in columns), len(columns))


class SeeTheWarning(Phrase):
    """What the account says of a column that a warning is about."""

    def text(self) -> str:
        return "not used: see the warning"
