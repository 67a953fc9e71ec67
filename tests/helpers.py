"""Shared by the tests: small tables as text, and projects on disk."""

import io
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import yaml

import screening
from screening.pipeline import load
from screening.reading import files

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "screening"]
PAIR = "A,B,diseased,healthy\n+,+,80,8\n+,-,7,19\n-,+,9,23\n-,-,4,350\n"
SCENARIO = """\
design: case-control
scenarios:
  clinic: {prevalence: 0.1, losses: {false_negative: 100, false_positive: 20}, costs: {A: 0.5, B: 1}}
"""


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, skipinitialspace=True)


def analyse(tables, **settings):
    """Of CSV text, a frame, or several by name. Warnings are left to the table `problems`."""
    named = tables if isinstance(tables, dict) else {"study": tables}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return screening.analyse(
            {k: frame(v) if isinstance(v, str) else v for k, v in named.items()}, **settings
        )


def example(name, **changes):
    """One of the datasets in data/."""
    path = ROOT / "data" / name
    tables = sorted(path.glob("*.csv")) if path.is_dir() else [path.with_suffix(".csv")]
    settings = yaml.safe_load(
        (path / "dataset.yaml" if path.is_dir() else path.with_suffix(".yaml")).read_text()
    )
    return analyse({table.name: table for table in tables}, **settings | changes)


def rows(table, **equal):
    for column, value in equal.items():
        table = table[table[column] == value]
    return table


def row(table, **equal):
    found = rows(table, **equal)
    assert len(found) == 1, found
    return found.iloc[0]


def limits(found):
    return [found.estimate, found.lower, found.upper]


def write(folder, contents):
    for name, content in contents.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def read(folder, contents):
    """How the reader takes a dataset of these files."""
    return load.read(*files.of_path(write(folder / "set", contents)))


def command(*arguments, **options):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options)
    assert "Traceback" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done


def published(project, table, version="latest"):
    return pd.read_csv(project / "results" / version / "tables" / f"{table}.csv")
