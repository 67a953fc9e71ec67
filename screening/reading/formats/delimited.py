"""Decodes delimited text, finds its separator, and cuts it into cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from screening.messages.reading import formats as messages
from screening.problems import InputError, Problem
from screening.reading import size_limits
from screening.reading.account import NeedsSettings
from screening.reading.table import Grid

csv.field_size_limit(size_limits.LINE_BYTES)

SEPARATORS = ("\t", ";", "|", ",", " ")
GUESSED_ENCODING = "cp1252"
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(chunks: Iterable[bytes], stated: str | None) -> str:
    """The encoding: by the byte order mark; else as stated; else Unicode if it decodes, else cp1252."""
    chunks = iter(chunks)
    head = next(chunks, b"")
    for mark, name in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return name
    if stated:
        try:
            b"a".decode(stated, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(messages.UnknownEncoding(stated)) from None
        return stated
    even, odd = head[:4000:2].count(0), head[1:4000:2].count(0)
    if max(even, odd) > len(head[:4000]) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        decoder.decode(head)
        for chunk in chunks:
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return GUESSED_ENCODING
    return "utf-8"


def decode(data: bytes, encoding: str, final: bool = True) -> str:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final)
    except UnicodeError as error:
        raise _wrong_encoding(encoding, data[: getattr(error, "start", 0)].count(b"\n") + 1) from None
    return _require_text(text).removesuffix("\x1a")


def _wrong_encoding(encoding: str, row: int | None) -> NeedsSettings:
    return NeedsSettings(Problem(messages.WrongEncoding(encoding), row=row))


def _require_text(text: str) -> str:
    """The text as it is, unless it must be refused."""
    if "\0" in text:
        raise InputError(messages.NotText())
    return text


def lines_of(path: Path, encoding: str) -> Iterator[str]:
    """The lines that `decode` would give, of a file too long to hold."""
    with path.open(encoding=encoding, newline="") as file:
        try:
            while text := file.read(size_limits.LINE_BYTES):
                rest = file.readline(size_limits.TABLE_BYTES)
                yield from io.StringIO(_require_text(text + rest).removesuffix("\x1a"), newline="")
        except UnicodeError:
            raise _wrong_encoding(encoding, None) from None


def records(lines: Iterable[str], separator: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts."""

    def prepared(line: str) -> str:
        if separator == " ":
            return line.strip() + "\n"
        # Padding after a closing quote would be an error to a strict reader.
        return re.sub(rf'" +(?=[{separator}]|\s*$)', '"', line) if '" ' in line else line

    reader = csv.reader(map(prepared, lines), delimiter=separator, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for row in reader:
            if len(row) > size_limits.COLUMNS:
                raise InputError(Problem(messages.TooManyColumns(size_limits.COLUMNS), row=start))
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        is_too_long = "field limit" in str(error)  # the csv module has one class for all its errors
        cause = messages.CellTooLong() if is_too_long else messages.MisplacedQuote()
        raise InputError(Problem(cause, row=start)) from None


def separator_of(text: str) -> str:
    """The separator that cuts the most lines into equally many cells."""
    if declared := re.match(r'"?sep=(.)"?[\r\n]', text):
        return declared[1] if declared[1] in SEPARATORS else ","

    def agreement(separator: str) -> int:
        try:
            rows = islice(records(io.StringIO(text[:200_000], newline=""), separator, strict=False), 300)
            return max(Counter(len(row) for _, row in rows if len(row) > 1).values(), default=0)
        except InputError:
            return 0

    scores = {
        separator: agreement(separator) for separator in SEPARATORS if separator != " " and separator in text
    }
    best = max(scores, key=scores.__getitem__, default=",")
    return " " if not scores.get(best) and agreement(" ") >= 2 else best


def grid(text: str, most_rows: int | None = None) -> Grid:
    """The cells of a text. With `most_rows`, it may break off anywhere, and only whole rows are kept."""
    separator = separator_of(text)
    if not most_rows:
        _check_length(text, separator)
    shared: dict[str, str] = {}  # a cell that recurs is held once
    found = islice(records(_lines(text), separator, strict=most_rows is None), most_rows)
    rows = [(number, list(map(shared.setdefault, row, row))) for number, row in found]
    return grid_of(rows[:-1] if most_rows else rows, separator)


def _check_length(text: str, separator: str) -> None:
    """Refuse a table of too many rows before any is kept. A quoted cell may run over several lines."""
    rows = text.count("\n") + text.count("\r") - text.count("\r\n") + (not text.endswith(("\n", "\r")))
    if rows > size_limits.TABLE_ROWS and '"' in text:
        rows = sum(1 for _ in islice(records(_lines(text), separator), size_limits.TABLE_ROWS + 1))
    if rows > size_limits.TABLE_ROWS:
        raise InputError(messages.TooManyRows(size_limits.TABLE_ROWS))


def _lines(text: str) -> Iterator[str]:
    """The lines, split a part at a time, since a StringIO takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + size_limits.LINE_BYTES) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def grid_of(rows: list[tuple[int, list[str]]], separator: str) -> Grid:
    # A ruled line, as under a Markdown header, is layout.
    ruled = {
        number
        for number, row in rows[:60]
        if all(re.fullmatch(r"\s*(:?[-=_]{3,}:?)?\s*", cell) for cell in row)
    }
    return Grid.from_rows(((number, row) for number, row in rows if number not in ruled), separator=separator)
