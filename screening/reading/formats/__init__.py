"""Bytes to a grid of text: one module for each format of file, listed in `FORMATS`.

A format's module has a function `read(path, dataset, settings, account) -> FoundTable`. It turns the bytes
into a `Grid`, or into a `TextTable` if the format has headings of its own, and hands that to
`screening.reading.layout.layouts`. It is imported only when needed, so that this list is quick to import.
"""

from pathlib import Path
from typing import NamedTuple

from screening.messages.reading.formats import Program

SIGNATURE_BYTES = 32


class FileFormat(NamedTuple):
    module: str  # in this folder
    suffixes: tuple[str, ...]
    signatures: tuple[bytes, ...] = ()  # what such a file starts with
    trust_suffix: bool = True  # whether the suffix is enough, without a signature
    program: Program | None = None  # that writes it, where one module reads several formats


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
    FileFormat("programs", (".dta",), (b"<stata_dta>",), program="Stata"),
    FileFormat("programs", (".sav", ".zsav"), (b"$FL2", b"$FL3"), program="SPSS"),
    FileFormat("programs", (".sas7bdat",), (bytes(12) + b"\xc2\xea\x81\x60",), program="SAS"),
    FileFormat("programs", (".xpt",), (b"HEADER RECORD*******LIB",), program="SAS transport"),
    FileFormat("programs", (".rda", ".rdata", ".rds"), (b"RDX2\n", b"RDX3\n"), program="R"),
)


def format_of(start: bytes, suffix: str) -> FileFormat:
    """A file's format: by its first bytes; else by its suffix; else it is text.

    >>> format_of(b"PAR1", ".csv").module, format_of(b"tp,fp", ".xls").module
    ('parquet', 'text')
    """
    by_content = [known for known in FORMATS if start.startswith(known.signatures)]
    by_suffix = [known for known in FORMATS if known.trust_suffix and suffix.lower() in known.suffixes]
    return [*by_content, *by_suffix, TEXT][0]


def detect_format(path: Path) -> FileFormat:
    with path.open("rb") as file:
        return format_of(file.read(SIGNATURE_BYTES), path.suffix)
