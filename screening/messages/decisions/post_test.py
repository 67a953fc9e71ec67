"""The notes on a pattern of results in the table `post_test`."""

from screening.messages.base import Note


class PatternNotIdentified(Note):
    """Not everybody had every test, and the data do not say how often this pattern of results occurs.

    To get its probability, add people who had all the tests.
    """

    code = "pattern-not-identified"

    def text(self) -> str:
        return "The incomplete data do not identify this pattern."


class PatternNotSeen(Note):
    """Nobody in the study had this pattern of results, so only the prior would give it a probability.

    Do not decide from this row. A larger study may show the pattern.
    """

    code = "pattern-not-observed"

    def text(self) -> str:
        return "Nobody in the study had these results."


class PatternImpossible(Note):
    """A sensitivity or specificity of exactly 0 or 1 rules this pattern of results out.

    If it can occur, give the counts behind the accuracies.
    """

    code = "pattern-impossible"

    def text(self) -> str:
        return "With the stated accuracies this pattern cannot occur."


class PatternRare(Note):
    """Fewer than five people in the study had this pattern of results.

    Take its probability as rough.
    """

    code = "pattern-rare"

    def text(self) -> str:
        return "Few people had these results, so this is rough."
