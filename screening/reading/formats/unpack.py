"""Prints a workbook's cells as JSON. It runs under `guarded`."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from screening.messages.reading.formats import UnpackedTooLarge
from screening.messages.reading.sheets import SheetTooLarge, WorkbookHasPassword
from screening.reading import size_limits
from screening.reading.formats import guarded
from screening.reading.formats.guarded import Refusal

_SHEET_PART = re.compile(r"xl/worksheets/sheet\d+\.xml")
_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"([^>/]*)>(.*?)</(?:\w+:)?c>', re.DOTALL)


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """By sheet, its file within an .xlsx."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        parts[sheet.get("name", "")] = part[1:] if part.startswith("/") else f"xl/{part}"
    return parts


def _check_size(parts: list[zipfile.ZipInfo]) -> None:
    if sum(part.file_size for part in parts) > size_limits.UNPACKED_BYTES:
        raise Refusal(UnpackedTooLarge(size_limits.UNPACKED_BYTES // size_limits.MEGABYTE))


def _broken_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Errors and formulas that were never calculated, which the reader would pass off as blank."""
    if not re.search(rb't="e"|[<:]f[ >]', xml):
        return
    for letters, row, attributes, body in _CELL.findall(xml):
        value = re.search(rb"v>([^<]+)</", body)
        uncalculated = re.search(rb"[<:]f[ >]", body) and not value and b't="str"' not in attributes
        if uncalculated or b't="e"' in attributes:
            column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
            yield int(row) - 1, column - 1, value[1].decode() if value else "#UNCALCULATED"


def _rows(sheet: CalamineSheet, broken: list[tuple[int, int, str]]) -> list[tuple[int, list[Any]]]:
    height, width = (end + 1 for end in sheet.end or (0, 0))
    if width > size_limits.COLUMNS or height * width > size_limits.WORKBOOK_CELLS:
        raise Refusal(SheetTooLarge(sheet.name, size_limits.COLUMNS, size_limits.WORKBOOK_CELLS))
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for row, column, text in broken:
        with suppress(IndexError):
            rows[row][column] = text
    # A cell that is merged downwards holds for each row.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for below in rows[top + 1 : bottom + 1] if left < width else ():
            below[left] = rows[top][left]
    return [(number, row) for number, row in enumerate(rows, 1) if row.count("") < len(row)]


def _content(book: CalamineWorkbook, name: str, archive: zipfile.ZipFile | None) -> dict[str, Any]:
    broken = []
    try:
        if archive and (part := _parts(archive).get(name)):
            _check_size([archive.getinfo(part)])
            broken = list(_broken_cells(archive.read(part)))
        sheet = book.get_sheet_by_name(name)
        rows = _rows(sheet, broken)
    except Refusal as refusal:
        return {"refusal": refusal.cause}
    last_column = sheet.end[1] if sheet.end else -1
    merges = [(start, end) for start, end in sheet.merged_cell_ranges or () if start[1] <= last_column]
    return {"rows": rows, "merges": merges}


def sheets(file: str, which: str) -> list[dict[str, Any]]:
    """Every sheet's name, and the content of "all", of "none", or of the one at this place."""
    with Path(file).open("rb") as source:  # by content, since many an .xls is something else
        archive = zipfile.ZipFile(file) if source.read(2) == b"PK" else None
        if archive:  # each sheet has the limit to itself
            _check_size([part for part in archive.infolist() if not _SHEET_PART.fullmatch(part.filename)])
        source.seek(0)
        try:
            book = CalamineWorkbook.from_filelike(source)
        except PasswordError:
            raise Refusal(WorkbookHasPassword()) from None
    found = []
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for place, sheet in enumerate(worksheets):
        content = _content(book, sheet.name, archive) if which in ("all", str(place)) else {}
        found.append({"name": sheet.name, "hidden": sheet.visible != SheetVisibleEnum.Visible, **content})
    return found


if __name__ == "__main__":
    guarded.serve_as_child(sheets)
