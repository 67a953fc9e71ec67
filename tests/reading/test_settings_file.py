"""The text of a settings file: its encoding, its syntax, its limits and the lines of its keys."""

from typing import Any

import pytest
from diagnostics import refused
from pydantic import BaseModel, Field

from screening.messages.reading import settings_file as messages
from screening.messages.reading.files import FileTooLarge
from screening.problems import InputError, Problem
from screening.reading import settings_file, size_limits
from screening.settings import Codes, DatasetSettings


class Anything(BaseModel):
    a: Any = "unset"
    b: Any = "unset"


@pytest.fixture
def load(tmp_path):
    def read(text, model=Anything):
        (tmp_path / "s.yaml").write_bytes(text.encode() if isinstance(text, str) else text)
        return settings_file.read(tmp_path / "s.yaml", "shown", model)

    return read


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("", "unset"),
        ("---\n", "unset"),
        ("a:", "unset"),
        ("a: ~", "unset"),
        ("a: null", "unset"),
        ("a: 'null'", "null"),
        ("a: ''", ""),
        ("a: []", []),
        ("a: [no, 007]", ["no", "007"]),
        ("a: {<<: x}", {"<<": "x"}),
        ("b: &b {x: 1, y: 2}\na: {y: 3, <<: *b}", {"x": "1", "y": "3"}),
        ("a: {<<: {x: 1}, <<: {y: 2}}", {"x": "1", "y": "2"}),
    ],
)
def test_values_stay_text_and_a_blank_key_is_unset(text, value, load):
    assert load(text)[0].a == value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_byte_order_mark_gives_the_encoding(encoding, load):
    assert load("\ufeffa: é".encode(encoding))[0].a == "é"


def test_each_key_and_item_has_its_line(load):
    lines = load("# remark\na:\n  x:\n    - p\n    - q\nb: 1")[1]
    assert lines == {"": 2, "a": 2, "a.x": 3, "a.x.0": 4, "a.x.1": 5, "b": 6}


@pytest.mark.parametrize(
    ("text", "kind", "row", "key"),
    [
        (b"title: a\nsource: \xe9\nby: b\n", messages.SettingsNotUtf8, 2, None),
        ("title: a\nby: [a,\n b,\n c", messages.InvalidYaml, 2, None),
        ("title: a\nsource: b: c", messages.InvalidYaml, 2, None),
        ("title: \x01", messages.SettingsUnreadable, None, None),
        ("title: a\n[b]: c", messages.KeyNotText, 2, None),
        ("where:\n  a: x\n  a: y", messages.RepeatedKey, 3, "where.a"),
        ("titel:", messages.UnknownKey, 1, "titel"),
        ("- a", messages.WrongType, 1, None),
        ("by:\n  - a\n  - {b: c}", messages.WrongType, 3, "by"),
        ("title: a\nprecision:\n  prevalence: 0.1", messages.MissingKey, 2, "precision.screened"),
        ("files:\n  a:", messages.WrongType, 2, "files.a"),
    ],
)
def test_a_mistake_has_its_file_line_and_key(text, kind, row, key, load):
    with refused(kind) as raised:
        load(text, DatasetSettings)
    (problem,) = raised.value.problems
    assert (problem.file, problem.row, problem.column) == ("shown", row, key)


def test_the_parser_is_quoted_without_gaps(load):
    with refused(messages.InvalidYaml) as raised:
        load("a: b: c")
    assert [bool(part) for part in raised.value.problems[0].cause.parser_errors] == [True]


def test_a_lost_file_gives_the_reason_of_the_system(tmp_path):
    with refused(messages.SettingsUnreadable, system_error="No such file or directory"):
        settings_file.read(tmp_path / "gone.yaml", "shown", Anything)


@pytest.mark.parametrize(
    ("limit", "most", "within", "beyond", "cause"),
    [
        ("YAML_BYTES", 4, "a: 1", "a: 12", FileTooLarge(0)),
        ("YAML_DEPTH", 2, "a: [1]\nb: [2]", "a: [[]]", messages.SettingsTooComplex(2, None)),
        ("YAML_DEPTH", 2, "b: &b [1]\na: *b", "b: &b [1]\na: [*b]", messages.SettingsTooComplex(2, 100_000)),
        ("YAML_VALUES", 5, "b: &b [1]\na: *b", "b: &b [1]\na: [*b]", messages.SettingsTooComplex(20, 5)),
        ("YAML_VALUES", 4, "a: {<<: {x: 1}}", "a: {<<: {x: 1, y: 2}}", messages.SettingsTooComplex(20, 4)),
    ],
)
def test_a_file_may_reach_a_limit_but_not_pass_it(limit, most, within, beyond, cause, load, monkeypatch):
    monkeypatch.setattr(size_limits, limit, most)
    assert load(within)[0].a != "unset"
    with pytest.raises(InputError) as raised:
        load(beyond)
    assert raised.value.problems == [Problem(cause, "shown")]


class Bounded(BaseModel):
    share: float = Field(0, le=1)
    nearly: float = Field(0, le=0.999)
    half: float = Field(0, le=0.5)
    open_share: float = Field(0, lt=1)
    ten: float = Field(0, lt=10)
    least: float = Field(1, ge=1)
    word: str = Field("", max_length=2)
    items: list[int] = Field([], max_length=1)
    pair: tuple[int, int] = (0, 0)
    whole: int = 0
    flag: bool = False
    named: dict[str, int] = {}


@pytest.mark.parametrize(
    ("key", "given", "cause"),
    [
        ("share", "95", messages.OutOfRange("95", "le", 1, 0.95)),
        ("share", "100", messages.OutOfRange("100", "le", 1)),
        ("nearly", "95", messages.OutOfRange("95", "le", 0.999, 0.95)),
        ("half", "95", messages.OutOfRange("95", "le", 0.5)),
        ("open_share", "1", messages.OutOfRange("1", "lt", 1)),
        ("ten", "95", messages.OutOfRange("95", "lt", 10)),
        ("least", "0", messages.OutOfRange("0", "ge", 1)),
        ("word", "abc", messages.WrongLength("abc", "most", 2, "character")),
        ("items", (1, 2), messages.WrongLength("(1, 2)", "most", 1, "item")),
        ("share", [], messages.WrongType("[]", "number")),
        ("whole", [], messages.WrongType("[]", "integer")),
        ("whole", 1.5, messages.WrongType("1.5", "integer")),
        ("flag", [], messages.WrongType("[]", "boolean")),
        ("word", [], messages.WrongType("[]", "string")),
        ("items", "x", messages.WrongType("x", "list")),
        ("pair", "x", messages.WrongType("x", "list")),
        ("named", "x", messages.WrongType("x", "mapping")),
    ],
)
def test_a_wrong_value_is_told_what_its_key_takes(key, given, cause):
    with pytest.raises(InputError) as raised:
        settings_file.validate({key: given}, Bounded)
    assert raised.value.problems == [Problem(cause, column=key)]


def test_an_unknown_key_deep_in_the_settings_is_offered_the_keys_of_its_own_level():
    with refused(messages.UnknownKey, name="x", known=tuple(Codes.model_fields)):
        settings_file.validate({"values": {"columns": {"A": {"x": "1"}}}}, DatasetSettings)
