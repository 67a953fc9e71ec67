"""Reads all the files of one dataset, and finds all their problems at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from screening.evidence import Evidence
from screening.measurements import CutoffChooser
from screening.messages.reading import dataset as messages
from screening.messages.reading.account import RowsForReference, RowsUsed
from screening.messages.reading.files import DatasetWithoutTable
from screening.messages.reading.suggestions import Line
from screening.problems import (
    InputError,
    Problem,
    SettingsLines,
    check_silence,
    errors,
    merged,
    with_silence,
)
from screening.reading import (
    duplicate_files,
    list_only_keys,
    locate,
    privacy,
    reading_keys,
    settings_file,
    suggestions,
)
from screening.reading.account import Account, NeedsSettings, NoTable
from screening.reading.files import Files, composed, printable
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
from screening.reading.records.readers import counts, cross_table, patterns, reported, survey
from screening.reading.records.source import SourceTable
from screening.reading.records.studies import cutoff_column
from screening.reading.records.surveys import periods, pooled_specimens, standard_populations
from screening.reading.records.weights import sampling
from screening.reading.suggestions import Trial
from screening.settings import DatasetSettings, FileSettings

Finder = Callable[[DatasetSettings, FileSettings, Account], FoundTable]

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
    """A dataset as it was read: its settings, its evidence, an account of each file, and the problems."""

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


@dataclass
class _TableFile:
    account: Account
    finder: Finder
    dataset: str  # its name, which a test takes if it has none
    disclosure: privacy.Disclosure | None = None  # known once its table is found


def from_files(project: Path, files: Files, choose_cutoffs: CutoffChooser) -> Reading:
    """Read a dataset's settings, and then its tables, from the disk."""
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
    repeated = duplicate_files.find_copies(project, files.tables, reading.settings)
    reading.add(*repeated.values())
    errors_of_files = len(errors(reading.problems))
    finders = {printable(path): partial(locate.in_file, project / path) for path in files.tables}
    read(reading, files.name, finders, choose_cutoffs, skipped=list(repeated))
    if reading.accounts or len(errors(reading.problems)) > errors_of_files:
        return reading
    if files.settings:
        reading.add(Problem(messages.SettingsWithoutTable(), reading.settings_file))
    elif files.problems and files.tables:  # its only text files are notes
        reading.add(Problem(DatasetWithoutTable(), files.problems[0].file))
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
    lines = SettingsLines(reading.settings_file, reading.lines)
    if mistakes := list(reading_keys.mistakes(reading.settings, [Path(path).name for path in tables])):
        reading.add(*lines.place(mistakes))
    else:
        _read_tables(
            reading, name, {path: tables[path] for path in tables if path not in skipped}, choose_cutoffs
        )
    reading.add(*(lines.at_key(cause, "silence") for cause in check_silence(reading.settings.silence)))
    reading.problems = with_silence(merged(reading.problems), reading.settings.silence)


def _read_tables(
    reading: Reading, name: str, tables: Mapping[str, Finder], choose_cutoffs: CutoffChooser
) -> None:
    collection = Collection(choose_cutoffs)
    disclosures = []
    for path, finder in tables.items():
        file = _TableFile(Account(path), finder, name)
        _add_file(reading, file, collection)
        disclosures += [file.disclosure] if file.disclosure else []
    reading.evidence = _combine(reading, name, collection)

    problems = list(collection.problems)
    if reading.accounts and not reading.refused and not errors(problems):
        headings = [heading for account in reading.accounts for heading, _ in account.columns]
        lines = SettingsLines(reading.settings_file, reading.lines)
        problems += lines.place(reading_keys.unused(reading.settings, collection, headings))
    stored = None if reading.refused or errors(problems) else reading.evidence
    reading.add(*privacy.across_tables(problems, disclosures, stored))


