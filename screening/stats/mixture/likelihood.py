"""The likelihood of results and true statuses that are partly missing at random, and its maximum by EM.

One likelihood serves the latent class model, surveys with several tests, partial verification, and tests that
only some people had. Tests fall into blocks that are independent given true status; the cells of all blocks
lie end to end. Arrays here have a last axis over points, so that many chains or fits advance together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from screening.stats.distributions.beta import Array, Observed
from screening.stats.joint_posterior import DISEASED, HEALTHY

ERROR_STEP = 1e-5
_MOST_UNKNOWNS = 2500  # beyond this, the information matrix is too large to invert
_TINY = 1e-200


class Parameters(NamedTuple):
    """The prevalences and the cells' probabilities, at one or more points."""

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
    """Rows of people with the same population, the same results and the same knowledge of status."""

    population: Array
    signs: Array  # rows × tests: 1, 0, or -1 for not done
    possible: Array  # rows × status
    people: Array


def _times(matrix: sparse.csr_array, values: Array) -> Array:
    """The matrix product along the first axis of `values`."""
    columns = values.reshape(len(values), -1)
    return (matrix @ columns).reshape(-1, *values.shape[1:])


def _incidence(pairs: Sequence[tuple[Array, Array]], shape: tuple[int, int]) -> sparse.csr_array:
    """A matrix with ones at these rows and columns."""
    rows = np.concatenate([rows for rows, _ in pairs])
    columns = np.concatenate([columns for _, columns in pairs])
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)


def _cells_that_fit(results: Array, signs: Array) -> Array:
    done = signs >= 0
    return np.flatnonzero((results[:, done] == signs[done]).all(axis=1))


