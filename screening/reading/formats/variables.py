"""The tables of a statistics program, as they pass from the process that opens the file to ours."""

import base64
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from screening.messages.base import Message
from screening.messages.reading.programs import StoredTableTooLarge
from screening.reading import size_limits
from screening.reading.formats.guarded import Refusal, message_from_json


class Variable(NamedTuple):
    name: str
    variable_label: str
    values: list[str]  # the distinct ones, as they are stored
    packed: str  # for each row, the index of its value
    labels: dict[str, str]  # by value
    missing: list[str]  # the values that the file declares missing

    def codes(self) -> np.ndarray:
        return np.frombuffer(base64.b64decode(self.packed), _index_type(len(self.values)))


class StoredTable(NamedTuple):
    name: str
    variables: Sequence[Variable] = ()
    row_names: Variable | None = None
    warnings: Sequence[Message] = ()
    refusal: Message | None = None  # why it cannot be read

    @classmethod
    def from_json(cls, fields: list[Any]) -> "StoredTable":
        name, variables, row_names, warnings, refusal = fields
        return cls(
            name,
            [Variable(*variable) for variable in variables],
            Variable(*row_names) if row_names else None,
            [message_from_json(warning) for warning in warnings],
            message_from_json(refusal) if refusal else None,
        )


def _index_type(distinct: int) -> np.dtype:
    return np.min_scalar_type(distinct)


def text(value: Any) -> str:
    """A stored value as it would be typed. Single precision keeps its own digits: 0.7, not 0.699999988."""
    if not isinstance(value, float | np.floating):
        return "" if pd.isna(value) else str(value)
    if math.isnan(value):
        return ""
    is_short = isinstance(value, np.float32) and not value.is_integer()
    return str(value) if is_short else f"{value + 0.0:.15g}"


def variable(
    name: str,
    cells: np.ndarray,
    variable_label: str = "",
    labels: Mapping[Any, str] | None = None,
    missing: Sequence[tuple[Any, Any]] = (),
) -> Variable:
    """A variable made of its cells. `missing` holds ranges, each from its lowest value to its highest."""
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    packed = base64.b64encode(codes.astype(_index_type(len(distinct))).tobytes()).decode()
    declared = []
    for low, high in missing:
        comparable = (value for value in distinct if text(value) and _is_text(value) == _is_text(low))
        declared += [text(value) for value in comparable if low <= value <= high]
    by_text = {text(value): label for value, label in (labels or {}).items() if text(value)}
    return Variable(name, variable_label, [text(value) for value in distinct], packed, by_text, declared)


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def check_size(rows: int, columns: int) -> None:
    if (
        rows > size_limits.TABLE_ROWS
        or columns > size_limits.COLUMNS
        or rows * columns > size_limits.STORED_CELLS
    ):
        raise Refusal(
            StoredTableTooLarge(size_limits.TABLE_ROWS, size_limits.COLUMNS, size_limits.STORED_CELLS)
        )
