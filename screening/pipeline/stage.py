"""The job of one stage: read a batch's database, call the library, and store the stage's tables."""

import json
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from screening.analysis.dataset import Dataset
from screening.analysis.rows import Rows, to_arrow
from screening.analysis.stages import STAGES
from screening.pipeline.batch import Batch
from screening.settings import DatasetSettings, ProjectSettings
from screening.storage import database, versions


def datasets_in(connection: database.Connection, project: ProjectSettings) -> list[Dataset]:
    """The datasets that were not refused, from a batch's database or a published one."""
    entries = database.get_entries(connection)
    evidence = database.get_evidence(connection, entries)
    return [
        Dataset(
            name,
            DatasetSettings.model_validate_json(entry.settings),
            evidence[name],
            project,
            entry.settings_file or None,
            json.loads(entry.lines),
        )
        for name, entry in entries.items()
        if entry.status == versions.OK
    ]


def run(stage: str, evidence: Path, earlier: Sequence[Path], output: Path, fits_file: Path) -> None:
    """`earlier` holds the models that the stages before have fitted; None marks a refused dataset."""
    batch = Batch(evidence.parent, stage)
    with database.connect(evidence, read_only=True) as connection:
        datasets = {dataset.name: dataset for dataset in datasets_in(connection, batch.settings)}
        rows, fits = _analyse(batch, datasets, [pickle.loads(path.read_bytes()) for path in earlier])
    fits_file.write_bytes(pickle.dumps(fits))
    with database.writing(output) as connection:
        for table in dict.fromkeys(table for own in rows for table in own.chunks):
            database.put(connection, table, to_arrow(table, rows))


def _analyse(
    batch: Batch, datasets: dict[str, Dataset], inherited: list[dict[str, Any]]
) -> tuple[list[Rows], dict[str, Any]]:
    fits: dict[str, dict[Any, Any] | None] = {}
    rows = []
    for name in batch.plan.batches[batch.folder.name]:
        if name not in datasets or any(found.get(name) is None for found in inherited):
            batch.tick()
            continue
        dataset = datasets.pop(name)
        known = {key: value for found in inherited for key, value in found[name].items()}
        dataset.fits.update(known)
        with batch.guarding(name) as errors:
            STAGES[batch.step](dataset)
        for problem in errors:
            dataset.rows.add_problem(problem)
        fits[name] = (
            None if errors else {key: value for key, value in dataset.fits.items() if key not in known}
        )
        rows.append(dataset.rows)
    return rows, fits
