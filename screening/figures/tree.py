"""A strategy's steps as a flow chart. A large one continues on further charts, the busiest branches first."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from screening.figures import style
from screening.figures.style import BLUE, GREY, ORANGE, Drawing, Page
from screening.labels import ADAPTIVE, NEGATIVE, POSITIVE
from screening.messages import numbers
from screening.messages.terminology import DO_NOT_TREAT
from screening.report.scenario.view import FIRST_CHART, ScenarioView
from screening.storage.database import Record

_DEPTH, _MOST_ENDS, _MOST_CHARTS = 4, 16, 12
_ROW, _GAP, _SMALL, _LINE = 0.56, 0.42, 7.5, 0.125
_GRADED_ROW = 0.82  # with room above a box for the grades that lead to it
_YES_OR_NO = {POSITIVE: "pos.", NEGATIVE: "neg."}
Branches = dict[int, list[Record]]


class FlowChart(NamedTuple):
    name: str  # of its first figure
    title: str
    key: str  # what the numbers in the boxes are
    description: str = ""  # left out: each chart's first step
    remark: str = ""  # ends the title


def flow_charts(scenario: ScenarioView) -> Iterator[Drawing]:
    nodes = scenario.rows("trees")
    if len(nodes) < 2 or not scenario.recommends:
        return
    (tree,) = [row for row in scenario.rows("ranking", strategy=ADAPTIVE) if row["tests_per_person"]]
    as_good = math.isclose(tree["total_loss"], scenario.best["total_loss"])
    chart = FlowChart(
        FIRST_CHART,
        title=f"The best decision tree: {scenario.label}",
        key="Each percentage is the chance of disease on getting there.",
        remark="" if as_good else " (not the recommended strategy)",
    )
    yield from drawn(
        scenario, [node | {"below": numbers.proportion(node["probability"])} for node in nodes], chart
    )


def drawn(scenario: ScenarioView, nodes: list[Record], chart: FlowChart) -> Iterator[Drawing]:
    """The flow charts of these nodes: rows of `trees` or `pathways`, with the text `below` each label."""
    branches: Branches = defaultdict(list)
    for node in nodes[1:]:
        branches[node["parent"]].append(node)
    roots: list[Record] = []
    waiting = nodes[:1]
    while waiting and len(roots) < _MOST_CHARTS:
        roots.append(waiting.pop(0))
        last = _last_column(roots[-1], branches)
        placed = _walk(roots[-1], branches, last)
        waiting += [node for node, depth in placed if depth == last and node["test"]]
        waiting.sort(key=lambda node: -node["share"])
    charts = {root["node"]: number for number, root in enumerate(roots, 1)}
    for root in roots:
        yield _chart(scenario, chart, root, branches, charts)


def _last_column(root: Record, branches: Branches) -> int:
    """The greatest depth at which a chart is not too tall. Graded tests make it tall sooner."""
    for last in range(_DEPTH, 1, -1):
        ends = [node for node, depth in _walk(root, branches, last) if depth == last or not node["test"]]
        if len(ends) <= _MOST_ENDS:
            return last
    return 1


def _walk(node: Record, branches: Branches, last: int, depth: int = 0) -> Iterator[tuple[Record, int]]:
    """The nodes with their depths, in post-order: from the top of the chart down, branches first."""
    for child in branches[node["node"]] if depth < last else ():
        yield from _walk(child, branches, last, depth + 1)
    yield node, depth


def _colour(scenario: ScenarioView, node: Record) -> str:
    if node["test"]:
        return BLUE
    is_untreated = scenario.binary and node["action"] == DO_NOT_TREAT
    return GREY if is_untreated else ORANGE


def _box(
    page: Page, node: Record, left: float, middle: float, width: float, colour: str, graded: bool
) -> None:
    label = style.fitted(f"Give {node['test']}" if node["test"] else node["action"], width - 0.06, size=8)
    extra = _LINE * node["below"].count("\n")
    tall = 0.34 + 0.13 * label.count("\n") + extra
    page.box(left, middle - tall / 2, width, tall, colour, filled=not node["test"])
    page.text(left + width / 2, middle - 0.06 - extra / 2, label, ha="center", va="center", size=8)
    page.text(
        left + width / 2,
        middle + tall / 2 - 0.04 - extra,
        node["below"],
        ha="center",
        size=_SMALL,
        color="#444444",
    )
    if graded:
        grades = style.fitted(node["result"], width + 0.1, size=_SMALL)
        above = middle - tall / 2 - 0.05 - 0.125 * grades.count("\n")
        page.text(left, above, grades, size=_SMALL, color=GREY)


def _chart(
    scenario: ScenarioView, chart: FlowChart, root: Record, branches: Branches, charts: dict[int, int]
) -> Drawing:
    last = _last_column(root, branches)
    placed, number = list(_walk(root, branches, last)), charts[root["node"]]
    ends = [node["node"] for node, depth in placed if depth == last or not node["test"]]
    graded = {node["node"] for node, depth in placed if depth and node["result"] not in _YES_OR_NO}
    row_height = (_GRADED_ROW if graded else _ROW) + _LINE * root["below"].count("\n")
    y = {name: row_height * (i + 0.5) for i, name in enumerate(ends)}
    step = min((style.WIDTH - 2 * style.MARGIN + _GAP) / (max(depth for _, depth in placed) + 1), 2.2)
    width = step - _GAP
    part = f", chart {number} of {len(charts)}" if len(charts) > 1 else ""
    height = row_height * len(ends) + 0.25
    page = Page(f"{chart.title}{part}{chart.remark}", height)
    key = style.fitted(chart.key, style.WIDTH - 2 * style.MARGIN, lines=1, size=_SMALL)
    page.text(style.MARGIN, height, key, size=_SMALL, color=GREY)
    for node, depth in placed:
        left, own = style.MARGIN + depth * step, branches[node["node"]] if depth < last else []
        if own:
            y[node["node"]] = (y[own[0]["node"]] + y[own[-1]["node"]]) / 2
        middle = y[node["node"]]
        for child in own:
            fork, level = left + width + 0.08, y[child["node"]]
            page.line([left + width, fork, fork, left + step], [middle, middle, level, level])
            if child["node"] not in graded:
                page.text(fork + 0.04, level - 0.04, _YES_OR_NO[child["result"]], size=_SMALL, color=GREY)
        below = node["below"]
        if node["test"] and not own:
            step_number = node["node"]
            below = (
                f"see chart {charts[step_number]}" if step_number in charts else f"table: step {step_number}"
            )
        shown = _worded(scenario, node) | {"below": below}
        _box(page, shown, left, middle, width, _colour(scenario, node), node["node"] in graded)
    name = chart.name if number == 1 else f"{chart.name}-part{number}"
    return page.finish(name, chart.description or _description(scenario, root, branches))


def _worded(scenario: ScenarioView, node: Record) -> Record:
    return scenario.terminology.row(node) if scenario.binary else node


def _description(scenario: ScenarioView, root: Record, branches: Branches) -> str:
    then = []
    for node in branches[root["node"]]:
        step = f"give {node['test']}" if node["test"] else _worded(scenario, node)["action"]
        then.append(f"if {node['result']}, {step}")
    return f"Give {root['test']}; {'; '.join(then)}. The table of steps has the whole tree."
