"""Which files may be passed over without a warning: hidden files, notes and scripts."""

import re
from pathlib import Path

# Hidden files; the lock files and backups of editors; what Windows and macOS leave in folders.
_LEFT_BY_PROGRAMS = re.compile(
    r"\..*|~\$.*|#.*#|.*~|.*\.(swp|tmp)|__macosx|__pycache__|thumbs\.db|desktop\.ini|icon\r|.*:zone\.identifier",
    re.IGNORECASE | re.DOTALL,
)
_NOTES = (".md", ".markdown", ".rst", ".bib", ".ris", ".cff", ".log")
_SCRIPTS = (".r", ".rmd", ".qmd", ".rproj", ".py", ".ipynb", ".do", ".sas", ".sps", ".sh")
# These may be a note or hold a study's table. Only the name can tell.
_DOCUMENTS = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".html", ".htm", ".png", ".jpg", ".jpeg", ".svg", "")
_NOTE_NAME = re.compile(
    r"(?<![a-z])(read ?me|notes?|licen[cs]e|copying|citation|changelog|todo|"
    r"protocol|paper|article|codebook)(?![a-z])"
)


def is_hidden(name: str) -> bool:
    """Whether a file is hidden, or was left by an editor or the system.

    >>> is_hidden("#trial.csv#"), is_hidden("#1 North.csv")
    (True, False)
    """
    return bool(_LEFT_BY_PROGRAMS.fullmatch(name))


def is_document(path: Path) -> bool:
    return path.suffix.lower() in _DOCUMENTS


def is_note(path: Path) -> bool:
    suffix = path.suffix.lower()
    may_be_note = is_document(path) or suffix == ".txt"
    return suffix in (*_NOTES, *_SCRIPTS) or (may_be_note and bool(_NOTE_NAME.search(path.stem.lower())))


def files_under(folder: Path) -> list[Path]:
    """The files at any depth, notes aside. A link to a folder is given, not followed."""
    found = []
    for path in sorted(folder.iterdir()):
        if is_hidden(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            found += files_under(path)
        elif path.is_dir() or not is_note(path):
            found.append(path)
    return found
