"""No result table is stored before pandera has checked it against its declaration."""

from collections.abc import Mapping, Sequence

import pyarrow as pa

from screening.analysis.assembly import to_arrow
from screening.analysis.rows import Rows, problem_rows
from screening.pipeline.batch import failure
from screening.storage import database


def store(connection: database.Connection, by_dataset: Mapping[str, Sequence[Rows]], step: str) -> None:
    """A dataset whose rows fail a check gets an error, which keeps all its results from being published."""
    filled = dict.fromkeys(rows.table for own in by_dataset.values() for rows in own)
    if not filled:
        return
    from screening.analysis import schemas  # slow to import, and many jobs have nothing to store

    tables = {name: to_arrow(name, by_dataset) for name in (*filled, "problems")}
    errors = {}
    for name in filled:
        for dataset, fault in schemas.faults(name, tables[name]).items():
            errors[dataset] = list(
                problem_rows([failure(step, fault, "No result of this dataset is published.")])
            )
    tables["problems"] = pa.concat_tables([tables["problems"], to_arrow("problems", errors)])
    for name, table in tables.items():
        database.put(connection, name, table)


def whole(name: str, table: pa.Table) -> pa.Table:
    """For a table that belongs to no one dataset, and so cannot be withheld in part."""
    from screening.analysis import schemas

    if faults := schemas.faults(name, table):
        raise ValueError("; ".join(set(faults.values())))
    return table
