"""Bytes to a grid of text: one module for each format of file, listed in `FORMATS`.

A format's module has a function `read(path, dataset, settings, account) -> FoundTable`. It turns the bytes
into a `Grid`, or into a `TextTable` if the format has headings of its own, and hands that to
`screening.reading.layout.layouts`. It is imported only when needed, so that this list is quick to import.
"""

from typing import NamedTuple

SIGNATURE_BYTES = 32


class FileFormat(NamedTuple):
    module: str  # in this folder
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()  # what such a file starts with
    trust_suffix: bool = True  # whether the suffix is enough, without a signature


TEXT = FileFormat("text", (".csv", ".tsv", ".tab", ".txt"))
FORMATS = (
    TEXT,
    # Many an .xls is text under another name.
    FileFormat(
        "workbook",
        (".xlsx", ".xlsm", ".xls", ".ods"),
        (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"),
        trust_suffix=False,
    ),
    FileFormat("parquet", (".parquet", ".pq"), (b"PAR1",)),
)


def format_of(start: bytes, suffix: str) -> FileFormat:
    """By the file's first bytes; else by its suffix; else it is text.

    >>> format_of(b"PAR1", ".csv").module, format_of(b"tp,fp", ".xls").module
    ('parquet', 'text')
    """
    by_content = [known for known in FORMATS if start.startswith(known.signatures)]
    by_suffix = [known for known in FORMATS if known.trust_suffix and suffix.lower() in known.suffixes]
    return [*by_content, *by_suffix, TEXT][0]
