"""What a run prints: each scenario's recommendation, and why any dataset was refused."""

from collections import Counter, defaultdict

from screening.labels import GUESSED_TESTS, SAMPLE
from screening.problems import Problem
from screening.report.numbers import percent, significant
from screening.storage.database import Connection, literal, records
from screening.storage.versions import Summary

_MOST_ERRORS = 12


def of(connection: Connection) -> Summary:
    return Summary(_recommendations(connection), *_problems(connection))


def changed(connection: Connection) -> list[list[str]]:
    rows = records(connection, "FROM changes WHERE kind = 'recommendation' ORDER BY rowid")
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
        "SELECT s.*, r.total_loss, r.inb, r.p_best FROM scenarios s "
        "LEFT JOIN (FROM ranking WHERE recommended) r USING (dataset, scenario, study) ORDER BY s.rowid",
    )
    chances = defaultdict(list)
    query = "FROM predictive_values WHERE (measure, method) = ('ppv', 'posterior') AND scenario <> "
    for row in records(connection, f"{query}{literal(SAMPLE)} ORDER BY rowid"):
        chances[row["dataset"], row["scenario"], row["study"]].append(
            f"{percent(row['estimate'])} for {row['test']}"
        )
    strata = Counter((row["dataset"], row["scenario"]) for row in rows)
    found = []
    for row in rows:
        if row["strategy"] is None:
            each = ", ".join(chances[row["dataset"], row["scenario"], row["study"]][:4]) or "not known"
            text = (
                f"At a prevalence of {percent(row['prevalence'])}, the chance of disease after a positive "
                f"result is {each}."
            )
        else:
            text = f"{row['advice']} Expected loss {significant(row['total_loss'])} a person"
            text += f", {significant(row['inb'])} less than without testing." if row["inb"] > 0 else "."
            if row["alternative"]:
                text += f" Simpler and nearly as good: {row['alternative']}."
            if row.get("caution"):
                text += f" {row['caution']}"
        if GUESSED_TESTS in (row["note"] or ""):
            text += f" {GUESSED_TESTS}"
        stratum = f" ({row['study']})" if strata[row["dataset"], row["scenario"]] > 1 else ""
        found.append([row["dataset"], row["scenario"] + stratum, text])
    return found


def _problems(connection: Connection) -> tuple[list[list[str]], int]:
    errors, seen = [], Counter[str]()
    for row in records(connection, "FROM problems WHERE severity = 'error' ORDER BY rowid"):
        name = row.pop("dataset")
        seen[name] += 1
        if seen[name] <= _MOST_ERRORS:
            errors.append([name, str(Problem(**row))])
        elif seen[name] == _MOST_ERRORS + 1:
            errors.append([name, "There are more; `screening check` lists them all."])
    (warnings,) = records(connection, "SELECT count(*) AS n FROM problems WHERE severity = 'warning'")
    return errors, warnings["n"]
