"""Messages about tables of sensitivities and specificities, as papers report them."""

from collections.abc import Sequence
from typing import Literal

from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed, listed_in_full, quoted
from screening.messages.notes import Measure
from screening.messages.private import Cell


class Scale(Phrase):
    """In a file's account, how a column of accuracies is written."""

    unit: Literal["percentages", "proportions", "fractions"]

    def text(self) -> str:
        return self.unit


class SummaryRowsLeftOut(Phrase):
    """In a file's account, after a number of rows."""

    def text(self) -> str:
        return "of totals, left out"


class SummaryRowSkipped(WarningMessage):
    """A row of reported accuracies is called a total or a summary, so it is not taken as a study.

    If it is a study, give it another name.
    """

    code = "summary-row-skipped"

    def text(self) -> str:
        return "This row of totals is not a study, and is skipped."


class DenominatorDisagrees(ErrorMessage):
    """An accuracy is given as a fraction, and the column of sample sizes gives another denominator.

    Check both against the source, and correct one.
    """

    code = "denominator-mismatch"

    def text(self) -> str:
        return "This size is not the fraction's denominator."


class OnlyOneLimit(ErrorMessage):
    """A reported accuracy has only one of the limits of its confidence interval.

    Give both limits, or neither.
    """

    code = "interval-incomplete"
    measure: Measure

    def text(self) -> str:
        return f"The {self.measure} has only one limit."


class PercentageContradictsSetting(ErrorMessage):
    """A cell has a % sign, although `values.percent` says that its column holds proportions.

    Correct the cell or the setting.
    """

    code = "percentage-contradicts-setting"

    def text(self) -> str:
        return "This is a percentage, but values.percent is false."


class PercentageOrProportion(ErrorMessage):
    """A value such as 0.9 or 1.5 may be a percentage or a proportion, and its column does not settle which.

    Write the whole column one way, or set `values.percent`.
    """

    code = "ambiguous-percentage-or-proportion"
    cell: Cell

    def text(self) -> str:
        return (
            f'"{self.cell}" may be a percentage or a proportion. Write the whole column one way, or say '
            "which it is: `values: {percent: true}` or `values: {percent: false}`."
        )


class ReadAsPercentage(WarningMessage):
    """A value of 1 or less stands in a column of percentages, so 0.9 is read as 0.9%.

    If it is a proportion, multiply it by 100.
    """

    code = "value-taken-as-percentage"
    merged_by = "cells"
    measure: Measure
    cells: Sequence[Cell]

    def text(self) -> str:
        cells = listed(quoted(self.cells), len(self.cells))
        if len(self.cells) == 1:
            return f"{cells} is read as a percentage, like its column."
        return f"{cells} are read as percentages, like the rest of the column of {self.measure}."


class IntervalLevelNot95(ErrorMessage):
    """A heading gives an interval at 80%, 90% or 99%, and only 95% intervals are read.

    Convert the limits, or give the sample sizes in their place.
    """

    code = "interval-level-not-95"

    def text(self) -> str:
        return "Only 95% intervals are read. Convert these, or give the sample sizes."


class PrecisionNotRead(WarningMessage):
    """An unread column seems to give sample sizes, limits or standard errors. Without any, a reported
    accuracy is taken as known exactly.

    Name the sizes or limits under `columns`. Convert a standard error to limits first.
    """

    code = "uncertainty-column-not-read"
    merged_by = "headings"
    headings: Sequence[str]

    def text(self) -> str:
        if len(self.headings) == 1:
            subject, remedy = "This column is", "To use it, name it"
        else:
            subject, remedy = (
                f"The columns {listed_in_full(quoted(self.headings))} are",
                "To use one, name it",
            )
        return (
            f"{subject} not used, so accuracies may be taken as known. {remedy} under `columns`: "
            "as n_diseased, n_healthy, sensitivity_interval, sensitivity_lower and so on."
        )
