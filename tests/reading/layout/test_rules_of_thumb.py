"""Where the header, the footnotes and the labels of a table are: each rule on both sides of its boundary."""

import pytest
from diagnostics import causes
from helpers import counts, read

from screening.messages.reading import printed as messages
from screening.messages.reading.layout import RowSkippedAsFootnote, RowTooShort, RowTooWide
from screening.reading.cells.values import ResultWords
from screening.reading.formats import delimited, merged
from screening.reading.layout import body, header, kinds, long, printed, printed_cells
from screening.reading.layout.printed_labels import LabelReader
from screening.settings import FileSettings, Values

PLAIN = FileSettings()


def rows_of(text):
    return [line.split(",") for line in text.split("/")]


@pytest.mark.parametrize(
    ("row", "gap", "footnote"),
    [
        ("* Counted,5", False, True),
        ("* Counted,5,6", False, False),
        ("* Counted,by,two,readers", False, True),
        ("* Counted,by,two,3 readers", False, False),
        ("* Counted,by,two,+", False, False),
        ("* Counted,by,two,seen", False, False),
        ("#N/A,x", False, False),
        ("Remark", False, True),
        ("Remark,more", False, False),
        ("Remark,more", True, True),
        ("Remark,NA", True, False),
        ("A remark,more", False, True),
        ("A remark,in,four,parts", False, False),
        ("A remark,2019", True, True),
        ("A remark,2019", False, False),
        ("A remark,positive", True, False),
        ("A remark,2019,2020", True, False),
        ("A remark,more,2020", True, True),
    ],
)
def test_a_footnote_under_four_headings(row, gap, footnote):
    assert body._is_footnote(row.split(","), 4, gap, {"seen"}) == footnote


@pytest.mark.parametrize(
    ("text", "kept", "problems"),
    [
        ("Remark", [2], []),
        ("1,2,3\nRemark", [2], [(RowSkippedAsFootnote, 3)]),
        ("1,2,3\n* Remark", [2], []),
        ("1,2,3\n\nRemark\nMore", [2], []),
        ("1,2,3\n\nu,v,w", [2], [(RowSkippedAsFootnote, 4)]),
        ("1,2,3\na,b,c\n1,2,3", [2, 4], []),
        ("1,2\n1,2,3,\n1,2,3,4", [2, 3, 4], [(RowTooWide, 4), (RowTooShort, 2)]),
    ],
)
def test_what_is_skipped_or_uneven_under_a_header_is_named(text, kept, problems):
    table, found = body.table_under(delimited.grid("a,b,c\n" + text), 0, list("abc"), Values())
    assert (list(table.numbers), [(type(one.cause), one.row) for one in found]) == (kept, problems)


@pytest.mark.parametrize(
    ("rows", "separator", "named"),
    [
        ("1,+/2,+/3,-/4,-", ",", True),
        ("1,+/2,+/3,-", ",", False),
        ("1,+/2,+/3,-/5,-", ",", False),
        ("x,+/y,", "\t", True),
        ("x,+/y,", " ", False),
        ("x,+/y,+", " ", True),
        ("x,/y,", "\t", False),
        ("x,+/x,-", "\t", False),
        ("x,+/y", "\t", False),
    ],
)
def test_rows_one_cell_wider_than_the_header_may_start_with_their_names(rows, separator, named):
    assert body._has_row_names(rows_of(rows), 1, separator) == named


@pytest.mark.parametrize(
    ("rows", "first"),
    [
        ("S,Se,/,low,up", [(1, ["S", "low", "up"]), (1, ["S", "Se low", "Se up"])]),
        ("Se/low,up", [(1, ["low", "up"]), (1, ["Se low", "Se up"])]),
        ("S,Se/low,up", [(0, ["S", "Se"]), (1, ["low", "up"])]),
        ("S,/low,", [(0, ["S", ""]), (1, ["low", ""])]),
        ("S,/low,3", [(0, ["S", ""]), (1, ["low", "3"])]),
    ],
)
def test_a_header_with_gaps_may_have_a_second_tier_of_words(rows, first):
    assert list(header.possible_headers(rows_of(rows), headed=False))[:2] == first


