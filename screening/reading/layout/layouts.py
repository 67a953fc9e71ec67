"""The layouts that a table may have."""

from screening.messages.reading.formats import EmptyFile
from screening.problems import InputError
from screening.reading import privacy
from screening.reading.account import NoTable
from screening.reading.layout import long, long_form, printed, sections, side_by_side
from screening.reading.layout.search import FoundTable, Layout, Search
from screening.reading.table import Grid, TextTable
from screening.settings import DatasetSettings, FileSettings

# Tried in this order. A grid that none of them takes is read as a long table, or refused as one.
LAYOUTS: tuple[Layout, ...] = (printed.read, side_by_side.read, sections.read, long_form.read)


def in_grid(grid: Grid, dataset: DatasetSettings, settings: FileSettings) -> FoundTable:
    """Find the table, for a format in which it may stand anywhere, such as text or a workbook."""
    return _first_that_fits(Search(grid, settings, [*dataset.grades, *dataset.cutoffs]))


def in_columns(table: TextTable, dataset: DatasetSettings, settings: FileSettings) -> FoundTable:
    """Find the table, for a format whose columns have headings, such as Parquet or a DataFrame."""
    return _first_that_fits(Search(table.top(), settings, [*dataset.grades, *dataset.cutoffs], whole=table))


def _first_that_fits(search: Search) -> FoundTable:
    if not search.grid.rows:
        raise NoTable(EmptyFile())
    for layout in LAYOUTS:
        if found := layout(search):
            return found
    try:
        return long.read(search)
    except InputError as error:
        error.problems = privacy.in_unknown_table(error.problems, search.top)
        error.args = InputError(*error.problems).args
        raise
