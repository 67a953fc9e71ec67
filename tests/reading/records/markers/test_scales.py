"""How grades and measurements become results."""

import pytest
from diagnostics import only
from tiny_tables import accepted, cases, errors, take, uses

from screening.messages.reading import account
from screening.messages.reading import markers as messages
from screening.messages.reading.cells import AmbiguousThousandsMark

LOW = "|low_is_positive: [M]"
HIGH = "cutoffs: {M: [5]}"
CURVE = "cutoffs: {M: []}"


def table(printed):
    """The first person is diseased, and the others are healthy."""
    return "M,reference" + "".join(f"|{cell},{int(not i)}" for i, cell in enumerate(printed.split(";")))


def result(cell, settings):
    (sample,) = accepted(table(f"{cell};3"), settings).samples
    return sample.patterns[sample.diseased.index(1)]


@cases(
    "cutoff, low, name, signs",
    {
        "bare": ("5", "", "M >= 5", "-++"),
        "bare and low": ("5", LOW, "M <= 5", "++-"),
        "above": ("> 5", "", "M > 5", "--+"),
        "from": ("≥5", "", "M >= 5", "-++"),
        "below": ("<5", "", "M < 5", "+--"),
        "below and low": ("<5", LOW, "M < 5", "+--"),
        "up to": ("≤ 5", "", "M <= 5", "++-"),
    },
)
def test_which_side_of_a_cutoff_is_positive(cutoff, low, name, signs):
    settings = f"cutoffs: {{M: ['{cutoff}']}}{low}"
    assert "".join(result(cell, settings) for cell in ("4.9", "5", "5.1")) == signs
    assert uses(take(table("7;3"), settings), "M") == (account.MarkerTests([name]),)


@pytest.mark.parametrize("cutoffs, names", [("9, 5", ["M >= 5", "M >= 9"]), ("<5, <9", ["M < 9", "M < 5"])])
def test_tests_run_from_lenient_to_strict(cutoffs, names):
    evidence = accepted(table("7;3"), f"cutoffs: {{M: [{cutoffs}]}}")
    assert [test[:2] for test in evidence.tests] == [(name, "M") for name in names]
    assert result("7", f"cutoffs: {{M: [{cutoffs}]}}") == "+-"


@cases(
    "settings, cause",
    {
        "both ways": ("cutoffs: {M: [5, <3]}", messages.CutoffsPointBothWays("M")),
        "against the direction": ("cutoffs: {M: ['>5']}" + LOW, messages.CutoffContradictsDirection("M")),
        "a word": ("cutoffs: {M: [high]}", messages.InvalidCutoff("M", "high")),
        "a comma": ("cutoffs: {M: ['1,5']}", messages.InvalidCutoff("M", "1,5")),
        "infinite": ("cutoffs: {M: ['1e999']}", messages.InvalidCutoff("M", "1e999")),
        "a grade twice": ("grades: {M: [a b, AB, c]}", messages.RepeatedGrade("M")),
    },
)
def test_a_scale_that_makes_no_sense_is_refused(settings, cause):
    problem = only(take(table("7;3"), settings), type(cause))
    assert (problem.cause, problem.column) == (cause, "M")


@cases(
    "cell, settings, sign",
    {
        "below the cut-off": ("<5", HIGH, "-"),
        "from the cut-off": (">=5", HIGH, "+"),
        "above the cut-off": (">5", HIGH, "+"),
        "low and below": ("<=5", HIGH + LOW, "+"),
        "low and above": (">5", HIGH + LOW, "-"),
        "a positive word": ("pos", HIGH, "+"),
        "a negative word": ("not detected", HIGH + LOW, "-"),
        "one is a measurement": ("1", HIGH, "-"),
        "zero is a measurement": ("0", HIGH + LOW, "+"),
        "not done": ("not done", HIGH, "?"),
        "coded positive": ("1", HIGH + "|values: {columns: {M: {positive: [1]}}}", "+"),
        "coded negative": ("99", HIGH + "|values: {columns: {M: {negative: [99]}}}", "-"),
        "coded missing": ("99", HIGH + "|values: {missing: [99], columns: {M: {missing: [99]}}}", "?"),
        "a word for missing": ("lost", HIGH + "|values: {missing: [lost, 99]}", "?"),
        "a stated word": ("hi", HIGH + "|values: {positive: [hi]}", "+"),
        "a grade in another spelling": ("2 B", "grades: {M: [3, 2b, x]}", "+-"),
        "the highest grade": ("X", "grades: {M: [3, 2b, x]}", "++"),
        "no grade": ("NA", "grades: {M: [3, x]}", "?"),
        "an inconclusive grade": ("equivocal", "grades: {M: [3, x]}|indeterminate: positive", "+"),
        "a stated inconclusive": (
            "u",
            "grades: {M: [3, x]}|indeterminate: negative|values: {indeterminate: [u]}",
            "-",
        ),
    },
)
def test_the_result_of_a_cell(cell, settings, sign):
    assert result(cell, settings) == sign


