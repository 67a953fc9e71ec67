"""Each warning and refusal about rows and columns, beside the nearest table that deserves none."""

import pytest
import yaml
from diagnostics import causes, only
from helpers import counts, frame, read
from pytest import approx

from screening.analysis.cutoff_choice.choice import choose_cutoffs
from screening.messages.accuracy.reference import ReferenceNoBetterThanChance
from screening.messages.base import Message
from screening.messages.general import MoreRows, SameInOtherRows
from screening.messages.private import Private
from screening.messages.reading import (
    cells,
    checks,
    collection,
    files,
    formats,
    people,
    reported,
    results,
    studies,
    totals,
)
from screening.messages.reading import dataset as dataset_messages
from screening.messages.reading import settings_file as yaml_messages
from screening.messages.reading.suggestions import in_yaml
from screening.messages.reading.unread import ColumnNotRead, UnreadColumn
from screening.reading import dataset, frames, settings_file, size_limits
from screening.reading.layout.kinds import PAIRED_CELLS
from screening.settings import DatasetSettings


def reading_of(text, **settings):
    """`text` has a slash and a space between its rows, and a bar between its tables."""
    reading = dataset.Reading(settings_file.validate(settings, DatasetSettings))
    tables = [frame(table.replace("/ ", "\n")) for table in text.split("|")]
    finders = {
        f"t{i}": lambda *rest, table=table: frames.in_frame(table, *rest) for i, table in enumerate(tables)
    }
    dataset.read(reading, "test", finders, choose_cutoffs)
    return reading


