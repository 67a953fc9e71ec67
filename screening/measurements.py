"""The interface through which the reader has a cut-off chosen on people's measurements.

The measurements are never stored, so the choice cannot wait for the stages. Whoever calls the reader gives it
a `CutoffChooser`, and only the choices go into the evidence.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from screening.messages.base import Message
from screening.settings import DatasetSettings


class Measurements(NamedTuple):
    """One marker in the verified people of one study."""

    marker: str
    study: str
    scores: Sequence[float]  # the distinct ones, from the least suspicious to the most
    diseased: Sequence[float]  # by score
    healthy: Sequence[float]
    all_diseased: float  # in the study, whether or not the marker was measured
    all_healthy: float


class CutoffChoice(NamedTuple):
    score: float  # the test is positive from here up; it lies between two people's scores
    rule: str  # what it was chosen for, in the words that are stored
    scenario: str  # if it is for that one alone
    validated: Sequence[float]  # the cross-validated sensitivity and specificity


class CutoffChooser(Protocol):
    def __call__(
        self, measurements: Measurements, settings: DatasetSettings, report: Callable[[Message], None]
    ) -> list[CutoffChoice]:
        """A choice for each rule under the marker's `cutoffs`.

        What these data cannot give goes to `report`. A rule that no data could satisfy raises `InputError`.
        """
