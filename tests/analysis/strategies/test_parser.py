"""The language of strategies, against Python's own `and` and `or`, and under fuzzing."""

import random
from itertools import product

import numpy as np
import pytest
from diagnostics import refused
from helpers import analyse, row
from pytest import approx

from screening.analysis.panel import Panel
from screening.analysis.strategies import parser
from screening.messages import strategies as messages
from screening.messages.checks import UnknownTest
from screening.messages.settings import KeyNeedsAnother

NAMES = ["A", "B", "C", "IgG OR IgM", "Kato-Katz (one stool)"]
PANEL = Panel({name: name for name in NAMES} | {"PSA >= 4": "PSA", "PSA >= 10": "PSA"})
RATES = {"A": (0.9, 0.8), "B": (0.8, 0.9), "C": (0.7, 0.95), "D": (0.6, 0.7)}
REPORTED = "test,sensitivity,specificity\n" + "\n".join(f"{t},{se},{sp}" for t, (se, sp) in RATES.items())
CLINIC = {"prevalence": 0.2, "losses": {"false_negative": 9, "false_positive": 2}}
BY_HAND = {
    "A AND (B OR C)": lambda give: give("A") and (give("B") or give("C")),
    "(D or A) and B and C": lambda give: (give("D") or give("A")) and give("B") and give("C"),
    "AT LEAST 2 OF (C, A AND D, B)": lambda give: (
        (give("A") and give("D")) or give("B") if give("C") else give("A") and give("D") and give("B")
    ),
    "(A AND B) OR (C AND A)": lambda give: give("A") and (give("B") or give("C")),
}


@pytest.mark.parametrize("text", BY_HAND)
def test_a_strategy_stops_as_soon_as_its_verdict_is_certain(text):
    costs = {"A": 1, "B": 10, "C": 100, "D": 1000}
    scenario = CLINIC | {"strategies": {"own": text}, "search": False, "costs": costs}
    found = row(analyse(REPORTED, scenarios={"s": scenario})["ranking"], strategy="own")
    sensitivity = cost = 0
    for signs in product((True, False), repeat=4):
        results, given = dict(zip(RATES, signs, strict=True)), set()
        verdict = BY_HAND[text](lambda test, given=given, results=results: given.add(test) or results[test])
        case = np.prod([se if results[test] else 1 - se for test, (se, _) in RATES.items()])
        healthy = np.prod([1 - sp if results[test] else sp for test, (_, sp) in RATES.items()])
        sensitivity += case * verdict
        cost += (0.2 * case + 0.8 * healthy) * sum(costs[test] for test in given)
    assert (found.sensitivity, found.testing_cost) == approx((sensitivity, cost))


def test_a_marker_is_paid_for_once_at_two_cut_offs():
    table = "T,B,diseased,healthy\nhi,+,30,2\nhi,-,10,3\nmid,+,20,10\nmid,-,5,25\nlo,+,3,20\nlo,-,2,140"
    own = {"strategies": {"own": "T >= hi OR (T >= mid AND B)"}, "costs": {"T": 1, "B": 10}}
    found = analyse(table, grades={"T": ["lo", "mid", "hi"]}, scenarios={"s": CLINIC | own})
    middle = 0.2 * (25 + 1 / 3) / 71 + 0.8 * (35 + 1 / 3) / 201
    assert row(found["ranking"], strategy="own").testing_cost == approx(1 + 10 * middle)
    assert row(found["pathways"], strategy="own", test="B").result == "T >= mid but not T >= hi"


@pytest.mark.parametrize(
    ("text", "tests"),
    [
        ("IgG OR IgM AND A", ["IgG OR IgM", "A"]),
        ('"IgG OR IgM" or (A)', ["IgG OR IgM", "A"]),
        ("majority(Kato-Katz (one stool), PSA >= 10,A)", ["Kato-Katz (one stool)", "PSA >= 10", "A"]),
    ],
)
def test_names_that_look_like_syntax(text, tests):
    assert [mention.test for mention in parser.mentions(parser.parse(text, PANEL))] == tests


