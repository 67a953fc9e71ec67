"""Prints a workbook's cells as JSON.

It runs as a process of its own, since a damaged workbook can make the reader abort or exhaust memory.
"""

import json
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from screening.reading import limits

_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"([^>/]*)>(.*?)</(?:\w+:)?c>', re.DOTALL)


class Refusal(Exception):
    pass


def _broken_cells(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, int, str]]:
    """Errors and formulas that were never calculated, which the reader would pass off as blank."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return
    parts = {
        e.get("Id"): e.get("Target", "")
        for e in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = next(parts[value] for key, value in sheet.items() if key.endswith("}id"))
        xml = archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
        for letters, row, attributes, body in (
            _CELL.findall(xml) if re.search(rb't="e"|[<:]f[ >]', xml) else ()
        ):
            value = re.search(rb"v>([^<]+)</", body)
            uncalculated = re.search(rb"[<:]f[ >]", body) and not value and b't="str"' not in attributes
            if uncalculated or b't="e"' in attributes:
                column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
                yield (
                    sheet.get("name", ""),
                    int(row) - 1,
                    column - 1,
                    value[1].decode() if value else "#UNCALCULATED",
                )


def _rows(sheet: CalamineSheet, broken: list[tuple[int, int, str]]) -> list[tuple[int, list[Any]]]:
    height, width = (end + 1 for end in sheet.end or (0, 0))
    if width > limits.COLUMNS or height * width > limits.WORKBOOK_CELLS:
        raise Refusal(
            f'The sheet "{sheet.name}" passes the limit of {limits.COLUMNS:,} columns or '
            f"{limits.WORKBOOK_CELLS:,} "
            "cells. Delete stray cells far from the table, or save it as CSV."
        )
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row, column, text in broken:
        with suppress(IndexError):
            rows[row][column] = text
    for (top, left), (bottom, _) in (
        sheet.merged_cell_ranges or ()
    ):  # a cell merged downwards holds for each row
        for below in rows[top + 1 : bottom + 1] if left < width else ():
            below[left] = rows[top][left]
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


def _sheets(path: Path) -> list[dict[str, Any]]:
    broken = []
    if zipfile.is_zipfile(path) and path.open("rb").read(2) == b"PK":
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
                raise Refusal(
                    "Unpacked, the workbook passes the limit of "
                    f"{limits.WORKBOOK_BYTES // limits.MEGABYTE:,} MB."
                )
            broken = list(_broken_cells(archive))
    with path.open("rb") as file:  # by content, since many an .xls is something else
        book = CalamineWorkbook.from_filelike(file)
    return [
        {
            "name": sheet.name,
            "hidden": sheet.visible != SheetVisibleEnum.Visible,
            "rows": _rows(
                book.get_sheet_by_name(sheet.name), [cell[1:] for cell in broken if cell[0] == sheet.name]
            ),
        }
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # not every system allows it
        resource.setrlimit(resource.RLIMIT_AS, (limits.WORKBOOK_MEMORY,) * 2)
    try:
        answer: dict[str, Any] = {"sheets": _sheets(Path(sys.argv[1]))}
    except Refusal as refusal:
        answer = {"refusal": str(refusal)}
    except PasswordError:
        answer = {"refusal": "The workbook has a password. Save a copy without one."}
    sys.stdout.write(json.dumps(answer, default=str))


if __name__ == "__main__":
    main()
