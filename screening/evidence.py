"""The validated counts of one dataset: the only form in which data reach the stages and the database.

A pattern has a sign for each test: `+`, `-`, or `?` where the test was not done.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from screening.labels import within


class Test(NamedTuple):
    name: str
    marker: str  # the graded or measured test of which this is a cut-off; otherwise its own name
    guessed: bool = False  # its column was taken for a test only because it holds results


class Sample(NamedTuple):
    """People of one study who were offered the same tests, by result pattern and true status."""

    study: str
    stratum: str
    design: str  # cohort, case-control or unstated
    tests: Sequence[str]
    patterns: Sequence[str]
    diseased: Sequence[float]
    healthy: Sequence[float]
    unverified: Sequence[float]
    reported: bool = False  # rebuilt from percentages and sizes, so the counts need not be whole
    repeats: Sequence[str] = ()  # the tests that an earlier table of the study already gave
    reference: str = ""  # the heading of its reference, if `Evidence.references` has its accuracy
    # Of a list with weights, clusters or strata, which `sampling` names. The counts above are then sums of
    # weights, scaled to the simple sample that would give the prevalence as precisely.
    sampling: str = ""
    clustered: bool = False
    listed: Sequence[float] = ()  # the real people, by pattern: the diseased, and then the healthy
    squares: Sequence[float] = ()  # the sums of their squared weights
    covariance: Sequence[float] = ()  # of the counts, row by row
    freedom: Sequence[float] = ()  # clusters less strata: of all, the diseased and the healthy

    @property
    def name(self) -> str:
        return within(self.study, self.stratum)


class Report(NamedTuple):
    """A sensitivity and a specificity as a paper gives them. Each field holds the two; NaN is not given."""

    study: str
    stratum: str
    test: str
    value: Sequence[float]
    size: Sequence[float]
    lower: Sequence[float]
    upper: Sequence[float]
    rounding: Sequence[float]  # the unit of the limits' last printed digit
    repeats: Sequence[str] = ()

    @property
    def name(self) -> str:
        return within(self.study, self.stratum)

    @property
    def tests(self) -> Sequence[str]:
        return (self.test,)


class Grades(NamedTuple):
    """A graded or measured test in one study. Ranks rise with suspicion and are shared by all studies."""

    study: str
    stratum: str
    marker: str
    ranks: Sequence[float]
    diseased: Sequence[float]
    healthy: Sequence[float]
    unverified: Sequence[float]
    cutoffs: Sequence[float] = ()  # of a measured test: between each rank and the next, and nobody's value

    @property
    def name(self) -> str:
        return within(self.study, self.stratum)


class AreaPair(NamedTuple):
    """Two graded or measured tests in the people who had both: the sums that DeLong's test needs."""

    study: str
    stratum: str
    marker: str
    versus: str
    people: Sequence[float]  # diseased, healthy and unverified
    with_one: float  # the verified people who had only one of the two
    difference: float  # of the areas
    squares: Sequence[float]  # by status: the sum of squares of the placements' differences, about their mean

    @property
    def name(self) -> str:
        return within(self.study, self.stratum)


class ChosenCutoff(NamedTuple):
    """A cut-off that was chosen on a study's own data."""

    study: str
    stratum: str
    marker: str
    test: str
    rule: str  # what it was chosen for, in words
    scenario: str  # if it is for that one alone
    validated: Sequence[float]  # the cross-validated sensitivity and specificity


class Survey(NamedTuple):
    """People whose true status is not known, by result pattern."""

    population: str
    stratum: str
    tests: Sequence[str]
    patterns: Sequence[str]
    counts: Sequence[float]
    # Of a list with weights, clusters or strata, which `sampling` names. The counts above are then sums of
    # weights, scaled to the simple sample that would give its least precise rate as precisely.
    sampling: str = ""
    clustered: bool = False
    listed: Sequence[float] = ()  # the real people, by pattern
    squares: Sequence[float] = ()  # the sums of their squared weights
    covariance: Sequence[float] = ()  # of the counts, row by row
    freedom: Sequence[float] = ()  # clusters less strata

    @property
    def name(self) -> str:
        return within(self.population, self.stratum)


class Pools(NamedTuple):
    """A survey of pooled specimens: for each size of pool, how many pools were positive and were tested."""

    population: str
    stratum: str
    test: str
    sizes: Sequence[float]
    positive: Sequence[float]
    tested: Sequence[float]

    @property
    def name(self) -> str:
        return within(self.population, self.stratum)


class Standard(NamedTuple):
    """A whole population: each stratum's size in it, and the counts of that stratum's survey."""

    population: str
    test: str
    strata: Sequence[str]
    sizes: Sequence[float]
    positive: Sequence[float]
    tested: Sequence[float]

    @property
    def stratum(self) -> str:
        return ""

    @property
    def name(self) -> str:
        return self.population


class Round(NamedTuple):
    """One round of a programme that followed up its positives."""

    population: str
    stratum: str
    test: str
    round: int
    tested: float
    positive: float  # NaN if not given
    confirmed: float

    @property
    def name(self) -> str:
        return within(self.population, self.stratum)


class Exposure(NamedTuple):
    study: str
    stratum: str
    design: str
    exposed_cases: float
    exposed_noncases: float
    unexposed_cases: float
    unexposed_noncases: float

    @property
    def name(self) -> str:
        return within(self.study, self.stratum)


class Unnamed(NamedTuple):
    """A study or population that no column names, and which therefore goes by its file's stem."""

    stem: str
    stratum: str
    file: str

    @property
    def name(self) -> str:
        return within(self.stem, self.stratum)


class Stratum(NamedTuple):
    """What a stratum's label is made of."""

    label: str
    covariates: Sequence[str]  # their names under `by`
    values: Sequence[str]  # as they stand in the label


class Period(NamedTuple):
    """The first and the last day of a survey of counts, over all its rounds, as ISO text."""

    population: str
    stratum: str
    first: str
    last: str

    @property
    def name(self) -> str:
        return within(self.population, self.stratum)


@dataclass
class Evidence:
    tests: list[Test] = field(default_factory=list)
    samples: list[Sample] = field(default_factory=list)
    reports: list[Report] = field(default_factory=list)
    grades: list[Grades] = field(default_factory=list)
    surveys: list[Survey] = field(default_factory=list)
    rounds: list[Round] = field(default_factory=list)
    exposures: list[Exposure] = field(default_factory=list)
    # The reported accuracy of a reference, under the study and stratum of each sample that it corrects.
    references: list[Report] = field(default_factory=list)
    area_pairs: list[AreaPair] = field(default_factory=list)
    chosen: list[ChosenCutoff] = field(default_factory=list)
    pools: list[Pools] = field(default_factory=list)
    standards: list[Standard] = field(default_factory=list)
    unnamed: list[Unnamed] = field(default_factory=list, compare=False)  # for wording alone
    # These describe the counts above, and no estimate depends on them.
    strata: list[Stratum] = field(default_factory=list, compare=False)
    periods: list[Period] = field(default_factory=list, compare=False)
