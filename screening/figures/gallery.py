"""Every figure of a dataset. A figure that has nothing to show yields nothing."""

from collections.abc import Iterator

from screening.figures import (
    agreement,
    curves,
    frontiers,
    intervals,
    pathways,
    roc,
    strategies,
    style,
    thresholds,
    tornado,
    tree,
)
from screening.figures.style import Drawing
from screening.report.scenario import ScenarioView
from screening.storage.views import View

OF_A_DATASET = (
    intervals.accuracy,
    intervals.forests,
    roc.summaries,
    roc.curves,
    intervals.prevalence,
    agreement.kappas,
    curves.predictive_values,
    curves.missed_cases,
)
OF_A_SCENARIO = (
    strategies.ranking,
    tornado.regrets,
    strategies.strategy_map,
    tree.flow_charts,
    pathways.flow_charts,
    thresholds.probability_best,
    thresholds.decision_curve,
    frontiers.cost_frontier,
    frontiers.roc_frontier,
)


def _of_scenario(scenario: ScenarioView) -> Iterator[Drawing]:
    place = scenario.row["scenario"], scenario.row["study"]
    for draw in OF_A_SCENARIO:
        for drawing in draw(scenario):
            yield drawing._replace(name=scenario.figure_name(drawing.name), place=place)


def draw_all(view: View) -> Iterator[Drawing]:
    style.use()
    for row in view.tables["scenarios"]:
        if (scenario := ScenarioView(view, row)).decides:
            yield from _of_scenario(scenario)
    for draw_one in OF_A_DATASET:
        yield from draw_one(view)
