"""The sentences of `methods` on prevalence, predictive values, scenarios and missed cases."""

from collections.abc import Mapping, Sequence

from screening.messages import literature, numbers
from screening.messages.methods.base import Parts, Statement, beta_distribution, listed_briefly


class ShareOfCases(Statement):
    topic = "prevalence"

    def parts(self) -> Parts:
        yield "a study's prevalence was the share of its people who were cases"


class PrevalenceFromModel(Statement):
    topic = "prevalence"

    def parts(self) -> Parts:
        yield "the model that corrected a study's accuracy gave its prevalence"


class RoganGladen(Statement):
    topic = "survey"
    known_accuracy: bool

    def parts(self) -> Parts:
        yield "a survey's rate of positives was corrected for the test's accuracy"
        yield literature.ROGAN_GLADEN
        if self.known_accuracy:
            yield ", and so were its exact binomial limits"
        else:
            yield ", with limits that allow for that accuracy's error"
            yield literature.LANG_REICZIGEL


class SurveyByQuadrature(Statement):
    topic = "survey"

    def parts(self) -> Parts:
        yield "the posterior of a survey's prevalence was found by numerical integration"


class SurveyByChains(Statement):
    topic = "survey"
    simulated = True

    def parts(self) -> Parts:
        yield (
            "in a survey with several tests, the prevalence and their accuracy were sampled jointly by "
            "Markov chain Monte Carlo"
        )


class FromPooledSpecimens(Statement):
    topic = "pools"
    several_sizes: bool

    def parts(self) -> Parts:
        limits = "profile-likelihood" if self.several_sizes else "transformed exact binomial"
        yield "the prevalence per individual was estimated from pooled specimens"
        yield literature.TU
        yield (
            ", with the test's accuracy taken as that of a pool of any size, by maximum likelihood with "
            f"{limits} limits and by numerical integration of the posterior"
        )


class Standardisation(Statement):
    topic = "standardisation"

    def parts(self) -> Parts:
        yield (
            "the strata's rates of positives were weighted by their sizes in the population, and that rate "
            "was corrected at its effective sample size"
        )
        yield literature.KORN_GRAUBARD


class PrevalencePrior(Statement):
    topic = "prevalence prior"
    a: float
    b: float

    def parts(self) -> Parts:
        yield f"the prior of the prevalence was {beta_distribution(self.a, self.b)}"


class PredictiveValues(Statement):
    topic = "predictive values"
    posterior_limits: bool
    logit_limits: bool

    def parts(self) -> Parts:
        yield "predictive values followed from Bayes' rule"
        if self.posterior_limits:
            yield ", as posterior predictive probabilities"
        if self.logit_limits:
            yield "; at a scenario's prevalence their confidence limits were on the logit scale"
            yield literature.MERCALDO


class StudyPrevalence(Statement):
    topic = "scenario"

    def parts(self) -> Parts:
        yield "the scenario's prevalence was the study's own, with its uncertainty"


class KnownPrevalence(Statement):
    topic = "scenario"
    prevalence: float

    def parts(self) -> Parts:
        yield f"the scenario's prevalence was taken as {numbers.stated(100 * self.prevalence)}%"


class PopulationPrevalence(Statement):
    topic = "scenario"

    def parts(self) -> Parts:
        yield "the scenario's prevalence was that of the population studied, with its uncertainty"


class CountedPrevalence(Statement):
    topic = "scenario"
    cases: int
    people: int

    def parts(self) -> Parts:
        counts = f"{numbers.count(self.cases)} of {numbers.count(self.people)}"
        yield f"the scenario's prevalence was estimated from {counts}, with its uncertainty"


class PredictedAccuracy(Statement):
    topic = "setting"
    transported: bool  # whether tests with one study were transported to the new setting too

    def parts(self) -> Parts:
        yield "the scenario took the accuracy predicted for a new setting"
        if self.transported:
            yield ", to which tests with one study were carried too"


class SummaryAccuracy(Statement):
    topic = "setting"

    def parts(self) -> Parts:
        yield "the scenario took the summary accuracy of the studies"


class ProportionalFitting(Statement):
    topic = "scaling"
    simulated = True

    def parts(self) -> Parts:
        yield "joint results were scaled to each test's own accuracy by iterative proportional fitting"


class PriorOverGrades(Statement):
    topic = "grades"

    def parts(self) -> Parts:
        yield (
            "in the scenario, a test's grades or cut-offs shared one Dirichlet prior, with one unit of its "
            "weight spread evenly over the grades"
        )


class Shrinkage(Statement):
    topic = "shrinkage"

    def parts(self) -> Parts:
        yield (
            "the scenario's joint results had a mixture of Dirichlet priors centred on a one-factor probit "
            "model, with each test's own posterior kept"
        )


class AssumedIndependence(Statement):
    topic = "independence"

    def parts(self) -> Parts:
        yield "tests whose joint results were not known were assumed independent given true status"


class AssumedDependence(Statement):
    topic = "dependence"
    correlation: float

    def parts(self) -> Parts:
        yield (
            "tests whose joint results were not known were assumed to have a correlation of "
            f"{numbers.stated(self.correlation)} in a one-factor probit model, given true status"
        )


class MissedCases(Statement):
    topic = "missed cases"
    sensitivities: Sequence[float]  # those that were stated, if any
    expected_cases: Mapping[str, float]  # by key of the settings; empty if there is no prior
    several_rounds: bool

    def parts(self) -> Parts:
        yield "the number of cases missed was given a negative binomial distribution"
        yield literature.CORNELL
        if self.sensitivities:
            values = listed_briefly(f"{numbers.stated(100 * value)}%" for value in self.sensitivities)
            yield f", at a sensitivity of {values}"
        else:
            yield ", mixed over the posterior of the sensitivity"
        if self.expected_cases:
            terms = ", ".join(f"{key} {numbers.stated(value)}" for key, value in self.expected_cases.items())
            yield f" and from a negative binomial prior on the number of cases ({terms})"
        else:
            yield " and with no prior expectation of the number of cases"
        if self.several_rounds:
            yield "; rounds were assumed to find a case independently"
