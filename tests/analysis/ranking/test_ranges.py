"""Ranges of losses and costs, against plain simulation and the same scenario with plain numbers."""

import json

import numpy as np
import pandas as pd
import pytest
from diagnostics import only, recording
from helpers import analyse, read, row, rows
from pytest import approx
from scipy import stats

import screening
from screening.messages.prevalence.scenarios import RangeFitsNoGamma
from screening.messages.reading.settings_file import MissingKey, OutOfRange, UnknownKey
from screening.messages.settings import RangeWithoutWidth, ValueOutsideItsRange
from screening.settings import DatasetSettings
from screening.stats.distributions.gamma import Gamma
from screening.storage import changes

N = 80_000
COUNTED = "study,test,tp,fp,fn,tn\ns,A,45,20,5,80\ns,B,34,7,6,93"
KNOWN = "test,sensitivity,specificity\nA,0.9,0.8\nB,0.85,0.93"
OWN = {"strategies": {"one": "A", "both": "A AND B", "back": "B AND A"}, "search": False}
CLINIC = {"prevalence": 0.2, "compare_with": "one", **OWN}


def gamma(mean, shape):
    low, high = stats.gamma(shape, scale=mean / shape).ppf([0.025, 0.975])
    return {"value": mean, "low": float(low), "high": float(high)}


def run(table, **keys):
    return analyse(table, design="case-control", scenarios={"clinic": CLINIC | keys})


def means(keys):
    if not isinstance(keys, dict):
        return keys
    return keys.get("value") or {key: means(value) for key, value in keys.items()}


def totals(p, rates, miss, alarm, a, b):
    """Draws × (treat none, treat all, A, A AND B, B AND A)."""
    se_a, se_b, fp_a, fp_b = rates
    of_both = p * (1 - se_a * se_b) * miss + (1 - p) * fp_a * fp_b * alarm
    by_strategy = [
        p * miss,
        (1 - p) * alarm,
        p * (1 - se_a) * miss + (1 - p) * fp_a * alarm + a,
        of_both + a + (p * se_a + (1 - p) * fp_a) * b,
        of_both + b + (p * se_b + (1 - p) * fp_b) * a,
    ]
    return np.column_stack(np.broadcast_arrays(*by_strategy))


NAMES = ["treat none", "treat all", "one", "both", "back"]


def shares_won(total):
    return np.bincount(total.argmin(axis=1), minlength=total.shape[1]) / len(total)


def worth(total):
    return total.mean(axis=0).min() - total.min(axis=1).mean()


def information(found, measure, subject):
    return row(found["information"], measure=measure, subject=subject).estimate


@pytest.mark.parametrize("shape", [0.3, 1, 6, 400, 1e7])
def test_the_limits_of_a_gamma_give_it_back(shape):
    assert Gamma.closest(*gamma(7e5, shape).values()).shape == approx(shape, rel=1e-4)


