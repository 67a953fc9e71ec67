"""The kinds of message. A message is a class with a code, typed parameters and a method that words them.

CONTRIBUTING.md shows how to add one.
"""

from collections.abc import Callable, Iterator, Mapping
from inspect import get_annotations
from typing import Any, ClassVar, Literal, Self, TypeVar, dataclass_transform, get_origin

T = TypeVar("T")
Severity = Literal["error", "warning", "note"]


@dataclass_transform(frozen_default=True)
class Phrase:
    """Parameters and their words. By itself it has no code: it is part of a message, or a description.

    A subclass behaves as a frozen dataclass. It is not made one, since `dataclass` would take a third of a
    second of every command's start to prepare so many classes. A list is kept as a tuple.
    """

    _names: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        own = [name for name, hint in get_annotations(cls).items() if get_origin(hint) is not ClassVar]
        cls._names = tuple(dict.fromkeys([*cls._names, *own]))

    def __init__(self, *in_order: Any, **by_name: Any) -> None:
        kind = type(self)
        defaults = {name: getattr(kind, name) for name in self._names if hasattr(kind, name)}
        given = defaults | dict(zip(self._names, in_order, strict=False)) | by_name
        if len(in_order) > len(self._names) or given.keys() != set(self._names):
            raise TypeError(f"{kind.__name__} takes the parameters {self._names}.")
        for name in self._names:
            vars(self)[name] = tuple(given[name]) if isinstance(given[name], list) else given[name]

    def text(self) -> str:
        raise NotImplementedError

    @property
    def parameters(self) -> Mapping[str, Any]:
        return vars(self)

    def replace(self, **changes: Any) -> Self:
        return type(self)(**{**self.parameters, **changes})

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({arguments})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        # A parameter may be a mapping, which has no hash.
        plain = (value for value in self.parameters.values() if isinstance(value, str | int | float))
        return hash((type(self), *plain))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed; use `replace`.")


class Message(Phrase):
    """A phrase with a code, which never changes once it is released. Its docstring goes into the manual."""

    code: ClassVar[str]
    severity: ClassVar[Severity]
    # The parameter that lists what the message is about, if it has one. Messages that differ only in that
    # list have one cause, and `problems.merged` makes one message of them.
    merged_by: ClassVar[str | None] = None


class ErrorMessage(Message):
    """It refuses a dataset, or stops a command."""

    severity = "error"


class WarningMessage(Message):
    """It goes into the table `problems`, and may stand beside a number as a note too."""

    severity = "warning"


class Note(Message):
    """It stands beside a number, in a column `note` and in the table `notes`."""

    severity = "note"


class Notes:
    """The notes on one row of a result table, in order and each once. None stands for no note.

    It has no length and no index, so that numpy holds it as one object.
    """

    __slots__ = ("_messages",)

    def __init__(self, *parts: "Message | Notes | None") -> None:
        messages: list[Message] = []
        for part in filter(None, parts):
            messages += part if isinstance(part, Notes) else [part]
        self._messages = tuple(dict.fromkeys(messages))

    def __iter__(self) -> Iterator[Message]:
        return iter(self._messages)

    def __bool__(self) -> bool:
        return bool(self._messages)

    def __str__(self) -> str:
        return " ".join(dict.fromkeys(map(str, self._messages)))

    def __repr__(self) -> str:
        return f"Notes({', '.join(map(repr, self._messages))})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Notes) and other._messages == self._messages

    def __hash__(self) -> int:
        return hash(self._messages)


NO_NOTES = Notes()


def replaced(value: Any, kind: type[T], change: Callable[[T], Any]) -> Any:
    """The value with everything of one type changed, at any depth of phrases, tuples, lists and mappings."""

    def within(part: Any) -> Any:
        return replaced(part, kind, change)

    if isinstance(value, kind):
        return change(value)
    if isinstance(value, Phrase):
        return value.replace(**within(value.parameters))
    if isinstance(value, Notes):
        return Notes(*map(within, value))
    if isinstance(value, Mapping):
        return {within(key): within(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        items = map(within, value)
        return type(value)(*items) if hasattr(value, "_fields") else type(value)(items)
    return value
