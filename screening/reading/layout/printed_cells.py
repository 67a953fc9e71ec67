"""The numbers of a printed table, each with the labels above it and beside it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from screening.reading.cells import values
from screening.reading.layout.printed_labels import REFERENCE, LabelReader, bare, names_reference


class NotPrinted(Exception):
    """The rows are not laid out as a printed table."""


class Side(NamedTuple):
    """The labels of one row or one column, as the levels of a contingency table's factors."""

    levels: dict[str, str]  # the result of each test, and the true status
    own: dict[str, str]  # those that are written there, and not filled in from a merged cell
    total: bool
    text: str


class Cell(NamedTuple):
    row: int
    text: str
    sides: tuple[Side, Side]

    @property
    def levels(self) -> dict[str, str]:
        return self.sides[0].levels | self.sides[1].levels

    @property
    def total(self) -> bool:
        return self.sides[0].total or self.sides[1].total


def labelled_cells(rows: list[list[str]], numbers: list[int], labels: LabelReader) -> Iterator[Cell]:
    """Each number with its labels. `rows` are equally long, and `numbers` are theirs in the file."""
    body = [i for i, row in enumerate(rows) if _has_number_and_label(row, labels)]
    if not body:
        raise NotPrinted
    numeric = [j for j in range(len(rows[0])) if any(values.looks_numeric(rows[i][j]) for i in body)]
    margin = numeric[0]  # the columns to its left label the rows
    titles = [_row_title(rows[: body[0]], rows[body[0]], j, labels) for j in range(margin)]
    label_columns = list(zip(*(rows[i][:margin] for i in body), strict=True))
    row_sides = _sides([list(tier) for tier in label_columns], titles, labels)

    column_sides: list[Side] = []
    section: dict[str, str] = {}  # from a line such as "Diseased", for the rows beneath it
    section_of_totals = False
    previous = -1
    for i, side in zip(body, row_sides, strict=True):
        between = rows[previous + 1 : i]
        for levels in (labels(cell) for row in between for cell in row[:margin]):
            if levels == ():
                section, section_of_totals = {}, previous >= 0
            elif levels and levels[0].name == REFERENCE:
                section, section_of_totals = dict(levels), False
        column_sides = _column_sides(between, margin, numeric, labels) or column_sides
        if not column_sides:
            raise NotPrinted
        side = side._replace(levels=section | side.levels, total=side.total or section_of_totals)
        for j, column_side in zip(numeric, column_sides, strict=True):
            yield Cell(numbers[i], rows[i][j], (side, column_side))
        previous = i
    if any(sum(map(values.looks_numeric, row)) > 1 for i, row in enumerate(rows) if i not in body):
        raise NotPrinted


def _has_number_and_label(row: list[str], labels: LabelReader) -> bool:
    return any(map(values.looks_numeric, row)) and any(labels(cell) is not None for cell in row)


def _corner(text: str) -> list[str]:
    """The titles in a corner such as "Test \\ Disease": of the rows, and then of the columns."""
    return [part.strip() for part in re.split(r"\\| / ", text)]


def _row_title(above: list[list[str]], first_row: list[str], j: int, labels: LabelReader) -> str:
    left = first_row[j - 1] if j and labels(first_row[j - 1]) is None else ""
    corner = above[-1][j] if above and (labels(above[-1][j]) is None or names_reference(above[-1][j])) else ""
    higher = [row[j] for row in above[-3:-1] if row[j] and any(row[j + 1 :]) and labels(row[j]) is None]
    return left or _corner(corner)[0] or (higher[-1] if higher else "(rows)")


def _column_sides(rows: list[list[str]], margin: int, numeric: list[int], labels: LabelReader) -> list[Side]:
    """The labels of each column of a block of numbers, from the rows above it."""
    tiers, titles, title = [], [], ""
    for row in rows:
        cells = [row[j] for j in numeric]
        words = {cell for cell in cells if cell and labels(cell) != ()}
        if sum(bool(labels(word)) for word in words) >= 2:
            corner = _corner(row[margin - 1]) if margin and labels(row[margin - 1]) is None else [""]
            # Alone in the last row, a corner is the title of the rows.
            in_corner = corner[-1] if len(corner) > 1 or row is not rows[-1] else ""
            tiers.append(cells)
            titles.append(title or in_corner or f"(tier {len(tiers)})")
            title = ""
        elif len(words) == 1:
            title = words.pop()
    if not tiers:
        return []
    for k, j in enumerate(numeric):  # "Total" may stand a row higher than its neighbours
        if not any(tier[k] for tier in tiers):
            tiers[0][k] = next((row[j] for row in rows if labels(row[j]) == ()), "")
    return _sides(tiers, titles, labels)


def _sides(tiers: list[list[str]], titles: list[str], labels: LabelReader) -> list[Side]:
    """The labels of each row or each column, from tiers of labels that run from the outermost.

    A blank repeats the label before it, until an outer one changes.
    """
    labelled = []
    for tier, title in zip(tiers, titles, strict=True):
        if any(labels(cell) is not None for cell in tier):
            labelled.append((tier, title))
        elif len(set(tier) - {""}) > 1:
            raise NotPrinted  # it tells the numbers apart by something that is no result
    if not labelled:
        raise NotPrinted

    sides = []
    current = [""] * len(labelled)
    for k in range(len(tiers[0])):
        if not any(tier[k] for tier, _ in labelled):
            raise NotPrinted
        levels: dict[str, str] = {}
        own: dict[str, str] = {}
        total = changed = False
        for depth, (tier, title) in enumerate(labelled):
            changed = changed or tier[k] not in ("", current[depth])
            if changed:
                current[depth] = tier[k]
            if not current[depth]:
                continue
            parsed = labels(current[depth])
            if parsed is None:
                innermost = depth == len(labelled) - 1
                if innermost or current[depth] != bare(titles[depth + 1]):
                    raise NotPrinted
                continue  # it is only the title of the next tier
            total = total or parsed == ()
            by_title = REFERENCE if names_reference(title) else bare(title)
            named = {level.name or by_title: level.value for level in parsed}
            levels |= named
            if tier[k]:
                own |= named
        sides.append(Side(levels, own, total, " ".join(filter(None, current))))
    return sides
