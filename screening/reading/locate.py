"""From a file to the one table in it, whatever its format."""

from importlib import import_module
from pathlib import Path

from screening.messages.reading.files import FileTooLarge, NotOrdinaryFile
from screening.problems import InputError
from screening.reading import formats, size_limits
from screening.reading.account import Account
from screening.reading.layout.search import FoundTable
from screening.settings import DatasetSettings, FileSettings


def in_file(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> FoundTable:
    if path.stat().st_size > size_limits.FILE_BYTES:
        raise InputError(FileTooLarge(size_limits.FILE_BYTES // size_limits.MEGABYTE))
    if not path.is_file():
        raise InputError(NotOrdinaryFile())
    module = import_module(f"{formats.__name__}.{formats.detect_format(path).module}")
    return module.read(path, dataset, settings, account)
