"""How sure a scenario's ranking is, and what further study would be worth."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.wording import label
from screening.analysis.seeds import generator
from screening.settings import ProjectSettings
from screening.stats.belief import Belief
from screening.stats.decision import information
from screening.stats.decision.information import Simulation
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Intervals

_CURVE_DRAWS, _CURVE_POINTS, _WORTH_A_CURVE = 4000, 41, 0.05


class InformationValue(NamedTuple):
    measure: str
    subject: str
    sample_size: int | None
    estimate: float
    model: str


class Acceptability(NamedTuple):
    strategy: Strategy
    threshold: Array
    p_best: Array


class Uncertainty(NamedTuple):
    p_best: Array  # by strategy, as are the limits of its incremental net benefit
    inb_lower: Array
    inb_upper: Array
    information: list[InformationValue]
    acceptability: list[Acceptability]


def of(
    decision: Decision,
    belief: Belief,
    choice: Choice,
    further_studies: Sequence[int],
    project: ProjectSettings,
) -> Uncertainty:
    strategies, candidates = choice.strategies, choice.candidates
    rng = generator(project.seed, decision.cells, decision.prevalence)
    simulation = information.simulate(decision, belief, strategies, list(dict.fromkeys(further_studies)), rng)
    draws = simulation.truth.total  # draws × strategies
    expected = np.array([decision.total(strategy) for strategy in strategies])

    p_best = np.full(len(strategies), np.nan)
    p_best[candidates] = information.winners(draws[:, candidates] - decision.losses.origin)

    untested = [place for place, strategy in enumerate(strategies) if not strategy.protocol.outset]
    baseline = min(untested, key=expected.__getitem__)
    _, lower, upper = Intervals.around(expected, draws[:, [baseline]] - draws, project.level)
    wide = upper - lower > 1e-9 * np.abs(expected - decision.losses.origin).max()

    how = "Everything is taken as known" if belief.certain else f"Simulation, {len(draws):,} draws"
    values = []
    for key, worth in information.values(simulation, candidates, expected[candidates], belief).items():
        values.append(
            InformationValue(*key, worth.estimate, f"{how}; regression" if worth.regressed else how)
        )
    curves = (
        _acceptability(decision, simulation, choice) if decision.losses.binary and not belief.certain else []
    )
    return Uncertainty(p_best, np.where(wide, lower, np.nan), np.where(wide, upper, np.nan), values, curves)


def _acceptability(decision: Decision, simulation: Simulation, choice: Choice) -> list[Acceptability]:
    losses = decision.losses
    thinned = slice(None, None, max(len(simulation.treated) // _CURVE_DRAWS, 1))
    total = simulation.truth.total[thinned][:, choice.eligible] - losses.origin
    false_positives = (1 - simulation.truth.prevalence[thinned]) * simulation.treated[thinned][
        :, choice.eligible
    ]
    centre = special.logit(losses.threshold or decision.prevalence / 10)
    odds = np.exp(centre + np.linspace(-3.5, 3.5, _CURVE_POINTS))
    extra_harms = losses.benefit * odds - losses.harm
    shares = np.array([information.winners(total + false_positives * extra) for extra in extra_harms]).T
    eligible = [choice.strategies[place] for place in np.flatnonzero(choice.eligible)]
    return [
        Acceptability(strategy, odds / (1 + odds), curve)
        for strategy, curve in zip(eligible, shares, strict=True)
        if curve.max() >= _WORTH_A_CURVE
    ]


def tables(keys: Mapping[str, str], decision: Decision, found: Uncertainty) -> Iterator[Rows]:
    for value in found.information:
        yield rows("information", **keys, **value._asdict())
    for strategy, threshold, p_best in found.acceptability:
        yield rows(
            "acceptability", **keys, strategy=label(decision, strategy), threshold=threshold, p_best=p_best
        )
