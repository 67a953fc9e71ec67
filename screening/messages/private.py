"""Values from people's rows, which a message may hold but a file may not."""

from collections.abc import Callable, Iterator
from typing import NewType, TypeAlias, TypeVar

from screening.messages.base import replaced

GAP = "…"
T = TypeVar("T")


class Private:
    """The text of a cell that may be one person's. However it is printed or pickled, it gives only a gap.

    >>> cell = Private("Ada Lovelace")
    >>> f"{cell}", repr([cell]), cell.reveal()
    ('…', "[Private('…')]", 'Ada Lovelace')
    """

    __slots__ = ("_value",)

    def __init__(self, value: str) -> None:
        self._value = value

    def reveal(self) -> str:
        return self._value

    def __str__(self) -> str:
        return GAP

    def __repr__(self) -> str:
        return f"Private({GAP!r})"

    def __reduce__(self) -> tuple[type["Private"], tuple[str]]:
        return Private, (GAP,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Private) and other._value == self._value

    def __hash__(self) -> int:
        return hash(self._value)


Public = NewType("Public", str)  # text from a file that is known not to be one person's
Cell: TypeAlias = (
    Private | Public
)  # the type of a parameter that quotes a file, so that plain text is refused


def disclosed(value: T, is_public: Callable[[str], bool] = lambda text: True) -> T:
    """A message or a problem, with each private value that passes the test turned into plain text.

    >>> disclosed([Private("positive"), Private("Ada")], lambda text: text == "positive")
    ['positive', Private('…')]
    """
    return replaced(value, Private, lambda cell: cell.reveal() if is_public(cell.reveal()) else cell)


def masked(value: T) -> T:
    """With a gap in place of each private value, for a library that takes only plain text."""
    return replaced(value, Private, str)


def private_values(value: object) -> Iterator[Private]:
    found: list[Private] = []
    replaced(value, Private, found.append)
    return iter(found)
