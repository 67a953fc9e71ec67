"""The papers' printed numbers, with the corrections listed in docs/methods.md."""

import pytest
from helpers import example, limits, peer, row, rows
from pytest import approx

# Geisser and Johnson's rules 1 to 8.
RULES = [
    "DuPont", "Abbott", "DuPont AND Abbott (simultaneous)", "DuPont OR Abbott (simultaneous)",
    "DuPont AND Abbott", "Abbott AND DuPont", "DuPont OR Abbott", "Abbott OR DuPont",
]  # fmt: skip


@pytest.mark.parametrize(
    ("scenario", "printed"),
    [
        ("cheap-tests", [4.476, 3.810, 5.659, 4.627, 4.702, 4.736, 4.584, 4.550]),
        ("dear-tests", [9.537, 9.713, 14.147, 15.102, 9.360, 9.529, 14.889, 14.721]),
    ],
)
def test_two_elisas_have_the_corrected_losses_and_the_printed_winner(scenario, printed):
    ranking = rows(example("hiv-two-elisas")["ranking"], scenario=scenario).set_index("strategy")
    assert list(ranking.total_loss[RULES]) == approx(printed, abs=6e-4)
    assert list(ranking.index[ranking.recommended]) == [RULES[printed.index(min(printed))]]


def test_ifa_stops_being_best_at_the_corrected_loss():
    regions = example("hiv-ifa-elisa")["regions"]
    assert row(regions, axis="false_positive_loss", strategy="IFA").end == approx(768.92, abs=0.005)


def test_feline_leukaemia():
    found = example("feline-leukaemia")
    ppv = rows(found["predictive_values"], scenario="cats", measure="ppv", method="posterior")
    assert list(ppv.estimate) == approx([0.913, 0.680, 0.939, 0.668], abs=5e-4)
    ends = rows(found["regions"], scenario="cats", axis="false_positive_loss").end
    assert {11.45, 31.29} <= set(ends.round(2))


def test_cornell_hearing():
    missed = row(example("hearing")["missed_cases"])
    assert (missed["mean"], missed.variance) == approx((7.02, 8.50), abs=0.005)
    assert (missed.lower, missed.upper) == (2, 13)
    assert missed.underreferral_upper == approx(13 / 424)


def test_cornell_breast_cancer():
    missed = row(example("breast-cancer")["missed_cases"], sensitivity=0.8)
    tails = [missed.p_at_least_1, missed.p_at_least_2, missed.p_at_least_3]
    assert tails == approx([0.668, 0.309, 0.108], abs=5e-4)


def test_gastwirth_polygraph_suspects():
    found = row(example("polygraph")["prevalence"], population="suspects", method="classical")
    assert (found.apparent, found.estimate) == approx((0.661, 0.704), abs=5e-4)


def from_epir(data, measure):
    return approx(limits(row(peer("epir"), data=data, measure=measure)), abs=1e-6)


def test_carter_diabetes_agrees_with_epir():
    found = example("diabetes")
    for table, measure in (("accuracy", "sensitivity"), ("predictive_values", "ppv")):
        assert limits(row(found[table], measure=measure, method="classical")) == from_epir(
            "diabetes", measure
        )


@pytest.mark.parametrize(("name", "printed"), [("hiv-saliva", 0.581), ("hiv-elisa", 0.211)])
def test_carter_predictive_values_in_the_general_population(name, printed):
    found = example(name)
    assert row(found["predictive_values"], measure="ppv", method="classical").estimate == approx(
        printed, abs=5e-4
    )
    assert found["prevalence"].empty


def test_prostate_cancer():
    found = example("prostate-cancer")
    assert row(found["ranking"], recommended=True).strategy == "hK2 AND FT"
    ratios = rows(found["accuracy"], measure="lr_positive", method="classical").set_index("test").estimate
    assert ratios["hK2"] > ratios["FT"]


@pytest.mark.parametrize(
    ("name", "keys", "printed"),
    [
        ("elisa-precision", (0.5, 500, 88, 297), (0.930, 0.0065, 0.0170)),
        ("elisa-precision", (0.05, 500, 88, 297), (0.410, 0.0817, 0.1544)),
        ("elisa-precision", (0.01, 500, 88, 297), (0.118, 0.1433, 0.2428)),
        ("elisa-precision", (0.1, 10000, 88, 297), (0.595, 0.0110, 0.0907)),
        ("polygraph", (0.2, 292, 120, 120), (0.611, 0.0532, 0.1174)),
        ("polygraph", (0.1, 10000, 120, 120), (0.411, 0.0149, 0.1591)),
        ("polygraph", (0.1, 10000, 480, 480), (0.411, 0.0149, 0.0806)),
        ("polygraph", (0.05, 10000, 240, 720), (0.249, 0.0203, 0.0850)),
        ("polygraph", (0.01, 10000, 120, 840), (0.060, 0.0272, 0.0994)),
    ],
)
def test_gastwirth_tables_1_to_3(name, keys, printed):
    plan = dict(zip(("prevalence", "screened", "n_diseased", "n_healthy"), keys, strict=True))
    found = row(example(name)["precision"], measure="ppv", **plan)
    assert found.estimate == approx(printed[0], abs=5e-4)
    assert (found.se_known, found.se) == approx(printed[1:], abs=1e-4)


def test_gastwirth_table_4_with_ties_corrected():
    found = rows(example("elisa-ratios")["homogeneity"], statistic_name="rank_z")
    assert list(found.statistic) == approx([3.726, 6.136], abs=5e-4)


def test_carter_polio():
    found = rows(example("polio")["association"], method="classical")
    assert limits(row(found, measure="relative_risk")) == approx([0.5581, 0.4102, 0.7593], abs=1e-4)
    assert limits(row(found, measure="odds_ratio")) == approx([0.2572, 0.1257, 0.5265], abs=1e-4)


def test_hui_and_walter():
    found = example("tuberculin")
    assert list(rows(found["prevalence"], method="classical").estimate) == approx([0.0268, 0.7168], abs=1e-4)
    tine = row(found["accuracy"], study="latent", test="Tine", measure="specificity", method="classical")
    assert tine.estimate == approx(0.98414, abs=1e-5)


def test_the_examples_of_a_programmes_question():
    assays = row(example("hiv-three-assays")["ranking"], recommended=True)
    assert assays.strategy == "A1 AND A2 AND A3"
    assert assays.ppv == approx(0.01 * 0.99**3 / (0.01 * 0.99**3 + 0.99 * 0.02**3))
    found = rows(example("tuberculosis-screening")["outcomes"], item="true positives")
    assert row(found, strategy="today")["count"] == approx(1000 * 0.351 * 0.61)
    assert row(found, strategy="x-ray first")["count"] == approx(1000 * 0.978 * 0.89)
