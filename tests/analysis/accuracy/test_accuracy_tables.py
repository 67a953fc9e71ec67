"""The tables of the first stage, column by column, against formulas, scipy and stored output of R."""

import numpy as np
import pytest
from helpers import PAIR, analyse, checks, example, limits, peer, row, rows, texts
from pytest import approx
from scipy import special, stats

from screening.messages.accuracy.meta_analysis import SmallExpectedCounts

Z = stats.norm.ppf(0.975)


def exact(right, size):
    return np.array([right / size, *stats.binomtest(right, size).proportion_ci()])


def of_beta(a, b):
    return [a / (a + b), *stats.beta.interval(0.95, a, b)]


def difference(first, second):
    """Newcombe's square-and-add limits."""
    estimate = first[0] - second[0]
    below = np.hypot(first[0] - first[1], second[2] - second[0])
    above = np.hypot(first[2] - first[0], second[0] - second[1])
    return [estimate, estimate - below, estimate + above]


def simulated(draws, centre):
    return approx([centre(draws), *np.quantile(draws, [0.025, 0.975])], rel=0.015)


def from_epir(data, measure):
    return approx(limits(row(peer("epir"), data=data, measure=measure)), rel=1e-6)


def assert_rows(table, wanted):
    assert len(table) == len(wanted)
    for (measure, method), (values, model) in wanted.items():
        line = row(table, measure=measure, method=method)
        assert (limits(line), line.model) == (values, model), (measure, method)


@pytest.fixture(scope="module")
def diabetes():
    return analyse("study,test,tp,fp,fn,tn\nCarter,sugar,56,49,14,461")


@checks("accuracy", "study test measure method estimate lower upper model note")
def test_accuracy(diabetes):
    se, sp = np.random.default_rng(0).beta([56.5, 461.5], [14.5, 49.5], (100_000, 2)).T
    wanted = {
        ("youden", "classical"): (approx(difference(exact(56, 70), exact(49, 510))), "MOVER"),
        ("youden", "posterior"): (simulated(se + sp - 1, np.mean), "Beta"),
    }
    shares = {
        "sensitivity": (56, 14),
        "specificity": (461, 49),
        "false_negative_rate": (14, 56),
        "false_positive_rate": (49, 461),
    }
    for measure, (a, b) in shares.items():
        wanted[measure, "classical"] = approx(exact(a, a + b)), "Clopper–Pearson"
        wanted[measure, "posterior"] = approx(of_beta(a + 0.5, b + 0.5)), "Beta"
    ratios = {"lr_positive": se / (1 - sp), "lr_negative": (1 - se) / sp}
    ratios["diagnostic_odds_ratio"] = ratios["lr_positive"] / ratios["lr_negative"]
    for measure, draws in ratios.items():
        wanted[measure, "classical"] = from_epir("diabetes", measure), "Wald, log scale"
        wanted[measure, "posterior"] = simulated(draws, np.median), "Beta; median"
    assert_rows(rows(diabetes["accuracy"], study="Carter", test="sugar"), wanted)
    assert diabetes["accuracy"].note.isna().all()


@pytest.fixture(scope="module")
def polio():
    return example("polio")


@checks("association", "study measure method estimate lower upper model note")
def test_association(polio):
    exposed, spared = np.random.default_rng(1).beta([32.5, 45.5], [47.5, 17.5], (200_000, 2)).T
    odds_ratio = exposed / (1 - exposed) * (1 - spared) / spared
    beta = "Beta, Jeffreys priors"
    wanted = {
        ("risk_exposed", "classical"): (approx(exact(32, 79)), "Clopper–Pearson"),
        ("risk_unexposed", "classical"): (approx(exact(45, 62)), "Clopper–Pearson"),
        ("risk_difference", "classical"): (approx(difference(exact(32, 79), exact(45, 62))), "MOVER"),
        ("relative_risk", "classical"): (from_epir("polio", "relative_risk"), "Wald, log scale"),
        ("odds_ratio", "classical"): (from_epir("polio", "odds_ratio"), "Wald, log scale"),
        ("risk_exposed", "posterior"): (approx(of_beta(32.5, 47.5)), beta),
        ("risk_unexposed", "posterior"): (approx(of_beta(45.5, 17.5)), beta),
        ("risk_difference", "posterior"): (simulated(exposed - spared, np.mean), beta),
        ("relative_risk", "posterior"): (simulated(exposed / spared, np.median), f"{beta}; median"),
        ("odds_ratio", "posterior"): (simulated(odds_ratio, np.median), f"{beta}; median"),
    }
    assert_rows(rows(polio["association"], study="study"), wanted)
    assert polio["association"].note.isna().all()


@pytest.fixture(scope="module")
def pair():
    return analyse(PAIR, level=0.9)


