"""Which labels describe each number of a printed table, and what is checked of the numbers."""

import random

import pytest
from grids import cases, placed, search, written

from screening.messages.reading import printed as messages
from screening.messages.reading.cells import CountNotANumber
from screening.problems import InputError
from screening.reading.account import NeedsSettings
from screening.reading.layout import printed

PLAIN = ",D+,D-|A+,5,6|A-,7,8"
ROWS = "+,+,5|+,-,6|-,+,7|-,-,8"


def read(text, **keys):
    found = printed.read(search(text, **keys))
    return found and written(found.table).replace("positive", "+").replace("negative", "-")


def refusal(text, **keys):
    with pytest.raises(InputError) as raised:
        read(text, **keys)
    return raised.value


NAMED = {
    "in the labels": (PLAIN, "A"),
    "empty columns": (",,D+,,D-|,A+,5,,6|,A-,7,,8", "A"),
    "on the left, across an empty column": (",,,Disease,|,,,yes,no|RDT,,pos,5,6|,,neg,7,8", "RDT"),
    "no title": (",Disease,|,yes,no|pos,5,6|neg,7,8", "test"),
    "in the corner": (",Disease,|RDT (n),yes,no|pos,5,6|neg,7,8", "RDT"),
    "in a corner with a backslash": ("RDT \\ Disease,yes,no|pos,5,6|neg,7,8", "RDT"),
    "in a corner with a slash": ("RDT / Disease,yes,no|pos,5,6|neg,7,8", "RDT"),
    "a slash within the name": (",Disease,|A/B,yes,no|pos,5,6|neg,7,8", "A/B"),
    "on the left, before the corner": (",,Disease,|,Result,yes,no|RDT,pos,5,6|,neg,7,8", "RDT"),
    "above the corner": ("RDT,Disease,|,yes,no|pos,5,6|neg,7,8", "RDT"),
    "the corner before what is above it": ("Kit,Disease,|RDT,yes,no|pos,5,6|neg,7,8", "RDT"),
    "the nearer of two above": ("Kit,Study,|RDT,Disease,|,yes,no|pos,5,6|neg,7,8", "RDT"),
    "two rows above the corner": ("RDT,Study,|,Disease,|,yes,no|pos,5,6|neg,7,8", "RDT"),
    "not three rows above": ("RDT,Study,|,Ward,|,Disease,|,yes,no|pos,5,6|neg,7,8", "test"),
    "not the table's title": ("Table one,,|,Disease,|,yes,no|pos,5,6|neg,7,8", "test"),
    "not a label above": ("All,Disease,|,yes,no|pos,5,6|neg,7,8", "test"),
    "not a label in the corner": (",Disease,|All,yes,no|pos,5,6|neg,7,8", "test"),
    "a title beside a total": (",Disease,,Total|RDT,yes,no,|pos,5,6,11|neg,7,8,15", "RDT"),
    "a title that is repeated": (",Disease,Disease|RDT,yes,no|pos,5,6|neg,7,8", "RDT"),
    "not a row of several words": (",Disease,|,left,right|RDT,yes,no|pos,5,6|neg,7,8", "RDT"),
    "sixty rows": (PLAIN + "|remark" * 57, "A"),
    "thirty columns": (PLAIN + ",remark" * 27, "A"),
    "a remark with one number": (PLAIN + "|year,2019", "A"),
    "a blank total": (",D+,D-,Total|A+,5,6,|A-,7,8,15", "A"),
    "sizes that agree": (",D+ (n=12),D- (n=14),Total (n=26)|A+ (n=11),5,6,11|A-,7,8,15", "A"),
    "a total beneath a title": (",Study,,|,Disease,,Total|RDT,yes,no,|pos,5,6,11|neg,7,8,15", "RDT"),
    "a total beneath the name on the left": (",,Disease,|,,yes,no|RDT,pos,5,6|,neg,7,8|Total,,12,14", "RDT"),
}


@pytest.mark.parametrize(("text", "name"), **cases(NAMED))
def test_where_the_test_is_named(text, name):
    assert read(text) == f"{name},reference,count|{ROWS}"


