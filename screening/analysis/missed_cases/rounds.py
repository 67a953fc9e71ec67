"""The distribution of the cases still missed after each round of one programme (Cornell 1980)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from screening.analysis.rows import Rows, rows
from screening.evidence import Round
from screening.messages import missed_cases as messages
from screening.messages.base import NO_NOTES, Note, Notes
from screening.settings import ExpectedCases, MissedCasesSettings, Rescreen
from screening.stats.distributions.beta import Array, Beta, floats, tails
from screening.stats.prevalence.missed_cases import MissedDistribution, after_each_round

_BINS = 60
UNKNOWN = messages.MissedCasesUnknown(key=None)


class AssumedSensitivity(NamedTuple):
    distribution: Beta | Array  # a known value, or a posterior as a Beta or as draws
    note: Notes = NO_NOTES


class MissedSummary(NamedTuple):
    mean: float
    variance: float
    lower: float
    upper: float
    p_at_least_1: float
    p_at_least_2: float
    p_at_least_3: float
    underreferral: float
    underreferral_lower: float
    underreferral_upper: float
    rescreen_net_benefit: float


class Histogram(NamedTuple):
    start: Array
    end: Array
    probability: Array


class AfterRound(NamedTuple):
    round: Round
    sensitivity: float
    model: str
    note: Notes
    summary: MissedSummary | None = None  # None while the posterior is improper
    histogram: Histogram | None = None


def follow(
    rounds: Sequence[Round], sensitivity: AssumedSensitivity, asked: MissedCasesSettings, level: float
) -> Iterator[AfterRound]:
    """The missed cases after each round, at one assumed sensitivity."""
    distribution = sensitivity.distribution
    known = isinstance(distribution, Beta) and distribution.certain[0]
    mean = float(distribution.mean[0] if isinstance(distribution, Beta) else distribution.mean())
    model = messages.model(known)
    alpha, beta = _prior(asked.expected_cases, rounds[0].tested)
    left = after_each_round([one.confirmed for one in rounds], distribution, alpha, beta)
    for one, missed in zip(rounds, left, strict=True):
        if missed is None:
            yield AfterRound(one, mean, model, Notes(messages.MissedCasesUnknown()))
            continue
        summary = _summary(one, missed, asked.rescreen, level)
        note = Notes(sensitivity.note, *_remarks(one, summary))
        yield AfterRound(one, mean, model, note, summary, _histogram(missed))


def tables(after: AfterRound) -> Iterator[Rows]:
    one = after.round
    keys = {"population": one.name, "test": one.test, "round": one.round, "sensitivity": after.sensitivity}
    values = after.summary._asdict() if after.summary else {}
    yield rows("missed_cases", **keys, **values, model=after.model, note=after.note)
    if after.histogram:
        yield rows("missed_distribution", **keys, **after.histogram._asdict())


def _prior(expected: ExpectedCases | None, tested: float) -> tuple[float, float]:
    """Cornell's α and β: the negative binomial prior on the number of cases, whose mean is α/β."""
    if expected is None:
        return 0, 0
    if expected.mean and expected.variance:
        mean, dispersion = expected.mean, expected.variance / expected.mean
    elif expected.prevalence and expected.dispersion:
        mean, dispersion = expected.prevalence * tested, expected.dispersion
    else:
        return expected.alpha or 0, expected.beta or 0
    return mean / (dispersion - 1), 1 / (dispersion - 1)


def _summary(
    one: Round, missed: MissedDistribution, rescreen: Rescreen | None, level: float
) -> MissedSummary:
    lower, upper = (missed.quantile(tail) for tail in tails(level))
    if lower == upper and missed.variance == 0:
        lower = upper = np.nan
    negatives = (one.tested - one.positive) or np.nan
    one_or_more, two_or_more, three_or_more = missed.at_least(floats([1, 2, 3]))
    net_benefit = missed.found_next * rescreen.benefit - negatives * rescreen.cost if rescreen else np.nan
    return MissedSummary(
        missed.mean,
        missed.variance,
        lower,
        upper,
        one_or_more,
        two_or_more,
        three_or_more,
        underreferral=missed.mean / negatives,
        underreferral_lower=lower / negatives,
        underreferral_upper=upper / negatives,
        rescreen_net_benefit=net_benefit,
    )


def _remarks(one: Round, summary: MissedSummary) -> Iterator[Note]:
    if np.isinf(summary.mean):
        yield messages.NoFiniteMean()
    if np.isnan(one.positive):
        yield messages.UnderreferralNeedsPositives()
    if one.round > 1:
        yield messages.AssumesIndependentRounds()
    if summary.underreferral_upper > 1:
        yield messages.LimitExceedsNegatives()


def _histogram(missed: MissedDistribution) -> Histogram | None:
    low = missed.quantile(0.0005)
    high = min(missed.quantile(0.998), 3 * missed.quantile(0.975) + 3)  # a long tail would hide the rest
    if not np.isfinite(high):
        return None
    low, high = 0 if low < high / 3 else low, max(high, 3)
    width = np.ceil((high - low + 1) / _BINS)
    edges = np.arange(low, high + width + 1, width)
    return Histogram(edges[:-1], edges[1:] - 1, -np.diff(missed.at_least(edges)))
