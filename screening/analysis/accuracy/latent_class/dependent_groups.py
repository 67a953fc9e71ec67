"""The key `latent_class`: groups of tests that are dependent given true status."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.labels import LATENT
from screening.messages.accuracy import latent_groups as messages
from screening.messages.checks import UnknownTest
from screening.problems import InputError, Problem, at_key
from screening.settings import DatasetSettings, LatentClass
from screening.stats.joint_posterior import Block

KEY = "latent_class.dependent"
MOST_CELLS = 2**8  # of one group
Group = tuple[str, ...]  # tests, with every cut-off of a graded one


def _names(stated: bool | LatentClass) -> list[list[str]]:
    return stated.dependent if isinstance(stated, LatentClass) else []


def _tests(names: Sequence[str], panel: Panel) -> Group:
    """The tests that a group names. A cut-off brings in its marker's others, which are one measurement."""
    markers = {panel.markers.get(name, name) for name in names}
    return tuple(test for test, marker in panel.markers.items() if marker in markers)


def named(stated: bool | LatentClass, panel: Panel) -> list[Group]:
    """The groups in the settings."""
    return [_tests(names, panel) for names in _names(stated)]


def errors(settings: DatasetSettings, panel: Panel) -> Iterator[Problem]:
    known = list(dict.fromkeys([*panel.markers, *panel.markers.values()]))
    seen: set[str] = set()
    for names in _names(settings.latent_class):
        for name in names:
            if name not in known:
                yield at_key(UnknownTest(name, known), KEY)
        markers = {panel.markers.get(name, name) for name in names}
        if len(markers) < 2:
            yield at_key(messages.GroupTooSmall(names), KEY)
        if twice := sorted(markers & seen):
            yield at_key(messages.GroupsOverlap(twice[0]), KEY)
        if panel.count_cells(_tests(names, panel)) > MOST_CELLS:
            yield at_key(messages.GroupTooLarge(names, MOST_CELLS), KEY)
        seen |= markers
    for name, scenario in settings.scenarios.items():
        if scenario.study == LATENT and settings.latent_class is False:
            yield at_key(messages.LatentStudySwitchedOff(), f"scenarios.{name}.study")


def among(groups: Sequence[Group], tests: Sequence[str], panel: Panel) -> list[Group]:
    """The groups, restricted to one model's tests. One that is left with a single marker is dropped."""
    left = [tuple(test for test in group if test in tests) for group in groups]
    return [group for group in left if len(panel.markers_of(group)) > 1]


def unused(groups: Sequence[Group], used: Sequence[Group], panel: Panel) -> Iterator[Problem]:
    """A warning about the tests that no model joined to another of their group."""
    joined = {panel.markers[test] for group in used for test in group}
    for group in groups:
        if unjoined := [marker for marker in panel.markers_of(group) if marker not in joined]:
            yield at_key(messages.GroupNotUsed(unjoined), KEY)


def joined(blocks: Sequence[Block], groups: Sequence[Group], prior: Prior) -> list[Block]:
    """The blocks, with one Dirichlet in place of those of each group."""
    found = list(blocks)
    for group in groups:
        parts = [block for block in found if set(block.tests) & set(group)]
        if outside := [test for block in parts for test in block.tests if test not in group]:
            raise InputError(at_key(messages.GroupTiedByPriors(group, outside), KEY))
        weights = prior.weights(group, group)
        whole = replace(Block.counted(group, prior.panel.cells(group), 0 * weights, weights), people=None)
        found = [whole if block is parts[0] else block for block in found]
        found = [block for block in found if block is whole or not set(block.tests) & set(group)]
    return found


def prior_warnings(groups: Sequence[Group], prior: Prior) -> Iterator[Problem]:
    """Warnings where the priors of single tests become one Dirichlet, and so bear on their dependence."""
    for group in groups:
        yield from prior.unequal_weight_warnings(group)
        weight = prior.weights(group, group).sum(axis=1).max()
        if informative(weight) and not set(group) & set(prior.joint_tests):
            markers = prior.panel.markers_of(group)
            yield at_key(messages.PriorsFavourIndependence(markers, float(weight)), KEY)
