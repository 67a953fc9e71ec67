"""Settings whose values each have the right form, but cannot hold together.

The validators in `screening.settings` raise these, so this module must not import that package.
"""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import ErrorMessage
from screening.messages.grammar import listed_in_full


class KeysOfOneForm(ErrorMessage):
    """A setting can be written with one of several sets of keys, and those given are incomplete or mix two
    sets.

    Give all the keys of one of the sets that the message lists, and no others.
    """

    code = "key-combination-invalid"
    forms: Sequence[Sequence[str]]

    def text(self) -> str:
        return f"Give {', or '.join(' and '.join(form) for form in self.forms)}."


class CodeWithTwoMeanings(ErrorMessage):
    """Under `values`, one code stands in two of the lists. Case and spaces do not tell codes apart.

    Keep it in one. If its meaning differs by column, use `values.columns`.
    """

    code = "value-given-two-meanings"
    value: str

    def text(self) -> str:
        return f'"{self.value}" is given two meanings.'


class ReservedScenarioName(ErrorMessage):
    """A scenario has the name that the result tables use for a study's own prevalence.

    Rename the scenario.
    """

    code = "reserved-scenario-name"
    name: str

    def text(self) -> str:
        return f'scenarios: the name "{self.name}" stands for the study\'s own prevalence; rename it.'


class GradesAndCutoffs(ErrorMessage):
    """One test stands under both `grades` and `cutoffs`.

    Use `grades` for ordered categories, or `cutoffs` for a measurement.
    """

    code = "grades-and-cutoffs"
    test: str

    def text(self) -> str:
        return f'"{self.test}" has both grades and cutoffs; give one.'


class DirectionWithoutCutoffs(ErrorMessage):
    """`low_is_positive` names a test that is not under `cutoffs`.

    Correct the name, or add the test to `cutoffs`.
    """

    code = "low-is-positive-without-cutoffs"
    test: str

    def text(self) -> str:
        return f'low_is_positive names "{self.test}", which is not under cutoffs.'


class DependentGroupsMisplaced(ErrorMessage):
    """The groups of tests that may err together lack their key `dependent`, or brackets of their own.

    Write them as in `latent_class: {dependent: [[A, B]]}`.
    """

    code = "dependent-groups-invalid"
    lacking: Literal["key", "brackets"]

    def text(self) -> str:
        if self.lacking == "key":
            return "Give false, or groups of tests as in {dependent: [[A, B]]}."
        return "each group needs brackets of its own, as in [[A, B]]."


class ImproperAccuracyPrior(ErrorMessage):
    """The Beta prior of a sensitivity or a specificity has a weight of 0, which makes it improper.

    Give both weights a value above 0. The default is `[0.5, 0.5]`.
    """

    code = "accuracy-prior-improper"

    def text(self) -> str:
        return "both weights of this prior must be above 0."


class StatedPartAboveWhole(ErrorMessage):
    """A count in the settings is larger than the number of people that it is counted among.

    Check whether the two numbers are swapped.
    """

    code = "setting-above-total"
    part: int
    whole: int
    counted: Literal["correct", "cases"]

    def text(self) -> str:
        part, whole = numbers.count(self.part), numbers.count(self.whole)
        if self.counted == "correct":
            return f"there cannot be {part} correct of {whole}."
        return f"there cannot be {part} cases among {whole} people."


class VarianceNotAboveMean(ErrorMessage):
    """The expected number of cases is negative binomial, so its variance must be above its mean.

    Raise the variance. Check that it is not the standard deviation.
    """

    code = "variance-not-above-mean"
    variance: float
    mean: float

    def text(self) -> str:
        variance, mean = numbers.typed(self.variance), numbers.typed(self.mean)
        return f"the variance ({variance}) must be above the mean ({mean})."


class ValueOutsideItsRange(ErrorMessage):
    """An amount is given as `value`, `low` and `high`, and the value is not between the two limits.

    Correct the value or the limit.
    """

    code = "range-excludes-value"
    value: float
    end: Literal["low", "high"]
    limit: float

    def text(self) -> str:
        side = "above" if self.end == "low" else "below"
        value, limit = numbers.typed(self.value), numbers.typed(self.limit)
        return f"{self.end} ({limit}) must not be {side} value ({value})."


