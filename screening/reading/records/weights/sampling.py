"""Reads and checks the sampling weights, clusters and strata of a list of people."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from screening.messages.base import Message
from screening.messages.general import MoreRows
from screening.messages.private import Private
from screening.messages.reading import weights as messages
from screening.messages.reading.source import BlankName
from screening.messages.reading.unread import SeeTheWarning
from screening.problems import Problem
from screening.reading.cells import synonyms, values
from screening.reading.layout.kinds import SAMPLING
from screening.reading.records.checks import unread
from screening.reading.records.people.person_rows import group, is_first_in_group
from screening.reading.records.source import SourceTable
from screening.reading.table import DesignColumns, TextColumn, tidy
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
_BODY_MEASURES = {"height", "ht", "bmi", "kg", "length"}


class SampledPeople(NamedTuple):
    """The people of a list. Strata and clusters are those of the whole file, whatever `where` keeps."""

    design: messages.SamplingDesign
    by_row: sparse.csr_array  # the table's rows × people: whom each row stands for
    weight: Array  # by person
    cluster: Array  # by person; without `columns.cluster`, each is a cluster of one
    stratum_of: Array  # by cluster
    clusters_in: Array  # by stratum


def record_design_columns(source: SourceTable) -> None:
    """Record every row's weight, cluster and stratum.

    This comes before any row is left out, since the variance of a subgroup depends on all the clusters.
    """
    table = source.table
    columns = {role: column for role in SAMPLING if (column := source.column(role))}
    if not columns:
        return
    if len(np.unique(table.numbers)) < len(table):
        source.report(messages.SamplingNeedsList())
        source.stop_on_errors()
    design_columns = table.design_columns or DesignColumns(table.numbers, table.numbers, columns)
    source.table = replace(
        table, design_columns=design_columns.keep(np.isin(design_columns.kept_as, table.numbers))
    )


def read(source: SourceTable, count: Array) -> SampledPeople | None:
    """The people with their weights, clusters and strata, or None for a simple random sample.

    `count` is 0 on a row that was joined to an earlier one.
    """
    design_columns, table = source.table.design_columns, source.table
    if design_columns is None:
        return None
    if "count" in source.roles:
        source.report(messages.SamplingWithCounts(), heading=source.heading("count"))
        source.stop_on_errors()
    design_columns = design_columns.keep(~np.isin(design_columns.kept_as, table.numbers[count == 0]))
    used = np.isin(design_columns.kept_as, table.numbers)
    weight = _weights(source, design_columns, used)

    placed = np.ones(len(used), bool)
    for role in ("stratum", "cluster"):
        if column := design_columns.columns.get(role):
            blank = column.map(values.is_blank, bool)
            _flag(source, design_columns, blank & used, role, BlankName(role))
            placed &= ~blank
    source.stop_on_errors()
    design_columns, used, weight = design_columns.keep(placed), used[placed], weight[placed]

    stratum, cluster = np.zeros(len(used), int), np.arange(len(used))
    if column := design_columns.columns.get("stratum"):
        stratum = group(
            [np.unique(list(map(values.code, column.values)), return_inverse=True)[1][column.codes]]
        )
    if column := design_columns.columns.get("cluster"):
        cluster = group([stratum, column.codes])  # a label may recur in another stratum
    stratum_of = np.zeros(cluster.max(initial=0) + 1, int)
    stratum_of[cluster] = stratum
    clusters_in = np.bincount(stratum_of)
    _refuse_single_clusters(source, design_columns, stratum, clusters_in)

    order = np.argsort(table.numbers)
    row = order[np.searchsorted(table.numbers, design_columns.kept_as[used], sorter=order)]
    by_row = sparse.csr_array((np.ones(len(row), bool), (row, np.flatnonzero(used))), (len(table), len(used)))
    return SampledPeople(
        _design(design_columns, clusters_in), by_row, weight, cluster, stratum_of, clusters_in
    )


def _design(design_columns: DesignColumns, clusters_in: Array) -> messages.SamplingDesign:
    return messages.SamplingDesign(
        weighted="weight" in design_columns.columns,
        clusters=int(clusters_in.sum()) if "cluster" in design_columns.columns else None,
        strata=len(clusters_in) if "stratum" in design_columns.columns else None,
    )


def _flag(source: SourceTable, design_columns: DesignColumns, rows: Array, role: str, cause: Message) -> None:
    """As `SourceTable.flag`, but among all the file's rows, including those that the table has merged."""
    numbers = design_columns.numbers[rows]
    file, heading = source.account.file, design_columns.columns[role].heading
    problems = [Problem(cause, file, number, heading) for number in numbers[:_MOST_ROWS_NAMED].tolist()]
    if unnamed := len(numbers) - len(problems):
        problems[-1] = problems[-1]._replace(remarks=(MoreRows(unnamed),))
    source.account.problems += problems


