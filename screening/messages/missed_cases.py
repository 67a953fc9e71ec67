"""The messages of the missed-cases stage, and what its column `model` says."""

from collections.abc import Sequence
from typing import NamedTuple

from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed
from screening.messages.keys import Key


def model(known_sensitivity: bool) -> str:
    if known_sensitivity:
        return "Negative binomial"
    return "Negative binomial, mixed over the sensitivity's posterior"


class SensitivityNeeded(ErrorMessage):
    """A programme has confirmed cases, and the cases that it missed depend on a sensitivity that is unknown.

    State the sensitivity under `missed_cases`, or add a study of the test.
    """

    code = "missed-cases-need-sensitivity"
    population: str
    test: str
    key: Key = Key("missed_cases.sensitivity")

    def text(self) -> str:
        return (
            f'"{self.population}" has confirmed cases, but nothing gives the sensitivity of {self.test}. '
            f"Give {self.key}, or add a study of the test."
        )


class PopulationRound(NamedTuple):
    population: str
    round: int


class MissedCasesUnknown(WarningMessage):
    """Neither the data nor a prior bound the number of cases, as when none was found and none was expected.

    Say how many cases were expected before screening, with `expected_cases` under `missed_cases`.
    """

    code = "missed-cases-unknown"
    merged_by = "rounds"
    rounds: Sequence[PopulationRound] = ()  # none beside a row, which names its own
    key: Key | None = Key("missed_cases.expected_cases")

    def text(self) -> str:
        rounds = listed((f'"{one.population}" after round {one.round}' for one in self.rounds), 100)
        subject = f"Missed cases of {rounds}: " if rounds else ""
        remedy = f" Give {self.key}." if self.key else ""
        return f"{subject}Nothing is known, which does not mean that none were missed.{remedy}"


class ExpectedCasesNotScaled(WarningMessage):
    """`expected_cases` is a number of cases, and serves several populations that may differ in size.

    Give it as `prevalence` and `dispersion`, which scale with the number tested.
    """

    code = "expected-cases-not-scaled"

    def text(self) -> str:
        return (
            "The same number of cases is expected in every population, whatever its size. "
            "To scale it, give {prevalence: …, dispersion: …}."
        )


class SensitivityFrom(Note):
    """The missed cases were computed with the sensitivity of this study or model, and its uncertainty.

    Check that the test can be expected to perform in the programme as it did there.
    """

    code = "missed-cases-sensitivity-source"
    study: str

    def text(self) -> str:
        return f'Sensitivity from "{self.study}".'


class NoFiniteMean(Note):
    """The sensitivity may be so low that the expected number of missed cases is infinite.

    Use the limits, or give `expected_cases` under `missed_cases`, or add a larger study of the test.
    """

    code = "missed-cases-no-finite-mean"

    def text(self) -> str:
        return "The sensitivity may be near 0, so there is no finite mean."


class UnderreferralNeedsPositives(Note):
    """Underreferral is the share of cases among those who tested negative, whose number is not known.

    Add a column `positive` to the programme's table.
    """

    code = "underreferral-needs-positives"

    def text(self) -> str:
        return "Underreferral needs the number of positives."


class AssumesIndependentRounds(Note):
    """A case that one round missed is taken to be as easy to find in the next as any other.

    If some cases are always hard to find, expect more missed cases than are shown.
    """

    code = "assumes-independent-rounds"

    def text(self) -> str:
        return "Assumes that each round finds a case independently of the last."


class LimitExceedsNegatives(Note):
    """The negative binomial has no upper bound, and here allows more missed cases than negative results.

    Take the number of negatives as the upper limit, and check the sensitivity and `expected_cases`.
    """

    code = "missed-cases-exceed-negatives"

    def text(self) -> str:
        return "The upper limit exceeds the number of negatives."
