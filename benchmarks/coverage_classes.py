"""How often the 95% intervals of agreement, and of latent classes with a dependent pair, hold the truth."""

from pathlib import Path

import numpy as np

from benchmarks.common import report
from screening.stats.accuracy import agreement
from screening.stats.joint_posterior import cross, product
from screening.stats.mixture import likelihood
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import Mixture, Observations, Parameters

_SINGLE = np.array([[True], [False]])
_RESULTS = [cross([_SINGLE, _SINGLE]), _SINGLE, _SINGLE, _SINGLE]
# By block, status × cells. The first two tests err together.
_TABLES = [
    np.array([[0.64, 0.16, 0.06, 0.14], [0.06, 0.04, 0.09, 0.81]]),
    np.array([[0.9, 0.1], [0.05, 0.95]]),
    np.array([[0.85, 0.15], [0.1, 0.9]]),
    np.array([[0.75, 0.25], [0.08, 0.92]]),
]
_PREVALENCE, _PEOPLE, _FITS, _POSTERIORS = 0.3, 1000, 400, 30


def _agreement(rng: np.random.Generator) -> None:
    designs = ((200, [0.3, 0.05, 0.1, 0.55]), (1000, [0.06, 0.02, 0.03, 0.89]), (50, [0.3, 0.05, 0.1, 0.55]))
    for people, shares in designs:
        truth = agreement.measures(np.reshape(shares, (1, 2, 2)) * people, 0.95)
        found = agreement.measures(rng.multinomial(people, shares, 20_000).reshape(-1, 2, 2), 0.95)
        for name, limits in found.items():
            covered = (limits.lower <= truth[name].estimate) & (truth[name].estimate <= limits.upper)
            report(f"{name}, {people} people: % covered", 100 * covered.mean(), least=93)


def _watched(points: Parameters) -> np.ndarray:
    """Points × (the prevalence, and the rates of positives of each test by status)."""
    by_block = np.split(points.cells, np.cumsum([len(results) for results in _RESULTS])[:-1])
    rates = [np.einsum("ct,csp->tsp", *block) for block in zip(_RESULTS, by_block, strict=True)]
    return np.vstack([points.prevalence, *np.concatenate(rates)]).T


def _classes(rng: np.random.Generator) -> None:
    start = Parameters(np.array([[_PREVALENCE]]), np.hstack(_TABLES).T[:, :, None])
    (truth,) = _watched(start)
    chances = np.array([_PREVALENCE, 1 - _PREVALENCE]) @ product(_TABLES)
    prior = np.vstack([np.full((len(results), 2), 1 / len(results)) for results in _RESULTS])
    classical, posterior = [], []
    for number in range(_FITS):
        people = rng.multinomial(_PEOPLE, chances)
        signs, people = cross(_RESULTS)[people > 0].astype(int), people[people > 0]
        seen = Observations(np.zeros(len(people), int), signs, np.ones((len(people), 2), bool), people)
        model = Mixture(_RESULTS, seen)
        best, _ = model.with_error_steps(model.maximise(start))
        found, _ = likelihood.proportion(_watched(best), np.full(len(truth), _PEOPLE), 0.95)
        classical.append((found.lower <= truth) & (truth <= found.upper))
        if number < _POSTERIORS:
            draws = Chains(model, prior, (1, 1), better_than_chance=True).draw(rng)
            lower, upper = np.quantile(_watched(draws.state), [0.025, 0.975], axis=0)
            posterior.append((lower <= truth) & (truth <= upper))
    for name, covered in (("classical", classical), ("posterior", posterior)):
        report(f"a dependent pair among five tests, {name}: % covered", 100 * np.mean(covered), 97, 93)


def main(folder: Path) -> None:
    rng = np.random.default_rng(0)
    _agreement(rng)
    _classes(rng)
