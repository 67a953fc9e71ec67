"""Messages about surveys, whose rate of positives is corrected for the accuracy of their tests."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Note, WarningMessage
from screening.messages.grammar import listed
from screening.messages.keys import Key


class AccuracyFrom(Note):
    """The survey was corrected with the sensitivity and specificity of this study or model.

    Check that the test can be expected to perform in the survey as it did there.
    """

    code = "survey-accuracy-source"
    study: str

    def text(self) -> str:
        return f'Accuracy from "{self.study}".'


class ApparentPrevalenceOnly(Note):
    """No study or informative prior gives the test's accuracy, so the survey cannot be corrected.

    Add a table with the test's sensitivity and specificity. Until then, read the column `apparent`.
    """

    code = "apparent-prevalence-only"
    test: str
    pooled_specimens: bool = False

    def text(self) -> str:
        known = "the estimate for a perfect test" if self.pooled_specimens else "the apparent rate"
        return f"Nothing gives the accuracy of {self.test}, so only {known} is known."


class SurveyTestsNotUsed(Note):
    """The results of some of a survey's tests are not used. Their accuracy is unknown, or so is that of a
    test that decided who had them.

    Add a study of those tests, or informative priors, to use their results too.
    """

    code = "survey-tests-not-used"
    tests: Sequence[str]

    def text(self) -> str:
        return f"Nothing gives the accuracy of {listed(self.tests)}, whose results are not used."


class TestGivenSelectively(Note):
    """Who had this test may have depended on another test's result, so its rate of positives is biased.

    Use the posterior row, which takes all the survey's tests together.
    """

    code = "survey-test-given-selectively"

    def text(self) -> str:
        return "Only some of those tested had this test, so it gives no estimate by itself."


class AccuracyAsDirichlet(Note):
    """The posterior of the accuracy is a set of draws, as from a meta-analysis. For the survey it is
    approximated by a Dirichlet distribution.

    Nothing needs doing. The approximation is poorest where that accuracy is very uncertain.
    """

    code = "survey-accuracy-approximated-by-dirichlet"

    def text(self) -> str:
        return "The accuracy enters as the Dirichlet with its posterior's mean and spread."


class SurveyTestUninformative(WarningMessage):
    """Sensitivity plus specificity is at most 1, so the rate of positives does not rise with the prevalence.

    Check which result is the positive one, in the survey and in the study of the test.
    """

    code = "survey-test-no-better-than-chance"

    def text(self) -> str:
        return "The test is no better than chance, so the survey says little."


class SurveyContradictsAccuracy(WarningMessage):
    """No prevalence gives the survey's results at this accuracy, as when false positives alone exceed them.

    Check the counts, and whether the sensitivity and specificity hold in the people surveyed.
    """

    code = "survey-contradicts-accuracy"
    test: str | None = None

    def text(self) -> str:
        return f"The survey contradicts the stated accuracy{f' of {self.test}' if self.test else ''}."


class SurveyInTailsOfAccuracy(WarningMessage):
    """Too few posterior draws of the test's accuracy fit the survey, so Beta distributions with the same mean
    and variance are used instead.

    Check whether the studies of the test apply to the people surveyed.
    """

    code = "survey-accuracy-approximated-by-beta"

    def text(self) -> str:
        return (
            "Hardly any accuracy that the studies allow fits this survey, so it rests on the tails of "
            "fitted Betas. Treat it with caution."
        )


class RoughIntegration(WarningMessage):
    """Few points of the numerical integration have any weight, so the posterior of the prevalence is rough.

    Check that the survey, the accuracy and the prior of the prevalence agree with each other.
    """

    code = "prevalence-posterior-imprecise"
    pooled_specimens: bool = False

    def text(self) -> str:
        if self.pooled_specimens:
            return "Few of the likely accuracies fit these pools, so the posterior is rough."
        return "Few points fit the survey, so these numbers are rough."


class Standardised(Note):
    """The strata's rates were weighted by their population sizes. The weighted rate was then corrected for
    the test's errors, as a simple sample of the effective size.

    Nothing needs doing. Each stratum has a row of its own too.
    """

    code = "prevalence-standardised"
    strata: int
    population_size: float
    tested: int
    effective_size: int

    def text(self) -> str:
        strata = f"{numbers.count(self.strata)} strata" if self.strata > 1 else "one stratum"
        return (
            f"Standardised over {strata}, with a total size of {numbers.stated(self.population_size)}. "
            f"The {numbers.count(self.tested)} tested count as a simple sample of "
            f"{numbers.count(self.effective_size)}."
        )


class StrataDifferInAccuracy(ErrorMessage):
    """A standardised prevalence needs one sensitivity and specificity, but some strata have their own.

    Give one accuracy for all the strata, or ignore the column of sizes to get each stratum's prevalence.
    """

    code = "standardisation-needs-one-accuracy"
    population: str
    test: str
    strata: Sequence[str]
    key: Key = Key("columns.ignore")

    def text(self) -> str:
        return (
            f'"{self.population}" cannot be standardised: its strata must share one sensitivity and '
            f"specificity, but {self.test} has its own in {listed(self.strata)}. Give one accuracy for all, "
            f"by leaving the strata's column out of that table, or list the sizes under `{self.key}`."
        )
