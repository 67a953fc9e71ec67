"""The groups of tests between which a scenario's `dependence` applies, and the notes on it."""

from collections.abc import Iterator, Mapping, Sequence

from screening import labels
from screening.analysis.catalogue import Catalogue, Study
from screening.analysis.panel import Panel
from screening.messages.base import Note
from screening.messages.prevalence.scenarios import DependenceAssumed, DependenceNotCrossValidated
from screening.stats.joint_posterior import JointPosterior


def groups(
    posterior: JointPosterior, origins: Mapping[str, Study], catalogue: Catalogue, panel: Panel
) -> list[tuple[str, ...]]:
    """The tests, split so that nobody had tests of two groups.

    A model may give each test a block of its own although the same people had them all.
    """
    together = [set(block.tests) for block in posterior.blocks]
    together += [set(panel.named(panel.markers[test])) for test in posterior.tests]
    together.append({test for test in posterior.tests if origins[test].is_model(labels.LATENT)})
    for study in dict.fromkeys(origins.values()):
        for sample in catalogue.samples_of(study):
            together.append({test for test in sample.tests if origins.get(test) == study})

    group_of = {test: frozenset([test]) for test in posterior.tests}
    for tests in together:
        linked = {group_of[test] for test in tests if test in group_of}
        if len(linked) > 1:
            joined = frozenset().union(*linked)
            group_of |= dict.fromkeys(joined, joined)
    places = {test: place for place, test in enumerate(posterior.tests)}
    ordered = [panel.in_order(group) for group in set(group_of.values())]
    return sorted(ordered, key=lambda group: places[group[0]])


def notes(posterior: JointPosterior, apart: Sequence[Sequence[str]], correlation: float) -> Iterator[Note]:
    yield DependenceAssumed(apart, correlation)
    if any(block.people is not None for block in posterior.blocks):
        yield DependenceNotCrossValidated()
