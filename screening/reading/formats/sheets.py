"""Chooses the sheet to read, in a file that has several."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from screening.messages.base import Message
from screening.messages.reading import sheets as messages
from screening.messages.reading.formats import BinaryFile, EmptyFile
from screening.problems import InputError, Problem
from screening.reading.account import Account, NeedsSettings, NoTable
from screening.reading.cells import synonyms
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable
from screening.settings import FileSettings


class Sheet(NamedTuple):
    """A sheet of a workbook, or one of the tables of an R file."""

    name: str
    find: Callable[[], FoundTable]
    is_shown: bool = True  # a hidden or empty one is read only if the settings name it
    is_table: bool = False  # the format says so, whatever its headings
    refusal: Message | None = None  # why it could not be opened


def choose(sheets: Sequence[Sheet], form: BinaryFile, settings: FileSettings, account: Account) -> FoundTable:
    """The table on the sheet that the settings name, or on the only one that has one.

    `form` describes the file. It goes into the account, with the name of the sheet.
    """
    shown = [sheet for sheet in sheets if sheet.is_shown]
    found = None
    if settings.sheet is not None:
        sheet = sheets[place_of(settings.sheet, [sheet.name for sheet in sheets])]
    elif len(shown) > 1:
        sheet, found = _only_table(shown, account)
    elif shown:
        sheet = shown[0]
    else:
        raise NoTable(EmptyFile())
    account.sheet = sheet.name
    account.form.append(form.replace(sheet=sheet.name))
    if sheet.refusal:
        raise InputError(sheet.refusal)
    return found or sheet.find()


def place_of(name: str, names: Sequence[str]) -> int:
    places = kinds.find(name, names)
    if not places:
        raise InputError(messages.UnknownSheet(name, list(names)))
    return places[0]


def _is_certain(found: FoundTable) -> bool:
    """Whether a table has a known heading. Without one, almost any words can pass for a list of people."""
    return found.kind != "patterns" or bool(found.roles.keys() & {"reference", "count", "tests"})


def _only_table(sheets: Sequence[Sheet], account: Account) -> tuple[Sheet, FoundTable | None]:
    """The one sheet that holds a table, and that table unless it is refused."""
    certain: list[tuple[Sheet, FoundTable | None]] = []
    possible: list[tuple[Sheet, FoundTable | None]] = []
    skipped = []
    for sheet in sheets:
        if sheet.refusal:
            possible.append((sheet, None))
            continue
        has_note_word = not set(synonyms.words(sheet.name)).isdisjoint(synonyms.NOTE_SHEETS)
        named_as_notes = has_note_word and not sheet.is_table
        try:
            found = sheet.find()
        except NoTable as error:
            if (error.rectangular or sheet.is_table) and not named_as_notes:
                skipped.append(sheet.name)
            continue
        except InputError:
            found = None
        if found and _is_certain(found):
            certain.append((sheet, found))
        elif not named_as_notes:
            possible.append((sheet, found))

    candidates = certain or possible
    if len(candidates) != 1:
        names = [sheet.name for sheet, _ in candidates] or [sheet.name for sheet in sheets]
        cause = messages.SheetUnclear(names, recognised=bool(candidates))
        lines = [{"sheet": name} for name in names if candidates]
        raise NeedsSettings(Problem(cause, suggestions=lines))
    chosen, found = candidates[0]
    if certain:
        skipped += [sheet.name for sheet, _ in possible]
    if skipped:
        account.problems.append(Problem(messages.SheetNotRead(chosen.name, skipped)))
        account.sheet_uncertain = True
    return chosen, found
