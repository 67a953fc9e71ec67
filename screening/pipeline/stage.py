"""The job of one stage: read a batch's evidence and earlier fits, run the stage, and store what it gives."""

import json
import pickle
from collections.abc import Iterator, Sequence
from pathlib import Path

from screening.analysis.inputs import Inputs
from screening.analysis.rows import Rows, problem_rows
from screening.analysis.stages import STAGES, Fit
from screening.pipeline import checked
from screening.pipeline.batch import Batch
from screening.problems import SettingsLines
from screening.settings import DatasetSettings, ProjectSettings
from screening.storage import database, versions


def datasets_in(connection: database.Connection, project: ProjectSettings) -> Iterator[tuple[str, Inputs]]:
    """The datasets that were not refused, from a batch's database or a published one."""
    entries = database.get_entries(connection)
    evidence = database.get_evidence(connection, entries)
    for name, entry in entries.items():
        if entry.status == versions.OK:
            settings = DatasetSettings.model_validate_json(entry.settings)
            lines = SettingsLines(entry.settings_file or None, json.loads(entry.lines))
            yield name, Inputs(evidence[name], settings, project, lines)


def run(name: str, evidence: Path, earlier: Sequence[Path], output: Path, fits_file: Path) -> None:
    """Run one stage on a batch.

    `earlier` has a file of fits by dataset for each stage that is needed. A refused dataset has no fit.
    """
    stage, batch = STAGES[name], Batch(evidence.parent, name)
    needed = {need: pickle.loads(path.read_bytes()) for need, path in zip(stage.needs, earlier, strict=True)}
    fits: dict[str, Fit] = {}
    rows: dict[str, list[Rows]] = {}
    with database.connect(evidence, read_only=True) as connection:
        datasets = dict(datasets_in(connection, batch.settings))
        for dataset in batch.plan.batches[batch.folder.name]:
            if dataset not in datasets or any(dataset not in found for found in needed.values()):
                batch.record_progress()
                continue
            own = {need: found.pop(dataset) for need, found in needed.items()}
            with batch.catching_errors(dataset) as errors:
                result = stage.run(datasets.pop(dataset), own)
                fits[dataset] = result.fit
                rows[dataset] = [*result.rows, *problem_rows(result.warnings)]
            if errors:
                rows[dataset] = list(problem_rows(errors))
    is_needed = any(name in later.needs for later in STAGES.values())
    fits_file.write_bytes(pickle.dumps(fits if is_needed else {}))
    with database.writing(output) as connection:
        checked.store(connection, rows, name)
