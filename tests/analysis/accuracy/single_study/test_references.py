"""Which samples are corrected for their reference, and what is said when they are not."""

import pytest
from pytest import approx
from tiny import NAN, cases, classes, grades, inputs, placed, report, sample

from screening.analysis.accuracy.single_study.references import KEY, References
from screening.analysis.accuracy.single_study.sources import imperfect
from screening.evidence import Exposure, Round
from screening.messages.accuracy import reference as messages
from screening.messages.accuracy.estimates import AssumesMissingAtRandom
from screening.messages.methods import single_study as methods

ROW = report("R", (0.9, 0.95), study="s")


def given(tables, stated, rows=()):
    key = stated and dict(zip(("sensitivity", "specificity"), stated, strict=True))
    return inputs(*tables, references=rows, reference_accuracy=key)


def references(*arguments):
    found = given(*arguments)
    return References(found.evidence, found.settings.reference_accuracy)


@cases(
    "table, stated, rows, value",
    nothing_stated=(sample(), None, [], None),
    perfect=(sample(), (1, 1), [], None),
    perfect_on_one_side=(sample(), (1, 0.9), [], [1, 0.9]),
    no_error_seen=(sample(), ([9, 9], 1), [], [1, 1]),
    rebuilt_counts=(sample(reported=True), (0.9, 0.95), [], None),
    its_row=(sample(reference="R"), None, [ROW, report("Q", study="s"), report("R", study="t")], [0.9, 0.95]),
    anothers_row=(sample(), None, [ROW], None),
    the_less_certain_of_each=(
        sample(reference="R"),
        ([9, 10], 0.9502),
        [report("R", (0.9002, 0.95), (NAN, 20), study="s")],
        [0.9, 0.95],
    ),
)
def test_the_reference_of_a_sample(table, stated, rows, value):
    found = references([table], stated, rows).for_sample(table)
    assert (found and list(found.value)) == value


def test_a_curve_takes_the_reference_of_its_own_study_and_marker():
    tables = [sample("A M1", reference="R"), sample("M1", stratum="men"), grades([1, 2], [2, 1])]
    assert set(references(tables, None, [ROW]).by_marker()) == {("s", "A"), ("s", "M")}


@cases(
    "table, stated, rows, expected",
    just_better_than_chance=(sample(), (0.5, 0.51), [], []),
    rounded_alike=(sample(), (0.9004, 0.9496), [ROW], []),
    key_above_row=(sample(), (0.9006, 0.95), [ROW], [(messages.ReferenceAccuracyConflict, KEY)]),
    key_below_row=(sample(), (0.9, 0.9494), [ROW], [(messages.ReferenceAccuracyConflict, KEY)]),
    case_control=(
        sample(design="case-control"),
        (0.9, 0.95),
        [],
        [(messages.CaseControlNotCorrectable, KEY)],
    ),
    case_control_by_row=(
        sample(design="case-control", reference="R"),
        None,
        [ROW],
        [(messages.CaseControlNotCorrectable, None)],
    ),
    case_control_not_corrected=(sample(design="case-control"), (1, 1), [], []),
    design_unstated=(sample(design="unstated"), (0.9, 0.95), [], []),
)
def test_a_reference_that_cannot_be_used_is_refused(table, stated, rows, expected):
    assert placed(references([table], stated, rows).errors()) == expected


@cases(
    "tables, stated, expected",
    no_key=([report()], None, []),
    used=([sample()], (0.9, 0.95), []),
    perfect=([sample(), Round("p", "", "A", 1, 9, 1, 1)], (1, 1), [messages.ReferenceAccuracyNotUsed(True)]),
    reports_only=(
        [report()],
        (0.9, 0.95),
        [messages.ReportsNotCorrected(["r"]), messages.ReferenceAccuracyNotUsed(False)],
    ),
    some_rebuilt=(
        [sample(), sample(study="t", reported=True)],
        (0.9, 0.95),
        [messages.ReportsNotCorrected(["t"])],
    ),
    exposures=(
        [sample(), Exposure("e", "", "cohort", 1, 1, 1, 1)],
        (0.9, 0.95),
        [messages.ConfirmedCasesNotCorrected()],
    ),
    rounds=(
        [sample(), Round("p", "", "A", 1, 9, 1, 1)],
        (0.9, 0.95),
        [messages.ConfirmedCasesNotCorrected()],
    ),
)
def test_what_the_key_leaves_uncorrected_is_warned_about(tables, stated, expected):
    assert [one.cause for one in references(tables, stated).warnings()] == expected


def corrected(tables, stated):
    found = given(tables, stated)
    return imperfect.fit(tables, found)


@cases(
    "other, stated, warned",
    two_uncertain=(sample(study="t"), ([98, 100], 0.98), True),
    known=(sample(study="t"), (0.98, 0.98), False),
    different_tests=(sample("B", study="t"), ([98, 100], 0.98), False),
    different_strata=(sample(stratum="men"), ([98, 100], 0.98), False),
    one_corrected=(sample(study="t", reported=True), ([98, 100], 0.98), False),
)
def test_pooled_studies_that_share_an_uncertain_reference_are_warned_about(other, stated, warned):
    found = corrected([sample(), other], stated)
    assert (messages.SharedReferenceError(["A"]) in [one.cause for one in found.warnings]) == warned
    assert found.statements == [
        methods.ImperfectReference([methods.ReferenceValues(0.98, 0.98, stated[0] == 0.98, True)])
    ]


@cases(
    "table, notes, statements",
    cohort=(sample(), [], []),
    unstated=(sample(design="unstated"), [messages.CorrectionAssumesCohort], []),
    unverified=(
        sample("A", {"+": (16, 4), "-": (4, 36, 20)}),
        [AssumesMissingAtRandom],
        [methods.PartialVerification],
    ),
)
def test_a_correction_says_what_it_assumes(table, notes, statements):
    found = corrected([table], (0.98, 0.98))
    assert classes(found.estimates[0].note[0]) == [messages.CorrectedForReference, *notes]
    assert classes(found.statements) == [methods.ImperfectReference, *statements]


@pytest.mark.parametrize("side", ["sensitivity", "specificity"])
@cases(
    "rare, others, expected",
    within_bounds=(30, 180, []),
    just_outside=(19, 180, [messages.CorrectedEstimateTruncated]),
    far_outside=(2, 180, [messages.CorrectedEstimateTruncated, messages.TableContradictsReference]),
    an_empty_cell_among_few=(0, 18, [messages.CorrectedEstimateTruncated]),
    an_empty_cell_among_many=(
        0,
        180,
        [messages.CorrectedEstimateTruncated, messages.TableContradictsReference],
    ),
)
def test_fewer_errors_than_the_reference_alone_would_make_are_doubted(side, rare, others, expected):
    """The reference errs in a tenth, so even a perfect test disagrees with it once for each nine."""
    counts = {"+": (others, others / 3), "-": (rare, others)}
    if side == "specificity":
        counts = {"+": (others, rare), "-": (others / 3, others)}
    found = corrected([sample("A", counts)], (0.9, 0.9))
    (batch,) = found.estimates
    assert classes(one.cause for one in found.warnings) == expected == classes(batch.note[0])[1:]
    assert list(batch.truncated) == [bool(expected)]
    assert (getattr(batch.classical, side).estimate[0] == approx(1)) == bool(expected)
