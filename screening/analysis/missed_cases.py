"""Stage 3: the cases that a programme missed."""

from collections import defaultdict
from typing import Any

import numpy as np

from screening.analysis import sources
from screening.analysis.dataset import Dataset
from screening.analysis.rows import sentences
from screening.evidence import Round
from screening.stats.distributions.beta import Array, Beta, floats, tails
from screening.stats.prevalence.missed_cases import Missed, after_each_round

_BINS = 60
_UNKNOWN = "Nothing is known, which does not mean that none were missed. Give missed_cases.expected_cases."


def run(dataset: Dataset) -> None:
    programmes: dict[tuple[str, str], list[Round]] = defaultdict(list)
    for one in dataset.evidence.rounds:
        programmes[one.name, one.test].append(one)
    expected = dataset.settings.missed_cases.expected_cases
    if expected and expected.prevalence is None and len({name for name, _ in programmes}) > 1:
        dataset.warn(
            "The same number of cases is expected in every population, whatever its size. "
            "To scale it, give {prevalence: …, dispersion: …}.",
            "missed_cases.expected_cases",
        )
    for rounds in programmes.values():
        for sensitivity, note in _sensitivities(dataset, rounds[0]):
            _programme(dataset, rounds, sensitivity, note)


def _sensitivities(dataset: Dataset, first: Round) -> list[tuple[Beta | Array, str]]:
    if stated := dataset.settings.missed_cases.sensitivity:
        return [(Beta.known(value), "") for value in dict.fromkeys(stated)]
    if not sources.gives_test(dataset, first.test, first.stratum, sides=1):
        raise dataset.refusal(
            f'"{first.name}" has confirmed cases, but nothing gives the sensitivity of {first.test}. '
            "Give missed_cases.sensitivity, or add a study of the test.",
            "missed_cases.sensitivity",
        )
    source = sources.accuracy_of(dataset, [first.test], first.stratum)
    block = source.block_of(first.test)
    accuracy = block.accuracy(block.results[:, 0])
    return [
        (accuracy[0] if isinstance(accuracy, Beta) else accuracy[:, 0], f'Sensitivity from "{source.study}".')
    ]


def _prior(dataset: Dataset, tested: float) -> tuple[float, float]:
    """Cornell's α and β."""
    expected = dataset.settings.missed_cases.expected_cases
    if expected is None:
        return 0, 0
    if expected.mean and expected.variance:
        mean, dispersion = expected.mean, expected.variance / expected.mean
    elif expected.prevalence and expected.dispersion:
        mean, dispersion = expected.prevalence * tested, expected.dispersion
    else:
        return expected.alpha or 0, expected.beta or 0
    return mean / (dispersion - 1), 1 / (dispersion - 1)


def _programme(dataset: Dataset, rounds: list[Round], sensitivity: Beta | Array, note: str) -> None:
    known = isinstance(sensitivity, Beta) and sensitivity.certain[0]
    mean = float(sensitivity.mean[0] if isinstance(sensitivity, Beta) else sensitivity.mean())
    model = "Negative binomial" + ("" if known else ", mixed over the sensitivity's posterior")
    left = after_each_round(
        [one.confirmed for one in rounds], sensitivity, *_prior(dataset, rounds[0].tested)
    )
    for one, missed in zip(rounds, left, strict=True):
        keys = {"population": one.name, "test": one.test, "round": one.round, "sensitivity": mean}
        if missed is None:
            dataset.rows.add("missed_cases", **keys, model=model, note=_UNKNOWN)
            dataset.warn(f'Missed cases of "{one.name}" after round {one.round}: {_UNKNOWN}', "missed_cases")
            continue
        values = _summary(dataset, one, missed)
        remarks = (
            "The sensitivity may be near 0, so there is no finite mean."
            if np.isinf(values["mean"])
            else None,
            "Underreferral needs the number of positives." if np.isnan(one.positive) else None,
            "Assumes that each round finds a case independently of the last." if one.round > 1 else None,
            "The upper limit exceeds the number of negatives." if values["underreferral_upper"] > 1 else None,
        )
        dataset.rows.add("missed_cases", **keys, **values, model=model, note=sentences(note, *remarks))
        _distribution(dataset, keys, missed)


def _summary(dataset: Dataset, one: Round, missed: Missed) -> dict[str, float]:
    lower, upper = (missed.quantile(q) for q in tails(dataset.level))
    if lower == upper and missed.variance == 0:
        lower = upper = np.nan
    negatives = one.tested - one.positive or np.nan
    rescreen = dataset.settings.missed_cases.rescreen
    return {
        "mean": missed.mean,
        "variance": missed.variance,
        "lower": lower,
        "upper": upper,
        **{f"p_at_least_{i + 1}": p for i, p in enumerate(missed.at_least(floats([1, 2, 3])))},
        "underreferral": missed.mean / negatives,
        "underreferral_lower": lower / negatives,
        "underreferral_upper": upper / negatives,
        "rescreen_net_benefit": missed.found_next * rescreen.benefit - negatives * rescreen.cost
        if rescreen
        else np.nan,
    }


def _distribution(dataset: Dataset, keys: dict[str, Any], missed: Missed) -> None:
    low, high = missed.quantile(0.0005), min(missed.quantile(0.998), 3 * missed.quantile(0.975) + 3)
    if np.isfinite(high):
        low = 0 if low < high / 3 else low
        width = np.ceil((max(high, 3) - low + 1) / _BINS)
        edges = np.arange(low, max(high, 3) + width + 1, width)
        probability = -np.diff(missed.at_least(edges))
        dataset.rows.add(
            "missed_distribution", **keys, start=edges[:-1], end=edges[1:] - 1, probability=probability
        )
