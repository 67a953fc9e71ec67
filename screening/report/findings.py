"""What a dataset's tables say, in a few sentences, whether or not it has a scenario."""

import json
import re
from collections.abc import Iterator

from screening.labels import POOLED, PREDICTED
from screening.problems import listed
from screening.report.numbers import chance, interval, percent, significant
from screening.storage.database import Record
from screening.storage.views import View

_MOST = 6
# By table, what its notes are about. A scenario's own notes stand with its answer.
_NOTED = {
    "accuracy": "study",
    "prevalence": "population",
    "missed_cases": "population",
    "association": "study",
    "regions": "scenario",
}


def _interval(row: Record, as_percent: bool = True) -> str:
    return interval(row["estimate"], row["lower"], row["upper"], as_percent)


def of(view: View) -> Iterator[str]:
    surveyed = any(row["model"] != "Beta" for row in view.rows("prevalence", method="posterior"))
    middle = (_prevalence, _accuracy) if surveyed else (_accuracy, _prevalence)
    for part in (_missed, _association, *middle, _areas, _differences, _precision):
        sentences = list(part(view))
        yield from sentences[:_MOST]
        if len(sentences) > _MOST:
            yield "The tables below have more."


def _accuracy(view: View) -> Iterator[str]:
    cells: dict[tuple[str, str], dict[str, Record]] = {}
    for row in view.rows("accuracy", method="posterior"):
        if (
            row["measure"] in ("sensitivity", "specificity")
            and " AND " not in row["test"]
            and " OR " not in row["test"]
        ):
            cells.setdefault((row["study"], row["test"]), {})[row["measure"]] = row
    kind = {key: key[0].split(" / ")[0] for key in cells}
    pooled = {test for study, test in cells if kind[study, test] == PREDICTED}
    for (study, test), rows in sorted(
        cells.items(), key=lambda item: kind[item[0]] not in (POOLED, PREDICTED)
    ):
        if test in pooled and kind[study, test] != PREDICTED:
            continue
        where = f"In “{study}”, " if len({key[0] for key in cells}) > 1 else ""
        if kind[study, test] == PREDICTED:
            where = (
                f"In a new setting{study.removeprefix(PREDICTED).replace(' / ', ' with ', 1)}, to judge by "
                "all its studies, "
            )
        claims = [
            text.format(_interval(rows[measure]))
            for measure, text in (
                ("sensitivity", "finds {} of cases"),
                ("specificity", "clears {} of healthy people"),
            )
            if measure in rows and rows[measure]["estimate"] is not None
        ]
        name = test if test != view.name else "the test" if where else "The test"
        yield f"{where}{name} {' and '.join(claims) or 'has an accuracy that these data do not give'}."


def _areas(view: View) -> Iterator[str]:
    for row in view.rows("accuracy", measure="auc", method="posterior"):
        if row["estimate"] is not None:
            yield (
                f"In “{row['study']}”, {row['test']} ranks a case above a healthy person {_interval(row)} of "
                "the time (the AUC)."
            )


def _prevalence(view: View) -> Iterator[str]:
    rows = view.rows("prevalence", method="posterior")
    surveyed = [row for row in rows if row["model"] != "Beta"]
    for row in surveyed or (rows if len(rows) <= 3 else []):
        apparent = f"{percent(row['apparent'])} tested positive" if row["apparent"] is not None else ""
        if row["estimate"] is None:
            yield (
                f"In “{row['population']}”, {apparent and apparent + ', but '}the true prevalence is not "
                "known."
            )
        else:
            yield (
                f"In “{row['population']}”, {apparent and apparent + ', and '}the true prevalence is "
                f"{_interval(row)}."
            )


