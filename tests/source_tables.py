"""Tiny tables and records, for the tests of single steps of reading."""

import numpy as np
import pytest

from screening.evidence import Pools, Report, Round, Sample, Survey
from screening.reading.account import Account
from screening.reading.layout import kinds
from screening.reading.records.collection import Collection, Place
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn, TextTable
from screening.settings import DatasetSettings


def cases(names, table):
    """Parametrizes a test by {id: arguments}."""
    return pytest.mark.parametrize(names, list(table.values()), ids=list(table))


def source(text, read_as="counts", lines=None, weights=None, separator=",", **settings):
    """The table of data/t.csv, whose lines are parted by `|`. Its first row is on line 2."""
    headings, *rows = (line.split(separator) for line in text.split("|"))
    columns = [TextColumn.from_cells(name, cells) for name, *cells in zip(headings, *rows, strict=True)]
    numbers = np.array(lines or range(2, len(rows) + 2))
    table = TextTable(columns, numbers, np.array(weights or [1] * len(rows)), separator)
    dataset = DatasetSettings(**settings)
    own = dataset.for_file("t.csv").for_reading()
    roles = kinds.assign(read_as, headings, own).roles
    return SourceTable(table, read_as, roles, Account("data/t.csv"), "t", "set", dataset, own)


def counted(text, read_as="counts", **settings):
    """The same, with the counts that its reader leaves in it."""
    table = source(text, read_as, **settings)
    table.numbers = table.counts(["tp", "fn", "fp", "tn", "positive", "tested"])
    return table


def reported(table):
    """The cause, row and column of each of a table's problems."""
    return [(problem.cause, problem.row, problem.column) for problem in table.account.problems]


def placed(collection):
    """The cause, file and row of each of a collection's problems."""
    return [(problem.cause, problem.file, problem.row) for problem in collection.problems]


def sample(study="S", tests="A", diseased=(8, 2), healthy=(1, 9), stratum="", **fields):
    patterns = ("+" * len(tests), "-" * len(tests))
    return Sample(study, stratum, "cohort", tuple(tests), patterns, diseased, healthy, (0, 0))._replace(
        **fields
    )


def report(study="S", test="A", value=(0.8, 0.9), stratum="", **fields):
    blank = (np.nan, np.nan)
    return Report(study, stratum, test, value, (10, 10), blank, blank, blank, **fields)


def survey(population="S", tests="A", counts=(3, 7), stratum="", **fields):
    return Survey(population, stratum, tuple(tests), ("+" * len(tests), "-" * len(tests)), counts, **fields)


def one_round(number=1, tested=100, positive=10, confirmed=4, test="A", stratum=""):
    return Round("S", stratum, test, number, tested, positive, confirmed)


def pools(test="A", stratum=""):
    return Pools("S", stratum, test, (5,), (2,), (20,))


def collected(*records, files=None, **fields):
    """These records, on rows 2, 3 and so on. `files` has a letter for each; without it, all are in file a."""
    collection = Collection(None, **fields)
    homes = {Survey: "surveys", Round: "rounds", Pools: "pools", Sample: "studies", Report: "studies"}
    for row, (record, file) in enumerate(zip(records, files or "a" * len(records), strict=True), 2):
        getattr(collection, homes.get(type(record), "exposures")).append((record, Place(file, row)))
        collection.name_tests([record.test] if hasattr(record, "test") else getattr(record, "tests", []))
    return collection