S, R, X = "study,tp,fp,fn,tn/ ", "sensitivity,specificity", "A,diseased,healthy"
ROUNDS, TWO = "round,tested,positive,confirmed/ 1,100,10,4/ ", "a,5,1,2,9/ b,1,2,3,4/ "
LIST = "A,reference,{}/ +,+,{}/ +,-,{}/ -,+,{}/ -,-,{}"
PAIRED = f"test_1,test_2,{','.join(PAIRED_CELLS)}/ A,{{}},1,2,3,4,5,6,7,8"
# A message or its class; a table that gets it; and tables that get none of that class.
BOUNDARIES = [
    (
        totals.TotalRowWrong("7", 6, "study"),
        S + TWO + "Total,7,3,5,13",
        S + TWO + "Total,6,3,5,13",
    ),
    (
        totals.TotalRowWrong,
        S + "a,5,1,2,9/ Total,6,1,2,9",
        S + TWO + "Total,6,3,5,13/ c,1,1,1,1/ Total,1,1,1,1",
    ),
    (
        totals.LabelNotATotal("All"),
        S + TWO + "All,7,3,5,13",
        S + "a,5,1,2,9/ All,7,3,5,13",
        S + TWO + "All,6,3,5,13",
    ),
    (
        (totals.SumKeptAsData, totals.SumTakenAsTotal),
        S + TWO + "c,6,3,5,13",
        S + TWO + "c,6,3,5,14",
        S + TWO + ",6,3,5,13",
        S + "a,5,1,2,9/ b,5,1,2,9",
    ),
    (
        totals.HeadingTotalWrong(8, 7),
        "A,diseased (n = 8),healthy/ +,5,1/ -,2,9",
        "A,diseased (n = 7),healthy/ +,5,1/ -,2,9",
    ),
    (studies.CountsIncomplete(["tp", "fn"]), S + "a,5,1,,9", S + "a,,1,,9", S + "a,5,1,2,9/ b,5,,,"),
    (totals.RowWithoutNumbers, S + TWO + "c,0,0,0,0", S + TWO + "c,0,0,0,1"),
    (totals.RowWithoutNumbers, X + ",unverified/ +,5,1,0/ -,,,0", X + ",unverified/ +,5,1,0/ -,,,3"),
    (totals.RowWithoutNumbers, R + "/ 0.8,0.9/ NA,NA", R + "/ 0.8,0.9/ NA,0.7"),
    (
        totals.RowWithoutNumbers,
        "population,tested,positive/ a,9,1/ b,0,0",
        "population,tested,positive/ a,9,1/ b,1,0",
    ),
    (
        checks.ValueExceedsBound("tp", "8", "diseased", "7"),
        "tp,diseased,fp,tn/ 8,7,1,9",
        "tp,diseased,fp,tn/ 7,7,1,9",
    ),
    (people.CrossTableCountBlank, X + "/ +,5,1/ -,2,", X + "/ +,5,/ -,2,"),
    (people.PatternsAddedUp("sex"), X + ",sex/ +,5,1,f/ -,2,9,f/ +,3,1,m", X + ",sex/ +,5,1,f/ -,2,9,m"),
    (
        people.RepeatedPattern,
        X + ",colour/ +,5,1,red/ -,2,9,red/ +,3,1,blue",
        X + ",sex/ +,5,1,f/ -,2,9,f/ +,3,1,m",
    ),
    (
        reported.IntervalLevelNot95,
        "sensitivity,specificity (90% CI)/ 0.8,0.9 (0.8-1)",
        R + "/ 0.8,0.9 (0.8-1)",
    ),
    (
        reported.PrecisionNotRead(["n"]),
        "n," + R + "/ 9,0.8,9/10",
        "n," + R + "/ 9,8/10,9/10",
        "n," + R + "/ 0,0.8,0.9",
        "x," + R + "/ 9,0.8,0.9",
    ),
    (
        checks.InconclusiveCountsNotRead(["inconclusive"]),
        "tp,fp,fn,tn,inconclusive/ 5,1,2,9,3",
        "tp,fp,fn,tn,other/ 5,1,2,9,3",
    ),
    (
        (checks.SurveyAccuracyNotRead, checks.SurveyOrReported),
        f"positive,tested,{R}/ 3,9,0.8,0.9",
        "positive,tested,sensitivity/ 3,9,0.8",
    ),
    (reported.DenominatorDisagrees, R + ",n_diseased/ 8/10,0.9,11", R + ",n_diseased/ 8/10,0.9,10"),
    (
        reported.OnlyOneLimit("sensitivity"),
        "sensitivity,lower,specificity/ 0.8,0.7,0.9",
        "sensitivity,lower,upper,specificity/ 0.8,0.7,0.9,0.9",
    ),
    (
        reported.PercentageOrProportion,
        R + "/ 80,90/ 1.5,90",
        R + "/ 80,90/ 2.5,90",
        R + "/ 80,90/ 0,90",
        R + "/ 80,90/ 1%,90",
    ),
    (
        reported.PercentageOrProportion,
        "sensitivity (%),specificity/ 0.8,0.9",
        "sensitivity (%),specificity/ 1.5,0.9",
    ),
    (
        reported.ReadAsPercentage("sensitivity", ["1"]),
        "sensitivity (%),specificity/ 80,0.9/ 1,0.9",
        "sensitivity (%),specificity/ 80,0.9/ 1.5,0.9",
    ),
    (
        reported.SummaryRowSkipped,
        f"study,{R}/ a,.8,.9/ b,.8,.9/ All,.8,.9",
        f"study,{R}/ a,.8,.9/ All,.8,.9",
        f"study,{R}/ Total,.8,.9",
    ),
    (collection.RoundMissing(round=3, missing=2), ROUNDS + "3,90,5,1", ROUNDS + "2,90,5,1"),
    (collection.RepeatedSurveyRow, ROUNDS + "1,90,5,1", ROUNDS + "2,90,5,1"),
    (collection.RoundTestsTooMany(round=2, tested=91, left=90), ROUNDS + "2,91,5,1", ROUNDS + "2,90,5,1"),
    (collection.RoundWithoutConfirmed, ROUNDS + "2,90,5,", "round,tested,positive/ 1,100,10/ 2,90,5"),
    (
        collection.SimilarTestNames,
        "test,tp,fp,fn,tn/ Ig G,5,1,2,9/ igg,5,1,2,9",
        "test,tp,fp,fn,tn/ IgG,5,1,2,9/ IgM,5,1,2,9",
    ),
    (collection.ReservedStudyName, S + "pooled,5,1,2,9", S + "a,5,1,2,9"),
    (
        people.CountOrPerson,
        LIST.format("weight", 0, 7, 30, 9),
        LIST.format("age", 50, 7, 30, 9),
        LIST.format("visits", 1.5, 7, 30, 9),
    ),
    (people.CountOrPerson, LIST.format("visits", 11, 12, 13, 17), LIST.format("visits", 11, 12, 13, 16)),
    (people.CountOrPerson, LIST.format("visits", 12, 11, 13, 14), LIST.format("count", 11, 12, 13, 14)),
    (
        people.CountOrPerson,
        LIST.format("count", 1, 2, 3, 4) + "/ +,+,5",
        LIST.format("count", 1, 2, 3, 4) + "/ +,+,50",
    ),
    (people.CountOrPerson, "id,A,reference,n/ p,+,+,5/ q,-,-,9", "sex,A,reference,n/ f,+,+,5/ m,-,-,9"),
    (
        people.BlankMayRepeat,
        "A,reference,n/ +,+,5/ ,-,1/ -,+,2/ ,-,9",
        "A,reference,n/ +,+,5/ +,-,1/ -,+,2/ ,-,9",
        "A,reference,n/ ,+,5/ ,-,1/ -,+,2/ +,-,9",
    ),
    (
        ColumnNotRead([UnreadColumn("sex", 2, "covariate")], []),
        "A,reference,sex/ +,+,pos/ -,-,neg",
        "A,reference,sex/ +,+,1/ -,-,0",
    ),
    (
        results.AmbiguousDash,
        "A,reference/ pos,+/ neg,-/ -,-",
        "A,reference/ +,+/ neg,-/ -,-",
        "A,reference/ pos,+/ -,-",
    ),
    (
        results.HeadingContradictsCodes(0, "positive"),
        "A (0 = positive),reference/ 1,+/ 0,-",
        "A (1 = positive),reference/ 1,+/ 0,-",
    ),
    (results.AmbiguousCodeTwo, "A,reference/ 1,+/ 2,-", "A,reference/ 1,+/ 3,-"),
    (people.TotalAmongPeople, "A,reference/ +,+/ -,-/ Total,", "A,reference/ +,+/ -,-"),
    (results.InconclusiveReference, "A,reference/ +,+/ -,inconclusive", "A,reference/ +,+/ inconclusive,-"),
    (people.StudyTakenAsSurvey, "A,reference/ +,/ -,", "A,B/ +,+/ -,+"),
    (
        studies.PairedTestsOneName("A"),
        PAIRED.format("A"),
        PAIRED.format("B"),
    ),
    (
        ReferenceNoBetterThanChance("gold standard"),
        *(f"A,gold standard,n/ +,+,5/ -,-,9|test,{R}/ gold standard,0.5,{sp}" for sp in (0.5, 0.6)),
    ),
]


