"""How studies, tests and strategies are written in the result tables.

Labels are made here and never taken apart: users' own names may look like any of them. To learn what a
label stands for, make the labels of the values in question and compare.
"""

import re
from collections.abc import Iterable, Sequence

# Fitted models, which stand in the column `study` beside the users' studies.
POOLED, PREDICTED, LATENT, PRIOR = "pooled", "predicted", "latent", "prior"
SAMPLE = "sample"  # the scenario that is a study's own prevalence
ADAPTIVE, TREAT_NONE, TREAT_ALL = "adaptive", "treat none", "treat all"
# The values of `strategies.kind`, beside the rules' own AND, OR and MAJORITY.
NO_TEST, SINGLE_TEST, OWN, TREE = "no test", "single test", "own", "tree"
STRATEGY_KINDS = (NO_TEST, SINGLE_TEST, "AND", "OR", "MAJORITY", OWN, TREE)
# The items of `outcomes`, beside those of `tests_of`. The cost alone is an amount.
TRUE_POSITIVES, FALSE_POSITIVES = "true positives", "false positives"
FALSE_NEGATIVES, TRUE_NEGATIVES = "false negatives", "true negatives"
TESTING_COST = "testing cost"
# The keys of `targets`, as a sentence names them.
TARGET_NAMES = {"sensitivity": "sensitivity", "specificity": "specificity", "ppv": "PPV", "npv": "NPV"}
SENTENCE, SOURCE, SEED_TOPIC = "sentence", "source", "seed"  # the kinds of `methods`, and its last topic
POSITIVE, NEGATIVE = "positive", "negative"  # the `result` of a yes/no test in `trees` and `pathways`
AT_ONCE = " (simultaneous)"

_LIKE_A_STRATEGY = re.compile(
    rf'(^|\s)(AND|OR)(\s|$)|^MAJORITY\(|\(simultaneous\)|^({TREAT_NONE}|{TREAT_ALL}|{ADAPTIVE})$|[,"]',
    re.IGNORECASE,
)


def within(name: str, stratum: str) -> str:
    """The label of one stratum of a study or population."""
    return f"{name} / {stratum}" if stratum else name


def row_of(file: str, row: int) -> str:
    """The label of a study that has no name but its place."""
    return f"{file} row {row}"


def cut_at(marker: str, direction: int, score: float) -> str:
    """The test that is positive from this score up. A score is the value times the direction, 1 or -1."""
    value = direction * score + 0.0
    digits = f"{value:.12g}" if float(f"{value:.12g}") == value else repr(value)
    return f"{marker} {'>=' if direction > 0 else '<='} {digits}"


def from_grade(marker: str, grade: str) -> str:
    """The test that is positive from this grade up."""
    return f"{marker} >= {grade}"


def at_cutoff(marker: str, cutoff: str) -> str:
    """A test whose cut-off a table states, without saying which side is positive."""
    return f"{marker} at {cutoff or 'an unstated cut-off'}"


def together(tests: Iterable[str]) -> str:
    """The label of several tests that are given together."""
    return " + ".join(tests)


def tests_of(test: str) -> str:
    """The item of `outcomes` that counts how often a test is given."""
    return f"tests of {test}"


def grades_between(reached: str | None, missed: str | None) -> str:
    """The result at which one cut-off is positive and a stricter one is not. None leaves that end open."""
    conditions = [reached, None if missed is None else f"not {missed}"]
    return " but ".join(filter(None, conditions)) or "any result"


def cost_of(item: str) -> str:
    """The assumption in `robustness` that is the price of a test, or of several given together."""
    return f"cost of {item}"


def harm_of(test: str) -> str:
    """The assumption in `robustness` that is the harm of a test."""
    return f"harm of {test}"


def loss_of(action: str, status: str) -> str:
    """The assumption in `robustness` that is a named action's loss, for the diseased or the healthy."""
    return f"{action} if {status}"


def quoted(test: str, actions: Sequence[str] = ()) -> str:
    """A test's name as it stands inside a strategy's.

    >>> quoted("IgG OR IgM")
    '"IgG OR IgM"'
    """
    if _LIKE_A_STRATEGY.search(test) or test in actions:
        return '"' + test.replace('"', '""') + '"'
    return test


def without_test(actions: Sequence[str], tests: Iterable[str], own: Iterable[str]) -> list[str]:
    """The label of taking each named action for everybody: its name, in quotes if that is the tree's.

    It is quoted again while another action, one of the `tests` or one of the user's `own` strategies has it.

    >>> without_test(["wait", "adaptive"], ["A"], [])
    ['wait', '"adaptive"']
    """
    if ADAPTIVE not in actions:
        return list(actions)
    taken, label = {*actions, *own, *(quoted(test, actions) for test in tests)}, ADAPTIVE
    while label in taken:
        label = quoted(label)
    return [label if action == ADAPTIVE else action for action in actions]


def rule(kind: str, tests: Sequence[str], simultaneous: bool = False) -> str:
    """A fixed rule over tests whose names are quoted already.

    >>> rule("OR", ["A", "C"], simultaneous=True)
    'A OR C (simultaneous)'
    """
    name = f"MAJORITY({', '.join(tests)})" if kind == "MAJORITY" else f" {kind} ".join(tests)
    return name + AT_ONCE if simultaneous else name


def at_least(needed: int, parts: Sequence[str]) -> str:
    """A rule that is positive if at least so many of its parts are."""
    return f"AT LEAST {needed} OF ({', '.join(parts)})"
