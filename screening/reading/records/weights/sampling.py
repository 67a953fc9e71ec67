"""The weights, clusters and strata of a list of people: read, checked, and set beside each row."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from screening.problems import Problem
from screening.reading.cells import synonyms, values
from screening.reading.layout.kinds import SAMPLING
from screening.reading.records.checks import unread
from screening.reading.records.people.person_rows import group
from screening.reading.records.source import SourceTable
from screening.reading.table import Members, TextColumn, tidy
from screening.stats.distributions.beta import Array

_MOST_ROWS_NAMED = 25
_WEIGHT = "(weights?|wgt|wght|wt)"
_SAMPLING_WEIGHT = re.compile(
    "(p|s|i?pw?|samp(le|ling)?|survey|svy|design|final|base|person|per|ind(ividual)?|hh|household|pop(ulation)?"
    rf"|analysis|prob(ability)?|inverseprobability|poststrat\w*|raked?|norm\w*){_WEIGHT}\d*"
    rf"|{_WEIGHT}(final|samp\w*|survey|design)|wt(mec|int|saf)\w*|ipw|pw|h?v005|expansionfactor"
)
_CLUSTER = re.compile(
    "(survey|sampl(e|ing))?(cluster|psu|primarysamplingunit|enumerationarea)(id|no|num|number|code|name)?"
    "|sdmvpsu|h?v001|h?v021"
)
_OF_THE_BODY = {"height", "ht", "bmi", "kg", "length"}


class SampledPeople(NamedTuple):
    """The people of a list. Strata and clusters are those of the whole file, whatever `where` keeps."""

    words: str
    by_row: sparse.csr_array  # the table's rows × people: whom each row stands for
    weight: Array  # by person
    cluster: Array  # by person; without `columns.cluster`, each is a cluster of one
    stratum_of: Array  # by cluster
    clusters_in: Array  # by stratum


def note_members(source: SourceTable) -> None:
    """Before any row is left out, since the variance of a part depends on all the clusters."""
    table = source.table
    columns = {role: column for role in SAMPLING if (column := source.column(role))}
    if not columns:
        return
    if len(np.unique(table.numbers)) < len(table):
        source.report("Weights, clusters and strata need a list with a row for each person or lesion.")
        source.stop_on_errors()
    members = table.members or Members(table.numbers, table.numbers, columns)
    source.table = replace(table, members=members.keep(np.isin(members.kept_as, table.numbers)))


def read(source: SourceTable, count: Array) -> SampledPeople | None:
    """`count` is 0 on a row that was joined to an earlier one. None for a simple sample."""
    members, table = source.table.members, source.table
    if members is None:
        return None
    if "count" in source.roles:
        message = (
            "Weights, clusters and strata need a row for each person, and this column counts people. "
            "List them one by one, or say `columns: {count: []}` if it is no count."
        )
        source.report(message, heading=source.heading("count"))
        source.stop_on_errors()
    members = members.keep(~np.isin(members.kept_as, table.numbers[count == 0]))
    used = np.isin(members.kept_as, table.numbers)
    weight = _weights(source, members, used)

    placed = np.ones(len(used), bool)
    for role in ("stratum", "cluster"):
        if column := members.columns.get(role):
            blank = column.map(values.is_blank, bool)
            _flag(source, members, blank & used, role, f"The {role} is blank. Fill it in on every row.")
            placed &= ~blank
    source.stop_on_errors()
    members, used, weight = members.keep(placed), used[placed], weight[placed]

    stratum, cluster = np.zeros(len(used), int), np.arange(len(used))
    if column := members.columns.get("stratum"):
        stratum = group(
            [np.unique(list(map(values.code, column.values)), return_inverse=True)[1][column.codes]]
        )
    if column := members.columns.get("cluster"):
        cluster = group([stratum, column.codes])  # a label may recur in another stratum
    stratum_of = np.zeros(cluster.max(initial=0) + 1, int)
    stratum_of[cluster] = stratum
    clusters_in = np.bincount(stratum_of)
    _refuse_lone_clusters(source, members, stratum, clusters_in)

    order = np.argsort(table.numbers)
    row = order[np.searchsorted(table.numbers, members.kept_as[used], sorter=order)]
    by_row = sparse.csr_array((np.ones(len(row), bool), (row, np.flatnonzero(used))), (len(table), len(used)))
    return SampledPeople(_in_words(members, clusters_in), by_row, weight, cluster, stratum_of, clusters_in)


def _in_words(members: Members, clusters_in: Array) -> str:
    words = {
        "weight": "weights",
        "cluster": f"{clusters_in.sum():,} clusters",
        "stratum": "1 stratum" if len(clusters_in) == 1 else f"{len(clusters_in):,} strata",
    }
    *others, last = (words[role] for role in SAMPLING if role in members.columns)
    return f"{', '.join(others)} and {last}" if others else last


def _flag(source: SourceTable, members: Members, rows: Array, role: str, message: str) -> None:
    numbers = members.numbers[rows]
    for place, number in enumerate(numbers[:_MOST_ROWS_NAMED].tolist(), 1):
        more = f" {len(numbers) - place:,} more rows are like this." * (
            place == _MOST_ROWS_NAMED < len(numbers)
        )
        problem = Problem(message + more, "error", source.account.file, number, members.columns[role].heading)
        source.account.problems.append(problem)


def _weights(source: SourceTable, members: Members, used: Array) -> Array:
    """With the largest as 1: only their ratios matter."""
    column = members.columns.get("weight")
    if column is None:
        return np.ones(len(used))
    weight = _numbers(column, source.table.separator)
    for codes in source.own_codes(column):
        weight[np.isin(weight, [values.as_number(code) or 0 for code in codes.missing])] = np.nan
    weight = weight[column.codes]
    unreadable = ~np.isfinite(weight)
    message = "The weight is blank, or is not a plain number. Give every row a weight above 0."
    _flag(source, members, unreadable & used, "weight", message)
    message = (
        "A weight must be above 0. Leave out people who are not in the sample, in the file or by `where`."
    )
    _flag(source, members, ~unreadable & (weight <= 0) & used, "weight", message)
    valid = used & ~unreadable & (weight > 0)
    return np.where(valid, weight, 0) / (weight[valid].max() if valid.any() else 1)


def _numbers(column: TextColumn, separator: str | None) -> Array:
    """Of each distinct value; NaN if it is none."""
    decimal = values.decimal_mark(map(str.strip, column.values), separator)

    def number(text: str) -> float:
        if decimal == "." and "_" not in text:
            try:
                return float(text)  # far quicker, and there may be millions
            except ValueError:
                pass
        try:
            value, bound = values.measured(tidy(text), decimal)
        except ValueError:
            return np.nan
        return np.nan if bound else value

    return np.fromiter(map(number, column.values), float)


def _refuse_lone_clusters(source: SourceTable, members: Members, stratum: Array, clusters_in: Array) -> None:
    if (clusters_in > 1).all():
        return
    first = np.zeros(len(stratum), bool)
    first[np.unique(stratum, return_index=True)[1]] = True
    unit = "cluster" if "cluster" in members.columns else "person"
    if "stratum" in members.columns:
        role, message = (
            "stratum",
            f"This stratum has only one {unit}, so its variance is unknown. Merge it with a like one.",
        )
    else:
        role, message = (
            list(members.columns)[-1],
            f"The list has only one {unit}, so its variance is unknown.",
        )
    _flag(source, members, first & (clusters_in[stratum] == 1), role, message)
    source.stop_on_errors()


def warn_of_unnamed_weights(source: SourceTable) -> None:
    """A bare "weight" is taken for the body's only beside another of its measures."""
    if "weight" in source.roles or "count" in source.roles:
        return
    has_body = any(_OF_THE_BODY.intersection(synonyms.words(heading)) for heading in source.headings)
    for i in unread.columns(source):
        column, key = source.table.columns[i], synonyms.key(source.headings[i])
        is_bare = re.fullmatch(_WEIGHT, key) and not has_body
        if (is_bare or _SAMPLING_WEIGHT.fullmatch(key)) and any(map(values.looks_numeric, column.values)):
            message = (
                "This looks like a sampling weight, but everybody counts alike. If it is one, name it in "
                "columns.weight; if not, in columns.ignore."
            )
            source.report(message, heading=column.heading, severity="warning")
            source.meanings[i] = unread.IN_A_WARNING


def warn_of_unnamed_clusters(source: SourceTable) -> None:
    if "cluster" in source.roles or "count" in source.roles:
        return
    for i in unread.columns(source):
        column = source.table.columns[i]
        groups_people = 1 < len(column.values) < source.table.weights.sum()
        if groups_people and _CLUSTER.fullmatch(synonyms.key(column.heading)):
            message = (
                "This looks like the clusters of a sample, but people count as independent, so limits may be "
                "too narrow. If it is, name it in columns.cluster; if not, in columns.ignore."
            )
            source.report(message, heading=column.heading, severity="warning")
            source.meanings[i] = unread.IN_A_WARNING
