"""The kinds with a column for each test: cross tables, and patterns with or without a reference."""

from collections.abc import Iterator

import numpy as np

from screening.evidence import Grades, Sample, Survey
from screening.problems import listed
from screening.reading.cells import synonyms, total_words
from screening.reading.records import results, schemas, totals
from screening.reading.records.collection import Collection, Place
from screening.reading.records.people import check_count, check_outline, drop_identifiers, group
from screening.reading.records.results import BLANK, INCONCLUSIVE, Marker
from screening.reading.records.sheet import Sheet
from screening.stats.distributions.beta import Array

_STATUSES = ("diseased", "healthy", "unverified")


def _rows_by(key: Array) -> list[Array]:
    return np.split(np.argsort(key, kind="stable"), np.cumsum(np.bincount(key))[:-1])


def read_cross_table(sheet: Sheet, found: Collection) -> None:
    tests = results.test_columns(sheet)
    n = totals.drop(sheet, sheet.counts((*_STATUSES, "total")), tests)
    check_outline(sheet, tests)
    totals.check_headings(sheet, n)
    n["unverified"] = np.nan_to_num(n["unverified"]) if "total" in sheet.roles else n["unverified"]
    schemas.validate(sheet, n)
    sheet.stop_on_errors()
    n = totals.skip_empty(
        sheet, n, ~(np.isnan(n["diseased"]) & np.isnan(n["healthy"]) & ~(n["unverified"] > 0))
    )
    markers = [results.marker(sheet, index, len(tests) == 1) for index in tests]
    names = sheet.names("study", sheet.stem)
    people = np.array([n[status] for status in _STATUSES])
    studies = group([names, sheet.strata()])
    for status, numbers in zip(_STATUSES[:2], people, strict=False):
        partly = np.isnan(numbers) & (np.bincount(studies, ~np.isnan(numbers)) > 0)[studies]
        sheet.flag(partly, sheet.heading(status), "This count is blank. Write 0 if there was nobody.")
    _check_repeats(sheet, tests, studies)
    _collect(sheet, found, markers, names, people, has_reference=True)


def _check_repeats(sheet: Sheet, tests: list[int], studies: Array) -> None:
    """Adding up rows with the same results is right for strata, but not for more tests of the same people."""
    columns, roles = sheet.table.columns, sheet.roles
    key = group([studies, *(columns[i].codes for i in (*tests, *roles.get("test", [])))])
    repeated = np.ones(len(key), bool)
    repeated[np.unique(key, return_index=True)[1]] = False
    if not repeated.any():
        return
    used = {i for found in roles.values() for i in found}
    telling = [c for i, c in enumerate(columns) if i not in used and group([key, c.codes]).max() > key.max()]
    covariates = [
        c
        for c in telling
        if c.heading and synonyms.is_covariate(c.heading) and not synonyms.is_identifier(c.heading)
    ]
    covariates += [columns[i] for i in sheet.filters]
    first = int(np.argmax(repeated))
    if covariates and group([key, *(c.codes for c in covariates)]).max() == len(key) - 1:
        heading = covariates[0].heading
        sheet.report(
            f"Rows that differ only in {heading} are added up. To keep them apart: `by: [{heading}]`.",
            first,
            heading,
            "warning",
        )
    else:
        heading = telling[0].heading if telling else "HEADING"
        sheet.report(
            "This pattern of results has an earlier row. Say what tells them apart: "
            f"`columns: {{study: {heading}}}`, `by: [{heading}]` or `where: {{{heading}: VALUE}}`.",
            first,
        )


def read_patterns(sheet: Sheet, found: Collection) -> None:
    roles = sheet.roles
    drop_identifiers(sheet.table, roles, sheet.settings)
    tests = results.test_columns(sheet)
    check_count(sheet)
    if "count" in roles:
        n = totals.drop(sheet, sheet.counts(["count"]), tests)
        check_outline(sheet, [*tests, *roles.get("reference", [])])
        schemas.validate(sheet, n)
        sheet.stop_on_errors()
        count = totals.skip_empty(sheet, n, ~np.isnan(n["count"]))["count"] * sheet.table.weights
    else:
        summing = np.any(
            [column.map(total_words.is_total, bool) for column in sheet.table.columns[:1]], axis=0
        )
        summing &= sheet.table.numbers > sheet.table.numbers[~summing].max(initial=0)
        sheet.flag(summing, None, "This row of totals is not a person, and is skipped.", "warning")
        sheet.keep(~summing)
        count = sheet.table.weights
    markers = [results.marker(sheet, index, len(tests) == 1) for index in tests]
    has_reference = "reference" in roles
    truth = (
        results.signs(sheet, roles["reference"][0], reference=True)
        if has_reference
        else np.full(len(count), BLANK)
    )
    if sheet.dataset.indeterminate != "exclude":
        sheet.flag(
            truth == INCONCLUSIVE,
            sheet.heading("reference"),
            (
                "The reference is inconclusive. Leave these people out with `indeterminate: "
                "exclude`, or treat "
                "them as unverified by listing the value under values.missing."
            ),
        )
    if "tests" not in sheet.settings.columns and tests and not (has_reference and "count" in roles):
        sheet.account.tests_in_doubt = True
        reference = f'"{sheet.heading("reference")}"' if has_reference else "none, so this is a survey"
        sheet.report(
            f"Taken as tests: {listed((sheet.headings[i] for i in tests), 40)}. Reference: {reference}. "
            "If that is not right, set columns.tests and columns.reference.",
            severity="warning",
        )
    if "study" in roles and "population" in roles:
        roles["study"] += roles.pop("population")
    names = sheet.names("study" if "study" in roles else "population", sheet.stem)
    _collect(sheet, found, markers, names, count * (truth == np.array([[1], [0], [BLANK]])), has_reference)


