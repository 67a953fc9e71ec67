"""The table `association`: exposure and disease.

The risks of the exposed and the unexposed are computed as a sensitivity and a false-positive rate.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from screening.analysis.notes import for_each, noted
from screening.analysis.rows import Estimated, Rows, estimate_rows
from screening.evidence import Exposure
from screening.messages.accuracy import models
from screening.messages.accuracy.association import EmptyExposureGroup, RisksAssumeCohort
from screening.messages.notes import ZERO_CELL
from screening.stats.accuracy import measures
from screening.stats.distributions.beta import Array, Beta, Observed

# Each measure's counterpart among the measures of accuracy, and the name of its classical interval.
_MEASURES = {
    "risk_exposed": ("sensitivity", models.CLOPPER_PEARSON),
    "risk_unexposed": ("false_positive_rate", models.CLOPPER_PEARSON),
    "risk_difference": ("youden", models.MOVER),
    "relative_risk": ("lr_positive", models.LOG_WALD),
    "odds_ratio": ("diagnostic_odds_ratio", models.LOG_WALD),
}


def table(exposures: Sequence[Exposure], level: float) -> Iterator[Rows]:
    cohorts = [exposure for exposure in exposures if exposure.design != "case-control"]
    case_controls = [exposure for exposure in exposures if exposure.design == "case-control"]
    for tables, wanted in ((cohorts, list(_MEASURES)), (case_controls, ["odds_ratio"])):
        if tables:
            studies = [exposure.name for exposure in tables]
            yield estimate_rows("association", {"study": studies}, list(_estimates(tables, wanted, level)))


def _jeffreys(events: Array, others: Array) -> Beta:
    return Beta.from_shapes(np.where(events + others > 0, events + 0.5, np.nan), others + 0.5)


def _estimates(tables: Sequence[Exposure], wanted: Sequence[str], level: float) -> Iterator[Estimated]:
    counts = [(t.exposed_cases, t.exposed_noncases, t.unexposed_cases, t.unexposed_noncases) for t in tables]
    a, b, c, d = cells = np.array(counts, float).T
    observed = measures.Classical(
        Observed.binomial(a, a + b, level), Observed.binomial(d, c + d, level), 0 * a
    )
    methods = {
        "posterior": measures.posterior(_jeffreys(a, b), _jeffreys(d, c), level),
        "classical": measures.classical(observed, level),
    }
    empty_group = (a + b) * (c + d) == 0
    unstated = np.array([exposure.design == "unstated" for exposure in tables])
    for measure in wanted:
        counterpart, limits = _MEASURES[measure]
        note = noted(for_each(len(tables)), empty_group, EmptyExposureGroup())
        if measure != "odds_ratio":
            note = noted(note, unstated, RisksAssumeCohort())
        is_ratio = counterpart in measures.RATIOS
        posterior = models.median(models.JEFFREYS_BETA) if is_ratio else models.JEFFREYS_BETA
        names = {"posterior": posterior, "classical": limits}
        for method, found in methods.items():
            zero_cell = np.isnan(found[counterpart].lower) & ~cells.all(axis=0) & ~empty_group
            yield Estimated(
                method, found[counterpart], names[method], noted(note, zero_cell, ZERO_CELL), measure
            )
