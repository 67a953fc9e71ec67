"""Columns that have no role: which follow from the counts, which mean nothing, and which get a warning."""

import numpy as np
import pytest
from diagnostics import causes
from source_tables import cases, counted, reported, source

from screening.messages.private import Private
from screening.messages.reading import checks as said
from screening.messages.reading.reported import IntervalLevelNot95, PrecisionNotRead
from screening.messages.reading.source import NoRows
from screening.messages.reading.totals import RowsNotRead, RowWithoutNumbers
from screening.messages.reading.unread import ColumnNotRead, SeeTheWarning, UnreadColumn
from screening.reading.records.checks import ambiguous_columns, derived, unread


def beside_counts(heading, first, second, **settings):
    """Twice 200 people: 50 diseased with 43 positive, and 150 healthy with 18 positive."""
    text = f"{heading};TP;FN;FP;TN|{first};43;7;18;132|{second};43;7;18;132"
    return counted(text, separator=";", **settings)


PRECISIONS = ["ci", "cri", "lci", "uci", "lower", "upper", "n", "se", "sem", "sd", "stderr", "error"]
SUMS = ["50", "150", "61", "139", "200"]
SHARES = ["86.0", "88.0", "14.0", "12.0", "70.5", "95.0", "25.0", "87.5", "21.5", "3.5", "9.0", "66.0"]


@pytest.mark.parametrize(
    "heading, cell, matches",
    [
        *(("X", cell, True) for cell in [*SUMS, *SHARES, "0.860", "86,0", ".86", "86%", "43/50", "43 / 50"]),
        *(
            ("X", cell, False)
            for cell in ["51", "86", "86.2", "85.8", "0.863", "42/50", "43/0", "about 86.0"]
        ),
        ("X", "86.1", True),
        ("X", "0.861", True),
        ("X %", "86", True),
        ("Sensitivity", "86", True),
        ("Sensitivity", "88.0", False),
        ("Sensitivity", "50", False),
        ("Sensitivity", "0.9", True),
        ("Sensitivity", "0.8", False),
        ("Sensitivity", "1", False),
        ("Specificity", "88", True),
        ("Specificity", "86.0", False),
    ],
)
def test_a_sum_or_a_share_is_recognised_to_its_last_digit(heading, cell, matches):
    for other in (cell, ""):
        table = beside_counts(heading, cell, other)
        assert derived.matches_counts(table, table.table.columns[0]) == matches


@cases(
    "text, kind, matches",
    {
        "two different sums": ("X,TP,FN,FP,TN|50,43,7,18,132|150,43,7,18,132", "counts", False),
        "two different shares": ("X,TP,FN,FP,TN|86.0,43,7,18,132|88.0,43,7,18,132", "counts", False),
        "one with decimals": ("X,TP,FN,FP,TN|86.0,43,7,18,132|86,43,7,18,132", "counts", True),
        "nobody diseased": ("Sens,TP,FN,FP,TN|86,43,7,18,132|0,0,0,18,132", "counts", True),
        "tested": ("X,Positive,Tested|40,5,40", "survey", True),
        "negatives": ("X,Positive,Tested|35,5,40", "survey", True),
        "share positive": ("X,Positive,Tested|12.5,5,40", "survey", True),
        "share negative": ("X,Positive,Tested|87.5,5,40", "survey", True),
        "sensitivity of a survey": ("Sens,Positive,Tested|12.5,5,40", "survey", False),
        "another kind": ("X,Sens,Spec|80.0,80,90", "reported", False),
    },
)
def test_every_row_must_give_the_same_sum_or_share(text, kind, matches):
    table = counted(text, kind)
    assert derived.matches_counts(table, table.table.columns[0]) == matches


@cases(
    "heading, cells, meaning",
    {
        "remark": ("Source", "ab", said.IgnoredAsRemark()),
        "word of a remark": ("Own notes", "ab", said.IgnoredAsRemark()),
        "derived": ("X", ("50", "50"), said.IgnoredAsDerived()),
        "statistic": ("AUC", "34", said.IgnoredAsStatistic()),
        "statistic with digits": ("CI95", "34", said.IgnoredAsStatistic()),
        "statistic with a word": ("AUC", "3a", said.IgnoredAsStatistic()),
        "p-value": ("p-value", "34", said.IgnoredAsStatistic()),
        "p-value as a bound": ("p-value", ("<0.01", "<0.05"), said.IgnoredAsStatistic()),
        "words under a statistic": ("AUC", "ab", "no role"),
        "sensitivity": ("Sensitivity", "34", "disagrees"),
        "specificity": ("Specificity", "34", "disagrees"),
        "its interval": ("Sensitivity CI", "34", said.IgnoredAsStatistic()),
        "its level": ("Sensitivity (95%)", "34", said.IgnoredAsStatistic()),
        "zeros": ("X", "00", said.IgnoredAsZeros()),
        "zero and blank": ("X", ("0", ""), said.IgnoredAsZeros()),
        "zero and one": ("X", "01", "no role"),
        "one word": ("X", "aa", said.IgnoredAsConstant()),
        "one number": ("X", "33", "no role"),
        "two words": ("X", "ab", "no role"),
        "identifier": ("Record ID", "33", said.IgnoredAsIdentifier()),
        **{
            f"rows {h}": (h, "12", said.IgnoredAsIdentifier())
            for h in ("", "No.", "Nr", "Row", "Index", "Unnamed: 0")
        },
        "repeated row number": ("Row", "33", "no role"),
        "blank": ("X", ("", "NA"), None),
    },
)
def test_a_column_without_a_role_is_explained_or_warned_of(heading, cells, meaning):
    table = beside_counts(heading, *cells)
    unread.account_for_rest(table)
    if isinstance(meaning, str):
        warning = ColumnNotRead([UnreadColumn(Private(heading), 0, meaning)], table.settings.ignored)
        assert (table.meanings, reported(table)) == ({0: SeeTheWarning()}, [(warning, None, None)])
    else:
        assert (table.meanings.get(0), reported(table)) == (meaning, [])


