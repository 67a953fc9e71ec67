"""People whose true status, or some of whose results, were not seen, and are missing at random.

One likelihood serves the latent class model, surveys with several tests, partial verification, and tests that
only some people had. Tests fall into blocks that are independent given true status; the cells of all blocks
lie end to end. Arrays here have a last axis over points, so that many chains or fits advance together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from screening.stats.distributions.beta import Array, Observed

_ERROR_STEP = 1e-5
_MOST_UNKNOWNS = 2500  # beyond this, the information matrix is too large to invert
_TINY = 1e-200


class Parameters(NamedTuple):
    prevalence: Array  # populations × points
    cells: Array  # cells × status × points

    def pick(self, index: Array | slice) -> "Parameters":
        return Parameters(self.prevalence[:, index], self.cells[:, :, index])

    def where(self, keep: Array, other: "Parameters") -> "Parameters":
        return Parameters(*(np.where(keep, own, theirs) for own, theirs in zip(self, other, strict=True)))

    @property
    def flat(self) -> Array:
        return np.vstack([self.prevalence, self.cells.reshape(-1, self.cells.shape[-1])])


class Observations(NamedTuple):
    """Groups of people of whom the same was seen."""

    population: Array
    signs: Array  # rows × tests: 1, 0, or -1 for not done
    possible: Array  # rows × status
    people: Array


def _times(matrix: sparse.csr_array, values: Array) -> Array:
    return (matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


def _ones(pairs: Sequence[tuple[Array, Array]], shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns = (np.concatenate(part) for part in zip(*pairs, strict=True))
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)


class Mixture:
    def __init__(self, results: Sequence[Array], rows: Observations) -> None:
        """`results` is cells × tests for each block; the rows' signs follow the blocks' order of tests."""
        self.results, self.rows = results, rows
        self.sizes = np.array([len(block) for block in results])
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.positives = np.concatenate([block.sum(axis=1) for block in results])
        self.populations = int(rows.population.max()) + 1
        # A view is what was seen of one block. Each allows some cells, and many rows share it.
        self.views: list[Array] = []
        links, column = [], 0
        for block, start in zip(results, self.starts, strict=True):
            signs = rows.signs[:, column : column + block.shape[1]]
            column += block.shape[1]
            seen = np.flatnonzero((signs >= 0).any(axis=1))
            distinct, which = np.unique(signs[seen], axis=0, return_inverse=True)
            links.append((seen, which + len(self.views)))
            self.views += [
                start + np.flatnonzero((block[:, v >= 0] == v[v >= 0]).all(axis=1)) for v in distinct
            ]
        allowed = [(np.full(len(cells), i), cells) for i, cells in enumerate(self.views)]
        self.allows = _ones(allowed, (len(self.views), len(self.positives)))
        self.shows = _ones(links, (len(rows.people), len(self.views)))
        self.holds = _ones(
            [(rows.population, np.arange(len(rows.people)))], (self.populations, len(rows.people))
        )
        self._shown_by, self._allowed_by = self.shows.T.tocsr(), self.allows.T.tocsr()

    def block_sums(self, values: Array) -> Array:
        """Each cell's value replaced by the sum over its block."""
        return np.repeat(np.add.reduceat(values, self.starts), self.sizes, axis=0)

    def normalised(self, cells: Array) -> Array:
        cells = np.maximum(cells, _TINY)
        return cells / self.block_sums(cells)

    def youden(self, cells: Array) -> Array:
        """For each cell, its block's Se + Sp − 1, summed over the block's tests."""
        return self.block_sums((cells[:, 0] - cells[:, 1]) * self.positives[:, None])

    @np.errstate(all="ignore")
    def evaluate(self, state: Parameters) -> tuple[Array, Array]:
        """Rows × points: the log probability of what was seen, and the chance of disease given that."""
        by_status = _times(self.shows, np.log(_times(self.allows, state.cells)))
        prevalence = state.prevalence.clip(_TINY, 1 - 1e-16)
        by_status += np.stack([np.log(prevalence), np.log1p(-prevalence)], axis=1)[self.rows.population]
        by_status[~self.rows.possible] = -np.inf
        total = np.logaddexp(by_status[:, 0], by_status[:, 1])
        return total, np.exp(by_status[:, 0] - total)

    def log_likelihood(self, state: Parameters) -> Array:
        return self.rows.people @ self.evaluate(state)[0]

    def tally(self, cases: Array) -> tuple[Array, Array]:
        """From the cases in each row, the people of each status by population and by view."""
        people = np.stack([cases, self.rows.people[:, None] - cases], axis=1)
        return _times(self.holds, people), _times(self._shown_by, people)

    def improve(self, state: Parameters) -> Parameters:
        """One step of EM. Cells of which nobody tells anything stay as they are."""
        people, by_view = self.tally(self.rows.people[:, None] * self.evaluate(state)[1])
        expected = state.cells * _times(self._allowed_by, by_view / _times(self.allows, state.cells))
        cells = np.where(self.block_sums(expected) > 1e-9, expected, state.cells)
        return Parameters(people[:, 0] / people.sum(axis=1), self.normalised(cells))

    def _unflatten(self, flat: Array) -> Parameters:
        cells = flat[self.populations :].reshape(-1, 2, flat.shape[-1])
        return Parameters(flat[: self.populations].clip(1e-15, 1 - 1e-15), self.normalised(cells))

    @np.errstate(all="ignore")
    def maximise(self, state: Parameters, cycles: int = 1000) -> Parameters:
        """EM from each point, with the squared extrapolation of Varadhan and Roland (2008)."""
        longest = np.full(state.prevalence.shape[1], 4.0)
        for _ in range(cycles):
            once = self.improve(state)
            twice = self.improve(once)
            x0, x1, x2 = (np.sqrt(one.flat) for one in (state, once, twice))
            step, bend = x1 - x0, x2 - 2 * x1 + x0
            length = np.nan_to_num(np.sqrt((step**2).sum(axis=0) / (bend**2).sum(axis=0))).clip(1, longest)
            leap = self.improve(self._unflatten((x0 + 2 * length * step + length**2 * bend) ** 2))
            plain = self.log_likelihood(twice)
            better = self.log_likelihood(leap) >= plain - 1e-14 * np.abs(plain)
            longest = np.where(better, np.minimum(longest * 4, 1e9), np.maximum(length / 4, 4))
            state, before = leap.where(better, twice), state
            if np.abs(state.flat - before.flat).max() < 1e-12:
                break
        return state

    def leaning(self, results: Sequence[float], status: Sequence[float]) -> Parameters:
        """Starting points that favour positive results, and disease, by these log factors."""
        tilt = np.exp(np.outer(self.positives / self.positives.max(), results))
        prevalence = np.tile(1 / (1 + np.exp(-np.array(status))), (self.populations, 1))
        return Parameters(prevalence, self.normalised(np.stack([tilt, tilt], axis=1)))

    def downweighted(self) -> "Mixture":
        """With few people in the incomplete rows. EM is quick here, and ends near the real best fit."""
        rows = self.rows
        incomplete = (rows.signs < 0).any(axis=1) | rows.possible.all(axis=1)
        return Mixture(
            self.results, rows._replace(people=np.where(incomplete, np.minimum(rows.people, 5), rows.people))
        )

    def maxima(self) -> Parameters:
        """Best fits from very different starts. They agree on whatever the data identify."""
        start = self.leaning([8, 8, -8, -8, 0, 0, 0, 0], [4, -4, 4, -4, 0, 0, 0, 0])
        start.cells[:, :, 4:] *= np.exp(np.random.default_rng(0).normal(0, 2, start.cells[:, :, 4:].shape))
        near = self.downweighted().maximise(
            Parameters(start.prevalence, self.normalised(start.cells)), cycles=100
        )
        return self.maximise(near, cycles=200)

    def with_error_steps(self, best: Parameters) -> tuple[Parameters, bool]:
        """The best fit, followed by a small step along each axis of its error ellipsoid; and whether the
        information has full rank. Values on the boundary are held fixed."""
        x, rows = best.flat[:, 0], self.rows
        free = np.flatnonzero((x > 1e-7) & (x < 1 - 1e-7))
        if len(free) > _MOST_UNKNOWNS or len(free) * len(rows.people) > 3e7:
            return best, True
        chance, cells, prevalence = self.evaluate(best)[1][:, 0], best.cells[:, :, 0], best.prevalence[:, 0]
        own = prevalence[rows.population]
        by_prevalence = self.holds.T.multiply(((chance - own) / (own * (1 - own) + _TINY))[:, None]).toarray()
        tested = self.block_sums((self.shows @ self.allows).toarray().T).T > 0
        by_cell = [
            share[:, None] * (self.shows @ self.allows.multiply(1 / (self.allows @ cells[:, [s]])) - tested)
            for s, share in enumerate((chance, 1 - chance))
        ]
        scores = np.hstack([by_prevalence, np.stack(by_cell, axis=2).reshape(len(chance), -1)])[:, free]
        scale = np.sqrt(x[free])
        _, sizes, axes = np.linalg.svd(np.sqrt(rows.people)[:, None] * scores * scale, full_matrices=False)
        kept = sizes > 1e-6 * sizes.max(initial=0)
        steps = np.zeros((len(x), kept.sum() + 1))
        steps[free, 1:] = _ERROR_STEP * scale[:, None] * axes[kept].T / sizes[kept]
        inside = np.isin(np.arange(self.populations, len(x)), free).reshape(-1, 2)
        bound = np.logical_or.reduceat(inside, self.starts).sum()  # each table's cells add up to 1
        return self._unflatten(x[:, None] + steps), bool(kept.sum() >= len(free) - bound)


def covariance(first: Array, second: Array) -> Array:
    """By the delta method, from two quantities at the points that `Mixture.with_error_steps` gives."""
    if len(first) == 1:
        return np.full(first.shape[1:], np.nan)
    return ((first[1:] - first[0]) * (second[1:] - second[0])).sum(axis=0) / _ERROR_STEP**2


@np.errstate(all="ignore")
def proportion(values: Array, people: Array, level: float) -> tuple[Observed, Array]:
    """Clopper–Pearson limits at the sample size that would be as precise, and that size.

    At 0 or 1 there is no variance to go by, and the size is `people`.
    """
    p = np.where(np.abs(values[0] - values[0].round()) < 1e-6, values[0].round(), values[0])
    size = np.where((p == 0) | (p == 1), people, p * (1 - p) / covariance(values, values))
    size = np.where(np.isfinite(size), size, np.nan)
    return Observed.binomial(p * size, size, level)._replace(estimate=p), size