NOT_PRINTED = {
    "sixty-one rows": (PLAIN + "|remark" * 58, {}),
    "thirty-one columns": (PLAIN + ",remark" * 28, {}),
    "a format with headings": (PLAIN, {"headed": True}),
    "a stated kind": (PLAIN, {"kind": "patterns"}),
    "a stated test": (PLAIN, {"columns": {"tests": "A"}}),
    "a header of counts": (",D+,D-,tp,tn|A+,5,6|A-,7,8", {}),
    "a plain cross table": ("A,D+,D-|+,5,6|-,7,8", {}),
    "a cross table with a total": ("A,D+,D-|+,5,6|-,7,8|Total,12,14", {}),
    "a cross table with an empty column": ("A,D+,D-,Notes|+,5,6,|-,7,8", {}),
    "a cross table with a study": ("study,A,D+,D-|Li,+,5,6|Li,-,7,8", {}),
    "no numbers": (",D+,D-|A+,a,b|A-,c,d", {}),
    "nothing above": ("A+,5,6|A-,7,8", {}),
    "no labels above": (",left,right|A+,5,6|A-,7,8", {}),
    "no labels beside": (",B+,B-,|,5,6,A+|,7,8,A-", {}),
    "one row": (",D+,D-|A+,5,6", {}),
    "one factor": (",A+,A-|A+,5,6|A-,7,8", {}),
    "a combination is absent": (",D+,D-|A+ B+,5,6|A+ B-,7,8|A- B+,1,2", {}),
    "a row lacks a factor": (",D+,D-|A+ B+,5,6|A+ B-,7,8|A-,1,2", {}),
    "a row of numbers without a label": (PLAIN + "|other,1,2", {}),
    "a column without a label": (",D+,D-,|A+,5,6,1|A-,7,8,2", {}),
    "a column with another word": (",D+,D-,other|A+,5,6,1|A-,7,8,2", {}),
    "rows told apart by a place": (",,D+,D-|York,A+,5,6|Hull,A-,7,8", {}),
    "an outer word that is no title": (",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|York,A-,7,8", {}),
    "two names on the left": (",,Disease,|,,yes,no|RDT,pos,5,6|Kit,neg,7,8|Total,,12,14", {}),
}


@pytest.mark.parametrize(("text", "keys"), **cases(NOT_PRINTED))
def test_what_is_left_to_other_layouts(text, keys):
    assert read(text, **keys) is None


def test_rows_that_name_the_test_are_printed_even_under_a_heading_for_it():
    assert read("Test,D+,D-|A+,5,6|A-,7,8") == f"A,reference,count|{ROWS}"
    assert read(",D+,D-|A hi,5,6|A lo,7,8", values={"positive": ["hi"], "negative": ["lo"]}) == read(PLAIN)


def test_each_count_keeps_its_row_and_its_role():
    found = printed.read(search("|,D+,D-|A+,5,6||A-,7,8"))
    assert (list(found.table.numbers), list(found.table.weights)) == ([3, 3, 5, 5], [1] * 4)
    assert found[1:] == (
        "patterns",
        {"tests": [0], "reference": [1], "count": [2]},
        messages.PrintedTable(),
        [],
        True,
    )


def test_exposure_gives_four_cells_and_keeps_a_guess_of_the_reference():
    found = printed.read(search("Exposure,Gout,No gout|no,7,8|yes,5,6"))
    assert written(found.table) == "exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases|5,6,7,8"
    assert (found.kind, found.rearranged, list(found.table.numbers)) == ("exposure", True, [2])
    assert placed(found.problems) == [(messages.PrintedReferenceGuessed("gout"), 2, None)]


SECTIONS = {"Diseased": "A+,1,2|A-,3,4", "Healthy": "A+,5,6|A-,7,8", "Total": "A+,6,8|A-,10,12"}
TWO_TESTS = "A,B,reference,count|+,+,+,1|+,-,+,2|-,+,+,3|-,-,+,4|+,+,-,5|+,-,-,6|-,+,-,7|-,-,-,8"


def unordered(text):
    headings, *rows = (row.split(",") for row in text.split("|"))
    return sorted(sorted(zip(headings, row, strict=True)) for row in rows)


@pytest.mark.parametrize("seed", range(8))
def test_a_section_of_totals_may_follow_either_status_in_any_order(seed):
    rng = random.Random(seed)
    order = rng.sample(["Diseased", "Healthy"], 2)
    order.insert(1 + seed % 2, "Total")
    blocks = ["|".join([name, *rng.sample(SECTIONS[name].split("|"), 2)]) for name in order]
    assert unordered(read(",B+,B-|" + "|".join(blocks))) == unordered(TWO_TESTS)


