"""The keys that say how files are read, and how the files of one dataset are read together."""

import errno
import os
from types import SimpleNamespace

import pytest
from diagnostics import causes, kinds, only, problems
from helpers import counts, read

from screening.evidence import Evidence
from screening.messages.reading import dataset as messages
from screening.messages.reading.account import RowsForReference, RowsUsed
from screening.messages.reading.files import DatasetWithoutTable, FileNotRead, FileTooLarge, NotOrdinaryFile
from screening.messages.reading.formats import DelimitedText
from screening.problems import Problem
from screening.reading import dataset, locate, reading_keys, size_limits
from screening.reading.account import Account
from screening.reading.records.collection import Place
from screening.reading.suggestions import Trial
from screening.settings import DatasetSettings

COUNTS = "study,tp,fp,fn,tn\nLee,5,1,2,9\n"
PEOPLE = "A,truth,w\n" + "pos,1,4\nneg,0,5\npos,0,6\nneg,1,7\n" * 3
PROSE = "Some words."


def mistakes(**settings):
    found = reading_keys.mistakes(DatasetSettings.model_validate(settings), ["t.csv"])
    return [(problem.cause, problem.column) for problem in found]


@pytest.mark.parametrize(
    "columns",
    [
        {"study": ["a", "b"]},
        {"tests": ["a", "b"]},
        {"ignore": ["a", "b"]},
        {"count": []},
        {"study": "a", "test": "a"},
        {"tp": "a", "ignore": "b"},
    ],
    ids=str,
)
def test_columns_that_are_no_mistake(columns):
    assert mistakes(columns=columns) == []


@pytest.mark.parametrize(
    ("keys", "cause", "key"),
    [
        ({"columns": {"tp": ["a", "b"]}}, messages.RoleNeedsOneColumn("tp"), "columns.tp"),
        ({"columns": {"tp": []}}, messages.RoleNeedsOneColumn("tp"), "columns.tp"),
        ({"columns": {"count": ["a", "b"]}}, messages.RoleNeedsOneColumn("count"), "columns.count"),
        ({"columns": {"tp": "a", "ignore": "a"}}, messages.ColumnGivenTwoRoles("a"), "columns"),
        (
            {"columns": {"tests": ["b", "a"], "ignore": ["a", "b"]}},
            messages.ColumnGivenTwoRoles("a"),
            "columns",
        ),
        (
            {"columns": {"tp": "a", "reference": "b"}},
            messages.RolesFitNoKind(["tp", "reference"], None),
            "columns",
        ),
        ({"columns": {"tp": "a"}, "kind": "survey"}, messages.RolesFitNoKind(["tp"], "survey"), "columns"),
    ],
)
def test_a_mistake_in_columns_stands_at_its_key(keys, cause, key):
    assert mistakes(**keys) == [(cause, key)]
    assert mistakes(files={"t.csv": keys}) == [(cause, f"files.t.csv.{key}")]


def test_an_unknown_role_is_one_mistake():
    ((cause, key),) = mistakes(columns={"hits": "a"})
    assert (type(cause), cause.role, key) == (messages.UnknownRole, "hits", "columns.hits")


def test_no_table_is_read_under_mistaken_keys(tmp_path):
    reading = read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": "title: a\nfiles: {u.csv: {}}"})
    problem = only(reading, messages.UnknownTableFile)
    assert problem[:4] == (
        messages.UnknownTableFile("u.csv", ["t.csv"]),
        "set/dataset.yaml",
        2,
        "files.u.csv",
    )
    assert not reading.accounts


def test_no_table_is_read_under_unreadable_settings(tmp_path):
    reading = read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": "titel: a"})
    assert (len(reading.problems), reading.accounts) == (1, [])


def test_two_spellings_of_one_file_name_are_not_merged(tmp_path):
    reading = read(
        tmp_path, {"\u00e9.csv": COUNTS, "dataset.yaml": "files: {\u00e9.csv: {}, e\u0301.csv: {}}"}
    )
    assert only(reading, messages.UnknownTableFile).cause.name == "e\u0301.csv"


