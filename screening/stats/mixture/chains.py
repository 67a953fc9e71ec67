"""Draws from a mixture's posterior, by many Markov chains at once.

Gibbs sampling does for most data. Where a large survey pins the apparent rates and leaves a long ridge, it
crawls; so if it mixes badly, differential evolution (ter Braak and Vrugt 2008) is added, in coordinates in
which that ridge is straight: the prevalence, each block's overall rates, and its log odds ratios.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.distributions.beta import Array
from screening.stats.joint_posterior import DISEASED, HEALTHY, add_up, draws_for
from screening.stats.mixture.likelihood import Mixture, Parameters

_CHAINS, _KEPT, _LONGEST = 250, 80, 1280
_MOST_UNKNOWNS_TO_EVOLVE = 80
_WORK = 4e7  # cells and rows visited, after which the chains are not made longer
_ENOUGH, _POOR = 32, 5  # effective draws per chain


class Draws(NamedTuple):
    """Posterior draws, with their effective number and whether the chains converged."""

    state: Parameters
    effective: float
    converged: bool


class Chains:
    """The Markov chain Monte Carlo sampler of a `Mixture`."""

    def __init__(
        self, model: Mixture, prior: Array, prevalence: tuple[float, float], better_than_chance: bool = False
    ) -> None:
        """Prepares the sampler.

        Parameters
        ----------
        prior : (cells, 2)
            The Dirichlet weights by true status.
        prevalence : (float, float)
            The Beta prior of each population's prevalence.
        better_than_chance : bool
            Whether Se + Sp > 1 is imposed, which tells the two classes apart.
        """
        self.model = model
        self.ordered = better_than_chance
        self.prior = prior[:, :, None]
        self.prevalence = np.maximum(prevalence, 1e-9)[:, None]
        # Views that allow equally many cells are imputed in one call.
        views_by_width = defaultdict(list)
        for view, cells in enumerate(model.views):
            views_by_width[len(cells)].append(view)
        self._by_width = []
        for views in views_by_width.values():
            self._by_width.append((views, np.array([model.views[view] for view in views])))
        people = model.holds @ model.rows.people
        self._shares = people / people.sum()

    def draw(self, rng: np.random.Generator, maxima: Parameters | None = None) -> Draws:
        """Runs the chains, twice as long each time, until they converge or the limit on work is reached.

        What the likelihood's `maxima` disagree on is never published, so the chains need not agree on it.
        """
        model = self.model
        watched = slice(None) if maxima is None else np.ptp(self._rates(maxima), axis=1) < 0.05
        work_per_step = len(model.rows.people) + model.allows.nnz + len(self.prior)
        chains = int(np.clip(100_000 // work_per_step, 20, _CHAINS))
        kept = min(draws_for(len(self.prior) + model.populations) // chains, _KEPT)

        length, archive = _KEPT, None
        state, _ = self._run(rng, self._start(rng, chains), length, kept=1, archive=None)  # burn-in
        while True:
            state = self._restart_stuck_chains(rng, state)
            state, history = self._run(rng, state, length, kept, archive)
            per_chain = _effective(self._rates(history)[watched], chains)
            enough = per_chain >= _ENOUGH * kept / _KEPT
            spent = length >= _LONGEST or length * chains * work_per_step > _WORK
            if enough or spent:
                return Draws(history, effective=per_chain * chains, converged=per_chain >= _POOR)
            length *= 2
            archive = self._to_ridge(history)

    def _start(self, rng: np.random.Generator, chains: int) -> Parameters:
        """Scattered points at which cases lean to positive results, and the healthy to negative ones."""
        model = self.model
        negatives = model.positives.max() - model.positives
        lean = np.stack([model.positives, negatives], axis=1)[:, :, None]
        weights = np.repeat(self.prior + 0.5 + 2 * lean, chains, axis=2)
        cells = model.normalised(rng.standard_gamma(weights))
        if self.ordered:
            statuses_swapped = np.flip(cells, axis=1)
            cells = np.where(model.youden(cells)[:, None] > 0, cells, statuses_swapped)
        a, b = self.prevalence
        prevalence = rng.beta(a + 1, b + 1, (model.populations, chains))
        return Parameters(prevalence, cells)

    def _run(
        self, rng: np.random.Generator, state: Parameters, length: int, kept: int, archive: Array | None
    ) -> tuple[Parameters, Parameters]:
        """The last state, and `kept` evenly spaced states that end with it."""
        thinning = length // kept
        history = []
        for steps_left in reversed(range(length)):
            state = self._gibbs(rng, state)
            if archive is not None:
                state = self._move_prevalence(rng, state, archive[: self.model.populations])
                if len(archive) <= _MOST_UNKNOWNS_TO_EVOLVE:
                    state = self._evolve(rng, state, archive)
            if steps_left % thinning == 0 and steps_left < kept * thinning:
                history.append(state)
        prevalence = np.concatenate([past.prevalence for past in history], axis=-1)
        cells = np.concatenate([past.cells for past in history], axis=-1)
        return state, Parameters(prevalence, cells)

    def _restart_stuck_chains(self, rng: np.random.Generator, state: Parameters) -> Parameters:
        """Restarts the chains that are caught at a far lower mode, from the states of the others."""
        informative = self.prior > 1
        log_prior = (self.prior * np.log(state.cells) * informative).sum(axis=(0, 1))
        height = self.model.log_likelihood(state) + log_prior
        good = height > np.quantile(height, 0.9) - 15 - len(state.flat)
        replacements = rng.choice(np.flatnonzero(good), len(good))
        return state.where(good, state.pick(replacements))

    def _rates(self, state: Parameters) -> Array:
        """The first twenty prevalences, and each test's rate of positives by status."""
        rates = [state.prevalence[:20]]
        cells_by_block = np.split(state.cells, self.model.starts[1:])
        for results, cells in zip(self.model.results, cells_by_block, strict=True):
            rates.append(results.T @ cells[:, DISEASED])
            rates.append(results.T @ cells[:, HEALTHY])
        return np.vstack(rates)

    def _gibbs(self, rng: np.random.Generator, state: Parameters) -> Parameters:
        """One Gibbs step by data augmentation (Tanner and Wong 1987): impute, then draw the parameters."""
        model = self.model
        _, risk = model.evaluate(state)
        cases = rng.binomial(model.rows.people.astype(np.int64)[:, None], risk.clip(0, 1))
        people, by_view = model.tally(cases)
        counts = self._imputed_counts(rng, state, by_view)

        cells = model.normalised(rng.standard_gamma(self.prior + counts))
        if self.ordered:
            cells = np.where(model.youden(cells)[:, None] > 0, cells, state.cells)
        a, b = self.prevalence
        prevalence = rng.beta(people[:, DISEASED] + a, people[:, HEALTHY] + b)
        return Parameters(prevalence.clip(1e-100, 1 - 1e-15), cells)

    def _imputed_counts(self, rng: np.random.Generator, state: Parameters, by_view: Array) -> Array:
        """Cells × status × chains: each view's people, dealt among the cells that it allows."""
        counts = np.zeros(state.cells.shape)
        for views, cells in self._by_width:
            people = by_view[views].transpose(1, 2, 0)  # status × chains × views
            if cells.shape[1] == 1:
                dealt = people
            else:
                chances = state.cells[cells].transpose(2, 3, 0, 1)  # status × chains × views × their cells
                dealt = rng.multinomial(people.astype(np.int64), chances / chances.sum(-1, keepdims=True))
            by_cell = add_up(dealt.reshape(*people.shape[:2], -1), cells.ravel(), len(counts))
            counts += by_cell.transpose(2, 0, 1)
        return counts

    def _prevalence_density(self, prevalence: Array) -> Array:
        """The log prior, on the logit scale."""
        a, b = self.prevalence
        return a * np.log(prevalence) + b * np.log1p(-prevalence)

    @np.errstate(all="ignore")
    def _move_prevalence(self, rng: np.random.Generator, state: Parameters, archive: Array) -> Parameters:
        """A Metropolis step of each prevalence alone. Gibbs is slow when cases are few among many."""

        def log_density(point: Parameters) -> Array:
            log_row, _ = self.model.evaluate(point)
            log_likelihood = self.model.holds @ (self.model.rows.people[:, None] * log_row)
            return log_likelihood + self._prevalence_density(point.prevalence)

        leap = _leap(rng, archive, state, unknowns=1)
        proposal = state._replace(prevalence=special.expit(special.logit(state.prevalence) + leap))
        log_ratio = log_density(proposal) - log_density(state)
        accepted = np.log(rng.random(leap.shape)) < log_ratio
        return state._replace(prevalence=np.where(accepted, proposal.prevalence, state.prevalence))

    def _joint(self, state: Parameters) -> tuple[Array, Array]:
        """The overall share of each status, and cells × status: the chance of that status and cell."""
        overall = self._shares @ state.prevalence
        mix = np.array([overall, 1 - overall])
        return mix, state.cells * mix

    def _to_ridge(self, state: Parameters) -> Array:
        """The coordinates in which the ridge is straight: logit prevalences, cells' rates, their log odds."""
        _, joint = self._joint(state)
        rates = joint.sum(axis=1)
        log_odds = np.log(state.cells[:, DISEASED]) - np.log(state.cells[:, HEALTHY])
        return np.vstack([special.logit(state.prevalence), rates, log_odds])

    def _from_ridge(self, coordinates: Array) -> Parameters:
        model = self.model
        prevalence = special.expit(coordinates[: model.populations])
        rates, log_odds = np.split(coordinates[model.populations :], 2)
        overall = self._shares @ prevalence
        # The log odds are known up to a shift in each block. Bisection fits that to the prevalence.
        step = np.abs(log_odds).max(axis=0) + 1
        shift = np.tile(special.logit(overall), (len(rates), 1))
        for _ in range(42):
            step = step / 2
            implied = model.block_sums(rates * special.expit(log_odds + shift))
            shift += np.where(implied > overall, -step, step)
        diseased = rates * special.expit(log_odds + shift)
        healthy = rates * special.expit(-(log_odds + shift))
        return Parameters(prevalence, model.normalised(np.stack([diseased, healthy], axis=1)))

    def _ridge_density(self, state: Parameters) -> Array:
        """The log posterior in the ridge's coordinates."""
        model = self.model
        mix, joint = self._joint(state)
        slopes = joint.prod(axis=1) / joint.sum(axis=1)
        block_slopes = np.add.reduceat(slopes, model.starts)
        log_jacobian = np.log(slopes).sum(axis=0) - np.log(block_slopes).sum(axis=0)
        log_jacobian -= (model.sizes - 1).sum() * np.log(mix).sum(axis=0)
        cells_prior = ((self.prior - 1) * np.log(state.cells)).sum(axis=(0, 1))
        prevalence_prior = self._prevalence_density(state.prevalence).sum(axis=0)
        return model.log_likelihood(state) + cells_prior + prevalence_prior + log_jacobian

    @np.errstate(all="ignore")
    def _evolve(self, rng: np.random.Generator, state: Parameters, archive: Array) -> Parameters:
        """A Metropolis step of all the parameters at once."""
        model = self.model
        unknowns = model.populations + 2 * int((model.sizes - 1).sum())
        coordinates = self._to_ridge(state) + _leap(rng, archive, state, unknowns)
        proposal = self._from_ridge(coordinates)
        log_ratio = self._ridge_density(proposal) - self._ridge_density(state)
        rates, _ = np.split(coordinates[model.populations :], 2)
        allowed = np.isfinite(log_ratio) & (rates > 0).all(axis=0)
        if self.ordered:
            allowed &= (model.youden(proposal.cells) > 0).all(axis=0)
        accepted = np.log(rng.random(len(log_ratio))) < log_ratio
        return proposal.where(allowed & accepted, state)


def _effective(values: Array, chains: int) -> float:
    """Effective draws per chain for the worst of these values: total variance / variance of chains' means."""
    by_chain = values.reshape(len(values), values.shape[1] // chains, chains)
    total_variance = by_chain.var(axis=(1, 2)) + 1e-18
    between_variance = by_chain.mean(axis=1).var(axis=1) + 1e-20
    return float((total_variance / between_variance).min(initial=_KEPT))


def _leap(rng: np.random.Generator, archive: Array, state: Parameters, unknowns: int) -> Array:
    """A differential evolution step: the difference of two earlier points, scaled for a normal target."""
    chains = state.prevalence.shape[1]
    first, second = rng.integers(archive.shape[1], size=(2, chains))
    best_scale = 2.38 / np.sqrt(2 * unknowns)
    jitter = np.exp(0.3 - rng.exponential(0.6, chains))
    return best_scale * jitter * (archive[:, first] - archive[:, second])