@pytest.mark.parametrize(("form", "known"), [("losses", False), ("threshold", True), ("treatment", False)])
def test_ranges_agree_with_plain_simulation(form, known):
    rng = np.random.default_rng(1)

    def draw(mean, shape):
        return rng.gamma(shape, mean / shape, N)

    keys = {"costs": {"A": gamma(1.0, 2), "B": gamma(3.0, 3)}}
    a, b, harm, harm_by_losses, harm_by_costs = draw(1, 2), draw(3, 3), 0, 0, 0
    if form == "losses":
        keys["losses"] = {"false_negative": gamma(60, 4), "false_positive": gamma(20, 3)}
        miss, alarm = draw(60, 4), draw(20, 3)
    elif form == "threshold":
        keys |= {"losses": {"false_negative": gamma(60, 2)}, "threshold": 0.25}
        miss = draw(60, 2)
        alarm = miss / 3
    else:
        keys["harms"] = {"B": gamma(0.01, 1)}
        keys["treatment"] = {"qaly_gain": gamma(0.65, 4), "qaly_loss": gamma(0.15, 3), "cost": gamma(5, 5)}
        keys["treatment"]["willingness_to_pay"] = gamma(100, 3)
        pay, cost, qalys = draw(100, 3), draw(5, 5), draw(0.01, 1)
        miss, alarm = pay * draw(0.65, 4) - cost, pay * draw(0.15, 3) + cost
        harm, harm_by_losses, harm_by_costs = pay * qalys, pay * 0.01, 100 * qalys
    p, rates = 0.2, np.array([[0.9], [0.85], [0.2], [0.07]])
    if not known:
        keys["prevalence"], p = {"cases": 19, "of": 98}, rng.beta(20, 80, N)
        rates = rng.beta([[45.5], [34.5], [20.5], [7.5]], [[5.5], [6.5], [80.5], [93.5]], (4, N))
    found = run(KNOWN if known else COUNTED, **keys)
    total = totals(p, rates, miss, alarm, a, b + harm)

    ranking = found["ranking"].set_index("strategy").loc[NAMES]
    assert ranking.p_best.to_numpy() == approx(shares_won(total), abs=0.012)
    assert ranking.p_better["both"] == approx(np.mean(total[:, 3] < total[:, 2]), abs=0.012)
    for column, drawn in (("inb", total[:, 0] - total[:, 3]), ("difference", total[:, 3] - total[:, 2])):
        limits = ranking.loc["both", [f"{column}_lower", f"{column}_upper"]].tolist()
        assert limits == approx(np.quantile(drawn, [0.025, 0.975]), abs=0.15 * drawn.std())
    spent = row(found["outcomes"], strategy="both", item="testing cost")
    drawn = 1000 * totals(p, rates, 0, 0, a, b + harm)[:, 3]
    assert [spent.lower, spent.upper] == approx(np.quantile(drawn, [0.025, 0.975]), rel=0.04)

    at_means = rates.mean(axis=1)
    assert information(found, "evpi", "all") == approx(worth(total), rel=0.05)
    losses_known = totals(0.2, at_means, miss, alarm, 1, 3 + harm_by_losses)
    assert information(found, "evppi", "losses") == approx(worth(losses_known), rel=0.05)
    costs_known = totals(0.2, at_means, 60, 20, a, b + harm_by_costs)
    assert information(found, "evppi", "costs") == approx(worth(costs_known), rel=0.05)

    curve = rows(found["acceptability"], strategy="one")
    for threshold, p_best in curve[["threshold", "p_best"]].to_numpy()[[14, 20, 24]]:
        scaled = alarm * 3 * threshold / (1 - threshold)
        assert p_best == approx(shares_won(totals(p, rates, miss, scaled, a, b + harm))[2], abs=0.03)


def test_what_goes_by_the_means_does_not_move():
    keys = {
        "losses": {"false_negative": gamma(60, 4), "false_positive": 20, "true_positive": gamma(3, 2)},
        "costs": {"A": gamma(1, 2), "B": 3},
        "follow_up_costs": {"B": gamma(2, 2)},
        "simultaneous_costs": {"A + B": gamma(3.5, 9)},
        "search": True,
        "further_study": 50,
    }
    ranged, plain = run(COUNTED, **keys), run(COUNTED, **means(keys))
    same = ["strategy", "rank", "total_loss", "inb", "difference", "testing_cost"]
    pd.testing.assert_frame_equal(ranged["ranking"][same], plain["ranking"][same])
    for table in ("regions", "trees", "cost_terms"):
        pd.testing.assert_frame_equal(ranged[table], plain[table])
    of_studies = [rows(one["information"], measure="evsi").estimate.tolist() for one in (ranged, plain)]
    assert of_studies[0] == of_studies[1] and max(of_studies[0]) > 0
    assert information(ranged, "evpi", "all") > information(plain, "evpi", "all")
    assert not {"losses", "costs"} & set(plain["information"].subject)


WIDE = {"value": 6, "low": 0, "high": 90}
LOSSES = {"false_negative": 60, "false_positive": 20}
TREATMENT = {"qaly_gain": 0.6, "qaly_loss": 0.2, "willingness_to_pay": 100}
WAIT = {"wait": {"diseased": 60, "healthy": 0}}


