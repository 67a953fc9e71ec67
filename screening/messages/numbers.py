"""The one way to write a number for a reader. Each kind of quantity knows how many digits it deserves.

>>> proportion(0.79577), count(12000), Money("€")(1.4), p_value(0.0004)
('80%', '12,000', '€1.40', '< 0.001')
>>> proportion.interval(0.79577, 0.6953, 0.88049), estimate.interval(8.2134, 6.21, 11.04)
('80% (70 to 88)', '8.2 (6.2 to 11)')
"""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

DASH = "–"  # for a value that is undefined
ROUNDING = 1e-12  # by which the analysis lets a value fall short of its target


def _significant(value: float, digits: int) -> str:
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(value)))
    if not -10 < magnitude < 12:
        return f"{value:.{digits}g}"
    places = digits - 1 - magnitude
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


class Quantity:
    """An estimate on any scale, such as a ratio or a test statistic, and the base of the other kinds.

    >>> estimate(1234.5), estimate(0.000123456), estimate(-2.0), estimate(None)
    ('1,230', '0.000123', '−2', '–')
    """

    digits = 3  # significant ones, unless the caller asks for others

    def __call__(self, value: float | None, digits: int | None = None) -> str:
        if value is None or math.isnan(value):
            return DASH
        if math.isinf(value):
            return "∞" if value > 0 else "−∞"
        return self._finite(value, digits or self.digits)

    def _finite(self, value: float, digits: int) -> str:
        return _significant(value, digits).replace("-", "−")

    def interval(self, value: float | None, lower: float | None, upper: float | None) -> str:
        """An estimate with its limits, to the digits that the interval's width supports."""
        if value is None:
            return DASH
        if lower is None or upper is None or not math.isfinite(upper - lower):
            return self(value, 3)
        return "{} ({} to {})".format(*self._with_limits(value, lower, upper))

    def _with_limits(self, value: float, lower: float, upper: float) -> list[str]:
        digits = 2
        if value and upper > lower:
            digits += max(0, math.floor(math.log10(abs(value) / (upper - lower))))
        return [self(one, min(digits, 5)) for one in (value, lower, upper)]


class Proportion(Quantity):
    """A percentage. Near 100%, the digits that count are those of the remainder.

    >>> proportion(0.000148), proportion(0.8), proportion(0.99997)
    ('0.015%', '80%', '99.997%')
    """

    digits = 2

    def _finite(self, value: float, digits: int) -> str:
        if 0.9 < value < 1:
            places = min(max(digits - 2 - math.floor(math.log10(100 * (1 - value))), 1), 9)
            return f"{100 * value:.{places}f}".rstrip("0").rstrip(".") + "%"
        return f"{estimate(100 * value, digits)}%"

    def _with_limits(self, value: float, lower: float, upper: float) -> list[str]:
        places = min(max(1 - math.floor(math.log10(max(100 * (upper - lower), 1e-9))), 0), 7)

        def percentage(share: float, most_places: int) -> str:
            own = places
            # A value that is not 0 or 100 should not be rounded into looking so.
            while own < most_places and round(100 * share, own) in (0, 100) and share not in (0, 1):
                own += 1
            shown = round(100 * share, own) + 0.0
            return f"{shown:.{0 if shown in (0, 100) else own}f}".replace("-", "−")

        return [
            f"{percentage(value, places + 4)}%",
            percentage(lower, places + 1),
            percentage(upper, places + 1),
        ]


class Probability(Quantity):
    """A probability that was simulated, and so is never claimed to be 0 or 1.

    >>> probability(0.001), probability(0.874)
    ('under 1%', '87%')
    """

    def _finite(self, value: float, digits: int) -> str:
        return "under 1%" if value < 0.005 else "over 99%" if value >= 0.995 else f"{value:.0%}"


class PValue(Quantity):
    digits = 2

    def _finite(self, value: float, digits: int) -> str:
        return "< 0.001" if value < 0.001 else estimate(value, digits)


class Count(Quantity):
    """People, rows or bytes that were counted: every digit, and no decimals."""

    def _finite(self, value: float, digits: int) -> str:
        return f"{value:,.0f}".replace("-", "−")


class ExpectedCount(Quantity):
    """An expected number of people.

    >>> expected_count(1234.5), expected_count(14.8), expected_count(2.34), expected_count(0.002)
    ('1,230', '15', '2.3', 'under 0.1')
    """

    def _finite(self, value: float, digits: int) -> str:
        return estimate(value, 3 if value >= 100 else 2) if value >= 0.1 or value == 0 else "under 0.1"


class Stated(Quantity):
    """A number that the user gave, or a constant of a method: all its digits, less the rounding noise.

    >>> stated(1500000), stated(0.1 + 0.2), stated(0.00005)
    ('1,500,000', '0.3', '0.00005')
    """

    digits = 10


class Typed(Quantity):
    """A number as it is typed in a file or in the settings, so that it can be searched for or pasted.

    >>> typed(-1500000.0), typed(0.1 + 0.2)
    ('-1500000', '0.3')
    """

    digits = 12

    def __call__(self, value: float | None, digits: int | None = None) -> str:
        return DASH if value is None else f"{value:.{digits or self.digits}g}"


@dataclass(frozen=True)
class Money(Quantity):
    """An amount in a scenario's unit, if it has one. A sign goes before the number, and a word after it.

    >>> Money("€")(-1234), Money("CHF")(1.4), Money(None)(1.4)
    ('−€1,230', '1.40 CHF', '1.4')
    """

    unit: str | None = None

    def _finite(self, value: float, digits: int) -> str:
        if not self.unit:
            return estimate(value, digits)
        with_cents = digits >= 3 and 0.1 <= abs(value) < 100 and (digits == 3 or value == round(value, 2))
        amount = f"{abs(value):.2f}" if with_cents else estimate(abs(value), digits)
        sign = "−" if value < 0 else ""
        return f"{sign}{amount} {self.unit}" if self.unit[-1].isalpha() else f"{sign}{self.unit}{amount}"

    def _with_limits(self, value: float, lower: float, upper: float) -> list[str]:
        if not self.unit:
            return super()._with_limits(value, lower, upper)
        return [self(one) for one in (value, lower, upper)]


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


estimate = Quantity()
proportion = Proportion()
probability = Probability()
p_value = PValue()
count = Count()
expected_count = ExpectedCount()
stated = Stated()
typed = Typed()
stated_proportion = StatedProportion()
weighted_count = WeightedCount()
