"""results.xlsx: a sheet for each table, and a dictionary of their columns."""

import io
import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from screening.messages.report import TooLongForWorkbook
from screening.storage.database import Connection
from screening.tables import TABLES, TEXT
from screening.tables.columns import Table

MOST_ROWS = 10_000


class Sheet(NamedTuple):
    name: str
    widths: dict[str, int]  # by the heading of each column
    rows: Sequence[Sequence[Any]]


def write(connection: Connection, created: str, path: Path) -> None:
    save(_sheets(connection), datetime.fromisoformat(created).replace(tzinfo=None), path)


def save(sheets: Iterator[Sheet], created: datetime, path: Path) -> None:
    content = io.BytesIO()
    # XlsxWriter's own files lie beside the workbook, so that a killed run leaves nothing elsewhere.
    with TemporaryDirectory(dir=path.parent) as scratch:
        book = Workbook(content, {"constant_memory": True, "tmpdir": scratch})
        book.set_properties({"created": created})
        for sheet in sheets:
            _add(book, sheet)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, such as a full disk, which the run can explain
    path.write_bytes(content.getvalue())


def _sheets(connection: Connection) -> Iterator[Sheet]:
    yield _dictionary()
    for table in TABLES.values():
        yield _table_sheet(connection, table)


def _dictionary() -> Sheet:
    rows: list[tuple[str, str | None, str]] = []
    for table in TABLES.values():
        rows.append((table.name, None, table.meaning))
        rows += [(table.name, column.name, column.meaning.replace("`", "")) for column in table.columns]
    return Sheet("dictionary", {"table": 22, "column": 24, "meaning": 110}, rows)


def _table_sheet(connection: Connection, table: Table) -> Sheet:
    (length,) = connection.execute(f"SELECT count(*) FROM {table.name}").fetchall()[0]
    if length > MOST_ROWS:
        return Sheet(table.name, {"note": 110}, [[str(TooLongForWorkbook(table.name, length))]])
    widths = {one.name: 22 if one.type == TEXT else max(len(one.name) + 4, 13) for one in table.columns}
    return Sheet(table.name, widths, connection.execute(f"FROM {table.name} ORDER BY rowid").fetchall())


def _add(book: Workbook, sheet: Sheet) -> None:
    worksheet = book.add_worksheet(sheet.name)
    worksheet.write_row(0, 0, sheet.widths, book.add_format({"bold": True, "bottom": 1}))
    worksheet.freeze_panes(1, 0)
    worksheet.autofilter(0, 0, len(sheet.rows), len(sheet.widths) - 1)
    for column, width in enumerate(sheet.widths.values()):
        worksheet.set_column(column, column, width)
    for row, values in enumerate(sheet.rows, 1):
        for column, value in enumerate(values):
            if value is not None:
                _write_cell(worksheet, row, column, value)


def _write_cell(worksheet: Worksheet, row: int, column: int, value: str | float) -> None:
    """Writes a cell by its type, so that no text becomes a formula, a link or a number."""
    if isinstance(value, str):
        _write_text(worksheet, row, column, value)
    elif isinstance(value, bool):
        worksheet.write_boolean(row, column, value)
    elif math.isfinite(value):
        worksheet.write_number(row, column, value)
    else:
        worksheet.write_string(row, column, str(value))


def _write_text(worksheet: Worksheet, row: int, column: int, text: str) -> None:
    if text.startswith("<r>"):
        # XlsxWriter may take this for its own rich text, and store it unescaped. In pieces, it escapes it.
        worksheet.write_rich_string(row, column, text[0], text[1], text[2 : worksheet.xls_strmax])
    else:
        worksheet.write_string(row, column, text)