@cases(
    "printed, settings, kind, row",
    {
        "up to the cut-off": ("<=5;3", HIGH, messages.BoundSpansCutoff, 2),
        "above less": (">4;3", HIGH, messages.BoundSpansCutoff, 2),
        "low and from": (">=5;3", HIGH + LOW, messages.BoundSpansCutoff, 2),
        "an unknown grade": ("a;x", "grades: {M: [a, b]}", messages.UnknownGrade, 3),
        "a result for a grade": ("a;pos", "grades: {M: [a, b]}", messages.UnknownGrade, 3),
        "a missing code": (
            "99;3",
            HIGH + "|values: {missing: [99]}",
            messages.MissingCodeOrMeasurement,
            None,
        ),
        "inconclusive": ("7;3;equivocal", CURVE, messages.InconclusiveOnCurve, 4),
        "counted": ("7;3;equivocal", CURVE + "|indeterminate: positive", messages.InconclusiveOnCurve, 4),
        "a rule too": ("7;3;equivocal", "cutoffs: {M: [5, youden]}", messages.InconclusiveOnCurve, 4),
        **{
            f"beyond {bound}{low}": (f"{value};{bound}", CURVE + low, messages.MeasurementBeyondBound, 2)
            for value, bound in [("1", "<2"), ("1", "≤2"), ("9", ">8"), ("9", "≥8")]
            for low in ("", LOW)
        },
        "two floors": ("<1;<2", CURVE, messages.MeasurementBeyondBound, 2),
        "two ceilings": (">9;>8", CURVE, messages.MeasurementBeyondBound, 2),
    },
)
def test_a_cell_without_a_certain_result_is_refused(printed, settings, kind, row):
    assert errors(take(table(printed), settings)) == [(kind, row, "M")]


def test_a_bound_is_refused_for_the_first_cutoff_that_it_spans():
    assert (
        only(take(table("<9;3"), "cutoffs: {M: [7, 5, 9]}"), messages.BoundSpansCutoff).cause.test == "M >= 5"
    )


@cases(
    "printed, settings, healthy",
    {
        "on open bounds": (">8;<2;2;8", CURVE, [1, 1, 1, 0]),
        "on closed bounds": (">=8;<=2;2;8", CURVE, [2, 1]),
        "low": (">8;<2;5", CURVE + LOW, [0, 1, 1]),
        "words beyond bounds": ("pos;neg;<2;>8", CURVE, [1, 1, 1, 0]),
        "excluded": ("7;3;equivocal", CURVE + "|indeterminate: exclude", [1, 0]),
        "beyond a bound with a cut-off": ("7;<2;1", HIGH, [1, 1, 0]),
    },
)
def test_bounds_and_words_have_their_rank(printed, settings, healthy):
    assert accepted(table(printed), settings).grades[0].healthy == healthy


def test_a_comma_marks_thousands_only_where_commas_separate_the_cells():
    assert result('"1,250"', HIGH) == "+"
    assert errors(take("M;reference|1,250;1|7;0", HIGH)) == [(AmbiguousThousandsMark, 2, "M")]
    assert errors(take("M;reference|1.250;1|7;0", HIGH)) == [(AmbiguousThousandsMark, 2, "M")]


@pytest.mark.parametrize("cell, sign", [("1e3", "+"), ("1e-3", "-")])
def test_a_number_with_a_letter_is_a_measurement(cell, sign):
    assert result(cell, HIGH) == sign


def test_an_unknown_word_is_no_negative():
    assert [error[1:] for error in errors(take(table("7;odd"), HIGH))] == [(3, "M")]


def test_an_inconclusive_measurement_may_count_at_a_stated_cutoff():
    assert result("equivocal", HIGH + "|indeterminate: positive") == "+"
