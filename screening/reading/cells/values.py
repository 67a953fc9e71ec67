"""What the text in a cell means. A parser raises `InputError` for text that it cannot read."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from screening.messages.private import Private
from screening.messages.reading import cells as messages
from screening.problems import InputError
from screening.reading.cells import synonyms
from screening.reading.cells.synonyms import fold
from screening.settings import Codes

POSITIVE, NEGATIVE, MISSING, INDETERMINATE = "positive", "negative", "missing", "indeterminate"
_BLANK = {"", "na", "n/a", "nan", ".", "#n/a"}
_MEANINGS = {fold(word): meaning for meaning, words in synonyms.RESULTS.items() for word in words} | {
    "": MISSING
}
_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
_GROUPED = re.compile(
    r"(?P<digits>-?[1-9]\d{0,2}(?P<mark>[ '’.,])\d{3}(?:(?P=mark)\d{3})*)(?!(?P=mark))(?P<zeros>[.,]0+)?"
)
_FOOTNOTE_MARK = re.compile(r"[*†‡§¶ᵃᵇᶜᵈ¹²³⁴⁵⁶⁷⁸⁹⁰]+$| ?\((?:TP|FP|FN|TN|[a-d])\)$")


def is_blank(text: str) -> bool:
    return text.casefold() in _BLANK


def _plain(text: str) -> str:
    """The text in lower case, without footnote marks, and with a full stop for a raised point."""
    text = re.sub(r"(?<!\d)10(?=[⁻¹²³⁴⁵⁶⁷⁸⁹])", "10^", text)  # a power or a footnote, so not a number
    return fold(_FOOTNOTE_MARK.sub("", text)).replace("·", ".").strip()


def as_number(text: str) -> float | None:
    """The number, with either decimal mark, if the text is one."""
    text = _plain(text)
    return float(text.replace(",", ".")) if re.fullmatch(_NUMBER, text) else None


def code(text: str) -> str:
    """The form in which cells and settings are compared: `1.0` is `1`, and `Pos ` is `pos`."""
    whole = re.fullmatch(r"([+-]?\d+)[.,]0{1,2}", text)
    return fold(whole[1] if whole else " ".join(text.split()))


def looks_numeric(text: str) -> bool:
    return bool(re.fullmatch(r"[<>≤≥+-]?[.,]?\d[\d\s.,'’%/()\[\];±e+-]*(to [\d.,%) ]+)?", _plain(text)))


def is_result(text: str) -> bool:
    return _MEANINGS.get(code(text), MISSING) != MISSING


def is_data(text: str) -> bool:
    """Whether it is a number or a result, as opposed to a heading or a remark."""
    return looks_numeric(text) or is_result(text)


class ResultWords:
    """The meanings of one column's values: the user's codes for it and for all, and the usual words."""

    def __init__(self, *stated: Codes, reference: bool = False) -> None:
        self._reference = reference
        self._meanings = dict(_MEANINGS)
        for codes in reversed(stated):
            own = {code(value): meaning for meaning in synonyms.RESULTS for value in getattr(codes, meaning)}
            if any(value.isdigit() and meaning in (POSITIVE, NEGATIVE) for value, meaning in own.items()):
                # Once the user codes some numbers, any other is unknown, and not the usual 0 or 1.
                self._forget_numbers(restated=set(own.values()))
            self._meanings |= own

    def _forget_numbers(self, restated: set[str]) -> None:
        """Keep 0 or 1 only for a meaning to which the user gave no code."""
        for value, meaning in list(self._meanings.items()):
            is_coded_result = value.isdigit() and meaning in (POSITIVE, NEGATIVE)
            still_implied = value in "01" and meaning not in restated
            if is_coded_result and not still_implied:
                del self._meanings[value]

    def __call__(self, text: str) -> str | None:
        word = code(text)
        if word not in self._meanings:
            word = re.sub(r"(?<=[a-z]{3})\.$", "", word)  # as in "pos."
        meaning = self._meanings.get(word)
        if meaning is None and self._reference:
            return status(text)
        return meaning


def status(text: str) -> str | None:
    """Positive for a word that means diseased, negative for one that means healthy."""
    if synonyms.is_exactly(text, synonyms.HEALTHY):
        return NEGATIVE
    return POSITIVE if synonyms.is_exactly(text, synonyms.DISEASED) else None


class Marks(NamedTuple):
    """What `.` and `,` mean before three digits, in one table's counts."""

    thousands: str = ""  # those that can only group digits
    zero_decimals: bool = False  # every count has three zero decimals, as in 12.000 for 12


def count(text: str, marks: Marks) -> float:
    """A number of people, or NaN if blank.

    >>> [count(text, Marks(",")) for text in ("1,256", "56.0", "56 (80%)")]
    [1256.0, 56.0, 56.0]
    """
    if text.isascii() and text.isdigit():
        return float(text)
    if is_blank(text):
        return math.nan
    plain = re.sub(r"(?<=\d) ?\([\d.,]+ ?%?\)$", "", _plain(text))
    if grouped := _GROUPED.fullmatch(plain):
        digits, mark, zeros = grouped.groups()
        cannot_be_decimal = mark not in ".," or digits.count(mark) > 1 or zeros
        if cannot_be_decimal or mark in marks.thousands:
            return float(digits.replace(mark, ""))
        if not marks.zero_decimals:
            raise InputError(messages.AmbiguousThousandsMark(Private(text), is_count=True))
    if (number := as_number(plain)) is None:
        raise InputError(messages.CountNotANumber(Private(text), is_dash=plain == "-"))
    # A count that a spreadsheet computed may be off in its last binary digit.
    return float(round(number)) if math.isfinite(number) and abs(number - round(number)) < 1e-9 else number


