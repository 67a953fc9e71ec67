"""A scenario's own unit and words, as they stand in sentences, tables and figures."""

import json
import re
from functools import lru_cache
from typing import NamedTuple

from screening import labels
from screening.messages.grammar import with_article
from screening.messages.numbers import DASH, interval, significant
from screening.settings import Words
from screening.storage.database import Record

TREAT, SPARE = "treat", "do not treat"  # the two actions, as the tables have them
_PLURALS = {
    r"\bperson$": "people",
    r"\b(wo)?man$": r"\1men",
    r"\bchild$": "children",
    r"\bserum$": "sera",
    r"\bcalf$": "calves",
    r"\bmouse$": "mice",
    r"\b(sheep|fish|deer|salmon|cattle)$": r"\1",
    r"([^aeiou])y$": r"\1ies",
    r"(s|x|z|ch|sh)$": r"\1es",
}


def plural(thing: str) -> str:
    """
    >>> [plural(thing) for thing in ("donation", "pregnant woman", "baby", "batch", "unit of blood")]
    ['donations', 'pregnant women', 'babies', 'batches', 'units of blood']
    """
    head, of, rest = thing.partition(" of ")
    for ending, replacement in _PLURALS.items():
        if re.search(ending, head):
            return re.sub(ending, replacement, head) + of + rest
    return f"{head}s{of}{rest}"


@lru_cache(maxsize=1)
def stated_scenarios(settings: str) -> dict[str, Record]:
    """From a dataset's stored settings, which are parsed once for all of its scenarios."""
    return json.loads(settings).get("scenarios", {})


class Terminology(NamedTuple):
    unit: str | None = None
    words: Words = Words()

    @classmethod
    def from_settings(cls, settings: str, scenario: str) -> "Terminology":
        """From a dataset's stored settings."""
        asked = stated_scenarios(settings).get(scenario, {})
        return cls(asked.get("unit"), Words.model_validate(asked.get("words", {})))

    @property
    def person(self) -> str:
        return self.words.person

    @property
    def people(self) -> str:
        return plural(self.person)

    def number_of(self, number: int) -> str:
        return f"{number:,} {self.person if number == 1 else self.people}"

    @property
    def each(self) -> str:
        return with_article(self.person)

    @property
    def per(self) -> str:
        """For an axis or a heading."""
        return f"per {self.person}" + (f" ({self.unit})" if self.unit else "")

    @property
    def threshold(self) -> str:
        return f"threshold to {self.words.positive}" if self.words.positive else "treatment threshold"

    def money(self, value: float | None, digits: int = 3) -> str:
        """
        >>> Terminology("€").money(1.4), Terminology("€").money(-1234), Terminology().money(1.4)
        ('€1.40', '−€1,230', '1.4')
        """
        number = significant(value, digits)
        if value is None or number == DASH:
            return DASH
        if self.unit and digits >= 3 and 0.1 <= abs(value) < 100:
            number = f"{value:.2f}".replace("-", "−")
        return labels.money(number, self.unit)

    def money_between(self, estimate: float | None, lower: float | None, upper: float | None) -> str:
        if not self.unit:
            return interval(estimate, lower, upper, as_percent=False)
        limits = "" if lower is None or upper is None else f" ({self.money(lower)} to {self.money(upper)})"
        return self.money(estimate) + limits

    def action(self, name: str) -> str:
        """Users' own actions keep their names, since `words` cannot be given beside them."""
        positive = self.words.positive or TREAT
        return {TREAT: positive, SPARE: self.words.negative or f"do not {positive}"}.get(name, name)

    def strategy(self, name: str) -> str:
        return labels.in_words(name, self.words.positive, self.words.negative)

    def row(self, row: Record) -> Record:
        """A table's row, with its strategy and its action in these words."""
        spoken = {"strategy": self.strategy, "action": self.action}
        return row | {key: say(row[key]) for key, say in spoken.items() if row.get(key)}

    def for_everybody(self, is_positive: bool) -> str:
        is_person = self.person == Words().person
        every, none = ("everybody", "nobody") if is_person else (f"every {self.person}", f"no {self.person}")
        if not is_positive and self.words.negative:
            return f"{self.words.negative} {every}"
        return f"{self.words.positive or TREAT} {every if is_positive else none}"
