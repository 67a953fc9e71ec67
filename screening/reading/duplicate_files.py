"""Files of one dataset that hold the same bytes, as when a study was downloaded twice."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from screening.messages.reading.files import DuplicateFile
from screening.problems import Problem
from screening.reading.files import UNREADABLE, printable, sha256
from screening.settings import DatasetSettings


def find_copies(project: Path, tables: Sequence[str], settings: DatasetSettings) -> dict[str, Problem]:
    """A warning for each copy that is not to be read, by path. Copies may give different sheets or rows."""
    by_size = defaultdict(list)
    for path in tables:
        if (project / path).is_file():
            by_size[(project / path).stat().st_size].append(path)

    def name(path: str) -> str:
        return printable(Path(path).name)

    def preference(path: str) -> tuple[bool, int]:
        """A copy's name is apt to be the longer: "trial (1).csv"."""
        return name(path) not in settings.files, len(path)

    warnings = {}
    for size, paths in by_size.items():
        if len(paths) == 1 or not size:
            continue
        originals: dict[tuple[str, str], str] = {}
        for path in sorted(paths, key=preference):
            own = settings.for_file(name(path))
            content = sha256(project / path)
            part = repr((own.sheet, own.where, own.columns))
            same = [first for (hashed, _), first in originals.items() if hashed == content]
            is_chosen = name(path) in settings.files or own.sheet or own.where
            is_own_part = is_chosen and (content, part) not in originals
            if content == UNREADABLE or not same or is_own_part:
                originals[content, part] = path
                continue
            warnings[printable(path)] = Problem(DuplicateFile(name(path), name(same[0])), printable(path))
    return warnings
