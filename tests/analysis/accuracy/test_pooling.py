import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, analyse, example, limits, row, rows
from pytest import approx
from scipy.special import expit

import screening

STUDIES = pd.read_csv(ROOT / "data/pooled-rapid-test/studies.csv")
LOSSES = {"prevalence": 0.1, "losses": {"false_negative": 10, "false_positive": 2}}


def summary(found, study, method):
    own = rows(found["accuracy"], study=study, method=method)
    return [x for measure in ("sensitivity", "specificity") for x in limits(row(own, measure=measure))]


@pytest.mark.parametrize(
    ("count", "lme4", "jags_pooled", "jags_predicted"),
    [
        (
            10,
            [0.87701, 0.82863, 0.91316, 0.91465, 0.89249, 0.93259],
            [0.8744, 0.8162, 0.9229, 0.9130, 0.8831, 0.9374],
            [0.8567, 0.6205, 0.9704, 0.9050, 0.7848, 0.9686],
        ),
        (
            3,
            [0.89412, 0.76512, 0.95632, 0.91701, 0.86966, 0.94818],
            [0.8634, 0.6382, 0.9653, 0.9012, 0.7659, 0.9629],
            [0.8257, 0.2938, 0.9917, 0.8798, 0.5324, 0.9866],
        ),
    ],
)
def test_agrees_with_stored_output_of_lme4_and_jags(count, lme4, jags_pooled, jags_predicted):
    found = analyse(STUDIES[:count])
    assert summary(found, "pooled", "classical") == approx(lme4, abs=0.001)
    assert summary(found, "pooled", "posterior") == approx(jags_pooled, abs=0.008)
    assert summary(found, "predicted", "posterior") == approx(jags_predicted, abs=0.015)


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["40,10,10,90"] * 5, "no variation"),
        (["40,0,10,90", "30,0,3,50"], "0 or 1 in every study"),
        (["40,10,10,90", "20,30,13,50"], "correlation as 0"),
        (["50,5,50,95", "70,15,30,85", "85,30,15,70", "95,50,5,50"], "correlation is -1"),
        (["40,10,10,90", "30,,3,"], "Only one study gives the specificity"),
    ],
)
def test_awkward_studies_get_wide_enough_limits_and_a_note(lines, said):
    found = analyse("study,tp,fp,fn,tn\n" + "".join(f"s{i},{line}\n" for i, line in enumerate(lines)))[
        "accuracy"
    ]
    fitted = found[
        found.study.isin(["pooled", "predicted"]) & found.measure.isin(["sensitivity", "specificity"])
    ]
    assert (
        len(fitted) == 8
        and (fitted.upper - fitted.lower > 0.02).all()
        and fitted.note.str.contains(said).all()
    )


def test_thousands_of_studies_give_back_the_truth():
    rng = np.random.default_rng(0)
    se, sp = expit(rng.multivariate_normal([1.5, 2], [[0.49, -0.175], [-0.175, 0.25]], 3000)).T
    tp, tn = rng.binomial(200, se), rng.binomial(500, sp)
    table = pd.DataFrame({"study": range(3000), "tp": tp, "fn": 200 - tp, "tn": tn, "fp": 500 - tn})
    for _, fit in analyse(table, design="case-control")["pooling"].iterrows():
        assert list(fit["mean_sensitivity":"correlation"]) == approx([1.5, 2, 0.7, 0.5, -0.5], abs=0.04)


def test_later_stages_use_the_prediction_and_move_with_a_new_study():
    programme = "test,tested,positive,confirmed\nrapid,900,200,40"
    few, all_ = (
        analyse({"a": table, "b": programme}, scenarios={"s": LOSSES}) for table in (STUDIES[:9], STUDIES)
    )
    predicted = summary(all_, "predicted", "posterior")[0]
    assert row(all_["ranking"], study="predicted", strategy="rapid").sensitivity == approx(predicted)
    assert row(all_["missed_cases"]).sensitivity == approx(predicted)
    assert row(few["missed_cases"])["mean"] != row(all_["missed_cases"])["mean"]
    assert "predicted" in row(example("pooled-rapid-test")["prevalence"], method="posterior").note


def test_tests_given_together_keep_their_margins_and_their_dependence():
    cells = ["+,+", "+,-", "-,+", "-,-"]
    counts = {"x": [(80, 20), (7, 9), (9, 8), (14, 350)], "y": [(50, 30), (3, 12), (8, 9), (19, 200)]}
    table = "study,A,B,diseased,healthy\n" + "".join(
        f"{s},{p},{a},{b}\n" for s in counts for p, (a, b) in zip(cells, counts[s], strict=True)
    )
    found = analyse(table, scenarios={"s": LOSSES})
    se = found["ranking"].set_index("strategy").sensitivity
    assert se["A"] == approx(
        row(
            found["accuracy"], study="predicted", test="A", measure="sensitivity", method="posterior"
        ).estimate,
        abs=1e-5,
    )
    assert se["A"] * se["B"] + 0.03 < se["A AND B"] < min(se["A"], se["B"])


def test_a_repeated_row_is_not_pooled_and_known_values_cannot_be():
    twice = analyse(pd.concat([STUDIES, STUDIES[:1]]))
    assert summary(twice, "pooled", "posterior") == summary(analyse(STUDIES), "pooled", "posterior")
    with pytest.raises(screening.InputError, match="Nothing gives both"):
        analyse("study,sensitivity,specificity\na,0.9,0.8\nb,0.7,0.9", scenarios={"s": LOSSES})