class RangeWithoutWidth(ErrorMessage):
    """The two limits of an uncertain amount are the same.

    Write an exact amount as a plain number.
    """

    code = "range-without-width"

    def text(self) -> str:
        return "low and high are the same; write an exact amount as a plain number."


class TreatingNeverHelps(ErrorMessage):
    """By the scenario's losses or treatment, a case gains nothing from being treated, so no test can help.

    Check the amounts, and that they are all in one unit.
    """

    code = "treatment-without-benefit"
    stated_as: Literal["losses", "treatment"]

    def text(self) -> str:
        if self.stated_as == "losses":
            return "false_negative must be above true_positive, or treating would never help."
        return "the treatment costs more than qaly_gain × willingness_to_pay, so it never pays."


class TreatingHelpsHealthy(ErrorMessage):
    """By the scenario's losses, a healthy person gains from being treated.

    Check `false_positive` and `true_negative`. Both are losses, so larger is worse.
    """

    code = "treatment-benefits-healthy"

    def text(self) -> str:
        return "false_positive must not be below true_negative."


class EmptyTargets(ErrorMessage):
    """`targets` sets no minimum.

    Give one, or remove `targets`.
    """

    code = "targets-empty"

    def text(self) -> str:
        return "Give at least one of sensitivity, specificity, ppv and npv."


class KeyNeedsLosses(ErrorMessage):
    """A scenario's key bears only on a decision, and the scenario does not say how to value the outcomes.

    Add `losses`, `treatment` or `actions`, or remove the key. For some keys, `targets` is enough.
    """

    code = "key-needs-losses"
    key: str
    targets_suffice: bool

    def text(self) -> str:
        or_targets = ", or else targets" if self.targets_suffice else ""
        return f"{self.key} has no effect without losses, treatment or actions{or_targets}."


class KeyNeedsAnother(ErrorMessage):
    """A scenario's key has a meaning only beside another, which is not given.

    Add the key that the message names, or remove this one.
    """

    code = "key-needs-another"
    key: Literal["search", "adaptive", "threshold", "harms"]

    def text(self) -> str:
        if self.key == "search":
            return "search: false needs strategies of your own."
        if self.key == "adaptive":
            return "adaptive: true needs losses, and a search."
        if self.key == "threshold":
            return "threshold needs losses.false_negative or treatment beside it."
        return "harms are in QALYs, so they need treatment.willingness_to_pay."


class WordsBesideActions(ErrorMessage):
    """In a scenario with `actions` each action has a name, so `words.positive` and `words.negative` are not
    used.

    Remove those two keys.
    """

    code = "words-with-actions"

    def text(self) -> str:
        return "words.positive and words.negative have no effect beside actions, which have names."


class OutcomesValuedTwice(ErrorMessage):
    """A scenario values the outcomes in more than one way.

    Keep one of `losses`, `treatment` and `actions`.
    """

    code = "losses-stated-twice"

    def text(self) -> str:
        return "Give only one of losses, treatment and actions."


class SingleAction(ErrorMessage):
    """`actions` has one entry, so there is nothing to decide.

    Add the alternative, such as doing nothing.
    """

    code = "single-action"

    def text(self) -> str:
        return "actions needs at least two to choose from."


class ThresholdOrHarm(ErrorMessage):
    """The harm of treating a healthy person is stated both directly and by `threshold`, or not at all.

    Give exactly one of the two.
    """

    code = "threshold-or-harm-needed"
    stated_as: Literal["losses", "treatment"]

    def text(self) -> str:
        key = "losses.false_positive" if self.stated_as == "losses" else "treatment.qaly_loss"
        return f"Give exactly one of threshold and {key}."


class UnknownFigureFormat(ErrorMessage):
    """`figure_formats` is empty, or names a format in which figures are not drawn.

    Choose from `svg`, `png` and `pdf`. For no figures, write `figures: false`.
    """

    code = "unknown-figure-format"
    given: str | None  # None for an empty list
    known: Sequence[str]

    def text(self) -> str:
        if self.given is None:
            return f"Give at least one of {listed_in_full(self.known)}; for no figures, write figures: false."
        choices = listed_in_full(self.known, "or")
        return f'Give {choices}, or a list such as [png, pdf], and not "{self.given[:60]}".'
