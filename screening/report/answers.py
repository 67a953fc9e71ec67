"""A scenario's answer in plain words: what to do, what comes of it, how sure it is, what would change it."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.labels import TREAT_ALL, TREAT_NONE
from screening.report.numbers import chance, heads, interval, percent
from screening.report.scenario import ScenarioView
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


def of(scenario: ScenarioView) -> Answer:
    row, voice = scenario.row, scenario.voice
    people, prevalence = scenario.people, interval(row["prevalence"], row["lower"], row["upper"])
    if not scenario.decides:
        return _without_decision(scenario, prevalence)
    if not scenario.recommends:
        return Answer(row["advice"], "", [], [("Bear in mind:", row["note"])] if row["note"] else [])
    best = scenario.best
    parts = {
        "How sure is this?": _certainty(scenario, best),
        "What would change the answer?": _limits(scenario),
        "Is more evidence worth having?": _information(scenario, people),
        "Bear in mind:": filter(None, [row["note"]]),
    }
    return Answer(
        row["advice"],
        f"At a prevalence of {prevalence}, {heads(people * row['prevalence'])} of every "
        f"{voice.number_of(people)} have the condition. Among those {people:,}, expect:",
        [
            *_outcomes(scenario, people),
            (heads(people * best["tests_per_person"]), "tests given"),
            (voice.money(people * best["testing_cost"]), "cost of testing"),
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
        text = (
            f"A positive result means a {interval(ppv['estimate'], ppv['lower'], ppv['upper'])} chance of "
            "having the condition. "
            f"Among {scenario.voice.number_of(people)}, expect {heads(positives * ppv['estimate'])} "
            f"cases found, {heads(missed)} missed "
            f"and {heads(positives * (1 - ppv['estimate']))} false alarms."
        )
        paragraphs.append((f"{test}:", text))
    paragraphs += [("Bear in mind:", scenario.row["note"])] if scenario.row["note"] else []
    return Answer(f"What a result means at a prevalence of {prevalence}", "", [], paragraphs)


def _outcomes(scenario: ScenarioView, people: int) -> Iterator[tuple[str, str]]:
    cases, best = people * scenario.row["prevalence"], scenario.best
    if scenario.binary:
        yield heads(cases * best["sensitivity"]), "cases found"
        yield heads(cases * round(1 - best["sensitivity"], 14)), "cases missed"
        yield heads((people - cases) * round(1 - best["specificity"], 14)), "false alarms"
        return
    for action in scenario.rows("actions"):
        theirs = cases * action["share_diseased"]
        yield (
            heads(theirs + (people - cases) * action["share_healthy"]),
            f"{action['action']} ({heads(theirs)} with the condition)",
        )


def _spoken(scenario: ScenarioView, strategy: str) -> str:
    if scenario.is_tree(strategy):
        return "a decision tree"
    if scenario.binary and strategy in (TREAT_NONE, TREAT_ALL):
        return f"to {scenario.voice.for_everybody(strategy == TREAT_ALL)}"
    return f"“{strategy}”" if strategy in scenario.asked.strategies else strategy


def _certainty(scenario: ScenarioView, best: Record) -> Iterator[str]:
    voice = scenario.voice
    if best["tests_per_person"] and scenario.has_losses:
        verb, amounts = "saves", [best["inb"], best["inb_lower"], best["inb_upper"]]
        if best["inb"] < 0:  # targets may call for tests that do not pay
            verb, amounts = "loses", [best[key] and -best[key] for key in ("inb", "inb_upper", "inb_lower")]
        amount = voice.money_between(*amounts)
        yield f"Against not testing, it {verb} {amount} {voice.each}, after paying for the tests."
    if scenario.certain:
        yield "The accuracies and the prevalence were given as exact, so no uncertainty is allowed for."
    elif scenario.asked.targets:
        yield f"The chance that it truly meets the targets is {chance(best['p_meets_targets'])}."
    if scenario.has_losses and not scenario.certain:
        among = "strategy" if scenario.asked.search else "of the strategies compared"
        if scenario.asked.targets:
            among = "of the strategies that are expected to meet them"
        yield f"The chance that it is truly the best {among} is {chance(best['p_best'])}."
        rival = max(
            (row for row in scenario.rows("ranking") if row is not best), key=lambda row: row["p_best"] or 0
        )
        if (rival["p_best"] or 0) >= 0.05:
            name = _spoken(scenario, rival["strategy"])
            yield f"Its nearest rival is {name}, with {chance(rival['p_best'])}."
    if scenario.row["alternative"]:
        yield f"A simpler strategy is nearly as good: {voice.strategy(scenario.row['alternative'])}."


def _switches(scenario: ScenarioView, axis: str, name: str) -> Iterator[str]:
    """What takes over on either side of the region in which the scenario lies."""
    if scenario.asked.targets:  # the regions ignore them
        return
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
    row, voice = scenario.row, scenario.voice
    if row.get("caution"):
        yield row["caution"]
    yield from _switches(scenario, "prevalence", "the prevalence")
    if scenario.asked.targets:
        yield "Other targets may change the answer."
    elif scenario.binary:
        acting = f"To {voice.words.positive}" if voice.words.positive else "Treating"
        yield (
            f"{acting} is taken to pay once the chance of disease passes {percent(row['threshold'])}, the "
            f"{voice.threshold}."
        )
        yield from _switches(scenario, "threshold", f"the {voice.threshold}")
    if not scenario.asked.search:
        yield "No other strategies were sought, and one of them may do better."
    if scenario.recommends_tree and not scenario.asked.targets:
        yield "Within those limits the best tree may take other steps."
    if row["budget"] is not None:
        yield (
            f"The budget is {voice.money(row['budget'])} {voice.each}; another one may change the answer, "
            "and any limits here ignore it."
        )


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
    voice = scenario.voice
    total = scenario.rows("information", measure="evpi")[0]["estimate"]
    avoidable = scenario.best["total_loss"] - scenario.unavoidable_loss
    if total <= 0.001 * max(avoidable, 0):
        yield "Hardly: even perfect knowledge would lower the avoidable loss by less than 0.1%."
        return
    yield (
        f"Perfect knowledge would save {voice.money(people * total, 2)} per {voice.number_of(people)}, "
        "which is the most that any study could be worth."
    )
    most = max(scenario.rows("information", measure="evppi"), key=lambda row: row["estimate"])
    if most["estimate"] > 0:
        yield (
            f"The most useful thing to measure is {_UNKNOWNS[most['subject']]} "
            f"({voice.money(people * most['estimate'], 2)})."
        )
    studies = scenario.rows("information", measure="evsi")
    for size in dict.fromkeys(row["sample_size"] for row in studies):
        best = max((row for row in studies if row["sample_size"] == size), key=lambda row: row["estimate"])
        yield (
            f"A further study of {size:,} {_STUDIES[best['subject']].format(voice.people)} would save "
            f"{voice.money(people * best['estimate'], 2)}."
        )
