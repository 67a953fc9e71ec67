"""Messages about the weights, clusters and strata of a list of people."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import counted, listed_in_full, quoted
from screening.messages.private import Cell

_NO_MISSING_RESULTS = (
    "The methods for missing results take no weights, clusters or strata. Fill it in, leave such rows out "
    "(in the file, or by `where`), or name fewer tests in columns.tests."
)


class SamplingDesign(Phrase):
    """As in "weights, 12 clusters and 3 strata". The evidence stores it as `sampling`."""

    weighted: bool
    clusters: int | None
    strata: int | None

    def text(self) -> str:
        parts = ["weights"] if self.weighted else []
        if self.clusters is not None:
            parts.append(counted(self.clusters, "cluster"))
        if self.strata is not None:
            parts.append(counted(self.strata, "stratum", "strata"))
        return listed_in_full(parts or ["simple random sampling"])


class SamplingNeedsList(ErrorMessage):
    """Weights, clusters or strata are named for a table that was rearranged, so that its rows are not people.

    Give a list with one row for each person or lesion.
    """

    code = "sampling-design-in-rearranged-table"

    def text(self) -> str:
        return "Weights, clusters and strata need a list with a row for each person or lesion."


class SamplingWithCounts(ErrorMessage):
    """Weights, clusters or strata are named for a table in which a row counts several people.

    List the people one by one. If the column is no count, say `columns: {count: []}`.
    """

    code = "sampling-design-with-count-column"

    def text(self) -> str:
        return (
            "Weights, clusters and strata need a row for each person, and this column counts people. "
            "List them one by one, or say `columns: {count: []}` if it is no count."
        )


class WeightUnreadable(ErrorMessage):
    """A person's sampling weight is blank, is coded as missing, or is not a plain number.

    Give every row a weight above 0.
    """

    code = "sampling-weight-invalid"

    def text(self) -> str:
        return "The weight is blank, or is not a plain number. Give every row a weight above 0."


class WeightNotPositive(ErrorMessage):
    """A person's sampling weight is 0 or negative.

    Leave out the people who are not in the sample, in the file or with `where`.
    """

    code = "sampling-weight-not-positive"

    def text(self) -> str:
        return (
            "A weight must be above 0. Leave out people who are not in the sample, in the file or by `where`."
        )


class SingleSamplingUnit(ErrorMessage):
    """A sampling stratum, or the whole list, has only one cluster or person, so its variance cannot be
    estimated.

    Merge the stratum with a similar one. A list needs at least two clusters.
    """

    code = "single-sampling-unit"
    clustered: bool
    stratified: bool

    def text(self) -> str:
        unit = "cluster" if self.clustered else "person"
        if self.stratified:
            return f"This stratum has only one {unit}, so its variance is unknown. Merge it with a like one."
        return f"The list has only one {unit}, so its variance is unknown."


class PossibleSamplingWeights(WarningMessage):
    """An unread column is headed like a sampling weight. Without the weights, estimates may be biased.

    If it is one, name it in `columns.weight`; if not, in `columns.ignore`.
    """

    code = "possible-sampling-weights"
    merged_by = "headings"
    headings: Sequence[Cell]

    def text(self) -> str:
        if len(self.headings) == 1:
            return (
                "This looks like a sampling weight, but everybody counts alike. If it is one, name it in "
                "columns.weight; if not, in columns.ignore."
            )
        return (
            f"{listed_in_full(quoted(self.headings))} look like sampling weights, but everybody counts "
            "alike. Name the one to use in columns.weight, and the others in columns.ignore."
        )


class PossibleSamplingClusters(WarningMessage):
    """An unread column is headed like the clusters of a sample. Without them, intervals may be too narrow.

    If it gives the clusters, name it in `columns.cluster`; if not, in `columns.ignore`.
    """

    code = "possible-sampling-clusters"
    merged_by = "headings"
    headings: Sequence[Cell]

    def text(self) -> str:
        finding = (
            "like the clusters of a sample, but people count as independent, so limits may be too narrow"
        )
        if len(self.headings) == 1:
            return f"This looks {finding}. If it is, name it in columns.cluster; if not, in columns.ignore."
        return (
            f"{listed_in_full(quoted(self.headings))} look {finding}. "
            "Name the one to use in columns.cluster, and the others in columns.ignore."
        )


class RocWithheldForSampling(WarningMessage):
    """A marker has no ROC curve and no AUC, since their methods take no weights, clusters or strata.

    Use the accuracy at each stated cut-off, which does allow for them.
    """

    code = "roc-withheld-for-sampling-design"
    merged_by = "headings"
    headings: Sequence[Cell]

    def text(self) -> str:
        curves = "The ROC curve, its area"
        if len(self.headings) > 1:
            curves = f"The ROC curves of {listed_in_full(quoted(self.headings))}, their areas"
        return (
            f"{curves} and any comparison of areas are withheld, since their methods take no weights, "
            "clusters or strata. Each stated cut-off has its accuracy."
        )


class SamplingWithMissingResult(ErrorMessage):
    """In a list with weights, clusters or strata, a person has results of some tests but not of all.

    Fill it in, leave such people out, or name fewer tests in `columns.tests`.
    """

    code = "sampling-design-with-missing-result"

    def text(self) -> str:
        return f"This person lacks this result. {_NO_MISSING_RESULTS}"


class SamplingWithUnverified(ErrorMessage):
    """In a list with weights, clusters or strata, some people have a reference result and others do not.

    Fill it in, or leave the unverified out and let the weights of the others allow for them.
    """

    code = "sampling-design-with-partial-verification"

    def text(self) -> str:
        return f"This person was not verified. {_NO_MISSING_RESULTS}"


class SamplingTooManyPatterns(ErrorMessage):
    """A study with weights, clusters or strata has too many patterns of results for their covariance to be
    stored.

    Name fewer tests in `columns.tests`.
    """

    code = "too-many-patterns-for-sampling-design"
    patterns: int
    limit: int

    def text(self) -> str:
        return (
            f"With weights, clusters or strata a study may show {numbers.count(self.limit)} patterns of "
            f"results, and this has {numbers.count(self.patterns)}. Name fewer tests in columns.tests."
        )
