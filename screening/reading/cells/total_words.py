"""Recognises labels such as "Total" and "All"."""

import re

from screening.reading.cells import synonyms
from screening.reading.cells.synonyms import fold

_STRICT = frozenset(synonyms.TOTALS)
_ANY = _STRICT | frozenset(synonyms.LOOSE_TOTALS)


def _word(text: str) -> str:
    if text.isascii() and text.isalnum():  # as most names are, of which there may be a great many
        return text.lower()
    return fold(text).split("(")[0].strip(" :*.") if text[:1].isalpha() else ""


def is_total(text: str) -> bool:
    """Whether the label can only mean a total."""
    return _word(text) in _STRICT


def may_be_total(text: str) -> bool:
    """Whether the label may mean a total. "All" may, but may also be a name."""
    return _word(text) in _ANY


def stated_size(label: str) -> float | None:
    """The number in a label such as "Cases (n = 70)"."""
    found = re.search(r"\bn ?= ?(\d[\d, ]*)", label, re.IGNORECASE)
    return float(re.sub(r"\D", "", found[1])) if found else None
