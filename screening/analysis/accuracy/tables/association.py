"""Exposure and disease. Risks are a sensitivity and a false-positive rate by other names."""

from collections.abc import Iterator, Sequence

import numpy as np

from screening.analysis.accuracy_estimates import CLOPPER_PEARSON
from screening.analysis.notes import for_each, noted
from screening.analysis.rows import Estimated, Rows, estimate_rows
from screening.evidence import Exposure
from screening.messages.notes import ZERO_CELL
from screening.stats.accuracy import measures
from screening.stats.distributions.beta import Array, Beta, Observed

# Each measure's counterpart, and its classical interval.
_MEASURES = {
    "risk_exposed": ("sensitivity", CLOPPER_PEARSON),
    "risk_unexposed": ("false_positive_rate", CLOPPER_PEARSON),
    "risk_difference": ("youden", "MOVER"),
    "relative_risk": ("lr_positive", "Wald, log scale"),
    "odds_ratio": ("diagnostic_odds_ratio", "Wald, log scale"),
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
        note = noted(for_each(len(tables)), empty_group, "One group has nobody in it.")
        if measure != "odds_ratio":
            note = noted(note, unstated, "Does not hold if people were sampled by outcome.")
        median = "; median" if counterpart in measures.RATIOS else ""
        models = {"posterior": f"Beta, Jeffreys priors{median}", "classical": limits}
        for method, found in methods.items():
            zero_cell = np.isnan(found[counterpart].lower) & ~cells.all(axis=0) & ~empty_group
            yield Estimated(
                method, found[counterpart], models[method], noted(note, zero_cell, ZERO_CELL), measure
            )
