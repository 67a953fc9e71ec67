"""Messages about surveys that tested pooled specimens."""

from screening.messages import numbers
from screening.messages.base import Note, WarningMessage


class PerIndividual(Note):
    """Specimens were tested in pools, and the prevalence is that of individuals and not of pools.

    Check the numbers of pools and of specimens against your own records.
    """

    code = "pooled-specimens-per-individual"
    positive_pools: int
    pools: int
    specimens: int

    def text(self) -> str:
        return (
            f"Per individual, from {numbers.count(self.positive_pools)} positive among "
            f"{numbers.count(self.pools)} pools of {numbers.count(self.specimens)} specimens in all."
        )


class NoDilutionAssumed(Note):
    """The test is taken to have the same accuracy in a pool of any size, so dilution is not modelled.

    Give a sensitivity and specificity that were measured in pools of about the size that was used.
    """

    code = "pooled-specimens-dilution-not-modelled"

    def text(self) -> str:
        return "The sensitivity and specificity are taken to be those of a pool, whatever its size."


class SameAccuracyInIndividuals(Note):
    """One accuracy serves for the pools of the survey and for the individuals of the scenario.

    If the two differ, give them as two tests with different names.
    """

    code = "pooled-specimens-accuracy-in-individuals"
    test: str

    def text(self) -> str:
        return f"This scenario tests individuals, and gives {self.test} that same accuracy in them."


class AccuracyTakenAsKnown(Note):
    """The classical limits for pooled specimens leave out the uncertainty of the test's accuracy.

    Use the posterior limits, which include it.
    """

    code = "pooled-specimens-accuracy-taken-as-known"

    def text(self) -> str:
        return "These limits take the accuracy as known; the posterior's carry its uncertainty."


class Saturated(WarningMessage):
    """Nearly every pool may hold a case, so a high prevalence cannot be told from a higher one.

    Test smaller pools. Until then, rely on the lower limit alone.
    """

    code = "pooled-specimens-saturated"
    corrected: bool  # whether the test's accuracy is known, so that there is a posterior

    def text(self) -> str:
        if not self.corrected:
            return "Every pool is positive, so the data set no upper limit. Test smaller pools."
        return (
            "So many pools are positive that nearly all may hold a case. The data then set no upper limit, "
            "and the posterior rests on the prior. Test smaller pools."
        )


class PoorFit(WarningMessage):
    """At this accuracy, no single prevalence gives the shares of positive pools that were seen.

    Check the counts for each size of pool, and whether larger pools dilute a positive specimen.
    """

    code = "pooled-specimens-poor-fit"

    def text(self) -> str:
        return "No prevalence fits these pools at the stated accuracy, which may depend on their size."
