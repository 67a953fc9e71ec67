"""File operations with fallbacks, since a Windows share may lack links, modes and flushing of folders."""

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path


def link_or_copy(source: Path | str, target: Path | str) -> None:
    """Make a hard link, or a copy where links are not possible."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def freeze(path: Path) -> None:
    """Flush a file to the disk, and make it read-only if possible."""
    with suppress(OSError):
        path.chmod(0o444)
    flush(path)


def flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
            raise
    finally:
        os.close(descriptor)


def remove(folder: Path) -> None:
    """Delete a folder with its files, even read-only ones, which Windows would not delete."""
    try:
        shutil.rmtree(folder)
    except PermissionError:
        for path in folder.rglob("*"):
            with suppress(OSError):
                path.chmod(0o700 if path.is_dir() else 0o644)
        shutil.rmtree(folder)
