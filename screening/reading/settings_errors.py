"""Turns each error that pydantic finds in the settings into one of our messages."""

import types
import typing
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import BaseModel

from screening.messages.base import Message
from screening.messages.reading import settings_file as messages
from screening.problems import InputError

Place = tuple[str | int, ...]  # the keys, and positions in lists, that lead to a value

# By pydantic's type of error:
_EXPECTED_TYPES: dict[str, messages.ValueType] = {
    **dict.fromkeys(("float_type", "float_parsing"), "number"),
    **dict.fromkeys(("int_type", "int_parsing", "int_parsing_size", "int_from_float"), "integer"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "boolean"),
    **dict.fromkeys(("string_type", "string_unicode"), "string"),
    **dict.fromkeys(("list_type", "tuple_type"), "list"),
    **dict.fromkeys(("model_type", "dict_type"), "mapping"),
    "finite_number": "finite",
}
_RELATIONS: dict[str, messages.Relation] = {
    "greater_than": "gt",
    "greater_than_equal": "ge",
    "less_than": "lt",
    "less_than_equal": "le",
}
_LENGTHS = ("too_short", "too_long", "string_too_short", "string_too_long")


def cause_of(error: Mapping[str, Any], model: type[BaseModel], place: Place) -> Message:
    """The message for one entry of `ValidationError.errors()`, which lies at `place` beneath `model`."""
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if isinstance(raised := context.get("error"), InputError):  # by one of our validators
        return raised.problems[0].cause
    if kind == "extra_forbidden":
        return messages.UnknownKey(str(place[-1]), _keys_at(model, place[:-1]))
    if kind == "missing":
        return messages.MissingKey(place[-1]) if isinstance(place[-1], str) else messages.IncompletePair()
    expected = _EXPECTED_TYPES.get(kind, "other")
    if given is None and expected != "mapping":
        return messages.MissingValue()
    if kind == "literal_error":
        return messages.UnknownChoice(str(given), _choices_at(model, place))
    if relation := _RELATIONS.get(kind):
        return _out_of_range(given, relation, context[relation])
    if kind in _LENGTHS:
        return _wrong_length(given, context)
    return messages.WrongType(str(given), expected)


def _out_of_range(given: Any, relation: messages.Relation, limit: float) -> Message:
    takes_proportion = relation in ("lt", "le") and 0.999 <= limit <= 1
    is_percentage = takes_proportion and 1 < float(given) < 100
    return messages.OutOfRange(str(given), relation, limit, float(given) / 100 if is_percentage else None)


def _wrong_length(given: Any, context: Mapping[str, Any]) -> Message:
    unit: Literal["item", "character"] = "item" if isinstance(given, list | tuple) else "character"
    if "min_length" in context:
        return messages.WrongLength(str(given), "least", context["min_length"], unit)
    return messages.WrongLength(str(given), "most", context["max_length"], unit)


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _types_at(annotation: Any, place: Place) -> Iterator[Any]:
    """The types that a value may have at a place beneath a type."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Annotated, typing.Union, types.UnionType):
        for option in arguments:
            yield from _types_at(option, place)
    elif not place:
        yield annotation
    elif origin in (dict, list):
        yield from _types_at(arguments[-1], place[1:])
    elif _is_model(annotation) and place[0] in annotation.model_fields:
        yield from _types_at(annotation.model_fields[place[0]].annotation, place[1:])


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    return [key for found in _types_at(model, place) if _is_model(found) for key in found.model_fields]


def _choices_at(model: type[BaseModel], place: Place) -> list[str]:
    literals = (found for found in _types_at(model, place) if typing.get_origin(found) is Literal)
    return [choice for literal in literals for choice in typing.get_args(literal)]
