"""The boundaries of a latent class model's groups, of its search for more, and of its test of fit."""

import numpy as np
import pytest
from diagnostics import refused
from pytest import approx
from scipy import stats
from tiny import cases, classes, inputs, panel, survey

from screening.analysis.accuracy import mixtures
from screening.analysis.accuracy.latent_class import dependence_search, dependent_groups, goodness_of_fit
from screening.messages.accuracy import latent_class, latent_groups
from screening.messages.checks import PriorsWeakened, UnknownTest
from screening.settings import DatasetSettings
from screening.stats.joint_posterior import Block
from screening.stats.mixture import merging
from screening.stats.mixture.likelihood import Parameters

PANEL = panel("A B C D E F G H I M1 M2")
PAIR = dict.fromkeys(["++", "+-", "-+", "--"], 3)


def groups(text):
    return [tuple(group.split()) for group in text.split(",") if group]


def blocks(text):
    even = [(own, np.ones((2, PANEL.count_cells(own)))) for own in groups(text)]
    return [Block.counted(own, PANEL.cells(own), weights, weights) for own, weights in even]


def model(text, *counts):
    tests = text.replace(",", " ")
    return mixtures.from_surveys([survey(tests, own) for own in counts or [None]], blocks(text))


def coins(mixture):
    cells = np.concatenate([np.full(size, 1 / size) for size in mixture.sizes])
    return Parameters(np.full((mixture.populations, 1), 0.3), np.tile(cells[:, None, None], (1, 2, 1)))


@cases(
    "stated, expected",
    a_marker_or_its_cutoff=("A M1,B C", []),
    unknown=("M Z", [UnknownTest]),
    one_marker=("M1 M2", [latent_groups.GroupTooSmall]),
    a_marker_twice=("A M1,C D,B M2", [latent_groups.GroupsOverlap]),
    eight_tests=("A B C D E F G H", []),
    nine_tests=("A B C D E F G H I", [latent_groups.GroupTooLarge]),
    seven_and_a_marker=("A B C D E F G M1", [latent_groups.GroupTooLarge]),
)
def test_a_group_has_several_markers_of_its_own_and_few_cells(stated, expected):
    settings = DatasetSettings(latent_class={"dependent": groups(stated)})
    assert classes(one.cause for one in dependent_groups.errors(settings, PANEL)) == expected


@cases(
    "tests, used, unjoined",
    all=("A B M1 M2", "A B M1 M2", []),
    two=("A B C", "A B", ["M"]),
    one_marker_left=("C M1 M2", "", ["A", "B", "M"]),
)
def test_a_group_is_cut_down_to_the_models_tests(tests, used, unjoined):
    stated = groups("A B M1 M2")
    found = dependent_groups.among(stated, tests.split(), PANEL)
    assert found == groups(used)
    warnings = [one.cause for one in dependent_groups.unused(stated, found, PANEL)]
    assert warnings == [latent_groups.GroupNotUsed(unjoined)] * bool(unjoined)


def test_a_group_takes_the_place_of_its_first_test_and_cannot_split_a_block():
    prior = inputs(tests="A B C D", priors={"sensitivity": [3, 1]}).prior
    joint, other = dependent_groups.joined(blocks("A,B,C"), groups("A C"), prior)
    assert (joint.tests, other.tests, joint.people) == (("A", "C"), ("B",), None)
    assert list(joint.size) == approx([4, 1]) and joint.mean[0] == approx(np.array([9, 3, 3, 1]) / 16)
    with refused(latent_groups.GroupTiedByPriors, group=("A", "C"), others=("D",)):
        dependent_groups.joined(blocks("A,B,C D"), groups("A C"), prior)


@cases(
    "priors, expected",
    specificity_alone=({"specificity": [9, 1]}, [latent_groups.PriorsFavourIndependence]),
    weights_of_the_group=({"tests": ["A", "B"], "healthy": PAIR}, []),
    weights_of_others=(
        {"tests": ["C", "D"], "healthy": PAIR, "sensitivity": [9, 1]},
        [latent_groups.PriorsFavourIndependence],
    ),
    one_test_only=({"sensitivity": {"A": [9, 1]}}, [PriorsWeakened]),
)
def test_the_priors_of_a_group_are_warned_about_unless_they_are_its_own(priors, expected):
    found = dependent_groups.prior_warnings(groups("A B"), inputs(tests="A B C D", priors=priors).prior)
    assert classes(one.cause for one in found) == expected


