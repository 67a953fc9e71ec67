"""`screening add`: copy a file into a project, with settings that say how it was read."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from screening import labels
from screening.cli import checking, projects
from screening.cli.printing import say
from screening.messages.grammar import listed
from screening.pipeline import load, preview
from screening.problems import InputError, errors
from screening.reading import files, locate, suggestions, unread_files
from screening.reading.dataset import Reading
from screening.reading.layout import kinds

_TEMPLATE = """
# title: What the report calls this dataset
# source: Where the data come from
# design: cohort          # or case-control, which has no prevalence of its own

# If the file is not read as you mean it, these keys say how. `screening check` shows the reading.
# values: {positive: [1], negative: [2], missing: [9]}
# where: {HEADING: VALUE}   # keep only these rows
# indeterminate: error      # inconclusive results count as positive, negative, error or exclude
# cutoffs: {HEADING: [4, 10]}

# To get a recommendation, describe a scenario with targets, losses or both. Losses and costs share one unit.
# scenarios:
#   clinic:
#     prevalence: 0.05
#     targets: {sensitivity: 0.9, ppv: 0.8}
#     losses: {false_negative: 1000, false_positive: 100}
"""


def add(source: Path, project: Path, name: str | None) -> int:
    if source.suffix.lower() not in files.TABLES:
        raise InputError(f"{source.name} is not a table file. The formats are: {listed(files.TABLES)}.")
    folder = project / "data" / (name or source.stem)
    if (
        folder.parent != project / "data"
        or unread_files.is_hidden(folder.name)
        or unread_files.is_hidden(source.name)
    ):
        raise InputError(
            f'"{name or source.name}" cannot be a name under data/: '
            "it has a slash, or is that of a hidden or temporary file."
        )
    taken = folder.name in {found.name for found in files.discover(project)}
    if (folder / source.name).exists() or (taken and not (name and folder.is_dir())):
        hint = "Choose another name with --name" + (
            f", or join it with --name {folder.name}" if folder.is_dir() and not name else ""
        )
        raise InputError(f'The dataset "{folder.name}" exists, and nothing is overwritten. {hint}.')

    base, alone = files.of_path(source.absolute())
    reading = load.read(base, alone)
    recognised = any(account.kind for account in reading.accounts)
    if not (taken or recognised or reading.needs_settings):
        checking.show(folder.name, reading)
        raise InputError(f"{source.name} holds no table that can be read, and was not added.")

    with TemporaryDirectory(dir=folder.parent, prefix=".adding-") as scratch:  # no run sees half a dataset
        draft = Path(scratch) / folder.name
        draft.mkdir()
        shutil.copyfile(source, draft / source.name)
        if folder.is_dir():
            (draft / source.name).rename(folder / source.name)
        else:
            if alone.settings:
                shutil.copyfile(base / alone.settings[0], draft / "dataset.yaml")
            else:
                (draft / "dataset.yaml").write_text(
                    "\n".join(_settings(source, reading)) + "\n", encoding="utf-8"
                )
            draft.rename(folder)
    projects.write_schema(project)
    reading = preview.read_and_check(
        project, next(found for found in files.discover(project) if found.name == folder.name)
    )
    checking.show(folder.name, reading)
    then = (
        "mend what is listed above, in the copy or in"
        if reading.refused
        else "type `screening run`. To ask for more, edit"
    )
    say(f"Added {folder / source.name}. Next, {then} {folder / 'dataset.yaml'}.", bold=True)
    return int(reading.refused)


def _settings(source: Path, reading: Reading) -> Iterator[str]:
    file = source.name
    first_cuts: dict[str, str] = {}
    for test in reading.evidence.tests[:6]:
        first_cuts.setdefault(test.marker, test.name)
    costs = dict.fromkeys(first_cuts or ["TEST"], 10)
    yield f"# yaml-language-server: $schema=../../{projects.SCHEMA}"
    yield (_TEMPLATE + f"#     costs: {suggestions.flow(costs)}")
    today = " AND ".join(labels.quoted(test) for test in list(first_cuts.values())[:2]) or "TEST"
    yield f"#     strategies: {suggestions.flow({'today': today})}   # your own, with AND, OR and brackets"
    yield "#     compare_with: today"
    for account in reading.accounts:
        if not account.kind or account.rearranged:
            continue
        roles = {
            role: found
            for role, found in account.roles.items()
            if role in kinds.ROLES and found and all(found)
        }
        columns = {
            role: found if len(found) > 1 or role == "tests" else found[0] for role, found in roles.items()
        }
        if reading.refused:  # whether a column counts people is for the user to say
            columns.pop("count", None)
        own = {"kind": account.kind, "sheet": account.sheet, "columns": columns}
        lines = [f"{key}: {suggestions.flow(value)}" for key, value in own.items() if value]
        # A guess stays a comment, so that it goes on being warned about until a person confirms it.
        if reading.refused or account.tests_in_doubt:
            line = {key: value for key, value in own.items() if value}
            trial = load.attempt(reading.settings, source.stem, file, partial(locate.in_file, source), line)
            if errors(trial.problems):
                continue
            gives = " ".join(
                suggestions.outcome(trial.evidence).split()
            )  # a line break would end the comment
            yield f"\n# The best reading of the file gives {gives}."
            yield "# Correct it if need be, and remove the # signs to confirm it."
            yield from (f"# {line}" for line in lines)
        else:
            yield f"\n# How the file was read: our name, then its heading.\nfiles:\n  {suggestions.flow(file)}:"
            yield from (f"    {line}" for line in lines)
