"""Reads Excel and OpenDocument workbooks."""

import time
from functools import partial
from pathlib import Path
from typing import Any

from screening.messages.reading.formats import BinaryFile, CannotBeOpened
from screening.reading import size_limits
from screening.reading.account import Account
from screening.reading.formats import guarded, merged, sheets
from screening.reading.layout import layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import Grid, cell_text
from screening.settings import DatasetSettings, FileSettings

_DAMAGED = CannotBeOpened("workbook")


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    choices = []
    for sheet in _unpacked(path, settings.sheet):
        rows = ((number, list(map(cell_text, row))) for number, row in sheet.get("rows", []))
        grid = Grid.from_rows(rows, hidden=sheet["hidden"])
        merges = [
            merged.Merge(range(top + 1, bottom + 2), range(left, right + 1))
            for (top, left), (bottom, right) in sheet.get("merges", [])
        ]
        refusal = sheet.get("refusal")
        is_shown = bool(grid.rows or refusal) and not grid.hidden
        find = partial(_find, grid, merges, dataset, settings)
        choices.append(sheets.Sheet(sheet["name"], find, is_shown, refusal=refusal))
    return sheets.choose(choices, BinaryFile("workbook"), settings, account)


def _find(
    grid: Grid, merges: list[merged.Merge], dataset: DatasetSettings, settings: FileSettings
) -> FoundTable:
    found = layouts.in_grid(grid, dataset, settings)
    if not merges:
        return found
    return found._replace(problems=[*found.problems, *merged.merged_counts(grid, merges, found)])


def _unpacked(path: Path, wanted: str | None) -> list[dict[str, Any]]:
    """Each sheet's name, with its rows or the reason why it has none. With `wanted`, only that has rows."""
    deadline = time.monotonic() + size_limits.OPENING_SECONDS

    def ask(*which: str) -> list[dict[str, Any]]:
        answer = guarded.run_in_child("unpack", [str(path), *which], _DAMAGED, deadline - time.monotonic())
        for sheet in answer:
            if "refusal" in sheet:
                sheet["refusal"] = guarded.message_from_json(sheet["refusal"])
        return answer

    if wanted is None:
        try:
            return ask("all")
        except guarded.Crashed:
            pass  # one stray cell can exhaust the memory, so each sheet is tried by itself
    listing = ask("none")
    names = [sheet["name"] for sheet in listing]
    places = range(len(names)) if wanted is None else [sheets.place_of(wanted, names)]
    for place in places:
        try:
            listing[place] = ask(str(place))[place]
        except guarded.Crashed:
            listing[place]["refusal"] = _DAMAGED
    return listing
