"""The table `methods`: what each stage did, in sentences for a paper. Its words are in `messages`."""

from collections.abc import Iterable, Iterator, Sequence

from screening.analysis.rows import Rows, rows
from screening.labels import SENTENCE, SOURCE
from screening.messages.grammar import capital
from screening.messages.methods.base import InScenarios, Seed, Sentence, Statement


def by_scenario(found: Iterable[tuple[str, Iterable[Statement]]]) -> Iterator[Sentence]:
    """Each scenario's statements, by topic. One that holds for some scenarios only is given their names.

    All the strata of a scenario come under its name.
    """
    # Statements whose parameters differ may still be worded alike, and are then one sentence.
    topics: dict[str, dict[str, tuple[Statement, list[str]]]] = {}
    every_scenario = set()
    for scenario, statements in found:
        every_scenario.add(scenario)
        for statement in statements:
            by_wording = topics.setdefault(statement.topic, {})
            _, scenarios = by_wording.setdefault(str(statement), (statement, []))
            scenarios.append(scenario)
    for by_wording in topics.values():
        for statement, scenarios in by_wording.values():
            yield statement if set(scenarios) == every_scenario else InScenarios(statement, scenarios)


def table(sentences: Sequence[Sentence], seed: int) -> Iterator[Rows]:
    """A row for each different sentence and for each publication that it cites; the seed comes last."""
    if any(_statement(sentence).simulated for sentence in sentences):
        sentences = [*sentences, Seed(seed)]
    found: dict[tuple[str, str, str], None] = {}
    for sentence in sentences:
        statement = _statement(sentence)
        found[statement.topic, SENTENCE, f"{capital(str(sentence))}."] = None
        found |= {(statement.topic, SOURCE, cited.in_full): None for cited in statement.citations}
    if found:
        topic, kind, text = map(list, zip(*found, strict=True))
        yield rows("methods", topic=topic, kind=kind, text=text)


def _statement(sentence: Sentence) -> Statement:
    return sentence.statement if isinstance(sentence, InScenarios) else sentence