TIERS = {
    "a line that is no status": ",B+,B-|Diseased|A+,1,2|C+|A-,3,4|Healthy|A+,5,6|A-,7,8",
    "a row's own status wins": ",,B+,B-|Diseased|,A+,1,2|,A-,3,4|Healthy,A+,5,6|,A-,7,8",
    "new labels above a section": "Diseased,B+,B-|A+,1,2|A-,3,4|Healthy,B-,B+|A+,6,5|A-,8,7",
    "a title serves one tier": ",B,,,|,+,,-,|,Cases,Controls,Cases,Controls|A+,1,5,2,6|A-,3,7,4,8",
    "a corner titles an upper tier": "B,+,,-,|,Cases,Controls,Cases,Controls|A+,1,5,2,6|A-,3,7,4,8",
    "a title before the corner": ",B,,,|Kit,+,,-,|,Cases,Controls,Cases,Controls|A+,1,5,2,6|A-,3,7,4,8",
    "a total of each group": ",,B+,B-|Cases,A+,1,2|,A-,3,4|,Total,4,6|Controls,A+,5,6|,A-,7,8|,Total,12,14",
    "a last total of all rows": ",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|,A-,7,8|,Total,16,20",
    "an outer total": ",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|,A-,7,8|Total,,16,20",
    "an outer total by result": ",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|,A-,7,8|Total,A+,6,8",
    "a last total of all columns": ",Cases,,Controls,,|,B+,B-,B+,B-,Total|A+,1,2,5,6,14|A-,3,4,7,8,22",
    "a size above two columns": ",Cases (n=10),,Controls,|,B+,B-,B+,B-|A+,1,2,5,6|A-,3,4,7,8",
    "merged headings that were filled in": ",B+,B+,B-,B-|A,Cases,Controls,Cases,Controls|+,1,5,2,6|-,3,7,4,8",
    "a label on the left is no title": ",A,B+,B-|Cases,+,1,2|,-,3,4|Controls,+,5,6|,-,7,8",
    "a status in the corner is a title": "Disease,,B+,B-|yes,A+,1,2|,A-,3,4|no,A+,5,6|,A-,7,8",
    "a total above both tiers": ",,,,,Total|,Cases,,Controls,,|,B+,B-,B+,B-,|A+,1,2,5,6,14|A-,3,4,7,8,22",
}


@pytest.mark.parametrize("text", **cases(TIERS))
def test_sections_and_tiers_give_the_same_eight_counts(text):
    assert unordered(read(text)) == unordered(TWO_TESTS)


REFERENCES = {
    "stated": (",B+,B-", "A", "b", "B", False),
    "stated by another name for it": (",D+,D-", "A", "gold standard", "reference", False),
    "stated by a status": (",D+,D-", "A", "cases", "reference", False),
    "stated against the labels": (",D+,D-", "A", "A", "A", False),
    "the other is called the test": (",B+,B-", "Test", None, "B", True),
    "a condition": (",Gout,No gout", "A", None, "gout", True),
    "a condition beside a result": (",Gout,No gout", "Result", None, "gout", True),
}


@pytest.mark.parametrize(("top", "side", "stated", "name", "guessed"), **cases(REFERENCES))
def test_which_side_is_the_reference(top, side, stated, name, guessed):
    columns = {"reference": stated} if stated else {}
    found = printed.read(search(f"{top}|{side}+,5,6|{side}-,7,8", columns=columns))
    assert found.table.columns[1].heading == name
    warning = (messages.PrintedReferenceGuessed(name), 2, [{"columns": {"reference": name}}])
    assert [(one.cause, one.row, one.suggestions) for one in found.problems] == [warning] * guessed


UNCLEAR = {
    "an absent name beside a status": (PLAIN, "Z", ["A", "reference"]),
    "an absent name beside the test": (",B+,B-|Test+,5,6|Test-,7,8", "Z", ["Test", "B"]),
    "a result may be either": (",B+,B-|Result+,5,6|Result-,7,8", None, ["Result", "B"]),
    "a condition beside a usual reference": (
        ",Gout,No gout|Biopsy+,5,6|Biopsy-,7,8",
        None,
        ["Biopsy", "gout"],
    ),
    "two conditions": (",Gout,No gout|Rash,5,6|No rash,7,8", None, ["rash", "gout"]),
    "a corner titles only the rows": ("A,yes,no|yes,5,6|no,7,8", None, ["A"]),
    "no titles": (",yes,no|yes,5,6|no,7,8", None, []),
}