@pytest.mark.parametrize(
    ("rows", "last"),
    [
        ("Title/positive,negative/30,170", 1),
        ("A,B/positive,negative/negative,negative", None),
        ("A,B/positive,negative/30,negative", None),
        ("A,B/positive,negative/30,-", 1),
        ("A,B/positive,negative", None),
        ("positive,negative", 0),
        ("Title/tp,fp,fn,tn/5,1,2,9/tp,fp,fn,tn,study", 1),
    ],
)
def test_two_results_head_a_survey_only_above_numbers(rows, last):
    found = header.by_columns(rows_of(rows), False, PLAIN)
    assert (found and found.last) == last


@pytest.mark.parametrize(
    ("rows", "markers", "last"),
    [
        ("Title/A,B/+,-", [], 1),
        ("A/+/-", [], 0),
        ("A/+,-", [], None),
        ("A,B/1,+,-", [], 0),
        ("A,B/1,+,-,+", [], None),
        ("A,B/2,2", [], 0),
        ("A,B/u,v", [], None),
        ("A,1/+,-", [], None),
        ("A,B,1/+,-,+", [], 0),
        ("PSA/PSA,age/4.1,60", ["PSA"], 1),
        ("PSA/4.1", ["PSA"], 0),
        ("name,town,A/Ann,Rome,/Bo,Oslo,7/Cy,Bonn,+", [], 2),
        ("name,town,A/Bo,Oslo,7/Cy,Bonn,+", [], 0),
    ],
)
def test_the_header_of_results_is_the_row_of_names_above_them(rows, markers, last):
    found = header.above_results(rows_of(rows), False, PLAIN, markers)
    assert (found and found.last) == last


@pytest.mark.parametrize(
    ("headings", "limits"),
    [
        ("sensitivity,lower,upper,specificity", {"sensitivity_lower": [1], "sensitivity_upper": [2]}),
        (
            "sensitivity,n,95% CI,specificity,95% CI",
            {"sensitivity_interval": [2], "specificity_interval": [4]},
        ),
        ("sensitivity,remark,lower,specificity", {}),
        ("sensitivity,specificity,sensitivity 95% CI", {"sensitivity_interval": [2]}),
        ("sensitivity (95% CI),specificity (95% CI)", {}),
    ],
)
def test_a_bare_limit_belongs_to_the_measure_on_its_left(headings, limits):
    columns = kinds.assign("reported", headings.split(","), PLAIN)
    assert {role: found for role, found in columns.roles.items() if role in kinds.LIMITS} == limits
    assert not columns.clashes


@pytest.mark.parametrize(
    ("headings", "kind", "nearest"),
    [
        ("tp,fp,fn", None, ("counts", ["tn"])),
        ("tp,x", None, None),
        ("tp,x", "counts", ("counts", ["fn", "fp", "tn"])),
        ("sensitivity,x", None, ("reported", ["specificity"])),
        ("diseased,healthy", None, None),
    ],
)
def test_a_header_is_nearly_a_kinds_with_two_of_its_own_columns(headings, kind, nearest):
    assert kinds.nearest(headings.split(","), FileSettings(kind=kind)) == nearest


def test_rates_and_repeated_headings_are_not_taken_for_the_count():
    assert [kinds.is_rate(text) for text in ("Positive (%)", "Positive, n (%)", "Positive")] == [1, 0, 0]
    assert kinds.assign("survey", ["positive (%)", "positive", "tested"], PLAIN).roles["positive"] == [1]
    assert kinds.assign("survey", ["Total", "No. tested"], PLAIN).roles["tested"] == [1]
    assert kinds.assign("counts", ["x", "tp", "tp"], PLAIN).clashes == {"tp": [1, 2]}
    assert kinds.assign("counts", ["a", "a"], FileSettings(columns={"tp": ["a"]})).clashes == {"tp": [0, 1]}
    assert "population" not in kinds.assign("patterns", ["site", "A"], PLAIN).roles


def test_the_sides_of_a_table_are_results_or_words_for_a_status():
    assert [long._names_a_side(text) for text in ("+", "Diseased", "1", "North")] == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("text", "levels"),
    [
        ("ELISA +, PCR -", (("ELISA", "positive"), ("PCR", "negative"))),
        ("Positive culture", (("culture", "positive"),)),
        ("No cancer", (("cancer", "negative"),)),
        ("Cancer (n = 7)", (("cancer", "positive"),)),
        ("Unexposed", (("exposure", "negative"),)),
        ("Gold standard +", (("reference", "positive"),)),
        ("Total", ()),
        ("1", None),
        ("y", None),
        ("not done", None),
    ],
)
def test_the_levels_in_a_label(text, levels):
    assert LabelReader(ResultWords(), ["Cancer", "No cancer"])(text) == levels