@checks("comparison", "study test versus measure difference lower upper p_value p_better model note")
@pytest.mark.parametrize(
    ("measure", "a", "b", "n"), [("sensitivity", 7, 9, 100), ("specificity", 23, 19, 400)]
)
def test_comparison(pair, measure, a, b, n):
    """Only A is right in `a` people, and only B in `b`. The limits are Bonett and Price's (2012)."""
    line = row(pair["comparison"], study="study", test="A", versus="B", measure=measure)
    centre = (a - b) / (n + 2)
    error = np.sqrt(((a + b + 2) / (n + 2) - centre**2) / (n + 2))
    assert line.difference == approx((a - b) / n)
    assert (line.lower, line.upper) == approx(stats.norm.interval(0.9, centre, error))
    assert line.p_value == approx(stats.binomtest(a, a + b).pvalue)
    assert line.p_better == approx(stats.beta.sf(0.5, a + 0.25, b + 0.25))
    assert line.model == "Exact McNemar; Bonett–Price limits" and pair["comparison"].note.isna().all()


def test_a_comparison_with_gaps_has_the_wald_limits_of_the_counts():
    """One stray person without B sends the table through EM, and changes next to nothing."""
    line = row(analyse(PAIR + "-,,0,1\n")["comparison"], measure="sensitivity")
    error = np.sqrt((0.16 - 0.02**2) / 100)
    assert [line.difference, line.lower, line.upper] == approx(
        [-0.02, -0.02 - Z * error, -0.02 + Z * error], abs=1e-3
    )
    assert line.p_value == approx(2 * stats.norm.sf(0.02 / error), abs=0.005)
    assert line.p_better == approx(stats.beta.sf(0.5, 7.25, 9.25), abs=0.03)
    assert line.model == "Missing at random, by EM; Wald"


@pytest.fixture(scope="module")
def three_studies():
    table = "study,sex,test,tp,fn,tn,fp\na,F,T,40,10,90,2\nb,F,T,30,25,70,5\nc,F,T,45,15,60,1"
    return analyse(table, by="sex")


@checks("homogeneity", "test stratum measure statistic_name statistic df p_value note")
def test_homogeneity(three_studies):
    table = rows(three_studies["homogeneity"], test="T", stratum="sex=F", statistic_name="chi_square")
    counts = {"sensitivity": [[40, 10], [30, 25], [45, 15]], "specificity": [[90, 2], [70, 5], [60, 1]]}
    for measure, cells in counts.items():
        line, wanted = row(table, measure=measure), stats.chi2_contingency(cells)
        assert (line.statistic, line.df, line.p_value) == approx(
            (wanted.statistic, wanted.dof, wanted.pvalue)
        )
    assert texts(table.note) == ["", str(SmallExpectedCounts())]


@pytest.fixture(scope="module")
def graded():
    return analyse("X,diseased,healthy\na,3,41\nb,6,17\nc,11,9\nd,30,3", grades={"X": list("abcd")})


@checks("roc", "study test point sensitivity specificity note")
def test_the_roc_curve_agrees_with_proc(graded):
    table, columns = rows(graded["roc"], study="study", test="X"), ["sensitivity", "specificity"]
    assert list(table.point) == [1, 2, 3, 4, 5] and table.note.isna().all()
    assert table[columns].to_numpy() == approx(peer("proc")[columns].to_numpy()[::-1])


def test_the_area_has_delongs_variance_from_proc(graded):
    area, variance = peer("proc").loc[0, ["area", "variance"]]
    reach = Z * np.sqrt(variance) / (area * (1 - area))
    line = row(graded["accuracy"], measure="auc", method="classical")
    assert limits(line) == approx(special.expit(special.logit(area) + np.array([0, -reach, reach])))
    assert line.model == "Mann–Whitney; DeLong, logit scale"


@pytest.fixture(scope="module")
def planned():
    return analyse("test,tp,fn,tn,fp\nT,72,18,190,10", precision={"prevalence": 0.15, "screened": 700})


@checks(
    "precision",
    "study test prevalence screened n_diseased n_healthy measure estimate se_known se share_screened "
    "share_sensitivity share_specificity allocation note",
)
@pytest.mark.parametrize("measure", ["ppv", "npv", "prevalence"])
def test_precision_agrees_with_numerical_derivatives(planned, measure):
    def value(rate, se, sp):
        p = (rate + sp - 1) / (se + sp - 1)
        return {"prevalence": p, "ppv": p * se / rate, "npv": (1 - p) * sp / (1 - rate)}[measure]

    seen = np.array([0.15 * 0.8 + 0.85 * 0.05, 0.8, 0.95])
    slopes = np.array([value(*seen + step) - value(*seen - step) for step in 1e-6 * np.eye(3)]) / 2e-6
    per_person = slopes**2 * seen * (1 - seen)
    terms = per_person / [700, 90, 200]
    cases = np.linspace(0, 1, 20_001)[1:-1]
    best = cases[np.argmin(per_person[1] / cases + per_person[2] / (1 - cases))]
    plan = {"prevalence": 0.15, "screened": 700, "n_diseased": 90, "n_healthy": 200}
    line = row(planned["precision"], study="study", test="T", measure=measure, **plan)
    assert [line.estimate, line.se_known, line.se] == approx(
        [value(*seen), *np.sqrt([terms[0], terms.sum()])]
    )
    assert [line.share_screened, line.share_sensitivity, line.share_specificity] == approx(
        terms / terms.sum()
    )
    assert line.allocation == approx(best / (1 - best), rel=0.005)
    assert planned["precision"].note.isna().all()
