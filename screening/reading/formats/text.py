"""Reads CSV and other delimited text."""

from functools import partial
from pathlib import Path

from screening.messages.private import Private
from screening.messages.reading import formats as messages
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

    reduced = _long_list(path, start, encoding, dataset, settings) if len(start) == LONG_FILE else None
    if reduced:
        found, separator = reduced, reduced.table.separator
    else:
        grid = delimited.grid(delimited.decode(_whole(path), encoding))
        found, separator = layouts.in_grid(grid, dataset, settings), grid.separator

    account.form.append(messages.DelimitedText(encoding, separator or ","))
    if reduced:
        account.form.append(messages.ReducedToCounts(int(reduced.table.weights.sum())))
    if encoding == delimited.GUESSED_ENCODING and not settings.encoding:
        found = found._replace(problems=[*found.problems, *_encoding_warnings(found)])
    return found


def _whole(path: Path) -> bytes:
    if path.stat().st_size > size_limits.TABLE_BYTES:
        raise InputError(messages.TextTooLarge(size_limits.TABLE_BYTES // size_limits.MEGABYTE))
    return path.read_bytes()


def _long_list(
    path: Path, start: bytes, encoding: str, dataset: DatasetSettings, settings: FileSettings
) -> FoundTable | None:
    """The file reduced to counts, if its first bytes show a plain list of people."""
    top = delimited.grid(delimited.decode(start, encoding, final=False), most_rows=long_lists.HEAD_ROWS + 100)
    return long_lists.in_text(path, encoding, top, dataset, settings)


def _encoding_warnings(found: FoundTable) -> list[Problem]:
    """A warning, if a heading or a name depends on the guessed encoding."""
    name_columns = {i for role in kinds.NAMES for i in found.roles.get(role, [])}
    texts = []
    for i, column in enumerate(found.table.columns):
        texts.append(column.heading)
        if i in name_columns:
            texts += column.values
    guessed = [Private(text) for text in texts if not text.isascii()]
    return [Problem(messages.EncodingGuessed(guessed))] if guessed else []
