"""Checks the keys of the settings that say how files are read. Each problem has its key as its column."""

from collections.abc import Iterator, Sequence

from screening.messages.private import Private
from screening.messages.reading import dataset as messages
from screening.problems import Problem, at_key
from screening.reading.layout import kinds
from screening.reading.records.collection import Collection
from screening.settings import IGNORE, DatasetSettings, FileSettings

_ROLES = (*kinds.ROLES, IGNORE)


def mistakes(settings: DatasetSettings, file_names: Sequence[str]) -> Iterator[Problem]:
    """The mistakes in the keys that show before any file is read."""
    for name in settings.files:
        if name not in file_names:
            yield at_key(messages.UnknownTableFile(name, file_names), f"files.{name}")
    yield from _mistakes_in_columns(settings, "columns")
    for name, own in settings.files.items():
        yield from _mistakes_in_columns(own, f"files.{name}.columns")


def _mistakes_in_columns(settings: FileSettings, key: str) -> Iterator[Problem]:
    unknown = [role for role in settings.columns if role not in _ROLES]
    for role in unknown:
        yield at_key(messages.UnknownRole(role, _ROLES), f"{key}.{role}")
    if not unknown and not kinds.candidates(settings.for_reading()):
        yield at_key(messages.RolesFitNoKind(list(settings.columns), settings.kind), key)
    for role, headings in settings.columns.items():
        may_be_several = role in (*kinds.NAMES, IGNORE, "tests")
        denies_count = role == "count" and not headings
        if len(headings) != 1 and not may_be_several and not denies_count:
            yield at_key(messages.RoleNeedsOneColumn(role), f"{key}.{role}")
    claimed = [
        heading
        for role, headings in settings.columns.items()
        if role not in kinds.NAMES
        for heading in headings
    ]
    if twice := [heading for heading in claimed if claimed.count(heading) > 1]:
        yield at_key(messages.ColumnGivenTwoRoles(min(twice)), key)


def unused(settings: DatasetSettings, collection: Collection, headings: Sequence[str]) -> Iterator[Problem]:
    """Problems for the keys that name a column which no file has. All files must have been read."""
    for role in sorted(collection.dropped_roles):
        if ("columns", role) not in collection.used:
            yield at_key(messages.RoleNamesNoColumn(role, settings.columns[role]), f"columns.{role}")

    every: list[FileSettings] = [settings, *settings.files.values()]
    stated = [(key, name) for key in ("by", "grades", "cutoffs") for name in getattr(settings, key)]
    stated += [("values", name) for own in every for name in own.values.columns]
    stated += [("columns.ignore", name) for own in every for name in own.ignored]
    markers = set(collection.tests.values())
    for key, name in stated:
        is_marker_key = key in ("grades", "cutoffs")
        if (key, name) not in collection.used and not (is_marker_key and name in markers):
            # In a list with a row for each person and test, some of the headings were read from cells.
            yield at_key(
                messages.SettingNamesNoColumn(name, is_marker_key, list(map(Private, headings))), key
            )
