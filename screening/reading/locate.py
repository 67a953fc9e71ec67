"""From a file to the one table in it, whatever its format."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from screening.problems import InputError, Problem, listed, suggestion
from screening.reading import limits
from screening.reading.cells import synonyms, values
from screening.reading.formats import text, workbook
from screening.reading.layout import header, kinds, printed
from screening.reading.layout.kinds import Layout
from screening.reading.records import totals
from screening.reading.records.sheet import Account
from screening.reading.table import Grid, Table
from screening.settings import DatasetSettings, FileSettings

Found = tuple[Table, Layout]
LONG_FILE = 2 * limits.MEGABYTE  # from here on, a list of people is reduced in DuckDB


class NoTable(InputError):
    """No table is recognised in the file, so it may be a note."""

    def __init__(self, *problems: Problem | str, grid: Grid) -> None:
        super().__init__(*problems)
        widths = [sum(map(bool, row)) for row in grid.rows[-3:]]
        self.rectangular = grid.separator != " " and len(widths) > 1 and widths[-1] == widths[-2] > 2


def in_file(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> Found:
    if path.stat().st_size > limits.FILE_BYTES:
        raise InputError(f"The file is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE:,} MB.")
    if not path.is_file():
        raise InputError("This is not an ordinary file.")
    with path.open("rb") as file:
        signature = file.read(4)
    if signature in workbook.SIGNATURES:
        return _in_workbook(path, dataset, settings, account)
    if signature == b"PAR1" or path.suffix.lower() in (".parquet", ".pq"):
        from screening.reading.formats import lists

        account.form.append("Parquet")
        return lists.in_parquet(
            path, dataset, settings, lambda top: find_header(top, dataset, settings).layout
        )
    return _in_text(path, dataset, settings, account)


def _in_text(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> Found:
    with path.open("rb") as file:
        encoding = text.encoding_of(iter(partial(file.read, LONG_FILE), b""), settings.encoding)
        file.seek(0)
        data = file.read(LONG_FILE)
    found = None
    if len(data) == LONG_FILE:
        from screening.reading.formats import lists

        grid = text.grid(text.decode(data, encoding, final=False), most_rows=lists.HEAD_ROWS)
        head, layout = in_grid(grid, dataset, settings, Account(account.file))
        plain = len(head) and grid.separator != " " and len(grid.rows[-1]) <= len(head.columns)
        if layout.kind == "patterns" and plain:
            found = lists.in_text(path, encoding, head, layout, dataset, settings), layout
            account.form.append(f"{found[0].weights.sum():,.0f} rows, reduced to counts")
        elif path.stat().st_size > limits.TABLE_BYTES:
            raise InputError(
                f"Only a list of people may pass the limit of {limits.TABLE_BYTES // limits.MEGABYTE} MB."
            )
        else:
            data = path.read_bytes()
    if found is None:
        grid = text.grid(text.decode(data, encoding))
        found = in_grid(grid, dataset, settings, account)
    account.form.insert(0, f"text in {encoding}, separated by {text.SEPARATORS[grid.separator or ',']}")
    if encoding == text.GUESSED and not settings.encoding:
        names = [i for role in kinds.NAMES for i in found[1].roles.get(role, [])]
        shown = [
            v
            for i, c in enumerate(found[0].columns)
            for v in (c.heading, *c.values * (i in names))
            if not v.isascii()
        ]
        message = (
            f"The file is not Unicode, and is read as Windows-1252: {listed(shown, 3)}. "
            "If that looks wrong, set `encoding`."
        )
        account.problems += [Problem(message, "warning")] * bool(shown)
    return found


def _in_workbook(path: Path, dataset: DatasetSettings, settings: FileSettings, account: Account) -> Found:
    sheets = workbook.grids(path)
    names = [str(grid.sheet) for grid, _ in sheets]
    if settings.sheet is None:
        grid = _only_table([g for g, hidden in sheets if g.rows and not hidden], dataset, settings, account)
    elif places := kinds.find(settings.sheet, names):
        grid = sheets[places[0]][0]
    else:
        raise InputError(f'There is no sheet "{settings.sheet}". {suggestion(settings.sheet, names)}')
    account.sheet = grid.sheet
    account.form.append(f'workbook, sheet "{grid.sheet}"')
    return in_grid(grid, dataset, settings, account)


def _only_table(
    grids: Sequence[Grid], dataset: DatasetSettings, settings: FileSettings, account: Account
) -> Grid:
    if len(grids) < 2:
        return grids[0] if grids else Grid([], [])
    tables: list[Grid] = []
    doubtful: list[Grid] = []
    unread: list[Grid] = []
    for grid in grids:
        notes = not set(synonyms.words(str(grid.sheet))).isdisjoint(synonyms.NOTE_SHEETS)
        try:
            _, layout = in_grid(grid, dataset, settings, Account(account.file))
        except NoTable as error:
            if error.rectangular and not notes:
                unread.append(grid)
            continue
        except InputError:
            layout = None
        sure = layout and (layout.kind != "patterns" or layout.roles.keys() & {"reference", "count", "tests"})
        if sure or not notes:
            (tables if sure else doubtful).append(grid)
    if len(chosen := tables or doubtful) != 1:
        names = [grid.sheet for grid in chosen or grids]
        raise InputError(
            f"{'More than one' if chosen else 'No'} sheet holds a table that is recognised. "
            f"Choose from {listed(names)} "
            f'with `sheet: "{names[0]}"`. To use several, save each as its own file.'
        )
    if skipped := unread + (doubtful if tables else []):
        message = (
            f'Only the sheet "{chosen[0].sheet}" is read, not {listed(g.sheet for g in skipped)}. '
            "Set `sheet` to choose."
        )
        account.problems.append(Problem(message, "warning"))
    return chosen[0]


def in_grid(grid: Grid, dataset: DatasetSettings, settings: FileSettings, account: Account) -> Found:
    if grid.rows and not _has_columns(grid, settings) and (as_printed := printed.read(grid, settings)):
        account.form.append("a table as a journal prints it")
        account.printed = True
        account.problems += as_printed[2]
        return as_printed[:2]
    found = find_header(grid, dataset, settings)
    table, problems = header.table_under(grid, found, settings)
    account.form.append(f"header on row {grid.numbers[found.last]}")
    account.problems += problems
    if found.layout.kind == "survey":
        _refuse_results_as_populations(table, settings)
    return table, found.layout


def _has_columns(grid: Grid, settings: FileSettings) -> bool:
    """Whether the header is plainly that of a kind. "Positive, Negative, Total" may be a printed table's."""
    found = header.by_columns(grid, settings)
    if found is None or found.layout.clashes or found.layout.kind == "survey":
        return False
    if found.layout.kind != "cross table":
        return True

    numbers = {
        i for role, columns in found.layout.roles.items() for i in columns if role not in ("test", "tests")
    }
    rows = [row for row in header.top(grid)[found.last + 1 :] if not any(map(totals.is_total, row))]
    others = [
        i for i in range(len(found.headings)) if i not in numbers and any(any(row[i : i + 1]) for row in rows)
    ]
    return all(values.is_result(cell) for row in rows for i, cell in enumerate(row) if i in others)


