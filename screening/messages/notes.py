"""Notes that several stages use."""

from typing import Literal

from screening.messages.base import Note

Measure = Literal["sensitivity", "specificity"]
Status = Literal["diseased", "healthy"]


class AssumesRepresentativeSample(Note):
    """The number depends on the share of cases in the sample, and no `design` says how people were sampled.

    Set `design: cohort` if people were enrolled without knowing their status, or `design: case-control`.
    """

    code = "assumes-representative-sample"

    def text(self) -> str:
        return "Holds only for a representative sample."


class ZeroCell(Note):
    """A cell of the 2×2 table is 0, so a classical ratio has no limits. Nothing was added to the cells.

    Use the posterior, which is always defined.
    """

    code = "zero-cell"

    def text(self) -> str:
        return "A zero cell, left uncorrected; see the posterior."


class GuessedTests(Note):
    """Columns were taken for tests only because they hold positives and negatives, and a scenario uses them.

    Name the tests in `columns.tests`.
    """

    code = "scenario-tests-guessed"

    def text(self) -> str:
        return (
            "The tests were guessed from the columns, so a symptom or another covariate may be among them; "
            "name them in columns.tests."
        )


REPRESENTATIVE, ZERO_CELL = AssumesRepresentativeSample(), ZeroCell()
