"""Every table that the report shows, in its order.

To show another, write a function like those of `missed_cases.py`, and add it to one of the two lists.
"""

from collections.abc import Callable, Iterator

from screening.report.scenario.view import ScenarioView
from screening.report.tables import accuracy, missed_cases, prevalence, ranking
from screening.report.tables.layout import DisplayTable
from screening.storage.views import View

OF_A_DATASET: list[Callable[[View], Iterator[DisplayTable]]] = [
    accuracy.estimates,
    prevalence.predictive_values,
    prevalence.estimates,
    missed_cases.estimates,
    accuracy.comparison,
    accuracy.homogeneity,
    accuracy.association,
    accuracy.agreement,
    accuracy.precision,
]
OF_A_SCENARIO: list[Callable[[ScenarioView], Iterator[DisplayTable]]] = [
    ranking.strategies,
    ranking.robustness,
    ranking.regions,
    ranking.post_test,
    ranking.tree,
    ranking.information,
    ranking.losses,
]


def dataset_tables(view: View) -> list[DisplayTable]:
    return [table for lay_out in OF_A_DATASET for table in lay_out(view)]


def scenario_tables(scenario: ScenarioView) -> list[DisplayTable]:
    return [table for lay_out in OF_A_SCENARIO for table in lay_out(scenario)]
