"""Shared by the tests: small tables as text, and projects on disk."""

import functools
import inspect
import io
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import diagnostics
import pandas as pd
import pytest
import xlsxwriter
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
    frames = {name: frame(table) if isinstance(table, str) else table for name, table in named.items()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return diagnostics.recording(screening.analyse, frames, **settings)


def example(name, **changes):
    """One of the datasets in data/."""
    path = ROOT / "data" / name
    tables = sorted(path.glob("*.csv")) if path.is_dir() else [path.with_suffix(".csv")]
    settings = yaml.safe_load(
        (path / "dataset.yaml" if path.is_dir() else path.with_suffix(".yaml")).read_text()
    )
    return analyse({table.name: table for table in tables}, **settings | changes)


def rows(table, /, **equal):
    for column, value in equal.items():
        table = table[table[column] == value]
    return table


def row(table, /, **equal):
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
    return load.read(*files.dataset_at(write(folder / "set", contents)))


def command(*arguments, **options):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options)
    assert "Traceback" not in done.stdout + done.stderr, done.stdout + done.stderr
    return done


def published(project, table, version="latest"):
    return pd.read_csv(project / "results" / version / "tables" / f"{table}.csv")


def counts(reading):
    """The one study of a reading, as {pattern: (diseased, healthy)}."""
    assert not reading.refused, reading.problems
    (sample,) = reading.evidence.samples
    return {
        p: (a, b) for p, a, b in zip(sample.patterns, sample.diseased, sample.healthy, strict=True) if a or b
    }


def refusal(reading):
    return "\n".join(str(problem) for problem in reading.problems if problem.severity == "error")


def xlsx(merged=(), **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for place in merged:
                sheet.merge_range(place, "")
            for i, line in enumerate(cells):
                for j, cell in enumerate(line):
                    if isinstance(cell, tuple):
                        sheet.write_formula(i, j, cell[0], None, cell[1])
                    elif cell != "":
                        (sheet.write_string if isinstance(cell, str) else sheet.write)(i, j, cell)
    return data.getvalue()


def ods(cells):
    def cell(value):
        if isinstance(value, str):
            return (
                "<table:table-cell "
                f'office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
            )
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(cell, line or ['']))}</table:table-row>" for line in cells)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet>'
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body>{sheet}</office:body></office:document-content>",
        )
    return data.getvalue()


def peer(name):
    """The stored output of a script in tests/peers."""
    return pd.read_csv(ROOT / "tests/peers" / f"{name}.csv", comment="#")


def texts(column):
    """A column of text as a list, with "" where it is empty."""
    return list(column.fillna(""))


def spoilt(column):
    if pd.api.types.is_bool_dtype(column):
        return ~column
    if pd.api.types.is_numeric_dtype(column):
        return column * 1.5
    return pd.Series("spoilt", column.index)


def checks(table, columns):
    """Says which columns a test checks, and holds it to that: it must fail when any one of them is spoilt.

    The test's first argument is a fixture that gives the result tables. The test runs once more for each
    column, so anything slow belongs in a fixture.
    """

    def decorate(test):
        first = next(iter(inspect.signature(test).parameters))

        @functools.wraps(test)
        def strict(**arguments):
            tables = dict(arguments.pop(first))
            test(tables, **arguments)
            for column in columns.split():
                wrong = tables[table].assign(**{column: spoilt(tables[table][column])})
                try:
                    test(tables | {table: wrong}, **arguments)
                except (AssertionError, LookupError, ValueError):
                    continue
                pytest.fail(f"The test still passes when {table}.{column} is wrong.")

        return strict

    return decorate


def said(found, sentences):
    """Which of these, each {name: (table, words)}, stand in the table's notes, or among the warnings."""
    shown = set()
    for name, (table, words) in sentences.items():
        column = found[table]["message" if table == "problems" else "note"]
        if any(words in text for text in column.dropna()):
            shown.add(name)
    return shown
