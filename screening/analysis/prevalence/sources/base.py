"""The interface of a source of prevalence. A new source is a file here, and a line in `stage.SOURCES`."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import FROM_PRIORS, JointAccuracy
from screening.analysis.catalogue import Population, Study
from screening.analysis.rows import Estimated
from screening.evidence import Sample
from screening.messages.base import NO_NOTES, Notes, WarningMessage
from screening.messages.methods.base import Sentence
from screening.messages.notes import REPRESENTATIVE
from screening.messages.prevalence.scenario_prevalence import PrevalenceFromStudy
from screening.messages.prevalence.surveys import AccuracyFrom
from screening.problems import Problem, about
from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import JointPosterior


class PrevalenceEstimates(NamedTuple):
    """The prevalence of several populations, by one method or both."""

    populations: Sequence[str]
    tests: str | Sequence[str]
    apparent: Array
    estimates: Sequence[Estimated]
    warnings: Sequence[Problem] = ()
    statements: Sequence[Sentence] = ()  # for the methods


class Request(NamedTuple):
    """A scenario that needs a prevalence."""

    key: str  # in the settings
    stratum: str
    study: str | None
    accuracy: JointAccuracy  # of its tests


class ScenarioPosterior(NamedTuple):
    """The joint posterior of a scenario's prevalence and accuracy, with its notes and warnings."""

    posterior: JointPosterior
    observed_prevalence: float  # for the classical rows
    accuracy: JointAccuracy  # the request's, unless the population decides whose accuracy is used
    notes: Notes = NO_NOTES
    warnings: Sequence[Problem] = ()


class PopulationSource(Protocol):
    def estimates(self) -> Iterator[PrevalenceEstimates]:
        """The estimates for the table `prevalence`."""

    def covers(self, population: Population) -> bool: ...

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        """The population's prevalence, jointly with the accuracy of a scenario's tests."""


def design_notes(sample: Sample) -> Notes:
    """The notes for a scenario that takes the prevalence of a study whose design is not stated."""
    return Notes(PrevalenceFromStudy(), REPRESENTATIVE) if sample.design == "unstated" else NO_NOTES


def accuracy_note(origin: Study, lookup: AccuracyLookup) -> AccuracyFrom | None:
    """Names the study whose accuracy corrects a survey. An accuracy from priors has a note of its own."""
    return None if origin == FROM_PRIORS else AccuracyFrom(lookup.display_name(origin.label))


def warnings_about(population: str, notes: Notes, key: str | None = None) -> list[Problem]:
    """Those of a population's notes that are warnings too."""
    return [about(population, note, key) for note in notes if isinstance(note, WarningMessage)]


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