@pytest.mark.parametrize(
    ("above", "first", "column", "title"),
    [
        (",,+,-", "ELISA,+,5,1", 1, "ELISA"),
        ("ELISA \\ PCR,+,-", "+,5,1", 0, "ELISA"),
        ("ELISA,PCR,/,+,-", "+,5,1", 0, "ELISA"),
        ("A title,,/,+,-", "+,5,1", 0, "(rows)"),
        ("Total,+,-", "+,5,1", 0, "(rows)"),
        ("A,B,+,-", "+,+,5,1", 1, "B"),
    ],
)
def test_the_title_of_the_rows(above, first, column, title):
    labels = LabelReader(ResultWords(), [])
    assert printed_cells._row_title(rows_of(above), first.split(","), column, labels) == title


PRINTED = ",Diseased,Healthy,Total\nA +,5,1,6\nA -,2,9,11\nTotal,7,10,17\n"


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        (",17", ",", None),
        ("Diseased", "Diseased (n = 7)", None),
        ("Diseased", "Diseased (n = 8)", messages.PrintedSizeWrong("Diseased (n = 8)", 8, 7)),
        (",17", ",18", messages.PrintedTotalWrong(18, 17)),
        (",5,", ",5.5,", messages.PrintedCellNotCount("5.5")),
        (",5,", ",-5,", messages.PrintedCellNotCount("-5")),
        (",5,", ",,", messages.PrintedCellNotCount("")),
        ("Healthy", "Healthy (%)", messages.PrintedPercentages()),
    ],
)
def test_the_numbers_of_a_printed_table_are_checked(old, new, why, tmp_path):
    reading = read(tmp_path, {"t.csv": PRINTED.replace("A ", "ELISA ").replace(old, new)})
    assert why in causes(reading) if why else counts(reading) == {"+": (5, 1), "-": (2, 9)}


@pytest.mark.parametrize(
    ("text", "separator"),
    [
        ("a;b,c;d\n1;2;3\n4;5;6", ";"),
        ("a b\n1 2", " "),
        ("a b\n1", ","),
        ("a b,c\n1 2,3", ","),
        ("sep=|\na,b", "|"),
        ("sep=x\na;b", ","),
    ],
)
def test_the_separator_cuts_the_most_lines_alike(text, separator):
    assert delimited.separator_of(text) == separator


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        ("tp,fp".encode("utf-16-be"), "utf-16-be"),
        ("tp,fp".encode("utf-16-le"), "utf-16-le"),
        (b"a\0a\0aaaaaa", "utf-8"),
        (b"a\0a\0a\0aaaa", "utf-16-le"),
        (b"caf\xe9", "cp1252"),
    ],
)
def test_text_without_a_mark_is_utf_16_if_over_a_fifth_is_zeros(data, encoding):
    assert delimited.encoding_of([data], None) == encoding


def test_a_ruled_line_is_no_row_and_a_cell_of_two_lines_moves_the_numbers():
    grid = delimited.grid('a,b\n---,---\n"x\ny",2\n---,4')
    assert grid.numbers == [1, 3, 5]


@pytest.mark.parametrize(
    ("rows", "is_long"),
    [("A,diseased,healthy/+,5,1/-,2,9", True), ("A,diseased,healthy/ELISA +,5,1/ELISA -,2,9", False)],
)
def test_a_cross_table_is_plainly_long_if_its_labels_are_bare_results(rows, is_long):
    found = header.by_columns(rows_of(rows), False, PLAIN)
    assert printed._is_plainly_long(found, rows_of(rows)) == is_long


@pytest.mark.parametrize(
    ("rows", "row_numbers", "columns", "is_count"),
    [
        ("x,a,b,c/A,5,,1", range(2, 3), range(1, 3), True),
        ("x,a,b,c/A,5,,", range(2, 3), range(1, 3), False),
        ("x,year,b,c/A,5,,1", range(2, 3), range(1, 3), False),
        ("x,,b,c/A,5,1,1/B,5,1,1", range(2, 4), range(1, 2), False),
        ("x,a/A,5/B,5", range(2, 4), range(1, 2), True),
    ],
)
def test_a_merged_number_is_a_count_under_a_heading_among_numbers(rows, row_numbers, columns, is_count):
    grid = delimited.grid(rows.replace("/", "\n"))
    assert merged._is_among_counts(grid, merged.Merge(row_numbers, columns), grid.rows[1]) == is_count
