"""What a source of accuracy must give. A new one is a file here, and a line in `studies.SOURCES`."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from screening.analysis.accuracy.estimates import AccuracyEstimates, Models
from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.catalogue import StudyTable
from screening.analysis.panel import Combination
from screening.evidence import Sample
from screening.problems import Problem
from screening.stats.belief import Block


class Measurement(NamedTuple):
    """The joint posterior of some tests' results, given true status: one block of a `Belief`."""

    block: Block
    warnings: Sequence[Problem] = ()


class SampleModel(Protocol):
    """A sample whose counts do not say all. Comparisons, prevalence and predictive values are read off it."""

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
    def difference_model(self) -> str:
        """What the column `model` says of a comparison."""

    @property
    def fitted(self) -> Sequence[tuple[MixtureFit, list[Combination]]]:
        """The tests and pairs that have no plain 2×2 table, with the fit that gives them."""

    @property
    def why_unidentified(self) -> str: ...

    def fit_for(self, tests: Sequence[str]) -> MixtureFit: ...

    def assumption(self, fit: MixtureFit) -> str: ...


class AccuracySource(Protocol):
    @property
    def estimates(self) -> Sequence[AccuracyEstimates]:
        """For the table `accuracy`, and for pooling."""

    @property
    def models(self) -> Sequence[SampleModel]: ...

    @property
    def warnings(self) -> Sequence[Problem]: ...

    def covers(self, table: StudyTable, tests: Sequence[str]) -> bool:
        """Whether it answers for these tests of this table."""

    def measurement(self, table: StudyTable, tests: Sequence[str]) -> Measurement: ...