def thousands_marks(cells: Iterable[str], separator: str | None) -> Marks:
    """Infer which marks group thousands, from a table's counts and its file's separator."""
    given = [cell for cell in cells if not is_blank(cell)]
    if len(given) > 1 and any(all(cell.endswith(end) for cell in given) for end in (".000", ",000")):
        mark = given[0][-4]
        cannot_be_grouped = any(re.fullmatch(r"(0|\d{4,})[.,]000", cell) for cell in given)
        if cannot_be_grouped or (mark == "." and separator == ","):
            return Marks(zero_decimals=True)
        return Marks("," if mark == separator == "," else "")
    if separator != ";":
        return Marks(",")
    thousands = ""
    for mark in ".,":
        # Counts are whole, so 1.256 must be 1256; and then 1.000 beside it is 1000 too.
        if any(re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}](?!000)\d{{3}}", cell) for cell in given):
            thousands += mark
    return Marks(thousands)


class Reported(NamedTuple):
    """The parts of a printed sensitivity or specificity. NaN is not given."""

    value: float = math.nan
    size: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    rounding: float = math.nan
    percent: bool = False  # whether the cell has a % sign


_DECIMAL = r"(\d+(?:[.,]\d+)?(?:e-?\d+)?|[.,]\d+) ?%?"
_INTERVAL = re.compile(rf"[(\[]? ?(?:95 ?% ?cr?i[:,=]? ?)?{_DECIMAL} ?(?:-|to|;|,) ?{_DECIMAL} ?[)\]]?")
_FRACTION = re.compile(r"(\d+(?:,\d{3})*) ?(?:/|of) ?(\d+(?:,\d{3})*)")


def rounding(text: str) -> float:
    """The unit of the last printed digit."""
    decimals = re.search(r"[.,](\d+)", text)
    return 10.0 ** -len(decimals[1]) if decimals else 1.0


def interval(text: str) -> Reported:
    """Two limits, such as `78–91` or `(0.78, 0.91)`, not yet scaled."""
    if is_blank(text):
        return Reported()
    if not (found := _INTERVAL.fullmatch(_plain(text))):
        raise InputError(messages.IntervalUnreadable(Private(text)))
    lower, upper = (float(end.replace(",", ".")) for end in found.groups())
    return Reported(
        lower=lower, upper=upper, rounding=min(map(rounding, found.groups())), percent="%" in text[-3:]
    )


def reported(text: str) -> Reported:
    """A sensitivity or specificity: `0.85`, `85%`, `56/70` or `85% (78–91)`, not yet scaled.

    >>> reported("85% (78–91)")[:4]
    (85.0, nan, 78.0, 91.0)
    """
    if is_blank(text):
        return Reported()
    plain = _plain(text)
    if fraction := _FRACTION.search(plain):
        right, size = (float(part.replace(",", "")) for part in fraction.groups())
        if size == 0 or right > size:
            raise InputError(messages.FractionImpossible(Private(text)))
        rest = plain.replace(fraction[0], " ")
        has_words = re.search("[a-z/]", re.sub(r"ci|to", "", rest))
        inside_a_number = re.search(r"[\d.,-]$", plain[: fraction.start()])
        if not has_words and not inside_a_number:
            if not _agrees(rest, right, size):
                raise InputError(messages.FractionDisagrees(Private(text)))
            return Reported(right / size, size)
    elif found := re.fullmatch(rf"{_DECIMAL}(?:(?:[,;]? |(?=[(\[]))(.+))?", plain):
        limits = interval(found[2]) if found[2] else Reported(rounding=rounding(found[1]))
        percent = limits.percent or plain[len(found[1]) :].lstrip().startswith("%")
        return limits._replace(value=float(found[1].replace(",", ".")), percent=percent)
    raise InputError(messages.AccuracyUnreadable(Private(text)))


def _agrees(beside: str, right: float, size: float) -> bool:
    """Whether the value printed beside a fraction, if any, is the same as a proportion or a percentage."""
    printed = re.search(_DECIMAL, beside)
    if not printed or _INTERVAL.fullmatch(beside.strip()):
        return True
    value = float(printed[1].replace(",", "."))
    return any(abs(value - scale * right / size) <= rounding(printed[1]) for scale in (1, 100))


def decimal_mark(cells: Iterable[str], separator: str | None) -> str | None:
    """The decimal mark of a measured column, if any of its values, or the file, settles it."""
    commas = False
    for cell in cells:
        found = re.search(r"([.,])(\d+)$", cell)
        if found and not re.fullmatch(r"[<>=≤≥ -]*[1-9]\d{0,2}([.,]\d{3})+", cell):
            return found[1]
        commas = commas or "," in cell
    return None if separator == ";" or (commas and separator != ",") else "."


def measured(text: str, decimal: str | None) -> tuple[float, str]:
    """A measurement and, if it is only a bound such as `<0.1`, the sign before it."""
    found = re.fullmatch(r"([<>]=?)? ?(.*)", _plain(text).replace("≤", "<=").replace("≥", ">="))
    assert found
    digits = found[2]
    if re.fullmatch(r"-?[1-9]\d{0,2}([.,]\d{3})+([.,]\d+)?", digits):
        if decimal is None:
            raise InputError(messages.AmbiguousThousandsMark(Private(text), is_count=False))
        digits = digits.replace("," if decimal == "." else ".", "")
    if (number := as_number(digits)) is None or not math.isfinite(number):
        raise InputError(messages.MeasurementNotANumber(Private(text)))
    return number, found[1] or ""
