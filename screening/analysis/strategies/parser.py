"""The parser of the strategies that a user writes. They are never run as code.

    strategy = operand, or operands joined all by AND or all by OR
    operand  = test | (strategy) | AT LEAST n OF (strategy, …) | MAJORITY(strategy, strategy, strategy)

A test whose name could be misread goes in double quotes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from screening.analysis.panel import Panel
from screening.messages import strategies as messages
from screening.messages.base import ErrorMessage
from screening.messages.checks import UnknownTest

MOST_CHARACTERS, MOST_DEPTH = 1000, 10
_END_OF_WORD = r"(?=[\s(),]|$)"
_OPERATOR = re.compile(rf"(AND|OR){_END_OF_WORD}", re.IGNORECASE)
_AT_LEAST = re.compile(r"AT\s+LEAST\s+([0-9]{1,4})\s+OF\s*\(", re.IGNORECASE)
_MAJORITY = re.compile(r"MAJORITY\s*\(", re.IGNORECASE)
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_UNKNOWN_NAME = re.compile(rf"[^(),]+?(?=\s+(?:AND|OR){_END_OF_WORD}|\s*[(),]|\s*$)", re.IGNORECASE)


class Mention(NamedTuple):
    """A test, with the place of its name in the text."""

    test: str
    place: int


class Clause(NamedTuple):
    """Positive if at least so many of its parts are: all for AND, and one for OR."""

    needed: int
    parts: tuple["Mention | Clause", ...]

    @property
    def operator(self) -> str | None:
        return {len(self.parts): "AND", 1: "OR"}.get(self.needed)


class ParseError(ValueError):
    """The text is not a valid strategy. `cause` says why, and where."""

    def __init__(self, cause: ErrorMessage) -> None:
        super().__init__(cause)
        self.cause = cause


def mentions(part: Mention | Clause) -> Iterator[Mention]:
    if isinstance(part, Mention):
        yield part
        return
    for inner in part.parts:
        yield from mentions(inner)


def parse(text: str, panel: Panel) -> Clause:
    """The syntax tree of a strategy, or a `ParseError`.

    >>> parse("A AND (B OR C)", Panel({"A": "A", "B": "B", "C": "C"})).parts[1].operator
    'OR'
    """
    if len(text) > MOST_CHARACTERS:
        raise ParseError(messages.TooLong(messages.Position(text, MOST_CHARACTERS), MOST_CHARACTERS))
    parser = _Parser(text, panel)
    found = parser.strategy(depth=0)
    if parser.place < len(text):
        kind = messages.BracketNotOpened if parser.rest[0] == ")" else messages.OperatorExpected
        raise ParseError(kind(parser.position()))
    return found if isinstance(found, Clause) else Clause(1, (found,))


class _Parser:
    def __init__(self, text: str, panel: Panel) -> None:
        self.text, self.panel, self.place = text, panel, 0
        self.names = sorted({*panel.markers, *panel.markers.values()}, key=lambda name: (-len(name), name))
        self._advance(0)

    @property
    def rest(self) -> str:
        return self.text[self.place :]

    def position(self, place: int | None = None) -> messages.Position:
        return messages.Position(self.text, self.place if place is None else place)

    def strategy(self, depth: int) -> Mention | Clause:
        if depth > MOST_DEPTH:
            raise ParseError(messages.TooDeep(self.position(), MOST_DEPTH))
        parts, operator = [self._operand(depth)], None
        while word := _OPERATOR.match(self.rest):
            if operator not in (None, word[1].upper()):
                raise ParseError(messages.MixedOperators(self.position()))
            operator = word[1].upper()
            self._advance(word.end())
            parts.append(self._operand(depth))
        if operator is None:
            return parts[0]
        flat: list[Mention | Clause] = []
        for part in parts:
            flat += part.parts if isinstance(part, Clause) and part.operator == operator else [part]
        return self._clause(len(flat) if operator == "AND" else 1, flat)

    def _operand(self, depth: int) -> Mention | Clause:
        start = self.place
        if name := self._known_name():
            return self._mention(name, len(name))
        if quoted := _QUOTED.match(self.rest):
            return self._mention(quoted[1].replace('""', '"'), quoted.end())
        if self.rest.startswith("("):
            self._advance(1)
            inner = self.strategy(depth + 1)
            self._close()
            return inner
        if opening := _AT_LEAST.match(self.rest) or _MAJORITY.match(self.rest):
            self._advance(opening.end())
            parts = self._list(depth + 1)
            needed = int(opening[1]) if opening.groups() else len(parts) // 2 + 1
            if not 1 <= needed <= len(parts):
                raise ParseError(messages.NeededOutOfRange(self.position(start), len(parts)))
            return self._clause(needed, parts)
        unknown = None if _OPERATOR.match(self.rest) else _UNKNOWN_NAME.match(self.rest)
        if unknown is None:
            raise ParseError(messages.TestExpected(self.position()))
        return self._mention(unknown[0], unknown.end())

    def _known_name(self) -> str | None:
        """The longest name of a test that starts here and is followed by an operator, `)`, `,` or the end."""
        for name in self.names:
            after = self.rest[len(name) :]
            ends = after.lstrip()[:1] in ("", ")", ",") or (
                after[:1].isspace() and _OPERATOR.match(after.lstrip())
            )
            if self.rest.startswith(name) and ends:
                return name
        return None

    def _mention(self, name: str, length: int) -> Mention:
        tests = [name] if name in self.panel.markers else self.panel.named(name)
        if not tests:
            raise ParseError(UnknownTest(name, list(self.panel.markers), self.position()))
        if len(tests) > 1:
            raise ParseError(messages.CutoffNotNamed(self.position(), name, tests))
        mention = Mention(tests[0], self.place)
        self._advance(length)
        return mention

    def _list(self, depth: int) -> list[Mention | Clause]:
        parts = [self.strategy(depth)]
        while self.rest.startswith(","):
            self._advance(1)
            parts.append(self.strategy(depth))
        self._close()
        return parts

    def _clause(self, needed: int, parts: list[Mention | Clause]) -> Clause:
        """Refuses a test that is a direct part of the clause and recurs in it: that must mean a repeat."""
        clause = Clause(needed, tuple(parts))
        for part in (part for part in parts if isinstance(part, Mention)):
            places = [other.place for other in mentions(clause) if other.test == part.test]
            if len(places) > 1:
                raise ParseError(messages.TestRepeated(self.position(places[1]), part.test))
        return clause

    def _close(self) -> None:
        if not self.rest.startswith(")"):
            raise ParseError(messages.BracketNotClosed(self.position()))
        self._advance(1)

    def _advance(self, characters: int) -> None:
        after = self.rest[characters:]
        self.place += characters + len(after) - len(after.lstrip())
