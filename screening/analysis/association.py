"""Exposure and disease. Risks are a sensitivity and a false-positive rate by other names."""

import numpy as np

from screening.analysis.dataset import Dataset
from screening.analysis.rows import noted, texts
from screening.evidence import Exposure
from screening.stats.accuracy import measures as accuracy
from screening.stats.distributions.beta import Beta, Observed

# Each measure's counterpart, and its classical interval.
_MEASURES = {
    "risk_exposed": ("sensitivity", "Clopper–Pearson"),
    "risk_unexposed": ("false_positive_rate", "Clopper–Pearson"),
    "risk_difference": ("youden", "MOVER"),
    "relative_risk": ("lr_positive", "Wald, log scale"),
    "odds_ratio": ("diagnostic_odds_ratio", "Wald, log scale"),
}


def run(dataset: Dataset) -> None:
    for sampled_by_outcome in (False, True):
        tables = [t for t in dataset.evidence.exposures if (t.design == "case-control") == sampled_by_outcome]
        if tables:
            _publish(dataset, tables, ["odds_ratio"] if sampled_by_outcome else list(_MEASURES))


def _publish(dataset: Dataset, tables: list[Exposure], measures: list[str]) -> None:
    a, b, c, d = cells = np.array([table[3:] for table in tables], float).T
    exposed, spared = Observed.binomial(a, a + b, dataset.level), Observed.binomial(d, c + d, dataset.level)
    betas = (Beta.of(np.where(x + y > 0, x + 0.5, np.nan), y + 0.5) for x, y in ((a, b), (d, c)))
    methods = {
        "posterior": accuracy.posterior(next(betas), next(betas), dataset.level),
        "classical": accuracy.classical(accuracy.Classical(exposed, spared, 0 * a), dataset.level),
    }
    unstated = np.array([table.design == "unstated" for table in tables])
    lines = []
    for measure in measures:
        counterpart, interval = _MEASURES[measure]
        note = noted(texts([""] * len(tables)), (a + b) * (c + d) == 0, "One group has nobody in it.")
        note = noted(
            note, unstated & (measure != "odds_ratio"), "Does not hold if people were sampled by outcome."
        )
        for method, found in methods.items():
            zero = np.isnan(found[counterpart].lower) & ~cells.all(axis=0) & ((a + b) * (c + d) > 0)
            median = "; median" if counterpart in accuracy.RATIOS else ""
            extra = {
                "measure": measure,
                "method": method,
                "model": interval if method == "classical" else f"Beta, Jeffreys priors{median}",
                "note": noted(note, zero, "A zero cell, left uncorrected; see the posterior."),
            }
            lines.append((found[counterpart], extra))
    dataset.rows.add_intervals("association", {"study": [table.name for table in tables]}, lines)
