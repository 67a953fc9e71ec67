"""Prints the tables of an R file as JSON. It runs under `guarded`.

Only vectors and their attributes are looked at. Functions, promises and environments are passed by.
"""

import bz2
import gzip
import lzma
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rdata.parser import CharFlags, RObject, RObjectType

from screening.messages.reading import programs as messages
from screening.messages.reading.formats import UnpackedTooLarge, WrongEncoding
from screening.reading import size_limits
from screening.reading.formats import guarded, r_parser, variables
from screening.reading.formats.guarded import Refusal
from screening.reading.formats.variables import StoredTable, Variable

_OPENERS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_VECTORS = (RObjectType.LGL, RObjectType.INT, RObjectType.REAL, RObjectType.STR)
_DEEPEST_LIST = 3


def _unpacked(path: Path) -> bytes:
    with path.open("rb") as file:
        start = file.read(8)
    opener = next((opener for mark, opener in _OPENERS.items() if start.startswith(mark)), open)
    with opener(path, "rb") as file:
        data = file.read(size_limits.UNPACKED_BYTES + 1)
    if len(data) > size_limits.UNPACKED_BYTES:
        raise Refusal(UnpackedTooLarge(size_limits.UNPACKED_BYTES // size_limits.MEGABYTE))
    if data.startswith(tuple(_OPENERS)):
        raise Refusal(messages.CompressedTwice())
    return data


def _pairs(node: RObject | None) -> dict[str, RObject]:
    """The members of a pairlist, such as a workspace or the attributes of an object."""
    found = {}
    while node is not None and node.info.type is RObjectType.LIST:
        if node.tag is not None:
            symbol = node.tag.referenced_object or node.tag
            found[symbol.value.value.decode(errors="replace")] = node.value[0]
        node = node.value[1]
    return found


class RObjects:
    """Finds the tables among the objects of one file, whose unmarked text has one encoding."""

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding

    def tables(self, name: str, node: RObject, depth: int = 0) -> Iterator[StoredTable]:
        attributes = _pairs(node.attributes)
        classes = self._texts(attributes.get("class"))
        try:
            if "data.frame" in classes:
                yield self._frame(name, node, attributes)
            elif node.info.type in _VECTORS and "dim" in attributes:
                yield self._array(name, node, attributes)
            elif node.info.type is RObjectType.VEC and not classes and depth < _DEEPEST_LIST:
                names = self._texts(attributes.get("names")) or [""] * len(node.value)
                for place, (own, member) in enumerate(zip(names, node.value, strict=True), 1):
                    inner = own or str(place)
                    yield from self.tables(f"{name}${inner}" if name else inner, member, depth + 1)
        except Refusal as refusal:
            yield StoredTable(name, refusal=refusal.cause)

    def _string(self, node: RObject) -> str:
        if node.value is None:
            return ""
        if node.info.gp & CharFlags.LATIN1:
            return node.value.decode("cp1252", errors="replace")
        try:
            return node.value.decode("utf-8" if node.info.gp & CharFlags.UTF8 else self.encoding)
        except (UnicodeError, LookupError):
            raise Refusal(WrongEncoding(None)) from None

    def _cells(self, node: RObject) -> np.ndarray:
        """A vector's values, with NaN or empty text for NA."""
        if node.info.type is RObjectType.STR:
            return np.array([self._string(cell) for cell in node.value], object)
        numbers = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
        if node.info.type is RObjectType.LGL:
            return np.where(np.isnan(numbers), "", np.where(numbers == 1, "TRUE", "FALSE")).astype(object)
        return numbers

    def _texts(self, node: RObject | None) -> list[str]:
        if node is None or node.info.type not in _VECTORS:
            return []
        return [variables.text(cell) for cell in self._cells(node)]

    def _variable(self, name: str, node: RObject) -> Variable:
        attributes = _pairs(node.attributes)
        classes = self._texts(attributes.get("class"))
        variable_label = " ".join(self._texts(attributes.get("label")))
        cells = self._cells(node)
        if "factor" in classes:  # its numbers are only places among its levels
            levels = np.array(["", *self._texts(attributes.get("levels"))], object)
            cells = levels[np.nan_to_num(cells).astype(int)]
        elif "Date" in classes:
            days = np.floor(cells).astype("datetime64[D]")
            cells = np.where(np.isnat(days), "", days.astype(str)).astype(object)
        elif "integer64" in classes:  # whole numbers, kept in the bits of doubles
            whole = cells.view(np.int64)
            cells = np.where(whole == np.iinfo(np.int64).min, "", whole.astype(str)).astype(object)

        # The package haven keeps the labels and missing values of Stata and SPSS in these attributes.
        labels, missing = {}, []
        if coded := attributes.get("labels"):
            names = self._texts(_pairs(coded.attributes).get("names"))
            labels = dict(zip(self._texts(coded), names, strict=False))
        if "na_values" in attributes:
            missing += [(value, value) for value in self._cells(attributes["na_values"])]
        if "na_range" in attributes:
            low, high = self._cells(attributes["na_range"])
            missing.append((low, high))
        return variables.variable(name, cells, variable_label, labels, missing)

    def _frame(self, name: str, node: RObject, attributes: dict[str, RObject]) -> StoredTable:
        plain, nested = [], []
        for heading, column in zip(self._texts(attributes.get("names")), node.value, strict=True):
            shape = self._texts(_pairs(column.attributes).get("dim"))
            if column.info.type in _VECTORS and set(shape[1:]) <= {"1"}:
                plain.append((heading, column))
            else:
                nested.append(heading)
        lengths = {len(column.value) for _, column in plain}
        if len(lengths) > 1:
            raise Refusal(messages.RTableDamaged("data frame"))
        variables.check_size(max(lengths, default=0), len(plain))
        found = [self._variable(heading, column) for heading, column in plain]
        names = attributes.get("row.names")
        is_named = names is not None and names.info.type is RObjectType.STR and len(names.value) in lengths
        warnings = [messages.NestedColumn(nested)] if nested else []
        return StoredTable(name, found, _row_names(self._texts(names)) if is_named else None, warnings)

    def _array(self, name: str, node: RObject, attributes: dict[str, RObject]) -> StoredTable:
        shape = [int(size) for size in attributes["dim"].value]
        if math.prod(shape) != len(node.value):
            raise Refusal(messages.RTableDamaged("array"))
        levels: list[list[str]] = [[] for _ in shape]
        dimensions = []
        if dimnames := attributes.get("dimnames"):
            levels = [self._texts(dimension) for dimension in dimnames.value]
            dimensions = self._texts(_pairs(dimnames.attributes).get("names"))

        if dimensions and all(dimensions) and all(levels) and node.info.type is not RObjectType.STR:
            variables.check_size(len(node.value), len(shape) + 1)
            return StoredTable(name, _row_for_each_cell(dimensions, levels, self._cells(node)))
        if len(shape) != 2 or not levels[1]:
            raise Refusal(messages.ArrayWithoutNames())
        variables.check_size(*shape)
        columns = self._cells(node).reshape(shape, order="F").T
        found = [variables.variable(*column) for column in zip(levels[1], columns, strict=True)]
        return StoredTable(name, found, _row_names(levels[0], keep_numbers=shape[0] == 2))


def _row_for_each_cell(dimensions: list[str], levels: list[list[str]], counts: np.ndarray) -> list[Variable]:
    """A contingency table, as R's `as.data.frame` lays it out."""
    places = np.unravel_index(np.arange(len(counts)), [len(names) for names in levels], order="F")
    found = []
    for dimension, names, place in zip(dimensions, levels, places, strict=True):
        found.append(variables.variable(dimension, np.array(names, object)[place]))
    return [*found, variables.variable("count", counts)]


def _row_names(names: list[str], keep_numbers: bool = False) -> Variable | None:
    """Row names as a variable. Mere numbers are old positions, unless they are the 0 and 1 of a 2×2 table."""
    if not names or (all(map(str.isdigit, names)) and not keep_numbers):
        return None
    return variables.variable("", np.array(names, object))


def tables(file: str, _program: str, encoding: str) -> list[StoredTable]:
    data = _unpacked(Path(file))
    is_workspace = data.startswith(b"RD")
    parsed = r_parser.parse(data)
    objects = RObjects(encoding or parsed.extra.encoding or "utf-8")
    found: list[StoredTable] = []
    for name, node in (_pairs(parsed.object) if is_workspace else {"": parsed.object}).items():
        found += objects.tables(name, node)
    if not found:
        raise Refusal(messages.NoRTable())
    return found


if __name__ == "__main__":
    guarded.serve_as_child(tables)
