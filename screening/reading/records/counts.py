"""The kinds with one table a row: counts, paired counts, exposure and survey."""

import numpy as np

from screening.evidence import Exposure, Round, Sample
from screening.reading.cells import synonyms, values
from screening.reading.layout.kinds import EXPOSURE_CELLS, PAIRED_CELLS
from screening.reading.records import schemas, totals
from screening.reading.records.collection import Collection, Place
from screening.reading.records.sheet import Sheet
from screening.stats.distributions.beta import Array


def places(sheet: Sheet) -> list[Place]:
    return [Place(sheet.account.file, row) for row in sheet.table.numbers.tolist()]


def study_names(sheet: Sheet, tests: Array) -> Array:
    """The studies' names, with the year added if one author stands for several years."""
    roles, everywhere = sheet.roles, np.ones(len(sheet.table), bool)
    year, first = roles.pop("year", None), sheet.table.columns[0]
    row_names = (not first.heading or synonyms.is_identifier(first.heading)) and len(first.values) == len(
        tests
    )
    if "study" not in roles and not year and row_names and len(set(tests)) < len(tests) and not sheet.by:
        roles["study"] = [0]  # as R writes them
    names = sheet.names("study", sheet.stem, everywhere)
    if year and "study" not in sheet.settings.columns and year[0] not in sheet.by.values():
        years = sheet.table.columns[year[0]].codes
        if len(set(zip(names, tests, years, strict=True))) > len(set(zip(names, tests, strict=True))):
            roles["study"] = [*roles.get("study", []), *year]
            return sheet.names("study", sheet.stem, ~everywhere)
    return names


def _checked(sheet: Sheet, roles: tuple[str, ...]) -> dict[str, Array]:
    return totals.drop(sheet, sheet.counts(roles))


def _sides(
    sheet: Sheet, n: dict[str, Array], diseased: tuple[str, ...], healthy: tuple[str, ...]
) -> tuple[Array, Array]:
    """Rows × status × cells, with zeros for a side that is not all there, and whether each row has both."""
    schemas.validate(sheet, n)
    sheet.stop_on_errors()
    cells = np.array([[n[role] for role in side] for side in (diseased, healthy)]).transpose(2, 0, 1)
    given = ~np.isnan(cells).any(axis=2)
    cells = np.where(given[:, :, None], cells, 0)
    gives = cells.sum(axis=(1, 2)) > 0
    for status, side in enumerate((diseased, healthy)):
        partly = gives & ~given[:, status] & ~np.isnan([n[role] for role in side]).all(axis=0)
        message = f"Only some of {', '.join(side)} are given, so none of them is used."
        sheet.flag(partly, None, message, "warning")
    totals.skip_empty(sheet, {}, gives)
    return cells[gives], given[gives].all(axis=1)


def _add_samples(
    sheet: Sheet, found: Collection, tests: list[Array], patterns: tuple[str, ...], sides: tuple[Array, Array]
) -> None:
    nobody = (0.0,) * len(patterns)
    rows = zip(
        study_names(sheet, tests[0]),
        sheet.strata(),
        zip(*tests, strict=True),
        sides[0].tolist(),
        sides[1],
        places(sheet),
        strict=True,
    )
    for study, stratum, names, (diseased, healthy), both, place in rows:
        # With one side missing the row says nothing about prevalence, as in a case-control sample.
        design = sheet.design if both else "case-control"
        found.studies.append(
            (Sample(study, stratum, design, names, patterns, diseased, healthy, nobody), place)
        )
    found.name_tests(np.column_stack(tests).ravel())


def read_counts(sheet: Sheet, found: Collection) -> None:
    n = _checked(sheet, ("tp", "fn", "fp", "tn", "diseased", "healthy", "total"))
    for total, cells in (("diseased", ("tp", "fn")), ("healthy", ("fp", "tn"))):
        for cell, other in (cells, cells[::-1]):
            # Where the rest would be negative, the schema reports the cell that exceeds its total.
            rest = np.where(
                (n[total] >= n[other]) & (n[total] % 1 + n[other] % 1 == 0), n[total] - n[other], np.nan
            )
            n[cell] = np.where(np.isnan(n[cell]), rest, n[cell])
    sides = _sides(sheet, n, ("tp", "fn"), ("fp", "tn"))
    tests = sheet.names("test", sheet.default_test, np.ones(len(sheet.table), bool))
    _add_samples(sheet, found, [tests], ("+", "-"), sides)


def read_paired(sheet: Sheet, found: Collection) -> None:
    sides = _sides(
        sheet,
        _checked(sheet, (*PAIRED_CELLS, "diseased", "healthy", "total")),
        PAIRED_CELLS[:4],
        PAIRED_CELLS[4:],
    )
    first, second = sheet.names("test_1", ""), sheet.names("test_2", "")
    sheet.flag(
        (first == second) & (first != ""),
        sheet.heading("test_2"),
        lambda i: f'Both tests are called "{first[i]}".',
    )
    _add_samples(sheet, found, [first, second], ("++", "+-", "-+", "--"), sides)


def read_exposure(sheet: Sheet, found: Collection) -> None:
    cells, _ = _sides(
        sheet, _checked(sheet, (*EXPOSURE_CELLS, "total")), EXPOSURE_CELLS[:2], EXPOSURE_CELLS[2:]
    )
    names = study_names(sheet, np.zeros(len(cells)))
    for study, stratum, row, place in zip(
        names, sheet.strata(), cells.reshape(-1, 4).tolist(), places(sheet), strict=True
    ):
        found.exposures.append((Exposure(study, stratum, sheet.design, *row), place))


def _pass_over_census(sheet: Sheet) -> None:
    """Beside "District", a "Population" of 20000 is its size and not its name."""
    column, roles = sheet.column("population"), sheet.roles
    if column and "population" not in sheet.settings.columns:
        others = [
            i
            for i, h in enumerate(sheet.headings)
            if "population" in synonyms.roles(h) and [i] != roles["population"]
        ]
        if (
            others
            and synonyms.key(column.heading) in ("population", "pop")
            and all(map(values.looks_numeric, column.values))
        ):
            roles["population"] = others[:1]


def read_survey(sheet: Sheet, found: Collection) -> None:
    n = _checked(sheet, ("positive", "negative", "tested", "confirmed"))
    n |= sheet.counts(["round"])
    n["tested"] = np.where(np.isnan(n["tested"]), n["positive"] + n["negative"], n["tested"])
    n["positive"] = np.where(
        np.isnan(n["positive"]) & (n["negative"] <= n["tested"]), n["tested"] - n["negative"], n["positive"]
    )
    schemas.validate(sheet, n)
    sheet.stop_on_errors()
    n = totals.skip_empty(sheet, n, (n["tested"] > 0) & ~(np.isnan(n["positive"]) & np.isnan(n["confirmed"])))
    if "round" in sheet.roles:
        sheet.flag(np.isnan(n["round"]), sheet.heading("round"), "The round is blank.")
    _pass_over_census(sheet)
    tests = sheet.names("test", sheet.default_test)
    found.name_tests(tests)
    columns = (np.nan_to_num(n["round"], nan=1).astype(int), n["tested"], n["positive"], n["confirmed"])
    rows = zip(
        sheet.names("population", sheet.stem),
        sheet.strata(),
        tests,
        *(c.tolist() for c in columns),
        strict=True,
    )
    found.rounds += zip((Round(*row) for row in rows), places(sheet), strict=True)
