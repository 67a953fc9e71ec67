"""2×2 and 2×2×2 tables as a journal prints them, turned into a table of patterns.

Each number is described by the labels above it and beside it. The table is understood only if those labels
name true status and one or more tests, and every combination of them has exactly one cell.
"""

import math
import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from screening.problems import InputError, Problem, listed
from screening.reading.cells import synonyms, values
from screening.reading.layout import header, kinds
from screening.reading.layout.kinds import Layout
from screening.reading.layout.labels import EXPOSURE, REFERENCE, Claim, Labels, bare, names_reference
from screening.reading.records import totals
from screening.reading.table import Column, Grid, Table
from screening.settings import FileSettings

_MOST_ROWS, _MOST_COLUMNS = 60, 30


class NotPrinted(Exception):
    pass


class Side(NamedTuple):
    """What the labels of one row or one column say."""

    claims: dict[str, str]
    own: dict[str, str]  # those that are written there, and not carried over from a merged cell
    total: bool
    text: str


class Cell(NamedTuple):
    row: int
    text: str
    sides: tuple[Side, Side]

    @property
    def claims(self) -> dict[str, str]:
        return self.sides[0].claims | self.sides[1].claims

    @property
    def total(self) -> bool:
        return self.sides[0].total or self.sides[1].total


def read(grid: Grid, settings: FileSettings) -> tuple[Table, Layout, list[Problem]] | None:
    if len(grid.rows) > _MOST_ROWS or grid.headed or settings.kind or settings.columns.keys() - {"reference"}:
        return None
    rows = header.top(grid)
    used = [j for j in range(max(map(len, rows))) if any(row[j : j + 1] not in ([], [""]) for row in rows)]
    if len(used) > _MOST_COLUMNS:
        return None
    rows = [[row[j] if j < len(row) else "" for j in used] for row in rows]
    labels = Labels(values.Results(settings.values), [cell for row in rows for cell in row])
    try:
        cells = list(_cells(rows, grid.numbers, labels))
    except NotPrinted:
        return None
    inner = [cell for cell in cells if not cell.total]
    names = list(dict.fromkeys(name for cell in inner for name in cell.claims))
    if len(names) < 2 or any(len(cell.claims) < len(names) for cell in inner):
        return None
    levels = [len({cell.claims[name] for cell in inner}) for name in names]
    if min(levels) < 2 or len({frozenset(cell.claims.items()) for cell in inner}) != math.prod(levels):
        return None
    if len(inner) > math.prod(levels):
        raise InputError(
            Problem("There is more than one printed table here. Give each its own file.", row=inner[-1].row)
        )

    reference, problems = _reference(names, settings, labels, inner[0].row)
    tests = [name for name in names if name != reference]
    if len(tests) > 1 and any(name.startswith("(") for name in tests):
        raise InputError(
            Problem('Name each test in its labels, as in "ELISA +" and "ELISA -".', row=inner[0].row)
        )
    counts = _counts(cells, grid.separator)
    if [name.casefold() for name in tests] == [EXPOSURE]:
        found: dict[tuple[str, ...], str] = {
            (c.claims[tests[0]], c.claims[reference]): f"{n:.0f}"
            for c, n in zip(cells, counts, strict=True)
            if not c.total
        }
        order = zip(kinds.EXPOSURE_CELLS, product((values.POSITIVE, values.NEGATIVE), repeat=2), strict=True)
        table = Table(
            [Column.of(role, [found.get(cell, "")]) for role, cell in order],
            np.array([inner[0].row]),
            np.ones(1),
        )
        return table, Layout("exposure", {role: [i] for i, role in enumerate(kinds.EXPOSURE_CELLS)}), problems
    columns = [
        Column.of("test" if name.startswith("(") else name, (c.claims[name] for c in inner))
        for name in (*tests, reference)
    ]
    columns.append(
        Column.of("count", (f"{n:.0f}" for cell, n in zip(cells, counts, strict=True) if not cell.total))
    )
    roles = {"tests": list(range(len(tests))), "reference": [len(tests)], "count": [len(tests) + 1]}
    return (
        Table(columns, np.array([cell.row for cell in inner]), np.ones(len(inner))),
        Layout("patterns", roles),
        problems,
    )


