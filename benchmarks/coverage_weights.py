"""How often the 95% intervals of weighted and clustered samples hold the truth."""

from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.common import report
from screening.stats import sampling
from screening.stats.accuracy.comparison import paired_difference
from screening.stats.distributions.beta import Beta

REPEATS = 1500
# The strata's rates and weights, the clusters in each, and the people in a cluster.
DESIGNS = {
    "3 strata of 15 villages of 20": ([0.05, 0.25, 0.1], [3, 1, 5], 15, 20),
    "80 patients with 3 lesions": ([0.8], [1], 80, 3),
    "weights alone, 400 people": ([0.1, 0.3], [4, 1], 200, 1),
}
OTHER_RATE = 0.9  # of a second test, as a share of the first's
_CORRELATION = 0.1  # within a cluster
FIRST, SECOND = np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1])  # the results, by cell


def covered(
    rng: np.random.Generator, rates: list, weights: list, clusters: int, size: int
) -> dict[str, bool]:
    stratum_of = np.repeat(np.arange(len(rates)), clusters)
    cluster = np.repeat(np.arange(len(stratum_of)), size)
    mean, strength = np.array(rates)[stratum_of], 1 / _CORRELATION - 1
    rate = rng.beta(mean * strength, (1 - mean) * strength)[cluster]
    cell = 2 * (rng.random(len(rate)) < rate) + (rng.random(len(rate)) < OTHER_RATE * rate)
    weight = np.array(weights, float)[stratum_of[cluster]]
    covariance = sampling.covariance_of_totals(weight, cell, cluster, stratum_of, np.bincount(stratum_of), 4)
    totals, squares, listed = (np.bincount(cell, weight**power, 4) for power in (1, 2, 0))
    sums = sampling.CellTotals(totals, squares, listed, covariance)
    freedom, truth = sampling.degrees_of_freedom(cluster, stratum_of), np.average(rates, weights=weights)

    share = sums.effective(FIRST, np.ones(4), freedom, 0.95)
    people = sums.effective(FIRST - SECOND, np.ones(4), freedom, 0.95).capped
    _, only_second, only_first, _ = sums.totals / sums.totals.sum() * people
    found = {
        "Korn–Graubard": (sampling.korn_graubard([share], 0.95).interval, truth),
        "posterior": (Beta.from_shapes(*(share.counts + 0.5)).interval(0.95), truth),
        "paired difference": (
            paired_difference(only_first, only_second, people, 0.95),
            truth * (1 - OTHER_RATE),
        ),
    }
    return {name: bool(limits.lower[0] <= true <= limits.upper[0]) for name, (limits, true) in found.items()}


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for design, settings in DESIGNS.items():
        hits: Counter[str] = Counter()
        for _ in range(REPEATS):
            hits.update({name: int(hit) for name, hit in covered(rng, *settings).items()})
        for name, count in hits.items():
            most = None if name == "Korn–Graubard" else 97
            report(f"{design}: {name} (%)", 100 * count / REPEATS, most=most, least=93)
