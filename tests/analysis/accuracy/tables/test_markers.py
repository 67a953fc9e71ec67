"""Markers: curves without a cut-off, chosen cut-offs, and two areas of the same people."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from diagnostics import notes, only, refused
from helpers import ROOT, analyse, checks, peer, row, rows
from pytest import approx

from screening.messages import cutoff_choice as choice
from screening.messages.accuracy.comparison import AreasFromCompletePairs, AreasNotCompared
from screening.messages.accuracy.estimates import CutoffChosenOnData
from screening.messages.accuracy.roc import CorrectionNeedsStatedCutoff, MarkerNotInScenarios
from screening.messages.reading import markers as reading
from screening.messages.settings import DirectionWithoutCutoffs
from screening.stats.accuracy import cutoffs

PEOPLE = pd.read_csv(ROOT / "data/made-up-markers/people.csv")
CRP = PEOPLE[["CRP", "reference"]]
BOTH = {"cutoffs": {"CRP": [], "Ct": []}, "low_is_positive": ["Ct"]}
LOSSES = {"false_negative": 100, "false_positive": 30}


def observed(positive, people=PEOPLE):
    return positive[people.reference == 1].mean(), 1 - positive[people.reference == 0].mean()


def reported(found, method="classical", **which):
    own = rows(found["accuracy"], method=method, **which)
    return tuple(row(own, measure=measure).estimate for measure in ("sensitivity", "specificity"))


def cut_tests(found, marker="CRP"):
    names = found["accuracy"].test.unique()
    return [name for name in names if name.startswith(f"{marker} ") and name.count(" ") == 2]


@pytest.fixture(scope="module")
def curves():
    return analyse(PEOPLE, **BOTH)


@checks("roc", "cutoff")
def test_each_cutoff_gives_its_point_and_is_nobodys_value(curves):
    for marker, direction in (("CRP", 1), ("Ct", -1)):
        points = rows(curves["roc"], test=marker)
        assert points.cutoff.isna().tolist() == [True, *[False] * (PEOPLE[marker].nunique() - 1), True]
        assert not points.cutoff.isin(PEOPLE[marker]).any()
        for point in points.iloc[1:-1].itertuples():
            positive = direction * PEOPLE[marker] >= direction * point.cutoff
            assert observed(positive) == approx((point.sensitivity, point.specificity))


def test_areas_and_their_difference_match_proc(curves):
    expected, found = peer("delong").iloc[0], row(curves["comparison"], measure="auc")
    assert set(curves["accuracy"].measure) == {"auc"}
    areas = rows(curves["accuracy"], method="classical").estimate
    assert list(areas) == approx([expected["first"], expected.second])
    assert found.difference == approx(expected["first"] - expected.second)
    assert [found.lower, found.upper, found.p_value] == approx(
        [expected.lower, expected.upper, expected.p_value]
    )


def test_areas_are_compared_in_those_who_had_both():
    results = analyse(PEOPLE.assign(Ct=PEOPLE.Ct.where(PEOPLE.index >= 30)), **BOTH)
    found = row(results["comparison"])
    complete = row(analyse(PEOPLE.iloc[30:], **BOTH)["comparison"])
    assert (found.difference, found.p_value) == approx((complete.difference, complete.p_value))
    assert notes(results, "comparison") == [AreasFromCompletePairs(with_both=len(PEOPLE) - 30, with_one=30)]


def test_areas_are_not_compared_under_partial_verification():
    found = analyse(PEOPLE.assign(reference=PEOPLE.reference.where(PEOPLE.index > 5)), **BOTH)
    assert pd.isna(row(found["comparison"]).difference)
    assert notes(found, "comparison") == [AreasNotCompared("partial verification")]


def test_one_warning_names_every_marker_that_a_scenario_cannot_use():
    tables = {"people": PEOPLE, "rapid": "test,tp,fp,fn,tn\nT,80,10,20,90"}
    found = analyse(tables, **BOTH, scenarios={"s": {"prevalence": 0.1}})
    assert only(found, MarkerNotInScenarios).cause.markers == ("CRP", "Ct")


def test_a_long_form_gives_the_same_comparison(curves):
    long = PEOPLE.reset_index(names="id").melt(["id", "reference"], var_name="test", value_name="result")
    assert row(analyse(long, **BOTH)["comparison"]).p_value == approx(row(curves["comparison"]).p_value)


def test_the_shortest_decimal_matches_exact_arithmetic():
    rng = np.random.default_rng(1)
    for _ in range(300):
        unit = Fraction(10) ** int(rng.integers(-6, 3))
        lower = int(rng.integers(-3000, 3000)) * unit
        upper = lower + int(rng.choice([1, 2, 10, 37, 100])) * unit
        step = Fraction(10**8)
        while (lower // step + 1) * step >= upper:
            step /= 10
        (found,) = cutoffs.shortest_between(np.array([float(lower)]), np.array([float(upper)])).tolist()
        assert lower < Fraction(repr(found)) < upper
        assert Fraction(repr(found)) % step == 0


def test_a_cutoff_is_nobodys_value_in_another_study_or_beyond_a_bound():
    found = analyse("study,X,reference\na,8,0\na,13,1\nb,10,0\nb,30,1\n", cutoffs={"X": []})
    assert list(rows(found["roc"], study="a").cutoff.dropna()) == [12]
    found = analyse("X,reference\n<5,0\n1,0\n2,0\n13,1\n", cutoffs={"X": [6]})
    assert list(found["roc"].cutoff.dropna()) == [10]


@pytest.mark.parametrize(
    ("rule", "merit"),
    [
        ("youden", lambda se, sp: (round(se + sp, 9), sp)),
        ("specificity >= 0.8", lambda se, sp: (sp >= 0.8 - 1e-9, se, sp)),
        ("Sensitivity ≥ 80%", lambda se, sp: (se >= 0.8 - 1e-9, sp, se)),
    ],
)
def test_a_choice_is_the_best_of_every_cutoff_with_its_ties(rule, merit):
    for seed in range(5):
        status = np.repeat([0, 1], 10)
        values = np.random.default_rng(seed).integers(2, 10, 20) + 3 * status
        people = pd.DataFrame({"CRP": values, "reference": status})
        best = max(
            (observed(cut <= people.CRP, people) for cut in np.unique(values)[1:]), key=lambda x: merit(*x)
        )
        found = analyse(people, cutoffs={"CRP": [rule]})
        (test,) = cut_tests(found)
        assert reported(found, test=test) == approx(best)
        assert observed(float(test.split()[-1]) <= people.CRP, people) == approx(best)


def test_low_values_mirror_high_ones():
    high = analyse(CRP, cutoffs={"CRP": ["youden", 10]})
    low = analyse(CRP.assign(CRP=-CRP.CRP), cutoffs={"CRP": ["youden", -10]}, low_is_positive=["CRP"])
    assert cut_tests(low) == [test.replace(">= ", "<= -") for test in cut_tests(high)]
    assert list(low["accuracy"].estimate) == approx(list(high["accuracy"].estimate))


def test_each_scenario_takes_its_own_least_loss():
    prevalences = {"rare": 0.1, "common": 0.5}
    scenarios = {name: {"prevalence": p, "losses": LOSSES} for name, p in prevalences.items()}
    found = analyse(CRP, cutoffs={"CRP": ["best"]}, scenarios=scenarios)
    for name, p in prevalences.items():
        every = [observed(cut <= CRP.CRP) for cut in CRP.CRP.unique()]
        best = min(every, key=lambda x: 100 * p * (1 - x[0]) + 30 * (1 - p) * (1 - x[1]))
        (offered,) = set(rows(found["ranking"], scenario=name).strategy) & set(cut_tests(found))
        assert reported(found, test=offered) == approx(best)


def test_best_takes_the_prevalence_of_its_own_study():
    asked = {"cutoffs": {"CRP": ["best"]}, "scenarios": {"s": {"losses": LOSSES, "study": "a"}}}
    own = CRP.assign(study="a")
    other = pd.DataFrame({"study": "b", "rapid": "neg", "reference": [1] + [0] * 2000})
    assert cut_tests(analyse(pd.concat([own, other]), **asked)) == cut_tests(analyse(own, **asked))


@pytest.mark.parametrize("gaps", [False, True])
def test_posteriors_and_decisions_allow_for_the_choice(gaps):
    people = PEOPLE.assign(CRP=PEOPLE.CRP.where(PEOPLE.index >= 10 * gaps))
    scenarios = {"s": {"prevalence": 0.3, "losses": LOSSES, "costs": {"CRP": 1}, "adaptive": False}}
    chosen = analyse(people, cutoffs={"CRP": ["youden"], "Ct": ["<= 32"]}, scenarios=scenarios)
    (test,) = cut_tests(chosen)
    stated = analyse(people, cutoffs={"CRP": [test.split()[-1]], "Ct": ["<= 32"]}, scenarios=scenarios)
    assert reported(chosen, test=test) == approx(reported(stated, test=test))
    assert (
        sum(reported(chosen, "posterior", test=test)) < sum(reported(stated, "posterior", test=test)) - 0.02
    )
    fair, flattered = (row(found["ranking"], strategy=test) for found in (chosen, stated))
    assert fair.total_loss > flattered.total_loss + 0.3
    assert fair.testing_cost == approx(1)
    (note,) = notes(chosen, "scenarios", CutoffChosenOnData)
    assert note.test == test
    assert rows(chosen["accuracy"], test=test).note.str.contains(str(note), regex=False).all()


def test_cross_validation_takes_away_what_noise_promised():
    rng, promised, validated = np.random.default_rng(2), [], []
    for _ in range(25):
        status = rng.permutation(np.repeat([0, 1], 40))
        counts, allowed = np.array([status, 1 - status]), np.ones(79, bool)
        cut = cutoffs.preferred(counts, cutoffs.WeightedSum(), allowed)[0]
        promised.append(cutoffs.accuracy_by_cut(counts)[:, cut].sum() - 1)
        validated.append(promised[-1] - cutoffs.optimism(counts, cutoffs.WeightedSum(), allowed, rng).sum())
    assert np.mean(promised) > 0.1
    assert np.mean(validated) == approx(0, abs=0.05)


SMALL = "CRP,reference\n1,0\n2,0\n3,1\n4,1\n9,0\n"
IMPERFECT = {"reference_accuracy": {"sensitivity": 0.9, "specificity": 0.95}}


@pytest.mark.parametrize(
    ("table", "entries", "settings", "kind"),
    [
        (SMALL, ["specificity >= 0.95"], {}, choice.TargetNotReached),
        (SMALL, ["specificity >= 95"], {}, choice.TargetNotAProportion),
        (SMALL, ["yuden"], {}, reading.InvalidCutoff),
        (SMALL, ["best"], {}, choice.BestWithoutScenario),
        (SMALL, [">= 3"], {"low_is_positive": ["CRP"]}, reading.CutoffContradictsDirection),
        (SMALL, [], {"low_is_positive": ["Ct"]}, DirectionWithoutCutoffs),
        (SMALL, [], IMPERFECT, CorrectionNeedsStatedCutoff),
        (SMALL, ["youden"], IMPERFECT, CorrectionNeedsStatedCutoff),
        (SMALL + "5,\n", ["youden"], {}, reading.ChoiceWithUnverified),
        ("CRP\n1.5\n2.5\n", [], {}, reading.CurveWithoutReference),
        ("CRP,reference\n3,0\n3,0\n3,1\n3,1\n", ["youden"], {}, choice.NoCutoffBetweenValues),
        (CRP.assign(study=["a", "b"] * 90), ["youden"], {}, reading.ChoiceInSeveralStudies),
        ({"a": SMALL, "b": SMALL + "7,1\n"}, ["youden"], {}, reading.ChoiceInSeveralStudies),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_reason(table, entries, settings, kind):
    with refused(kind):
        analyse(table, cutoffs={"CRP": entries}, **settings)


def test_best_is_refused_for_a_scenario_without_losses():
    with refused(choice.BestWithoutLosses, scenario="s"):
        analyse(SMALL, cutoffs={"CRP": ["best"]}, scenarios={"s": {"targets": {"sensitivity": 0.5}}})


@pytest.mark.parametrize(
    ("line", "kind", "at_row"),
    [("<1.5,0\n", reading.MeasurementBeyondBound, 1), ("equivocal,0\n", reading.InconclusiveOnCurve, 6)],
)
def test_a_value_with_no_place_on_the_curve_is_refused_at_its_row(line, kind, at_row):
    with refused(kind) as raised:
        analyse(SMALL + line, cutoffs={"CRP": []})
    problem = only(raised, kind)
    assert (problem.row, problem.column) == (at_row, "CRP")
