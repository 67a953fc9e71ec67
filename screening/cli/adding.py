"""`screening add`: copy a file into a project, with settings that say how it was read."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from screening import labels
from screening.cli import checking, projects
from screening.cli.printing import say
from screening.messages import commands as messages
from screening.messages.reading.suggestions import in_yaml
from screening.pipeline import load, preview
from screening.problems import InputError, errors
from screening.reading import files, locate, suggestions, unread_files
from screening.reading.account import Account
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
    folder = project / "data" / (name or source.stem)
    _check_names(source, project, folder, name)
    taken = folder.name in {found.name for found in files.discover(project)}
    if (folder / source.name).exists() or (taken and not (name and folder.is_dir())):
        raise InputError(messages.DatasetExists(folder.name, can_join=folder.is_dir() and not name))

    base, alone = files.dataset_at(source.absolute())
    reading = load.read(base, alone)
    recognised = any(account.kind for account in reading.accounts)
    if not (taken or recognised or reading.needs_settings):
        checking.show(folder.name, reading)
        raise InputError(messages.NothingToAdd(source.name))

    _copy(source, folder, reading, settings_file=base / alone.settings[0] if alone.settings else None)
    projects.write_schema(project)
    added = next(found for found in files.discover(project) if found.name == folder.name)
    reading = preview.read_and_check(project, added)
    checking.show(folder.name, reading)
    then = (
        "mend what is listed above, in the copy or in"
        if reading.refused
        else "type `screening run`. To ask for more, edit"
    )
    say(f"Added {folder / source.name}. Next, {then} {folder / 'dataset.yaml'}.", bold=True)
    return int(reading.refused)


def _check_names(source: Path, project: Path, folder: Path, name: str | None) -> None:
    """Refuse a file or a folder that a run would not find."""
    if source.suffix.lower() not in files.TABLES:
        raise InputError(messages.NotATableFile(source.name, files.TABLES))
    is_hidden = unread_files.is_hidden(folder.name) or unread_files.is_hidden(source.name)
    if is_hidden or folder.parent != project / "data":
        raise InputError(messages.InvalidDatasetName(name or source.name))


def _copy(source: Path, folder: Path, reading: Reading, settings_file: Path | None) -> None:
    """Copy the table into a dataset's folder. A new folder gets its settings file, or else a template."""
    with TemporaryDirectory(dir=folder.parent, prefix=".adding-") as scratch:  # no run sees half a dataset
        draft = Path(scratch) / folder.name
        draft.mkdir()
        shutil.copyfile(source, draft / source.name)
        if folder.is_dir():
            (draft / source.name).rename(folder / source.name)
            return
        if settings_file:
            shutil.copyfile(settings_file, draft / "dataset.yaml")
        else:
            text = "\n".join(_template(source, reading)) + "\n"
            (draft / "dataset.yaml").write_text(text, encoding="utf-8")
        draft.rename(folder)


def _template(source: Path, reading: Reading) -> Iterator[str]:
    """The lines of a new dataset.yaml: a commented example with the file's own tests, then its reading."""
    first_cuts: dict[str, str] = {}
    for test in reading.evidence.tests[:6]:
        first_cuts.setdefault(test.marker, test.name)
    costs = dict.fromkeys(first_cuts or ["TEST"], 10)
    yield f"# yaml-language-server: $schema=../../{projects.SCHEMA}"
    yield (_TEMPLATE + f"#     costs: {in_yaml(costs)}")
    today = " AND ".join(labels.quoted(test) for test in list(first_cuts.values())[:2]) or "TEST"
    yield f"#     strategies: {in_yaml({'today': today})}   # your own, with AND, OR and brackets"
    yield "#     compare_with: today"
    for account in reading.accounts:
        if account.kind and not account.rearranged:
            yield from _reading_lines(source, reading, account)


def _reading_lines(source: Path, reading: Reading, account: Account) -> Iterator[str]:
    """The settings that say how the file was read.

    A guess is commented out, so that it goes on being warned about until a person confirms it.
    """
    keys = _reading_keys(account, with_count=not reading.refused)
    lines = [f"{key}: {in_yaml(value)}" for key, value in keys.items()]
    if not (reading.refused or account.tests_uncertain):
        yield "\n# How the file was read: our name, then its heading."
        yield f"files:\n  {in_yaml(source.name)}:"
        yield from (f"    {line}" for line in lines)
        return
    trial = load.attempt(reading.settings, source.stem, source.name, partial(locate.in_file, source), keys)
    if errors(trial.problems):
        return
    gives = " ".join(str(suggestions.contents(trial.evidence)).split())  # a line break would end the comment
    yield f"\n# The best reading of the file gives {gives}."
    yield "# Correct it if need be, and remove the # signs to confirm it."
    yield from (f"# {line}" for line in lines)


def _reading_keys(account: Account, with_count: bool) -> dict[str, Any]:
    """The settings that state how a file was read."""
    columns = {
        role: headings if len(headings) > 1 or role == "tests" else headings[0]
        for role, headings in account.roles.items()
        if role in kinds.ROLES and headings and all(headings)
    }
    if not with_count:  # in a refused file, whether a column counts people is for the user to say
        columns.pop("count", None)
    keys = {"kind": account.kind, "sheet": account.sheet, "columns": columns}
    return {key: value for key, value in keys.items() if value}
