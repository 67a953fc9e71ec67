"""A survey with a row for each date: a population's rows are added up, unless they are running totals."""

import re
from collections.abc import Sequence

import numpy as np

from screening.evidence import Round
from screening.reading.records.checks.unread import in_yaml
from screening.reading.records.collection import Place
from screening.reading.records.source import SourceTable
from screening.reading.records.studies.repeated_rows import rows_by
from screening.reading.suggestions import Offer
from screening.stats.distributions.beta import Array

_CUMULATIVE = re.compile(r"cumul|(\b|_)cum(\b|_)|running|to.date|so far", re.IGNORECASE)
_FEWEST_FOR_A_TREND = 4  # fewer rows often rise by chance


def added_up(
    source: SourceTable, rounds: Sequence[Round], pool_sizes: Array | None = None
) -> list[tuple[Round, Place]]:
    """Rows that their dates do not tell apart are left as they are, and so are refused as repeats."""
    places, column = source.places(), source.column("date")
    if column is None:
        return list(zip(rounds, places, strict=True))
    found, rising = [], []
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
        _say_so(source, column.heading, max(rising, default=0))
    return found


def _say_so(source: SourceTable, heading: str, longest_rise: int) -> None:
    name = in_yaml(heading)
    counted = [source.heading(role) or "" for role in ("positive", "negative", "tested", "confirmed")]
    cumulative = longest_rise >= _FEWEST_FOR_A_TREND or any(map(_CUMULATIVE.search, counted))
    keep_last = f"keep the last with `where: {{{name}: VALUE}}`"
    if cumulative and "date" not in source.settings.columns:
        message = (
            f"These counts look like running totals, which must not be added up. If they are, {keep_last}. "
            "If each row counts other people, name the column of dates."
        )
        source.report(Offer.of(message, {"columns": {"date": heading}}), heading=heading)
        return
    message = (
        "A population's rows are added up over their dates, as different people. They can be kept apart."
    )
    if longest_rise:
        message += f" The counts never fall: if they are running totals, {keep_last}."
    source.report(Offer.of(message, {"by": [heading]}), heading=heading, severity="warning")
