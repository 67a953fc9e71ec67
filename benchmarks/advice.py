"""How good the advice is: draw studies from known truths, take the advice, and score it on the truth.

The truths are of four kinds, and only the first is a model that the shrunk prior is centred on.
"""

import sys
import warnings
from collections.abc import Callable
from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from benchmarks.common import report
from screening.analysis import stages
from screening.analysis.inputs import Inputs
from screening.analysis.ranking.stage import RankingFit
from screening.evidence import Evidence, Sample, Test
from screening.settings import DatasetSettings
from screening.stats.distributions.beta import Array


class Trial(NamedTuple):
    tests: int
    diseased: int
    healthy: int
    prevalence: float
    false_negative: float
    false_positive: float


TRIALS = {
    "3 tests, 50 + 100 people, prevalence 20%": Trial(3, 50, 100, 0.2, 100, 30),
    "6 tests, 50 + 100 people, prevalence 20%": Trial(6, 50, 100, 0.2, 100, 30),
    "4 tests, 80 + 250 people, prevalence 0.3%": Trial(4, 80, 250, 0.003, 15_000, 1500),
    "5 tests, 120 + 120 people, prevalence 0.3%": Trial(5, 120, 120, 0.003, 15_000, 1500),
}


def patterns(tests: int) -> Array:
    return np.array(list(product((True, False), repeat=tests)))


def mixed(rates: Array, shares: Array) -> Array:
    """The cells of a mixture of groups, within each of which the tests are independent."""
    return shares @ np.where(patterns(rates.shape[1]), rates[:, None], 1 - rates[:, None]).prod(axis=2)


def independent(rates: Array, rng: np.random.Generator) -> Array:
    return mixed(rates[None], np.ones(1))


def unequal_loadings(rates: Array, rng: np.random.Generator) -> Array:
    """One logistic factor, which each test shares to its own degree."""
    factor = np.linspace(-4, 4, 41)
    shifts = np.outer(factor, rng.uniform(0, 1.8, len(rates)))
    return mixed(special.expit(special.logit(rates) + shifts), special.softmax(-(factor**2) / 2))


def two_mechanisms(rates: Array, rng: np.random.Generator) -> Array:
    """Tests of one kind err together, and those of the other kind too."""
    kind = rng.integers(2, size=len(rates))
    shifts = 1.5 * np.array(list(product((-1, 1), repeat=2)))[:, kind]
    return mixed(special.expit(special.logit(rates) + shifts), np.full(4, 0.25))


def hard_cases(rates: Array, rng: np.random.Generator) -> Array:
    """A few people mislead every test."""
    share = rng.uniform(0.005, 0.03)
    return mixed(np.array([rates, 0.1 + 0.7 * (1 - rates)]), np.array([1 - share, share]))


TRUTHS: tuple[Callable[[Array, np.random.Generator], Array], ...] = (
    independent,
    unequal_loadings,
    two_mechanisms,
    hard_cases,
)


def least_loss(trial: Trial, truth: Array, costs: Array) -> float:
    """The least loss of any tree under the truth, by plain recursion."""
    people = (truth * [[trial.prevalence], [1 - trial.prevalence]]).reshape(2, *[2] * trial.tests)

    @cache
    def best(seen: tuple[int | None, ...]) -> float:
        cases, others = (side[tuple(slice(None) if s is None else s for s in seen)].sum() for side in people)
        options = [cases * trial.false_negative, others * trial.false_positive]
        for test in (test for test, sign in enumerate(seen) if sign is None):
            after = sum(best((*seen[:test], sign, *seen[test + 1 :])) for sign in (0, 1))
            options.append((cases + others) * costs[test] + after)
        return min(options)

    return best((None,) * trial.tests)


def score(trial: Trial, run: int, joint: str) -> dict[str, float]:
    rng, tests = np.random.default_rng([run, trial.tests]), [f"T{i}" for i in range(trial.tests)]
    kind, costs = TRUTHS[run % len(TRUTHS)], rng.uniform(0.5, 2.5, trial.tests)
    truth = np.array([kind(rng.uniform(*span, trial.tests), rng) for span in ((0.7, 0.96), (0.02, 0.15))])
    diseased, healthy = rng.multinomial([trial.diseased, trial.healthy], truth)

    signs = ["".join("+" if positive else "-" for positive in pattern) for pattern in patterns(trial.tests)]
    sample = Sample(
        "study", "", "case-control", tests, signs, list(diseased), list(healthy), [0] * len(signs)
    )
    scenario = {
        "prevalence": trial.prevalence,
        "losses": {"false_negative": trial.false_negative, "false_positive": trial.false_positive},
        "costs": dict(zip(tests, costs, strict=True)),
    }
    settings = DatasetSettings.model_validate({"priors": {"joint": joint}, "scenarios": {"trial": scenario}})
    fit = stages.run(Inputs(Evidence([Test(test, test) for test in tests], [sample]), settings))[
        "ranking"
    ].fit
    assert isinstance(fit, RankingFit)
    ((_, found),) = fit.scenarios
    assert found

    decision, best = found.search.decision, found.choice.best
    true_loss = float(decision.mix @ (decision.by_cell(best) * truth).sum(axis=1))
    benefit = (decision.losses.table @ decision.mix).min() - true_loss
    place = [strategy is best for strategy in found.choice.strategies].index(True)
    lower, upper = np.nan_to_num(
        [found.uncertainty.columns[name][place] for name in ("inb_lower", "inb_upper")]
    )
    return {
        "regret": true_loss - least_loss(trial, truth, costs),
        "optimism": true_loss - decision.total(best),
        "covered (%)": 100 * (lower - 1e-9 <= benefit <= upper + 1e-9),
        "harmful (%)": 100 * (benefit < -1e-9),
    }


def main(folder: Path, runs: int = 60) -> None:
    warnings.simplefilter("ignore")
    for (name, trial), joint in product(TRIALS.items(), ("shrunk", "even")):
        means = pd.DataFrame([score(trial, run, joint) for run in range(runs)]).mean()
        for measure, value in means.items():
            report(f"Advice, {name}, {joint}: {measure}", value)


if __name__ == "__main__":
    main(Path(), *map(int, sys.argv[1:]))
