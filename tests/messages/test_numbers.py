"""How many digits a number gets, on both sides of each boundary."""

import math

import pytest

from screening.messages.numbers import chance, heads, interval, percent, significant


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (significant, math.nan, "–"),
        (significant, math.inf, "∞"),
        (significant, -math.inf, "−∞"),
        (significant, 1.5e-9, "0.0000000015"),
        (significant, 1.5e-10, "1.5e−10"),
        (significant, 1.5e14, "1.5e+14"),
        (percent, None, "–"),
        (percent, math.nan, "–"),
        (percent, 0.894, "89%"),
        (percent, 0.9123, "91.2%"),
        (percent, 0.99912, "99.91%"),
        (percent, 1, "100%"),
        (chance, 0.004, "under 1%"),
        (chance, 0.006, "1%"),
        (chance, 0.994, "99%"),
        (chance, 0.996, "over 99%"),
        (heads, 0, "0"),
        (heads, 0.1, "0.1"),
        (heads, 123.4, "123"),
    ],
)
def test_a_number(show, value, text):
    assert show(value) == text


@pytest.mark.parametrize(
    ("values", "as_percent", "text"),
    [
        ((0.8123, None, 0.9), True, "81.2%"),
        ((8.123, 2, None), False, "8.12"),
        ((8.123, 2, math.inf), False, "8.12"),
        ((0.81234, 0.78123, 0.84123), True, "81.2% (78.1 to 84.1)"),
        ((0.81234, 0.81012, 0.81456), True, "81.23% (81.01 to 81.46)"),
        ((0.00002, 0.000001, 0.3), True, "0.002% (0 to 30)"),
        ((1, 0.7, 1), True, "100% (70 to 100)"),
        ((0.9, 0.7, 0.997), True, "90% (70 to 99.7)"),
        ((8.12345, 8.0123, 8.2345), False, "8.12 (8.01 to 8.23)"),
        ((8.1234567, 8.1234, 8.1235), False, "8.1235 (8.1234 to 8.1235)"),
        ((0, -1.234, 1.234), False, "0 (−1.2 to 1.2)"),
    ],
)
def test_an_interval_has_the_digits_that_its_width_supports(values, as_percent, text):
    assert interval(*values, as_percent) == text
