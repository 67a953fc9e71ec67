"""The first job of a batch: read and validate its datasets, and store their counts in a database."""

import json
from functools import partial
from pathlib import Path

from screening.analysis import checks
from screening.analysis.cutoff_choice.choice import choose_cutoffs
from screening.analysis.inputs import Inputs
from screening.analysis.rows import problem_rows
from screening.messages.pipeline import FilesKeptChanging
from screening.pipeline import checked
from screening.pipeline.batch import Batch
from screening.pipeline.plan import fingerprint, input_hashes
from screening.problems import InputError, Problem, SettingsLines
from screening.reading import dataset as reader
from screening.reading.dataset import Reading
from screening.reading.files import Files
from screening.settings import ProjectSettings
from screening.storage import database, versions
from screening.storage.database import DatasetEntry

_TRIES = 3

# What one file would give with another line of settings.
attempt = partial(reader.attempt, choose_cutoffs=choose_cutoffs)


def inputs_of(reading: Reading) -> Inputs:
    lines = SettingsLines(reading.settings_file, reading.lines)
    return Inputs(reading.evidence, reading.settings, ProjectSettings(), lines)


def read(project: Path, files: Files) -> Reading:
    """Read a dataset, and check its settings against what it holds."""
    reading = reader.from_files(project, files, choose_cutoffs)
    if not reading.refused:
        try:
            checks.check(inputs_of(reading))
        except InputError as error:
            reading.add(*error.problems)
    return reading


def _read_unchanging(files: Files) -> tuple[Reading, dict[str, str]]:
    """A reading and the hashes of its files. Files that change meanwhile are read again."""
    hashes = input_hashes(Path(), files)
    for _ in range(_TRIES):
        reading = read(Path(), files)
        before, hashes = hashes, input_hashes(Path(), files)
        if hashes == before:
            return reading, hashes
    return Reading(problems=[Problem(FilesKeptChanging())]), hashes


def run(listing: Path, output: Path) -> None:
    batch = Batch(listing.parent, "load")
    entries, evidence, rows = {}, {}, {}
    for name, tables, settings, problems in json.loads(listing.read_text()):
        files = Files(name, tables, settings, [Problem.from_row(problem) for problem in problems])
        reading, hashes = Reading(), None
        with batch.catching_errors(name) as failures:
            reading, hashes = _read_unchanging(files)
        reading.add(*failures)
        hashes = input_hashes(Path(), files) if hashes is None else hashes
        status = (
            versions.REFUSED if reading.refused else versions.OK if reading.accounts else versions.IGNORED
        )
        entries[name] = [
            DatasetEntry(
                status=status,
                title=reading.settings.title or name,
                source=reading.settings.source or "",
                settings=reading.settings.model_dump_json(exclude_unset=True),
                settings_file=reading.settings_file or "",
                lines=json.dumps(reading.lines),
                inputs=json.dumps(
                    {path: value for path, value in hashes.items() if path not in reading.notes}
                ),
                fingerprint=fingerprint(files, hashes),
            )
        ]
        if status == versions.OK:
            evidence[name] = reading.evidence
        rows[name] = list(problem_rows(reading.problems))
    with database.writing(output) as connection:
        database.put_records(connection, database.DATASETS, entries)
        database.put_evidence(connection, evidence)
        checked.store(connection, rows, batch.step)
