"""The kinds of quantity that only the report and its figures write. `numbers.py` has all the others."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from screening.messages.numbers import Money, Proportion, Quantity, stated

ROUNDING = 1e-12  # by which the analysis lets a value fall short of its target


class StatedProportion(Proportion):
    """A level or a target that the user gave, as a percentage with all its digits.

    >>> stated_proportion(0.95), stated_proportion(0.99995), stated_proportion(0.825)
    ('95%', '99.995%', '82.5%')
    """

    def _finite(self, value: float, digits: int) -> str:
        return f"{stated(100 * value)}%"


class WeightedCount(Quantity):
    """A count that survey weights or an estimate may have made fractional. A whole one has every digit.

    >>> weighted_count(12345), weighted_count(12.345)
    ('12,345', '12.3')
    """

    def _finite(self, value: float, digits: int) -> str:
        return super()._finite(value, 12 if value % 1 == 0 else digits)


class WholeMoney(Money):
    """An amount for many people: to the unit, so that a change is the difference of what is shown.

    >>> WholeMoney("€")(130_456.7), WholeMoney("€")(1.4)
    ('€130,457', '€1.40')
    """

    @staticmethod
    def rounded(value: float) -> float:
        return round(value) if abs(value) >= 100 else value

    def _finite(self, value: float, digits: int) -> str:
        return super()._finite(self.rounded(value), 15 if abs(value) >= 100 else digits)


@dataclass(frozen=True)
class ProportionAgainst(Proportion):
    """A percentage with as many places as it takes to be seen on its own side of a target.

    >>> ProportionAgainst(0.95)(0.94996), ProportionAgainst(0.95)(0.9703)
    ('94.996%', '97%')
    """

    target: float

    def is_met_by(self, value: float) -> bool:
        return value >= self.target - ROUNDING

    def _finite(self, value: float, digits: int) -> str:
        for places in range(1, 11):
            shown = round(100 * value, places)
            looks_met = shown >= round(100 * self.target, 10)
            if looks_met == self.is_met_by(value) and (shown < 100 or value > 1 - ROUNDING):
                break
        return f"{shown:.{places}f}".rstrip("0").rstrip(".") + "%"


@dataclass(frozen=True)
class DecimalProportion(Quantity):
    """A proportion as forest plots write it: with a fixed number of places, so that a column lines up.

    It takes more places if the limits would look alike, or the estimate would be rounded to 0 or 1.

    >>> DecimalProportion().interval(0.8421, 0.7213, 0.9249), DecimalProportion().interval(0.998, 0.98, 1)
    ('0.84 (0.72 to 0.92)', '0.998 (0.980 to 1.000)')
    >>> DecimalProportion().interval(0.8, None, None)
    '0.80'
    """

    places: int = 2

    @classmethod
    def for_column(cls, widths: Sequence[float]) -> Self:
        """With the places that suit most intervals of these widths."""
        return cls(max(_places_to_show(statistics.median(widths) / 3), cls.places)) if widths else cls()

    def _finite(self, value: float, digits: int) -> str:
        return f"{value:.{self._places_for(value)}f}"

    def _with_limits(self, value: float, lower: float, upper: float) -> list[str]:
        places = max(self._places_for(value), _places_to_show(upper - lower))
        return [f"{one:.{places}f}" for one in (value, lower, upper)]

    def _places_for(self, value: float) -> int:
        return max(self.places, _places_to_show(2 * min(value, 1 - value)))


def _places_to_show(difference: float) -> int:
    return min(math.ceil(-math.log10(difference) + 1e-9), 8) if difference > 0 else 0


stated_proportion = StatedProportion()
weighted_count = WeightedCount()
