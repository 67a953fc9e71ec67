"""Stored columns as Python values. Records may run to millions, so equal values share one object."""

from itertools import pairwise
from typing import Any

import pyarrow as pa


def values_of(column: pa.Array) -> list[Any]:
    """What `column.to_pylist()` gives, but a list may stand for many rows, and must not be changed."""
    if column.null_count or len(column) < 2:
        return column.to_pylist()
    if pa.types.is_list(column.type):
        return _lists(column)
    if pa.types.is_string(column.type):
        coded = column.dictionary_encode()
        distinct = coded.dictionary.to_numpy(zero_copy_only=False)
        return distinct[coded.indices.to_numpy()].tolist()
    return column.to_numpy(zero_copy_only=False).tolist()


def _lists(column: pa.ListArray) -> list[list[Any]]:
    if column[1:].equals(column[:-1]):
        return [column[0].as_py()] * len(column)
    items, offsets = values_of(column.values), column.offsets.to_numpy().tolist()
    return [items[start:end] for start, end in pairwise(offsets)]
