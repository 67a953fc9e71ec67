"""Views whose rows are written by hand. A column that a row leaves out is empty."""

import json
from dataclasses import replace

import pytest

from screening.report.scenario.view import ScenarioView
from screening.storage.database import DatasetEntry
from screening.storage.views import Subjects, View
from screening.tables import TABLES

LOSSES = {"losses": {"false_negative": 100, "false_positive": 25}}
TARGETS = {"targets": {"sensitivity": 0.8}}
ACTIONS = [
    {"action": "do not treat", "loss_diseased": 100, "loss_healthy": 0},
    {"action": "treat", "loss_diseased": 0, "loss_healthy": 25},
]


def cases(names, **by_id):
    """Parametrizes a test, with each case under its id."""
    return pytest.mark.parametrize(names, by_id.values(), ids=by_id)


def view(tests="AB", settings=None, strata=(), subjects=None, level=0.95, **tables):
    entry = DatasetEntry("ok", "", "", json.dumps(settings or {}), "", "{}", "{}", "")
    markers = tests.items() if isinstance(tests, dict) else zip(tests, tests, strict=True)
    found = View("set", entry, level, replace(Subjects.from_records(markers, strata, []), **subjects or {}))
    for name, rows in tables.items():
        empty = dict.fromkeys(column.name for column in TABLES[name].columns)
        found.tables[name], found.lengths[name] = [empty | row for row in rows], len(rows)
    return found


def estimated(estimate, lower=None, upper=None, **columns):
    given = {"estimate": estimate, "lower": lower, "upper": upper}
    return {"method": "posterior", "study": "x", "test": "A"} | given | columns


def accuracy(se=(0.8,), sp=(0.9,), **columns):
    return [
        estimated(*se, measure="sensitivity", **columns),
        estimated(*sp, measure="specificity", **columns),
    ]


def term(name, se, sp, tests=1, **columns):
    """A row of `loss_terms` under LOSSES."""
    losses = {"loss_diseased": 100 * (1 - se), "loss_healthy": 25 * (1 - sp)}
    given = {"tests_diseased": tests, "tests_healthy": tests, "admitted": True}
    return {"strategy": name, "sensitivity": se, "specificity": sp} | losses | given | columns


def price(strategy, amount, uses=(1, 1), item="A", kind="cost"):
    used = {"use_diseased": uses[0], "use_healthy": uses[1]}
    return {"strategy": strategy, "item": item, "kind": kind, "amount": amount} | used


def ranked(name, **columns):
    usual = {"recommended": False, "within_budget": True, "tests_per_person": 1, "testing_cost": 1}
    return {"strategy": name} | usual | columns


def best(name="A", **columns):
    return ranked(name, recommended=True, **columns)


def scenario(asked=None, row=None, losses=True, tests="AB", **tables):
    """The scenario `s`, at a prevalence of 10%; with losses, at a threshold of 20%."""
    tables = {"actions": ACTIONS * losses, "ranking": [best()]} | tables
    tables["ranking"] = [{"rank": rank} | one for rank, one in enumerate(tables["ranking"], 1)]
    advice = next((one["strategy"] for one in tables["ranking"] if one["recommended"]), None)
    own = {"prevalence": 0.1, "threshold": 0.2 if losses else None, "strategy": advice, "advice": "Do so."}
    tables["scenarios"] = [own | (row or {})]
    placed = {name: [{"scenario": "s", "study": "x"} | one for one in rows] for name, rows in tables.items()}
    settings = {"scenarios": {"s": (LOSSES if losses else TARGETS) | (asked or {})}}
    found = view(tests, settings, **placed)
    return ScenarioView(found, found.tables["scenarios"][0])
