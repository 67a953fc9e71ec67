"""Bytes to grids, for Excel and OpenDocument workbooks."""

import json
import subprocess
import sys
from pathlib import Path

from screening.problems import InputError
from screening.reading import limits
from screening.reading.account import Account
from screening.reading.formats import sheets
from screening.reading.layout.search import FoundTable
from screening.reading.table import Grid, cell_text
from screening.settings import DatasetSettings, FileSettings


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    return sheets.choose(_grids(path), "workbook", dataset, settings, account)


def _grids(path: Path) -> list[Grid]:
    command = [sys.executable, "-P", "-m", "screening.reading.formats.unpack", str(path)]
    try:
        answer = json.loads(
            subprocess.run(command, capture_output=True, timeout=limits.WORKBOOK_SECONDS, check=True).stdout
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"Opening the workbook passed the limit of {limits.WORKBOOK_SECONDS} s. Save it as CSV."
        ) from None
    except subprocess.CalledProcessError:
        raise InputError(
            "This workbook is damaged, or passes the limit on size. "
            "Save it again as .xlsx or CSV, without stray "
            "cells far from the table."
        ) from None
    if "refusal" in answer:
        raise InputError(answer["refusal"])
    grids = []
    for sheet in answer["sheets"]:
        rows = ((number, list(map(cell_text, row))) for number, row in sheet["rows"])
        grids.append(Grid.of(rows, sheet=sheet["name"], hidden=sheet["hidden"]))
    return grids
