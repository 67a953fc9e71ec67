"""The interface of a source of accuracy. A new one is a file here, and a line in `studies.SOURCES`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import StudyTable
from screening.analysis.panel import Combination
from screening.analysis.priors import informative
from screening.evidence import Sample
from screening.messages.accuracy.models import Comparison, Models
from screening.messages.base import Note, Notes
from screening.messages.methods.base import Statement
from screening.problems import Problem
from screening.stats.distributions.beta import Array, Beta, Intervals
from screening.stats.joint_posterior import Block


class Measurement(NamedTuple):
    """The joint posterior of some tests' results, given true status: one block of a `JointPosterior`."""

    block: Block
    warnings: Sequence[Problem] = ()


class TwoByTwos(NamedTuple):
    """Plain 2×2 tables, along the last axis."""

    study: Array
    test: Array
    design: Array
    rebuilt: Array  # from reported values and sizes
    people: Array  # the diseased and the healthy of the whole sample
    cells: Array  # tp, fn, fp, tn
    prior: Array
    # Classical predictive values, which the cells cannot give if each status has its own effective size.
    weighted: Mapping[str, Intervals] | None = None

    def posterior(self) -> tuple[Beta, Beta]:
        """The Betas of Se and Sp. One that has neither data nor an informative prior is NaN."""

        def beta(right: int, wrong: int) -> Beta:
            cells, prior = self.cells[[right, wrong]], self.prior[[right, wrong]]
            defined = (cells.sum(axis=0) > 0) | informative(prior.sum(axis=0))
            return Beta.from_shapes(*np.where(defined, cells + prior, np.nan))

        return beta(0, 1), beta(3, 2)


class SampleModel(Protocol):
    """The model of a sample whose counts are incomplete or misclassified.

    Comparisons, the prevalence and predictive values are computed from it, and not from the counts.
    """

    @property
    def sample(self) -> Sample: ...

    @property
    def names(self) -> Models: ...

    @property
    def corrects_status(self) -> bool:
        """Whether the counts of diseased and healthy people are not the sample's prevalence."""

    @property
    def trusts_reference(self) -> bool:
        """Whether the reference, where it was done, is taken as the true status."""

    @property
    def comparison_method(self) -> Comparison: ...

    @property
    def fitted(self) -> Sequence[tuple[MixtureFit, list[Combination]]]:
        """The tests and pairs that have no plain 2×2 table, with the fit that gives them."""

    @property
    def why_unidentified(self) -> Note:
        """The note beside a number that the data do not identify."""

    def fit_for(self, tests: Sequence[str]) -> MixtureFit: ...

    def assumption(self, fit: MixtureFit) -> Notes: ...


class AccuracySource(Protocol):
    """One method of estimating accuracy, with its results for the tables that it covers."""

    @property
    def estimates(self) -> Sequence[AccuracyEstimates]:
        """The estimates for the table `accuracy`, and for the meta-analysis."""

    @property
    def two_by_twos(self) -> Sequence[TwoByTwos]:
        """The tests and pairs whose counts, or effective counts, give their predictive values."""

    @property
    def models(self) -> Sequence[SampleModel]:
        """The samples whose predictive values need a model. Each test is here or in `two_by_twos`."""

    @property
    def warnings(self) -> Sequence[Problem]: ...

    @property
    def statements(self) -> Sequence[Statement]:
        """Its sentences for the table `methods`; none if it was given no table of its own."""

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        """Whether this source gives the accuracy of these tests of this table."""

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement: ...
