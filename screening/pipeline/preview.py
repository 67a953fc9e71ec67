"""Reads a dataset as a run would, and finds what a run would refuse, without publishing anything."""

from pathlib import Path

from screening.analysis import latent, missed_cases, scenarios
from screening.pipeline import load
from screening.problems import InputError
from screening.reading.dataset import Reading
from screening.reading.files import Files


def of(project: Path, files: Files) -> Reading:
    reading = load.read(project, files)
    if reading.refused:
        return reading
    dataset = load.as_dataset(files.name, reading)
    for step in (
        lambda: list(latent.every(dataset)),
        lambda: missed_cases.run(dataset),
        lambda: scenarios.settings(dataset),
    ):
        try:
            step()
        except InputError as error:
            reading.add(*(problem for problem in error.problems if problem not in reading.problems))
    reading.add(*dataset.rows.problems())
    return reading