class Mixture:
    """The likelihood of a two-class mixture of the diseased and the healthy, and its maximisation."""

    def __init__(self, results: Sequence[Array], rows: Observations) -> None:
        """Builds the model. `results` is cells × tests by block; the rows' signs follow that order."""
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
            self.views += [start + _cells_that_fit(block, view) for view in distinct]

        n_rows, n_views, n_cells = len(rows.people), len(self.views), len(self.positives)
        allowed = [(np.full(len(cells), view), cells) for view, cells in enumerate(self.views)]
        self.allows = _incidence(allowed, (n_views, n_cells))
        self.shows = _incidence(links, (n_rows, n_views))
        self.holds = _incidence([(rows.population, np.arange(n_rows))], (self.populations, n_rows))
        self._shown_by = self.shows.T.tocsr()
        self._allowed_by = self.allows.T.tocsr()

    def block_sums(self, values: Array) -> Array:
        """Each cell's value replaced by the sum over its block."""
        return np.repeat(np.add.reduceat(values, self.starts), self.sizes, axis=0)

    def normalised(self, cells: Array) -> Array:
        cells = np.maximum(cells, _TINY)
        return cells / self.block_sums(cells)

    def youden(self, cells: Array) -> Array:
        """For each cell, its block's Se + Sp − 1, summed over the block's tests."""
        difference = cells[:, DISEASED] - cells[:, HEALTHY]
        return self.block_sums(difference * self.positives[:, None])

    @np.errstate(all="ignore")
    def evaluate(self, state: Parameters) -> tuple[Array, Array]:
        """Each row's log probability and its risk of disease, both of shape (rows, points).

        P(row) = Σ over its possible statuses of P(status) · Π over blocks of P(view | status).
        """
        log_views = np.log(_times(self.allows, state.cells))
        prevalence = state.prevalence.clip(_TINY, 1 - 1e-16)
        log_status = np.stack([np.log(prevalence), np.log1p(-prevalence)], axis=1)
        log_joint = _times(self.shows, log_views)
        log_joint += log_status[self.rows.population]
        log_joint[~self.rows.possible] = -np.inf
        log_row = np.logaddexp(log_joint[:, DISEASED], log_joint[:, HEALTHY])
        return log_row, np.exp(log_joint[:, DISEASED] - log_row)

    def log_likelihood(self, state: Parameters) -> Array:
        log_row, _ = self.evaluate(state)
        return self.rows.people @ log_row

    def tally(self, cases: Array) -> tuple[Array, Array]:
        """The people of each status by population and by view, from the cases in each row."""
        people = np.stack([cases, self.rows.people[:, None] - cases], axis=1)
        return _times(self.holds, people), _times(self._shown_by, people)

    def improve(self, state: Parameters) -> Parameters:
        """One step of EM. Cells of which nobody tells anything stay as they are."""
        _, risk = self.evaluate(state)
        people, by_view = self.tally(self.rows.people[:, None] * risk)
        # A view's people are shared among its cells in proportion to their probabilities.
        view_probability = _times(self.allows, state.cells)
        expected = state.cells * _times(self._allowed_by, by_view / view_probability)
        cells = np.where(self.block_sums(expected) > 1e-9, expected, state.cells)
        prevalence = people[:, DISEASED] / people.sum(axis=1)
        return Parameters(prevalence, self.normalised(cells))

    def _unflatten(self, flat: Array) -> Parameters:
        cells = flat[self.populations :].reshape(-1, 2, flat.shape[-1])
        return Parameters(flat[: self.populations].clip(1e-15, 1 - 1e-15), self.normalised(cells))

    @np.errstate(all="ignore")
    def maximise(self, state: Parameters, cycles: int = 1000) -> Parameters:
        """Maximises the likelihood from each point by EM, accelerated as in Varadhan and Roland (2008)."""
        longest = np.full(state.prevalence.shape[1], 4.0)
        for _ in range(cycles):
            once = self.improve(state)
            twice = self.improve(once)
            # On the scale of square roots, an extrapolated probability cannot be negative.
            x0, x1, x2 = np.sqrt(state.flat), np.sqrt(once.flat), np.sqrt(twice.flat)
            step = x1 - x0
            bend = x2 - 2 * x1 + x0
            length = np.sqrt((step**2).sum(axis=0) / (bend**2).sum(axis=0))
            length = np.nan_to_num(length).clip(1, longest)
            extrapolated = x0 + 2 * length * step + length**2 * bend
            leap = self.improve(self._unflatten(extrapolated**2))

            plain = self.log_likelihood(twice)
            better = self.log_likelihood(leap) >= plain - 1e-14 * np.abs(plain)
            longest = np.where(better, np.minimum(longest * 4, 1e9), np.maximum(length / 4, 4))
            before = state
            state = leap.where(better, twice)
            if np.abs(state.flat - before.flat).max() < 1e-12:
                break
        return state

    def starting_points(self, results: Sequence[float], status: Sequence[float]) -> Parameters:
        """Starting points that favour positive results, and disease, by these log factors."""
        share_positive = self.positives / self.positives.max()
        tilt = np.exp(np.outer(share_positive, results))
        cells = self.normalised(np.stack([tilt, tilt], axis=1))
        prevalence = 1 / (1 + np.exp(-np.array(status)))
        return Parameters(np.tile(prevalence, (self.populations, 1)), cells)

    def downweighted(self) -> "Mixture":
        """The model with at most five people in each incomplete row. EM is quick on it, and ends near the
        full model's maximum."""
        rows = self.rows
        lacks_a_result = (rows.signs < 0).any(axis=1)
        lacks_status = rows.possible.all(axis=1)
        people = np.where(lacks_a_result | lacks_status, np.minimum(rows.people, 5), rows.people)
        return Mixture(self.results, rows._replace(people=people))

    def maxima(self) -> Parameters:
        """Maxima of the likelihood from very different starts. They agree on whatever the data identify."""
        # Four starts lie in the corners, and four are scattered around the middle.
        start = self.starting_points([8, 8, -8, -8, 0, 0, 0, 0], [4, -4, 4, -4, 0, 0, 0, 0])
        scattered = start.cells[:, :, 4:]
        scattered *= np.exp(np.random.default_rng(0).normal(0, 2, scattered.shape))
        start = start._replace(cells=self.normalised(start.cells))
        near = self.downweighted().maximise(start, cycles=100)
        return self.maximise(near, cycles=200)

    def _scores(self, best: Parameters) -> Array:
        """Rows × parameters, in the order of `flat`: the slope of one person's log likelihood."""
        _, risks = self.evaluate(best)
        risk, cells = risks[:, 0], best.cells[:, :, 0]
        prevalence = best.prevalence[self.rows.population, 0]
        own_score = (risk - prevalence) / (prevalence * (1 - prevalence) + _TINY)
        by_prevalence = self.holds.T.multiply(own_score[:, None]).toarray()

        # A cell's score is P(status | row) · ([the view allows it] / P(view) − [its block was seen]).
        allowed = (self.shows @ self.allows).toarray()
        block_seen = self.block_sums(allowed.T).T > 0
        by_status = []
        for status, chance in ((DISEASED, risk), (HEALTHY, 1 - risk)):
            view_probability = self.allows @ cells[:, [status]]
            inverse = self.shows @ self.allows.multiply(1 / view_probability)
            by_status.append(chance[:, None] * (inverse - block_seen))
        by_cell = np.stack(by_status, axis=2).reshape(len(risk), -1)
        return np.hstack([by_prevalence, by_cell])

    def with_error_steps(self, best: Parameters) -> tuple[Parameters, bool]:
        """The points for the delta method, and whether the information matrix has full rank.

        The first point is the best fit. Each other is a small step along an axis of its error ellipsoid, from
        the information Σ people · score · scoreᵀ. Values on the boundary are held fixed.
        """
        estimate, people = best.flat[:, 0], self.rows.people
        interior = (estimate > 1e-7) & (estimate < 1 - 1e-7)
        free = np.flatnonzero(interior)
        if len(free) > _MOST_UNKNOWNS or len(free) * len(people) > 3e7:
            return best, True
        scale = np.sqrt(estimate[free])
        root_information = np.sqrt(people)[:, None] * self._scores(best)[:, free] * scale
        _, singular_values, axes = np.linalg.svd(root_information, full_matrices=False)
        informed = singular_values > 1e-6 * singular_values.max(initial=0)
        rank = informed.sum()
        steps = np.zeros((len(estimate), rank + 1))
        steps[free, 1:] = ERROR_STEP * scale[:, None] * axes[informed].T / singular_values[informed]

        interior_cells = interior[self.populations :].reshape(-1, 2)
        constraints = np.logical_or.reduceat(interior_cells, self.starts).sum()  # each table adds up to 1
        return self._unflatten(estimate[:, None] + steps), bool(rank >= len(free) - constraints)


def covariance(first: Array, second: Array) -> Array:
    """The covariance of two quantities by the delta method, from their values at the error steps."""
    if len(first) == 1:
        return np.full(first.shape[1:], np.nan)
    first_changes = first[1:] - first[0]
    second_changes = second[1:] - second[0]
    return (first_changes * second_changes).sum(axis=0) / ERROR_STEP**2


@np.errstate(all="ignore")
def proportion(values: Array, people: Array, level: float) -> tuple[Observed, Array]:
    """A fitted proportion with Clopper–Pearson limits at its effective sample size; and that size.

    The size is p·(1 − p) / variance, as in Korn and Graubard (1998). At 0 or 1 there is no variance, and it
    is `people`.

    Parameters
    ----------
    values : (points, tests)
        The proportions at the points of `with_error_steps`.
    """
    estimate = values[0]
    on_boundary = np.abs(estimate - estimate.round()) < 1e-6
    estimate = np.where(on_boundary, estimate.round(), estimate)
    effective = estimate * (1 - estimate) / covariance(values, values)
    size = np.where(on_boundary, people, effective)
    size = np.where(np.isfinite(size), size, np.nan)
    observed = Observed.binomial(estimate * size, size, level)
    return observed._replace(estimate=estimate), size
