"""What a run prints: each scenario's recommendation, and why any dataset was refused."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from screening.labels import GUESSED_TESTS, SAMPLE
from screening.messages.numbers import chance, percent
from screening.messages.terminology import Terminology
from screening.problems import Problem
from screening.report import stored_settings
from screening.storage.database import Connection, Record, get_entries, get_records, literal, records
from screening.storage.versions import Summary

_MOST_ERRORS = 12


def summarise(connection: Connection) -> Summary:
    return Summary(_recommendations(connection), *_problems(connection))


def changed(connection: Connection, kind: str) -> list[list[str]]:
    rows = records(connection, "FROM changes WHERE kind = ? ORDER BY rowid", kind)
    return [
        [
            r["dataset"],
            f"{r['subject']}: {r['before'] or 'none'} → {r['after'] or 'none'} (cause: {r['cause']})",
        ]
        for r in rows
    ]


def _recommendations(connection: Connection) -> list[list[str]]:
    rows = records(
        connection,
        "SELECT s.*, r.* EXCLUDE (dataset, scenario, study, strategy, note) FROM scenarios s "
        "LEFT JOIN (FROM ranking WHERE recommended) r USING (dataset, scenario, study) ORDER BY s.rowid",
    )
    chances = defaultdict(list)
    query = "FROM predictive_values WHERE (measure, method) = ('ppv', 'posterior') AND scenario <> "
    for row in records(connection, f"{query}{literal(SAMPLE)} ORDER BY rowid"):
        chances[row["dataset"], row["scenario"], row["study"]].append(
            percent(row["estimate"]) + f" for {row['test']}" * (row["test"] != row["dataset"])
        )
    strata = Counter((row["dataset"], row["scenario"]) for row in rows)
    found, entries = [], get_entries(connection)
    by_dataset = get_records(connection, "evidence.unnamed")
    unnamed = {(dataset, one.name) for dataset, own in by_dataset.items() for one in own}
    for row in rows:
        if row["advice"] is None:
            each = ", ".join(chances[row["dataset"], row["scenario"], row["study"]][:4]) or "not known"
            text = (
                f"At a prevalence of {percent(row['prevalence'])}, the chance of disease after a positive "
                f"result is {each}."
            )
        else:
            text = " ".join(advised(row, entries[row["dataset"]].settings))
        if GUESSED_TESTS in (row["note"] or ""):
            text += f" {GUESSED_TESTS}"
        is_unnamed = (row["dataset"], row["study"]) in unnamed
        stratum = (
            f" ({row['stratum' if is_unnamed else 'study']})"
            if strata[row["dataset"], row["scenario"]] > 1
            else ""
        )
        found.append([row["dataset"], row["scenario"] + stratum, text])
    return found


def advised(row: Record, settings: str) -> Iterator[str]:
    """From a row of `scenarios` joined with its recommended one of `ranking`, and the stored settings."""
    yield row["advice"]
    if row["strategy"] is None:
        return
    asked = stored_settings.scenario(settings, row["scenario"])
    terminology = Terminology(asked.unit, asked.words)
    if row["total_loss"] is not None:
        saving = f", {terminology.money(row['inb'])} less than without testing" if row["inb"] > 0 else ""
        yield f"Expected loss {terminology.money(row['total_loss'])} {terminology.each}{saving}."
    elif not terminology.unit:  # with one, the advice has the cost
        yield f"Testing costs {terminology.money(row['testing_cost'])} {terminology.each}."
    if row.get("meets_targets"):
        sure = "" if row["p_meets_targets"] == 1 else f" (chance: {chance(row['p_meets_targets'])})"
        yield f"It meets the targets{sure}."
    if asked.compare_with and row.get("difference"):
        today = terminology.strategy(asked.compare_with)
        what = "testing costs" if row["total_loss"] is None else "the loss is"
        way = "less" if row["difference"] < 0 else "more"
        sure = "" if row["difference_lower"] is None else f" (chance of less: {chance(row['p_better'])})"
        yield f"Against “{today}”, {what} {terminology.money(abs(row['difference']))} {terminology.each} {way}{sure}."
    if row["alternative"]:
        yield f"Simpler and nearly as good: {terminology.strategy(row['alternative'])}."
    if row.get("caution"):
        yield row["caution"]


def _problems(connection: Connection) -> tuple[list[list[str]], int]:
    errors, seen = [], Counter[str]()
    for row in records(connection, "FROM problems WHERE severity = 'error' ORDER BY rowid"):
        name = row.pop("dataset")
        seen[name] += 1
        if seen[name] <= _MOST_ERRORS:
            errors.append([name, str(Problem.from_row(row))])
        elif seen[name] == _MOST_ERRORS + 1:
            errors.append([name, "There are more; `screening check` lists them all."])
    (warnings,) = records(connection, "SELECT count(*) AS n FROM problems WHERE severity = 'warning'")
    return errors, warnings["n"]