def _add_file(reading: Reading, file: _TableFile, collection: Collection) -> None:
    """Add a file's records to the collection, and its account and problems to the reading."""
    account = file.account
    try:
        _read_table(reading.settings, file, collection)
    except InputError as error:
        if isinstance(error, NoTable) and _may_be_note(account.file, reading.settings):
            _skip_note(reading, account.file, error)
            return
        account.problems += error.problems
        reading.needs_settings |= isinstance(error, NeedsSettings) or account.sheet_uncertain
    except OSError as error:
        account.problems.append(Problem(messages.TableFileUnreadable(str(error.strerror))))

    def attempt_line(line: Line) -> Trial:
        trial = attempt(
            reading.settings, file.dataset, account.file, file.finder, line, collection.choose_cutoffs
        )
        # Under that line the table may pass for counts, but for now it is a list of people.
        return trial._replace(is_public=lambda text: False) if file.disclosure else trial

    problems = suggestions.with_trial_remarks(account.problems, attempt_line)
    if file.disclosure:
        problems = file.disclosure.apply(problems)
    placed = [problem._replace(file=account.file) for problem in problems]
    account.problems = sorted(placed, key=lambda problem: problem.row or 0)
    reading.accounts.append(account)
    reading.add(*account.problems)


def _combine(reading: Reading, name: str, collection: Collection) -> Evidence:
    """Run the steps and checks that need all the tables, and make the evidence."""
    method_column.use_default_name(collection, reading.settings, name)
    split_studies.add_up(collection)
    references.link(collection)
    _account_for_references(reading.accounts, collection)
    cutoff_column.split(collection)
    panel_size.check(collection)
    duplicate_studies.warn(collection)
    evidence = collection.finish()
    pooled_specimens.add_to_evidence(collection, evidence)
    standard_populations.add_to_evidence(collection, evidence)
    strata.add_to_evidence(collection, evidence)
    periods.add_to_evidence(collection, evidence)
    return evidence


def _account_for_references(accounts: list[Account], collection: Collection) -> None:
    for account in accounts:
        for place, test in collection.reference_rows.items():
            if place.file == account.file and account.rows:
                fate = RowsForReference(test)
                account.rows[RowsUsed()] -= 1
                account.rows[fate] = account.rows.get(fate, 0) + 1


def attempt(
    settings: DatasetSettings, name: str, path: str, finder: Finder, line: Line, choose_cutoffs: CutoffChooser
) -> Trial:
    """Read one file again with a further line of settings, to see what it would give."""
    changed = suggestions.with_line(settings, Path(path).name, line)
    file, collection = _TableFile(Account(path), finder, name), Collection(choose_cutoffs)
    try:
        _read_table(changed, file, collection)
    except InputError as error:
        return Trial(Evidence(), [*file.account.problems, *error.problems])
    cutoff_column.split(collection)
    evidence = collection.finish()
    assert file.disclosure
    return Trial(evidence, [*file.account.problems, *collection.problems], file.disclosure.is_public)


def _may_be_note(path: str, settings: DatasetSettings) -> bool:
    return path.lower().endswith(".txt") and Path(path).name not in settings.files


def _skip_note(reading: Reading, path: str, error: NoTable) -> None:
    reading.notes.append(path)
    if error.rectangular:
        reasons = tuple(phrase for problem in error.problems for phrase in (problem.cause, *problem.remarks))
        reading.add(Problem(messages.TableTakenAsNote(), path, remarks=reasons))
        reading.needs_settings = True


def _read_table(dataset: DatasetSettings, file: _TableFile, collection: Collection) -> None:
    """Find the file's table, and hand it to the reader of its kind."""
    account, finder, name = file.account, file.finder, file.dataset
    path = Path(account.file)
    settings = dataset.for_file(path.name).for_reading()
    own = dataset.files.get(path.name)
    shared = own is None or "columns" not in own.model_fields_set
    stated = settings.columns.keys()
    found, settings = list_only_keys.find(
        lambda keys: finder(dataset, keys, account), settings, account, shared
    )
    collection.dropped_roles |= stated - settings.columns.keys()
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
        repeated_people.fill_labels_by_person(source)
        sampling.record_design_columns(source)
        source.apply_where()
        ambiguous_columns.check(source)
        READERS[found.kind](source, collection)
        collection.unnamed += source.unnamed()
        strata.collect(source, collection)
        method_column.collect(source, collection)
        unread.account_for_rest(source)
    finally:
        source.write_account()
        file.disclosure = privacy.disclosure_for(found.table, source)
    collection.used |= {
        ("columns.ignore", name) for name in settings.ignored if kinds.find(name, source.headings)
    }
    collection.used |= {("by", heading) for heading in source.by}
    collection.used |= {
        ("values", key) for key in settings.values.columns if kinds.find(key, source.headings)
    }
