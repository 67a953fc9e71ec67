"""Whether a scenario's answer differs between two versions: what is recommended, and what meets the targets.

The sentence of advice is never compared, since a unit, a word or a price can change it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from screening.labels import ADAPTIVE, TREE
from screening.storage.database import Connection, among, records

RECOMMENDATION, TARGETS = "recommendation", "targets"
_STATES = {True: "met", False: "missed"}
_STEPS = "list([result, test, action] ORDER BY node)"
Place = tuple[str, str, str]  # dataset, scenario, stratum
Change = tuple[str, str, str | None, str | None]  # kind, subject, before, after


@dataclass(frozen=True)
class StoredAnswer:
    """One scenario in one version."""

    strategy: str | None  # None if nothing meets the targets
    steps: list[list[str | None]] | None  # None in an older version, and where they are too many
    actions: list[str]  # those that it takes, from the one most for cases to the one most for the healthy
    expression: str | None  # in its normal form; None for a tree, for no test, and before format 4
    own: Mapping[str, str]  # the user's expressions as typed, by name
    compare_with: str | None
    meets: Mapping[str, bool]  # by ranked strategy; empty without targets


def answers(
    connection: Connection, database: str, entries: Mapping[str, Any], datasets: Collection[str]
) -> dict[Place, StoredAnswer]:
    """The stored answers of these datasets, from an attached database and its manifest's entries."""
    columns = connection.execute(
        "SELECT table_name || '.' || column_name FROM duckdb_columns() WHERE database_name = ?", [database]
    )
    held = {name for (name,) in columns.fetchall()}

    def grouped(table: str, needs: str, value: str, condition: str = "true") -> dict[tuple, Any]:
        if f"{table}.{needs}" not in held:
            return {}
        rows = connection.execute(
            f"SELECT dataset, scenario, study, {value} FROM {database}.{table} "
            f"WHERE {among(datasets)} AND {condition} GROUP BY ALL"
        )
        return {tuple(row[:-1]): row[-1] for row in rows.fetchall()}

    trees = grouped("trees", "node", _STEPS)
    pathways = grouped("pathways", "node", f"strategy, {_STEPS}")
    by_aim = "list(action ORDER BY share_healthy - share_diseased, action)"
    actions = grouped("actions", "action", by_aim, "share_diseased + share_healthy > 0")
    verdicts = grouped("ranking", "meets_targets", "strategy, meets_targets", "meets_targets IS NOT NULL")
    described = grouped("strategies", "kind", "strategy, first([kind, expression])")
    meets: dict[tuple, dict[str, bool]] = defaultdict(dict)
    for (*scenario, strategy), verdict in verdicts.items():
        meets[tuple(scenario)][strategy] = verdict

    found = {}
    decided = f"FROM {database}.scenarios WHERE {among(datasets)} AND advice IS NOT NULL"
    for row in records(connection, decided):
        key, strategy = (row["dataset"], row["scenario"], row["study"]), row["strategy"]
        asked = entries[row["dataset"]]["settings"]["scenarios"][row["scenario"]]
        # Before format 4 there is no table `strategies`, and only its label tells a tree.
        kind, expression = described.get((*key, strategy), (TREE if strategy == ADAPTIVE else None, None))
        found[row["dataset"], row["scenario"], row["stratum"] or ""] = StoredAnswer(
            strategy,
            trees.get(key) if kind == TREE else pathways.get((*key, strategy)),
            actions.get(key, []),
            expression,
            asked.get("strategies", {}),
            asked.get("compare_with"),
            meets[key],
        )
    return found


def differences(place: Place, before: StoredAnswer | None, after: StoredAnswer | None) -> Iterator[Change]:
    subject = ", ".join(filter(None, place[1:]))
    was, now = (answer.strategy if answer else None for answer in (before, after))
    if was != now:
        yield RECOMMENDATION, subject, was, now
    if before is None or after is None:
        return
    if now is not None and was == now and not _same_steps(now, before, after):
        yield RECOMMENDATION, subject, was, f"{now} (with other steps)"
    if (was is None) != (now is None):
        yield TARGETS, subject, _attainability(before), _attainability(after)
    for strategy, earlier, later in _target_changes(before, after):
        yield TARGETS, f"{subject}, {strategy}", earlier, later


def _same_steps(strategy: str, before: StoredAnswer, after: StoredAnswer) -> bool:
    """Whether one label means the same in both versions, though a tree, expression or action may change."""
    if before.steps and after.steps:
        return before.steps == after.steps
    if before.expression and after.expression:
        same_rule = before.expression == after.expression
    else:
        same_rule = _typed_expression(strategy, before) == _typed_expression(strategy, after)
    both_have_losses = before.actions and after.actions
    return same_rule and (before.actions == after.actions or not both_have_losses)


def _typed_expression(strategy: str, answer: StoredAnswer) -> str:
    """For versions before format 4: the user's text with its spaces normalised, or else the label."""
    typed = answer.own.get(strategy)
    return strategy if typed is None else " ".join(typed.split())


def _attainability(answer: StoredAnswer) -> str | None:
    if answer.strategy is None:
        return "no strategy meets them"
    return "a strategy meets them" if answer.meets else None


def _target_changes(before: StoredAnswer, after: StoredAnswer) -> Iterator[tuple[str, str, str]]:
    """The strategies that someone may be following, where they stop or start meeting the targets."""
    watched: set[str | None] = set()
    for answer in (before, after):
        watched |= {answer.strategy, answer.compare_with, *answer.own}
    for strategy, was in before.meets.items():
        now = after.meets.get(strategy)
        if strategy in watched and now is not None and was != now:
            yield strategy, _STATES[was], _STATES[now]
    # With many tests the ranking is cut short, and what no longer meets them may fall out of it.
    found_by_search = before.strategy in before.meets and before.strategy not in before.own
    if found_by_search and after.meets and before.strategy not in after.meets:
        yield str(before.strategy), _STATES[True], "no longer ranked"
