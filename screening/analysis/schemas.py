"""The pandera schema of each result table, from its declaration in `tables/`.

A table that fails it shows a fault in the statistics, such as a probability above 1, and is not stored.
"""

from collections.abc import Iterator
from functools import cache

import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa

from screening.messages.pipeline import FailedCheck
from screening.tables import FLAG, NUMBER, TABLES, TEXT, WHOLE, Column

_TYPES = {TEXT: "str", NUMBER: "float64", WHOLE: "Int64", FLAG: "boolean"}
_NULLABLE = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
_SLACK = 1e-9  # for rounding errors


def _checks(column: Column) -> Iterator[pandera.Check]:
    if column.choices:
        yield pandera.Check.isin(column.choices)
    if column.bounds:
        yield pandera.Check.in_range(column.bounds[0] - _SLACK, column.bounds[1] + _SLACK)


def _ordered(lower: str, upper: str) -> pandera.Check:
    return pandera.Check(
        lambda rows: ~(rows[lower] > rows[upper]), error=f"{lower} <= {upper}", ignore_na=False
    )


@cache
def schema_of(table: str) -> pandera.DataFrameSchema:
    declared = TABLES[table]
    columns = {
        column.name: pandera.Column(_TYPES[column.type], list(_checks(column)), nullable=not column.required)
        for column in declared.columns
    }
    pairs = [(name, name.replace("lower", "upper")) for name in columns if name.endswith("lower")]
    pairs += [("start", "end")] if "end" in columns else []
    return pandera.DataFrameSchema(
        columns, [_ordered(*pair) for pair in pairs], strict=True, ordered=True, name=table
    )


def faults(table: str, rows: pa.Table) -> dict[str, FailedCheck]:
    """For each dataset whose rows fail a check, the first such check."""
    frame = rows.to_pandas(types_mapper=_NULLABLE.get)
    try:
        schema_of(table).validate(frame, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        found: dict[str, FailedCheck] = {}
        for case in errors.failure_cases.itertuples():
            datasets = frame.dataset.unique() if pd.isna(case.index) else [frame.dataset[case.index]]
            column = case.column if case.schema_context == "Column" else None
            for dataset in datasets:
                found.setdefault(dataset, FailedCheck(table, column, case.check))
        return found
    return {}
