"""The report's tables of one scenario, in that scenario's own words and unit."""

from collections.abc import Iterator
from functools import partial

from screening.messages.numbers import count, probability, proportion, weighted_count
from screening.report.scenario.view import ScenarioView
from screening.report.tables.layout import MOST_ROWS, DisplayTable, NumberColumns, from_rows, interval, value
from screening.storage.database import Record

_ANY_TREE = "some decision tree, whose steps may change within this range"


def strategies(scenario: ScenarioView) -> Iterator[DisplayTable]:
    rows = scenario.shortlist(MOST_ROWS - 1) if scenario.is_programme else scenario.ranking
    which = f"{count(len(rows))} of the" if len(rows) < len(scenario.ranking) else "All"
    title = f"{which} strategies, {'best' if scenario.has_losses else 'cheapest'} first"
    money = scenario.terminology.money
    predictive_values = {"PPV": value(proportion, "ppv"), "NPV": value(proportion, "npv")}
    columns = {
        "Sensitivity": value(proportion, "sensitivity"),
        "Specificity": value(proportion, "specificity"),
        **(predictive_values if scenario.asked.targets else {}),
        "Testing cost": value(money, "testing_cost"),
        "Total loss": value(money, "total_loss"),
        "Validated loss": value(money, "validated_loss" if scenario.has_losses else "total_loss"),
        "Net benefit": interval(money, "inb", "inb_lower", "inb_upper"),
        "Chance best": value(probability, "p_best"),
    }
    marked = [row | {"strategy": _marked_name(scenario, row)} for row in rows]
    for table in from_rows(title, "ranking", marked, ["strategy"], columns):
        yield table._replace(legend="★ marks the recommended strategy." * scenario.recommends)


def robustness(scenario: ScenarioView) -> Iterator[DisplayTable]:
    rows = sorted(_worded_rows(scenario, "robustness"), key=lambda row: -row["regret"])
    money = scenario.terminology.money
    columns = {
        f"{'Loss' if scenario.has_losses else 'Cost'} of the advice": value(money, "total_loss"),
        "Regret": value(money, "regret"),
    }
    names = ["change", "strategy", "note"]
    return from_rows("What if an assumption is wrong", "robustness", rows, names, columns)


def regions(scenario: ScenarioView) -> Iterator[DisplayTable]:
    rows = [
        row | {"strategy": _ANY_TREE} if scenario.is_tree(row["strategy"]) else row
        for row in _worded_rows(scenario, "regions")
        if row["axis"] != "false_positive_loss"
    ]
    limit = partial(proportion, digits=3)
    columns = {"From": value(limit, "start"), "To": value(limit, "end")}
    title = "Where each strategy is best" + (", if the targets are ignored" if scenario.asked.targets else "")
    return from_rows(title, "regions", rows, ["axis", "strategy"], columns)


def post_test(scenario: ScenarioView) -> Iterator[DisplayTable]:
    rows = sorted(_worded_rows(scenario, "post_test"), key=lambda row: -(row["share"] or 0))
    names = ["pattern"] if scenario.asked.targets else ["pattern", "action"]  # the action ignores targets
    columns = {"Seen": value(weighted_count, "people"), **_share_and_risk(scenario)}
    return from_rows("What each pattern of results means", "post_test", rows, names, columns)


def tree(scenario: ScenarioView) -> Iterator[DisplayTable]:
    rows = [
        row | {"step": row["node"], "after_step": row["parent"]} for row in _worded_rows(scenario, "trees")
    ]
    names = ["step", "after_step", "result", "test", "action"]
    return from_rows("The steps of the best tree", "trees", rows, names, _share_and_risk(scenario))


def information(scenario: ScenarioView) -> Iterator[DisplayTable]:
    terminology = scenario.terminology
    rows = [
        row | {"measure": row["measure"].upper()} for row in scenario.rows("information") if row["estimate"]
    ]
    columns = {
        "Study size": value(count, "sample_size"),
        f"Worth per {terminology.person}": value(partial(terminology.money, digits=2), "estimate"),
    }
    return from_rows("The value of more evidence", "information", rows, ["measure", "subject"], columns)


def losses(scenario: ScenarioView) -> Iterator[DisplayTable]:
    terminology = scenario.terminology
    columns = {
        "Loss for a case": value(terminology.money, "loss_diseased"),
        f"Loss for a healthy {terminology.person}": value(terminology.money, "loss_healthy"),
    }
    return from_rows("The losses assumed", "actions", _worded_rows(scenario, "actions"), ["action"], columns)


def _worded_rows(scenario: ScenarioView, table: str) -> list[Record]:
    return list(map(scenario.terminology.row, scenario.rows(table)))


def _marked_name(scenario: ScenarioView, ranked: Record) -> str:
    """A strategy's name, with a star if it is recommended, or with the reasons why it cannot be."""
    breaches = "".join(f" ({breach})" for breach in scenario.breaches(ranked))
    return scenario.terminology.strategy(ranked["strategy"]) + " ★" * ranked["recommended"] + breaches


def _share_and_risk(scenario: ScenarioView) -> NumberColumns:
    return {
        f"Share of {scenario.terminology.people}": value(proportion, "share"),
        "Chance of disease": value(proportion, "probability"),
    }
