"""Reads a dataset as a run would, and finds what a run would refuse, without publishing anything."""

from collections.abc import Callable, Sequence
from pathlib import Path

from screening.analysis.accuracy import stage as accuracy
from screening.analysis.missed_cases import stage as missed_cases
from screening.analysis.prevalence import stage as prevalence
from screening.pipeline import load
from screening.problems import InputError, Problem
from screening.reading.dataset import Reading
from screening.reading.files import Files


def of(project: Path, files: Files) -> Reading:
    """The last two stages refuse nothing, and are not run."""
    reading = load.read(project, files)
    if reading.refused:
        return reading
    inputs = load.inputs_of(reading)
    try:
        fit = accuracy.fit(inputs)
    except InputError as error:
        problems = error.problems
    else:
        problems = [
            *fit.warnings,
            *_problems(lambda: prevalence.fit(inputs, fit).warnings),
            *_problems(lambda: missed_cases.fit(inputs, fit).warnings),
        ]
    reading.add(*inputs.lines.place(problems))
    return reading


def _problems(warnings_of_fit: Callable[[], Sequence[Problem]]) -> Sequence[Problem]:
    try:
        return warnings_of_fit()
    except InputError as error:
        return error.problems
