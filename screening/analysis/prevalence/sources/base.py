"""What a source of prevalence must give. A new one is a file here, and a line in `stage.SOURCES`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.catalogue import Population
from screening.analysis.methods import Statement
from screening.analysis.rows import Estimated
from screening.evidence import Sample
from screening.messages.base import NO_NOTES, Notes
from screening.messages.notes import REPRESENTATIVE
from screening.problems import Problem
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior

GIVE_ONE = "Give this scenario a prevalence: a proportion, {cases: …, of: …} or {population: …}."


class PrevalenceEstimates(NamedTuple):
    """Of several populations, by one method or both."""

    populations: Sequence[str]
    tests: str | Sequence[str]
    apparent: Array
    estimates: Sequence[Estimated]
    warnings: Sequence[Problem] = ()
    statements: Sequence[Statement] = ()  # for the methods


class Request(NamedTuple):
    """A scenario that needs a prevalence."""

    key: str  # in the settings
    stratum: str
    study: str | None
    accuracy: JointAccuracy  # of its tests


class ScenarioPosterior(NamedTuple):
    posterior: JointPosterior
    observed_prevalence: float  # for the classical rows
    accuracy: JointAccuracy  # the request's, unless the population decides whose accuracy is used
    notes: Notes = NO_NOTES
    warnings: Sequence[Problem] = ()


class PopulationSource(Protocol):
    def estimates(self) -> Iterator[PrevalenceEstimates]:
        """For the table `prevalence`."""

    def covers(self, population: Population) -> bool: ...

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        """The population's prevalence, jointly with the accuracy of a scenario's tests."""


def design_notes(sample: Sample) -> list[str]:
    return [f"The prevalence is the study's own. {REPRESENTATIVE}"] if sample.design == "unstated" else []


def apparent_rate(sample: Sample) -> float:
    """The share who tested positive, if the sample had one test."""
    if len(sample.tests) > 1:
        return float("nan")
    positive = tested = 0.0
    for place, pattern in enumerate(sample.patterns):
        people = sample.diseased[place] + sample.healthy[place] + sample.unverified[place]
        positive += people if pattern == "+" else 0
        tested += people if pattern != "?" else 0
    return positive / tested if tested else float("nan")
