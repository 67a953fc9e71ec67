"""How many digits a number gets, on both sides of each boundary."""

import math

import pytest

from screening.messages.numbers import estimate, expected_count, probability, proportion


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (estimate, math.nan, "–"),
        (estimate, math.inf, "∞"),
        (estimate, -math.inf, "−∞"),
        (estimate, 1.5e-9, "0.0000000015"),
        (estimate, 1.5e-10, "1.5e−10"),
        (estimate, 1.5e14, "1.5e+14"),
        (proportion, None, "–"),
        (proportion, math.nan, "–"),
        (proportion, 0.894, "89%"),
        (proportion, 0.9123, "91.2%"),
        (proportion, 0.99912, "99.91%"),
        (proportion, 1, "100%"),
        (probability, 0.004, "under 1%"),
        (probability, 0.006, "1%"),
        (probability, 0.994, "99%"),
        (probability, 0.996, "over 99%"),
        (expected_count, 0, "0"),
        (expected_count, 0.1, "0.1"),
        (expected_count, 123.4, "123"),
    ],
)
def test_a_number(show, value, text):
    assert show(value) == text


@pytest.mark.parametrize(
    ("values", "quantity", "text"),
    [
        ((0.8123, None, 0.9), proportion, "81.2%"),
        ((8.123, 2, None), estimate, "8.12"),
        ((8.123, 2, math.inf), estimate, "8.12"),
        ((0.81234, 0.78123, 0.84123), proportion, "81.2% (78.1 to 84.1)"),
        ((0.81234, 0.81012, 0.81456), proportion, "81.23% (81.01 to 81.46)"),
        ((0.00002, 0.000001, 0.3), proportion, "0.002% (0 to 30)"),
        ((1, 0.7, 1), proportion, "100% (70 to 100)"),
        ((0.9, 0.7, 0.997), proportion, "90% (70 to 99.7)"),
        ((8.12345, 8.0123, 8.2345), estimate, "8.12 (8.01 to 8.23)"),
        ((8.1234567, 8.1234, 8.1235), estimate, "8.1235 (8.1234 to 8.1235)"),
        ((0, -1.234, 1.234), estimate, "0 (−1.2 to 1.2)"),
    ],
)
def test_an_interval_has_the_digits_that_its_width_supports(values, quantity, text):
    assert quantity.interval(*values) == text
