"""The language of a user's own strategies. It is parsed here, and never run as code.

    strategy = operand, or operands joined all by AND or all by OR
    operand  = test | (strategy) | AT LEAST n OF (strategy, …) | MAJORITY(strategy, strategy, strategy)

A test whose name could be misread goes in double quotes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from screening.analysis.panel import Panel
from screening.messages.grammar import listed, suggestion

MOST_CHARACTERS, MOST_DEPTH = 1000, 10
_END_OF_WORD = r"(?=[\s(),]|$)"
_OPERATOR = re.compile(rf"(AND|OR){_END_OF_WORD}", re.IGNORECASE)
_AT_LEAST = re.compile(r"AT\s+LEAST\s+([0-9]{1,4})\s+OF\s*\(", re.IGNORECASE)
_MAJORITY = re.compile(r"MAJORITY\s*\(", re.IGNORECASE)
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_UNKNOWN_NAME = re.compile(rf"[^(),]+?(?=\s+(?:AND|OR){_END_OF_WORD}|\s*[(),]|\s*$)", re.IGNORECASE)


class Mention(NamedTuple):
    test: str
    place: int


class Clause(NamedTuple):
    """Positive if at least so many of its parts are: all for AND, and one for OR."""

    needed: int
    parts: tuple["Mention | Clause", ...]

    @property
    def operator(self) -> str | None:
        return {len(self.parts): "AND", 1: "OR"}.get(self.needed)


class Mistake(ValueError):
    """Says what is wrong, and where."""

    def __init__(self, text: str, place: int, message: str) -> None:
        before, after = text[max(place - 30, 0) : place], text[place : place + 30]
        super().__init__(f"At character {place + 1} ({before}▸{after}): {message}")


def mentions(part: Mention | Clause) -> Iterator[Mention]:
    if isinstance(part, Mention):
        yield part
        return
    for inner in part.parts:
        yield from mentions(inner)


def parse(text: str, panel: Panel) -> Clause:
    """
    >>> parse("A AND (B OR C)", Panel({"A": "A", "B": "B", "C": "C"})).parts[1].operator
    'OR'
    """
    if len(text) > MOST_CHARACTERS:
        raise Mistake(text, MOST_CHARACTERS, f"A strategy may have at most {MOST_CHARACTERS:,} characters.")
    parser = _Parser(text, panel)
    found = parser.strategy(depth=0)
    if parser.place < len(text):
        raise parser.mistake(
            "No bracket is open here." if parser.rest[0] == ")" else "AND or OR is expected."
        )
    return found if isinstance(found, Clause) else Clause(1, (found,))


class _Parser:
    def __init__(self, text: str, panel: Panel) -> None:
        self.text, self.panel, self.place = text, panel, 0
        self.names = sorted({*panel.markers, *panel.markers.values()}, key=lambda name: (-len(name), name))
        self._advance(0)

    @property
    def rest(self) -> str:
        return self.text[self.place :]

    def mistake(self, message: str, place: int | None = None) -> Mistake:
        return Mistake(self.text, self.place if place is None else place, message)

    def strategy(self, depth: int) -> Mention | Clause:
        if depth > MOST_DEPTH:
            raise self.mistake(f"Brackets may be at most {MOST_DEPTH} deep.")
        parts, operator = [self._operand(depth)], None
        while word := _OPERATOR.match(self.rest):
            if operator not in (None, word[1].upper()):
                raise self.mistake("AND and OR cannot be mixed without brackets, as in (A AND B) OR C.")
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
                raise self.mistake(f"The number needed must be from 1 to {len(parts)}.", start)
            return self._clause(needed, parts)
        unknown = None if _OPERATOR.match(self.rest) else _UNKNOWN_NAME.match(self.rest)
        if unknown is None:
            raise self.mistake("A test is expected.")
        return self._mention(unknown[0], unknown.end())

    def _known_name(self) -> str | None:
        """The longest that stands here, and is followed by what may follow a test."""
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
            raise self.mistake(f'There is no test "{name}". {suggestion(name, self.panel.markers)}')
        if len(tests) > 1:
            raise self.mistake(f"{name} has several cut-offs. Name one of: {listed(tests)}.")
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
        """Within a clause of which a test is a part, naming it again can only mean giving it again."""
        clause = Clause(needed, tuple(parts))
        for part in (part for part in parts if isinstance(part, Mention)):
            places = [other.place for other in mentions(clause) if other.test == part.test]
            if len(places) > 1:
                message = f"{part.test} is given twice. A repeat is not independent, and needs its own data."
                raise self.mistake(message, places[1])
        return clause

    def _close(self) -> None:
        if not self.rest.startswith(")"):
            raise self.mistake("A closing bracket is expected.")
        self._advance(1)

    def _advance(self, characters: int) -> None:
        after = self.rest[characters:]
        self.place += characters + len(after) - len(after.lstrip())
