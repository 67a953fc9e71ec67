"""From the counts of a list with weights, clusters or strata to the sums that its estimates need."""

from typing import TypeVar

import numpy as np

from screening.evidence import Sample, Survey
from screening.reading.records.people.results import BLANK, Marker
from screening.reading.records.source import SourceTable
from screening.reading.records.weights.sampling import SampledPeople
from screening.stats import sampling
from screening.stats.distributions.beta import Array

Table = TypeVar("Table", Sample, Survey)
_LEVEL = 0.95  # of the stored counts, which no project's setting may move
_MOST_CELLS = 1000  # their covariance is stored
_NO_GAPS = (
    "The methods for missing results take no weights, clusters or strata. Fill it in, leave such rows out "
    "(in the file, or by `where`), or name fewer tests in columns.tests."
)


def check_markers(source: SourceTable, markers: list[Marker]) -> None:
    for marker in markers:
        if marker.scores is not None and "reference" in source.roles:
            message = (
                "The ROC curve, its area and any comparison of areas are withheld, since their methods take "
                "no weights, clusters or strata. Each stated cut-off has its accuracy."
            )
            source.report(message, heading=marker.heading, severity="warning")


def refuse_gaps(source: SourceTable, rows: Array, signs: Array, people: Array, headings: list[str]) -> None:
    """Of one study's rows. `signs` is status × rows × tests, and `headings` has the column of each test."""

    def flag(among: Array, heading: str | None, what: str) -> None:
        flagged = np.zeros(len(source.table), bool)
        flagged[rows[among]] = True
        source.flag(flagged, heading, f"{what} {_NO_GAPS}")

    blank = signs == BLANK
    has_some = (people > 0) & ~blank.all(axis=2)
    for heading, test in {heading: test for test, heading in enumerate(headings)}.items():
        flag((has_some & blank[:, :, test]).any(axis=0), heading, "This person lacks this result.")
    if people[:2].any():
        flag(people[2] > 0, source.heading("reference"), "This person was not verified.")
    source.stop_on_errors()


def weighed(
    table: Table, source: SourceTable, sampled: SampledPeople, rows: Array, signs: Array, people: Array
) -> Table:
    """The table with its sums, and with the counts of a simple sample that would be as precise."""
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
        source.report(
            f"With weights, clusters or strata a study may show {_MOST_CELLS // statuses:,} patterns of "
            f"results, and this has {len(table.patterns):,}. Name fewer tests in columns.tests.",
            int(rows[0]),
        )
        source.stop_on_errors()

    members = sampled.by_row[rows[row]]
    cell = np.repeat(cell_of_row, np.diff(members.indptr))
    weight, cluster = sampled.weight[members.indices], sampled.cluster[members.indices]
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
        sampling=sampled.words,
        clustered="cluster" in source.roles,
        listed=sums.people.tolist(),
        squares=(sums.squares * scale**2).tolist(),
        covariance=(sums.covariance * scale**2).ravel().tolist(),
        freedom=list(map(float, freedom)),
    )
    if isinstance(table, Sample):
        return table._replace(diseased=counts[0], healthy=counts[1])
    return table._replace(counts=counts[0])
