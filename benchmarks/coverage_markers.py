"""Markers, simulated from normal distributions: DeLong's limits, and the optimism of a chosen cut-off."""

from pathlib import Path

import numpy as np
from scipy import special

from benchmarks.common import report
from screening.stats.accuracy import cutoffs, roc
from screening.stats.distributions.beta import z_score

RULES: dict[str, cutoffs.CutoffRule] = {
    "youden": cutoffs.WeightedSum(),
    "specificity >= 0.9": cutoffs.AccuracyTarget(1, 0.9),
    "best": cutoffs.WeightedSum(0.7, 0.3),
}
SHIFT = 1.2  # of the diseased, in standard deviations
CASES, HEALTHY = 60, 120


def delong_coverage(cases: int, healthy: int, rng: np.random.Generator, studies: int = 4000) -> float:
    shifts = np.array([SHIFT, 0.8])
    areas = special.ndtr(shifts / np.sqrt(2))
    status = np.repeat([1, 0], [cases, healthy])
    people = np.array([status, 1 - status])
    covered = 0
    for _ in range(studies):
        errors = rng.normal(size=(2, len(status))) + rng.normal(size=len(status))  # correlated by 0.5
        first, second = errors / np.sqrt(2) + np.outer(shifts, status)
        difference, squares = roc.paired_placements(first, second, people)
        margin = z_score(0.95) * roc.difference_error(squares, people.sum(axis=1))
        covered += abs(difference - (areas[0] - areas[1])) <= margin
    return 100 * covered / studies


def chosen(name: str, rule: cutoffs.CutoffRule, rng: np.random.Generator, studies: int = 500) -> None:
    """Reports a rule's optimism. The loss is 100 × the weighted errors, at Jeffreys' posterior means."""
    weights = np.array(rule if isinstance(rule, cutoffs.WeightedSum) else (0.5, 0.5))
    status, sizes = np.repeat([1, 0], [CASES, HEALTHY]), np.array([CASES, HEALTHY])
    true, seen, validated = np.zeros((3, studies, 2))
    for study in range(studies):
        scores = rng.normal(size=len(status)) + SHIFT * status
        order = np.argsort(scores)
        counts, allowed = np.array([status[order], 1 - status[order]]), np.ones(len(status) - 1, bool)
        cut = cutoffs.preferred(counts, rule, allowed)[0]
        value = scores[order][cut : cut + 2].mean()
        true[study] = special.ndtr([SHIFT - value, value])
        seen[study] = cutoffs.accuracy_by_cut(counts)[:, cut]
        validated[study] = np.maximum(seen[study] - cutoffs.optimism(counts, rule, allowed, rng), 0)

    true_loss = 100 * (1 - true) @ weights
    report(f"{name}: true loss", true_loss.mean())
    for how, accuracy in (("as observed", seen), ("allowing for the choice", validated)):
        right, wrong = sizes * accuracy + 0.5, sizes * (1 - accuracy) + 0.5
        optimism = true_loss - 100 * (wrong / (sizes + 1)) @ weights
        is_ours = accuracy is validated
        report(f"{name}, {how}: true minus claimed loss", optimism.mean(), 0.3 if is_ours else None)
        report(f"{name}, {how}: its standard error", optimism.std() / np.sqrt(studies))
        covered = np.abs(special.betainc(right, wrong, true) - 0.5) <= 0.475
        for measure, share in zip(("Se", "Sp"), covered.mean(axis=0), strict=True):
            report(f"{name}, {how}: {measure} covered, %", 100 * share, *((97, 93) if is_ours else ()))


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for cases, healthy in ((30, 60), (100, 200)):
        what = f"difference of areas covered, {cases} + {healthy} people, %"
        report(what, delong_coverage(cases, healthy, rng), 97, 93)
    for name, rule in RULES.items():
        chosen(name, rule, rng)
