"""Who gets which test, in whole numbers of people, under each of the strategies that are compared."""

from collections.abc import Iterator

from screening.figures import tree
from screening.figures.style import Drawing
from screening.messages import numbers
from screening.messages.grammar import counted
from screening.report.scenario import headcounts
from screening.report.scenario.view import PATHWAYS, ScenarioView
from screening.storage.database import Record


def flow_charts(scenario: ScenarioView) -> Iterator[Drawing]:
    if not scenario.is_programme:
        return
    for name, ranked in zip(PATHWAYS, scenario.compared, strict=False):
        strategy, terminology = ranked["strategy"], scenario.terminology
        count = headcounts.count_people(scenario, strategy)
        ends = "; ".join(
            f"{terminology.action(action)}, {numbers.count(people)}"
            for action, people in count.actions.items()
        )
        table = "trees" if scenario.is_tree(strategy) else "pathways"
        everybody = terminology.number_of(scenario.people)
        chart = tree.FlowChart(
            name,
            title=f"{scenario.role_of(ranked)}: {scenario.description(strategy)}",
            key=f"Who gets which test, of {everybody}. In brackets: with the condition.",
            description=f"In all: {ends}. Every step is in {table}.csv.",
        )
        steps = [step | {"below": _numbers(step)} for step in count.steps]
        yield from tree.drawn(scenario, steps, chart)


def _numbers(step: Record) -> str:
    return f"{numbers.count(step['people'])}\n({counted(step['cases'], 'case')})"
