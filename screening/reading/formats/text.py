"""CSV and its relatives."""

from functools import partial
from pathlib import Path

from screening.messages.grammar import listed
from screening.problems import InputError, Problem
from screening.reading import size_limits
from screening.reading.account import Account
from screening.reading.formats import delimited, long_lists
from screening.reading.layout import kinds, layouts
from screening.reading.layout.search import FoundTable
from screening.settings import DatasetSettings, FileSettings

LONG_FILE = 2 * size_limits.MEGABYTE  # from here on, a list of people is shortened as it is read


def read(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    with path.open("rb") as file:
        chunks = iter(partial(file.read, LONG_FILE), b"")
        encoding = delimited.encoding_of(chunks, settings.encoding)
        file.seek(0)
        start = file.read(LONG_FILE)

    found = None
    if len(start) == LONG_FILE:
        found = _long_list(path, start, encoding, dataset, settings)
    if found:
        separator = found.table.separator
    else:
        grid = delimited.grid(delimited.decode(_whole(path), encoding))
        found, separator = layouts.in_grid(grid, dataset, settings), grid.separator

    account.form.append(f"text in {encoding}, separated by {delimited.SEPARATORS[separator or ',']}")
    if encoding == delimited.GUESSED and not settings.encoding:
        found = found._replace(problems=[*found.problems, *_guessed_letters(found)])
    return found


def _whole(path: Path) -> bytes:
    if path.stat().st_size > size_limits.TABLE_BYTES:
        raise InputError(
            f"Only a list of people may pass the limit of {size_limits.TABLE_BYTES // size_limits.MEGABYTE} MB."
        )
    return path.read_bytes()


def _long_list(
    path: Path, start: bytes, encoding: str, dataset: DatasetSettings, settings: FileSettings
) -> FoundTable | None:
    """The file reduced to counts, if its first bytes show a plain list of people."""
    top = delimited.grid(delimited.decode(start, encoding, final=False), most_rows=long_lists.HEAD_ROWS + 100)
    return long_lists.in_text(path, encoding, top, dataset, settings)


def _guessed_letters(found: FoundTable) -> list[Problem]:
    """A warning, if a heading or a name depends on the guessed encoding."""
    name_columns = {i for role in kinds.NAMES for i in found.roles.get(role, [])}
    texts = []
    for i, column in enumerate(found.table.columns):
        texts.append(column.heading)
        if i in name_columns:
            texts += column.values
    guessed = [text for text in texts if not text.isascii()]
    if not guessed:
        return []
    message = (
        f"The file is not Unicode, and is read as Windows-1252: {listed(guessed, 3)}. "
        "If that looks wrong, set `encoding`."
    )
    return [Problem(message, "warning")]
