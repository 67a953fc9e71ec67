"""A scenario's answer in plain words: what to do, what comes of it, how sure it is, what would change it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import TREAT_ALL, TREAT_NONE
from screening.messages import numbers
from screening.messages.grammar import capital
from screening.messages.terminology import TREAT
from screening.report.scenario import switch_points
from screening.report.scenario.view import ScenarioView
from screening.storage.database import Record

_UNKNOWNS = {
    "prevalence": "the prevalence",
    "sensitivity": "the sensitivities",
    "specificity": "the specificities",
    "losses": "the losses",
    "costs": "the costs",
}
_STUDIES = {"all": "{}", "prevalence": "{}", "sensitivity": "cases", "specificity": "healthy {}"}
_MOST_TESTS = 6


class Answer(NamedTuple):
    advice: str
    lead: str  # introduces the outcomes
    outcomes: list[tuple[str, str]]  # a number, and what it counts
    paragraphs: list[tuple[str, str]]  # a heading, and its text


def compose(scenario: ScenarioView) -> Answer:
    row, terminology = scenario.row, scenario.terminology
    people, prevalence = (
        scenario.people,
        numbers.proportion.interval(row["prevalence"], row["lower"], row["upper"]),
    )
    if not scenario.decides:
        return _without_decision(scenario, prevalence)
    if not scenario.recommends:
        return Answer(row["advice"], "", [], [("Bear in mind:", row["note"])] if row["note"] else [])
    best = scenario.best
    parts = {
        "How sure is this?": _certainty(scenario, best),
        "What would change the answer?": _what_would_change(scenario),
        "Is more evidence worth having?": _information(scenario, people),
        "Bear in mind:": filter(None, [row["note"], *_equivalents(scenario)]),
    }
    return Answer(
        row["advice"],
        f"At a prevalence of {prevalence}, {numbers.expected_count(people * row['prevalence'])} of every "
        f"{terminology.number_of(people)} have the condition. Among those {numbers.count(people)}, expect:",
        [
            *_outcomes(scenario, people),
            (numbers.expected_count(people * best["tests_per_person"]), "tests given"),
            (terminology.money(people * best["testing_cost"]), "cost of testing"),
        ],
        [(heading, text) for heading, sentences in parts.items() if (text := " ".join(sentences))],
    )


def _without_decision(scenario: ScenarioView, prevalence: str) -> Answer:
    found = [
        row for row in scenario.rows("predictive_values", method="posterior") if row["estimate"] is not None
    ]
    by_test: dict[str, dict[str, Record]] = {}
    for row in found:
        by_test.setdefault(row["test"], {})[row["measure"]] = row
    people, paragraphs = scenario.people, []
    for test, rows in [(test, rows) for test, rows in by_test.items() if len(rows) == 3][:_MOST_TESTS]:
        ppv, positives = rows["ppv"], people * rows["positive_rate"]["estimate"]
        missed = (people - positives) * (1 - rows["npv"]["estimate"])
        chance = numbers.proportion.interval(ppv["estimate"], ppv["lower"], ppv["upper"])
        text = (
            f"A positive result means a {chance} chance of having the condition. "
            f"Among {scenario.terminology.number_of(people)}, expect "
            f"{numbers.expected_count(positives * ppv['estimate'])} cases found, "
            f"{numbers.expected_count(missed)} missed and "
            f"{numbers.expected_count(positives * (1 - ppv['estimate']))} false alarms."
        )
        name = scenario.view.test_called(test)
        paragraphs.append((f"{name if name == test else capital(name)}:", text))
    paragraphs += [("Bear in mind:", scenario.row["note"])] if scenario.row["note"] else []
    return Answer(f"What a result means at a prevalence of {prevalence}", "", [], paragraphs)


def _outcomes(scenario: ScenarioView, people: int) -> Iterator[tuple[str, str]]:
    cases, best = people * scenario.row["prevalence"], scenario.best
    if scenario.binary:
        yield numbers.expected_count(cases * best["sensitivity"]), "cases found"
        yield numbers.expected_count(cases * round(1 - best["sensitivity"], 14)), "cases missed"
        yield numbers.expected_count((people - cases) * round(1 - best["specificity"], 14)), "false alarms"
        return
    for action in scenario.rows("actions"):
        theirs = cases * action["share_diseased"]
        yield (
            numbers.expected_count(theirs + (people - cases) * action["share_healthy"]),
            f"{action['action']} ({numbers.expected_count(theirs)} with the condition)",
        )


def _in_sentence(scenario: ScenarioView, strategy: str, before_verb: str = "to") -> str:
    if scenario.is_tree(strategy):
        return "a decision tree"
    if scenario.binary and strategy in (TREAT_NONE, TREAT_ALL):
        return f"{before_verb} {scenario.terminology.for_everybody(strategy == TREAT_ALL)}"
    return f"“{strategy}”" if strategy in scenario.asked.strategies else strategy


def _certainty(scenario: ScenarioView, best: Record) -> Iterator[str]:
    terminology = scenario.terminology
    if best["tests_per_person"] and scenario.has_losses:
        verb, amounts = "saves", [best["inb"], best["inb_lower"], best["inb_upper"]]
        if best["inb"] < 0:  # targets may call for tests that do not pay
            verb, amounts = "loses", [best[key] and -best[key] for key in ("inb", "inb_upper", "inb_lower")]
        amount = terminology.money.interval(*amounts)
        yield f"Against not testing, it {verb} {amount} {terminology.each}, after paying for the tests."
    if scenario.certain:
        yield "The accuracies and the prevalence were given as exact, so no uncertainty is allowed for."
    elif scenario.asked.targets:
        yield f"The chance that it truly meets the targets is {numbers.probability(best['p_meets_targets'])}."
    if scenario.has_losses and not scenario.certain:
        yield from _chance_of_being_best(scenario, best)
    if scenario.row["alternative"]:
        yield f"A simpler strategy is nearly as good: {terminology.strategy(scenario.row['alternative'])}."


def _equivalents(scenario: ScenarioView) -> Iterator[str]:
    mentioned = set()
    for name in scenario.asked.strategies:
        if name not in mentioned and (equivalent := scenario.equivalent_to(name)):
            mentioned.add(equivalent)
            yield f"In the ranking, “{name}” does the same as {_in_sentence(scenario, equivalent)}."


def _chance_of_being_best(scenario: ScenarioView, best: Record) -> Iterator[str]:
    among = "strategy" if scenario.asked.search else "of the strategies compared"
    if scenario.asked.targets:
        among = "of the strategies that are expected to meet them"
    within = " within the budget" if scenario.row["budget"] is not None else ""
    yield f"The chance that it is truly the best {among}{within} is {numbers.probability(best['p_best'])}."
    candidates = [row for row in scenario.rows("ranking") if row["p_best"] is not None]
    rival = max((row for row in candidates if row is not best), key=lambda row: row["p_best"], default=None)
    if rival is None:
        return
    name, rival_chance = (
        _in_sentence(scenario, rival["strategy"], "the choice to"),
        numbers.probability(rival["p_best"]),
    )
    if rival["p_best"] <= best["p_best"] or rival_chance == numbers.probability(best["p_best"]):
        if rival["p_best"] >= 0.05:
            yield f"Its nearest rival is {name}, with {rival_chance}."
        return
    lead = f"A higher chance, {rival_chance}, goes to {name}"
    if rival["total_loss"] <= best["total_loss"]:
        yield f"{lead}, but their expected losses cannot be told apart, and the advice is at least as simple."
        return
    # A strategy's expected regret is the EVPI plus what it loses to the leader, all where it is not best.
    (evpi,) = scenario.rows("information", measure="evpi")
    least, terminology = min(row["total_loss"] for row in candidates), scenario.terminology
    theirs, ours = (
        terminology.money((evpi["estimate"] + row["total_loss"] - least) / (1 - row["p_best"]))
        for row in (rival, best)
    )
    yield (
        f"{lead}, but that costs more when it is wrong: it then loses {theirs} {terminology.each} against "
        f"the best, on average, where the advice loses {ours}. So the advice has the lower expected loss, by "
        f"{terminology.money(rival['total_loss'] - best['total_loss'])}."
    )


def _switches(scenario: ScenarioView, axis: str, name: str) -> Iterator[str]:
    """The switch points along one axis: those in the figures, and then any nearer one from `limits`."""
    shown = switch_points.along(scenario, axis)
    if shown is None:
        return
    at = {limit.side: numbers.proportion(limit.value, 3) for limit in shown}
    exact = [row for row in scenario.rows("limits", axis=axis) if row["strategy"]]
    sooner = [row for row in exact if numbers.proportion(row["value"], 3) != at.get(row["side"])]
    clauses = []
    for limit in shown:
        if limit.successor is None:
            outcome = "it is over the budget" if limit.breach == "budget" else "it misses the targets"
        elif any(row["side"] == limit.side for row in sooner):
            outcome = f"it is beaten by {_in_sentence(scenario, limit.successor, 'the choice to')}"
        else:
            outcome = f"the best is {_in_sentence(scenario, limit.successor)}"
        clauses.append(f"{limit.side} {at[limit.side]}, {outcome}")
    if clauses:
        yield f"If {name} is {'; if it is '.join(clauses)}."
    elif not sooner:
        yield f"No value of {name} makes another of the strategies worked out the best."

    where: dict[str, list[str]] = defaultdict(list)
    for row in sooner:
        where[_name_if_not_drawn(scenario, row["strategy"])].append(
            f"{row['side']} {numbers.proportion(row['value'], 3)}"
        )
    for other, sides in where.items():
        yield (
            f"Not shown in the figures, {other} does better {'already ' * bool(clauses)}where {name} is "
            f"{' or '.join(sides)}."
        )


def _name_if_not_drawn(scenario: ScenarioView, strategy: str) -> str:
    if scenario.is_tree(strategy):
        return "a tree with other steps" if scenario.recommends_tree else "a decision tree"
    name = _in_sentence(scenario, strategy)
    return f"{name} with other actions" if strategy in scenario.names else name


def _what_would_change(scenario: ScenarioView) -> Iterator[str]:
    row, terminology, asked = scenario.row, scenario.terminology, scenario.asked
    if row.get("caution"):
        yield row["caution"]
    yield from _switches(scenario, "prevalence", "the prevalence")
    if row["threshold"] is not None:
        yield (
            f"The {terminology.threshold} is {numbers.proportion(row['threshold'])}: above that chance of "
            f"disease, it pays to {terminology.action(TREAT)}."
        )
        yield from _switches(scenario, "threshold", f"the {terminology.threshold}")
    exact = scenario.rows("limits")
    if not asked.search:
        yield "No other strategies were sought, and one of them may do better."
    elif (
        not (exact and all(one["exact"] for one in exact))
        and switch_points.along(scenario, "prevalence") is not None
    ):
        yield "A strategy that was not worked out may take over sooner."
    if row["budget"] is not None:
        yield (
            f"The budget is {terminology.money(row['budget'])} {terminology.each}, and only what is within "
            "it counts here; another one may change the answer."
        )
    if asked.targets:
        yield "Other targets may change the answer."


def _information(scenario: ScenarioView, people: int) -> Iterator[str]:
    if scenario.certain or not scenario.has_losses:
        return
    yield from _worth(scenario, people)
    if scenario.asked.targets:
        yield (
            "That is only for choosing among the strategies that are expected to meet the targets. It leaves "
            "out the worth of learning which truly do."
        )


def _worth(scenario: ScenarioView, people: int) -> Iterator[str]:
    terminology = scenario.terminology
    total = scenario.rows("information", measure="evpi")[0]["estimate"]
    avoidable = scenario.best["total_loss"] - scenario.unavoidable_loss
    if total <= 0.001 * max(avoidable, 0):
        yield "Hardly: even perfect knowledge would lower the avoidable loss by less than 0.1%."
        return
    yield (
        f"Perfect knowledge would save {terminology.money(people * total, 2)} per "
        f"{terminology.number_of(people)}, which is the most that any study could be worth."
    )
    most = max(scenario.rows("information", measure="evppi"), key=lambda row: row["estimate"])
    if most["estimate"] > 0:
        yield (
            f"The most useful thing to measure is {_UNKNOWNS[most['subject']]} "
            f"({terminology.money(people * most['estimate'], 2)})."
        )
    studies = scenario.rows("information", measure="evsi")
    for size in dict.fromkeys(row["sample_size"] for row in studies):
        best = max((row for row in studies if row["sample_size"] == size), key=lambda row: row["estimate"])
        who = _STUDIES[best["subject"]].format(terminology.people)
        yield (
            f"A further study of {numbers.count(size)} {who} would save "
            f"{terminology.money(people * best['estimate'], 2)}."
        )
