"""Errors in the strategies that a user writes in a scenario's `strategies` and `compare_with`."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase
from screening.messages.grammar import listed, suggestion

_CONTEXT = 30  # characters shown on each side of a mistake


class Position(Phrase):
    """A place in the text of a strategy."""

    strategy: str
    place: int  # from 0

    def text(self) -> str:
        before = self.strategy[max(self.place - _CONTEXT, 0) : self.place]
        after = self.strategy[self.place : self.place + _CONTEXT]
        return f"At character {numbers.count(self.place + 1)} ({before}▸{after})"


class TooLong(ErrorMessage):
    """The text of a strategy is longer than the limit.

    Shorten it, for example with `AT LEAST 2 OF (A, B, C)` or with shorter names for the tests.
    """

    code = "strategy-too-long"
    at: Position
    limit: int

    def text(self) -> str:
        return f"{self.at}: A strategy may have at most {numbers.count(self.limit)} characters."


class TooDeep(ErrorMessage):
    """A strategy has more brackets within brackets than the limit.

    Take out the brackets that change nothing.
    """

    code = "strategy-too-deep"
    at: Position
    limit: int

    def text(self) -> str:
        return f"{self.at}: Brackets may be at most {numbers.count(self.limit)} deep."


class BracketNotOpened(ErrorMessage):
    """A strategy closes a bracket that it never opened.

    Take it out, or add the opening bracket.
    """

    code = "strategy-bracket-not-opened"
    at: Position

    def text(self) -> str:
        return f"{self.at}: No bracket is open here."


class BracketNotClosed(ErrorMessage):
    """A strategy opens a bracket, and does not close it where it must.

    Add the closing bracket at the place that is marked.
    """

    code = "strategy-bracket-not-closed"
    at: Position

    def text(self) -> str:
        return f"{self.at}: A closing bracket is expected."


class OperatorExpected(ErrorMessage):
    """Two parts of a strategy have nothing to join them.

    Put AND or OR between them.
    """

    code = "strategy-operator-expected"
    at: Position

    def text(self) -> str:
        return f"{self.at}: AND or OR is expected."


class TestExpected(ErrorMessage):
    """A strategy is empty, or has no test after an AND, an OR, a comma or an opening bracket.

    Name a test at the place that is marked.
    """

    code = "strategy-test-expected"
    at: Position

    def text(self) -> str:
        return f"{self.at}: A test is expected."


class MixedOperators(ErrorMessage):
    """A strategy has both AND and OR without brackets, so it could be read in two ways.

    Add brackets, as in `(A AND B) OR C`.
    """

    code = "strategy-mixes-and-or"
    at: Position

    def text(self) -> str:
        return f"{self.at}: AND and OR cannot be mixed without brackets, as in (A AND B) OR C."


class NeededOutOfRange(ErrorMessage):
    """`AT LEAST n OF` asks for no positive result, or for more than it has parts.

    Choose a number from 1 to the number of parts.
    """

    code = "strategy-at-least-out-of-range"
    at: Position
    parts: int

    def text(self) -> str:
        return f"{self.at}: The number needed must be from 1 to {numbers.count(self.parts)}."


class CutoffNotNamed(ErrorMessage):
    """A strategy names a marker that has several cut-offs, and does not say which it means.

    Write the marker with its cut-off, as in `PSA >= 4`.
    """

    code = "strategy-needs-cutoff"
    at: Position
    marker: str
    tests: Sequence[str]

    def text(self) -> str:
        return f"{self.at}: {self.marker} has several cut-offs. Name one of: {listed(self.tests)}."


class TestRepeated(ErrorMessage):
    """A strategy gives one test twice. A repeat's errors are not independent of the first result's.

    Give the repeat as a test of its own, in a table that has both results for the same people.
    """

    code = "strategy-repeats-test"
    at: Position
    test: str

    def text(self) -> str:
        return f"{self.at}: {self.test} is given twice. A repeat is not independent, and needs its own data."


class TestsUnavailable(ErrorMessage):
    """A strategy uses a test that its scenario leaves out, or whose accuracy is not known.

    Add the test to the scenario's `tests`, or add a study of it.
    """

    code = "strategy-test-unavailable"
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"This scenario does not offer {listed(self.tests)}: its `tests` must, and a study must give "
            "both the sensitivity and the specificity."
        )


class NameTaken(ErrorMessage):
    """A strategy has the name that the search gives to a different one, such as `treat all` or `A AND B`.

    Choose another name.
    """

    code = "strategy-name-taken"
    name: str

    def text(self) -> str:
        return f'"{self.name}" is already the name of another strategy. Choose another.'


class UnknownStrategy(ErrorMessage):
    """`compare_with` names neither one of the scenario's `strategies` nor one that the search can find.

    Copy the name from the table `ranking`, or define it under `strategies`.
    """

    code = "unknown-strategy"
    name: str
    known: Sequence[str]

    def text(self) -> str:
        return f'There is no strategy "{self.name}". {suggestion(self.name, self.known)}'


class NoTreeToCompare(ErrorMessage):
    """`compare_with` names the adaptive strategy, but the scenario does not search for one.

    Compare with another strategy, or give the scenario losses and leave `adaptive` and `search` on.
    """

    code = "no-tree-to-compare-with"

    def text(self) -> str:
        return "This scenario searches for no tree."
