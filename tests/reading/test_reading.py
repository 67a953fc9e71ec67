"""What is refused, and what is guessed and shown."""

from typing import get_args

import jsonschema
import pytest
import yaml
from diagnostics import causes, only
from helpers import PAIR, ROOT, command, counts, read, write

from screening.messages.checks import UnknownTest
from screening.messages.grammar import suggestion
from screening.messages.reading import (
    cells,
    checks,
    formats,
    layout,
    reported,
    results,
    settings_file,
    totals,
)
from screening.messages.reading.suggestions import LineGives
from screening.problems import errors
from screening.reading.dataset import READERS
from screening.reading.layout.kinds import KINDS
from screening.settings import json_schema
from screening.settings.files import Kind

COUNTS = [["tp", "fp", "fn", "tn"], [5, 1, 2, 9]]


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]\n" for i in range(15))


@pytest.mark.parametrize(
    ("table", "settings", "row", "column", "cause"),
    [
        ("Title\n\ntp,fp,fn,tn\n5,1,2,9\n\n5,x,2,9", "", 6, "fp", cells.CountNotANumber("x", False)),
        ("tp,fp,fn\n5,1,2", "", 1, "tn", layout.IncompleteHeader("counts", ["tn"])),
        ("tp,fp,fn,tn,diseased\n5,1,2,9,8", "", 2, "diseased", checks.TotalColumnWrong("8", ["5", "2"])),
        ("A,reference\n+,1\nND,0", "", 3, "A", results.UnknownResult("ND")),
        (
            "test,sensitivity,specificity\nA,0.9,0.8\nB,85,0.7",
            "",
            2,
            "sensitivity",
            reported.PercentageOrProportion("0.9"),
        ),
        (
            "A,diseased,healthy\n+,5,1\n-,2,9\nTotal,7,11",
            "",
            4,
            "healthy",
            totals.TotalRowWrong("11", 10, "A"),
        ),
        (PAIR, "title: a\ntitle: b", 2, "title", settings_file.RepeatedKey("title", first_line=1)),
        (
            PAIR,
            "scenarios: {s: {prevalence: 12}}",
            1,
            "scenarios.s.prevalence",
            settings_file.OutOfRange("12", "lt", 1, proportion=0.12),
        ),
        (PAIR, "title: " + "[" * 500, None, None, settings_file.SettingsTooComplex(20, None)),
        (PAIR, ALIASES, None, None, settings_file.SettingsTooComplex(20, 100_000)),
        ("a," * 6000 + "\n1,2", "", 1, None, formats.TooManyColumns(5000)),
    ],
    ids=lambda value: str(getattr(value, "code", value))[:20],
)
def test_a_refusal_names_the_place_and_the_remedy(table, settings, row, column, cause, tmp_path):
    (error,) = errors(read(tmp_path, {"t.csv": table, "dataset.yaml": settings}).problems)
    assert (error.row, error.column, error.cause) == (row, column, cause)


def test_the_codes_1_and_2_are_refused_with_the_line_that_settles_them(tmp_path):
    error = errors(read(tmp_path, {"t.csv": "A,reference\n1,1\n2,2"}).problems)[0]
    lines = [remark.line for remark in error.remarks if isinstance(remark, LineGives)]
    assert error.cause == results.AmbiguousCodeTwo()
    assert {"values": {"positive": [1], "negative": [2]}} in lines


@pytest.mark.parametrize(
    ("settings", "kind", "name", "meant"),
    [
        ("senarios: {}", settings_file.UnknownKey, "senarios", "scenarios"),
        ("scenarios: {s: {prevalence: 0.1, tests: [a1]}}", UnknownTest, "a1", "A"),
    ],
)
def test_a_mistyped_name_is_refused_with_the_nearest_known(settings, kind, name, meant, tmp_path):
    cause = only(read(tmp_path, {"t.csv": PAIR, "dataset.yaml": settings}), kind).cause
    assert cause.name == name and meant in cause.known
    assert str(cause).endswith(suggestion(name, [meant]))  # the nearest is chosen only as it is printed