def _cells(rows: list[list[str]], numbers: list[int], labels: Labels) -> Iterator[Cell]:
    body = [
        i
        for i, row in enumerate(rows)
        if any(map(values.looks_numeric, row)) and any(labels(c) is not None for c in row)
    ]
    if not body:
        raise NotPrinted
    first = min(j for i in body for j, cell in enumerate(rows[i]) if values.looks_numeric(cell))
    wide = [j for j in range(first, len(rows[0])) if any(values.looks_numeric(rows[i][j]) for i in body)]
    above = rows[: body[0]]
    titles = [_row_title(above, rows[body[0]], j, labels) for j in range(first)]
    beside = _sides([[rows[i][j] for i in body] for j in range(first)], titles, labels)
    columns: list[Side] = []
    section: dict[str, str] = {}
    for place, i in enumerate(body):
        between = rows[body[place - 1] + 1 if place else 0 : i]
        for claims in (labels(cell) for row in between for cell in row[:first]):
            if claims is not None and (not claims or claims[0].name == REFERENCE):
                section = dict(claims)
                if place and not claims:  # a whole block of totals
                    section = {"": ""}
        columns = _columns(between, first, wide, labels) or columns
        if not columns:
            raise NotPrinted
        side = beside[place]
        side = side._replace(total=True) if "" in section else side._replace(claims=section | side.claims)
        yield from (
            Cell(numbers[i], rows[i][j], (side, column)) for j, column in zip(wide, columns, strict=True)
        )
    if any(sum(map(values.looks_numeric, row)) > 1 for i, row in enumerate(rows) if i not in body):
        raise NotPrinted


def _corner(text: str) -> list[str]:
    """A corner such as "Test \\ Disease" names the rows and then the columns."""
    return [part.strip() for part in re.split(r"\\| / ", text)]


def _row_title(above: list[list[str]], first_row: list[str], j: int, labels: Labels) -> str:
    left = first_row[j - 1] if j and labels(first_row[j - 1]) is None else ""
    corner = above[-1][j] if above and (labels(above[-1][j]) is None or names_reference(above[-1][j])) else ""
    higher = [row[j] for row in above[-3:-1] if row[j] and any(row[j + 1 :]) and labels(row[j]) is None]
    return left or _corner(corner)[0] or (higher[-1] if higher else "(rows)")


def _columns(rows: list[list[str]], first: int, wide: list[int], labels: Labels) -> list[Side]:
    tiers, titles, title = [], [], ""
    for row in rows:
        cells = [row[j] for j in wide]
        words = {cell for cell in cells if cell and labels(cell) != ()}
        if sum(bool(labels(word)) for word in words) >= 2:
            corner = _corner(row[first - 1]) if first and labels(row[first - 1]) is None else [""]
            tiers.append(cells)
            titles.append(
                title
                or (corner[-1] if len(corner) > 1 or row is not rows[-1] else "")
                or f"(tier {len(tiers)})"
            )
            title = ""
        elif len(words) == 1:
            title = words.pop()
    if not tiers:
        return []
    for k, j in enumerate(wide):  # "Total" may stand a row higher than its neighbours
        if not any(tier[k] for tier in tiers):
            tiers[0][k] = next((row[j] for row in rows if labels(row[j]) == ()), "")
    return _sides(tiers, titles, labels)


