"""The flow chart of a tree that branches on grades."""

from types import SimpleNamespace

from helpers import analyse

from screening.figures import tree
from screening.messages.terminology import Terminology

GRADES = ["none", "trace", "low", "high"]
T = "T,diseased,healthy\nnone,5,300\ntrace,10,70\nlow,15,25\nhigh,70,5"
U = "U,diseased,healthy\nnone,8,280\ntrace,12,80\nlow,30,32\nhigh,50,8"
LOSSES = {"discharge": (100, 0), "watch": (40, 5), "operate": (5, 50)}


def charted():
    actions = {name: {"diseased": a, "healthy": b} for name, (a, b) in LOSSES.items()}
    clinic = {"prevalence": 0.2, "costs": {"T": 0.2, "U": 0.5}, "actions": actions}
    found = analyse(
        {"t": T, "u": U}, design="case-control", grades={"T": GRADES, "U": GRADES}, scenarios={"s": clinic}
    )

    def records(name, **equal):
        table = found[name].astype(object)
        every = table.where(table.notna(), None).to_dict("records")
        return [row for row in every if equal.items() <= row.items()]

    (best,) = records("ranking", recommended=True)
    (drawing,) = tree.flow_charts(
        SimpleNamespace(
            rows=records, best=best, binary=False, label="s", recommends=True, terminology=Terminology()
        )
    )
    return records("trees"), drawing


def test_each_branch_is_named_above_the_box_that_it_leads_to():
    nodes, drawing = charted()
    first = [node for node in nodes if node["parent"] == 1]
    assert len(first) > 2
    texts = [(text.get_text(), *text.get_position()) for text in drawing.figure.texts]
    heights = []
    for node in first:
        ((left, height),) = [(x, y) for words, x, y in texts if words == node["result"]]
        below = [(y, words) for words, x, y in texts if left < x < left + 0.2 and y < height]
        assert max(below)[1] == (node["action"] or f"Give {node['test']}")
        heights.append(height)
    assert heights == sorted(heights, reverse=True)