@pytest.mark.parametrize(
    ("assumption", "keys"),
    [
        ("false_negative", lambda x: {"losses": LOSSES | {"false_negative": x}}),
        ("true_negative", lambda x: {"losses": LOSSES | {"false_positive": 95, "true_negative": x}}),
        ("true_positive", lambda x: {"losses": LOSSES | {"false_negative": 95, "true_positive": x}}),
        ("cut if healthy", lambda x: {"actions": WAIT | {"cut": {"diseased": 5, "healthy": x}}}),
        ("qaly_loss", lambda x: {"treatment": TREATMENT | {"qaly_loss": x}}),
        ("cost of B", lambda x: {"losses": LOSSES, "costs": {"A": 1, "B": x}}),
        ("harm of B", lambda x: {"treatment": TREATMENT, "harms": {"B": x}}),
    ],
)
def test_robustness_goes_to_the_stated_limits(assumption, keys):
    found = run(KNOWN, search=True, **keys(WIDE))
    ends = {end: CLINIC | keys(WIDE[end] or 1e-9) | {"search": True} for end in ("low", "high")}
    plain = analyse(KNOWN, design="case-control", scenarios=ends)["ranking"]
    for end in ends:
        changed = row(found["robustness"], assumption=assumption, alternative=end)
        least = rows(plain, scenario=end).total_loss.min()
        assert changed.total_loss - changed.regret == approx(least, abs=1e-6)


def test_ranged_costs_give_limits_without_losses():
    found = run(KNOWN, targets={"sensitivity": 0.7}, costs={"A": 1, "B": gamma(3, 3)})
    both, sent_on = row(found["ranking"], strategy="both"), 0.2 * 0.9 + 0.8 * 0.2
    wanted = [sent_on * gamma(3, 3)[end] for end in ("low", "high")]
    assert [both.difference_lower, both.difference_upper] == approx(wanted, rel=0.04)


def test_the_library_takes_ranges_and_warns_of_one_that_no_gamma_fits():
    keys = {"accuracies": {"A": (0.9, 0.92)}, "prevalence": 0.1, "losses": LOSSES}
    with pytest.warns(UserWarning, match=r"costs\.A"):
        ranking = recording(screening.ranking, **keys, costs={"A": {"value": 2.5, "low": 2, "high": 6}})
    warning = only(ranking, RangeFitsNoGamma).cause
    assert (warning.mean, warning.low, warning.high) == (2.5, 2, 6)
    assert 0.5 < row(ranking.table, strategy="A").p_best < 0.95
    assert run(KNOWN, losses=LOSSES, costs={"A": {"value": 2, "low": 1, "high": 4}})["problems"].empty


@pytest.mark.parametrize(
    ("stated", "kind", "parameters"),
    [
        ("{value: 2, low: 3, high: 4}", ValueOutsideItsRange, {"value": 2, "end": "low", "limit": 3}),
        ("{value: 5, low: 3, high: 4}", ValueOutsideItsRange, {"value": 5, "end": "high", "limit": 4}),
        ("{value: 2, low: 2, high: 2}", RangeWithoutWidth, {}),
        ("{value: 2, low: -1, high: 4}", OutOfRange, {"given": "-1"}),
        ("{value: 0, low: 0, high: 4}", OutOfRange, {"given": "0"}),
        ("{value: 2, low: 1}", MissingKey, {"name": "high"}),
        ("{value: 2, low: 1, hihg: 4}", UnknownKey, {"name": "hihg"}),
    ],
)
def test_a_faulty_range_is_refused_at_its_line(tmp_path, stated, kind, parameters):
    text = f"scenarios:\n  c:\n    losses:\n      false_negative: 9\n      false_positive: {stated}\n"
    reading = read(tmp_path, {"a.csv": KNOWN, "dataset.yaml": text})
    assert reading.refused and parameters.items() <= only(reading, kind).cause.parameters.items()
    assert {problem.row for problem in reading.problems} == {5}


def test_ranges_are_stored_reloaded_and_told_apart():
    clinic = {"losses": LOSSES, "costs": {"A": {"value": 2, "low": 1, "high": 4}, "B": 3}}
    settings = DatasetSettings.model_validate({"scenarios": {"c": clinic}})
    stored = settings.model_dump_json(exclude_unset=True)
    assert DatasetSettings.model_validate_json(stored) == settings
    assert DatasetSettings.model_validate(settings.model_dump()) == settings
    assert changes._flat(json.loads(stored))["scenarios.c.costs.A.high"] == "4"
