"""Missed cases against Bayes' rule, summed over every possible number of cases."""

import numpy as np
import pytest
from helpers import analyse, checks, row, rows
from pytest import approx
from scipy import stats

from screening.messages import missed_cases as messages

PROGRAMME = "population,test,round,tested,positive,confirmed\nschools,T,1,547,123,20\nschools,T,2,410,60,4"
ROUNDS = [(1, [20], 424), (2, [20, 4], 350)]
KEYS = {"population": "schools", "test": "T", "sensitivity": 0.7}
LEFT = np.arange(2000)


def chances(confirmed, mean=27, variance=81, sensitivity=0.7):
    """Of each number of cases left."""
    cases = LEFT + sum(confirmed)
    weights = stats.nbinom.pmf(cases, mean**2 / (variance - mean), mean / variance)
    for count in confirmed:
        weights = weights * stats.binom.pmf(count, cases, sensitivity)
        cases = cases - count
    return weights / weights.sum()


@pytest.fixture(scope="module")
def found():
    asked = {"sensitivity": 0.7, "expected_cases": {"mean": 27, "variance": 81}}
    return analyse(PROGRAMME, level=0.8, missed_cases=asked | {"rescreen": {"benefit": 900, "cost": 2}})


@checks(
    "missed_cases",
    "population test round sensitivity mean variance lower upper p_at_least_1 p_at_least_2 p_at_least_3 "
    "underreferral underreferral_lower underreferral_upper rescreen_net_benefit model note",
)
def test_missed_cases(found):
    for number, confirmed, negatives in ROUNDS:
        line, chance = row(found["missed_cases"], **KEYS, round=number), chances(confirmed)
        mean = chance @ LEFT
        lower, upper = np.searchsorted(chance.cumsum(), [0.1, 0.9])
        wanted = {
            "mean": mean,
            "variance": chance @ (LEFT - mean) ** 2,
            "lower": lower,
            "upper": upper,
            **{f"p_at_least_{k}": chance[k:].sum() for k in (1, 2, 3)},
            "underreferral": mean / negatives,
            "underreferral_lower": lower / negatives,
            "underreferral_upper": upper / negatives,
            "rescreen_net_benefit": 0.7 * mean * 900 - 2 * negatives,
        }
        assert dict(line[list(wanted)]) == approx(wanted)
        assert line.model == messages.model(known_sensitivity=True)
    first, second = found["missed_cases"].note.fillna("")
    assert (first, second) == ("", str(messages.AssumesIndependentRounds()))


def assert_bins(bins, chance):
    assert 3 < len(bins) <= 60 and list(bins.start[1:]) == list(bins.end[:-1] + 1)
    wanted = [
        chance[int(start) : int(end) + 1].sum() for start, end in zip(bins.start, bins.end, strict=True)
    ]
    assert list(bins.probability) == approx(wanted) and sum(wanted) > 0.99


@checks("missed_distribution", "population test round sensitivity start end probability")
def test_the_distribution(found):
    for number, confirmed, _ in ROUNDS:
        assert_bins(rows(found["missed_distribution"], **KEYS, round=number), chances(confirmed))


def test_many_missed_cases_go_into_wide_bins():
    asked = {"sensitivity": 0.4, "expected_cases": {"prevalence": 0.01, "dispersion": 5}}
    bins = analyse("tested,positive,confirmed\n90000,2000,350", missed_cases=asked)["missed_distribution"]
    assert (bins.end > bins.start).all()
    assert_bins(bins, chances([350], 900, 4500, 0.4))
