"""The labels of tests and strategies, which must tell different things apart."""

import pytest

from screening import labels


@pytest.mark.parametrize(
    "name",
    [
        "A AND B",
        "a or b",
        "OR",
        "AND x",
        "x OR",
        "MAJORITY(x)",
        "x (simultaneous)",
        "Treat none",
        "treat all",
        "adaptive",
        "a,b",
        "wait",
    ],
)
def test_a_name_that_could_be_a_strategys_is_quoted(name):
    assert labels.quoted(name, ["wait"]) == f'"{name}"'


@pytest.mark.parametrize(
    "name", ["ORAL", "FACTOR", "x MAJORITY(y)", "MAJORITY", "non adaptive", "adaptive scan", "waits"]
)
def test_any_other_name_stands_bare(name):
    assert labels.quoted(name, ["wait"]) == name


@pytest.mark.parametrize(
    ("function", "arguments", "label"),
    [
        (labels.quoted, ['5" disc'], '"5"" disc"'),
        (labels.cut_at, ["M", 1, 2.0], "M >= 2"),
        (labels.cut_at, ["M", -1, -2.5], "M <= 2.5"),
        (labels.cut_at, ["M", -1, 0.0], "M <= 0"),
        (labels.cut_at, ["M", 1, 123456789012.0], "M >= 123456789012"),
        (labels.cut_at, ["M", 1, 0.1 + 0.2], "M >= 0.30000000000000004"),
        (labels.at_cutoff, ["M", ""], "M at an unstated cut-off"),
        (labels.at_cutoff, ["M", "5"], "M at 5"),
        (labels.grades_between, ["a", "b"], "a but not b"),
        (labels.grades_between, [None, "b"], "not b"),
        (labels.grades_between, ["a", None], "a"),
        (labels.grades_between, [None, None], "any result"),
        (labels.rule, ["MAJORITY", "ABC", True], "MAJORITY(A, B, C) (simultaneous)"),
        (labels.rule, ["AND", "AB"], "A AND B"),
        (labels.at_least, [2, "ABC"], "AT LEAST 2 OF (A, B, C)"),
        (labels.loss_of, ["wait", "diseased"], "wait if diseased"),
    ],
)
def test_a_label_is_written_in_one_way(function, arguments, label):
    assert function(*arguments) == label


@pytest.mark.parametrize(
    ("actions", "tests", "own"),
    [(['"adaptive"'], [], []), ([], ["adaptive"], []), ([], [], ['"adaptive"'])],
    ids=["an action", "a test", "an own strategy"],
)
def test_an_action_called_adaptive_is_quoted_until_its_label_is_free(actions, tests, own):
    assert labels.without_test(["adaptive", *actions], tests, own) == ['"""adaptive"""', *actions]