def _settle(sheet: Sheet, marker: Marker, people: Array) -> Array:
    """Status × rows × tests: the signs, with inconclusive results counted as the settings say."""
    rule, unclear = sheet.dataset.indeterminate, marker.signs == INCONCLUSIVE
    if not unclear.any():
        return np.broadcast_to(marker.signs, (3, *marker.signs.shape))
    first = int(np.argmax(unclear.any(axis=1)))
    if rule is None:
        sheet.report(
            "This result is inconclusive. Say how such results count: `indeterminate: positive`, `negative`, "
            "`error` (as a wrong result) or `exclude`.",
            first,
            marker.heading,
        )
    if rule == "error" and people[2, unclear.any(axis=1)].any():
        sheet.report(
            "`indeterminate: error` needs the true status, which some inconclusive results lack.",
            first,
            marker.heading,
        )
    by_status = {"positive": (1, 1, 1), "negative": (0, 0, 0), "error": (0, 1, BLANK)}.get(
        rule or "", (BLANK,) * 3
    )
    return np.array([np.where(unclear, sign, marker.signs) for sign in by_status], np.int8)


def _collect(
    sheet: Sheet, found: Collection, markers: list[Marker], names: Array, people: Array, has_reference: bool
) -> None:
    settled = [_settle(sheet, marker, np.nan_to_num(people)) for marker in markers]
    tests = [test for marker in markers for test in marker.tests]
    if len(set(tests)) < len(tests):
        sheet.report(
            f"Two columns have the same heading: {listed(sorted({t for t in tests if tests.count(t) > 1}))}."
        )
    if "test" in sheet.roles and len(tests) > 1:
        sheet.report(
            "With a column of test names, there must be one column of plain results.",
            heading=sheet.heading("test"),
        )
    named = sheet.names("test", "")
    sheet.stop_on_errors()
    signs = np.concatenate(settled, axis=2)
    if sheet.dataset.indeterminate == "exclude":  # someone with no other result leaves the study
        unclear = np.any([(marker.signs == INCONCLUSIVE).any(axis=1) for marker in markers], axis=0)
        people = np.where(unclear & (signs[0] == BLANK).all(axis=1), 0 * people, people)

    people = people.copy()
    people[2, (signs[2] == BLANK).all(axis=1)] = 0  # of these, nothing at all is known
    strata, before = sheet.strata(), len(found.studies) + len(found.surveys)
    for rows in _rows_by(group([names, strata, named])):
        first, mine = rows[0], np.nan_to_num(people[:, rows])
        study, stratum, place = (
            names[first],
            strata[first],
            Place(sheet.account.file, int(sheet.table.numbers[first])),
        )
        done = np.flatnonzero(((signs[:, rows] != BLANK) & (mine > 0)[:, :, None]).any(axis=(0, 1)))
        if not len(done):
            sheet.report(
                f'Nobody in "{study}" has a result, so it is skipped.', int(first), severity="warning"
            )
            continue
        own = [named[first]] if named[first] else [tests[i] for i in done]
        patterns, counts = _patterns(signs[:, rows][:, :, done], mine)
        markers_of = {test: marker.name for marker in markers for test in marker.tests}
        for test in own if named[first] else tests:
            found.tests.setdefault(test, markers_of.get(test, test))
        if counts[:2].any():
            design = "case-control" if np.isnan(people[:2, rows]).any() else sheet.design
            found.studies.append((Sample(study, stratum, design, own, patterns, *counts.tolist()), place))
            found.grades += _grades(study, stratum, markers, rows, mine)
        else:
            if has_reference:
                sheet.report(
                    f'Nobody in "{study}" was verified, so it is taken as a survey.',
                    int(first),
                    severity="warning",
                )
            tested = [i for i, pattern in enumerate(patterns) if pattern.strip("?")]
            found.surveys.append(
                (
                    Survey(study, stratum, own, [patterns[i] for i in tested], counts[2, tested].tolist()),
                    place,
                )
            )
    if len(found.studies) + len(found.surveys) == before:
        sheet.report("The table holds nobody with a result.")


def _patterns(signs: Array, people: Array) -> tuple[list[str], Array]:
    """The patterns that occur, in a fixed order, and status × patterns: how many people had each."""
    status, row = np.nonzero(people)
    seen = signs[status, row]
    key = group(list(seen.T))
    letters = np.array(list(b"-+?"), np.uint8)[seen[np.unique(key, return_index=True)[1]]]
    patterns = np.array([bytes(row).decode() for row in letters])
    counts = np.bincount(status * len(patterns) + key, people[status, row], 3 * len(patterns)).reshape(3, -1)
    order = np.argsort(patterns)
    return patterns[order].tolist(), counts[:, order]


def _grades(study: str, stratum: str, markers: list[Marker], rows: Array, people: Array) -> Iterator[Grades]:
    for marker in markers:
        if marker.scores is not None:
            scores = marker.scores[rows]
            seen = ~np.isnan(scores) & people.any(axis=0)
            if people[:2, seen].any():
                levels, index = np.unique(scores[seen], return_inverse=True)
                diseased, healthy, unverified = (np.bincount(index, side[seen]).tolist() for side in people)
                yield Grades(study, stratum, marker.name, levels.tolist(), diseased, healthy, unverified)
