"""Messages about the meta-analysis of several studies of one test, and their homogeneity."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import numbers
from screening.messages.base import Note, WarningMessage
from screening.messages.grammar import listed_in_full
from screening.messages.notes import Measure


class StudiesOfTest(NamedTuple):
    test: str
    studies: int


class KnownValuesNotPooled(WarningMessage):
    """Some studies report a value with no sample size or interval, so the meta-analysis cannot weigh it.

    Add the columns `n_diseased` and `n_healthy`, or let a scenario name one `study`.
    """

    code = "meta-analysis-omits-known-values"
    merged_by = "left_out"
    left_out: Sequence[StudiesOfTest]

    def text(self) -> str:
        each = [f"{numbers.count(studies)} of the studies of {test}" for test, studies in self.left_out]
        return (
            f"{listed_in_full(each)} give a value with no size or interval, "
            "which cannot be pooled. Add n_diseased and n_healthy, or use one study by name."
        )


class PoolingPriorNotUsed(WarningMessage):
    """`priors.pooling` is set, but no test has two studies for a meta-analysis.

    Take the key out, or check that the studies of one test use the same name for it.
    """

    code = "meta-analysis-prior-not-used"

    def text(self) -> str:
        return "No test has two studies that can be pooled, so this prior has no effect."


class PooledFromStudies(Note):
    """The number comes from a bivariate random-effects meta-analysis of this many studies.

    Use the study `pooled` for their average, and `predicted` for what to expect in a new setting.
    """

    code = "meta-analysis-estimate"
    studies: int

    def text(self) -> str:
        return f"Pooled from {numbers.count(self.studies)} studies."


class NothingToPool(Note):
    """Neither measure has two studies with sample sizes, so no meta-analysis was made.

    Read each measure as one study's. It does not allow for differences between settings.
    """

    code = "meta-analysis-too-few-studies"

    def text(self) -> str:
        return "No measure has two studies with sizes, so each is that of its only study."


class RoughPooledPosterior(WarningMessage):
    """Importance sampling left few effective draws, so the meta-analysis has a large simulation error.

    Compare with the classical estimate, and check the studies for outliers and `priors.pooling` for conflict.
    """

    code = "meta-analysis-posterior-imprecise"

    def text(self) -> str:
        return "Few draws fit the studies, so the posterior is rough."


class BoundaryInEveryStudy(Note):
    """A measure is 0 or 1 in every study, so its mean logit and its spread have no classical estimate.

    Do not read the classical limits as allowing for differences between settings.
    """

    code = "meta-analysis-measure-at-bound"
    measure: Measure

    def text(self) -> str:
        return f"The {self.measure} is 0 or 1 in every study, so the classical fit just adds up their counts."


class PosteriorRestsOnPoolingPrior(Note):
    """A measure is 0 or 1 in every study, so how near the meta-analysis puts it to that value depends on the
    prior.

    See how far the posterior moves under other values of `priors.pooling`.
    """

    code = "meta-analysis-depends-on-prior"

    def text(self) -> str:
        return "How near to that the posterior lies rests on priors.pooling."


class MeasureFromOneStudy(Note):
    """Only one study gives this measure, so the classical meta-analysis takes it as the same everywhere.

    Prefer the posterior, which allows for differences between settings.
    """

    code = "meta-analysis-measure-from-one-study"
    measure: Measure

    def text(self) -> str:
        return f"Only one study gives the {self.measure}, so the classical fit takes it not to vary."


class NoHeterogeneityFound(Note):
    """The classical estimate of the variance between studies is 0, as often happens with few studies.

    Prefer the posterior, which allows for the uncertainty of that variance.
    """

    code = "meta-analysis-no-heterogeneity"
    measure: Measure

    def text(self) -> str:
        return f"The classical fit finds no variation in {self.measure} between studies."


class CorrelationTakenAsZero(Note):
    """There are too few studies for a classical estimate of how sensitivity and specificity vary together.

    Prefer the posterior, which allows for any correlation.
    """

    code = "meta-analysis-correlation-taken-as-zero"
    fewest_studies: int

    def text(self) -> str:
        fewest = numbers.count(self.fewest_studies)
        return f"With fewer than {fewest} studies, the classical fit takes the correlation as 0."


class CorrelationAtBound(Note):
    """The studies fix the correlation of sensitivity and specificity so poorly that its estimate is 1 or −1.

    Do not interpret it. The pooled estimates are little affected.
    """

    code = "meta-analysis-correlation-at-bound"
    correlation: Literal[-1, 1]

    def text(self) -> str:
        return f"The classical fit's correlation is {'+1' if self.correlation > 0 else '-1'}, at its bound."


class SmallExpectedCounts(Note):
    """Pearson's χ² test of homogeneity is only approximate when an expected count is below 5.

    Treat a p-value near your threshold with caution.
    """

    code = "small-expected-counts"

    def text(self) -> str:
        return "Some expected counts are below 5, so the p-value is approximate."


class KruskalWallis(Note):
    """The χ² statistic compares the studies' grades by their ranks, and not their rates at one cut-off.

    Report it as a Kruskal–Wallis test.
    """

    code = "homogeneity-by-kruskal-wallis"

    def text(self) -> str:
        return "Kruskal–Wallis, corrected for ties."
