"""Reads all the files of one dataset, and finds all their problems at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from screening.evidence import Evidence
from screening.measurements import CutoffChooser
from screening.messages.grammar import listed, suggestion
from screening.messages.private import disclosed
from screening.problems import (
    InputError,
    Problem,
    SettingsLines,
    check_silence,
    errors,
    in_settings,
    merged,
    with_silence,
)
from screening.reading import duplicate_files, list_only_keys, locate, privacy, settings_file, suggestions
from screening.reading.account import Account, NeedsSettings, NoTable
from screening.reading.files import NO_TABLE, Files, composed, printable
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable
from screening.reading.records.across_files import (
    duplicate_studies,
    method_column,
    panel_size,
    references,
    split_studies,
    strata,
)
from screening.reading.records.checks import ambiguous_columns, block_labels, unread
from screening.reading.records.collection import Collection
from screening.reading.records.people import repeated_people
from screening.reading.records.people.person_rows import lists_people, name_columns
from screening.reading.records.readers import counts, cross_table, patterns, reported, survey
from screening.reading.records.source import SourceTable
from screening.reading.records.studies import cutoff_column
from screening.reading.records.surveys import periods, pooled_specimens, standard_populations
from screening.reading.records.weights import sampling
from screening.settings import IGNORE, DatasetSettings, FileSettings

Finder = Callable[[DatasetSettings, FileSettings, Account], FoundTable]
Screen = Callable[[list[Problem]], list[Problem]]  # takes people's values out of a file's problems

READERS: dict[str, Callable[[SourceTable, Collection], None]] = {
    "paired counts": counts.read_paired,
    "counts": counts.read_counts,
    "exposure": counts.read_exposure,
    "survey": survey.read,
    "reported": reported.read,
    "cross table": cross_table.read,
    "patterns": patterns.read,
}


@dataclass
class Reading:
    settings: DatasetSettings = field(default_factory=DatasetSettings)
    settings_file: str | None = None
    lines: dict[str, int] = field(default_factory=dict)  # of the keys in the settings file
    evidence: Evidence = field(default_factory=Evidence)
    accounts: list[Account] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # text files that hold no table
    problems: list[Problem] = field(default_factory=list)
    needs_settings: bool = False  # a file is not understood, and a setting may settle it

    @property
    def refused(self) -> bool:
        return bool(errors(self.problems))

    def add(self, *problems: Problem) -> None:
        self.problems += problems

    def at_key(self, message: str, column: str) -> Problem:
        return in_settings(message, column, self.settings_file, self.lines)


def from_files(project: Path, files: Files, choose_cutoffs: CutoffChooser) -> Reading:
    reading = Reading(problems=list(files.problems))
    if files.settings:
        reading.settings_file = printable(files.settings[0])
        try:
            reading.settings, reading.lines = settings_file.read(
                project / files.settings[0], reading.settings_file, DatasetSettings
            )
        except InputError as error:
            reading.add(*error.problems)
            return reading
    _match_file_names(reading, [Path(printable(path)).name for path in files.tables])
    repeated = duplicate_files.among(project, files.tables, reading.settings)
    reading.add(*repeated.values())
    finders = {printable(path): partial(locate.in_file, project / path) for path in files.tables}
    read(reading, files.name, finders, choose_cutoffs, skipped=list(repeated))
    if files.settings and not reading.accounts:
        reading.add(Problem("These settings have no table file beside them.", file=reading.settings_file))
    elif files.problems and files.tables and not reading.accounts:  # its only text files are notes
        reading.add(Problem(NO_TABLE, file=files.problems[0].file))
    return reading


def _match_file_names(reading: Reading, names: list[str]) -> None:
    """Spell the names under `files` as the disk does."""
    on_disk = {composed(name): name for name in names}
    stated = reading.settings.files
    matched = {on_disk.get(composed(name), name): own for name, own in stated.items()}
    if matched.keys() != stated.keys() and len(matched) == len(stated):
        reading.settings = reading.settings.model_copy(update={"files": matched})


def read(
    reading: Reading,
    name: str,
    tables: Mapping[str, Finder],
    choose_cutoffs: CutoffChooser,
    skipped: Sequence[str] = (),
) -> None:
    """Fill in the reading from tables, each given by its path and the function that finds it there."""
    if mistakes := list(_check_reading_keys(reading, [Path(path).name for path in tables])):
        reading.add(*mistakes)
        return
    collection = Collection(choose_cutoffs)
    for path, finder in tables.items():
        if path in skipped:
            continue
        account = Account(path)
        screens: list[Screen] = []
        try:
            _read_table(reading.settings, name, finder, account, collection, screens)
        except InputError as error:
            if isinstance(error, NoTable) and _may_be_note(path, reading.settings):
                _skip_note(reading, path, error)
                continue
            account.problems += error.problems
            reading.needs_settings |= isinstance(error, NeedsSettings) or account.sheet_in_doubt
        except OSError as error:
            account.problems.append(Problem(f"The file cannot be read: {error.strerror}."))
        account.problems = suggestions.tried(
            account.problems,
            partial(attempt, reading.settings, name, path, finder, choose_cutoffs=choose_cutoffs),
        )
        for screen in screens:
            account.problems = screen(account.problems)
        placed = [problem._replace(file=path) for problem in account.problems]
        account.problems = sorted(placed, key=lambda problem: problem.row or 0)
        reading.accounts.append(account)
        reading.add(*account.problems)
    method_column.settle(collection, reading.settings, name)
    split_studies.add_up(collection)
    references.link(collection)
    _account_for_references(reading.accounts, collection)
    cutoff_column.split(collection)
    panel_size.check(collection)
    duplicate_studies.warn(collection)
    reading.evidence = collection.finish()
    pooled_specimens.settle(collection, reading.evidence)
    standard_populations.settle(collection, reading.evidence)
    strata.settle(collection, reading.evidence)
    periods.settle(collection, reading.evidence)
    reading.add(*collection.problems)
    if not reading.refused and reading.accounts:
        reading.add(*_unused_keys(reading, collection))
    lines = SettingsLines(reading.settings_file, reading.lines)
    reading.add(*(lines.at_key(cause, "silence") for cause in check_silence(reading.settings.silence)))
    reading.problems = with_silence(merged(reading.problems), reading.settings.silence)


def _account_for_references(accounts: list[Account], collection: Collection) -> None:
    for account in accounts:
        for place, test in collection.reference_rows.items():
            if place.file == account.file and account.rows:
                fate = f'for the accuracy of the reference "{test}"'
                account.rows["used"] -= 1
                account.rows[fate] = account.rows.get(fate, 0) + 1


def attempt(
    settings: DatasetSettings,
    name: str,
    path: str,
    finder: Finder,
    line: suggestions.Line,
    choose_cutoffs: CutoffChooser,
) -> suggestions.Trial:
    """What one file would give with another line of settings."""
    changed = suggestions.with_line(settings, Path(path).name, line)
    account, collection = Account(path), Collection(choose_cutoffs)
    try:
        _read_table(changed, name, finder, account, collection, [])
    except InputError as error:
        return suggestions.Trial(Evidence(), [*account.problems, *error.problems])
    cutoff_column.split(collection)
    evidence = collection.finish()
    return suggestions.Trial(evidence, [*account.problems, *collection.problems])


def _may_be_note(path: str, settings: DatasetSettings) -> bool:
    return path.lower().endswith(".txt") and Path(path).name not in settings.files


def _skip_note(reading: Reading, path: str, error: NoTable) -> None:
    reading.notes.append(path)
    if error.rectangular:
        reading.add(
            Problem(f"This file is skipped, although it looks like a table. {error}", "warning", path)
        )
        reading.needs_settings = True


def _read_table(
    dataset: DatasetSettings,
    name: str,
    finder: Finder,
    account: Account,
    collection: Collection,
    screens: list[Screen],
) -> None:
    path = Path(account.file)
    settings = dataset.for_file(path.name).for_reading()
    own = dataset.files.get(path.name)
    shared = own is None or "columns" not in own.model_fields_set
    stated = settings.columns.keys()
    found, settings = list_only_keys.find(
        lambda keys: finder(dataset, keys, account), settings, account, shared
    )
    collection.passed_over |= stated - settings.columns.keys()
    collection.used |= {("columns", role) for role in settings.columns if shared}
    if not found.rearranged and not settings.columns.keys() & {"tests", "reference"}:
        privacy.require_header(found.table)
    account.kind = found.kind
    account.rearranged = found.rearranged
    account.problems += found.problems
    if found.form:
        account.form.append(found.form)

    source = SourceTable(found.table, found.kind, found.roles, account, path.stem, name, dataset, settings)
    try:
        source.stop_on_errors()
        source.apply_ignore()
        block_labels.fill_labels(source)
        repeated_people.share_labels(source)
        sampling.note_members(source)
        source.apply_where()
        ambiguous_columns.about_columns(source)
        READERS[found.kind](source, collection)
        collection.unnamed += source.unnamed()
        strata.collect(source, collection)
        method_column.note(source, collection)
        unread.settle(source)
    finally:
        source.write_account()
        if lists_people(source):
            screens.append(partial(privacy.in_list, table=found.table, names=name_columns(source)))
        else:
            screens.append(disclosed)
    collection.used |= {
        ("columns.ignore", name) for name in settings.ignored if kinds.find(name, source.headings)
    }
    collection.used |= {("by", heading) for heading in source.by}
    collection.used |= {
        ("values", key) for key in settings.values.columns if kinds.find(key, source.headings)
    }


def _reading_keys(settings: DatasetSettings) -> dict[str, FileSettings]:
    return {"": settings, **{f"files.{name}.": own for name, own in settings.files.items()}}


def _check_reading_keys(reading: Reading, names: list[str]) -> Iterator[Problem]:
    at = reading.at_key
    for name in reading.settings.files:
        if name not in names:
            yield at(f'There is no table file "{name}". {suggestion(name, names)}', column=f"files.{name}")
    for prefix, settings in _reading_keys(reading.settings).items():
        unknown = [role for role in settings.columns if role not in (*kinds.ROLES, IGNORE)]
        for role in unknown:
            message = (
                f'"{role}" is not one of our column names, which go on the left. '
                f"{suggestion(role, (*kinds.ROLES, IGNORE))}"
            )
            yield at(message, column=f"{prefix}columns.{role}")
        if not unknown and not kinds.candidates(settings.for_reading()):
            what = (
                f"A table of the kind {settings.kind} does not have"
                if settings.kind
                else "No kind of table has"
            )
            yield at(f"{what} all of {listed(settings.columns)}.", column=f"{prefix}columns")
        for role, headings in settings.columns.items():
            may_be_several = role in (*kinds.NAMES, IGNORE, "tests")
            denies_count = role == "count" and not headings
            if len(headings) != 1 and not may_be_several and not denies_count:
                yield at(f"{role} must be one column.", column=f"{prefix}columns.{role}")
        claimed = [h for role, hs in settings.columns.items() if role not in kinds.NAMES for h in hs]
        if twice := sorted({heading for heading in claimed if claimed.count(heading) > 1}):
            yield at(f'The column "{twice[0]}" is given two roles.', column=f"{prefix}columns")


def _unused_keys(reading: Reading, collection: Collection) -> Iterator[Problem]:
    settings = reading.settings
    headings = [heading for account in reading.accounts for heading, _ in account.columns]
    markers = set(collection.tests.values())
    used = collection.used | {
        (key, name) for key in ("grades", "cutoffs") for name in getattr(settings, key) if name in markers
    }
    stated = [(key, name) for key in ("by", "grades", "cutoffs") for name in getattr(settings, key)]
    stated += [("values", name) for own in _reading_keys(settings).values() for name in own.values.columns]
    stated += [("columns.ignore", name) for own in _reading_keys(settings).values() for name in own.ignored]
    for role in sorted(collection.passed_over):
        if ("columns", role) not in used:
            names = listed(settings.columns[role])
            message = f"columns.{role} names {names}, but no list of people has such a heading."
            yield reading.at_key(message, f"columns.{role}")
    for key, name in stated:
        if (key, name) not in used:
            what = "column" if key in ("by", "values", "columns.ignore") else "column of results"
            yield reading.at_key(f'No table has a {what} "{name}". {suggestion(name, headings)}', key)
