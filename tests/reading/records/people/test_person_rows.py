"""Lists of people and tables of counted patterns are told apart, and their columns given a use."""

import numpy as np
import pytest
from diagnostics import causes, only
from tiny_tables import accepted, cases, cells, errors, places, take, uses

from screening.messages.reading import people as messages
from screening.messages.reading.results import ColumnsTakenAsTests, InconclusiveReference, UnknownResult
from screening.messages.reading.unread import ColumnNotRead, SeeTheWarning
from screening.reading.records.people import person_rows

FOUR = ["pos,1", "pos,0", "neg,1", "neg,0"]
SIX = [*FOUR, ",1", ",0"]


def beside(heading, printed, rows=None):
    """A list whose first column holds these cells."""
    printed = printed.split()
    rows = rows or FOUR * len(printed)
    return "|".join([f"{heading},rdt,reference", *map(",".join, zip(printed, rows, strict=False))])


def test_rows_of_very_many_columns_stay_apart():
    columns = [np.array([0, 1, 0, 0]), *[np.array([0, 0, 1, 0])] * 70]
    assert person_rows.group(columns).tolist() == [0, 1, 2, 0]


def test_the_rows_of_a_group_keep_their_order():
    found = person_rows.rows_of_groups(np.arange(90) % 3)
    assert [rows.tolist() for rows in found] == [list(range(start, 90, 3)) for start in range(3)]


@cases(
    "table, settings, names",
    {
        "study ID": (beside("study ID", "a a b b"), "", ["t"]),
        "a study each": (beside("study", "a b c d"), "", ["t"]),
        "a population each": (beside("population", "a b c d"), "", ["t"]),
        "two studies": (beside("study", "a a b b"), "", ["a", "b"]),
        "two populations": (beside("population", "a a b b"), "", ["a", "b"]),
        "both": (beside("study,population", "a,x a,x a,y a,y"), "", ["a / x", "a / y"]),
        "named": (beside("study ID", "a a b b"), "columns: {study: study ID}", ["a", "b"]),
        "counted": (beside("study ID,n", "a,5 a,6 b,7 b,9"), "", ["a", "b"]),
    },
)
def test_a_column_that_numbers_people_names_no_study(table, settings, names):
    assert [sample.study for sample in accepted(table, settings).samples] == names


@pytest.mark.parametrize("settings", ["by: [lot]", "columns: {study: lot}", "columns: {population: lot}"])
@pytest.mark.parametrize("names, rows, refused", [(4, 4, False), (5, 9, True), (5, 10, False), (6, 11, True)])
def test_more_than_four_names_need_two_people_each(settings, names, rows, refused):
    reading = take(beside("lot", " ".join(f"x{i % names}" for i in range(rows))), settings)
    assert errors(reading) == [(messages.NamesIdentifyPeople, None, "lot")] * refused


def test_the_names_of_tests_identify_nobody():
    reading = take(beside("assay", "A B C D E"), "columns: {tests: [rdt]}")
    assert not places(reading, messages.NamesIdentifyPeople) and len(reading.evidence.samples) == 5


