"""What a dataset's results rest on: the priors, and the notes beside its estimates."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from screening.messages import numbers
from screening.messages.accuracy.estimates import CutoffChosenOnData
from screening.messages.grammar import listed
from screening.report import stored_settings
from screening.settings import Priors
from screening.storage.database import Record
from screening.storage.views import SUBJECT_COLUMNS, View

_MOST_LINES, _MOST_SUBJECTS = 20, 3
# The tables whose notes are listed, with the column that names a row's subject. A scenario's own notes
# stand with its answer.
_NOTED = SUBJECT_COLUMNS | {"regions": "scenario"}


def lines(view: View) -> list[str]:
    notes = _notes(view) if view.tables["notes"] else _notes_before_format_4(view)
    found = list(islice(chain(_settings(view), notes), _MOST_LINES + 1))
    return found[:_MOST_LINES] + ["The tables have more notes."] * (len(found) > _MOST_LINES)


def _settings(view: View) -> Iterator[str]:
    stated = json.loads(view.entry.settings)
    yield from _priors(view, stated.get("priors") or {})
    if view.tables["missed_cases"]:
        expected = stated.get("missed_cases", {}).get("expected_cases") or {}
        terms = [f"{key} {numbers.stated(value)}" for key, value in expected.items() if value is not None]
        yield f"The number of cases expected before screening: {listed(terms) or 'nothing is assumed'}."
    if view.tables["ranking"]:
        scenarios = stored_settings.dataset(view.entry.settings).scenarios.values()
        which = (
            "Losses and costs without a range" if any(one.ranges for one in scenarios) else "Losses and costs"
        )
        yield f"{which} are taken as exact, and are in the unit in which they were given."


def _priors(view: View, stated: Record) -> Iterator[str]:
    if stated:
        as_set = json.dumps(stated, ensure_ascii=False)
        yield f"Priors as set for this dataset: {as_set}; otherwise the defaults."
    elif view.tables["accuracy"]:
        own = "each study's own " if view.tables["pooling"] else ""
        yield f"Default priors: Jeffreys for {own}sensitivity and specificity, and uniform for prevalence."
    priors = Priors.model_validate(stated)
    if view.tables["pooling"]:
        mean_sd, spread = numbers.stated(priors.pooling.mean_sd), numbers.stated(priors.pooling.spread)
        yield (
            "Where a random-effects model pools studies, its priors on the logit scale are "
            f"Normal(0, {mean_sd}²) for the means and half-normal({spread}) for the spread between studies."
        )
    fewest, in_words = (2, "two") if priors.joint == "shrunk" else (3, "three")
    overruled = priors.joint == "even" or (priors.diseased and priors.healthy)
    if view.tables["scenarios"] and view.subjects.most_together >= fewest and not overruled:
        yield (
            f"Where a scenario has {in_words} or more tests that were given together, their joint results "
            "have the shrunk prior, which leans towards a smooth model of how tests err together."
        )


def _notes(view: View) -> Iterator[str]:
    """Each note once, after all the subjects that have it.

    Notes share a line if they have the same subjects and first stand on the same study and test.
    """
    rows_by_note: dict[str, list[Record]] = {}
    for row in view.tables["notes"]:
        if row["table"] in _NOTED and not _repeats_its_tests(view, row):
            rows_by_note.setdefault(row["text"], []).append(row)
    notes_by_line: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for note, rows in rows_by_note.items():
        subjects = tuple(dict.fromkeys(row["scenario"] or view.shown(row["study"]) for row in rows))
        notes_by_line.setdefault((rows[0]["subject"], subjects), []).append(note)
    for (_, subjects), notes in notes_by_line.items():
        yield _line(subjects, " ".join(notes))


def _repeats_its_tests(view: View, note: Record) -> bool:
    """Whether this is a rule's note on chosen cut-offs, which each of the rule's tests has already."""
    return (
        note["code"] == CutoffChosenOnData.code
        and note["table"] == "accuracy"
        and not view.is_single(note["test"])
    )


def _notes_before_format_4(view: View) -> Iterator[str]:
    """Formats 1 to 3 have no table `notes`, so each different cell of a column `note` is shown whole."""
    subjects_by_cell: dict[str, dict[str, None]] = {}
    for table, column in _NOTED.items():
        for row in view.tables[table]:
            if row["note"]:
                subject = row[column] if column == "scenario" else view.shown(row[column])
                subjects_by_cell.setdefault(row["note"], {})[subject] = None
    for cell, subjects in subjects_by_cell.items():
        yield _line(subjects, cell)


def _line(subjects: Iterable[str], notes: str) -> str:
    return f"{listed(subjects, _MOST_SUBJECTS)}: {notes}"
