"""What a run prints: each scenario's recommendation, and why any dataset was refused."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from screening.labels import SAMPLE
from screening.messages import numbers
from screening.messages.notes import GuessedTests
from screening.messages.report import MoreErrors
from screening.messages.terminology import Terminology
from screening.problems import Problem
from screening.report import stored_settings
from screening.storage.database import Connection, Record, get_entries, get_records, records, stored_columns
from screening.storage.versions import Summary

_MOST_ERRORS, _MOST_TESTS = 12, 4
ScenarioKey = tuple[str, str, str]  # the dataset, scenario and study


def summarise(connection: Connection) -> Summary:
    warnings = sum(warning_counts(connection).values())
    return Summary(_recommendations(connection), _errors(connection), warnings)


def warning_counts(connection: Connection) -> dict[str, int]:
    """The number of unsilenced warnings, by dataset. A version from before format 4 could silence none."""
    can_silence = "silenced" in stored_columns(connection, "main.problems")
    shown = "severity = 'warning'" + (" AND silenced IS NOT TRUE" if can_silence else "")
    query = f"SELECT dataset, count(*) FROM problems WHERE {shown} GROUP BY dataset"
    return dict(connection.execute(query).fetchall())


def changed(connection: Connection, kind: str) -> list[list[str]]:
    """The dataset and a line for each change of this kind."""
    lines = []
    for row in records(connection, "FROM changes WHERE kind = ? ORDER BY rowid", kind):
        before, after = row["before"] or "none", row["after"] or "none"
        lines.append([row["dataset"], f"{row['subject']}: {before} → {after} (cause: {row['cause']})"])
    return lines


def _key(row: Record) -> ScenarioKey:
    return row["dataset"], row["scenario"], row["study"]


def _recommendations(connection: Connection) -> list[list[str]]:
    """The dataset, the name and the answer of each scenario."""
    rows = records(
        connection,
        "SELECT s.*, r.* EXCLUDE (dataset, scenario, study, strategy, note) FROM scenarios s "
        "LEFT JOIN (FROM ranking WHERE recommended) r USING (dataset, scenario, study) ORDER BY s.rowid",
    )
    entries, ppvs = get_entries(connection), _positive_predictive_values(connection)
    query = """FROM notes WHERE "table" = 'scenarios' AND code = ?"""
    guessed_tests = {_key(note): note["text"] for note in records(connection, query, GuessedTests.code)}
    lines = []
    for row, name in zip(rows, _scenario_names(connection, rows), strict=True):
        if row["advice"] is None:
            sentences = [_meaning_of_a_positive(row["prevalence"], ppvs[_key(row)])]
        else:
            sentences = list(advice_sentences(row, entries[row["dataset"]].settings))
        if note := guessed_tests.get(_key(row)):
            sentences.append(note)
        lines.append([row["dataset"], name, " ".join(sentences)])
    return lines


def _scenario_names(connection: Connection, rows: list[Record]) -> Iterator[str]:
    """Each row's scenario, with its stratum if the scenario has several."""
    strata = Counter((row["dataset"], row["scenario"]) for row in rows)
    by_dataset = get_records(connection, "evidence.unnamed")
    unnamed = {(dataset, one.name) for dataset, own in by_dataset.items() for one in own}
    for row in rows:
        stratum = row["stratum"] if (row["dataset"], row["study"]) in unnamed else row["study"]
        yield row["scenario"] + (f" ({stratum})" if strata[row["dataset"], row["scenario"]] > 1 else "")


def _positive_predictive_values(connection: Connection) -> dict[ScenarioKey, list[Record]]:
    query = "FROM predictive_values WHERE (measure, method) = ('ppv', 'posterior') AND scenario <> ?"
    found = defaultdict(list)
    for row in records(connection, f"{query} ORDER BY rowid", SAMPLE):
        found[_key(row)].append(row)
    return found


def _meaning_of_a_positive(prevalence: float, ppvs: list[Record]) -> str:
    by_test = [
        numbers.proportion(row["estimate"]) + f" for {row['test']}" * (row["test"] != row["dataset"])
        for row in ppvs[:_MOST_TESTS]
    ]
    return (
        f"At a prevalence of {numbers.proportion(prevalence)}, the chance of disease after a positive "
        f"result is {', '.join(by_test) or 'not known'}."
    )


def advice_sentences(row: Record, settings: str) -> Iterator[str]:
    """The advice in brief, from a row of `scenarios` joined with its recommended one of `ranking`."""
    yield row["advice"]
    if row["strategy"] is None:
        return
    asked = stored_settings.scenario(settings, row["scenario"])
    terminology = Terminology(asked.unit, asked.words)
    money, each = terminology.money, terminology.each
    if row["total_loss"] is not None:
        saving = f", {money(row['inb'])} less than without testing" if row["inb"] > 0 else ""
        yield f"Expected loss {money(row['total_loss'])} {each}{saving}."
    elif not terminology.unit:  # with one, the advice has the cost
        yield f"Testing costs {money(row['testing_cost'])} {each}."
    if row.get("meets_targets"):
        chance = f" (chance: {numbers.probability(row['p_meets_targets'])})"
        yield f"It meets the targets{'' if row['p_meets_targets'] == 1 else chance}."
    if asked.compare_with and row.get("difference"):
        today = terminology.strategy(asked.compare_with)
        what = "testing costs" if row["total_loss"] is None else "the loss is"
        change = f"{money(abs(row['difference']))} {each} {'less' if row['difference'] < 0 else 'more'}"
        chance = f" (chance of less: {numbers.probability(row['p_better'])})"
        yield f"Against “{today}”, {what} {change}{'' if row['difference_lower'] is None else chance}."
    if row["alternative"]:
        yield f"Simpler and nearly as good: {terminology.strategy(row['alternative'])}."
    if row.get("caution"):
        yield row["caution"]


def _errors(connection: Connection) -> list[list[str]]:
    """The dataset and a line for each of its first errors."""
    lines, seen = [], Counter[str]()
    for row in records(connection, "FROM problems WHERE severity = 'error' ORDER BY rowid"):
        name = row["dataset"]
        seen[name] += 1
        if seen[name] <= _MOST_ERRORS:
            lines.append([name, str(Problem.from_row(row))])
        elif seen[name] == _MOST_ERRORS + 1:
            lines.append([name, str(MoreErrors())])
    return lines
