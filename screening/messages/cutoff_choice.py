"""What a cut-off is chosen for, and why none can be."""

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase
from screening.messages.notes import Measure

# The words of the next three are stored, as `ChosenCutoff.rule`.


class GreatestYoudenIndex(Phrase):
    def text(self) -> str:
        return "the greatest Youden index"


class AtLeast(Phrase):
    measure: Measure
    least: float

    def text(self) -> str:
        return f"a {self.measure} of at least {numbers.typed(100 * self.least, 6)}%"


class LeastLoss(Phrase):
    scenario: str

    def text(self) -> str:
        return f'the least loss in "{self.scenario}"'


class NoCutoffBetweenValues(ErrorMessage):
    """A cut-off is to be chosen, but everybody has the same value of the marker, or almost the same.

    Check that the column is the right one, or state the cut-off as a number.
    """

    code = "cutoff-choice-with-constant-marker"

    def text(self) -> str:
        return "No cut-off lies between the values of this marker."


class TargetNotReached(ErrorMessage):
    """No cut-off between the observed values has the sensitivity or specificity that `cutoffs` asks for.

    Lower the target, or state the cut-off as a number.
    """

    code = "cutoff-target-not-reached"
    target: AtLeast
    most: float

    def text(self) -> str:
        most = numbers.proportion(self.most, 3)
        return f"No cut-off between the values gives {self.target}; the most is {most}. Ask for less."


class TargetNotAProportion(ErrorMessage):
    """A target under `cutoffs` is not above 0 and at most 1.

    Write it as a proportion, such as 0.95, or with a percent sign, such as 95%.
    """

    code = "cutoff-target-not-a-proportion"
    marker: str
    entry: str

    def text(self) -> str:
        return f'cutoffs.{self.marker} has "{self.entry}", but a target is a share such as 0.95, or 95%.'


class BestWithoutScenario(ErrorMessage):
    """`best` chooses the cut-off with the least loss in a scenario, and no scenario decides with this marker.

    Add a scenario with losses that offers the marker, or use `youden`.
    """

    code = "best-cutoff-without-scenario"
    marker: str

    def text(self) -> str:
        return (
            f"cutoffs.{self.marker} has `best`, which needs a scenario with losses that offers this marker. "
            "Add one, or use youden."
        )


class BestWithoutLosses(ErrorMessage):
    """`best` chooses by loss, and a scenario that offers the marker has only targets.

    Give the scenario losses, leave the marker out of its `tests`, or choose the cut-off by a target.
    """

    code = "best-cutoff-without-losses"
    marker: str
    scenario: str

    def text(self) -> str:
        return (
            f'cutoffs.{self.marker} has `best`, but "{self.scenario}" has no losses to choose by. '
            'Leave the marker out of its `tests`, or use a target such as "sensitivity >= 0.9".'
        )


class BestWithActions(ErrorMessage):
    """`best` chooses one cut-off, but a scenario with several `actions` may need a cut-off for each action.

    State the cut-offs as numbers.
    """

    code = "best-cutoff-with-actions"
    marker: str
    scenario: str

    def text(self) -> str:
        return (
            f"cutoffs.{self.marker} has `best`, but one cut-off need not serve the `actions` of "
            f'"{self.scenario}". State the cut-offs.'
        )


class BestWithEstimatedPrevalence(ErrorMessage):
    """`best` needs the scenario's prevalence, which comes from a survey and so needs the cut-off first.

    Give the prevalence as a number, or as `cases` and `of`.
    """

    code = "best-cutoff-with-estimated-prevalence"
    marker: str
    scenario: str

    def text(self) -> str:
        return (
            f'cutoffs.{self.marker} has `best`, but the prevalence of "{self.scenario}" is estimated only '
            "once the cut-off is known. Give it as a number, or as cases and of."
        )