@pytest.mark.parametrize("case", BOUNDARIES, ids=[case[1] for case in BOUNDARIES])
def test_a_message_is_given_on_one_side_of_its_boundary(case):
    wanted, *tables = case
    is_message = isinstance(wanted, Message)
    found, *others = (causes(reading_of(table), type(wanted) if is_message else wanted) for table in tables)
    assert wanted in found if is_message else found
    assert not any(others)


def test_a_third_table_of_one_study_gets_the_next_free_number():
    samples = reading_of(S + "a,5,1,2,9/ a,5,1,2,8/ a (3),1,1,1,1/ a,5,1,2,7/ a,5,1,2,6").evidence.samples
    assert [sample.study for sample in samples] == ["a", "a (2)", "a (3)", "a (4)", "a (5)"]


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("study,year,tp,fp,fn,tn/ a,2001,5,1,2,9/ a,2002,5,1,2,8", ["a / 2001", "a / 2002"]),
        ("study,year,tp,fp,fn,tn/ a,2001,5,1,2,9/ b,2002,5,1,2,8", ["a", "b"]),
        ("id,test,tp,fp,fn,tn/ p,A,5,1,2,9/ q,B,5,1,2,8", ["t0", "t0"]),
        ("id,tp,fp,fn,tn/ p,5,1,2,9/ q,5,1,2,8", ["p", "q"]),
        ("district,population,tested,positive/ North,20000,9,1/ South,30000,9,1", ["North", "South"]),
        ("district,population,tested,positive/ North,men,9,1/ South,women,9,1", ["men", "women"]),
    ],
)
def test_what_names_a_row(table, names):
    evidence = reading_of(table).evidence
    assert [one.name for one in evidence.samples or evidence.surveys] == names


def test_a_blank_cell_is_the_remainder_and_a_missing_side_has_no_prevalence():
    reading = reading_of("tp,fn,diseased,fp,tn,healthy/ ,2,7,1,,10", design="cohort")
    assert counts(reading) == {"+": (5, 1), "-": (2, 9)} and reading.evidence.samples[0].design == "cohort"
    for table in (S + "a,5,,2,", X + "/ +,5,/ -,2,"):
        assert reading_of(table, design="cohort").evidence.samples[0].design == "case-control"


def test_percentages_are_scaled_with_their_limits_and_their_rounding():
    (report,) = reading_of("sensitivity,lower,upper,specificity/ 80,70.5,90,1 (0.9-1)").evidence.reports
    found = [*report.value, *report.lower, *report.upper, *report.rounding]
    assert found == approx([0.8, 1, 0.705, 0.9, 0.9, 1, 0.001, 0.01])


@pytest.mark.parametrize(
    ("cutoff", "value", "sign"),
    [
        (">= 4", "4", "+"),
        ("> 4", "4", "-"),
        ("<= 4", "4", "+"),
        ("< 4", "4", "-"),
        (">= 4", "<4", "-"),
        (">= 4", "<=4", None),
        ("> 4", ">4", "+"),
        ("<= 4", ">4", "-"),
        ("<= 4", "<5", None),
        ("<= 4", "<3", "+"),
        ("<= 4", "positive", "+"),
        (">= 4", "negative", "-"),
        (">= 4", "1", "-"),
    ],
)
def test_a_measurement_or_a_bound_at_its_cutoff(cutoff, value, sign):
    reading = reading_of(f"M,reference/ {value},+", cutoffs={"M": [cutoff]})
    assert reading.refused if sign is None else counts(reading) == {sign: (1, 0)}


