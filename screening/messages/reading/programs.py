"""The files of Stata, SPSS, SAS and R, and the labels of their variables and values."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed, listed_in_full, quoted
from screening.messages.private import Cell
from screening.messages.reading.account import Result
from screening.messages.reading.formats import Program


class StoredTableTooLarge(ErrorMessage):
    """A table of Stata, SPSS, SAS or R has more rows, columns or cells than the limit.

    Keep only the variables that matter, or save it as CSV, in which a list of people may be longer.
    """

    code = "statistics-file-too-large"
    most_rows: int
    most_columns: int
    most_cells: int

    def text(self) -> str:
        return (
            f"The table passes the limit of {numbers.count(self.most_rows)} rows, "
            f"{numbers.count(self.most_columns)} columns or {numbers.count(self.most_cells)} cells. "
            "Keep only the variables that matter, or save it as CSV."
        )


class FileCutShort(ErrorMessage):
    """The file ends before its table does, as after a copy or a download that was interrupted.

    Copy or export it again.
    """

    code = "file-truncated"
    program: Program
    within_record: bool  # if not, it ends before its declared number of rows

    def text(self) -> str:
        sign = "breaks off within a record" if self.within_record else "has fewer rows than it declares"
        return f"This {self.program} file is damaged: it {sign}."


class SeveralTransportTables(ErrorMessage):
    """A SAS transport file holds more than one table, and only a file with one can be read.

    Save each table as its own file.
    """

    code = "several-sas-transport-tables"

    def text(self) -> str:
        return "This SAS transport file holds several tables. Save each as its own file."


class SpssWeightNotRead(WarningMessage):
    """The file was saved with Weight Cases switched on. That setting is not read, so each row is one person.

    Name the variable in `columns.count` if it counts people, or in `columns.weight` if it is a survey weight.
    """

    code = "spss-weight-not-read"

    def text(self) -> str:
        return (
            "SPSS weights the cases of this file, and that setting is not read. "
            "If a variable counts people, it must be `columns.count`."
        )


class CompressedTwice(ErrorMessage):
    """An R file, which R compresses itself, was compressed once more.

    Unpack it once.
    """

    code = "r-file-compressed-twice"

    def text(self) -> str:
        return "This file is compressed twice. Unpack it once."


class NoRTable(ErrorMessage):
    """None of the objects in an R file is a data frame, a matrix or a table.

    Save the data frame itself, with `saveRDS` or `write.csv`.
    """

    code = "r-file-without-table"

    def text(self) -> str:
        return "This R file holds no data frame, matrix or table."


class RTableDamaged(ErrorMessage):
    """The values of an R object do not fill the shape that it declares.

    Build the object again in R, and save it.
    """

    code = "r-table-damaged"
    object_type: Literal["data frame", "array"]

    def text(self) -> str:
        if self.object_type == "array":
            return "This array is damaged: its size is not the one that it declares."
        return "This data frame is damaged: its columns differ in length."


class ArrayWithoutNames(ErrorMessage):
    """An R matrix or array does not name its columns or its dimensions, so its numbers have no meaning.

    Give it `dimnames`, with a name for each dimension.
    """

    code = "r-array-without-names"

    def text(self) -> str:
        return "This array does not say what its sides are. Give it `dimnames`, with names."


class NestedColumn(WarningMessage):
    """Columns of an R data frame hold lists, matrices or other objects, and not one value in each row.

    If they matter, turn them into ordinary columns in R.
    """

    code = "r-nested-column-not-read"
    merged_by = "headings"
    headings: Sequence[str]

    def text(self) -> str:
        names = listed_in_full(quoted(self.headings))
        if len(self.headings) == 1:
            return f"The column {names} holds no plain values, and is not read."
        return f"The columns {names} hold no plain values, and are not read."


class LabelledVariable(NamedTuple):
    name: str
    label: str


class RecognisedByLabel(WarningMessage):
    """The variables' names show no kind of table, but their labels do, so the labels serve as headings.

    Check the roles with `screening check`, and state them under `columns`.
    """

    code = "variable-labels-taken-as-headings"
    variables: Sequence[LabelledVariable]

    def text(self) -> str:
        changes = listed(f'{name} as "{label}"' for name, label in self.variables)
        return f"Variables are recognised by their labels: {changes}. `columns` settles what they are."


class ValueLabel(Phrase):
    stored: str  # the code that the file defines
    label: Cell

    def text(self) -> str:
        return f"{self.stored} = {self.label}"


def without_label(stored: str) -> str:
    """The cell for a code that has no label beside others that have, so that it is read as no result."""
    return f"{stored} (no label)"


class CutoffsOnCodes(WarningMessage):
    """A variable under `cutoffs` has a label for each of its values. The cut-offs apply to the stored codes.

    Check that the codes are in the order of the score. To go by the labels, list them under `grades`.
    """

    code = "cutoffs-on-labelled-values"
    labels: Sequence[ValueLabel]

    def text(self) -> str:
        return f"The cut-offs apply to the codes, not to their labels: {listed(self.labels)}."


class UnknownValueLabels(WarningMessage):
    """A test or the reference is coded 0 and 1, and its labels are unknown words. 1 is taken as positive.

    Confirm or correct that under `values`, by the codes or by the labels.
    """

    code = "unknown-value-labels"
    labels: Sequence[ValueLabel]

    def text(self) -> str:
        return (
            f"These labels are not known words, so 1 is taken as positive: {listed(self.labels)}. "
            "Confirm or correct that with `values`."
        )


class ResultDeclaredMissing(WarningMessage):
    """The file declares a value missing although its label is a result. It counts as not done.

    To count it as a result, list its code or its label under `values`.
    """

    code = "result-declared-missing"
    label: ValueLabel

    def text(self) -> str:
        return (
            f"The file declares {self.label} missing, so it counts as not done. "
            "To count it otherwise, list it under `values`."
        )


def _contradiction(label: ValueLabel, meaning: Result) -> str:
    return f"The file says {label}, but by the settings that code is {meaning}."


class ValueLabelOverridden(WarningMessage):
    """The settings give a code of one column another meaning than its label has. The settings are followed.

    Check which of the two is right.
    """

    code = "value-label-overridden"
    label: ValueLabel
    meaning: Result

    def text(self) -> str:
        return f"{_contradiction(self.label, self.meaning)} The settings are followed."


class ValueLabelContradicted(ErrorMessage):
    """`values` gives a code a meaning in all columns, and in this one its label says the opposite.

    Name the labels under `values` and not the codes, or give the codes by column, under `values.columns`.
    """

    code = "value-label-contradicted"
    label: ValueLabel
    meaning: Result

    def text(self) -> str:
        return (
            f"{_contradiction(self.label, self.meaning)} "
            "Name the labels in the settings, or give codes by column, under `values.columns`."
        )
