"""Draws from a mixture's posterior, by many Markov chains at once.

Gibbs sampling does for most data. Where a large survey pins the apparent rates and leaves a long ridge, it
crawls; so if it mixes badly, differential evolution (ter Braak and Vrugt 2008) is added, in coordinates in
which that ridge is straight: the prevalence, each block's overall rates, and its log odds ratios.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.stats.belief import add_up, draws_for
from screening.stats.distributions.beta import Array
from screening.stats.mixture.likelihood import Mixture, Parameters

_CHAINS, _KEPT, _LONGEST = 250, 80, 1280
_MOST_UNKNOWNS_TO_EVOLVE = 80
_WORK = 4e7  # cells and rows visited, after which the chains are not made longer
_ENOUGH, _POOR = 32, 5  # effective draws per chain


class Draws(NamedTuple):
    state: Parameters
    effective: float
    converged: bool


class Chains:
    def __init__(
        self, model: Mixture, prior: Array, prevalence: tuple[float, float], better_than_chance: bool = False
    ) -> None:
        """`prior` is cells × status: Dirichlet weights."""
        self.model, self.ordered = model, better_than_chance
        self.prior = prior[:, :, None]
        self.prevalence = np.maximum(prevalence, 1e-9)[:, None]
        widths = defaultdict(list)
        for i, cells in enumerate(model.views):
            widths[len(cells)].append(i)
        self._by_width = [(views, np.array([model.views[i] for i in views])) for views in widths.values()]
        people = model.holds @ model.rows.people
        self._shares = people / people.sum()

    def draw(self, rng: np.random.Generator, maxima: Parameters | None = None) -> Draws:
        """What the `maxima` disagree on is never published, so the chains need not agree on it either."""
        watched = slice(None) if maxima is None else np.ptp(self._rates(maxima), axis=1) < 0.05
        model = self.model
        effort = len(model.rows.people) + model.allows.nnz + len(self.prior)
        chains = int(np.clip(100_000 // effort, 20, _CHAINS))
        kept = min(draws_for(len(self.prior) + model.populations) // chains, _KEPT)
        state, length, archive = self._start(rng, chains), _KEPT, None
        state, _ = self._run(rng, state, length, 1, None)
        while True:
            state, history = self._run(rng, self._without_strays(rng, state), length, kept, archive)
            per_chain = _effective(self._rates(history)[watched], chains)
            if per_chain >= _ENOUGH * kept / _KEPT or length >= _LONGEST or length * chains * effort > _WORK:
                return Draws(history, per_chain * chains, per_chain >= _POOR)
            length *= 2
            archive = self._mixed(history)

    def _start(self, rng: np.random.Generator, chains: int) -> Parameters:
        model = self.model
        lean = np.stack([model.positives, model.positives.max() - model.positives], axis=1)[:, :, None]
        cells = model.normalised(rng.standard_gamma(np.repeat(self.prior + 0.5 + 2 * lean, chains, axis=2)))
        if self.ordered:
            cells = np.where(model.youden(cells)[:, None] > 0, cells, cells[:, ::-1])
        return Parameters(
            rng.beta(self.prevalence[0] + 1, self.prevalence[1] + 1, (model.populations, chains)), cells
        )

    def _run(
        self, rng: np.random.Generator, state: Parameters, length: int, kept: int, archive: Array | None
    ) -> tuple[Parameters, Parameters]:
        history = []
        for step in range(length, 0, -1):
            state = self._gibbs(rng, state)
            if archive is not None:
                state = self._move_prevalence(rng, state, archive[: self.model.populations])
                if len(archive) <= _MOST_UNKNOWNS_TO_EVOLVE:
                    state = self._evolve(rng, state, archive)
            if (step - 1) % (length // kept) == 0 and step <= kept * (length // kept):
                history.append(state)
        return state, Parameters(*(np.concatenate(part, axis=-1) for part in zip(*history, strict=True)))

    def _without_strays(self, rng: np.random.Generator, state: Parameters) -> Parameters:
        """Chains caught on a far lower peak restart from the others."""
        height = self.model.log_likelihood(state) + (self.prior * np.log(state.cells) * (self.prior > 1)).sum(
            (0, 1)
        )
        good = height > np.quantile(height, 0.9) - 15 - len(state.flat)
        return state.where(good, state.pick(rng.choice(np.flatnonzero(good), len(good))))

    def _rates(self, state: Parameters) -> Array:
        """The prevalences, and each test's rate of positives by status."""
        blocks = zip(self.model.results, np.split(state.cells, self.model.starts[1:]), strict=True)
        rates = [results.T @ cells[:, status] for results, cells in blocks for status in (0, 1)]
        return np.vstack([state.prevalence[:20], *rates])

    def _gibbs(self, rng: np.random.Generator, state: Parameters) -> Parameters:
        model = self.model
        cases = rng.binomial(model.rows.people.astype(np.int64)[:, None], model.evaluate(state)[1].clip(0, 1))
        people, by_view = model.tally(cases)
        counts = np.zeros(state.cells.shape)
        for views, cells in self._by_width:
            placed = by_view[views].transpose(1, 2, 0)[..., None]
            if cells.shape[1] > 1:
                chances = state.cells[cells].transpose(2, 3, 0, 1)
                placed = rng.multinomial(
                    placed[..., 0].astype(np.int64), chances / chances.sum(-1, keepdims=True)
                )
            counts += add_up(placed.reshape(*placed.shape[:2], -1), cells.ravel(), len(counts)).transpose(
                2, 0, 1
            )
        cells = model.normalised(rng.standard_gamma(self.prior + counts))
        if self.ordered:
            cells = np.where(model.youden(cells)[:, None] > 0, cells, state.cells)
        prevalence = rng.beta(people[:, 0] + self.prevalence[0], people[:, 1] + self.prevalence[1])
        return Parameters(prevalence.clip(1e-100, 1 - 1e-15), cells)

    def _prevalence_density(self, prevalence: Array) -> Array:
        """The prior, on the logit scale."""
        return self.prevalence[0] * np.log(prevalence) + self.prevalence[1] * np.log1p(-prevalence)

    @np.errstate(all="ignore")
    def _move_prevalence(self, rng: np.random.Generator, state: Parameters, archive: Array) -> Parameters:
        """Each population by itself, with the accuracy held: Gibbs is slow when cases are few among many."""

        def density(one: Parameters) -> Array:
            by_row = self.model.rows.people[:, None] * self.model.evaluate(one)[0]
            return self.model.holds @ by_row + self._prevalence_density(one.prevalence)

        leap = _leap(rng, archive, state, 1)
        tried = state._replace(prevalence=special.expit(special.logit(state.prevalence) + leap))
        accepted = np.log(rng.random(leap.shape)) < density(tried) - density(state)
        return state._replace(prevalence=np.where(accepted, tried.prevalence, state.prevalence))

    def _joint(self, state: Parameters) -> tuple[Array, Array]:
        """The overall share of each status, and cells × status: the chance of that status and cell."""
        overall = self._shares @ state.prevalence
        mix = np.array([overall, 1 - overall])
        return mix, state.cells * mix

    def _mixed(self, state: Parameters) -> Array:
        log_odds = np.log(state.cells[:, 0]) - np.log(state.cells[:, 1])
        return np.vstack([special.logit(state.prevalence), self._joint(state)[1].sum(axis=1), log_odds])

    def _unmixed(self, x: Array) -> Parameters:
        model = self.model
        prevalence = special.expit(x[: model.populations])
        rates, log_odds = np.split(x[model.populations :], 2)
        overall = self._shares @ prevalence
        # The log odds are known up to a shift in each block, which the prevalence settles.
        reach = np.abs(log_odds).max(axis=0) + 1
        shift = np.tile(special.logit(overall), (len(rates), 1))
        for _ in range(42):
            reach = reach / 2
            shift += np.where(
                model.block_sums(rates * special.expit(log_odds + shift)) > overall, -reach, reach
            )
        cells = np.stack([rates * special.expit(sign * (log_odds + shift)) for sign in (1, -1)], axis=1)
        return Parameters(prevalence, model.normalised(cells))

    def _mixed_density(self, state: Parameters) -> Array:
        model, (mix, joint) = self.model, self._joint(state)
        slopes = joint.prod(axis=1) / joint.sum(axis=1)
        jacobian = np.log(slopes).sum(axis=0) - np.log(np.add.reduceat(slopes, model.starts)).sum(axis=0)
        jacobian -= (model.sizes - 1).sum() * np.log(mix).sum(axis=0)
        prior = ((self.prior - 1) * np.log(state.cells)).sum(axis=(0, 1))
        return (
            model.log_likelihood(state)
            + prior
            + self._prevalence_density(state.prevalence).sum(axis=0)
            + jacobian
        )

    @np.errstate(all="ignore")
    def _evolve(self, rng: np.random.Generator, state: Parameters, archive: Array) -> Parameters:
        model = self.model
        unknowns = model.populations + 2 * int((model.sizes - 1).sum())
        x = self._mixed(state) + _leap(rng, archive, state, unknowns)
        tried = self._unmixed(x)
        gain = self._mixed_density(tried) - self._mixed_density(state)
        allowed = np.isfinite(gain) & (x[model.populations :][: len(self.prior)] > 0).all(axis=0)
        if self.ordered:
            allowed &= (model.youden(tried.cells) > 0).all(axis=0)
        return tried.where(allowed & (np.log(rng.random(len(gain))) < gain), state)


def _effective(values: Array, chains: int) -> float:
    """Draws per chain for the worst of these values, from how much the chains' own means differ."""
    values = values.reshape(len(values), values.shape[1] // chains, chains)
    return float(
        ((values.var(axis=(1, 2)) + 1e-18) / (values.mean(axis=1).var(axis=1) + 1e-20)).min(initial=_KEPT)
    )


def _leap(rng: np.random.Generator, archive: Array, state: Parameters, unknowns: int) -> Array:
    """The difference of two earlier points, at the best scale for a normal target or less."""
    chains = state.prevalence.shape[1]
    first, second = rng.integers(archive.shape[1], size=(2, chains))
    scale = 2.38 / np.sqrt(2 * unknowns) * np.exp(0.3 - rng.exponential(0.6, chains))
    return scale * (archive[:, first] - archive[:, second])
