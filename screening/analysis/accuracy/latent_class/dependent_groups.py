"""The key `latent_class`: which tests may err together, and what is then said of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import yaml

from screening import labels
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.labels import LATENT
from screening.messages.grammar import listed, listed_in_full, suggestion
from screening.problems import Problem, error, refusal, warning
from screening.settings import DatasetSettings, LatentClass
from screening.stats.joint_posterior import Block

KEY = "latent_class.dependent"
MOST_CELLS = 2**8  # of one group
Group = tuple[str, ...]  # tests, with every cut-off of a graded one


def _names(stated: bool | LatentClass) -> list[list[str]]:
    return stated.dependent if isinstance(stated, LatentClass) else []


def _tests(names: Sequence[str], panel: Panel) -> Group:
    """One cut-off stands for its whole marker, since the others are the same measurement."""
    markers = {panel.markers.get(name, name) for name in names}
    return tuple(test for test, marker in panel.markers.items() if marker in markers)


def named(stated: bool | LatentClass, panel: Panel) -> list[Group]:
    return [_tests(names, panel) for names in _names(stated)]


def markers_of(tests: Sequence[str], panel: Panel) -> list[str]:
    return list(dict.fromkeys(panel.markers[test] for test in tests))


def errors(settings: DatasetSettings, panel: Panel) -> Iterator[Problem]:
    known = [*panel.markers, *panel.markers.values()]
    seen: set[str] = set()
    for names in _names(settings.latent_class):
        for name in names:
            if name not in known:
                yield error(f'There is no test "{name}". {suggestion(name, known)}', KEY)
        markers = {panel.markers.get(name, name) for name in names}
        if len(markers) < 2:
            message = "must name two or more different tests. The cut-offs of one test are always dependent."
            yield error(f"The group [{listed(names)}] {message}", KEY)
        if twice := sorted(markers & seen):
            message = "Groups are independent of each other, so join those that share a test into one."
            yield error(f'"{twice[0]}" is in two groups. {message}', KEY)
        if panel.count_cells(_tests(names, panel)) > MOST_CELLS:
            yield error(f"The group [{listed(names)}] has more than {MOST_CELLS} patterns of results.", KEY)
        seen |= markers
    for name, scenario in settings.scenarios.items():
        if scenario.study == LATENT and settings.latent_class is False:
            yield error("With `latent_class: false` no such model is fitted.", f"scenarios.{name}.study")


def among(groups: Sequence[Group], tests: Sequence[str], panel: Panel) -> list[Group]:
    """What one model's tests leave of the groups."""
    left = [tuple(test for test in group if test in tests) for group in groups]
    return [group for group in left if len(markers_of(group, panel)) > 1]


def unused(groups: Sequence[Group], used: Sequence[Group], panel: Panel) -> Iterator[Problem]:
    """A warning about the tests that no model joined to another of their group."""
    joined = {panel.markers[test] for group in used for test in group}
    for group in groups:
        if idle := [marker for marker in markers_of(group, panel) if marker not in joined]:
            why = "A latent class model holds only tests that were given together without a reference."
            yield warning(f"This has no effect on {listed_in_full(idle)}. {why}", KEY)


def joined(blocks: Sequence[Block], groups: Sequence[Group], prior: Prior) -> list[Block]:
    """The blocks, with one Dirichlet in place of those of each group."""
    found = list(blocks)
    for group in groups:
        parts = [block for block in found if set(block.tests) & set(group)]
        if outside := [test for block in parts for test in block.tests if test not in group]:
            raise refusal(
                f"The priors of joint results tie the group [{listed(group)}] to {listed(outside)}. "
                "Put them all in one group, or name only the group's tests in priors.tests.",
                KEY,
            )
        weights = prior.weights(group, group)
        whole = replace(Block.counted(group, prior.panel.cells(group), 0 * weights, weights), people=None)
        found = [whole if block is parts[0] else block for block in found]
        found = [block for block in found if block is whole or not set(block.tests) & set(group)]
    return found


def prior_warnings(groups: Sequence[Group], prior: Prior) -> Iterator[Problem]:
    """Priors on single tests become one Dirichlet, which says something about their dependence too."""
    for group in groups:
        yield from prior.weakened(group)
        weight = prior.weights(group, group).sum(axis=1).max()
        if informative(weight) and not set(group) & set(prior.joint_tests):
            yield warning(
                f"The priors of {listed_in_full(markers_of(group, prior.panel))} also pull them towards "
                f"independence, with the weight of {weight:g} people. To expect a dependence, give "
                "priors.tests, priors.diseased and priors.healthy.",
                KEY,
            )


def assumption(blocks: Sequence[Block], panel: Panel) -> str:
    """What a model of these blocks does and does not take as independent."""
    by_block = [markers_of(block.tests, panel) for block in blocks]
    dependent = [labels.together(markers) for markers in by_block if len(markers) > 1]
    if not dependent:
        return "No reference standard; the tests are assumed independent given true status."
    if len(blocks) == 1:
        return f"No reference standard; {dependent[0]} may err together, and nothing is assumed independent."
    return (
        f"No reference standard; {', and '.join(dependent)} may err together. "
        "All other pairs of tests are assumed independent given true status."
    )


def line(groups: Sequence[Sequence[str]], panel: Panel) -> str:
    """The setting that asks for these groups.

    >>> line([("A", "no")], Panel({"A": "A", "no": "no"}))
    "latent_class: {dependent: [[A, 'no']]}"
    """
    names = [markers_of(panel.in_order(group), panel) for group in groups]
    text = yaml.safe_dump(names, default_flow_style=True, allow_unicode=True, width=10**6)
    return f"latent_class: {{dependent: {text.strip()}}}"
