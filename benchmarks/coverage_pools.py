"""How often the 95% intervals for pooled specimens and for standardised surveys hold the true prevalence."""

from pathlib import Path

import numpy as np

from benchmarks.common import report
from screening.stats.distributions.beta import Array, Beta, Intervals, floats
from screening.stats.prevalence import pooled_specimens
from screening.stats.prevalence.correction import Correction, rogan_gladen
from screening.stats.prevalence.standardisation import effective_counts

ACCURACY = floats([0.9, 0.98])
VALIDATED = np.array([150, 400])
KNOWN = np.full(2, np.inf)
LEVEL = 0.95


def _holds(interval: Intervals, truth: float) -> bool:
    return bool(interval.lower[0] <= truth <= interval.upper[0])


def _validation(rng: np.random.Generator, uncertain: bool) -> tuple[Array, Array, Beta]:
    """The observed Se and Sp, the people behind them, and their posterior."""
    if not uncertain:
        return ACCURACY, KNOWN, Beta.known(ACCURACY)
    right = rng.binomial(VALIDATED, ACCURACY)
    return right / VALIDATED, VALIDATED, Beta.from_shapes(right + 0.5, VALIDATED - right + 0.5)


def _pools(rng: np.random.Generator, sizes: Array, uncertain: bool) -> tuple[bool, bool]:
    truth, tested = rng.uniform(0.005, 0.03), np.full(len(sizes), 150 // len(sizes))
    chances = pooled_specimens.chance_positive(floats(truth), sizes, *ACCURACY)
    counts = pooled_specimens.PoolCounts(sizes, rng.binomial(tested, chances), tested)
    observed, _, accuracy = _validation(rng, uncertain)
    classical = pooled_specimens.maximum_likelihood(counts, observed[0], observed[1], LEVEL)
    posterior = pooled_specimens.posterior(
        counts, pooled_specimens.AccuracyPoints.from_betas(accuracy), (1, 1)
    )
    return _holds(classical, truth), _holds(posterior.interval(LEVEL), truth)


def _standardised(rng: np.random.Generator, strata: int, uncertain: bool) -> tuple[bool, bool]:
    sizes, tested = np.linspace(8, 1, strata), np.full(strata, 2000 // strata)
    prevalences = np.linspace(0.02, 0.2, strata) * rng.uniform(0.5, 2)
    truth = np.average(prevalences, weights=sizes)
    positive = rng.binomial(tested, pooled_specimens.chance_positive(prevalences, 1, *ACCURACY))
    counts = effective_counts(positive, tested, sizes)
    observed, validated, accuracy = _validation(rng, uncertain)
    classical = rogan_gladen(floats(counts[0]), floats(counts[1]), observed, validated, LEVEL)
    posterior = Correction(accuracy, (1, 1)).posterior(*counts)
    return _holds(classical, truth), _holds(posterior.interval(LEVEL), truth)


def _report(design: str, held: list[tuple[bool, bool]]) -> None:
    for method, share in zip(("classical", "posterior"), np.mean(held, axis=0), strict=True):
        report(f"{design}, {method}: % of {len(held)}", 100 * share, most=97, least=93)


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for name, sizes in (("pools of 25", floats(25)), ("pools of 5, 20 and 50", floats([5, 20, 50]))):
        _report(f"{name}, known accuracy", [_pools(rng, sizes, False) for _ in range(2000)])
    _report("pools of 25, validated accuracy", [_pools(rng, floats(25), True) for _ in range(400)])
    for strata in (4, 20):
        for name, uncertain in (("known", False), ("validated", True)):
            held = [_standardised(rng, strata, uncertain) for _ in range(1000)]
            _report(f"{strata} strata, {name} accuracy", held)
