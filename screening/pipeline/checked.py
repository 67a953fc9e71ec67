"""Checks result tables against their declarations with pandera, and stores them."""

from collections.abc import Iterator, Mapping, Sequence

import pyarrow as pa

from screening.analysis.assembly import pieces
from screening.analysis.rows import Rows, problem_rows
from screening.messages.pipeline import FailedCheck, ImpossibleResult
from screening.problems import Problem
from screening.storage import database


def store(connection: database.Connection, by_dataset: Mapping[str, Sequence[Rows]], step: str) -> None:
    """Check and store the rows. A dataset that fails gets an error, so none of its results is published."""
    filled = dict.fromkeys(rows.table for own in by_dataset.values() for rows in own)
    if not filled:
        return
    from screening.analysis import schemas  # slow to import, and many jobs have nothing to store

    errors: dict[str, list[Rows]] = {}

    def checked(name: str) -> Iterator[pa.Table]:
        faults: dict[str, FailedCheck] = {}
        for piece in pieces(name, by_dataset):
            faults = schemas.faults(name, piece) | faults
            yield piece
        for dataset, fault in faults.items():
            problem = Problem(ImpossibleResult(step, fault))
            errors[dataset] = list(problem_rows([problem]))

    for name in filled:
        if name != "problems":
            database.put_pieces(connection, name, checked(name))
    database.put_pieces(connection, "problems", [*checked("problems"), *pieces("problems", errors)])


def require_valid(name: str, table: pa.Table) -> pa.Table:
    """Check a table that belongs to no one dataset, and so cannot be withheld in part."""
    from screening.analysis import schemas

    if faults := schemas.faults(name, table):
        raise ValueError("; ".join(map(str, set(faults.values()))))
    return table
