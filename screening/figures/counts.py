"""The two-by-two table behind a study's sensitivity and specificity, where there is one."""

from collections.abc import Sequence

import numpy as np

from screening.evidence import Report, Sample
from screening.stats.distributions.beta import Observed
from screening.storage.database import Record

HEADINGS = ("TP", "FP", "FN", "TN")


def two_by_two(
    table: Sample | Report, test: str, classical: Sequence[Record], level: float
) -> list[int] | None:
    """TP, FP, FN and TN, if they count real people and give exactly these estimates and limits."""
    if isinstance(table, Report) or table.reported or table.sampling or any(table.unverified):
        return None
    place = list(table.tests).index(test)
    results = np.array([pattern[place] for pattern in table.patterns])
    people = np.array([table.diseased, table.healthy])
    tp, fp, fn, tn = cells = np.concatenate([people @ (results == sign) for sign in "+-"])
    exact = Observed.binomial(np.array([tp, tn]), np.array([tp + fn, tn + fp]), level)
    stored = np.array([[row[key] for row in classical] for key in ("estimate", "lower", "upper")], float)
    agree = np.allclose([exact.estimate, exact.lower, exact.upper], stored, 1e-6, 1e-9, equal_nan=True)
    return [int(cell) for cell in cells] if agree and not np.any(cells % 1) else None


def why_none(table: Sample | Report) -> str:
    """What a forest plot prints in place of the counts."""
    if isinstance(table, Report) or table.reported:
        return "as reported"
    if table.sampling:
        return "survey design"
    return "adjusted"
