"""A programme's questions about two tests, analysed once in memory."""

import json
from functools import cache

from helpers import PAIR, analyse

from screening.report.scenario.view import ScenarioView
from screening.storage.database import DatasetEntry
from screening.storage.views import Subjects, View

ODD = "</script><b>x</b> $a^$ {0}"
LOSSES = {"false_negative": 900, "false_positive": 40}
BASE = {"prevalence": 0.02, "costs": {"A": 1.3, "B": 2.3}}
BANK = {"unit": "€", "words": {"person": "donation", "positive": "discard", "negative": "release"}}
ACTIONS = {"wait": {"diseased": 100, "healthy": 0}, "operate": {"diseased": 0, "healthy": 40}}
SCENARIOS = {
    "bank": BANK | {"losses": LOSSES, "compare_with": "A", "targets": {"sensitivity": 0.93}, "people": 10**5},
    "plain": BANK | {"losses": LOSSES | {"false_negative": 150}, "people": 5000},
    "cheapest": {"targets": {"ppv": 0.3}, "strategies": {"now": "B AND A"}, "compare_with": "now"},
    "assured": {"targets": {"sensitivity": 0.85, "assurance": 0.95}, "compare_with": "treat all"},
    "never": {"losses": LOSSES, "targets": {"sensitivity": 0.99, "ppv": 0.9}, "compare_with": "treat none"},
    "own": {
        "losses": LOSSES,
        "strategies": {ODD: "A AND B", "either": "A OR B", "second": "B AND A"},
        "search": False,
        "compare_with": "either",
        "people": 77,
        "unit": ODD,
        "words": dict.fromkeys(("person", "positive", "negative"), ODD),
    },
    "harmful": {
        "treatment": {"qaly_gain": 1, "qaly_loss": 0.05, "willingness_to_pay": 1000},
        "harms": {"A": 0.001},
        "compare_with": "A",
    },
    "actions": {"prevalence": 0.2, "actions": ACTIONS, "compare_with": "wait"},
}
SETTINGS = {"design": "case-control", "scenarios": {name: BASE | own for name, own in SCENARIOS.items()}}


@cache
def view():
    return in_memory(PAIR, SETTINGS)


def in_memory(given, settings):
    tables = {}
    for name, table in dict(analyse(given, **settings)).items():
        tables[name] = table.astype(object).where(table.notna(), None).to_dict("records")
    entry = DatasetEntry(
        **dict.fromkeys(DatasetEntry._fields, "") | {"settings": json.dumps(settings), "inputs": "{}"}
    )
    found = View(
        "pair", entry, settings.get("level", 0.95), Subjects.from_records([("A", "A"), ("B", "B")], [], [])
    )
    found.tables.update(tables)
    return found


def scenario(name):
    (row,) = view().rows("scenarios", scenario=name)
    return ScenarioView(view(), row)