@cases(
    "table, settings, doubted",
    {
        "an unknown heading": (beside("lot", "9 7 0 40 8 6", SIX), "", "lot"),
        **{name: (beside(name, "9 3 2 40"), "", name) for name in ("no", "nr", "number", "weight")},
        "a covariate": (beside("age", "9 3 2 40"), "", None),
        "a fraction": (beside("lot", "9 3.5 2 40"), "", None),
        "a word": (beside("lot", "9 x 2 40"), "", None),
        "row numbers": (beside("lot", "11 12 13 16"), "", None),
        "too far apart for row numbers": (beside("lot", "11 12 13 17"), "", "lot"),
        "out of order": (beside("lot", "5 7 6 8"), "", "lot"),
        "a number twice": (beside("lot", "5 6 6 7"), "", "lot"),
        "rows repeat": (beside("lot", "9 3 2 40 7"), "", None),
        "strata": (beside("sex,lot", "f,9 f,3 f,2 f,40 m,7"), "by: [sex]", "lot"),
        "a stratum is no count": (beside("lot", "9 9 40 40"), "by: [lot]", None),
        "a filter is no count": (beside("lot", "9 9 40 40"), "where: {lot: [9, 40]}", None),
        "weights part no rows": (beside("w,lot", "1,9 2,3 3,2 4,40 5,7"), "columns: {weight: w}", None),
        "measurements": (beside("CRP,lot", "1,9 2,3 7,2 8,40"), "cutoffs: {CRP: [5]}", None),
        "no count": (beside("lot", "9 3 2 40"), "columns: {count: []}", None),
        **{name: (beside(name, "9 3 2 40 7"), "", None) for name in ("count", "counts", "freq", "n")},
        "unusual": (beside("patients", "9 3 2 40"), "", None),
        "unusual and repeated": (beside("patients", "9 3 2 40 7"), "", "patients"),
        "identifiers": (beside("id,n", "a,9 b,3 c,2 d,40"), "", "n"),
        "identifiers of groups": (beside("id,n", "a,9 a,3 c,2 d,40"), "", None),
        "other labels": (beside("lot,n", "a,9 b,3 c,2 d,40"), "", None),
        "four rising counts": (beside("n", "1 2 3 4"), "", None),
        "five rising counts": (beside("n", "1 2 3 4 5", SIX), "", "n"),
    },
)
def test_a_column_that_may_or_may_not_count_people_is_refused(table, settings, doubted):
    assert errors(take(table, settings)) == ([(messages.CountOrPerson, None, doubted)] if doubted else [])


@pytest.mark.parametrize(
    "printed, may_count", [("9 3 2 40 7", True), ("9 9 9 9 9", False), ("7 7 7 7", True)]
)
def test_the_same_number_in_repeated_rows_is_not_suggested_as_a_count(printed, may_count):
    rows = len(printed.split())
    problem = only(take(beside("patients" if rows == 5 else "lot", printed)), messages.CountOrPerson)
    assert problem.suggestions == [
        {"columns": {"count": []}},
        *[{"columns": {"count": problem.column}}] * may_count,
    ]
    assert problem.cause.rows == rows


@pytest.mark.parametrize("rows, refused", [(256, True), (257, False)])
def test_a_table_of_patterns_has_at_most_256_rows(rows, refused):
    lines = [",".join(f"{i:09b}") + f",{i * 7 % 50}" for i in range(rows)]
    assert (
        errors(take("|".join(["A,B,C,D,E,G,H,I,J,lot", *lines])))
        == [(messages.CountOrPerson, None, "lot")] * refused
    )


@pytest.mark.parametrize("counts", ["diseased,healthy", "count,note"])
@cases(
    "labels, refused",
    {
        "every other": ("+,,-,", True),
        "fewer blanks": ("+,,-", False),
        "one label": ("+,,", False),
        "the first is blank": (",,+,-", False),
        "the second is filled": ("+,-,,", False),
        "a label twice": ("+,,+,", False),
    },
)
def test_a_pivot_table_may_leave_repeated_labels_blank(counts, labels, refused):
    kind = "patterns" if "count" in counts else "cross table"
    rows = [f"{label},{'+-'[i % 2]},{3**i + 4},{4**i}" for i, label in enumerate(labels.split(","))]
    assert (
        places(take("|".join([f"A,B,{counts}", *rows]), f"kind: {kind}"), messages.BlankMayRepeat)
        == [(3, "A")] * refused
    )


@pytest.mark.parametrize(
    "header, rows, refused",
    [("reference,A", "1,+,5|,-,7|0,+,9|,-,30", True), ("A,reference", "+,1,5|+,,7|-,0,9|-,,30", False)],
)
def test_the_last_column_of_labels_never_repeats(header, rows, refused):
    assert places(take(f"{header},n|{rows}"), messages.BlankMayRepeat) == [(3, "reference")] * refused


@pytest.mark.parametrize("printed, skipped", [("a b c Total", [(5, None)]), ("a Total c d", [])])
def test_only_a_total_after_the_last_person_is_dropped(printed, skipped):
    reading = take(beside("name", printed))
    assert places(reading, messages.TotalAmongPeople) == skipped
    assert np.sum(list(cells(reading.evidence.samples[0]).values())) == 4 - len(skipped)


