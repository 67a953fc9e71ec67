"""Bytes to grids, for Excel and OpenDocument workbooks."""

import json
import subprocess
import sys
from pathlib import Path

from screening.problems import InputError
from screening.reading import limits
from screening.reading.table import Grid, cell_text

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def grids(path: Path) -> list[tuple[Grid, bool]]:
    """Each sheet, and whether it is hidden."""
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
    return [
        (
            Grid.of(((n, list(map(cell_text, row))) for n, row in sheet["rows"]), sheet=sheet["name"]),
            sheet["hidden"],
        )
        for sheet in answer["sheets"]
    ]
