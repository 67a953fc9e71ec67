"""The search for the conditional dependence that would most improve a poor latent class fit."""

from collections.abc import Collection, Sequence
from itertools import combinations

from scipy import special

from screening.analysis.accuracy.latent_class import dependent_groups, goodness_of_fit
from screening.analysis.accuracy.latent_class.dependent_groups import Group
from screening.analysis.panel import Panel
from screening.messages.accuracy.latent_class import Dependence, DependenceFound, NoDependenceFound
from screening.stats.mixture import merging
from screening.stats.mixture.likelihood import Mixture, Parameters

_EQUAL = 4  # a difference in Akaike's criterion below which the data do not choose


def advice(
    model: Mixture,
    best: Parameters,
    tests: Sequence[Group],
    studied: Collection[str],
    stated: Sequence[Group],
    panel: Panel,
) -> DependenceFound | NoDependenceFound | None:
    """The pairs of blocks that AIC would make dependent; None if no pair would be identified.

    `tests` is by block, and `stated` holds the groups that the settings name already.
    """
    added = _candidates(model, [place for place, own in enumerate(tests) if own[0] not in studied])
    if not added:
        return None
    gains = merging.deviance_reductions(model, best, list(added))
    merit = {pair: gain - 2 * added[pair] for pair, gain in gains.items()}
    first = max(merit, key=merit.__getitem__)
    p = len(added) * special.chdtrc(added[first], max(gains[first], 0))  # Bonferroni
    if p >= 0.05:
        return NoDependenceFound()

    candidates = []
    for one, other in sorted(pair for pair in merit if merit[pair] > merit[first] - _EQUAL):
        group = panel.in_order([*tests[one], *tests[other]])
        apart = [own for own in stated if not set(own) & set(group)]
        within = [test for own in stated if own not in apart for test in own]
        groups = [panel.in_order(own) for own in (*apart, [*group, *within])]
        markers = [panel.markers_of(own) for own in groups]
        candidates.append(Dependence(panel.markers_of(group), markers))
    return DependenceFound(candidates)


def _candidates(model: Mixture, blocks: Sequence[int]) -> dict[merging.Pair, int]:
    """The pairs of blocks that the degrees of freedom allow to be joined, and the unknowns that each adds."""
    if not goodness_of_fit.meets_kruskal_condition(len(model.sizes) - 1, model.populations):
        return {}
    spare = goodness_of_fit.degrees_of_freedom(model) - goodness_of_fit.count_unknowns(model)
    found = {}
    for one, other in combinations(blocks, 2):
        cells, other_cells = int(model.sizes[one]), int(model.sizes[other])
        added = 2 * (cells - 1) * (other_cells - 1)
        if added <= spare and cells * other_cells <= dependent_groups.MOST_CELLS:
            found[one, other] = added
    return found
