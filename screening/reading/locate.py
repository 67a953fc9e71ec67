"""From a file to the one table in it, whatever its format."""

from collections.abc import Sequence
from pathlib import Path

from screening.problems import InputError, Problem, listed
from screening.reading import header, limits, text
from screening.reading.kinds import Layout
from screening.reading.sheet import Account
from screening.reading.table import Grid, Table
from screening.settings import DatasetSettings, FileSettings


class NoTable(InputError):
    """Nothing in the file looks like a table, so it may be a note."""


def in_file(
    path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> tuple[Table, Layout]:
    if path.stat().st_size > limits.FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE:,} MB.")
    data = path.read_bytes()
    grid = text.grid(text.decode(data, text.encoding_of([data], settings.encoding)))
    return in_grid(grid, dataset, settings, account)


def in_grid(
    grid: Grid, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> tuple[Table, Layout]:
    found = find_header(grid, settings, [*dataset.grades, *dataset.cutoffs])
    table, problems = header.table_under(grid, found)
    account.problems += problems
    return table, found.layout


def find_header(grid: Grid, settings: FileSettings, markers: Sequence[str]) -> header.Header:
    if not grid.rows:
        raise NoTable("The file is empty.")
    found = header.by_columns(grid, settings)
    if found is None:
        if unknown := header.unknown_headings(grid, settings):
            raise NoTable(*unknown)
        if near := header.near_miss(grid, settings):
            raise InputError(near)
        found = header.of_patterns(grid, settings, markers)
    if found is None:
        row, headings = header.likely_header(grid)
        message = (
            f"No kind of table has the headings {listed(heading[:40] for heading in headings)}. "
            "Say what they are, as in "
            "`columns: {tp: HEADING, fp: HEADING, fn: HEADING, tn: HEADING}`, "
            "`columns: {positive: HEADING, tested: HEADING}` or `columns: {reference: HEADING, tests: "
            "[HEADING]}`."
        )
        raise NoTable(Problem(message, row=row))
    header.check_clashes(found, grid.numbers[found.last])
    return found