def _weights(source: SourceTable, design_columns: DesignColumns, used: Array) -> Array:
    """Each person's weight, scaled so that the largest is 1, since only their ratios matter."""
    column = design_columns.columns.get("weight")
    if column is None:
        return np.ones(len(used))
    weight = _numbers(column, source.table.separator)
    for codes in source.own_codes(column):
        weight[np.isin(weight, [values.as_number(code) or 0 for code in codes.missing])] = np.nan
    weight = weight[column.codes]
    unreadable = ~np.isfinite(weight)
    _flag(source, design_columns, unreadable & used, "weight", messages.WeightUnreadable())
    _flag(source, design_columns, ~unreadable & (weight <= 0) & used, "weight", messages.WeightNotPositive())
    valid = used & ~unreadable & (weight > 0)
    return np.where(valid, weight, 0) / (weight[valid].max() if valid.any() else 1)


def _numbers(column: TextColumn, separator: str | None) -> Array:
    """Each distinct value of the column as a number, or NaN."""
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


def _refuse_single_clusters(
    source: SourceTable, design_columns: DesignColumns, stratum: Array, clusters_in: Array
) -> None:
    if (clusters_in > 1).all():
        return
    first = is_first_in_group(stratum)
    stratified = "stratum" in design_columns.columns
    role = "stratum" if stratified else list(design_columns.columns)[-1]
    cause = messages.SingleSamplingUnit(clustered="cluster" in design_columns.columns, stratified=stratified)
    _flag(source, design_columns, first & (clusters_in[stratum] == 1), role, cause)
    source.stop_on_errors()


def warn_of_unnamed_weights(source: SourceTable) -> None:
    """Warn of unread columns that look like sampling weights.

    A bare "weight" is taken for body weight only beside a column such as height.
    """
    if "weight" in source.roles or "count" in source.roles:
        return
    has_body = any(_BODY_MEASURES.intersection(synonyms.words(heading)) for heading in source.headings)
    for i in unread.columns(source):
        column, key = source.table.columns[i], synonyms.key(source.headings[i])
        is_bare = re.fullmatch(_WEIGHT, key) and not has_body
        if (is_bare or _SAMPLING_WEIGHT.fullmatch(key)) and any(map(values.looks_numeric, column.values)):
            source.report(messages.PossibleSamplingWeights([Private(column.heading)]), heading=column.heading)
            source.meanings[i] = SeeTheWarning()


def warn_of_unnamed_clusters(source: SourceTable) -> None:
    if "cluster" in source.roles or "count" in source.roles:
        return
    for i in unread.columns(source):
        column = source.table.columns[i]
        groups_people = 1 < len(column.values) < source.table.weights.sum()
        if groups_people and _CLUSTER.fullmatch(synonyms.key(column.heading)):
            source.report(
                messages.PossibleSamplingClusters([Private(column.heading)]), heading=column.heading
            )
            source.meanings[i] = SeeTheWarning()
