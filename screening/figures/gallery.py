"""Every figure of a dataset, in the report's order.

To add one, write a function like that of `agreement.py`, and add it to one of the two lists. It yields its
drawings, or nothing if it has nothing to show.
"""

from collections.abc import Callable, Collection, Iterator

from screening.figures import (
    agreement,
    curves,
    forest,
    frontiers,
    intervals,
    maps,
    pathways,
    roc,
    strategies,
    style,
    thresholds,
    tornado,
    tree,
)
from screening.figures.style import Drawing
from screening.report.scenario.view import ScenarioView
from screening.storage.views import View

# By kind, which is how a figure's file name starts.
OF_A_DATASET: dict[str, Callable[[View], Iterator[Drawing]]] = {
    "accuracy": intervals.accuracy,
    "forest": forest.forests,
    "summary-roc": roc.summaries,
    "roc": roc.curves,
    "prevalence": intervals.prevalence,
    "agreement": agreement.kappas,
    "predictive-values": curves.predictive_values,
    "missed-cases": curves.missed_cases,
}
OF_A_SCENARIO: dict[str, Callable[[ScenarioView], Iterator[Drawing]]] = {
    "ranking": strategies.ranking,
    "robustness": tornado.regrets,
    "map": maps.strategy_map,
    "tree": tree.flow_charts,
    "pathway": pathways.flow_charts,
    "probability-best": thresholds.probability_best,
    "decision-curve": thresholds.decision_curve,
    "cost-frontier": frontiers.cost_frontier,
    "roc-frontier": frontiers.roc_frontier,
}
KINDS = (*OF_A_DATASET, *OF_A_SCENARIO)


def draw_all(view: View, kinds: Collection[str] | None = None) -> Iterator[Drawing]:
    """The figures of these kinds, or of all. Each is drawn only when it is asked for."""
    wanted = KINDS if kinds is None else [kinds] if isinstance(kinds, str) else kinds
    if unknown := [kind for kind in wanted if kind not in KINDS]:
        raise ValueError(f"There is no figure of the kind {unknown[0]!r}. The kinds are {', '.join(KINDS)}.")
    return _styled(_drawings(view, wanted))


def _styled(drawings: Iterator[Drawing]) -> Iterator[Drawing]:
    """Draw each in our style. The caller's own matplotlib settings hold between one and the next."""
    while True:
        with style.styled():
            drawing = next(drawings, None)
        if drawing is None:
            return
        yield drawing


def _drawings(view: View, kinds: Collection[str]) -> Iterator[Drawing]:
    for row in view.tables["scenarios"]:
        if (scenario := ScenarioView(view, row)).decides:
            yield from _scenario_drawings(scenario, kinds)
    for kind, draw in OF_A_DATASET.items():
        if kind in kinds:
            yield from (drawing._replace(kind=kind) for drawing in draw(view))


def _scenario_drawings(scenario: ScenarioView, kinds: Collection[str]) -> Iterator[Drawing]:
    place = scenario.row["scenario"], scenario.row["study"]
    for kind, draw in OF_A_SCENARIO.items():
        if kind in kinds:
            for drawing in draw(scenario):
                yield drawing._replace(name=scenario.figure_name(drawing.name), place=place, kind=kind)
