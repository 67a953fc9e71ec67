"""Finds a file's table although the dataset's `columns` has roles that only a list of people can have.

Such roles are meant for the dataset's lists, and are dropped for its other tables.
"""

from collections.abc import Callable
from contextlib import suppress

from screening.messages.reading.dataset import RolesOnlyForLists
from screening.problems import InputError
from screening.reading.account import Account
from screening.reading.layout import kinds
from screening.reading.layout.search import FoundTable
from screening.settings import FileSettings

_RESULTS = ("tests", "reference", "count")
_LIST_ROLES = (*kinds.SAMPLING, *_RESULTS)


def _without(settings: FileSettings, roles: tuple[str, ...]) -> FileSettings:
    columns = {role: names for role, names in settings.columns.items() if role not in roles}
    return settings.model_copy(update={"columns": columns})


def find(
    finder: Callable[[FileSettings], FoundTable], settings: FileSettings, account: Account, shared: bool
) -> tuple[FoundTable, FileSettings]:
    """The table, and the keys that hold for it. `shared` is false where `columns` is the file's own."""
    fewer = [_without(settings, kinds.SAMPLING), _without(settings, _LIST_ROLES)] if shared else []
    fewer = [other for other in fewer if other.columns != settings.columns]
    try:
        found = finder(settings)
    except InputError as error:
        failure = error
    else:
        named = settings.columns.keys() & set(kinds.SAMPLING)
        headings = [column.heading for column in found.table.columns]
        names_results = settings.columns.keys() & set(_RESULTS)
        is_other_kind = named and fewer and not names_results and kinds.recognise(headings, fewer[-1])
        if named <= found.roles.keys() and not is_other_kind:
            return found, settings
        failure = InputError(RolesOnlyForLists(sorted(named)))
    for other in fewer:
        account.form.clear()
        account.problems.clear()
        with suppress(InputError):
            found = finder(other)
            if found.kind != "patterns":
                return found, other
    raise failure
