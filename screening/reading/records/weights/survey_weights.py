"""The weighted totals, and their covariance, of a list with weights, clusters or strata."""

from typing import TypeVar

import numpy as np

from screening.evidence import Sample, Survey
from screening.messages.base import Message
from screening.messages.private import Private
from screening.messages.reading import weights as messages
from screening.reading.records.people.results import BLANK, Marker
from screening.reading.records.source import SourceTable
from screening.reading.records.weights.sampling import SampledPeople
from screening.stats import sampling
from screening.stats.distributions.beta import Array

Table = TypeVar("Table", Sample, Survey)
_LEVEL = 0.95  # of the stored counts, which no project's setting may move
_MOST_CELLS = 1000  # their covariance is stored


def warn_of_withheld_curves(source: SourceTable, markers: list[Marker]) -> None:
    """Warn that the graded and measured tests get no ROC curve."""
    for marker in markers:
        if marker.scores is not None and "reference" in source.roles:
            source.report(messages.RocWithheldForSampling([Private(marker.heading)]), heading=marker.heading)


def refuse_incomplete_rows(
    source: SourceTable, rows: Array, signs: Array, people: Array, headings: list[str]
) -> None:
    """Refuse missing results and unverified people among one study's rows.

    `signs` is status × rows × tests, and `headings` has the column of each test.
    """

    def flag(among: Array, heading: str | None, cause: Message) -> None:
        flagged = np.zeros(len(source.table), bool)
        flagged[rows[among]] = True
        source.flag(flagged, heading, cause)

    blank = signs == BLANK
    has_some = (people > 0) & ~blank.all(axis=2)
    for heading, test in {heading: test for test, heading in enumerate(headings)}.items():
        flag((has_some & blank[:, :, test]).any(axis=0), heading, messages.SamplingWithMissingResult())
    if people[:2].any():
        flag(people[2] > 0, source.heading("reference"), messages.SamplingWithUnverified())
    source.stop_on_errors()


def with_weighted_totals(
    table: Table, source: SourceTable, sampled: SampledPeople, rows: Array, signs: Array, people: Array
) -> Table:
    """The table with its weighted totals and their covariance, scaled to the effective sample size."""
    statuses = 2 if isinstance(table, Sample) else 1
    cells = statuses * len(table.patterns)
    status, row = np.nonzero(people)
    place = {pattern.encode(): i for i, pattern in enumerate(table.patterns)}
    letters = np.array(list(b"-+?"), np.uint8)[signs[status, row]]
    words, word = np.unique(
        np.ascontiguousarray(letters).view(f"S{letters.shape[1]}").ravel(), return_inverse=True
    )
    pattern = np.array([place[one] for one in words])[word]
    cell_of_row = (status % 2) * len(table.patterns) + pattern  # a survey's status is the third
    if cells > _MOST_CELLS:
        cause = messages.SamplingTooManyPatterns(len(table.patterns), limit=_MOST_CELLS // statuses)
        source.report(cause, int(rows[0]))
        source.stop_on_errors()

    people_by_row = sampled.by_row[rows[row]]
    cell = np.repeat(cell_of_row, np.diff(people_by_row.indptr))
    weight, cluster = sampled.weight[people_by_row.indices], sampled.cluster[people_by_row.indices]
    sums = sampling.CellTotals(
        totals=np.bincount(cell, weight, cells),
        squares=np.bincount(cell, weight**2, cells),
        people=np.bincount(cell, minlength=cells).astype(float),
        covariance=sampling.covariance_of_totals(
            weight, cell, cluster, sampled.stratum_of, sampled.clusters_in, cells
        ),
    )
    freedom = [sampling.degrees_of_freedom(cluster, sampled.stratum_of)]
    if isinstance(table, Sample):
        diseased = np.arange(cells) < len(table.patterns)
        for own in (diseased[cell], ~diseased[cell]):
            freedom.append(sampling.degrees_of_freedom(cluster[own], sampled.stratum_of))
        scores = [diseased]
    else:
        scores = list((np.array(list(map(list, table.patterns))) == "+").T)
    size = min(sums.effective(score, np.ones(cells), freedom[0], _LEVEL).capped for score in scores)

    scale = size / sums.totals.sum()
    counts = (sums.totals * scale).reshape(statuses, -1).tolist()
    table = table._replace(
        sampling=str(sampled.design),
        clustered="cluster" in source.roles,
        listed=sums.people.tolist(),
        squares=(sums.squares * scale**2).tolist(),
        covariance=(sums.covariance * scale**2).ravel().tolist(),
        freedom=list(map(float, freedom)),
    )
    if isinstance(table, Sample):
        return table._replace(diseased=counts[0], healthy=counts[1])
    return table._replace(counts=counts[0])
