"""The methods' sentences on how one study's table gave accuracy."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import literature, numbers
from screening.messages.methods.base import Parts, Statement


class FromCounts(Statement):
    topic = "counts"

    def parts(self) -> Parts:
        yield (
            "sensitivity and specificity were estimated from the counts against the reference standard, "
            "which was taken as correct, with exact binomial confidence limits"
        )
        yield literature.CLOPPER_PEARSON


class RebuiltCounts(Statement):
    topic = "rebuilt"

    def parts(self) -> Parts:
        yield "counts were rebuilt from reported values and sample sizes"


class ReportedSizes(Statement):
    topic = "reported sizes"

    def parts(self) -> Parts:
        yield "a reported accuracy with a sample size was treated as counts"


class ReportedIntervals(Statement):
    topic = "reported intervals"

    def parts(self) -> Parts:
        yield (
            "a reported accuracy with a 95% interval was treated as counts, from the sample size whose "
            "Jeffreys interval is as wide"
        )


class KnownValues(Statement):
    topic = "known"
    only_some: bool

    def parts(self) -> Parts:
        which = "that came with no sample size or interval " if self.only_some else ""
        yield f"reported sensitivities and specificities {which}were taken as known"


Estimand = Literal["sensitivity and specificity", "prevalence"]


class SamplingDesign(Statement):
    topic = "sampling"
    estimand: Estimand
    design: str | None  # as the evidence stores it; None if the samples differ in it

    def parts(self) -> Parts:
        design = self.design or "each sample's design"
        yield f"the estimates of {self.estimand} allowed for {design}, through effective sample sizes"
        yield literature.KORN_GRAUBARD


class PartialVerification(Statement):
    topic = "partial verification"
    simulated = True

    def parts(self) -> Parts:
        yield (
            "where only some people had the reference standard, accuracy was corrected for verification "
            "bias, assuming that verification depended only on the results seen"
        )
        yield literature.BEGG_GREENES


class MissingResults(Statement):
    topic = "missing results"
    simulated = True

    def parts(self) -> Parts:
        yield (
            "results of tests that were not done were assumed missing at random, and the likelihood was "
            "maximised by the EM algorithm"
        )


class ReferenceValues(NamedTuple):
    sensitivity: float
    specificity: float
    sensitivity_is_known: bool
    specificity_is_known: bool

    def __str__(self) -> str:
        def worded(value: float, is_known: bool) -> str:
            return (
                f"{numbers.proportion(value, 4)}, {'taken as known' if is_known else 'with its uncertainty'}"
            )

        return (
            f"sensitivity {worded(self.sensitivity, self.sensitivity_is_known)}, "
            f"and specificity {worded(self.specificity, self.specificity_is_known)}"
        )


class ImperfectReference(Statement):
    topic = "imperfect reference"
    simulated = True
    references: Sequence[ReferenceValues]

    def parts(self) -> Parts:
        accuracies = set(map(str, self.references))
        accuracy = accuracies.pop() if len(accuracies) == 1 else "of the accuracy stated for each study"
        yield (
            f"sensitivity and specificity were corrected for an imperfect reference standard ({accuracy}), "
            "which was assumed to err independently of the tests"
        )
        yield literature.STAQUET
