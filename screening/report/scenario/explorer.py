"""The coefficients that the page's explorer works from. They are those of `loss_terms` and `cost_terms`."""

from typing import Any

from screening.messages import numbers
from screening.messages.grammar import capital
from screening.messages.terminology import Terminology
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record


def coefficients(scenario: ScenarioView) -> dict[str, Any]:
    items: dict[tuple[str, str, float], int] = {}
    for row in scenario.rows("cost_terms"):
        items.setdefault((row["item"], row["kind"], row["amount"]), len(items))

    def use(row: Record) -> list[float]:
        return [items[row["item"], row["kind"], row["amount"]], row["use_diseased"], row["use_healthy"]]

    terminology, asked = scenario.terminology, scenario.asked
    has_threshold = scenario.row["threshold"] is not None
    measure = "Total loss" if scenario.has_losses else "Testing cost"
    return {
        **{key: scenario.row[key] for key in ("prevalence", "threshold", "budget")},
        "benefit": scenario.benefit if has_threshold else None,
        "untested": list(map(terminology.strategy, scenario.untested)) if has_threshold else [],
        "targets": asked.targets.minimums if asked.targets else None,
        "assurance": asked.targets.assurance if asked.targets else None,
        "needsTest": not scenario.has_losses,
        "unit": terminology.unit,
        "heading": f"{measure} {terminology.per}" if terminology != Terminology() else measure,
        "thresholdName": capital(terminology.threshold),
        "items": [{"name": name, "kind": kind, "amount": amount} for name, kind, amount in items],
        "strategies": [
            {
                "name": terminology.strategy(term["strategy"]),
                "own": term["strategy"] in (*asked.strategies, scenario.baseline),
                "accuracy": [term["sensitivity"], term["specificity"]],
                "tree": scenario.is_tree(term["strategy"]),
                "loss": [term["loss_diseased"], term["loss_healthy"]],
                "alarms": 1 - term["specificity"] if scenario.binary else 0,
                "tests": [term["tests_diseased"], term["tests_healthy"]],
                "uses": [use(row) for row in scenario.cost_terms_of(term)],
            }
            for term in scenario.terms
        ],
    }


def scope(scenario: ScenarioView) -> str:
    """The paragraph on which strategies the explorer covers."""
    covered = numbers.count(len(scenario.terms))
    parts = [f"It covers the {covered} strategies that were worked out for this scenario."]
    if any(map(scenario.is_tree, scenario.names)):
        parts.append(
            "The tree (adaptive) keeps its published steps; at other values another tree may do better."
        )
    if scenario.is_programme:
        parts.append("A strategy that is not among them may do better at other values.")
    elif scenario.is_shortlist:
        parts.append("Each rule keeps its order of tests, and rules far down the ranking are left out.")
    if not scenario.binary:
        parts.append("Each strategy keeps its published actions.")
    if scenario.row["budget"] is not None:
        parts.append(
            "The map shows the best within the budget."
            if scenario.has_losses
            else "Only what is within the budget can be the best."
        )
    if scenario.asked.targets:
        parts.append("Targets are judged by posterior means, and only what meets them can be the best.")
    return " ".join(parts)