@pytest.mark.parametrize(
    ("count", "populations", "met"), [(3, 1, True), (2, 1, False), (2, 2, True), (1, 9, False)]
)
def test_several_populations_count_as_one_more_independent_thing(count, populations, met):
    assert goodness_of_fit.meets_kruskal_condition(count, populations) == met


@cases(
    "text, populations, added",
    three_tests=("A,B,C", 1, None),
    three_tests_in_two_populations=("A,B,C", 2, 2),
    two_tests_in_many=("A,B", 9, None),
    four_tests=("A,B,C,D", 1, 2),
    with_a_marker=("A,M1 M2,C,D", 1, 4),
    as_many_cells_as_a_group_may_have=("A B C D,E F G H,I,M1", 1, 450),
    more=("A B C D,E F G H I,M1", 2, None),
)
def test_two_blocks_may_be_joined_if_the_model_stays_identified(text, populations, added):
    found = dependence_search._candidates(model(text, *[None] * populations), [0, 1])
    assert found == ({(0, 1): added} if added else {})


@cases(
    "gains, expected",
    not_significant_among_three=([8.1, 0, 0], None),
    significant=([8.3, 0, 0], ["A B C|D E,A B C"]),
    one_clearly_best=([20, 16, 0], ["A B C|D E,A B C"]),
    two_alike=([20, 16.1, 0], ["A B C|D E,A B C", "A F|D E,A F"]),
)
def test_the_search_names_the_pairs_near_the_best_and_keeps_the_stated_groups(monkeypatch, gains, expected):
    pairs = [(0, 1), (0, 3), (1, 3)]
    monkeypatch.setattr(dependence_search, "_candidates", lambda *_: dict.fromkeys(pairs, 2))
    monkeypatch.setattr(merging, "deviance_reductions", lambda *_: dict(zip(pairs, gains, strict=True)))
    found = dependence_search.advice(None, None, groups("A,B C,D E,F"), set(), groups("D E"), PANEL)
    if expected is None:
        assert found == latent_class.NoDependenceFound()
    else:
        assert [
            f"{' '.join(one.tests)}|{','.join(map(' '.join, one.groups))}" for one in found.candidates
        ] == expected


def test_one_degree_of_freedom_is_enough_to_test_the_fit_at_its_best_point():
    mixture = model("A,B", PAIR)
    even = coins(mixture)
    uneven = even.cells * np.array([1.5, 0.5, 1, 1])[:, None, None]
    points = Parameters(np.tile(even.prevalence, 2), np.concatenate([uneven, even.cells], axis=2))
    verdict = goodness_of_fit.check(mixture, points, 2, 2).verdict
    assert verdict == latent_class.AdequateFit(latent_class.DevianceTest(approx(0), 1, approx(1)))
    assert goodness_of_fit._pair_misfits(mixture, points) == approx([0])


@pytest.mark.parametrize(
    ("people", "kind"), [(74, latent_class.WorstPairTest), (75, latent_class.DevianceTest)]
)
def test_a_table_is_sparse_below_five_people_for_each_degree_of_freedom(people, kind):
    mixture = model("A,B,C,D", {"++++": people - 30, "----": 30})
    assert type(goodness_of_fit.check(mixture, coins(mixture), 9, 9).verdict.test) is kind


def test_three_tests_are_never_sparse():
    mixture = model("A,B,C", {"+++": 5, "---": 5})
    assert (
        type(goodness_of_fit.check(mixture, coins(mixture), 1, 1).verdict.test) is latent_class.DevianceTest
    )


def test_a_pair_is_judged_across_blocks_in_those_who_had_both():
    mixture = model("A B,C,D", {"+++?": 6, "---?": 2, "??++": 1, "++??": 5})
    expected = stats.chisquare([6, 0, 0, 2]).statistic
    assert goodness_of_fit._pair_misfits(mixture, coins(mixture)) == approx([expected, expected, 0.75])


def test_an_arm_has_the_patterns_of_the_tests_that_its_people_had():
    mixture = model("A B,M1 M2", {"+?++": 3, "-?--": 4, "++??": 5, "++++": 0}, {"???+": 2})
    found = [(arm.population, arm.patterns, arm.people.sum()) for arm in mixtures.arms(mixture)]
    assert sorted(found) == [(0, 4, 5), (0, 6, 7), (1, 2, 2)]
