"""`screening check`: how each file, column and value was understood, and every problem."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from screening.cli.printing import say
from screening.evidence import Evidence, Sample, Survey
from screening.messages import numbers
from screening.messages.commands import NothingToCheck
from screening.messages.grammar import counted, listed
from screening.pipeline import plan, preview
from screening.problems import InputError, shown
from screening.reading import files
from screening.reading.account import Account
from screening.reading.dataset import Reading
from screening.reading.files import Files

_MOST_OF_A_KIND = 5


def _datasets(path: Path) -> tuple[Path, list[Files]]:
    if path.name == "data" and path.is_dir() and not (path / "data").is_dir():
        path = path.parent
    if (path / "data").is_dir():
        plan.project_settings(path)
        return path, files.discover(path)
    path = path.absolute()
    if path.is_file() and (path.parent.parent.name == "data" or any(path.parent.glob("dataset.y*ml"))):
        path = path.parent  # a file of a dataset is read with that dataset's settings
    base, found = files.dataset_at(path)
    if found.is_empty:
        raise InputError(NothingToCheck(path.name, files.TABLES))
    return base, [found]


def check(path: Path) -> int:
    base, datasets = _datasets(path)
    refused = []
    for dataset in datasets:
        reading = preview.read_and_check(base, dataset)
        show(dataset.name, reading)
        refused += [dataset.name] * reading.refused
    say(
        f"Refused: {listed(refused)}." if refused else f"{counted(len(datasets), 'dataset')}, none refused.",
        bold=True,
    )
    return int(bool(refused))


def show(name: str, reading: Reading) -> None:
    say(name, bold=True)
    for account in reading.accounts:
        _show_account(account)
    for note in reading.notes:
        say(f"{note}: no table, so it is taken as a note", indent=2)
    for line in _contents(reading.evidence) if not reading.refused else ():
        say(line, indent=2)
    for problem in shown(reading.problems):
        say(f"{problem.severity.capitalize()}: {problem.in_full()} [{problem.code}]", indent=2)
    say()


def _show_account(account: Account) -> None:
    form = "; ".join(str(part) for part in [account.kind, *account.form] if part)
    say(f"{account.file}: {form or 'not read'}", indent=2)
    width = min(max((len(heading) for heading, _ in account.columns), default=0), 30)
    for heading, meaning in account.columns:
        say(f"{heading:<{width}}  → {meaning}", indent=4)
    if account.rows:
        say("Rows: " + "; ".join(f"{numbers.count(n)} {fate}" for fate, n in account.rows.items()), indent=4)


def _sampling_remark(table: Sample | Survey) -> str:
    if not table.sampling:
        return ""
    return f" (effective counts of {numbers.count(sum(table.listed))} rows with {table.sampling})"


def _cells(patterns: Sequence[str], *sides: Sequence[float]) -> str:
    """Each pattern with its counts, written as a file would have them."""
    rows = zip(patterns, *sides, strict=True)
    return listed((f"{pattern} {'/'.join(map(numbers.typed, counts))}" for pattern, *counts in rows), 8)


def _contents(evidence: Evidence) -> Iterator[str]:
    """The counts that were read, for the user to compare with the source."""
    count = numbers.count
    groups: list[list[str]] = [
        [
            f"Study {s.name}, {listed(s.tests)} (diseased/healthy{'/unverified' * any(s.unverified)}): "
            + _cells(s.patterns, s.diseased, s.healthy, *[s.unverified] * any(s.unverified))
            + _sampling_remark(s)
            for s in evidence.samples
        ],
        [
            f"Study {r.name}, {r.test}: sensitivity {numbers.estimate(r.value[0], 6)}, "
            f"specificity {numbers.estimate(r.value[1], 6)}"
            for r in evidence.reports
        ],
        [
            f"Population {s.name}, {listed(s.tests)}: {_cells(s.patterns, s.counts)}{_sampling_remark(s)}"
            for s in evidence.surveys
        ],
        [
            f"Population {p.name}, {p.test} (positive/tested pools): "
            + _cells([f"of {count(size)}:" for size in p.sizes], p.positive, p.tested)
            for p in evidence.pools
        ],
        [f"Population {s.name}, standardised to: {_cells(s.strata, s.sizes)}" for s in evidence.standards],
        [
            f"Programme {r.name}, round {r.round}: {count(r.confirmed)} confirmed of {count(r.tested)}"
            for r in evidence.rounds
        ],
        [
            f"Study {e.name}: cases/non-cases {count(e.exposed_cases)}/{count(e.exposed_noncases)} exposed, "
            f"{count(e.unexposed_cases)}/{count(e.unexposed_noncases)} unexposed"
            for e in evidence.exposures
        ],
        [
            f"Study {g.name}, the curve of {g.marker}: {count(sum(g.diseased))} diseased, "
            f"{count(sum(g.healthy))} healthy, {count(len(g.ranks))} levels"
            for g in evidence.grades
        ],
        [f"Chosen for {c.rule}: {c.test}" for c in evidence.chosen],
    ]
    for lines in groups:
        yield from lines[:_MOST_OF_A_KIND]
        if len(lines) > _MOST_OF_A_KIND:
            yield f"… and {count(len(lines) - _MOST_OF_A_KIND)} more"
