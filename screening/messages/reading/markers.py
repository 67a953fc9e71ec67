"""About graded and measured tests: their settings, their values, and their curves."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell

_STATE_IT = "State the cut-off as a number, or give [] for the curve alone."


class RepeatedGrade(ErrorMessage):
    """`grades` lists one grade twice for a test. Case and spaces do not tell grades apart.

    List each grade once, from the least suspicious to the most.
    """

    code = "repeated-grade"
    marker: str

    def text(self) -> str:
        return f"grades.{self.marker} lists a grade twice."


class UnknownGrade(ErrorMessage):
    """A value of a graded test is none of those listed under `grades`.

    Correct the value, or add it to `grades` in its place in the order.
    """

    code = "unknown-grade"
    value: Cell
    grades: Sequence[str]

    def text(self) -> str:
        grades = listed(self.grades)
        return f'"{self.value}" is not one of the grades {grades}. Correct it, or add it to grades.'


class InvalidCutoff(ErrorMessage):
    """An entry under `cutoffs` is neither a number nor a rule for choosing one.

    Write a number with a decimal point, a comparison such as `"<= 35"`, `youden`, `best`, or a target.
    """

    code = "cutoff-invalid"
    marker: str
    entry: str

    def text(self) -> str:
        return (
            f'cutoffs.{self.marker} has "{self.entry}", which is not a cut-off such as 4, 0.35 or "<= 35", '
            'nor youden, best or a target such as "specificity >= 0.95".'
        )


class CutoffsPointBothWays(ErrorMessage):
    """Some cut-offs of a test take high values as positive, and others low ones.

    Write them all with `>=` or `>`, or all with `<=` or `<`.
    """

    code = "cutoff-directions-differ"
    marker: str

    def text(self) -> str:
        return f"cutoffs.{self.marker} needs cut-offs that all point one way, high or low."


class CutoffContradictsDirection(ErrorMessage):
    """`low_is_positive` names a test whose cut-off is written with `>=` or `>`.

    Turn the comparison round, or take the test out of `low_is_positive`.
    """

    code = "cutoff-contradicts-low-is-positive"
    marker: str

    def text(self) -> str:
        return (
            f"cutoffs.{self.marker} takes high values as positive, but low_is_positive names it. Correct one."
        )


class MissingCodeOrMeasurement(ErrorMessage):
    """`values.missing` lists a number for all columns, and in a measured column it may be a real value.

    Give `missing` for each column by itself, under `values.columns`.
    """

    code = "ambiguous-missing-value-code"
    missing_code: str  # as the settings have it

    def text(self) -> str:
        return (
            f"Is {self.missing_code} a measurement here, or missing? "
            "Give `missing` for each column, under values.columns."
        )


class InconclusiveOnCurve(ErrorMessage):
    """A ROC curve, or the choice of a cut-off, ranks people by their values, and an inconclusive result has
    no rank.

    Leave such results out with `indeterminate: exclude`, or state the cut-offs as numbers.
    """

    code = "roc-with-inconclusive-result"
    value: Cell

    def text(self) -> str:
        return (
            f'"{self.value}" has no place on a curve. Leave such results out with `indeterminate: exclude`, '
            "or state the cut-offs as numbers."
        )


class MeasurementBeyondBound(ErrorMessage):
    """One measurement is censored, such as `<0.1`, and another lies in that range, such as 0.05, so the two
    cannot be ranked.

    Write both as the censored value.
    """

    code = "measurement-in-censored-range"
    value: Cell

    def text(self) -> str:
        return (
            f'"{self.value}" lies beyond a bound such as "<0.1" on another row, so the two cannot be put in '
            "order. Write both as that bound."
        )


class BoundSpansCutoff(ErrorMessage):
    """A measurement is censored, such as `<10`, and the true value may lie on either side of a cut-off.

    Give the value, or list the censored one under `values.missing`.
    """

    code = "censored-value-spans-cutoff"
    value: Cell
    test: str

    def text(self) -> str:
        return (
            f'"{self.value}" does not say whether {self.test}. '
            "Give the value, or list it under values.missing."
        )


class CurveWithSampling(ErrorMessage):
    """The list has weights, clusters or strata. The methods for a ROC curve and for choosing a cut-off do not
    allow for them.

    State the cut-off as a number.
    """

    code = "roc-with-sampling-design"

    def text(self) -> str:
        return (
            "Neither a curve nor the choice of a cut-off allows for weights, clusters or strata. "
            "State the cut-off as a number."
        )


class CurveOfSeveralTests(ErrorMessage):
    """`cutoffs` asks for a curve or a chosen cut-off of a column that holds the results of several tests.

    Name each test under `cutoffs`, as the column of test names has it.
    """

    code = "roc-of-several-tests"

    def text(self) -> str:
        return "With a column of test names, name each test under `cutoffs`, and not the column of results."


class MarkerWithoutValues(ErrorMessage):
    """A curve or a chosen cut-off is asked for, but the marker is missing for everybody.

    Fill in the values, or take the marker out of `cutoffs`.
    """

    code = "marker-without-values"

    def text(self) -> str:
        return "Nobody has a value of this marker."


class CurveWithoutReference(ErrorMessage):
    """A curve or a chosen cut-off needs the true status, and nobody in one study or stratum has it.

    State the cut-off as a number, or leave that study out with `where`.
    """

    code = "roc-without-reference"
    study: Cell

    def text(self) -> str:
        return (
            f'Nobody in "{self.study}" has a reference result, so this marker has no curve there, and '
            "no cut-off can be chosen. State the cut-off as a number."
        )


class CurveInSeveralFiles(ErrorMessage):
    """Two tables have the same marker for one study, and their curves are not added up.

    Put the study's people in one file, or give the studies different names.
    """

    code = "roc-in-several-tables"
    study: Cell

    def text(self) -> str:
        return f'Another table has this marker for "{self.study}". Put the study\'s people in one file.'


class ChoiceInSeveralStudies(ErrorMessage):
    """A cut-off is to be chosen for a marker that several studies, strata or files have.

    Keep one of them with `where`, state the cut-off as a number, or give `[]` for the curves alone.
    """

    code = "cutoff-choice-in-several-studies"

    def text(self) -> str:
        return (
            "A cut-off is chosen in one study, but this marker is in several studies, strata or files, "
            f"which would each choose their own. Keep one, with `where`. {_STATE_IT}"
        )


class ChoiceWithUnverified(ErrorMessage):
    """A cut-off is to be chosen, but some people have no reference result, which may bias the choice.

    State the cut-off as a number, or give `[]` for the curve alone.
    """

    code = "cutoff-choice-with-partial-verification"

    def text(self) -> str:
        return f"Some people were not verified, so a cut-off chosen on the rest may be biased. {_STATE_IT}"


class ChoiceWithTooFew(ErrorMessage):
    """A cut-off is to be chosen, and cross-validated, on fewer than two diseased or two healthy people.

    State the cut-off as a number, or give `[]` for the curve alone.
    """

    code = "cutoff-choice-with-too-few-people"

    def text(self) -> str:
        return f"Choosing a cut-off needs at least two diseased and two healthy people. {_STATE_IT}"
