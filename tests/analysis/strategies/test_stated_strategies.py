"""What a stated strategy means, and which strategy a name in `compare_with` stands for."""

import pytest
from diagnostics import causes
from staged import ACTIONS, LOSSES

from screening.analysis.panel import Panel
from screening.analysis.ranking.strategy_table import normal_form
from screening.analysis.strategies import parser, stated_strategies
from screening.messages import strategies as messages
from screening.messages.checks import UnknownTest
from screening.settings import Scenario
from screening.stats.decision.problem import AtLeast, Rule, Tree, Untested

PLAIN = ["A", "B", "C", "D", "ORF", 'the "new" one', "A (rapid)"]
PANEL = Panel({name: name for name in PLAIN} | {"M >= 1": "M", "M >= 2": "M", "N >= 5": "N"})
TESTS = list(PANEL.markers)


def scenario(**keys):
    return Scenario(**({} if "actions" in keys else {"losses": LOSSES}) | keys)


def stated(**keys):
    return stated_strategies.from_scenario(scenario(**keys), TESTS, PANEL)


def errors(**keys):
    return list(
        stated_strategies.errors("s", scenario(**keys), ["A", "B", "C", "D", "M >= 1", "M >= 2"], PANEL)
    )


MEANINGS = {
    "  A  ": AtLeast(1, (0,)),
    "A and B AND C": AtLeast(3, (0, 1, 2)),
    "A AND(B AND C)": AtLeast(3, (0, 1, 2)),
    "(A OR B) or C": AtLeast(1, (0, 1, 2)),
    "A AND AT LEAST 2 OF (B, C)": AtLeast(3, (0, 1, 2)),
    "A OR (B AND C)": AtLeast(1, (0, AtLeast(2, (1, 2)))),
    "at  least 1 of(A,B)": AtLeast(1, (0, 1)),
    "MAJORITY (A, B, C, D)": AtLeast(3, (0, 1, 2, 3)),
    "A OR ORF": AtLeast(1, (0, 4)),
    '"the ""new"" one" OR A': AtLeast(1, (5, 0)),
    "A (rapid) OR A": AtLeast(1, (6, 0)),
    "(A (rapid) )": AtLeast(1, (6,)),
    "N": AtLeast(1, (9,)),
    "(" * 10 + "A" + ")" * 10: AtLeast(1, (0,)),
    "A".ljust(1000): AtLeast(1, (0,)),
}


@pytest.mark.parametrize("text", MEANINGS, ids=str.strip)
def test_what_a_text_means(text):
    (rule,) = stated(strategies={"own": text}).rules
    assert (rule.expression, rule.text) == (MEANINGS[text], text.strip())
    assert parser.parse(text, PANEL).needed == MEANINGS[text].needed


def test_a_rule_lists_each_test_once_as_it_names_them():
    assert stated(strategies={"own": "(C AND A) OR (B AND C)"}).rules[0].tests == (2, 0, 1)


@pytest.mark.parametrize(
    ("text", "kind", "place"),
    [
        ("B OR AT LEAST 0 OF (A, C)", messages.NeededOutOfRange, 5),
        ("A AND OR B", messages.TestExpected, 6),
        ("AOR B", UnknownTest, 0),
        ("A ORB", UnknownTest, 0),
        ("(A) ORB", messages.OperatorExpected, 4),
        ("A, B", messages.OperatorExpected, 1),
        ("A) OR B", messages.BracketNotOpened, 1),
        ("MAJORITY(A, B, A)", messages.TestRepeated, 15),
        ("A OR A OR A", messages.TestRepeated, 5),
        ("MAJORITY(A, B", messages.BracketNotClosed, 13),
        ("MAJORITY(" * 11 + "A", messages.TooDeep, 99),
        ("MAJORITY(A," * 11 + "A", messages.TooDeep, 119),
        pytest.param("A".ljust(1001), messages.TooLong, 1000, id="one too long"),
    ],
)
def test_where_a_text_goes_wrong(text, kind, place):
    with pytest.raises(parser.ParseError) as raised:
        parser.parse(text, PANEL)
    assert (type(raised.value.cause), raised.value.cause.at.place) == (kind, place)


@pytest.mark.parametrize("text", ["E F and A", "E F , A", "(E F )", "E F "])
def test_an_unknown_name_ends_where_a_known_one_would(text):
    with pytest.raises(parser.ParseError) as raised:
        parser.parse(text, PANEL)
    assert raised.value.cause.name == "E F"


@pytest.mark.parametrize(
    ("name", "plan"),
    [
        ("treat none", Untested(0)),
        ("treat all", Untested(1)),
        ("adaptive", Tree()),
        ("B", Rule("AND", (1,))),
        ("B AND A", Rule("AND", (1, 0))),
        ("A OR B (simultaneous)", Rule("OR", (0, 1), True)),
        ("MAJORITY(A, C, B)", Rule("MAJORITY", (0, 2, 1))),
    ],
)
def test_a_baseline_is_named_as_the_search_names_it(name, plan):
    found = stated(compare_with=name)
    assert (found.baseline, found.rules) == (plan, [plan] if isinstance(plan, Rule) else [])
    assert not errors(compare_with=name)


@pytest.mark.parametrize(
    "name",
    ["A (simultaneous)", "MAJORITY(A, B)", "MAJORITY(A, B, C, D)", "A and B", "M >= 1 OR M >= 2", "A OR ORF"],
)
def test_a_name_that_the_search_never_gives_is_no_baseline(name):
    (problem,) = errors(compare_with=name)
    assert (type(problem.cause), problem.column) == (messages.UnknownStrategy, "s.compare_with")


def test_a_test_named_like_an_action_is_quoted_and_the_bare_name_is_the_actions():
    actions = ACTIONS | {"A": {"diseased": 1, "healthy": 99}}
    assert stated(actions=actions, compare_with="A").baseline == Untested(3)
    assert stated(actions=actions, compare_with='"A"').baseline == Rule("AND", (0,))


def test_an_own_baseline_is_ranked_once():
    found = stated(strategies={"today": "A"}, compare_with="today")
    assert found.rules == [found.baseline] and found.baseline.name == "today"


def test_each_faulty_strategy_has_one_error_at_its_own_key():
    found = errors(strategies={"x": "A AND", "B": "ORF", "C": "D", "A": "A", "y": "D"}, compare_with="x")
    assert [one.column for one in found] == ["s.strategies.x", "s.strategies.B", "s.strategies.C"]
    assert causes(found)[1:] == [messages.TestsUnavailable(["ORF"]), messages.NameTaken("C")]


def test_without_the_search_there_is_no_tree_to_compare_with():
    found = errors(strategies={"x": "A"}, search=False, compare_with="adaptive")
    assert causes(found) == [messages.NoTreeToCompare()]


@pytest.mark.parametrize(
    "text",
    ["A OR (B AND C)", "AT LEAST 2 OF (A, B, C, D)", "MAJORITY(A, B OR D, C)", "A AND MAJORITY(B, C, D)"],
)
def test_a_normal_form_is_written_back_as_it_was(text):
    assert normal_form(stated(strategies={"own": text}).rules[0].expression, TESTS) == text


def test_a_clause_of_one_keeps_the_brackets_of_what_it_holds():
    assert normal_form(AtLeast(2, (0, AtLeast(1, (AtLeast(1, (1, 2)),)))), TESTS) == "A AND (B OR C)"