def _sides(tiers: list[list[str]], titles: list[str], labels: Labels) -> list[Side]:
    """Tiers run from the outermost. A blank repeats the label before it, until an outer one changes."""
    kept = [
        (tier, title)
        for tier, title in zip(tiers, titles, strict=True)
        if any(labels(cell) is not None for cell in tier)
    ]
    if not kept or any(
        len(set(tier) - {""}) > 1 for tier in tiers if all(tier is not own for own, _ in kept)
    ):
        raise NotPrinted
    found, carried = [], [""] * len(kept)
    for k in range(len(tiers[0])):
        claims: dict[str, str] = {}
        own: dict[str, str] = {}
        total = changed = False
        for t, (tier, title) in enumerate(kept):
            changed = changed or tier[k] not in ("", carried[t])
            carried[t] = tier[k] if changed else carried[t]
            said = labels(carried[t]) if carried[t] else ()
            if said is None and (
                t == len(kept) - 1 or carried[t] != bare(titles[t + 1] if t + 1 < len(titles) else "")
            ):
                raise NotPrinted
            total = total or (said == () and bool(carried[t]))
            named = dict(
                Claim(name or (REFERENCE if names_reference(title) else bare(title)), value)
                for name, value in said or ()
            )
            claims |= named
            own |= named if tier[k] else {}
        if not any(tier[k] for tier, _ in kept):
            raise NotPrinted
        found.append(Side(claims, own, total, " ".join(filter(None, carried))))
    return found


def _reference(
    names: list[str], settings: FileSettings, labels: Labels, row: int
) -> tuple[str, list[Problem]]:
    stated = settings.columns.get("reference", [""])[0]
    if found := kinds.find(stated, names):
        return names[found[0]], []
    if REFERENCE in names and (not stated or names_reference(stated) or values.status(stated)):
        return REFERENCE, []
    likely = [
        name
        for name in names
        if not synonyms.is_one_of(name, synonyms.UNNAMED_TEST) or name.casefold().startswith("result")
    ]
    if len(likely) > 1 and not any(
        set(synonyms.words(name)) & set(synonyms.USUAL_REFERENCES) for name in names
    ):
        likely = [name for name in names if name in labels.conditions]
    if len(likely) == 1 and not stated:
        message = (
            f"{likely[0]} is taken as the true status. Confirm it with `columns: {{reference: {likely[0]}}}`."
        )
        return likely[0], [Problem(message, "warning", row=row)]
    named = [name for name in names if not name.startswith("(")]
    hint = f", or choose from {listed(named)} with `columns: {{reference: {named[-1]}}}`" if named else ""
    raise InputError(
        Problem(
            "It is not clear which side of this table is the true status. "
            f'Label it "Diseased" and "Healthy"{hint}.',
            row=row,
        )
    )


def _counts(cells: list[Cell], separator: str | None) -> list[float]:
    """Each cell's number, once the totals agree with them."""
    marks, counts, problems = values.thousands_marks([cell.text for cell in cells], separator), [], []

    def fault(cell: Cell, message: str) -> None:
        problems.append(Problem(message, row=cell.row, column=cell.sides[1].text))

    for cell in cells:
        if any(kinds.is_rate(side.text) for side in cell.sides):
            fault(cell, "These are percentages. Give the numbers of people.")
            break
        try:
            counts.append(values.count(cell.text, marks))
        except ValueError as error:
            fault(cell, str(error))
            continue
        if not (0 <= counts[-1] <= 1e12 and counts[-1].is_integer()) and (cell.text or not cell.total):
            fault(
                cell,
                f'"{cell.text}" is not a number of people. It must be whole; write 0 if there was nobody.',
            )
    for cell, stated in zip(cells, counts, strict=True) if not problems else ():
        row, column = cell.sides
        # A "Total" at the end may close its own group or the whole table.
        sums = [
            sum(
                n
                for part, n in zip(cells, counts, strict=True)
                if not part.total and (a | b).items() <= part.claims.items()
            )
            for a in (row.claims, *[row.own] * row.total)
            for b in (column.claims, *[column.own] * column.total)
        ]
        if cell.total and cell.text and stated not in sums:
            fault(cell, f"The total {stated:.0f} is not the sum of its cells, which is {sums[0]:.0f}.")
    for side in {side.text: side for cell in cells for side in cell.sides}.values() if not problems else ():
        own = [
            (cell, n)
            for cell, n in zip(cells, counts, strict=True)
            if not cell.total and side.claims.items() <= cell.claims.items()
        ]
        if (
            len(side.claims) == 1
            and (size := totals.stated_size(side.text))
            and size != (total := sum(n for _, n in own))
        ):
            fault(own[0][0], f'"{side.text}" says {size:.0f} people, but its cells add up to {total:.0f}.')
    if problems:
        raise InputError(*problems)
    return counts