def test_all_problems_come_at_once(tmp_path):
    found = read(
        tmp_path, {"a.csv": "tp,fp,fn,tn\n-1,1,2,9\n5,1.5,2,9", "b.csv": "positive,tested\n9,5"}
    ).problems
    assert [(p.file, p.row, p.column) for p in found] == [
        ("set/a.csv", 2, "tp"),
        ("set/a.csv", 3, "fp"),
        ("set/b.csv", 2, "positive"),
    ]


def test_names_stay_as_typed(tmp_path):
    reading = read(tmp_path, {"t.csv": "study,tp,fp,fn,tn\nNA,5,1,2,9\n007,5,1,2,9\npooled,5,1,2,9"})
    assert [sample.study for sample in reading.evidence.samples] == ["NA", "007", "pooled (own)"]


def test_a_total_among_reported_accuracies_is_no_study(tmp_path):
    reading = read(tmp_path, {"t.csv": "study,sensitivity,specificity\nLee,9/10,8/10\nTotal,9/10,8/10"})
    assert len(reading.evidence.samples) == 1 and reading.problems[0].row == 3


def test_covariates_are_not_tests_and_the_guess_is_shown(tmp_path):
    reading = read(
        tmp_path, {"t.csv": "record_id,sex,site,RDT,Gold standard,form_complete\n1,1,0,1,1,2\n2,0,1,0,0,2"}
    )
    assert counts(reading) == {"+": (1, 0), "-": (0, 1)}
    assert causes(reading)[0] == results.ColumnsTakenAsTests(["RDT"], "Gold standard")


def test_a_guessed_code_page_is_shown_and_can_be_stated(tmp_path):
    table = "study,tp,fp,fn,tn\nИванов,5,1,2,9".encode("cp1251")
    guess = causes(read(tmp_path, {"t.csv": table}))[0]
    assert guess == formats.EncodingGuessed(["Иванов".encode("cp1251").decode("cp1252")])
    assert (
        read(tmp_path, {"t.csv": table, "dataset.yaml": "encoding: cp1251"}).evidence.samples[0].study
        == "Иванов"
    )


@pytest.mark.slow
def test_check_shows_the_reading_and_what_a_run_would_refuse(tmp_path):
    write(
        tmp_path / "data",
        {"a.csv": "Age,RDT,Truth\n30,Pos,1\n40,Neg,0\n", "b.csv": "A,B,n\n+,+,9\n+,-,2\n-,+,3\n-,-,40\n"},
    )
    one, every = command("check", tmp_path / "data/a.csv"), command("check", tmp_path)
    assert one.returncode == 0 and "positive = 'Pos'" in one.stdout and "Age    → ignored" in one.stdout
    assert every.returncode == 1 and "Refused: b." in every.stdout and "second population" in every.stdout


@pytest.mark.slow
def test_add_writes_settings_that_read_the_same_and_overwrites_nothing(tmp_path):
    table = "Author,True positives,FP,FN,TN,#: odd\nLee,5,1,2,9,x\n"
    write(tmp_path, {"my: study.csv": table, "more.csv": "positive,tested\n9,50\n", "p/data/README.md": ""})
    assert command("add", "../my: study.csv", cwd=tmp_path / "p").returncode == 0
    folder = tmp_path / "p/data/my: study"
    assert (
        yaml.safe_load((folder / "dataset.yaml").read_text())["files"]["my: study.csv"]["columns"]["tp"]
        == "True positives"
    )
    assert (folder / "my: study.csv").read_text() == (tmp_path / "my: study.csv").read_text() == table
    assert "nothing is overwritten" in command("add", "../my: study.csv", cwd=tmp_path / "p").stderr
    assert command("add", "more.csv", "--project", "p", "--name", "my: study", cwd=tmp_path).returncode == 0


@pytest.mark.slow
def test_the_schema_fits_the_examples():
    for path in (ROOT / "data").rglob("*.yaml"):
        jsonschema.validate(
            yaml.safe_load(path.read_text().replace("1e6", "1000000").replace("1e5", "100000")), json_schema()
        )
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"senarios": {}}, json_schema())


def test_each_kind_of_table_has_its_roles_its_reader_and_its_key():
    assert list(KINDS) == list(READERS) == list(get_args(Kind))