def test_a_row_without_a_count_is_left_out():
    (sample,) = accepted("rdt,reference,n|pos,1,9|pos,0,|neg,0,40", "design: cohort").samples
    assert (cells(sample), sample.design) == ({"+": (9, 0, 0), "-": (0, 40, 0)}, "cohort")


@pytest.mark.parametrize("count", ["-1", "2.5"])
def test_a_count_is_a_whole_number(count):
    assert [error[1:] for error in errors(take(beside("n", f"9 {count} 2 40")))] == [(3, "n")]


@pytest.mark.parametrize("settings", ["", "indeterminate: positive", "indeterminate: exclude"])
def test_an_inconclusive_reference_can_only_be_excluded(settings):
    reading = take("rdt,reference|pos,1|neg,0|pos,equivocal", settings)
    if "exclude" in settings:
        assert cells(reading.evidence.samples[0]) == {"+": (1, 0, 0), "-": (0, 1, 0)}
    else:
        assert errors(reading) == [(InconclusiveReference, 4, "reference")]
        assert only(reading, InconclusiveReference).suggestions == [{"indeterminate": "exclude"}]


@cases(
    "table, settings, warnings, guessed",
    {
        "a list": ("A,truth|pos,1|neg,0", "", [(("A",), "truth")], [True]),
        "named": ("A,truth|pos,1|neg,0", "columns: {tests: [A]}", [], [False]),
        "counts with a reference": ("A,truth,n|pos,1,5|neg,0,9", "", [], [False]),
        "counts without": ("A,count|pos,5|neg,9", "", [(("A",), None)], [True]),
        "a marker": (
            "A,M,truth|pos,7,1|neg,2,0",
            "cutoffs: {M: [5]}",
            [(("A", "M"), "truth")],
            [True, False],
        ),
    },
)
def test_guessed_tests_are_warned_of(table, settings, warnings, guessed):
    reading = take(table, settings)
    assert [(cause.tests, cause.reference) for cause in causes(reading, ColumnsTakenAsTests)] == warnings
    assert [test.guessed for test in reading.evidence.tests] == guessed
    assert reading.accounts[0].tests_uncertain == bool(warnings)


@pytest.mark.parametrize("heading, warned", [("confirmed", False), ("population size", True), ("lot", False)])
def test_beside_a_reference_only_a_population_size_is_missed(heading, warned):
    reading = take(beside(heading, "9 9 9 9 9"), "columns: {tests: [rdt]}")
    assert places(reading, ColumnNotRead) == [(None, heading)] * warned
    assert (SeeTheWarning() in uses(reading, heading)) == warned


def test_a_column_that_a_list_never_reads_is_not_missed():
    assert not places(take(beside("round", "9 9 9 9 9"), "columns: {tests: [rdt]}"), ColumnNotRead)


def test_whole_numbers_with_decimals_are_no_row_numbers():
    assert errors(take(beside("lot", "11.0 12 13 14"))) == [(messages.CountOrPerson, None, "lot")]


@cases(
    "table, withheld",
    {
        "a list": ("rdt,reference|pos,1|neg,0|odd,1", True),
        "counted patterns": ("rdt,reference,n,note|pos,1,5,a|neg,0,9,a|odd,1,7,a", False),
        "counted people": ("rdt,reference,n,note,lot|pos,1,5,a,u|neg,0,9,a,v|odd,1,7,a,w", True),
        "a cross table": ("rdt,diseased,healthy,note|pos,9,1,a|neg,2,30,b|odd,1,7,c", False),
        "identifiers": ("rdt,diseased,healthy,note,id|pos,9,1,a,u|neg,2,30,b,v|odd,1,7,c,w", True),
    },
)
def test_a_value_is_withheld_if_a_row_may_be_one_person(table, withheld):
    kind = "cross table" if "healthy" in table else "patterns"
    assert (only(take(table, f"kind: {kind}"), UnknownResult).cause.value != "odd") == withheld
