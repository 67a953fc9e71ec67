"""The methods' sentences of the accuracy stage, but for those on single studies and on meta-analysis."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Literal, NamedTuple

from screening.messages import literature, numbers
from screening.messages.grammar import counted, listed_in_full
from screening.messages.methods.base import Parts, Statement, beta_distribution, listed_briefly
from screening.messages.notes import Status

_PAIRED = "tests on the same people were compared by"


class InconclusiveResults(Statement):
    topic = "inconclusive"
    rule: Literal["positive", "negative", "error", "exclude"]

    def parts(self) -> Parts:
        counted_as = "wrong" if self.rule == "error" else self.rule
        yield "any inconclusive results were "
        yield "left out" if self.rule == "exclude" else f"counted as {counted_as}"


class Strata(Statement):
    topic = "strata"
    columns: Sequence[str]

    def parts(self) -> Parts:
        yield f"the strata by {listed_in_full(self.columns)} were analysed apart"


class LikelihoodRatios(Statement):
    topic = "ratios"

    def parts(self) -> Parts:
        return "likelihood ratios had confidence limits on the log scale", literature.SIMEL


class LatentClassModel(Statement):
    topic = "latent classes"
    simulated = True
    groups: Sequence[Sequence[str]]  # independent of each other; the tests within one may err together
    populations: int
    is_identified: bool

    def parts(self) -> Parts:
        tests = listed_briefly(test for group in self.groups for test in group)
        yield (
            f"without a reference standard, the accuracy of {tests} and the prevalence in "
            f"{counted(self.populations, 'population')} were estimated by a latent class model"
        )
        yield literature.HUI_WALTER
        yield ", with the same accuracy in every population and with tests independent given true status"
        if dependent := [listed_in_full(group) for group in self.groups if len(group) > 1]:
            yield f", except for {', and for '.join(dependent)}"
        yield "; its posterior was sampled by Markov chain Monte Carlo"
        yield literature.JOSEPH
        if self.is_identified:
            yield ", and its likelihood maximised by the EM algorithm"
        else:
            yield ", and rests on the priors, since the data alone did not identify the model"


class BetaPrior(NamedTuple):
    test: str
    a: float
    b: float


def _tests_by_distribution(priors: Sequence[BetaPrior]) -> dict[str, list[str]]:
    named = cache(beta_distribution)  # thousands of tests may share one prior
    found: dict[str, list[str]] = {}
    for test, a, b in priors:
        found.setdefault(named(a, b), []).append(test)
    return found


class AccuracyPriors(Statement):
    topic = "priors"
    sensitivity: Sequence[BetaPrior]
    specificity: Sequence[BetaPrior]

    def parts(self) -> Parts:
        sensitivity, specificity = map(_tests_by_distribution, (self.sensitivity, self.specificity))
        if len(sensitivity) == 1 and sensitivity.keys() == specificity.keys():
            return [f"the prior of each sensitivity and specificity was {next(iter(sensitivity))}"]
        each = [
            f"{name} for the {measure}" + (f" of {listed_briefly(tests)}" if len(priors) > 1 else "")
            for measure, priors in (("sensitivity", sensitivity), ("specificity", specificity))
            for name, tests in priors.items()
        ]
        return [f"the priors were {'; '.join(each)}"]


class JointPrior(NamedTuple):
    status: Status
    tests: Sequence[str]
    weights: Mapping[str, float]  # by pattern of results


class JointResults(Statement):
    topic = "joint results"
    stated_priors: Sequence[JointPrior]

    def parts(self) -> Parts:
        yield (
            "tests that were given together shared a Dirichlet distribution over their patterns of results, "
            "which kept their dependence"
        )
        for status, tests, weights in self.stated_priors:
            each = listed_briefly(f"{numbers.stated(weight)} for {key}" for key, weight in weights.items())
            yield f"; among the {status}, its prior weights on {listed_in_full(tests)} were {each}"


class AreaUnderCurve(Statement):
    topic = "roc"
    markers: Sequence[str]
    has_variance: bool

    def parts(self) -> Parts:
        markers = listed_briefly(self.markers)
        yield f"the area under the ROC curve of {markers} was the Mann–Whitney probability"
        if self.has_variance:
            yield from (", with DeLong's variance", literature.DELONG)


class CurveWithPartialVerification(Statement):
    topic = "roc"
    simulated = True

    def parts(self) -> Parts:
        return "the curve was corrected for partial verification", literature.BEGG_GREENES


class CurveWithImperfectReference(Statement):
    topic = "roc"
    simulated = True

    def parts(self) -> Parts:
        yield "the curve was corrected for the imperfect reference"


class ChosenCutoffs(Statement):
    topic = "chosen cut-offs"
    choices: Sequence[tuple[str, str]]  # each test, and its rule as the evidence stores it

    def parts(self) -> Parts:
        choices = listed_briefly(f"{test} for {rule}" for test, rule in self.choices)
        yield (
            f"cut-offs were chosen on the same data ({choices}); posterior estimates allowed for that choice "
            "by cross-validation, and classical ones are as observed"
        )


class McNemarTest(Statement):
    topic = "comparison"
    on_effective_counts: bool

    def parts(self) -> Parts:
        test = "McNemar's test on effective counts" if self.on_effective_counts else "the exact McNemar test"
        return f"{_PAIRED} {test}, with adjusted Wald limits", literature.BONETT_PRICE


class McNemarTestWithFittedLimits(Statement):
    topic = "comparison"

    def parts(self) -> Parts:
        yield f"{_PAIRED} the exact McNemar test, with Wald limits from the fitted model"


class WaldTest(Statement):
    topic = "comparison"

    def parts(self) -> Parts:
        yield f"{_PAIRED} Wald tests of the corrected differences"


class DeLongTest(Statement):
    topic = "comparison"

    def parts(self) -> Parts:
        return "areas under the curve were compared by DeLong's test", literature.DELONG


class Agreement(Statement):
    topic = "agreement"
    is_weighted: bool

    def parts(self) -> Parts:
        yield "agreement between tests was measured by Cohen's kappa"
        if self.is_weighted:
            yield " of the weighted counts, without limits"
        else:
            yield from (", with large-sample limits", literature.FLEISS)


class Association(Statement):
    topic = "association"
    has_risks: bool

    def parts(self) -> Parts:
        measures = "the relative risk and the odds ratio" if self.has_risks else "the odds ratio"
        yield (
            f"exposure and disease were related by {measures}, with confidence limits on the log scale and "
            "with Jeffreys' Beta(0.5, 0.5) priors on the two proportions"
        )


class Precision(Statement):
    topic = "precision"

    def parts(self) -> Parts:
        yield "standard errors for planning were split by source with the delta method"
        yield literature.GASTWIRTH