@pytest.mark.parametrize(
    ("settings", "key", "of_results"),
    [
        ("by: x", "by", False),
        ("grades: {x: [a, b]}", "grades", True),
        ("cutoffs: {x: 1}", "cutoffs", True),
        ("values: {columns: {x: {positive: p}}}", "values", False),
        ("files: {t.csv: {values: {columns: {x: {positive: p}}}}}", "values", False),
        ("columns: {ignore: x}", "columns.ignore", False),
        ("files: {t.csv: {columns: {ignore: x}}}", "columns.ignore", False),
    ],
)
def test_a_key_must_name_a_column_of_some_file(settings, key, of_results, tmp_path):
    problem = only(read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": settings}), messages.SettingNamesNoColumn)
    assert problem.cause == messages.SettingNamesNoColumn("x", of_results, ["study", "tp", "fp", "fn", "tn"])
    assert (problem.file, problem.column) == ("set/dataset.yaml", key)


@pytest.mark.parametrize(("settings", "is_unknown"), [("by: A", True), ("cutoffs: {A: 1}", False)])
def test_only_a_key_for_results_may_name_a_test_in_place_of_a_column(settings, is_unknown, tmp_path):
    reading = read(tmp_path, {"t.csv": "test,tp,fp,fn,tn\nA,5,1,2,9", "dataset.yaml": settings})
    assert (messages.SettingNamesNoColumn in kinds(reading)) == is_unknown


@pytest.mark.parametrize("contents", [{"t.csv": ""}, {"about.txt": PROSE}], ids=["refused", "note"])
def test_no_key_is_called_unused_while_a_table_is_lacking(contents, tmp_path):
    reading = read(tmp_path, contents | {"dataset.yaml": "by: x"})
    assert reading.refused and messages.SettingNamesNoColumn not in kinds(reading)


@pytest.mark.parametrize(
    "columns",
    [
        "reference: truth",
        "tests: A, reference: truth",
        "reference: truth, weight: w",
        "count: w, reference: truth",
    ],
)
def test_the_roles_of_a_list_are_dropped_for_a_table_of_counts(columns, tmp_path):
    reading = read(tmp_path, {"a.csv": COUNTS, "b.csv": PEOPLE, "dataset.yaml": f"columns: {{{columns}}}"})
    assert not reading.refused
    assert [account.kind for account in reading.accounts] == ["counts", "patterns"]
    assert reading.accounts[0].form.count(DelimitedText("utf-8", ",")) == 1


@pytest.mark.parametrize("role", ["reference", "tests", "count", "weight", "cluster", "stratum"])
def test_a_role_that_every_file_drops_is_refused(role, tmp_path):
    reading = read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": f"columns: {{{role}: x}}"})
    problem = only(reading, messages.RoleNamesNoColumn)
    assert (problem.cause, problem.column) == (messages.RoleNamesNoColumn(role, ["x"]), f"columns.{role}")


def test_a_files_own_role_is_no_use_of_the_datasets(tmp_path):
    settings = "columns: {reference: x}\nfiles: {b.csv: {columns: {reference: truth}}}"
    reading = read(tmp_path, {"a.csv": COUNTS, "b.csv": PEOPLE, "dataset.yaml": settings})
    assert only(reading, messages.RoleNamesNoColumn).cause.role == "reference"


@pytest.mark.parametrize(
    ("own", "is_read"), [("design: cohort", True), ("columns: {reference: truth}", False)]
)
def test_a_files_own_roles_are_never_dropped(own, is_read, tmp_path):
    settings = f"columns: {{reference: truth}}\nfiles: {{a.csv: {{{own}}}}}"
    reading = read(tmp_path, {"a.csv": COUNTS, "b.csv": PEOPLE, "dataset.yaml": settings})
    assert (reading.accounts[0].kind == "counts", not reading.refused) == (is_read, is_read)


def test_a_list_without_the_weight_column_is_not_read_unweighted(tmp_path):
    plain = PEOPLE.replace(",w", ",age")
    settings = "columns: {reference: truth, weight: w}"
    reading = read(tmp_path, {"a.csv": plain, "b.csv": PEOPLE, "dataset.yaml": settings})
    assert {one.file for one in reading.problems if one.severity == "error"} == {"set/a.csv"}


def test_a_table_of_counts_with_the_weight_column_stays_one(tmp_path):
    table = "study,tp,fp,fn,tn,w\nLee,5,1,2,9,3\n"
    people = PEOPLE.replace("truth", "reference")
    reading = read(tmp_path, {"a.csv": table, "b.csv": people, "dataset.yaml": "columns: {weight: w}"})
    assert [account.kind for account in reading.accounts] == ["counts", "patterns"]


def test_named_results_make_a_weighted_list_of_any_headings(tmp_path):
    people = PEOPLE.replace("A,truth", "healthy,diseased")
    settings = "columns: {tests: healthy, reference: diseased, weight: w}"
    assert read(tmp_path, {"t.csv": people, "dataset.yaml": settings}).accounts[0].kind == "patterns"


@pytest.mark.parametrize(
    ("contents", "expected"),
    [
        ({"dataset.yaml": ""}, [messages.SettingsWithoutTable()]),
        ({"about.TXT": PROSE}, []),
        ({"about.txt": PROSE, "t.zip": "x"}, [FileNotRead("t.zip"), DatasetWithoutTable()]),
        ({"t.zip": "x"}, [FileNotRead("t.zip"), DatasetWithoutTable()]),
    ],
)
def test_a_dataset_without_a_table_is_told_so_once(contents, expected, tmp_path):
    assert causes(read(tmp_path, contents)) == expected


@pytest.mark.parametrize(("text", "is_doubtful"), [(PROSE, False), ("aa,bb,cc\n11,22,33\n44,55,66", True)])
def test_a_note_in_the_shape_of_a_table_is_warned_of(text, is_doubtful, tmp_path):
    reading = read(tmp_path, {"t.csv": COUNTS, "x.txt": text})
    assert counts(reading)["+"] == (5, 1) and reading.notes == ["set/x.txt"]
    warnings = [(one.file, bool(one.remarks)) for one in problems(reading, messages.TableTakenAsNote)]
    assert (warnings, reading.needs_settings) == ([("set/x.txt", True)] * is_doubtful, is_doubtful)


@pytest.mark.parametrize(
    "contents",
    [{"x.txt": PROSE, "dataset.yaml": "files: {x.txt: {}}"}, {"x.txt": "tp,fp,fn,tn\n1,2,3,many"}],
    ids=["named in the settings", "a faulty table"],
)
def test_a_text_file_that_is_meant_as_a_table_is_no_note(contents, tmp_path):
    reading = read(tmp_path, {"t.csv": COUNTS} | contents)
    assert reading.refused and not reading.notes


def test_one_file_that_needs_settings_is_enough(tmp_path):
    assert read(tmp_path, {"a.csv": "tp,fp,fn\n1,2,3", "b.csv": "\0"}).needs_settings


def test_a_files_problems_come_in_the_order_of_its_rows(tmp_path):
    reading = read(tmp_path, {"t.csv": "study,tp,fp,fn,tn\nA,1,2,3,x\nB,y,2,3,4"})
    assert [(one.row, one.column) for one in reading.problems] == [(2, "tn"), (3, "tp")]


def test_a_file_may_reach_the_limit_of_size_but_not_pass_it(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "FILE_BYTES", len(COUNTS))
    reading = read(tmp_path, {"a.csv": COUNTS, "b.csv": COUNTS + "\n"})
    assert only(reading, FileTooLarge).file == "set/b.csv"


def test_a_file_that_the_system_cannot_read_is_refused_with_the_reason(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.EIO, "Broken")

    monkeypatch.setattr(locate, "in_file", fail)
    assert causes(read(tmp_path, {"t.csv": COUNTS})) == [messages.TableFileUnreadable("Broken")]


def test_a_problem_of_the_whole_file_comes_before_those_of_its_rows(tmp_path):
    text = "study,tp,fp,fn,tn\nMüller,1,2,3,4,5\nLee,1,2,3,4\nKim,1,2,3,5"
    rows = [one.row for one in read(tmp_path, {"t.csv": text.encode("cp1252")}).problems]
    assert rows == [None, 2]


def test_a_device_is_no_table(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "t.csv").symlink_to(os.devnull)
    assert causes(read(tmp_path, {})) == [NotOrdinaryFile()]


def test_a_table_without_a_column_of_studies_is_recorded_as_unnamed(tmp_path):
    reading = read(tmp_path, {"a.csv": COUNTS, "b.csv": "tp,fp,fn,tn\n5,1,2,9"})
    assert reading.evidence.unnamed == [("b", "", "b.csv")]


def test_rows_that_describe_a_reference_are_not_counted_as_used():
    accounts = [Account("a", rows={RowsUsed(): 5}), Account("b", rows={RowsUsed(): 5}), Account("c")]
    places = [Place("a", 2), Place("a", 3), Place("c", 2)]
    dataset._account_for_references(accounts, SimpleNamespace(reference_rows=dict.fromkeys(places, "PCR")))
    assert [one.rows for one in accounts] == [
        {RowsUsed(): 3, RowsForReference("PCR"): 2},
        {RowsUsed(): 5},
        {},
    ]


def test_a_weight_may_be_the_only_role_of_a_list(tmp_path):
    people = "A,w\n" + "pos,4\nneg,5\nneg,6\n" * 3
    reading = read(tmp_path, {"t.csv": people, "dataset.yaml": "columns: {weight: w}"})
    assert not reading.refused and sum(reading.evidence.surveys[0].listed) == 9


def test_a_printed_table_may_not_be_given_weights_of_its_own(tmp_path):
    printed = ",Diseased,Healthy\nTest +,45,10\nTest -,5,90"
    assert read(
        tmp_path, {"t.csv": printed, "dataset.yaml": "files: {t.csv: {columns: {weight: w}}}"}
    ).refused


def test_no_key_is_called_unused_while_the_tables_contradict_each_other(tmp_path, monkeypatch):
    error = Problem(DatasetWithoutTable())
    monkeypatch.setattr(dataset.panel_size, "check", lambda collection: collection.problems.append(error))
    assert read(tmp_path, {"t.csv": COUNTS, "dataset.yaml": "by: x"}).problems == [error]


@pytest.mark.parametrize(("text", "is_found"), [(COUNTS, True), ("", False)])
def test_a_trial_never_discloses_more_than_the_table_as_it_was_found(text, is_found, tmp_path, monkeypatch):
    trials = []
    monkeypatch.setattr(dataset, "attempt", lambda *_: Trial(Evidence(), [], lambda text: True))
    monkeypatch.setattr(
        dataset.suggestions,
        "with_trial_remarks",
        lambda problems, attempt: trials.append(attempt({})) or problems,
    )
    read(tmp_path, {"t.csv": text})
    assert [trial.is_public("Ada") for trial in trials] == [not is_found]
