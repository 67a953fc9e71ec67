"""Reads a settings file.

Values stay text until their key gives them a type, so `1e6` is a number where a number is wanted, and `no`
or `007` is a name where a name is.
"""

from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from screening.messages.reading import settings_file as messages
from screening.messages.reading.files import FileTooLarge
from screening.problems import InputError, Problem
from screening.reading import size_limits
from screening.reading.settings_errors import Place, cause_of
from screening.settings import TAGS

Model = TypeVar("Model", bound=BaseModel)
Lines = dict[Place, int]
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read(path: Path, shown: str, model: type[Model]) -> tuple[Model, dict[str, int]]:
    """The settings, and the line of each dotted key."""
    lines: Lines = {}
    try:
        text = _text(path)
        _check_depth(text)
        node = yaml.compose(text, _Loader)
        values = _build(node, (), lines) if node else {}
    except yaml.MarkedYAMLError as error:
        mark = error.context_mark or error.problem_mark
        cause = messages.InvalidYaml([part for part in (error.context, error.problem) if part])
        raise InputError(Problem(cause, file=shown, row=mark.line + 1 if mark else None)) from None
    except (yaml.YAMLError, OSError) as error:
        reason = getattr(error, "strerror", None) or getattr(error, "reason", error)
        raise InputError(Problem(messages.SettingsUnreadable(str(reason)), file=shown)) from None
    except InputError as error:
        raise InputError(*(problem._replace(file=shown) for problem in error.problems)) from None
    by_key = {_dotted(place): line for place, line in lines.items()}
    return validate(values or {}, model, shown, lines), by_key


def _dotted(place: Place) -> str:
    return ".".join(map(str, place))


def _text(path: Path) -> str:
    if path.stat().st_size > size_limits.YAML_BYTES:
        raise InputError(FileTooLarge(size_limits.YAML_BYTES // size_limits.MEGABYTE))
    data = path.read_bytes()
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        raise InputError(Problem(messages.SettingsNotUtf8(), row=row)) from None


def _check_depth(text: str) -> None:
    """Refuse deep nesting before composing, which recurses as deep as the file nests."""
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > size_limits.YAML_DEPTH:
            raise InputError(messages.SettingsTooComplex(size_limits.YAML_DEPTH, None))


def _build(node: yaml.Node, place: Place, lines: Lines, seen: list[int] | None = None) -> Any:
    """The plain value of a node. It fills in `lines`, and counts the values in `seen`."""
    seen = seen or [0]
    seen[0] += 1
    if seen[0] > size_limits.YAML_VALUES or len(place) > size_limits.YAML_DEPTH:
        raise InputError(messages.SettingsTooComplex(size_limits.YAML_DEPTH, size_limits.YAML_VALUES))
    lines.setdefault(place, node.start_mark.line + 1)
    if isinstance(node, yaml.ScalarNode):
        return None if not node.style and node.value in ("", "~", "null") else node.value
    if isinstance(node, yaml.SequenceNode):
        return [_build(item, (*place, i), lines, seen) for i, item in enumerate(node.value)]
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key, value in node.value:
        row = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(Problem(messages.KeyNotText(), row=row))
        if key.value in own:
            cause = messages.RepeatedKey(key.value, lines[*place, key.value])
            raise InputError(Problem(cause, row=row, column=_dotted((*place, key.value))))
        if key.value == "<<" and isinstance(value, yaml.MappingNode):
            merged |= _build(value, (*place, "<<"), lines, seen)
            continue
        lines[*place, key.value] = row
        own[key.value] = _build(value, (*place, key.value), lines, seen)
    return merged | own


def validate(values: Any, model: type[Model], shown: str | None = None, lines: Lines | None = None) -> Model:
    """The settings that these values give. Each error is placed at its key, in the file `shown`."""
    try:
        return model.model_validate(_without_blanks(values, model))
    except ValidationError as error:
        problems = []
        for detail in error.errors():
            place = tuple(part for part in detail["loc"] if part not in TAGS)
            rows = [(lines or {}).get(place[:end]) for end in range(len(place), -1, -1)]
            key = ".".join(part for part in place if isinstance(part, str))
            row = next(filter(None, rows), None)
            problems.append(Problem(cause_of(detail, model, place), shown, row, key or None))
        raise InputError(*problems) from None


def _without_blanks(values: Any, model: type[BaseModel]) -> Any:
    """Drop the keys that have nothing after them, as when their contents are commented out."""
    if not isinstance(values, dict):
        return values
    return {key: value for key, value in values.items() if value is not None or key not in model.model_fields}
