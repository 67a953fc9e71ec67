"""Messages about a latent class model: what it assumes, whether it is identified, and how well it fits."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening import labels
from screening.messages import numbers
from screening.messages.base import ErrorMessage, Note, Phrase, WarningMessage
from screening.messages.grammar import listed, listed_in_full
from screening.messages.reading.suggestions import as_setting

_INDEPENDENCE_NOT_CHECKED = (
    "So the tests' independence could not be checked; if they err together, "
    "the accuracy and the prevalence may be far off."
)


class LatentClassNotIdentified(ErrorMessage):
    """Without a reference, the model has more unknowns than the data and the informative priors can fix.

    Add a population, a test or informative priors; or name the reference in `columns.reference`.
    """

    code = "latent-class-not-identified"
    tests: Sequence[str]
    unknowns: int
    degrees_of_freedom: int
    informative_priors: int
    has_dependent_groups: bool

    def text(self) -> str:
        further = "fewer dependent tests, a further test" if self.has_dependent_groups else "a third test"
        return (
            f"Nothing gives the accuracy of {listed(self.tests)}, and the results cannot identify it: there "
            f"are {numbers.count(self.unknowns)} unknowns, {numbers.count(self.degrees_of_freedom)} degrees "
            f"of freedom and {numbers.count(self.informative_priors)} informative priors. "
            f"A second population with another prevalence, {further}, or informative priors "
            "(`priors: {sensitivity: {TEST: [a, b]}}`, with a + b > 2) would identify it. "
            "If one column is the reference standard, say `columns: {reference: HEADING}`. "
            "For the tests' agreement alone, say `latent_class: false`."
        )


class LatentClassAssumption(Note):
    """With no reference, a model estimates true status, and takes some tests as independent given it.

    If tests work alike and so may err together, name them in `latent_class.dependent`.
    """

    code = "latent-class-assumes-independence"
    groups: Sequence[Sequence[str]]  # independent of each other; the tests within one may err together

    def text(self) -> str:
        dependent = ", and ".join(labels.together(group) for group in self.groups if len(group) > 1)
        if not dependent:
            return "No reference standard; the tests are assumed independent given true status."
        if len(self.groups) == 1:
            return f"No reference standard; {dependent} may err together, and nothing is assumed independent."
        return (
            f"No reference standard; {dependent} may err together. "
            "All other pairs of tests are assumed independent given true status."
        )


class LatentClassRestsOnPriors(WarningMessage):
    """The data alone do not identify the latent class model, so its results depend on the priors.

    See how far they move under other priors, or add a test or a population with another prevalence.
    """

    code = "latent-class-depends-on-priors"

    def text(self) -> str:
        return "The data alone do not identify the model, so the priors matter."


class ChainsConverged(Note):
    """The Markov chains of the latent class model agreed with each other.

    Nothing needs doing. It does not show that the model's assumptions hold.
    """

    code = "chains-converged"

    def text(self) -> str:
        return "The chains converged."


def model_name(stratum: str) -> str:
    """The subject of a warning about one stratum's model."""
    return labels.within("latent class model", stratum)


def _statistic(value: float) -> str:
    """Rounded first, so that a perfect fit shows 0 and not the optimiser's remainder."""
    return numbers.estimate(round(value, 1))


def _p(p_value: float) -> str:
    return f"p {'= ' if p_value >= 0.001 else ''}{numbers.p_value(p_value)}"


class DevianceTest(Phrase):
    statistic: float
    degrees_of_freedom: int
    p_value: float

    def text(self) -> str:
        freedom = numbers.count(self.degrees_of_freedom)
        return f"G² = {_statistic(self.statistic)} on {freedom} degrees of freedom, {_p(self.p_value)}"


class WorstPairTest(Phrase):
    statistic: float
    pairs: int
    p_value: float

    def text(self) -> str:
        return (
            f"the table is sparse, so by its worst of {numbers.count(self.pairs)} pairs of tests, "
            f"χ² = {_statistic(self.statistic)}, {_p(self.p_value)}"
        )


class AdequateFit(Note):
    """A goodness-of-fit test found no evidence against the latent class model.

    Nothing needs doing, though a small sample has little power to show that tests err together.
    """

    code = "latent-class-adequate-fit"
    test: DevianceTest | WorstPairTest

    def text(self) -> str:
        return f"Fit: {self.test}."


class PoorFit(WarningMessage):
    """A goodness-of-fit test rejects the latent class model, so its accuracy and prevalence may be biased.

    Name tests that may err together in `latent_class.dependent`, or check the populations and the priors.
    """

    code = "latent-class-poor-fit"
    test: DevianceTest | WorstPairTest

    def text(self) -> str:
        return (
            f"The fit is poor ({self.test}). "
            "The tests may err together, differ between populations, or defy the priors."
        )


class FitNotChecked(WarningMessage):
    """The latent class model's fit could not be tested, and so neither could the tests' independence.

    Judge the independence by how the tests work. A further test, given to everybody, may allow a check.
    """

    code = "latent-class-fit-not-checked"
    reason: Literal["different tests", "no degrees of freedom"]

    def text(self) -> str:
        if self.reason == "different tests":
            why = "The fit is not checked, since people had different sets of tests."
        else:
            why = "No degree of freedom is left to check the fit."
        return f"{why} {_INDEPENDENCE_NOT_CHECKED}"


class FitTestsOnlyPriors(WarningMessage):
    """The latent class model has enough unknowns to fit any data, so a good fit shows only that the data
    agree with the priors.

    Judge the independence by how the tests work. A further test or population may allow a check.
    """

    code = "latent-class-saturated"
    test: DevianceTest | WorstPairTest

    def text(self) -> str:
        return (
            f"Fit: {self.test}. The model could fit any data but for its priors. {_INDEPENDENCE_NOT_CHECKED}"
        )


class NoDependenceFound(Phrase):
    def text(self) -> str:
        return "No dependence between two of the tests would clearly mend it."


class Dependence(NamedTuple):
    """One way to improve a poor fit."""

    tests: Sequence[str]  # that would newly err together
    groups: Sequence[Sequence[str]]  # the whole of `latent_class.dependent`, with them


class DependenceFound(Phrase):
    candidates: Sequence[Dependence]  # that fit about equally well

    def text(self) -> str:
        lines = [as_setting({"latent_class": {"dependent": one.groups}}) for one in self.candidates]
        if len(lines) == 1:
            tests = listed_in_full(self.candidates[0].tests)
            return f"Letting {tests} err together would mend it most. If that is plausible, say {lines[0]}."
        return (
            f"These would mend it equally: {' or '.join(lines)}. The data cannot choose between them, and "
            "their accuracies may differ greatly, so choose by how the tests work."
        )
