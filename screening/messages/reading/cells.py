"""Messages about a cell whose text is not the number that its column needs."""

from screening.messages.base import ErrorMessage
from screening.messages.private import Cell


class AmbiguousThousandsMark(ErrorMessage):
    """A number such as 1.256 may be a decimal or may be 1256, and nothing in its table says which.

    Write it without a thousands mark.
    """

    code = "ambiguous-thousands-mark"
    cell: Cell
    is_count: bool

    def text(self) -> str:
        remedy = "Write the count in plain digits." if self.is_count else "Write it without the latter."
        return f'"{self.cell}" may be a decimal or have a thousands mark. {remedy}'


class CountNotANumber(ErrorMessage):
    """A cell in a column of counts holds something other than a number.

    Write the number of people: 0 for none, or nothing if it is not known.
    """

    code = "count-not-a-number"
    cell: Cell
    is_dash: bool

    def text(self) -> str:
        hint = " Write 0 for none, or leave it blank if it is not known." if self.is_dash else ""
        return f'"{self.cell}" is not a number.{hint}'


class MeasurementNotANumber(ErrorMessage):
    """A cell in a column of measurements is neither a finite number, nor a bound such as <0.1, nor a result.

    Correct it, or say what it means under `values`.
    """

    code = "measurement-not-a-number"
    cell: Cell

    def text(self) -> str:
        return (
            f'"{self.cell}" is not a number. Correct it, or list it under values.negative, .positive or '
            ".missing."
        )


class IntervalUnreadable(ErrorMessage):
    """A cell should give the two limits of a confidence interval, but does not.

    Write them as 78–91, 78 to 91 or (0.78, 0.91).
    """

    code = "interval-invalid"
    cell: Cell

    def text(self) -> str:
        return f'"{self.cell}" is not an interval such as 78–91.'


class AccuracyUnreadable(ErrorMessage):
    """A cell should give a sensitivity or a specificity, but is in none of the known forms.

    Write a proportion, a percentage or a fraction, with or without its interval.
    """

    code = "reported-accuracy-invalid"
    cell: Cell

    def text(self) -> str:
        return f'"{self.cell}" is not a value such as 0.85, 85%, 56/70 or 85% (78–91).'


class FractionImpossible(ErrorMessage):
    """A sensitivity or a specificity is a fraction whose denominator is 0, or less than its numerator.

    Write the number of correct results over the number of people, as in 56/70.
    """

    code = "fraction-invalid"
    cell: Cell

    def text(self) -> str:
        return f'"{self.cell}" is not a share of people.'


class FractionDisagrees(ErrorMessage):
    """A cell gives both a fraction and a percentage or proportion, which differ by more than rounding.

    Check both against the source, and correct one.
    """

    code = "fraction-mismatch"
    cell: Cell

    def text(self) -> str:
        return f'In "{self.cell}", the fraction and the value beside it disagree.'
