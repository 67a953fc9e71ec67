"""How sure a scenario's ranking is, and what further study would be worth."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from screening.analysis.dataset import Dataset
from screening.analysis.scenarios import Setting
from screening.stats.decision import information
from screening.stats.decision.information import Simulation
from screening.stats.decision.problem import Decision, Strategy
from screening.stats.distributions.beta import Array, Intervals

_CURVE_DRAWS, _CURVE_POINTS, _WORTH_A_CURVE = 4000, 41, 0.05


def publish(
    dataset: Dataset,
    setting: Setting,
    decision: Decision,
    strategies: Sequence[Strategy],
    eligible: Array,
    ranked: int,
) -> dict[str, Array]:
    """Gives the columns for `ranking`, whose strategies are the first `ranked`."""
    belief, sizes = (
        setting.belief,
        list(dict.fromkeys(dataset.settings.scenarios[setting.scenario].further_study)),
    )
    simulation = information.simulate(
        decision, belief, strategies, sizes, dataset.rng(decision.cells, decision.prevalence)
    )
    total, expected = simulation.truth.total, np.array([decision.total(strategy) for strategy in strategies])
    chosen = eligible & (np.arange(len(strategies)) < ranked)

    values = information.values(simulation, chosen, expected[chosen], belief.conjugate)
    measure, subject, size = map(list, zip(*values, strict=True))
    how = "Everything is taken as known" if belief.certain else f"Simulation, {len(total):,} draws"
    model = [how + ("; regression" if name != "evpi" and not belief.conjugate else "") for name in measure]
    dataset.rows.add(
        "information",
        **setting.keys,
        measure=measure,
        subject=subject,
        sample_size=size,
        estimate=list(values.values()),
        model=model,
    )
    if decision.losses.binary and not belief.certain:
        _acceptability(dataset, setting, decision, simulation, strategies, eligible)

    p_best = np.full(len(strategies), np.nan)
    p_best[chosen] = information.winners(total[:, chosen])
    untested = min((i for i, s in enumerate(strategies) if not s.protocol.outset), key=expected.__getitem__)
    _, lower, upper = Intervals.around(expected, total[:, [untested]] - total, dataset.level)
    wide = upper - lower > 1e-9 * np.abs(expected).max()
    return {
        "p_best": p_best,
        "inb_lower": np.where(wide, lower, np.nan),
        "inb_upper": np.where(wide, upper, np.nan),
    }


def _acceptability(
    dataset: Dataset,
    setting: Setting,
    decision: Decision,
    simulation: Simulation,
    strategies: Sequence[Strategy],
    eligible: Array,
) -> None:
    losses, some = decision.losses, slice(None, None, max(len(simulation.treated) // _CURVE_DRAWS, 1))
    total = simulation.truth.total[some][:, eligible]
    alarms = (1 - simulation.truth.prevalence[some]) * simulation.treated[some][:, eligible]
    odds = np.exp(
        special.logit(losses.threshold or decision.prevalence / 10) + np.linspace(-3.5, 3.5, _CURVE_POINTS)
    )
    shares = np.array(
        [information.winners(total + alarms * (harm - losses.harm)) for harm in losses.benefit * odds]
    ).T
    names = [strategy.name for strategy, ok in zip(strategies, eligible, strict=True) if ok]
    for name, curve in zip(names, shares, strict=True):
        if curve.max() >= _WORTH_A_CURVE:
            dataset.rows.add(
                "acceptability", **setting.keys, strategy=name, threshold=odds / (1 + odds), p_best=curve
            )
