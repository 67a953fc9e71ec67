"""A reader can follow a random tree from chart to chart, and misses no step."""

import random
import re
from collections import Counter

import pytest
from report.by_hand import scenario

from screening.figures import tree


def random_tree(rng, tests):
    """Each step's test or action ends in its own number, after a `#`."""
    nodes = [{"node": 1, "parent": None, "result": None, "test": None}]
    for _ in range(tests):
        step = rng.choice([node for node in nodes if not node["test"]])
        step["test"] = f"#{step['node']}"
        for result in ("positive", "negative"):
            nodes.append({"node": len(nodes) + 1, "parent": step["node"], "result": result, "test": None})
    return [
        node | {"action": None if node["test"] else f"#{node['node']}", "share": rng.random(), "below": "-"}
        for node in nodes
    ]


def boxes(drawing):
    """Each box's step and the text below it, from the left of the chart to the right."""
    texts = drawing.figure.texts
    found = [
        (label.get_position()[0], int(step[1]), texts[place + 1].get_text())
        for place, label in enumerate(texts)
        if (step := re.search(r"#(\d+)$", label.get_text()))
    ]
    return [(step, below) for _, step, below in sorted(found)]


@pytest.mark.parametrize(("seed", "depth", "tests"), [(0, 1, 6), (1, 2, 12), (2, 3, 16), (3, 4, 26)])
def test_every_reference_leads_to_its_step_and_every_step_is_drawn(monkeypatch, seed, depth, tests):
    monkeypatch.setattr(tree, "_DEPTH", depth)
    nodes = random_tree(random.Random(seed), tests)
    drawings = list(tree.drawn(scenario({}, {"threshold": None}), nodes, tree.FlowChart("t", "T", "")))
    total = len(drawings)
    assert total >= 3
    assert [one.title for one in drawings] == [f"T, chart {n} of {total}" for n in range(1, total + 1)]

    charts = list(map(boxes, drawings))
    drawn = [box for chart in charts for box in chart]
    references = sorted(box for box in drawn if box[1] != "-")
    assert charts[0][0][0] == 1
    assert references == sorted((chart[0][0], f"see chart {n}") for n, chart in enumerate(charts[1:], 2))
    assert Counter(step for step, below in drawn if below == "-") == Counter(node["node"] for node in nodes)
