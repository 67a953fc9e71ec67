"""Adds up a survey's rows over their dates, unless they are running totals."""

import re
from collections.abc import Sequence

import numpy as np

from screening.evidence import Round
from screening.messages.reading import surveys as messages
from screening.reading.records.collection import Place
from screening.reading.records.source import SourceTable
from screening.reading.records.studies.repeated_rows import rows_by
from screening.stats.distributions.beta import Array

_CUMULATIVE = re.compile(r"cumul|(\b|_)cum(\b|_)|running|to.date|so far", re.IGNORECASE)
_FEWEST_FOR_A_TREND = 4  # fewer rows often rise by chance


def added_up(
    source: SourceTable, rounds: Sequence[Round], pool_sizes: Array | None = None
) -> list[tuple[Round, Place]]:
    """Each population's rows, summed over their dates.

    Rows that their dates do not tell apart are left as they are, and so are refused as repeats.
    """
    places, column = source.places(), source.column("date")
    if column is None:
        return list(zip(rounds, places, strict=True))
    found, rising = [], []  # `rising` has the length of each series whose counts never fall
    sizes = np.ones(len(rounds)) if pool_sizes is None else pool_sizes
    keys = [(one.name, one.test, one.round, size) for one, size in zip(rounds, sizes, strict=True)]
    for rows in rows_by(keys):
        dates = [column[row] for row in rows]
        counts = np.array([[rounds[i].tested, rounds[i].positive, rounds[i].confirmed] for i in rows])
        blank = np.isnan(counts)
        partly_blank = (blank.any(axis=0) & ~blank.all(axis=0)).any()
        if len(rows) == 1 or len(set(dates)) < len(rows) or "" in dates or partly_blank:
            found += [(rounds[row], places[row]) for row in rows]
            continue
        steps = np.nan_to_num(counts)
        orders = (steps, steps[::-1], steps[np.argsort(dates)])
        if any((np.diff(order, axis=0) >= 0).all() for order in orders) and np.ptp(steps[:, 0]):
            rising.append(len(rows))
        tested, positive, confirmed = counts.sum(axis=0).tolist()
        total = rounds[rows[0]]._replace(tested=tested, positive=positive, confirmed=confirmed)
        found.append((total, places[rows[0]]))
    if len(found) < len(rounds):
        _report_sum(source, column.heading, max(rising, default=0))
    return found


def _report_sum(source: SourceTable, heading: str, longest_rise: int) -> None:
    """Warn that rows were added up, or refuse them if they look like running totals."""
    counted = [source.heading(role) or "" for role in ("positive", "negative", "tested", "confirmed")]
    cumulative = longest_rise >= _FEWEST_FOR_A_TREND or any(map(_CUMULATIVE.search, counted))
    if cumulative and "date" not in source.settings.columns:
        line = {"columns": {"date": heading}}
        source.report(messages.RunningTotals(heading), heading=heading, suggestions=[line])
    else:
        cause = messages.DatesAddedUp(heading, never_fall=longest_rise > 0)
        source.report(cause, heading=heading, suggestions=[{"by": [heading]}])
