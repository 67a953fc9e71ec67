import numpy as np
import pandas as pd
import pytest
from diagnostics import only, refused
from helpers import ROOT, analyse, checks, example, limits, peer, row, rows
from pytest import approx
from scipy import stats
from scipy.special import expit

from screening.analysis.meta_analysis import pooled_accuracy
from screening.messages.accuracy import meta_analysis as messages
from screening.messages.accuracy.priors import PriorNotUsed
from screening.messages.prevalence.scenarios import AccuracyNeeded
from screening.stats.distributions.beta import Beta
from screening.stats.meta_analysis.bivariate import RandomEffects

STUDIES = pd.read_csv(ROOT / "data/pooled-rapid-test/studies.csv")
MEASURES = ("sensitivity", "specificity")
PRIOR_SD = 10  # of the logit means; it picks the rows of tests/peers/jags.csv
LOSSES = {"prevalence": 0.1, "losses": {"false_negative": 10, "false_positive": 2}}


def summary(found, study, method):
    own = rows(found["accuracy"], study=study, method=method)
    return [x for measure in ("sensitivity", "specificity") for x in limits(row(own, measure=measure))]


@pytest.fixture(scope="module", params=[10, 3])
def count(request):
    return request.param


@pytest.fixture(scope="module")
def found(count):
    return analyse(STUDIES[:count])


@pytest.fixture(scope="module")
def lme4(count):
    return row(peer("lme4"), studies=count)


@pytest.fixture(scope="module")
def jags(count):
    return rows(peer("jags"), studies=count, prior_sd=PRIOR_SD).set_index("quantity")


def test_the_summary_and_the_prediction_agree_with_lme4(found, lme4, count):
    pooled, predicted = [], []
    for measure in MEASURES:
        mean, error, spread = (lme4[f"{part}_{measure}"] for part in ("mean", "se", "sd"))
        pooled += [mean, *stats.norm.interval(0.95, mean, error)]
        predicted += [mean, *stats.t.interval(0.95, count - 2, mean, np.hypot(error, spread))]
    assert summary(found, "pooled", "classical") == approx(expit(pooled), abs=0.001)
    assert summary(found, "predicted", "classical") == approx(expit(predicted), abs=0.004)


@pytest.mark.parametrize("study", ["pooled", "predicted"])
def test_the_summary_and_the_prediction_agree_with_jags(found, jags, count, study):
    tolerance = 0.008 if count == 10 else 0.02  # three studies leave long tails, which both sides simulate
    wanted = [x for measure in MEASURES for x in limits(jags.loc[f"{study} {measure}"])]
    assert summary(found, study, "posterior") == approx(wanted, abs=tolerance)


@checks(
    "pooling",
    "study test method studies mean_sensitivity mean_specificity sd_sensitivity sd_specificity "
    "se_sensitivity se_specificity model",
)
def test_the_parameters_agree_with_lme4_and_jags(found, lme4, jags, count):
    table = rows(found["pooling"], study="pooled", test="rapid", studies=count)
    classical, posterior = (row(table, method=method) for method in ("classical", "posterior"))
    names = [f"{part}_{measure}" for part in ("mean", "sd", "se") for measure in MEASURES]
    assert list(classical[names]) == approx(list(lme4[names]), rel=0.01)
    assert list(posterior[names]) == approx(list(jags.estimate[names]), rel=0.05)
    assert classical.model == "Bivariate binomial random effects, Laplace; Wald, logit scale"
    assert posterior.model == "Bivariate binomial random effects; importance sampling"


@pytest.fixture
def correlated():
    return analyse(ROOT / "tests/peers/correlated.csv")


@checks("pooling", "correlation covariance")
def test_the_dependence_agrees_with_lme4_and_jags(correlated):
    lme4 = row(peer("lme4"), studies=8)
    jags = rows(peer("jags"), studies=8, prior_sd=PRIOR_SD).set_index("quantity").estimate
    for method, wanted, tolerance in (("classical", lme4, 0.02), ("posterior", jags, 0.1)):
        line = row(correlated["pooling"], method=method)
        assert line.correlation == approx(wanted["correlation"], rel=tolerance)
        assert line.covariance == approx(wanted["covariance"], rel=tolerance)


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (["40,10,10,90"] * 5, messages.NoHeterogeneityFound("sensitivity")),
        (["40,0,10,90", "30,0,3,50"], messages.BoundaryInEveryStudy("specificity")),
        (["40,10,10,90", "20,30,13,50"], messages.CorrelationTakenAsZero(4)),
        (["50,5,50,95", "70,15,30,85", "85,30,15,70", "95,50,5,50"], messages.CorrelationAtBound(-1)),
        (["40,10,10,90", "30,,3,"], messages.MeasureFromOneStudy("specificity")),
    ],
)
def test_awkward_studies_get_wide_enough_limits_and_a_note(lines, note):
    found = analyse("study,tp,fp,fn,tn\n" + "".join(f"s{i},{line}\n" for i, line in enumerate(lines)))[
        "accuracy"
    ]
    fitted = found[
        found.study.isin(["pooled", "predicted"]) & found.measure.isin(["sensitivity", "specificity"])
    ]
    assert (
        len(fitted) == 8
        and (fitted.upper - fitted.lower > np.where(fitted.estimate > 0.995, 0.005, 0.02)).all()
        and fitted.note.str.contains(str(note), regex=False).all()
    )


