"""Which sheet to read, in a file that has several."""

from collections.abc import Sequence

from screening.problems import InputError, Problem, listed, suggestion
from screening.reading.account import Account, NeedsSettings, NoTable
from screening.reading.cells import synonyms
from screening.reading.layout import kinds, layouts
from screening.reading.layout.search import FoundTable
from screening.reading.table import Grid
from screening.settings import DatasetSettings, FileSettings


def choose(
    grids: Sequence[Grid], what: str, dataset: DatasetSettings, settings: FileSettings, account: Account
) -> FoundTable:
    """The table on the sheet that the settings name, or on the only one that has one.

    `what` is the word for such a file, for the account.
    """
    visible = [grid for grid in grids if grid.rows and not grid.hidden]
    found = None
    if settings.sheet is not None:
        grid = _named(grids, settings.sheet)
    elif len(visible) > 1:
        grid, found = _only_table(visible, dataset, settings, account)
    else:
        grid = visible[0] if visible else Grid([], [])
    account.sheet = grid.sheet
    account.form.append(f'{what}, sheet "{grid.sheet}"')
    return found or layouts.in_grid(grid, dataset, settings)


def _named(grids: Sequence[Grid], name: str) -> Grid:
    names = [str(grid.sheet) for grid in grids]
    places = kinds.find(name, names)
    if not places:
        raise InputError(f'There is no sheet "{name}". {suggestion(name, names)}')
    return grids[places[0]]


def _is_certain(found: FoundTable) -> bool:
    """Almost any words can pass for a list of people that has no known heading."""
    return found.kind != "patterns" or bool(found.roles.keys() & {"reference", "count", "tests"})


def _only_table(
    grids: Sequence[Grid], dataset: DatasetSettings, settings: FileSettings, account: Account
) -> tuple[Grid, FoundTable | None]:
    """The sheet, and its table unless that is refused."""
    certain: list[tuple[Grid, FoundTable | None]] = []
    doubtful: list[tuple[Grid, FoundTable | None]] = []
    skipped = []
    for grid in grids:
        named_as_notes = not set(synonyms.words(str(grid.sheet))).isdisjoint(synonyms.NOTE_SHEETS)
        try:
            found = layouts.in_grid(grid, dataset, settings)
        except NoTable as error:
            if error.rectangular and not named_as_notes:
                skipped.append(grid.sheet)
            continue
        except InputError:
            found = None
        if found and _is_certain(found):
            certain.append((grid, found))
        elif not named_as_notes:
            doubtful.append((grid, found))

    candidates = certain or doubtful
    if len(candidates) != 1:
        names = [grid.sheet for grid, _ in candidates] or [grid.sheet for grid in grids]
        raise NeedsSettings(
            f"{'More than one' if candidates else 'No'} sheet holds a table that is recognised. "
            f'Choose from {listed(names)} with `sheet: "{names[0]}"`. '
            "To use several, save each as its own file."
        )
    chosen, found = candidates[0]
    if certain:
        skipped += [grid.sheet for grid, _ in doubtful]
    if skipped:
        message = f'Only the sheet "{chosen.sheet}" is read, not {listed(skipped)}. Set `sheet` to choose.'
        account.problems.append(Problem(message, "warning"))
        account.sheet_in_doubt = True
    return chosen, found
