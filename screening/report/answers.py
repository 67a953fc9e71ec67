"""A scenario's answer in plain words: what to do, what comes of it, how sure it is, what would change it."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import TREAT_ALL, TREAT_NONE
from screening.report.numbers import chance, crowd, heads, interval, percent, significant
from screening.report.scenario import ScenarioView
from screening.storage.database import Record

_UNKNOWNS = {
    "prevalence": "the prevalence",
    "sensitivity": "the sensitivities",
    "specificity": "the specificities",
}
_STUDIES = {"all": "people", "prevalence": "people", "sensitivity": "cases", "specificity": "healthy people"}
_MOST_TESTS = 6


class Answer(NamedTuple):
    advice: str
    lead: str  # introduces the outcomes
    outcomes: list[tuple[str, str]]  # a number, and what it counts
    paragraphs: list[tuple[str, str]]  # a heading, and its text


def of(scenario: ScenarioView) -> Answer:
    row = scenario.row
    people, prevalence = crowd(row["prevalence"]), interval(row["prevalence"], row["lower"], row["upper"])
    if row["strategy"] is None:
        return _without_decision(scenario, prevalence)
    best = scenario.best
    parts = {
        "How sure is this?": _certainty(scenario, best),
        "What would change the answer?": _limits(scenario),
        "Is more evidence worth having?": _information(scenario, people),
        "Bear in mind:": filter(None, [row["note"]]),
    }
    return Answer(
        row["advice"],
        f"At a prevalence of {prevalence}, {heads(people * row['prevalence'])} of every {people:,} people "
        f"have the condition. Among those {people:,}, expect:",
        [
            *_outcomes(scenario, people),
            (heads(people * best["tests_per_person"]), "tests given"),
            (significant(people * best["testing_cost"]), "cost of testing"),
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
    people, paragraphs = crowd(scenario.row["prevalence"]), []
    for test, rows in [(test, rows) for test, rows in by_test.items() if len(rows) == 3][:_MOST_TESTS]:
        ppv, positives = rows["ppv"], people * rows["positive_rate"]["estimate"]
        missed = (people - positives) * (1 - rows["npv"]["estimate"])
        text = (
            f"A positive result means a {interval(ppv['estimate'], ppv['lower'], ppv['upper'])} chance of "
            "having the condition. "
            f"Among {people:,} people, expect {heads(positives * ppv['estimate'])} cases found, "
            f"{heads(missed)} missed "
            f"and {heads(positives * (1 - ppv['estimate']))} false alarms."
        )
        paragraphs.append((f"{test}:", text))
    paragraphs += [("Bear in mind:", scenario.row["note"])] if scenario.row["note"] else []
    return Answer(f"What a result means at a prevalence of {prevalence}", "", [], paragraphs)


def _outcomes(scenario: ScenarioView, people: int) -> Iterator[tuple[str, str]]:
    cases, actions = people * scenario.row["prevalence"], scenario.rows("actions")
    if scenario.binary:
        spare, treat = actions
        yield heads(cases * treat["share_diseased"]), "cases found"
        yield heads(cases * spare["share_diseased"]), "cases missed"
        yield heads((people - cases) * treat["share_healthy"]), "false alarms"
        return
    for action in actions:
        theirs = cases * action["share_diseased"]
        yield (
            heads(theirs + (people - cases) * action["share_healthy"]),
            f"{action['action']} ({heads(theirs)} with the condition)",
        )


def _spoken(scenario: ScenarioView, strategy: str) -> str:
    if scenario.is_tree(strategy):
        return "a decision tree"
    if scenario.binary:
        return {TREAT_NONE: "to treat nobody", TREAT_ALL: "to treat everybody"}.get(strategy, strategy)
    return strategy


def _certainty(scenario: ScenarioView, best: Record) -> Iterator[str]:
    if best["tests_per_person"]:
        saving = interval(best["inb"], best["inb_lower"], best["inb_upper"], as_percent=False)
        yield f"Against not testing, it saves {saving} a person, after paying for the tests."
    if scenario.certain:
        yield "The accuracies and the prevalence were given as exact, so no uncertainty is allowed for."
    else:
        yield f"The chance that it is truly the best strategy is {chance(best['p_best'])}."
        rival = max(
            (row for row in scenario.rows("ranking") if row is not best), key=lambda row: row["p_best"] or 0
        )
        if (rival["p_best"] or 0) >= 0.05:
            name = _spoken(scenario, rival["strategy"])
            yield f"Its nearest rival is {name}, with {chance(rival['p_best'])}."
    if scenario.row["alternative"]:
        yield f"A simpler strategy is nearly as good: {scenario.row['alternative']}."


def _switches(scenario: ScenarioView, axis: str, name: str) -> Iterator[str]:
    """What takes over on either side of the region in which the scenario lies."""
    regions = scenario.rows("regions", axis=axis)
    for i, region in enumerate(regions):
        inside = region["start"] <= scenario.row[axis] <= region["end"]
        if not inside or region["strategy"] != scenario.row["strategy"]:
            continue
        switches = []
        if i > 0:
            other = _spoken(scenario, regions[i - 1]["strategy"])
            switches.append(f"below {percent(region['start'], 3)}, the best is {other}")
        if i + 1 < len(regions):
            other = _spoken(scenario, regions[i + 1]["strategy"])
            switches.append(f"above {percent(region['end'], 3)}, the best is {other}")
        yield f"If {name} is {'; if it is '.join(switches)}." if switches else f"No value of {name} would."
        return


def _limits(scenario: ScenarioView) -> Iterator[str]:
    row = scenario.row
    if row.get("caution"):
        yield row["caution"]
    yield from _switches(scenario, "prevalence", "the prevalence")
    if scenario.binary:
        yield (
            f"Treating is taken to pay once the chance of disease passes {percent(row['threshold'])}, the "
            "treatment threshold."
        )
        yield from _switches(scenario, "threshold", "the treatment threshold")
    if scenario.recommends_tree:
        yield "Within those limits the best tree may take other steps."
    if row["budget"] is not None:
        yield (
            f"The budget is {significant(row['budget'])} a person; another one may change the answer, and "
            "any limits here ignore it."
        )


def _information(scenario: ScenarioView, people: int) -> Iterator[str]:
    if scenario.certain:
        return
    total = scenario.rows("information", measure="evpi")[0]["estimate"]
    avoidable = scenario.best["total_loss"] - scenario.unavoidable_loss
    if total <= 0.001 * max(avoidable, 0):
        yield "Hardly: even perfect knowledge would lower the avoidable loss by less than 0.1%."
        return
    yield (
        f"Perfect knowledge would save {significant(people * total, 2)} per {people:,} people, which is the "
        "most that any study could be worth."
    )
    most = max(scenario.rows("information", measure="evppi"), key=lambda row: row["estimate"])
    if most["estimate"] > 0:
        yield (
            f"The most useful thing to measure is {_UNKNOWNS[most['subject']]} "
            f"({significant(people * most['estimate'], 2)})."
        )
    studies = scenario.rows("information", measure="evsi")
    for size in dict.fromkeys(row["sample_size"] for row in studies):
        best = max((row for row in studies if row["sample_size"] == size), key=lambda row: row["estimate"])
        yield (
            f"A further study of {size:,} {_STUDIES[best['subject']]} would save "
            f"{significant(people * best['estimate'], 2)}."
        )