def _missed(view: View) -> Iterator[str]:
    for row in view.tables["missed_cases"]:
        lead = (
            f"After round {row['round']} of “{row['population']}”, at a sensitivity of "
            f"{percent(row['sensitivity'])},"
        )
        if row["mean"] is None:
            yield f"{lead} the number of cases missed is not known."
            continue
        text = f"{lead} about {interval(row['mean'], row['lower'], row['upper'], False)} cases were missed. "
        text += f"The chance that any was is {chance(row['p_at_least_1'])}."
        if (worth := row["rescreen_net_benefit"]) is not None:
            text += (
                f" Screening the negatives again would {'gain' if worth > 0 else 'lose'} "
                f"{significant(abs(worth), 2)}."
            )
        yield text


def _association(view: View) -> Iterator[str]:
    rows = view.rows("association", method="posterior")
    risks = {row["study"] for row in rows if row["measure"] == "relative_risk"}
    for row in (row for row in rows if row["estimate"] is not None):
        if row["measure"] == ("relative_risk" if row["study"] in risks else "odds_ratio"):
            what = "risk" if row["study"] in risks else "odds"
            yield (
                f"In “{row['study']}”, the exposed had {_interval(row, False)} times the {what} of the "
                "unexposed."
            )


def _differences(view: View) -> Iterator[str]:
    for row in view.tables["comparison"]:
        if row["p_value"] is not None and row["p_value"] < 0.05 and row["difference"]:
            first, second = (row["test"], row["versus"])[:: 1 if row["difference"] > 0 else -1]
            yield (
                f"In “{row['study']}”, {first} has a higher {row['measure']} than {second}, by "
                f"{significant(100 * abs(row['difference']), 2)} percentage points."
            )
    for measure in ("sensitivity", "specificity"):
        if tests := dict.fromkeys(
            row["test"] for row in view.rows("homogeneity", measure=measure) if row["p_value"] < 0.05
        ):
            yield f"The studies of {listed(tests, 3)} differ in {measure} by more than chance would explain."


def _precision(view: View) -> Iterator[str]:
    if rows := [row for row in view.rows("precision", measure="ppv") if row["se"] is not None]:
        row = min(rows, key=lambda row: (row["prevalence"], -row["screened"]))
        yield (
            f"With {row['screened']:,.0f} people screened at a prevalence of {percent(row['prevalence'])}, "
            f"the PPV of {row['test']} "
            f"is {percent(row['estimate'])}, with a standard error of {significant(100 * row['se'], 2)} "
            "percentage points; "
            f"{percent(1 - row['share_screened'])} of its variance comes from the validation study."
        )


def assumptions(view: View) -> list[str]:
    """The priors, and every note of the tables once."""
    settings, found = json.loads(view.entry.settings), []
    if stated := settings.get("priors"):
        found.append(
            "Priors as set for this dataset: "
            f"{json.dumps(stated, ensure_ascii=False)}; otherwise the defaults."
        )
    elif view.tables["accuracy"]:
        found.append("Default priors: Jeffreys for sensitivity and specificity, and uniform for prevalence.")
    if view.tables["missed_cases"]:
        expected = settings.get("missed_cases", {}).get("expected_cases") or {}
        terms = listed(f"{key} {value:g}" for key, value in expected.items() if value is not None)
        found.append(f"The number of cases expected before screening: {terms or 'nothing is assumed'}.")
    if view.tables["ranking"]:
        found.append("Losses and costs are taken as exact, and are in the unit in which they were given.")
    notes: dict[str, list[str]] = {}
    for table, subject in _NOTED.items():
        for row in (row for row in view.tables[table] if row["note"]):
            notes.setdefault(row["note"], []).append(row[subject])
    said: set[tuple[str, str]] = set()
    for note, subjects in notes.items():
        sentences = [
            sentence
            for sentence in re.split(r"(?<=\.) (?=[A-Z])", note)
            if (sentence, subjects[0]) not in said
        ]
        said |= {(sentence, subjects[0]) for sentence in sentences}
        found += [f"{listed(dict.fromkeys(subjects), 3)}: {' '.join(sentences)}"] if sentences else []
    return found[:20]