@pytest.mark.parametrize(
    ("text", "kind", "place", "parameters"),
    [
        ("A AND B OR C", messages.MixedOperators, 8, {}),
        ("A AND A", messages.TestRepeated, 6, {"test": "A"}),
        ("A AND (B OR A)", messages.TestRepeated, 12, {"test": "A"}),
        ("(A AND B) AND (C AND A)", messages.TestRepeated, 21, {"test": "A"}),
        ("A AND PCR", UnknownTest, 6, {"name": "PCR"}),
        ("PSA AND A", messages.CutoffNotNamed, 0, {"marker": "PSA", "tests": ("PSA >= 4", "PSA >= 10")}),
        ("A AND", messages.TestExpected, 5, {}),
        ("", messages.TestExpected, 0, {}),
        ("(A) B", messages.OperatorExpected, 4, {}),
        ("(A OR B", messages.BracketNotClosed, 7, {}),
        ("A OR B)", messages.BracketNotOpened, 6, {}),
        ("AT LEAST 3 OF (A, B)", messages.NeededOutOfRange, 0, {"parts": 2}),
        ("(" * 11 + "A" + ")" * 11, messages.TooDeep, 11, {"limit": 10}),
        ("A OR " * 300, messages.TooLong, 1000, {"limit": 1000}),
        ("__import__('os')", UnknownTest, 0, {"name": "__import__"}),
    ],
)
def test_a_mistake_has_its_place(text, kind, place, parameters):
    with pytest.raises(parser.ParseError) as raised:
        parser.parse(text, PANEL)
    cause = raised.value.cause
    assert type(cause) is kind and cause.at == messages.Position(text, place)
    assert {name: cause.parameters[name] for name in parameters} == parameters


def test_any_text_is_parsed_or_is_a_mistake():
    rng, parsed = random.Random(0), 0
    pieces = [
        *NAMES * 3,
        *[" AND ", " OR ", "(", ")"] * 3,
        ",",
        '"',
        "AT LEAST 2 OF (",
        "MAJORITY(",
        "\0",
        "²",
        "\n",
    ]
    for _ in range(5000):
        text = "".join(rng.choices(pieces, k=rng.randrange(9)))
        try:
            clause = parser.parse(text, PANEL)
        except parser.ParseError:
            continue
        parsed += 1
        assert 1 <= clause.needed <= len(clause.parts)
        assert all(mention.test in text[mention.place :] for mention in parser.mentions(clause))
    assert parsed > 100


@pytest.mark.parametrize(
    ("keys", "kind", "parameters"),
    [
        ({"strategies": {"A AND B": "A OR B"}}, messages.NameTaken, {"name": "A AND B"}),
        ({"strategies": {"treat all": "A"}}, messages.NameTaken, {"name": "treat all"}),
        ({"strategies": {"own": "A OR B"}, "tests": ["A"]}, messages.TestsUnavailable, {"tests": ("B",)}),
        (
            {"strategies": {"today": "A"}, "compare_with": "toady"},
            messages.UnknownStrategy,
            {"name": "toady", "known": ("today", "treat none", "treat all", *RATES)},
        ),
        ({"compare_with": "adaptive", "adaptive": False}, messages.NoTreeToCompare, {}),
        ({"search": False}, KeyNeedsAnother, {"key": "search"}),
    ],
)
def test_settings_that_cannot_be_followed(keys, kind, parameters):
    with refused(kind, **parameters):
        analyse(REPORTED, scenarios={"s": CLINIC | keys})


def test_a_strategy_named_as_the_search_names_it_has_one_row():
    keys = {"strategies": {"A": "A"}, "compare_with": "B OR A (simultaneous)"}
    found = analyse(REPORTED, scenarios={"s": CLINIC | keys})["ranking"]
    assert found.strategy.is_unique and row(found, strategy="B OR A (simultaneous)").difference == 0
