"""A reference, or a test, on only some people."""

import numpy as np
import pytest
from diagnostics import notes, refused
from helpers import analyse, frame, limits, row, rows
from pytest import approx

import screening
from screening.messages.accuracy.estimates import NoNegativeVerified, PatternNotFollowedUp
from screening.messages.prevalence.scenarios import NoTestIdentified

LIVER = "scan,diseased,healthy,unverified\n+,231,32,166\n-,27,54,140\n"
LOSSES = {"prevalence": 0.1, "losses": {"false_negative": 10, "false_positive": 2}}


def test_begg_greenes_with_its_published_variance():
    found = screening.accuracy(frame(LIVER)).sensitivity.classical
    up, down = 429 * 231 / 263, 221 * 27 / 81
    se = up / (up + down)
    error = se * (1 - se) * np.sqrt(650 / (429 * 221) + 32 / (231 * 263) + 54 / (27 * 81))
    assert found.estimate == approx(se, abs=1e-8)
    assert found.upper - found.lower == approx(2 * 1.96 * error, rel=0.06)


@pytest.mark.parametrize("unverified", [140, 2_000_000])
@pytest.mark.slow
def test_the_sampler_agrees_with_the_conjugate_posterior(unverified):
    table = LIVER.replace("140", str(unverified))
    exact, sampled = (analyse(table, priors={"prevalence": prior}) for prior in ([1, 1], [1, 1.001]))
    for name, keys in (("prevalence", {}), ("accuracy", {"measure": "sensitivity"})):
        wanted, found = (limits(row(r[name], method="posterior", **keys)) for r in (exact, sampled))
        assert found == approx(wanted, abs=0.03 * (wanted[2] - wanted[1]))


def test_with_no_negative_verified_only_the_ppv_is_given():
    table = "scan,diseased,healthy,unverified\n+,40,60,0\n-,0,0,900\n"
    found = analyse(table)
    sensitivity = rows(found["accuracy"], measure="sensitivity")
    assert sensitivity.estimate.isna().all()
    assert notes(found, "accuracy", NoNegativeVerified, measure="sensitivity", method="posterior")
    assert found["prevalence"].estimate.isna().all()
    assert row(found["predictive_values"], measure="ppv", method="classical").estimate == approx(0.4)
    with refused(NoTestIdentified, study="study"):
        analyse(table, scenarios={"s": LOSSES})


def test_a_test_on_some_people_uses_everybody():
    table = "A,B,diseased,healthy\n+,+,30,4\n+,-,6,10\n+,,12,6\n-,+,5,3\n-,-,3,27\n-,,4,150\n"
    found = analyse(table)
    se = rows(found["accuracy"], measure="sensitivity", method="classical").set_index("test").estimate
    assert se["A AND B"] == approx(48 / 60 * 30 / 36)
    assert se["B"] == approx(48 / 60 * 30 / 36 + 12 / 60 * 5 / 8)
    assert row(found["comparison"], measure="sensitivity").difference == approx(se["A"] - se["B"])


def test_what_the_data_do_not_identify_is_empty_and_out_of_the_ranking():
    found = analyse("A,B,diseased,healthy\n+,+,30,4\n+,-,6,10\n-,,9,150\n", scenarios={"s": LOSSES})
    alone = rows(found["accuracy"], test="B")
    assert alone.estimate.isna().all() and alone.note.str.contains(str(PatternNotFollowedUp())).all()
    tested = set(found["ranking"].strategy) - {"adaptive", "treat none", "treat all"}
    assert tested == {"A", "A AND B", "A AND B (simultaneous)"}
    assert found["comparison"].difference.isna().all()


def test_a_scenario_takes_the_corrected_prevalence():
    found = analyse(LIVER, scenarios={"own": {}})["predictive_values"]
    assert row(found, scenario="own", measure="ppv", method="posterior").estimate == approx(
        231.5 / 264, abs=0.002
    )


@pytest.mark.parametrize(
    ("rule", "wanted"),
    [
        ("positive", (117 / 120, 103 / 120)),
        ("error", (106 / 120, 103 / 120)),
        ("exclude", (106 / 109, 103 / 112)),
    ],
)
def test_inconclusive_results(rule, wanted):
    found = analyse(
        "test,diseased,healthy\npositive,106,9\ninconclusive,11,8\nnegative,3,103", indeterminate=rule
    )
    assert tuple(rows(found["accuracy"], method="classical").estimate[:2]) == approx(wanted)
