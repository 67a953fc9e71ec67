"""Reads a dataset as a run would, and finds what a run would refuse, without publishing anything."""

from pathlib import Path

from screening.analysis.stages import STAGES, Fit, warnings_of
from screening.pipeline import load
from screening.problems import InputError
from screening.reading.dataset import Reading
from screening.reading.files import Files


def read_and_check(project: Path, files: Files) -> Reading:
    reading = load.read(project, files)
    if reading.refused or not reading.accounts:
        return reading
    inputs = load.inputs_of(reading)
    fits: dict[str, Fit] = {}
    for name, stage in STAGES.items():
        if stage.checks_input and all(need in fits for need in stage.needs):
            try:
                fits[name] = stage.fit(inputs, fits)
                reading.add(*warnings_of(fits[name], inputs))
            except InputError as error:
                reading.add(*error.problems)
    return reading
