"""The probability of being best, and the expected value of information (Raiffa and Schlaifer 1961).

The value of any information is the least expected loss now, less the expected least loss once it is in. With
conjugate, independent posteriors the losses expected after it are exact. Otherwise they are a first guess,
whose error is regressed on what would be learned (after Strong, Oakley and Brennan 2014; Strong and others
2015). Only the parts of the guess that can be wrong enter that error, so the rest adds no noise.

Uncertain losses and costs are independent of all that a study learns, so they stay at their means there.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from screening.stats.decision import amounts
from screening.stats.decision.amounts import AmountTerm
from screening.stats.decision.problem import TIE, Decision, Strategy
from screening.stats.distributions import smoothing
from screening.stats.distributions.beta import Array, Beta
from screening.stats.joint_posterior import DISEASED, HEALTHY, Block, Chunk, JointPosterior, batches, product

Measure = Literal["evpi", "evppi", "evsi"]
_CLOSEST = 12  # strategies, whose own losses join the predictors
_STRATEGIES_AT_ONCE = 32
_BEYOND_CHANCE = 4  # standard errors of a correlation


class LossDraws(NamedTuple):
    """The prevalence, draws × 1, and the total loss of a case and a healthy person, draws × strategies."""

    prevalence: Array
    diseased: Array
    healthy: Array
    rates: Array  # draws × status × tests: how often each is positive; no tests if the posterior is conjugate

    @property
    def total(self) -> Array:
        """Draws × strategies: π·diseased + (1 − π)·healthy."""
        return self.prevalence * self.diseased + (1 - self.prevalence) * self.healthy

    def among(self, chosen: Array) -> "LossDraws":
        """The draws of the chosen strategies alone."""
        return self._replace(diseased=self.diseased[:, chosen], healthy=self.healthy[:, chosen])


class Simulation(NamedTuple):
    """Posterior draws of the strategies' losses, now and after each further study."""

    truth: LossDraws  # with losses and costs at their means
    treated: Array  # draws × strategies: the share of the healthy who get the second action
    studies: dict[tuple[str, int], LossDraws]  # by subject and size: the posterior means after a study
    total: Array  # draws × strategies: the total loss, with losses and costs drawn too
    amounts_learned: Mapping[str, Array]  # by subject, draws × strategies: how the expected losses would move


class ValueEstimate(NamedTuple):
    """An expected value of information, and whether regression was needed for it."""

    estimate: float
    regressed: bool


