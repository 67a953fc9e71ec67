"""Numbers as a reader should see them: no more digits than the data support."""

import math

DASH = "–"


def significant(value: float | None, digits: int = 3) -> str:
    """
    >>> significant(1234.5), significant(0.000123456), significant(-2.0)
    ('1,230', '0.000123', '−2')
    """
    if value is None or math.isnan(value):
        return DASH
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    places = digits - 1 - math.floor(math.log10(abs(value)))
    if not -12 < places < 12:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")


def percent(value: float | None, digits: int = 2) -> str:
    """Near 100%, the digits that count are those of what is left.

    >>> percent(0.000148), percent(0.8), percent(0.99997)
    ('0.015%', '80%', '99.997%')
    """
    if value is None or math.isnan(value):
        return DASH
    if 0.9 < value < 1:
        places = min(max(digits - 2 - math.floor(math.log10(100 * (1 - value))), 1), 9)
        return f"{100 * value:.{places}f}".rstrip("0").rstrip(".") + "%"
    return f"{significant(100 * value, digits)}%"


def chance(value: float) -> str:
    """A simulated probability, which is never claimed to be 0 or 1."""
    return "under 1%" if value < 0.005 else "over 99%" if value >= 0.995 else f"{value:.0%}"


def crowd(prevalence: float) -> int:
    """How many people to speak of, so that the cases among them are not a fraction of one."""
    return 1000 if prevalence >= 0.005 else 100_000


def heads(value: float) -> str:
    """An expected number of people.

    >>> heads(1234.5), heads(14.8), heads(2.34), heads(0.002)
    ('1,230', '15', '2.3', 'under 0.1')
    """
    return significant(value, 3 if value >= 100 else 2) if value >= 0.1 or value == 0 else "under 0.1"


def interval(
    estimate: float | None, lower: float | None, upper: float | None, as_percent: bool = True
) -> str:
    """An estimate with its limits, to the digits that the interval's width supports.

    >>> interval(0.79577, 0.6953, 0.88049), interval(8.2134, 6.21, 11.04, as_percent=False)
    ('80% (70 to 88)', '8.2 (6.2 to 11)')
    """
    if estimate is None:
        return DASH
    if lower is None or upper is None or not math.isfinite(upper - lower):
        return percent(estimate, 3) if as_percent else significant(estimate)
    if not as_percent:
        digits = (
            max(2, 2 + math.floor(math.log10(abs(estimate) / (upper - lower))))
            if estimate and upper > lower
            else 2
        )
        return "{} ({} to {})".format(
            *(significant(value, min(digits, 5)) for value in (estimate, lower, upper))
        )
    places = min(max(1 - math.floor(math.log10(max(100 * (upper - lower), 1e-9))), 0), 7)

    def show(value: float, room: int) -> str:
        own = places
        # A value that is not 0 or 100 should not be rounded into looking so.
        while own < places + room and round(100 * value, own) in (0, 100) and value not in (0, 1):
            own += 1
        shown = round(100 * value, own) + 0.0
        return f"{shown:.{0 if shown in (0, 100) else own}f}".replace("-", "−")

    return f"{show(estimate, 4)}% ({show(lower, 1)} to {show(upper, 1)})"