def test_the_rows_that_are_not_named_are_counted():
    problem = only(reading_of(S + "/ ".join(f"s{i},x,1,2,9" for i in range(28))), cells.CountNotANumber)
    assert (problem.row, problem.remarks) == (1, (SameInOtherRows(list(range(2, 26))), MoreRows(3)))


@pytest.mark.parametrize(
    ("settings", "row", "kind", "parameters"),
    [
        ("title: a\ntitle: b", 2, yaml_messages.RepeatedKey, {"first_line": 1}),
        ("title: a\nby: [a", 2, yaml_messages.InvalidYaml, {}),
        (b"title: a\nsource: caf\xe9", 2, yaml_messages.SettingsNotUtf8, {}),
        (
            "title: a\nscenarios:\n  a:\n    prevalenc: 0.1",
            4,
            yaml_messages.UnknownKey,
            {"name": "prevalenc"},
        ),
        ("scenarios: {a: {prevalence: 12%}}", 1, yaml_messages.WrongType, {"given": "12%"}),
        ("scenarios: {a: {prevalence: 12}}", 1, yaml_messages.OutOfRange, {"proportion": 0.12}),
        ("scenarios: {a: {prevalence: 150}}", 1, yaml_messages.OutOfRange, {"limit": 1, "proportion": None}),
        ("columns: {tp: [a, b]}", 1, dataset_messages.RoleNeedsOneColumn, {"role": "tp"}),
        ("columns: {tp: a, fp: a}", 1, dataset_messages.ColumnGivenTwoRoles, {"heading": "a"}),
        ("columns: {tp: a, tested: b}", 1, dataset_messages.RolesFitNoKind, {"kind": None}),
        (
            "title: a\nby: [sex]",
            2,
            dataset_messages.SettingNamesNoColumn,
            {"name": "sex", "of_results": False},
        ),
    ],
)
def test_a_mistake_in_the_settings_has_its_line(settings, row, kind, parameters, tmp_path):
    problem = read(tmp_path, {"t.csv": "tp,fp,fn,tn\n5,1,2,9", "dataset.yaml": settings}).problems[0]
    assert problem.row == row and isinstance(problem.cause, kind)
    assert parameters.items() <= problem.cause.parameters.items()


@pytest.mark.parametrize(
    ("limit", "enough", "kind"),
    [
        ("COLUMNS", 4, formats.TooManyColumns),
        ("TABLE_ROWS", 2, formats.TooManyRows),
        ("TABLE_BYTES", 19, formats.TextTooLarge),
        ("FILE_BYTES", 19, files.FileTooLarge),
        ("YAML_BYTES", 8, files.FileTooLarge),
        ("YAML_VALUES", 2, yaml_messages.SettingsTooComplex),
        ("YAML_DEPTH", 1, yaml_messages.SettingsTooComplex),
    ],
)
def test_a_limit_admits_what_just_reaches_it(limit, enough, kind, tmp_path, monkeypatch):
    for value in (enough, enough - 1):
        monkeypatch.setattr(size_limits, limit, value)
        reading = read(tmp_path, {"t.csv": "tp,fp,fn,tn\n5,1,2,9", "dataset.yaml": "title: a"})
        assert list(map(type, causes(reading))) == [kind] * (value < enough)


def test_a_total_within_a_study_sums_that_studys_rows_alone():
    table = "study,A,diseased,healthy/ a,Total,7,10/ a,+,5,1/ a,-,2,9/ b,Total,4,6/ b,+,1,2/ b,-,3,4"
    assert not reading_of(table).refused
    assert causes(reading_of(table.replace("Total,4", "Total,5"))) == [totals.TotalRowWrong("5", 4, "A")]


def test_a_table_that_may_list_people_keeps_its_cells_out_of_the_messages():
    rows = "/ Ada,5,1,2,9/ Bob,-731,1,2,9"
    assert causes(reading_of("study,tp,fp,fn,tn" + rows)) == [checks.CountImpossible("-731")]
    assert causes(reading_of("patient,tp,fp,fn,tn" + rows)) == [checks.CountImpossible(Private("-731"))]


@pytest.mark.parametrize("heading", ["Age group", "a, b", "No. [tested]", "2020", "yes", "Off", "null"])
def test_a_heading_in_a_suggested_line_is_read_back_as_itself(heading):
    assert yaml.safe_load(f"[{in_yaml(heading)}]") == [heading]