def _without_repeats(posterior: JointPosterior, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The chunks, cut short where all that is uncertain comes from stored draws, which would repeat."""
    stored = [len(block.draws) for block in posterior.blocks if block.draws is not None]
    fresh = any(block.draws is None and np.isfinite(block.size).any() for block in posterior.blocks)
    known_prevalence = isinstance(posterior.prevalence, Beta) and posterior.prevalence.certain[0]
    if fresh or not stored or not known_prevalence:
        yield from chunks
        return
    left = max(stored)
    for prevalence, tables in chunks:
        yield prevalence[:left], [table[:left] for table in tables]
        left -= len(prevalence)
        if left <= 0:
            return


def simulate(
    decision: Decision,
    posterior: JointPosterior,
    strategies: Sequence[Strategy],
    sizes: Sequence[int],
    rng: np.random.Generator,
    terms: Sequence[AmountTerm] = (),
    drawn: Chunk | None = None,
) -> Simulation:
    """Preposterior simulation: draws of the truth, and of the studies that might be run under each truth.

    A cohort informs everything. Panels of as many cases and as many healthy people inform sensitivity and
    specificity. A draw's loss is its cells times `Decision.by_cell`.

    Parameters
    ----------
    sizes : the sample size of each further study
    terms : the uncertain losses and costs
    drawn : the truth, if it has been drawn already
    """
    losses = np.stack([decision.by_cell(strategy) for strategy in strategies], axis=2)
    treats = np.column_stack([_treats(strategy) for strategy in strategies]).astype(float)
    positive = decision.results[:, : 0 if posterior.conjugate else None].astype(float)
    study_rng = rng.spawn(1)[0]  # so that asking about a study moves no other number

    def loss_draws(prevalence: Array, cells: Array) -> LossDraws:
        diseased = cells[:, DISEASED] @ losses[DISEASED]
        healthy = cells[:, HEALTHY] @ losses[HEALTHY]
        rates = np.stack([cells[:, status] @ positive for status in (DISEASED, HEALTHY)], axis=1)
        return LossDraws(prevalence[:, None], diseased, healthy, rates)

    slopes = amounts.slopes_by_cell(terms, strategies)
    truths, treated = [], []
    shifts: list[Array] = []
    after_cohort: dict[int, list[LossDraws]] = {size: [] for size in sizes}
    after_panels: dict[int, list[LossDraws]] = {size: [] for size in sizes}
    chunks = iter([drawn]) if drawn else posterior.draws(rng)
    for prevalence, tables in chunks if terms else _without_repeats(posterior, chunks):
        cells = product(tables)
        truths.append(loss_draws(prevalence, cells))
        treated.append(cells[:, HEALTHY] @ treats)
        if terms:
            draws = sum(map(len, shifts)) + np.arange(len(cells))
            shifts.append(amounts.shift(terms, slopes, amounts.population_shares(prevalence, cells), draws))
        for size in sizes:
            cases = study_rng.binomial(size, prevalence)
            new_prevalence = _updated_prevalence(posterior, cases, size)
            cohort = np.column_stack([cases, size - cases])
            panels = np.full((len(cases), 2), size)
            for people, after_study in ((cohort, after_cohort), (panels, after_panels)):
                new_cells = _updated_cells(posterior.blocks, tables, people, study_rng)
                after_study[size].append(loss_draws(new_prevalence, new_cells))

    truth, treated_healthy = _joined(truths), _stacked(treated)
    studies = {}
    for size in sizes:
        studies["all", size] = _joined(after_cohort[size])
        for subject, learned in _one_at_a_time(_joined(after_panels[size]), _means(truth)).items():
            studies[subject, size] = learned
    total = np.empty(truth.diseased.shape)
    for some in batches(len(total), len(strategies)):
        total[some] = LossDraws(*(part[some] for part in truth)).total
    if terms and posterior.certain:  # which gives too few draws for the amounts
        total = total[:1] + amounts.shift_at_means(terms, strategies)
    elif terms:
        total = total + _stacked(shifts)
    return Simulation(truth, treated_healthy, studies, total, amounts.shifts_on_learning(terms, strategies))


def _treats(strategy: Strategy) -> Array:
    """For each cell, whether it gets the second action."""
    return np.array(strategy.actions)[strategy.protocol.end_by_cell] == 1


def _joined(chunks: list[LossDraws]) -> LossDraws:
    """Joins chunks of draws. The list is emptied, so that the draws are never held twice over."""
    parts = [list(part) for part in zip(*chunks, strict=True)]
    chunks.clear()
    return LossDraws(*map(_stacked, parts))


def _stacked(chunks: list[Array]) -> Array:
    whole = chunks[0] if len(chunks) == 1 else np.concatenate(chunks)
    chunks.clear()
    return whole


def _updated_cells(
    blocks: Sequence[Block], truths: Sequence[Array], people: Array, rng: np.random.Generator
) -> Array:
    """The Dirichlet posterior's mean after a simulated study: mean + (counts − n·mean) / (size + n)."""
    means = []
    for block, truth in zip(blocks, truths, strict=True):
        counts = rng.multinomial(people, truth / truth.sum(axis=2, keepdims=True))
        expected = people[:, :, None] * block.mean
        new_size = block.size + people
        means.append(block.mean + (counts - expected) / new_size[:, :, None])
    return product(means)


def _updated_prevalence(posterior: JointPosterior, cases: Array, size: int) -> Array:
    mean = posterior.mean_prevalence
    if isinstance(posterior.prevalence, Beta):
        prior_size = posterior.prevalence.size[0]
    else:
        prior_size = mean * (1 - mean) / posterior.prevalence.var()
    return mean + (cases - size * mean) / (prior_size + size)


def in_batches(strategies: Array) -> list[Array]:
    """Places of strategies, split into batches so small that all their draws can be copied cheaply."""
    return np.array_split(strategies, max(len(strategies) // _STRATEGIES_AT_ONCE, 1))


def _means(draws: LossDraws) -> LossDraws:
    return LossDraws(*(part.mean(axis=0, keepdims=True) for part in draws))


def _means_by_strategy(draws: LossDraws) -> LossDraws:
    """The means of the draws. Each strategy's are summed pairwise, which rounds less than row by row."""
    means = [_means(draws.among(batch)) for batch in in_batches(np.arange(draws.diseased.shape[1]))]
    diseased, healthy = np.hstack([one.diseased for one in means]), np.hstack([one.healthy for one in means])
    return means[0]._replace(diseased=diseased, healthy=healthy)


def _one_at_a_time(learned: LossDraws, means: LossDraws) -> dict[str, LossDraws]:
    """By subject: that alone is learned, and the rest stays at its mean."""
    return {
        "prevalence": means._replace(prevalence=learned.prevalence, rates=learned.rates[:, :0]),
        "sensitivity": means._replace(diseased=learned.diseased, rates=learned.rates[:, [DISEASED]]),
        "specificity": means._replace(healthy=learned.healthy, rates=learned.rates[:, [HEALTHY]]),
    }


def probability_best(total: Array, chosen: Array | slice = slice(None), origin: float = 0) -> Array:
    """The probability of being best: the share of draws in which each strategy has the least loss.

    Parameters
    ----------
    total : draws × strategies, the total loss
    chosen : the strategies that compete; of tied ones, the first wins
    origin : ties are judged on losses counted from here

    Returns
    -------
    By chosen strategy.
    """
    won = []
    for some in batches(*total.shape):
        losses = total[some, chosen] - origin
        least = losses.min(axis=1, keepdims=True)
        won.append(_count_firsts(beaten=losses > least + TIE * np.abs(least)))
    return np.sum(won, axis=0) / len(total)


def in_fastest_layout(total: Array) -> Array:
    """The same draws × strategies, in the order of memory in which `probability_best` is quickest."""
    return np.asarray(total, order="F" if total.shape[1] <= _STRATEGIES_AT_ONCE else "C")


def _count_firsts(beaten: Array) -> Array:
    """By strategy, the draws in which it is the first that is not beaten."""
    if not beaten.flags.f_contiguous or beaten.shape[1] > _STRATEGIES_AT_ONCE:
        return np.bincount(beaten.argmin(axis=1), minlength=beaten.shape[1])
    undecided = np.ones(len(beaten), bool)
    left = [len(beaten)]
    for own in beaten.T:  # numpy is slow along many short rows
        undecided &= own
        left.append(int(np.count_nonzero(undecided)))
    return -np.diff(left)


def _distinct_draws(posterior: JointPosterior, draws: int) -> int:
    stored = [len(block.draws) for block in posterior.blocks if block.draws is not None]
    return min([draws, *stored])


def _statuses_linked(posterior: JointPosterior, truth: LossDraws) -> bool:
    """Whether the sensitivities say anything about the specificities, as those of a pooled test do."""
    if all(block.draws is None for block in posterior.blocks):
        return False
    rates = truth.rates - truth.rates.mean(axis=0)
    standard = rates / np.maximum(rates.std(axis=0), 1e-9)
    correlations = standard[:, DISEASED].T @ standard[:, HEALTHY] / len(rates)
    standard_error = 1 / np.sqrt(_distinct_draws(posterior, len(rates)))
    return bool(np.abs(correlations).max() > _BEYOND_CHANCE * standard_error)


def _inexact_parts(posterior: JointPosterior, linked: bool, subject: str, by_study: bool) -> list[str]:
    """The parts of the draws that independent conjugate updates may get wrong, on learning of a subject."""
    if posterior.coupled:
        return ["prevalence", "diseased", "healthy"]
    parts = []
    if by_study and subject in ("all", "prevalence") and not isinstance(posterior.prevalence, Beta):
        parts.append("prevalence")
    simulated = any(block.draws is not None for block in posterior.blocks)
    for part, own in (("diseased", "sensitivity"), ("healthy", "specificity")):
        studied = by_study and simulated and subject in ("all", own)
        moved_by_the_other = linked and subject not in ("all", "prevalence", own)
        if studied or moved_by_the_other:
            parts.append(part)
    return parts


def _corrected(guess: LossDraws, target: LossDraws, expected: Array, distinct: int) -> Array:
    """The total losses expected on learning what the guess rests on, up to a constant for each strategy."""
    draws = len(guess.rates)
    closest = np.argsort(expected)[:_CLOSEST]
    curved, straight = [guess.rates.reshape(draws, -1)], [guess.total[:, closest]]
    # A single row is a mean, of which nothing was learned.
    if len(guess.prevalence) > 1:
        curved.append(guess.prevalence)
        straight += [part[:, closest] for part in (guess.diseased, guess.healthy) if len(part) > 1]
    error = target.total - guess.total
    error -= error[:, closest[:1]].copy()  # only differences between strategies bear on the choice
    correction = smoothing.additive_fit(error, np.hstack(curved), np.hstack(straight), distinct)
    return guess.total + correction


def values(
    simulation: Simulation, chosen: Array, expected: Array, posterior: JointPosterior
) -> dict[tuple[Measure, str, int | None], ValueEstimate]:
    """The expected values of perfect, partial perfect and sample information (EVPI, EVPPI and EVSI).

    Each is min E[loss] − E[min E[loss | what is learned]], with the minimum over the chosen strategies
    (Raiffa and Schlaifer 1961). They are clipped so that noise cannot break EVSI ≤ EVPPI ≤ EVPI.

    Parameters
    ----------
    chosen : the strategies that compete, as a mask or as places
    expected : by chosen strategy, its exact total loss

    Returns
    -------
    By measure, subject and sample size.
    """
    truth = simulation.truth
    groups = in_batches(np.arange(truth.diseased.shape[1])[chosen])
    distinct = _distinct_draws(posterior, len(truth.prevalence))
    linked = _statuses_linked(posterior, truth)
    rounding_error = 1e-12 * np.abs(expected).max()

    def value_of(totals: Iterable[Array]) -> float:
        """The value of information, from the expected losses after it: batches of draws × strategies."""
        least_after, done = np.array(np.inf), 0
        for total in totals:
            # Centring on the exact losses takes most of the simulation's noise out.
            centred = total - total.mean(axis=0) + expected[done : done + total.shape[1]]
            least_after = np.minimum(least_after, centred.min(axis=1))
            done += total.shape[1]
        gain = float(expected.min() - least_after.mean())
        return gain if gain > rounding_error else 0.0

    def value_as_guessed(guess: LossDraws) -> float:
        return value_of(guess.among(batch).total for batch in groups)

    def value_of_learning(guess: LossDraws, subject: str, by_study: bool, at_most: float) -> ValueEstimate:
        parts = _inexact_parts(posterior, linked, subject, by_study)
        if not parts:
            return ValueEstimate(min(value_as_guessed(guess), at_most), regressed=False)
        target = guess._replace(**{part: getattr(truth, part) for part in parts})
        corrected = _corrected(guess.among(chosen), target.among(chosen), expected, distinct)
        return ValueEstimate(min(value_of([corrected]), at_most), regressed=True)

    at_mean_amounts = ValueEstimate(value_as_guessed(truth), regressed=False)
    evpi = at_mean_amounts
    if simulation.amounts_learned:
        with_amounts = value_of(simulation.total[:, batch] for batch in groups)
        evpi = ValueEstimate(max(with_amounts, at_mean_amounts.estimate), regressed=False)
    found: dict[tuple[Measure, str, int | None], ValueEstimate] = {("evpi", "all", None): evpi}
    perfect = {"all": at_mean_amounts}
    for subject, guess in _one_at_a_time(truth, _means_by_strategy(truth)).items():
        perfect[subject] = value_of_learning(guess, subject, False, at_mean_amounts.estimate)
        found["evppi", subject, None] = perfect[subject]
    for subject, shift in simulation.amounts_learned.items():
        amounts_alone = value_of(shift[:, batch] for batch in groups)
        found["evppi", subject, None] = ValueEstimate(min(amounts_alone, evpi.estimate), regressed=False)
    for (subject, size), guess in simulation.studies.items():
        at_most = perfect[subject].estimate
        found["evsi", subject, size] = value_of_learning(guess, subject, True, at_most)
    return found