@pytest.mark.parametrize(
    ("studies", "point", "free", "wanted"),
    [
        (4, [1, 1, 0.5, 0.3, 0.4], [1, 1, 1, 1, 1], []),
        (4, [1, 1, 0.5, -0.3, 0], [1, 1, 1, 1, 1], [messages.CorrelationAtBound(-1)]),
        (4, [1, 1, 0.5, 0.3, 0], [1, 1, 1, 1, 1], [messages.CorrelationAtBound(1)]),
        (3, [1, 1, 0.5, 0, 0.4], [1, 1, 1, 0, 1], [messages.CorrelationTakenAsZero(4)]),
        (4, [1, 1, 0, 0.3, 0.4], [1, 1, 1, 1, 1], [messages.NoHeterogeneityFound("sensitivity")]),
        (1, [1, 1, 0, 0, 0.4], [1, 1, 0, 0, 1], [messages.MeasureFromOneStudy("sensitivity")]),
        (
            4,
            [0, 1, 0, 0, 0.4],
            [0, 1, 0, 0, 1],
            [messages.BoundaryInEveryStudy("sensitivity"), messages.PosteriorRestsOnPoolingPrior()],
        ),
        (0, [0, 1, 0, 0, 0.4], [0, 1, 0, 0, 1], []),
    ],
)
def test_each_simplification_of_the_classical_fit_has_a_note(studies, point, free, wanted):
    size = np.array([np.arange(4) < studies, np.ones(4)])
    counts = pooled_accuracy.StudyCounts(size, size, Beta.known([np.nan, np.nan]))
    best = RandomEffects(np.array(point), np.eye(5), np.array(free, bool))
    assert list(pooled_accuracy._simplifications(counts, best)) == wanted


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
    with refused(AccuracyNeeded):
        analyse("study,sensitivity,specificity\na,0.9,0.8\nb,0.7,0.9", scenarios={"s": LOSSES})


def test_two_studies_of_an_excellent_test_still_recommend_it():
    donors = {"prevalence": 0.0005, "losses": {"false_negative": 5000, "false_positive": 1000}}
    table = "study,test,tp,fp,fn,tn\nS1,NAT,99,10,1,99990\nS2,NAT,198,10,2,99990"
    found = analyse(table, scenarios={"s": donors | {"costs": {"NAT": 1}}})
    assert row(found["ranking"], recommended=True).strategy == "NAT"


def test_the_stated_prior_is_the_one_that_is_used():
    found = analyse(STUDIES[:3], priors={"pooling": {"mean_sd": 2.5}})
    jags = rows(peer("jags"), studies=3, prior_sd=2.5).set_index("quantity")
    wanted = [x for measure in MEASURES for x in limits(jags.loc[f"pooled {measure}"])]
    assert summary(found, "pooled", "posterior") == approx(wanted, abs=0.015)
    tight = analyse(STUDIES[:3], priors={"pooling": {"spread": 0.01}})
    assert row(tight["pooling"], method="posterior").sd_sensitivity < 0.02


@pytest.mark.parametrize(
    ("studies", "key", "prior", "wanted"),
    [
        (1, "pooling", {"spread": 2}, messages.PoolingPriorNotUsed()),
        (2, "specificity", [50, 5], PriorNotUsed(["rapid"], "specificity", "pooled estimate")),
    ],
)
def test_a_prior_without_effect_gets_a_warning(studies, key, prior, wanted):
    problem = only(analyse(STUDIES[:studies], priors={key: prior}), type(wanted))
    assert (problem.cause, problem.column) == (wanted, f"priors.{key}")


def test_a_new_settings_ratios_are_as_wide_as_its_sensitivity():
    table = "study,tp,fp,fn,tn\na,47,10,9,338\nb,126,27,51,543\nc,19,0,10,192"
    found = analyse(table)["accuracy"].query("study == 'predicted' and method == 'classical'")
    missed, ratio = (row(found, measure=name) for name in ("false_negative_rate", "lr_negative"))
    assert missed.upper > 0.8 and ratio.upper >= missed.upper  # LR− is that rate over a share
