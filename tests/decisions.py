"""Random decision problems, small enough to search exhaustively."""

import numpy as np

from screening.stats.decision.prices import LossTable, Prices
from screening.stats.decision.problem import Decision
from screening.stats.joint_posterior import cross


def random_decision(seed, cuts=(1, 1, 1), actions=2):
    rng, tests = np.random.default_rng(seed), sum(cuts)
    results = cross([np.tri(n + 1, n, -1, dtype=bool)[::-1] for n in cuts])
    lean = np.exp(np.outer([0.8, -0.8], results.sum(axis=1)))
    cells = np.array([rng.dirichlet(6 * side / side.mean()) for side in lean])
    losses = LossTable.treating(100, rng.uniform(10, 80))
    if actions == 3:
        losses = LossTable(("a", "b", "c"), np.array([[10, 40], [45, 6], [150, 0.0]]))
    prices = Prices(*rng.uniform(0, [[2], [2], [0.3]], (3, tests)))
    markers = tuple(np.repeat(range(len(cuts)), cuts).tolist())
    return Decision(tuple("ABCDEFGH"[:tests]), markers, results, cells, rng.uniform(0.1, 0.6), losses, prices)