@pytest.mark.parametrize(("text", "stated", "choices"), **cases(UNCLEAR))
def test_settings_can_settle_an_unclear_reference_only_among_titles(text, stated, choices):
    error = refusal(text, columns={"reference": stated} if stated else {})
    assert placed(error.problems) == [(messages.PrintedReferenceUnclear(choices), 2, None)]
    assert isinstance(error, NeedsSettings) == bool(choices)


FAULTS = {
    "two tables": (PLAIN + "|A+,1,2|A-,3,4", (messages.SeveralPrintedTables(), 5, None)),
    "one of two tests has no name": (
        ",Cases,,Controls,|,B+,B-,B+,B-|+,1,2,5,6|-,3,4,7,8",
        (messages.PrintedTestUnnamed(), 3, None),
    ),
    "percentages above": (",D+ (%),D- (%)|A+,5,6|A-,7,8", (messages.PrintedPercentages(), 2, "D+ (%)")),
    "percentages beside": (",D+,D-|A+,5,6|A- (%),7,8", (messages.PrintedPercentages(), 3, "D+")),
    "a negative count": (",D+,D-|A+,5,-1|A-,7,8", (messages.PrintedCellNotCount("-1"), 2, "D-")),
    "too large a count": (",D+,D-|A+,1e12,2e12|A-,0,8", (messages.PrintedCellNotCount("2e12"), 2, "D-")),
    "a total that is no count": (PLAIN + "|Total,12.5,14", (messages.PrintedCellNotCount("12.5"), 4, "D+")),
    "a wrong total of a column": (PLAIN + "|Total,12,13", (messages.PrintedTotalWrong(13, 14), 4, "D-")),
    "a wrong total of a group": (
        ",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|,A-,7,8|,Total,13,14",
        (messages.PrintedTotalWrong(13, 12), 6, "B+"),
    ),
    "a total that names its group closes no other": (
        ",,B+,B-|Cases,A+,1,2|,A-,3,4|Controls,A+,5,6|,A-,7,8|Controls,Total,16,14",
        (messages.PrintedTotalWrong(16, 12), 6, "B+"),
    ),
    "a total beside a row is that row's": (
        ",,B+,B-,Total|Cases,A+,1,2,3|,A-,3,4,22|Controls,A+,5,6,11|,A-,7,8,15",
        (messages.PrintedTotalWrong(22, 7), 3, "Total"),
    ),
    "a wrong size above": (
        ",D+,D- (n=15)|A+,5,6|A-,7,8",
        (messages.PrintedSizeWrong("D- (n=15)", 15, 14), 2, "D- (n=15)"),
    ),
    "a wrong size beside": (
        ",D+,D-|A+,5,6|A- (n=9),7,8",
        (messages.PrintedSizeWrong("A- (n=9)", 9, 15), 3, "D+"),
    ),
    "a label in the corner names no test": (
        "All,+,,-,|,Cases,Controls,Cases,Controls|A+,1,5,2,6|A-,3,7,4,8",
        (messages.PrintedTestUnnamed(), 3, None),
    ),
    "a total above both tiers is that of all": (
        ",,,,,Total|,Cases,,Controls,,|,B+,B-,B+,B-,|A+,1,2,5,6,11|A-,3,4,7,8,22",
        (messages.PrintedTotalWrong(11, 14), 4, "Total"),
    ),
}


@pytest.mark.parametrize(("text", "fault"), **cases(FAULTS))
def test_a_fault_is_refused_at_its_cell(text, fault):
    assert placed(refusal(text).problems) == [fault]


def test_every_cell_that_is_no_number_is_quoted():
    problems = refusal(",D+,D-|A+,5,few|A-,many,8").problems
    assert [(type(one.cause), str(one.cause.cell), one.row, one.column) for one in problems] == [
        (CountNotANumber, "few", 2, "D-"),
        (CountNotANumber, "many", 3, "D+"),
    ]


def test_the_files_separator_settles_a_thousands_mark():
    assert read(",D+,D-|A+,1.256,6|A-,7,8", separator=";").split("|")[1] == "+,+,1256"


def test_counts_of_one_and_zero_under_repeated_headings_are_no_results():
    found = read(",B+,B+,B-,B-|A,Cases,Controls,Cases,Controls|+,5,6,1,0|-,7,8,0,1")
    assert found == "A,B,reference,count|+,+,+,5|+,+,-,6|+,-,+,1|+,-,-,0|-,+,+,7|-,+,-,8|-,-,+,0|-,-,-,1"
