"""The methods that were corrected after a release, and what each correction can move.

To add one, add a line with the next number. A manifest holds the last number that its code knew. Choose the
narrowest predicate and tables, since `verify --recompute` checks only what no later correction can move.
"""

from screening.storage import correction_predicates as when
from screening.storage.affected import DECISION_TABLES, FROM_ACCURACY, SCENARIO_TABLES, Affected, Correction
from screening.storage.dependencies import StoredDataset
from screening.tables import TABLES

_POOLING = ["pooling", *FROM_ACCURACY]
_GRADES = ["accuracy", "comparison", "prevalence", *SCENARIO_TABLES]
_REFERENCE = [name for name in TABLES if name != "association"]
_RATIOS = ["accuracy", "predictive_values"]

# Number, name, predicate, tables.
_ENTRIES = (
    (1, "the shrunk prior for three or more tests given together", when.three_together, SCENARIO_TABLES),
    (2, "the prior of grades and the trees that branch on them", when.graded, _GRADES),
    (3, "the prior for pooling studies", when.pooled_posterior, _POOLING),
    (4, "carrying all of a scenario's tests to a new setting", when.partly_pooled, SCENARIO_TABLES),
    (5, "reported intervals as counts", when.interval_without_size, ["precision", "homogeneity", *_POOLING]),
    (6, "the stated accuracy of a reference standard", when.stated_reference, _REFERENCE),
    (7, "the validation of the best rule and tree", when.cross_validated, DECISION_TABLES),
    (8, "ties within simulation error", when.simulated, DECISION_TABLES),
    (9, "EVPPI and EVSI from simulated posteriors", when.simulated_partial_information, ["information"]),
    (10, "rounding noise in net benefits", when.negligible_benefit, ["ranking"]),
    (11, "the classical limits of ratios in a new setting", when.predicted_ratio, _RATIOS),
    (12, "the margin of a joint prior, for a test given alone", when.joint_prior_alone, FROM_ACCURACY),
)
CORRECTIONS = [Correction(*entry) for entry in _ENTRIES]
LATEST = CORRECTIONS[-1].number


def between(known: int, now: int, dataset: StoredDataset) -> dict[str, list[Affected]]:
    """By name, the corrections after the number `known` and up to `now` that apply to a dataset."""
    later = [correction for correction in CORRECTIONS if known < correction.number <= now]
    affected = {correction.name: correction.affected(dataset) for correction in later}
    return {name: parts for name, parts in affected.items() if parts}
