"""Groups files into datasets. Quick to import, since a run with nothing to do needs only this."""

import hashlib
import stat
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from screening.messages.reading import files as messages
from screening.problems import InputError, Problem
from screening.reading import unread_files
from screening.reading.formats import FORMATS

TABLES = tuple(suffix for known in FORMATS for suffix in known.suffixes)
SETTINGS = (".yaml", ".yml")
UNREADABLE = "unreadable"
NO_TABLE = messages.DatasetWithoutTable()


class Files(NamedTuple):
    """One dataset's files, as paths from the project's folder."""

    name: str
    tables: list[str]
    settings: list[str]
    problems: list[Problem]

    @property
    def is_empty(self) -> bool:
        return not (self.tables or self.settings or self.problems)


def printable(name: str) -> str:
    """A file's name with any bytes that are not UTF-8 spelled out, so that it can be stored as text."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")


def composed(name: str) -> str:
    """The name in Unicode form NFC, since macOS stores "é" as two characters and editors type it as one."""
    return unicodedata.normalize("NFC", name)


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not unread_files.is_hidden(path.name))


def _inner_folder_warnings(folder: Path, shown: str) -> list[Problem]:
    try:
        names = [
            printable(path.relative_to(folder.parent).as_posix()) for path in unread_files.files_under(folder)
        ]
    except OSError:
        names = [printable(folder.name)]
    return [Problem(messages.InnerFolderNotRead(names), shown)] if names else []


def _mode(path: Path) -> int | None:
    """The file's mode, or None after any error, since a dead mount fails otherwise than a lost file."""
    try:
        return path.stat().st_mode
    except OSError:
        return None


def _is_folder(path: Path) -> bool:
    return stat.S_ISDIR(_mode(path) or 0)


def _is_broken_link(path: Path) -> bool:
    """Whether it is a broken link that matters: any but one to a note, whose loss changes no number."""
    # A link without a suffix may have led to a folder.
    return path.is_symlink() and _mode(path) is None and not (path.suffix and unread_files.is_note(path))


def _link_target(link: Path) -> str:
    return printable(str(link.readlink()))


def _classify(name: str, paths: list[Path], project: Path, in_folder: bool) -> Files:
    """Sort one dataset's paths into tables, settings and those that are not read."""
    files = Files(printable(name), [], [], [])
    for path in paths:
        relative, suffix = path.relative_to(project).as_posix(), path.suffix.lower()
        shown = printable(relative)
        if _is_broken_link(path):
            files.problems.append(Problem(messages.BrokenLink(_link_target(path)), shown))
        elif _is_folder(path):
            files.problems.extend(_inner_folder_warnings(path, shown))
        elif suffix in TABLES:
            files.tables.append(relative)
        elif suffix in SETTINGS and (not in_folder or path.stem.lower() == "dataset"):
            files.settings.append(relative)
        elif suffix in SETTINGS:
            files.problems.append(Problem(messages.SettingsFileMisnamed(), shown))
        elif not unread_files.is_note(path):
            files.problems.append(Problem(messages.FileNotRead(printable(path.name)), shown))
    only_documents = not in_folder and all(
        unread_files.is_document(path) or unread_files.is_note(path) for path in paths
    )
    explained = only_documents or any(map(_is_broken_link, paths))
    if files.problems and not (files.tables or files.settings or explained):
        files.problems.append(Problem(NO_TABLE, files.problems[0].file))
    if len(files.settings) > 1:
        files.problems.append(Problem(messages.TwoSettingsFiles(), printable(files.settings[1])))
    return files


def dataset_at(path: Path) -> tuple[Path, Files]:
    """The dataset of one folder or one loose file, anywhere, and the folder that its paths start from."""
    if path.is_dir():
        return path.parent, _classify(path.name, _visible(path), path.parent, in_folder=True)
    beside = [other for suffix in SETTINGS if (other := path.with_suffix(suffix)).is_file() and other != path]
    return path.parent, _classify(path.stem, [path, *beside], path.parent, in_folder=False)


def _in_folder(folder: Path, project: Path) -> Files:
    """The dataset of one folder under data/."""
    shown = printable(f"data/{folder.name}")
    try:
        files = _classify(folder.name, _visible(folder), project, in_folder=True)
        if files.is_empty and folder.is_symlink():
            files.problems.append(Problem(messages.EmptyMountPoint(_link_target(folder)), shown))
    except OSError as error:
        problem = Problem(messages.FolderUnreadable(str(error.strerror)), shown)
        return Files(printable(folder.name), [], [], [problem])
    return files


def _beside_folder(loose: Files) -> list[Problem]:
    """The problems of loose files that have the name of a dataset's folder. A text file may be a note."""
    clashing = [path for path in loose.tables + loose.settings if not path.lower().endswith(".txt")]
    if clashing:
        return [Problem(messages.FileNamedAsFolder(loose.name), printable(clashing[0]))]
    return [problem for problem in loose.problems if problem.cause != NO_TABLE]


def discover(project: Path) -> list[Files]:
    """Every dataset under data/, by name."""
    loose: dict[str, list[Path]] = defaultdict(list)
    found: dict[str, Files] = {}
    for path in _visible(project / "data"):
        if _is_folder(path):
            found[path.name] = _in_folder(path, project)
        else:
            loose[composed(path.stem)].append(path)
    folders = {composed(name): name for name in found}
    for stem, paths in loose.items():
        tables = [path for path in paths if path.suffix.lower() in TABLES]
        name = folders.get(stem) or (tables or paths)[0].stem
        files = _classify(name, paths, project, in_folder=False)
        if name in found:
            found[name].problems.extend(_beside_folder(files))
        else:
            found[name] = files
    return sorted((files for files in found.values() if not files.is_empty), key=lambda files: files.name)


def with_unmounted(project: Path, datasets: Sequence[Files], earlier: Iterable[str]) -> list[Files]:
    """The datasets, and a refused one for each of an earlier run whose folder is now empty.

    A mount point is an empty folder without its disk, and that must not pass for a dataset's removal.
    If data/ itself is such a link, the whole run is refused.
    """
    if not datasets and (project / "data").is_symlink():
        raise InputError(messages.DataNotMounted())
    gone = set(earlier) - {dataset.name for dataset in datasets}
    emptied = [
        Files(name, [], [], [Problem(messages.EmptyMountPoint(None), f"data/{name}")])
        for name in gone
        if (project / "data" / name).is_dir()
    ]
    return sorted([*datasets, *emptied], key=lambda files: files.name)


def sha256(path: Path) -> str:
    """The file's hash, or `UNREADABLE` if there is nothing to read."""
    try:
        if not path.is_file():
            return UNREADABLE
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return UNREADABLE
