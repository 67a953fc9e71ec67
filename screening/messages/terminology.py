"""A scenario's own unit and words, as they stand in sentences, tables and figures."""

import re
from typing import Any, NamedTuple

from screening.labels import TREAT_ALL, TREAT_NONE
from screening.messages import numbers
from screening.messages.grammar import capital, with_article
from screening.settings.words import Words

TREAT, DO_NOT_TREAT = "treat", "do not treat"  # the two actions, as the tables have them
NEUTRAL_PLURAL = "individuals"  # stands in for a plural that is neither given nor known

_TAKE_AN_S = (
    *("adult", "attendee", "client", "contact", "donor", "employee", "individual", "infant", "inmate"),
    *("mother", "neonate", "newborn", "participant", "patient", "pupil", "resident", "student", "subject"),
    *("traveller", "visitor", "volunteer", "worker", "household"),
    *("donation", "isolate", "lesion", "sample", "scan", "slide", "smear", "specimen", "swab", "unit"),
    *("animal", "bird", "cat", "chicken", "cow", "dog", "farm", "flock", "goat", "herd", "horse", "pig"),
)
_PLURALS = {noun: f"{noun}s" for noun in _TAKE_AN_S} | {
    "person": "people",
    "man": "men",
    "woman": "women",
    "child": "children",
    "baby": "babies",
    "pregnancy": "pregnancies",
    "biopsy": "biopsies",
    "serum": "sera",
    "batch": "batches",
    "calf": "calves",
    "mouse": "mice",
    "sheep": "sheep",
    "deer": "deer",
    "fish": "fish",
}
# The noun that takes the plural is the last word before any preposition.
_NOUN = re.compile(r"\S+(?= (?:of|at|in|on|for|from|with|without|over|under) |$)")


def known_plural(thing: str) -> str | None:
    """The plural of a noun with its qualifiers, or None if the noun is not one that we know.

    >>> [known_plural(thing) for thing in ("donation", "pregnant woman", "unit of blood", "goose")]
    ['donations', 'pregnant women', 'units of blood', None]
    """
    noun = _NOUN.search(thing)
    if noun is None or noun[0].lower() not in _PLURALS:
        return None
    plural = _PLURALS[noun[0].lower()]
    return thing[: noun.start()] + (plural if noun[0].islower() else capital(plural)) + thing[noun.end() :]


class Terminology(NamedTuple):
    unit: str | None = None
    words: Words = Words()

    @property
    def person(self) -> str:
        return self.words.person

    @property
    def people(self) -> str:
        return self.words.people or known_plural(self.person) or NEUTRAL_PLURAL

    def number_of(self, number: int) -> str:
        return f"{numbers.count(number)} {self.person if number == 1 else self.people}"

    @property
    def each(self) -> str:
        """What follows an amount in a sentence, such as "a donation"."""
        return with_article(self.person)

    @property
    def per(self) -> str:
        """What follows an amount's name on an axis or in a heading, such as "per donation (€)"."""
        return f"per {self.person}" + (f" ({self.unit})" if self.unit else "")

    @property
    def threshold(self) -> str:
        return f"threshold to {self.words.positive}" if self.words.positive else "treatment threshold"

    @property
    def money(self) -> numbers.Money:
        return numbers.Money(self.unit)

    def action(self, name: str) -> str:
        """An action in these words. Users' own keep their names, as `words` cannot be given beside them."""
        positive = self.words.positive or TREAT
        return {TREAT: positive, DO_NOT_TREAT: self.words.negative or f"do not {positive}"}.get(name, name)

    def strategy(self, name: str) -> str:
        """The two strategies that give no test, in these words. Any other keeps its label.

        >>> Terminology(words=Words(positive="discard", negative="release")).strategy("treat none")
        'release all'
        >>> Terminology(words=Words(positive="discard")).strategy("treat none")
        'discard none'
        """
        positive = self.words.positive or TREAT
        nobody = f"{self.words.negative} all" if self.words.negative else f"{positive} none"
        return {TREAT_ALL: f"{positive} all", TREAT_NONE: nobody}.get(name, name)

    def row(self, row: dict[str, Any]) -> dict[str, Any]:
        """A table's row, with its strategy and its action in these words."""
        wording = {"strategy": self.strategy, "action": self.action}
        return row | {column: worded(row[column]) for column, worded in wording.items() if row.get(column)}

    def for_everybody(self, is_positive: bool) -> str:
        """The advice to take one action without a test, such as "treat nobody"."""
        is_person = self.person == Words().person
        every, none = ("everybody", "nobody") if is_person else (f"every {self.person}", f"no {self.person}")
        if not is_positive and self.words.negative:
            return f"{self.words.negative} {every}"
        return f"{self.words.positive or TREAT} {every if is_positive else none}"
