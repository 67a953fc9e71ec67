"""Reads a settings file. Values stay text until their key gives them a type, so `1e6` is a number where a
number is wanted, and `no` or `007` is a name where a name is."""

import types
import typing
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from screening.messages.grammar import suggestion
from screening.problems import InputError, Problem
from screening.reading import size_limits
from screening.settings import TAGS

Model = TypeVar("Model", bound=BaseModel)
Lines = dict[tuple[str | int, ...], int]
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
        message = f"This is not valid YAML: {', '.join(filter(None, (error.context, error.problem)))}."
        raise InputError(Problem(message, file=shown, row=mark.line + 1 if mark else None)) from None
    except (yaml.YAMLError, OSError) as error:
        reason = getattr(error, "strerror", None) or getattr(error, "reason", error)
        raise InputError(Problem(f"The settings cannot be read: {reason}.", file=shown)) from None
    except InputError as error:
        raise InputError(*(problem._replace(file=shown) for problem in error.problems)) from None
    return validate(values or {}, model, shown, lines), {
        ".".join(map(str, key)): line for key, line in lines.items()
    }


def _text(path: Path) -> str:
    if path.stat().st_size > size_limits.YAML_BYTES:
        raise InputError(
            f"The file is larger than the limit of {size_limits.YAML_BYTES // size_limits.MEGABYTE} MB."
        )
    data = path.read_bytes()
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        raise InputError(Problem("The file is not in UTF-8. Save it again as UTF-8.", row=row)) from None


def _check_depth(text: str) -> None:
    """Before composing, which recurses as deep as the file nests."""
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > size_limits.YAML_DEPTH:
            raise InputError(
                f"The settings are nested deeper than the limit of {size_limits.YAML_DEPTH} levels."
            )


def _build(node: yaml.Node, place: tuple[str | int, ...], lines: Lines, seen: list[int] | None = None) -> Any:
    seen = seen or [0]
    seen[0] += 1
    if seen[0] > size_limits.YAML_VALUES or len(place) > size_limits.YAML_DEPTH:
        raise InputError(
            f"The settings pass the limit of {size_limits.YAML_VALUES:,} values or {size_limits.YAML_DEPTH} levels."
        )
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
            raise InputError(Problem("A key must be plain text; put it in quotes.", row=row))
        if key.value in own:
            message = f'The key "{key.value}" is repeated from line {lines[*place, key.value]}. Keep one.'
            raise InputError(Problem(message, row=row, column=".".join(map(str, (*place, key.value)))))
        if key.value == "<<" and isinstance(value, yaml.MappingNode):
            merged |= _build(value, (*place, "<<"), lines, seen)
            continue
        lines[*place, key.value] = row
        own[key.value] = _build(value, (*place, key.value), lines, seen)
    return merged | own


def validate(values: Any, model: type[Model], shown: str | None = None, lines: Lines | None = None) -> Model:
    try:
        return model.model_validate(_without_blanks(values, model))
    except ValidationError as error:
        problems = []
        for detail in error.errors():
            place = tuple(part for part in detail["loc"] if part not in TAGS)
            rows = [(lines or {}).get(place[:end]) for end in range(len(place), -1, -1)]
            key = ".".join(part for part in place if isinstance(part, str))
            problems.append(
                Problem(
                    _explain(detail, model, place),
                    "error",
                    shown,
                    next(filter(None, rows), None),
                    key or None,
                )
            )
        raise InputError(*problems) from None


def _without_blanks(values: Any, model: type[BaseModel]) -> Any:
    """A key with nothing after it, as left by commenting out its contents, is a key left out."""
    if not isinstance(values, dict):
        return values
    return {key: value for key, value in values.items() if value is not None or key not in model.model_fields}


def _explain(detail: Mapping[str, Any], model: type[BaseModel], place: tuple[str | int, ...]) -> str:
    kind, given = detail["type"], detail["input"]
    if kind == "extra_forbidden":
        return f'"{place[-1]}" is not a known key. {suggestion(str(place[-1]), _keys_at(model, place[:-1]))}'
    if kind == "missing":
        return (
            f'"{place[-1]}" is needed here.'
            if isinstance(place[-1], str)
            else "This needs two numbers, as [a, b]."
        )
    if kind == "value_error":
        reason = str(detail["ctx"]["error"])
        return f"{reason}." if reason.split()[0] != "give" else f"G{reason[1:]}."
    if kind in ("model_type", "dict_type"):
        return "This needs keys with values, such as `key: value`."
    if given is None:
        return "A value is missing here."
    message = f"{given!s:.60} is not allowed: {detail['msg'].replace('Input', 'it', 1)}."
    limit = detail.get("ctx", {})
    if 0.999 <= limit.get("lt", limit.get("le", 0)) <= 1 and 1 < float(given) < 100:
        message += f" For {given}%, write {float(given) / 100:g}."
    elif str(given).endswith("%"):
        message += " Write a proportion, such as 0.12 for 12%."
    return message


def _keys_at(annotation: Any, place: tuple[str | int, ...]) -> Iterator[str]:
    """The keys that are allowed at a place beneath a type."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Annotated, typing.Union, types.UnionType):
        for option in arguments:
            yield from _keys_at(option, place)
    elif origin is dict and place:
        yield from _keys_at(arguments[1], place[1:])
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        if not place:
            yield from annotation.model_fields
        elif place[0] in annotation.model_fields:
            yield from _keys_at(annotation.model_fields[str(place[0])].annotation, place[1:])
