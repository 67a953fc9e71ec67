"""Shared by the tests of layouts: a grid written on one line, and a table read back as text."""

from screening.reading.layout.search import Search
from screening.reading.table import Grid
from screening.settings import FileSettings


def grid(text, **facts):
    """Bars part the rows, and commas the cells. Nothing between two bars is a blank line."""
    return Grid.from_rows(enumerate((line.split(",") for line in text.split("|")), 1), **facts)


def settings(**keys):
    return FileSettings(**keys).for_reading()


def search(text, markers=(), headed=False, separator=",", **keys):
    return Search(grid(text, headed=headed, separator=separator), settings(**keys), markers)


def written(table):
    """The headings and the rows, as `grid` takes them."""
    rows = [[column[i] for column in table.columns] for i in range(len(table))]
    return "|".join(map(",".join, [[column.heading for column in table.columns], *rows]))


def placed(problems):
    return [(problem.cause, problem.row, problem.column) for problem in problems]


def cases(table):
    """The keywords of `parametrize` for a table of cases by name."""
    return {"argvalues": list(table.values()), "ids": list(table)}
