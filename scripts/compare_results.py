"""Shows that a change moves no number: runs projects with an earlier commit and with this checkout.

    python scripts/compare_results.py 39e014d . path/to/another/project

Every cell of every result table must be the same, byte for byte. Only three things may differ: new tables and
columns, the wording of the columns in WORDING, and rows of `problems` that were merged.
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

ROOT = Path(__file__).resolve().parent.parent
WORDING = {"advice", "caution", "change", "message", "model", "note", "text"}
Row = dict[str, str]


@dataclass
class Comparison:
    same_cells: int = 0
    moved: list[str] = field(default_factory=list)
    reworded: Counter[tuple[str, str, str]] = field(default_factory=Counter)  # by column, before and after

    def add(self, place: str, table: str, before: list[Row], after: list[Row]) -> None:
        if table == "problems":
            self._add_problems(place, before, after)
        elif len(before) != len(after):
            self.moved.append(f"{place}: {len(before)} rows became {len(after)}")
        else:
            for line, (old, new) in enumerate(zip(before, after, strict=True), 2):
                self._add_row(f"{place}, line {line}", table, old, new)

    def _add_row(self, place: str, table: str, old: Row, new: Row) -> None:
        for column, was in old.items():
            now = new.get(column)
            if now == was:
                self.same_cells += 1
            elif column in WORDING and was and now:
                self.reworded[f"{table}.{column}", was, now] += 1
            else:
                self.moved.append(f"{place}, {column}: {was!r} became {now!r}")

    def _add_problems(self, place: str, before: list[Row], after: list[Row]) -> None:
        """Each file keeps its errors and its warnings, in no more rows than before."""
        old, new = (_messages_by_file(rows) for rows in (before, after))
        for key in sorted(old.keys() | new.keys()):
            was, now = old.get(key, []), new.get(key, [])
            if not 0 < len(now) <= len(was):
                self.moved.append(f"{place}, {key}: {len(was)} rows became {len(now)}")
            elif len(now) == len(was) and [row[0] for row in now] != [row[0] for row in was]:
                self.moved.append(f"{place}, {key}: the rows or columns named are not the same")
            elif now != was:
                lost, gained = ([text for _, text in set(a) - set(b)] for a, b in ((was, now), (now, was)))
                self.reworded["problems.message", " | ".join(sorted(lost)), " | ".join(sorted(gained))] += 1


def _messages_by_file(rows: list[Row]) -> dict[tuple[str, ...], list[tuple[tuple[str, str], str]]]:
    found: dict[tuple[str, ...], list[tuple[tuple[str, str], str]]] = {}
    for row in rows:
        key = row["dataset"], row["file"], row["severity"]
        found.setdefault(key, []).append(((row["row"], row["column"]), row["message"]))
    return found


def export(revision: str, folder: Path) -> Path:
    if not folder.exists():
        archive = subprocess.run(["git", "archive", revision], cwd=ROOT, capture_output=True, check=True)
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def run(checkout: Path, project: Path, copy: Path) -> Path:
    """The folder of result tables that a checkout gives for a copy of the project, without figures."""
    tables = copy / "results" / "latest" / "tables"
    if not tables.exists():
        shutil.copytree(project / "data", copy / "data", copy_function=shutil.copyfile, dirs_exist_ok=True)
        for folder in (copy / "data").glob("**/"):
            folder.chmod(0o755)
        own = project / "screening.yaml"
        settings = (yaml.safe_load(own.read_text()) if own.exists() else None) or {}
        (copy / own.name).write_text(yaml.safe_dump(settings | {"figures": False}))
        command = [sys.executable, "-P", "-m", "screening", "run", str(copy)]
        done = subprocess.run(command, env=os.environ | {"PYTHONPATH": str(checkout)}, capture_output=True)
        if not tables.exists():
            sys.exit(f"{checkout} published nothing for {project}:\n{(done.stdout + done.stderr).decode()}")
    return tables


def read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def report(found: Comparison, show_wording: bool) -> Iterator[str]:
    if show_wording:
        for (column, was, now), cells in found.reworded.items():
            yield f"{column} ({cells}):\n  - {was}\n  + {now}"
    yield from found.moved[:50]
    reworded = found.reworded.total()
    yield f"{found.same_cells:,} cells are the same, {reworded:,} are reworded, {len(found.moved):,} moved"


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("revision")
    parser.add_argument("projects", nargs="+", type=Path, help="folders that hold a data/")
    parser.add_argument("--cache", type=Path, help="keep the revision's results here for the next time")
    parser.add_argument("--wording", action="store_true", help="show each text that was reworded")
    arguments = parser.parse_args()
    commit = subprocess.check_output(["git", "rev-parse", arguments.revision], cwd=ROOT, text=True).strip()
    found = Comparison()
    with TemporaryDirectory() as scratch:
        cache = (arguments.cache or Path(scratch)).resolve() / commit
        earlier = export(commit, cache / "checkout")
        for project in (project.resolve() for project in arguments.projects):
            name = "-".join(project.parts[1:])
            before, after = run(earlier, project, cache / name), run(ROOT, project, Path(scratch, name))
            for path in sorted(before.glob("*.csv")):
                found.add(f"{project.name}/{path.name}", path.stem, read(path), read(after / path.name))
    print(*report(found, arguments.wording), sep="\n")
    return bool(found.moved)


if __name__ == "__main__":
    sys.exit(main())
