"""Errors and warnings about the arguments of the library's functions."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Note, Phrase, WarningMessage
from screening.messages.grammar import listed, listed_in_full

_TUPLES = "A tuple is (correct, of); for several known values, give a list or an array."
ProportionOf = Literal["accuracy", "prevalence", "known sensitivity"]
_HOW_TO_WRITE = {
    "accuracy": "Write 0.95 for 95%, and counts as a tuple: (86, 88).",
    "prevalence": "Write 0.05 for 5%.",
    "known sensitivity": "Write 0.95 for 95%; counts need a study's table.",
}


class AtElement(Phrase):
    """The first element of an array that a message holds for."""

    element: str | Sequence[int]  # its label in a Series, or its position
    others: int

    def text(self) -> str:
        place = f'"{self.element}"' if isinstance(self.element, str) else f"position {listed(self.element)}"
        more = f" and {numbers.count(self.others)} more" if self.others else ""
        return f"This is at {place}{more}."


class ArgumentIsFrame(ErrorMessage):
    """A whole DataFrame was given where numbers are expected.

    Give one of its columns.
    """

    code = "argument-is-dataframe"

    def text(self) -> str:
        return "This is a DataFrame. Give one of its columns."


class ArgumentNotNumeric(ErrorMessage):
    """An argument cannot be turned into numbers.

    Give a number, an array or a Series of numbers.
    """

    code = "argument-not-numeric"
    given: str  # as Python shows it, or the type of a Series
    is_series: bool

    def text(self) -> str:
        given = f"a Series of {self.given}" if self.is_series else self.given[:60]
        return f"This must be a number or an array of numbers, not {given}."


class ArgumentEmpty(ErrorMessage):
    """An array has no elements.

    Check the selection that made it.
    """

    code = "argument-empty"

    def text(self) -> str:
        return "This is empty."


class ArgumentMissingValue(ErrorMessage):
    """An element that the answer needs is missing.

    Fill it in, or leave that element out.
    """

    code = "argument-missing-value"

    def text(self) -> str:
        return "This is missing."


class ArgumentNotCount(ErrorMessage):
    """A number of people is negative, fractional or above 10¹².

    Give whole numbers of people.
    """

    code = "argument-not-a-count"
    value: float
    in_tuple: bool = False

    def text(self) -> str:
        lead = f"{numbers.typed(self.value, 15)} is not a number of people"
        return f"{lead}. {_TUPLES}" if self.in_tuple else f"{lead}: it must be whole, from 0 to 10¹²."


class ArgumentAboveTotal(ErrorMessage):
    """A count is larger than the total that it is a part of.

    Check that the two were not swapped.
    """

    code = "argument-above-total"
    value: float
    total: str | None  # its argument; None within a tuple

    def text(self) -> str:
        value = numbers.typed(self.value, 15)
        if self.total is None:
            return f"{value} correct are more than all the people. {_TUPLES}"
        return f"{value} is more than {self.total}."


class ArgumentNotProportion(ErrorMessage):
    """A proportion lies outside the range from 0 to 1.

    Write 0.95 for 95%.
    """

    code = "argument-not-a-proportion"
    value: float
    quantity: ProportionOf

    def text(self) -> str:
        value = numbers.typed(self.value, 15)
        return f"This must be a proportion from 0 to 1, not {value}. {_HOW_TO_WRITE[self.quantity]}"


class ArgumentZero(ErrorMessage):
    """The people tested, the people behind a proportion, or the sensitivity of a programme is 0.

    Give a value above 0.
    """

    code = "argument-zero"

    def text(self) -> str:
        return "This must be above 0."


class ArgumentsCountNobody(ErrorMessage):
    """Every count is 0 or missing.

    Give the counts.
    """

    code = "argument-counts-all-zero"

    def text(self) -> str:
        return "They count nobody."


class ElementCountsNobody(Note):
    """In this element of the arrays nobody was tested, or a count is missing, so it has no estimate.

    Nothing needs doing: the other elements are not affected.
    """

    code = "array-element-without-counts"

    def text(self) -> str:
        return "Nobody is counted."


class Shape(NamedTuple):
    argument: str
    lengths: Sequence[int]


class ShapesDiffer(ErrorMessage):
    """The arrays do not broadcast together, by numpy's rules.

    Give arrays of one shape, or single numbers beside them.
    """

    code = "argument-shapes-differ"
    shapes: Sequence[Shape]

    def text(self) -> str:
        each = listed(f"{one.argument} has {tuple(one.lengths)}" for one in self.shapes)
        return f"The shapes do not broadcast together: {each}."


class IndexesDiffer(ErrorMessage):
    """Two Series have different indexes, so their rows may not belong together.

    Align the two, or use `.to_numpy()` to pair them by position.
    """

    code = "argument-indexes-differ"
    other: str

    def text(self) -> str:
        return (
            f"Its index is not that of {self.other}, so their rows may not belong together. "
            "Align the two, or use .to_numpy() to pair them by position."
        )


class AmbiguousPair(WarningMessage):
    """The lists [1, 1] and [0, 1] are read as the result of one person, but may mean two known values.

    For known values, give a numpy array; for a count, a tuple.
    """

    code = "argument-ambiguous-pair"
    correct: int

    def text(self) -> str:
        return f"[{self.correct}, 1] is read as a count of one person. For known values, give an array."


class HalfOfPair(WarningMessage):
    """Only one of the two counts of the diseased, or of the healthy, is given, so neither is used.

    Give the other count, with 0 if there was nobody.
    """

    code = "argument-counts-incomplete"
    arguments: tuple[str, str]

    def text(self) -> str:
        return f"Only one of {listed_in_full(self.arguments)} is given, so neither is used."


class CheckAccuracy(Phrase):
    def text(self) -> str:
        return "Check sensitivity and specificity."


class GiveExpectedCases(Phrase):
    def text(self) -> str:
        return "Give expected_cases."


class PrevalenceArgumentNeeded(ErrorMessage):
    """A decision was asked for from accuracies alone.

    Give `prevalence`.
    """

    code = "argument-prevalence-needed"

    def text(self) -> str:
        return "Give it: accuracies alone say nothing of how common the disease is."


class SensitivityArgumentNeeded(ErrorMessage):
    """Missed cases were asked for from counts alone.

    Give `sensitivity`, or tables that hold a study of the test.
    """

    code = "argument-sensitivity-needed"

    def text(self) -> str:
        return "Give it, or give tables that hold a study of the test."


class AccuracyNotPair(ErrorMessage):
    """An entry of `accuracies` does not have two parts.

    Give (sensitivity, specificity).
    """

    code = "argument-not-a-pair"

    def text(self) -> str:
        return "This must be a pair: (sensitivity, specificity)."


class ArrayInDecision(ErrorMessage):
    """`ranking` and `rules` take one sensitivity and one specificity for each test.

    Call the function once for each value.
    """

    code = "argument-not-a-single-value"

    def text(self) -> str:
        return "A decision takes one value, and not an array."


class OneAccuracyForSeveralTests(ErrorMessage):
    """One sensitivity and specificity were given for a survey of several tests.

    Give a table with a row for each test.
    """

    code = "argument-one-accuracy-for-several-tests"
    tests: Sequence[str]

    def text(self) -> str:
        return f"One value cannot serve {listed(self.tests)}. Give a table with a row for each test."
