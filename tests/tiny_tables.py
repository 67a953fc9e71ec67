"""Shared by the tests of the readers: tables typed on one line, with `|` between their rows."""

import tempfile
from pathlib import Path
from unittest import mock

import pytest
from diagnostics import problems
from helpers import read

from screening.reading import dataset, suggestions


def take(tables, settings=""):
    """The reading of t.csv, or of several by name. Problems stay unmerged, and keep their suggestions."""
    named = tables if isinstance(tables, dict) else {"t": tables}
    files = {f"{name}.csv": text.replace("|", "\n") + "\n" for name, text in named.items()}
    if settings:
        files["dataset.yaml"] = settings.replace("|", "\n")
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(suggestions, "with_trial_remarks", lambda found, attempt: found),
        mock.patch.object(dataset, "merged", list),
    ):
        return read(Path(folder), files)


def accepted(tables, settings=""):
    """The evidence of a dataset that must not be refused."""
    reading = take(tables, settings)
    assert not reading.refused, reading.problems
    return reading.evidence


def places(reading, kind):
    """The row and the column of each problem of this class."""
    return [(problem.row, problem.column) for problem in problems(reading, kind)]


def errors(reading):
    """The class, the row and the column of each error."""
    return [(type(one.cause), one.row, one.column) for one in reading.problems if one.severity == "error"]


def cells(sample):
    """As {pattern: (diseased, healthy, unverified)}."""
    counts = zip(sample.diseased, sample.healthy, sample.unverified, strict=True)
    return dict(zip(sample.patterns, counts, strict=True))


def uses(reading, heading):
    """What the account of the first file says of a column."""
    return dict(reading.accounts[0].columns)[heading].uses


def cases(names, table):
    """Parametrizes a test by {id: arguments}."""
    return pytest.mark.parametrize(names, table.values(), ids=list(table))
