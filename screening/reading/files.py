"""Which files make up which dataset. Quick to import, since a run with nothing to do needs only this."""

import hashlib
import stat
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from screening.messages.grammar import listed
from screening.problems import Problem
from screening.reading import unread_files
from screening.reading.formats import FORMATS

TABLES = tuple(suffix for known in FORMATS for suffix in known.suffixes)
SETTINGS = (".yaml", ".yml")
UNREADABLE = "unreadable"
NO_TABLE = "This dataset has no table that can be read. Add one, or move it out of data/."


class Files(NamedTuple):
    """One dataset's files, as paths from the project's folder."""

    name: str
    tables: list[str]
    settings: list[str]
    problems: list[Problem]


def printable(name: str) -> str:
    """A file's name with any bytes that are not UTF-8 spelled out, so that it can be stored as text."""
    return name.encode(errors="surrogateescape").decode(errors="backslashreplace")


def composed(name: str) -> str:
    """One form for a name, since macOS stores "é" as two characters and editors type it as one."""
    return unicodedata.normalize("NFC", name)


def _visible(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not unread_files.is_hidden(path.name))


def _in_inner_folder(folder: Path, shown: str) -> list[Problem]:
    try:
        names = [
            printable(path.relative_to(folder.parent).as_posix()) for path in unread_files.within(folder)
        ]
    except OSError:
        names = [printable(folder.name)]
    message = f"Folders inside a dataset are not read: {listed(names, most=50)}."
    return [Problem(message, "warning", shown)] if names else []


def _mode(path: Path) -> int | None:
    """None if it cannot be reached, for whatever reason: a dead mount gives other errors than a lost file."""
    try:
        return path.stat().st_mode
    except OSError:
        return None


def _is_folder(path: Path) -> bool:
    return stat.S_ISDIR(_mode(path) or 0)


def _is_broken_link(path: Path) -> bool:
    """A note's loss changes no number. But a link without a suffix may have led to a folder."""
    return path.is_symlink() and _mode(path) is None and not (path.suffix and unread_files.is_note(path))


def _absent(link: Path, shown: str, state: str) -> Problem:
    target = printable(str(link.readlink()))
    return Problem(
        f"This is a link to {target}, which {state}. Mount or restore it, or remove the link.", file=shown
    )


def _sort(name: str, paths: list[Path], project: Path, in_folder: bool) -> Files:
    files = Files(printable(name), [], [], [])
    for path in paths:
        relative, suffix = path.relative_to(project).as_posix(), path.suffix.lower()
        shown = printable(relative)
        if _is_broken_link(path):
            files.problems.append(_absent(path, shown, "is not there"))
        elif _is_folder(path):
            files.problems.extend(_in_inner_folder(path, shown))
        elif suffix in TABLES:
            files.tables.append(relative)
        elif suffix in SETTINGS and (not in_folder or path.stem.lower() == "dataset"):
            files.settings.append(relative)
        elif suffix in SETTINGS:
            message = "In a folder, the settings file must be called dataset.yaml. Rename it or move it away."
            files.problems.append(Problem(message, "error", shown))
        elif not unread_files.is_note(path):
            message = f'"{printable(path.name)}" is not read. If it holds a table, save that as CSV or Excel.'
            files.problems.append(Problem(message, "warning", shown))
    only_documents = not in_folder and all(
        unread_files.is_document(path) or unread_files.is_note(path) for path in paths
    )
    explained = only_documents or any(map(_is_broken_link, paths))
    if files.problems and not (files.tables or files.settings or explained):
        files.problems.append(Problem(NO_TABLE, file=files.problems[0].file))
    if len(files.settings) > 1:
        files.problems.append(
            Problem("There are two settings files; keep one.", "error", printable(files.settings[1]))
        )
    return files


def of_path(path: Path) -> tuple[Path, Files]:
    """The dataset of one folder or one loose file, anywhere, and the folder that its paths start from."""
    if path.is_dir():
        return path.parent, _sort(path.name, _visible(path), path.parent, in_folder=True)
    beside = [other for suffix in SETTINGS if (other := path.with_suffix(suffix)).is_file() and other != path]
    return path.parent, _sort(path.stem, [path, *beside], path.parent, in_folder=False)


def discover(project: Path) -> list[Files]:
    """Every dataset under data/, by name."""
    loose: dict[str, list[Path]] = defaultdict(list)
    found: dict[str, Files] = {}
    for path in _visible(project / "data"):
        if not _is_folder(path):
            loose[composed(path.stem)].append(path)
            continue
        try:
            found[path.name] = _sort(path.name, _visible(path), project, in_folder=True)
            if path.is_symlink() and not any(found[path.name][1:]):  # as a mount point is, without its disk
                found[path.name].problems.append(
                    _absent(path, printable(f"data/{path.name}"), "holds no table")
                )
        except OSError as error:
            problem = Problem(
                f"The folder cannot be read: {error.strerror}.", file=printable(f"data/{path.name}")
            )
            found[path.name] = Files(printable(path.name), [], [], [problem])
    folders = {composed(name): name for name in found}
    for stem, paths in loose.items():
        tables = [path for path in paths if path.suffix.lower() in TABLES]
        name = folders.get(stem) or (tables or paths)[0].stem
        files = _sort(name, paths, project, in_folder=False)
        if name not in found:
            found[name] = files
        elif clashing := [
            path for path in files.tables + files.settings if not path.lower().endswith(".txt")
        ]:
            message = (
                f'The folder "{files.name}" is a dataset of the same name. '
                "Move this file into it, or rename one."
            )
            found[name].problems.append(Problem(message, "error", printable(clashing[0])))
        else:
            found[name].problems.extend(problem for problem in files.problems if problem.message != NO_TABLE)
    return sorted((files for files in found.values() if any(files[1:])), key=lambda files: files.name)


def sha256(path: Path) -> str:
    """The file's hash, or a word that stands for it if there is nothing to read."""
    try:
        if not path.is_file():
            return UNREADABLE
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return UNREADABLE
