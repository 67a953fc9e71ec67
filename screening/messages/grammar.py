"""Lists, plurals and other parts of sentences that many messages share."""

import difflib
import re
from collections.abc import Iterable, Sequence

from screening.messages import numbers
from screening.messages.private import Private


def listed(names: Iterable[object], most: int = 12) -> str:
    """Names with commas between them, cut short if there are many.

    >>> listed("abcd", most=2)
    'a, b and 2 more'
    """
    every = [str(name) for name in names]
    return ", ".join(every[:most]) + (
        f" and {numbers.count(len(every) - most)} more" if len(every) > most else ""
    )


def listed_in_full(names: Sequence[object], conjunction: str = "and") -> str:
    """All the names, with a conjunction before the last.

    >>> listed_in_full(["A", "B", "C"]), listed_in_full(["A", "B"], "or")
    ('A, B and C', 'A or B')
    """
    *first, last = map(str, names)
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def quoted(names: Iterable[object]) -> list[str]:
    return [f'"{name}"' for name in names]


def counted(number: int, thing: str, things: str | None = None) -> str:
    """A number with its noun. `things` is the plural, where an s does not make it.

    >>> counted(1, "figure"), counted(1200, "figure"), counted(0, "study", "studies")
    ('1 figure', '1,200 figures', '0 studies')
    """
    return f"{numbers.count(number)} {thing if number == 1 else things or thing + 's'}"


def with_article(thing: str) -> str:
    """
    >>> with_article("donation"), with_article("animal"), with_article("unit")
    ('a donation', 'an animal', 'a unit')
    """
    return f"an {thing}" if re.match(r"(?!uni|eu|ur|us|one)[aeiou]", thing, re.IGNORECASE) else f"a {thing}"


def capital(text: str) -> str:
    """With its first letter in upper case. Unlike `str.capitalize`, it leaves the other letters alone."""
    return text[:1].upper() + text[1:]


def suggestion(name: str | Private, known: Iterable[str | Private]) -> str:
    """The sentence that follows an unknown name.

    >>> suggestion("senarios", ["scenarios", "title"])
    'Did you mean "scenarios"?'
    """
    folded = {str(candidate).casefold(): candidate for candidate in known}
    if close := difflib.get_close_matches(str(name).casefold(), folded, n=1):
        return f'Did you mean "{folded[close[0]]}"?'
    return f"The choices are: {listed(folded.values(), most=20)}." if folded else "There are none."
