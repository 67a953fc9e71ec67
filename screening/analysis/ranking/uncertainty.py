"""Probabilistic sensitivity analysis: intervals, the chance of being best, and the value of information."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.strategy_labels import label
from screening.analysis.seeds import generator
from screening.analysis.strategies.stated_strategies import StatedStrategies
from screening.messages.decisions.recommendation import InformationModel
from screening.settings import ProjectSettings
from screening.stats.decision import amounts, information
from screening.stats.decision.amounts import AmountTerm
from screening.stats.decision.information import Simulation
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import Chunk, JointPosterior

_CURVE_DRAWS, _CURVE_POINTS, _LEAST_PEAK_OF_A_CURVE = 4000, 41, 0.05


class InformationValue(NamedTuple):
    measure: information.Measure
    subject: str
    sample_size: int | None
    estimate: float
    model: InformationModel


class Acceptability(NamedTuple):
    strategy: Strategy
    threshold: Array
    p_best: Array


class Uncertainty(NamedTuple):
    columns: dict[str, Array]  # of `ranking`, by strategy
    information: list[InformationValue]
    acceptability: list[Acceptability]
    draws: int  # 0 if nothing is uncertain
    ranged: bool  # whether a loss or cost was drawn from its range


def assess(
    decision: Decision,
    posterior: JointPosterior,
    terms: Sequence[AmountTerm],
    choice: Choice,
    stated: StatedStrategies,
    further_studies: Sequence[int],
    project: ProjectSettings,
    truth: Chunk | None = None,
) -> Uncertainty:
    strategies, candidates = choice.strategies, choice.candidates
    rng = generator(project.seed, decision.cells, decision.prevalence)
    sizes = list(dict.fromkeys(further_studies))
    simulation = information.simulate(decision, posterior, strategies, sizes, rng, terms, truth)
    draws = simulation.total  # draws × strategies
    expected = np.array([decision.total(strategy) for strategy in strategies])
    noise = 1e-9 * np.abs(expected - decision.losses.origin).max()

    certain = posterior.certain and not terms
    drawn = 0 if certain else len(draws), bool(terms)

    columns: dict[str, Array] = {}
    if stated.baseline is not None:
        baseline = [strategy.plan for strategy in strategies].index(stated.baseline)
        columns |= _against(baseline, expected, draws, noise, project.level)
    if not stated.has_losses:
        return Uncertainty(columns, [], [], *drawn)
    untested = [place for place, strategy in enumerate(strategies) if not strategy.protocol.outset]
    no_test = min(untested, key=expected.__getitem__)
    columns["inb_lower"], columns["inb_upper"] = np.hstack(
        [_limits(draws[:, [no_test]] - draws[:, batch], noise, project.level) for batch in _batches(draws)]
    )
    if not choice.recommends:
        return Uncertainty(columns, [], [], *drawn)

    columns["p_best"] = np.full(len(strategies), np.nan)
    columns["p_best"][candidates] = information.probability_best(draws, candidates, decision.losses.origin)
    values = []
    for key, value in information.values(simulation, candidates, expected[candidates], posterior).items():
        model = InformationModel(None if certain else len(draws), value.regressed)
        values.append(InformationValue(*key, value.estimate, model))
    has_curves = decision.losses.binary and not certain
    curves = _acceptability(decision, terms, simulation, choice) if has_curves else []
    return Uncertainty(columns, values, curves, *drawn)


def _batches(draws: Array) -> list[Array]:
    return information.in_batches(np.arange(draws.shape[1]))


def _limits(draws: Array, noise: float, level: float) -> Array:
    _, lower, upper = Intervals.around(draws.mean(axis=0), draws, level)
    return np.where(upper - lower > noise, [lower, upper], np.nan)


def _against(baseline: int, expected: Array, draws: Array, noise: float, level: float) -> dict[str, Array]:
    """The columns that compare each strategy with `compare_with`, whose place is `baseline`."""
    difference = expected - expected[baseline]
    lower, upper, p_better = np.empty((3, len(expected)))
    for batch in _batches(draws):
        drawn = draws[:, batch] - draws[:, [baseline]]
        lower[batch], upper[batch] = _limits(drawn, noise, level)
        p_better[batch] = np.mean(drawn < -noise, axis=0)
    p_better[baseline] = np.nan
    return {
        "difference": np.where(np.abs(difference) > 1e-4 * noise, difference, 0),
        "difference_lower": lower,
        "difference_upper": upper,
        "p_better": p_better,
    }


def _acceptability(
    decision: Decision, terms: Sequence[AmountTerm], simulation: Simulation, choice: Choice
) -> list[Acceptability]:
    """The acceptability curves: each strategy's probability of being best, by treatment threshold.

    Another threshold scales the harm of treating the healthy, in every draw by the same factor.
    """
    losses, draws = decision.losses, len(simulation.total)
    thinned = slice(None, None, max(draws // _CURVE_DRAWS, 1))
    total = simulation.total[thinned][:, choice.eligible] - losses.origin
    # Where only the amounts are uncertain, the first draw of the rest stands for all.
    own = thinned if len(simulation.treated) >= draws else slice(1)
    false_positives = (1 - simulation.truth.prevalence[own]) * simulation.treated[own][:, choice.eligible]
    exposed = false_positives * amounts.relative_harm(terms, decision, draws)[thinned, None]
    centre = special.logit(losses.threshold or decision.prevalence / 10)
    odds = np.exp(centre + np.linspace(-3.5, 3.5, _CURVE_POINTS))
    extra_harms = losses.benefit * odds - losses.harm
    total, exposed = information.in_fastest_layout(total), information.in_fastest_layout(exposed)
    shares = np.array([information.probability_best(total + exposed * extra) for extra in extra_harms]).T
    eligible = [choice.strategies[place] for place in np.flatnonzero(choice.eligible)]
    return [
        Acceptability(strategy, odds / (1 + odds), curve)
        for strategy, curve in zip(eligible, shares, strict=True)
        if curve.max() >= _LEAST_PEAK_OF_A_CURVE
    ]


def tables(keys: Mapping[str, str], decision: Decision, found: Uncertainty) -> Iterator[Rows]:
    for value in found.information:
        yield rows("information", **keys, **value._asdict())
    for strategy, threshold, p_best in found.acceptability:
        yield rows(
            "acceptability", **keys, strategy=label(decision, strategy), threshold=threshold, p_best=p_best
        )
