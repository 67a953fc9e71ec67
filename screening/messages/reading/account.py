"""What `screening check` says became of each column and row of a file."""

from collections.abc import Mapping, Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import Phrase
from screening.messages.grammar import listed
from screening.messages.private import Cell

Result = Literal["positive", "negative", "indeterminate", "missing"]


def unheaded(position: int) -> str:
    """What stands for the heading of a column that has none. The position counts from 0."""
    return f"(column {position + 1})"


class ColumnUses(Phrase):
    uses: Sequence[Phrase]

    def text(self) -> str:
        return "; ".join(map(str, self.uses))


class Role(Phrase):
    name: str

    def text(self) -> str:
        return self.name


class DefinesStrata(Phrase):
    def text(self) -> str:
        return "strata"


class KeptValues(Phrase):
    values: Sequence[str]  # as `where` has them

    def text(self) -> str:
        return f"only {listed(self.values)}"


class EmptyColumn(Phrase):
    def text(self) -> str:
        return "empty"


class NotRead(Phrase):
    def text(self) -> str:
        return "not read"


class IgnoredBySettings(Phrase):
    def text(self) -> str:
        return "ignored, as the settings say"


class IgnoredAsCovariate(Phrase):
    def text(self) -> str:
        return "ignored: an identifier or a covariate"


class IgnoredWithoutResults(Phrase):
    def text(self) -> str:
        return "ignored: it does not hold results"


class ResultCodes(Phrase):
    """The values of a column, by what they were taken to mean."""

    values: Mapping[Result, Sequence[Cell]]
    is_reference: bool

    def text(self) -> str:
        of_reference = {"positive": "diseased", "negative": "healthy", "missing": "unverified"}
        words = of_reference if self.is_reference else {"missing": "not done"}
        return ", ".join(
            f"{words.get(result, result)} = {listed(repr(str(cell)) if cell else 'blank' for cell in cells)}"
            for result, cells in self.values.items()
        )


class PlainTest(Phrase):
    name: Cell
    codes: ResultCodes

    def text(self) -> str:
        return f'the test "{self.name}": {self.codes}'


class MarkerTests(Phrase):
    tests: Sequence[str]

    def text(self) -> str:
        return f"the tests {listed(self.tests)}"


class MarkerWithoutCutoff(Phrase):
    name: str

    def text(self) -> str:
        return f'the marker "{self.name}", with no cut-off'


class LongFormResults(Phrase):
    def text(self) -> str:
        return "the results"


class LongFormTestNames(Phrase):
    def text(self) -> str:
        return "the names of the tests"


class PersonIdentifier(Phrase):
    def text(self) -> str:
        return "the person: rows that share it are joined"


class RowsJoined(Phrase):
    rows: int
    people: int

    def text(self) -> str:
        return f"{numbers.count(self.rows)} rows are {numbers.count(self.people)} people"


# Each of the rest follows a number of rows.


class RowsUsed(Phrase):
    def text(self) -> str:
        return "used"


class RowsSkipped(Phrase):
    def text(self) -> str:
        return "skipped with a warning"


class RowsFilteredOut(Phrase):
    def text(self) -> str:
        return "left out by `where`"


class RowsForReference(Phrase):
    reference: str

    def text(self) -> str:
        return f'for the accuracy of the reference "{self.reference}"'
