"""`screening check`: how each file, column and value was understood, and every problem."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from screening.cli.printing import say
from screening.evidence import Evidence, Sample, Survey
from screening.messages.grammar import counted, listed
from screening.pipeline import plan, preview
from screening.problems import InputError
from screening.reading import files
from screening.reading.dataset import Reading
from screening.reading.files import Files


def _datasets(path: Path) -> tuple[Path, list[Files]]:
    if path.name == "data" and path.is_dir() and not (path / "data").is_dir():
        path = path.parent
    if (path / "data").is_dir():
        plan.project_settings(path)
        return path, files.discover(path)
    path = path.absolute()
    if path.is_file() and (path.parent.parent.name == "data" or any(path.parent.glob("dataset.y*ml"))):
        path = path.parent  # a file of a dataset is read with that dataset's settings
    base, found = files.of_path(path)
    if not any(found[1:]):
        raise InputError(f"{path.name} holds no table. The formats are: {listed(files.TABLES)}.")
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
        say(
            f"{account.file}: {'; '.join(filter(None, [account.kind, *account.form])) or 'not read'}",
            indent=2,
        )
        width = min(max((len(heading) for heading, _ in account.columns), default=0), 30)
        for heading, meaning in account.columns:
            say(f"{heading:<{width}}  → {meaning}", indent=4)
        if account.rows:
            say("Rows: " + "; ".join(f"{n:,} {fate}" for fate, n in account.rows.items()), indent=4)
    for note in reading.notes:
        say(f"{note}: no table, so it is taken as a note", indent=2)
    for line in _contents(reading.evidence) if not reading.refused else ():
        say(line, indent=2)
    for problem in reading.problems:
        say(f"{problem.severity.capitalize()}: {problem.in_full()}", indent=2)
    say()


def _effective(table: Sample | Survey) -> str:
    return (
        f" (effective counts of {sum(table.listed):,.0f} rows with {table.sampling})"
        if table.sampling
        else ""
    )


def _contents(evidence: Evidence) -> Iterator[str]:
    """The counts that came of it, for the user to compare with the source."""

    def cells(patterns: Sequence[str], *sides: Sequence[float]) -> str:
        return listed(
            (f"{p} {'/'.join(f'{n:.12g}' for n in ns)}" for p, *ns in zip(patterns, *sides, strict=True)), 8
        )

    groups: list[list[str]] = [
        [
            f"Study {s.name}, {listed(s.tests)} (diseased/healthy{'/unverified' * any(s.unverified)}): "
            + cells(s.patterns, s.diseased, s.healthy, *[s.unverified] * any(s.unverified))
            + _effective(s)
            for s in evidence.samples
        ],
        [
            f"Study {r.name}, {r.test}: sensitivity {r.value[0]:.6g}, specificity {r.value[1]:.6g}"
            for r in evidence.reports
        ],
        [
            f"Population {s.name}, {listed(s.tests)}: {cells(s.patterns, s.counts)}{_effective(s)}"
            for s in evidence.surveys
        ],
        [
            f"Population {p.name}, {p.test} (positive/tested pools): "
            + cells([f"of {size:.0f}:" for size in p.sizes], p.positive, p.tested)
            for p in evidence.pools
        ],
        [f"Population {s.name}, standardised to: {cells(s.strata, s.sizes)}" for s in evidence.standards],
        [
            f"Programme {r.name}, round {r.round}: {r.confirmed:.0f} confirmed of {r.tested:.0f}"
            for r in evidence.rounds
        ],
        [
            "Study {}: cases/non-cases {:.0f}/{:.0f} exposed, {:.0f}/{:.0f} unexposed".format(e.name, *e[3:])
            for e in evidence.exposures
        ],
        [
            f"Study {g.name}, the curve of {g.marker}: {sum(g.diseased):.0f} diseased, "
            f"{sum(g.healthy):.0f} healthy, {len(g.ranks):,} levels"
            for g in evidence.grades
        ],
        [f"Chosen for {c.rule}: {c.test}" for c in evidence.chosen],
    ]
    for lines in groups:
        yield from lines[:5]
        if len(lines) > 5:
            yield f"… and {len(lines) - 5:,} more"
