"""The coefficients that the page's explorer works from. They are those of `loss_terms` and `cost_terms`."""

from collections import defaultdict
from typing import Any

from screening.report.scenario import ScenarioView


def coefficients(scenario: ScenarioView) -> dict[str, Any]:
    items: dict[tuple[str, str, float], int] = {}
    uses = defaultdict(list)
    for term in scenario.rows("cost_terms"):
        item = items.setdefault((term["item"], term["kind"], term["amount"]), len(items))
        uses[term["strategy"]].append([item, term["use_diseased"], term["use_healthy"]])
    binary = scenario.row["threshold"] is not None
    return {
        **{key: scenario.row[key] for key in ("prevalence", "threshold", "budget")},
        "benefit": scenario.benefit if binary else None,
        "items": [{"name": name, "kind": kind, "amount": amount} for name, kind, amount in items],
        "strategies": [
            {
                "name": term["strategy"],
                "loss": [term["loss_diseased"], term["loss_healthy"]],
                "alarms": 1 - term["specificity"] if binary else 0,
                "tests": [term["tests_diseased"], term["tests_healthy"]],
                "uses": uses[term["strategy"]],
            }
            for term in scenario.terms
        ],
    }


def scope(scenario: ScenarioView) -> str:
    """Which strategies it covers, in words."""
    parts = [f"It covers the {len(scenario.terms):,} strategies that were worked out for this scenario."]
    if "adaptive" in scenario.names:
        parts.append(
            "The tree (adaptive) keeps its published steps; at other values another tree may do better."
        )
    if "best 100" in (scenario.row["note"] or ""):
        parts.append("Each rule keeps its order of tests, and rules far down the ranking are left out.")
    if scenario.row["threshold"] is None:
        parts.append("Each strategy keeps its published actions.")
    if scenario.row["budget"] is not None:
        parts.append("The map shows the best within the budget.")
    return " ".join(parts)
