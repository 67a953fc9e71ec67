"""Lines of settings as a message shows them, and what a line gave when it was tried on the file."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import yaml

from screening.messages import numbers
from screening.messages.base import Phrase
from screening.messages.grammar import counted, listed
from screening.messages.private import Cell, masked

Line: TypeAlias = Mapping[str, Any]  # such as {"columns": {"count": []}}; a value in it may be `Private`


def in_yaml(value: object) -> str:
    """On one line, and quoted where it must be.

    >>> in_yaml({"by": ["age", "no"]})
    "{by: [age, 'no']}"
    """
    options: dict[str, Any] = {"allow_unicode": True, "sort_keys": False, "width": 10**6}
    return yaml.safe_dump([masked(value)], default_flow_style=True, **options).strip()[1:-1]


def as_setting(line: Line) -> str:
    return f"`{in_yaml(dict(line))[1:-1]}`"


class Contents(Phrase):
    """What a reading holds, for a user to compare with what they know of the file."""

    people: int
    diseased: int | None  # None if nobody's true status is known
    tables: int
    strata: int
    not_pooled: int
    tests: Sequence[Cell]

    def text(self) -> str:
        parts = [f"{numbers.count(self.people)} people"] if self.people else []
        if self.diseased is not None:
            parts.append(f"{numbers.count(self.diseased)} diseased")
        if self.tables > 1 or not self.people:
            parts.append(counted(self.tables, "table"))
        if self.strata:
            parts.append(counted(self.strata, "stratum", "strata"))
        if self.not_pooled:
            parts.append(f"{numbers.count(self.not_pooled)} not pooled")
        if self.tests:
            parts.append(f"the {'test' if len(self.tests) == 1 else 'tests'} {listed(self.tests, 6)}")
        return ", ".join(parts)


class LineGives(Phrase):
    line: Line
    contents: Contents

    def text(self) -> str:
        return f"{as_setting(self.line)} gives {self.contents}."


class LineLeavesErrors(Phrase):
    line: Line
    errors: int

    def text(self) -> str:
        return f"{as_setting(self.line)} settles this, and leaves {counted(self.errors, 'other error')}."