@pytest.mark.parametrize("settings", [{"by": ["X"]}, {"where": {"X": "a"}}, {"columns": {"ignore": ["X"]}}])
def test_a_column_that_a_setting_names_is_in_use(settings):
    assert unread.columns(source("X,Y,TP|a,a,1|b,,2", **settings)) == [1]


def test_nothing_is_said_twice_of_a_column_or_after_an_error():
    warned, explained, refused = tables = [beside_counts("X", "a", "b") for _ in range(3)]
    warned.report(RowWithoutNumbers(), heading="X")
    explained.meanings[0] = said.IgnoredAsRemark()
    refused.report(NoRows())
    for table in tables:
        unread.account_for_rest(table)
        assert not causes(table.account, ColumnNotRead)
    assert [table.meanings for table in tables] == [{0: SeeTheWarning()}, {0: said.IgnoredAsRemark()}, {}]


@pytest.mark.parametrize("stated, has_role", [(True, True), (True, False), (False, True)])
def test_other_columns_are_unlisted_only_beside_stated_tests(stated, has_role):
    table = source("Notes,A|a,+|b,-", "patterns", columns={"tests": ["A"]} if stated else {})
    table.roles = {"tests" if has_role else "reference": [1]}
    unread.account_for_rest(table)
    assert table.meanings == {0: said.IgnoredAsUnlisted() if stated and has_role else said.IgnoredAsRemark()}


def test_only_a_table_of_counts_must_give_its_sensitivity():
    assert not derived.must_match_counts(source("Positive,Tested|1,2", "survey"), "Sensitivity")


@pytest.mark.parametrize("named, expected", [(0, [RowsNotRead([3, 4])]), (1, [])])
def test_dropped_rows_are_named_unless_a_warning_names_one_of_them(named, expected):
    table = source("TP|1|2|3")
    table.report(RowWithoutNumbers(), named)
    table.keep(np.array([True, False, False]))
    unread.account_for_rest(table)
    assert causes(table.account, RowsNotRead) == expected


@cases(
    "text, warned",
    {
        **{word: (f"Its {word},Sens,Spec|3,80,90", True) for word in PRECISIONS},
        "other word": ("Its age,Sens,Spec|3,80,90", False),
        "zeros and blanks": ("SD,Sens,Spec|0,80,90|,80,90", False),
        "a zero among others": ("SD,Sens,Spec|0,80,90|3,80,90", True),
        "both sizes": ("SD,Sens,Spec,Cases,Controls|3,80,90,10,10", False),
        "cases only": ("SD,Sens,Spec,Cases|3,80,90,10", True),
        "controls only": ("SD,Sens,Spec,Controls|3,80,90,10", True),
        "fractions on one row": ("SD,Sens,Spec|3,8/10,9/10|3,80,90", False),
        "brackets": ("SD,Sens,Spec|3,80 (70-90),90 [80-95]", False),
        "limits": ("SD,Sens,Sens lower,Spec,Spec lower|3,80,70,90,80", False),
        "intervals": ("SD,Sens,95% CI,Spec,95% CI|3,80,70-90,90,80-95", False),
    },
)
def test_an_unread_precision_matters_unless_both_measures_have_one(text, warned):
    table = source(text, "reported")
    ambiguous_columns.check(table)
    heading = table.headings[0]
    assert reported(table) == [(PrecisionNotRead([heading]), None, heading)] * warned


UNSURE = said.InconclusiveCountsNotRead(["Equivocal"])


@cases(
    "text, kind, settings, expected",
    {
        **{
            level: (f"Sens ({level})|80", "reported", {}, IntervalLevelNot95())
            for level in ("80% CI", "90 %CrI", "99% ci")
        },
        "95": ("Sens (95% CI)|80", "reported", {}, None),
        "level beside counts": ("TP (90% CI)|80", "counts", {"columns": {"tp": "TP (90% CI)"}}, None),
        "precision beside counts": ("SD,TP|3,80", "counts", {}, None),
        "inconclusive": ("Equivocal,TP|3,80", "counts", {}, UNSURE),
        "inconclusive in patterns": ("Equivocal,A|3,+", "patterns", {}, None),
        "survey": ("Positive,Tested,Sens,Spec|1,9,80,90", "survey", {}, said.SurveyAccuracyNotRead()),
        "no tested": ("Positive,Negative,Sens,Spec|1,9,80,90", "survey", {}, said.SurveyOrReported()),
        "no positive": ("Confirmed,Tested,Sens,Spec|1,9,80,90", "survey", {}, said.SurveyOrReported()),
        "stated survey": ("Positive,Tested,Sens,Spec|1,9,80,90", "survey", {"kind": "survey"}, None),
        "sensitivity alone": ("Positive,Tested,Sens|1,9,80", "survey", {}, None),
        "specificity alone": ("Positive,Tested,Spec|1,9,80", "survey", {}, None),
        "counts with accuracy": ("TP,Sens,Spec|1,80,90", "counts", {}, None),
    },
)
def test_a_heading_is_ambiguous_only_in_its_own_kind_of_table(text, kind, settings, expected):
    table = source(text, kind, **settings)
    ambiguous_columns.check(table)
    assert causes(table.account) == ([expected] if expected else [])