def _refuse_results_as_populations(table: Table, settings: FileSettings) -> None:
    for column in table.columns if not settings.kind else ():
        signs = [v for v in column.values if not values.looks_numeric(v) and (len(v) > 1 or v in ("+", "-"))]
        if (
            len(table) <= 6
            and sum(
                bool(values.status(v)) or v.casefold() in ("+", "-", "positive", "negative") for v in signs
            )
            >= 2
        ):
            raise InputError(
                Problem(
                    "These rows look like the sides of a 2×2 table, but its layout is not understood. "
                    "Keep only the "
                    "labels, counts and totals; or if they are surveyed populations, say `kind: survey`.",
                    row=int(table.numbers[0]),
                    column=column.heading or None,
                )
            )


def find_header(grid: Grid, dataset: DatasetSettings, settings: FileSettings) -> header.Header:
    if not grid.rows:
        raise NoTable("The file is empty.", grid=grid)
    found = header.by_columns(grid, settings)
    if found is None:
        if unknown := header.unknown_headings(grid, settings):
            raise NoTable(*unknown, grid=grid)
        if near := header.near_miss(grid, settings):
            raise InputError(near)
        found = header.of_patterns(grid, settings, [*dataset.grades, *dataset.cutoffs])
    if found is None:
        row, headings = header.likely_header(grid)
        message = (
            f"No kind of table has the headings {listed(heading[:40] for heading in headings)}. "
            "Say what they are, as in `columns: {tp: HEADING, fp: HEADING, fn: HEADING, tn: HEADING}`, "
            "`columns: {positive: HEADING, tested: HEADING}` or `columns: {reference: HEADING, tests: "
            "[HEADING]}`."
        )
        raise NoTable(Problem(message, row=row), grid=grid)
    header.check_clashes(found, grid.numbers[found.last])
    return found
