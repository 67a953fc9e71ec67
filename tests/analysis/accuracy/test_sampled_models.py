"""Which sampler a model gets, what it passes on, and what it says when its chains do not converge."""

from types import SimpleNamespace

import numpy as np
import pytest
from diagnostics import refused
from pytest import approx
from scipy import stats
from tiny import cases, classes, inputs, report, sample, survey

from screening.analysis.accuracy import mixtures, stage
from screening.analysis.accuracy.single_study import studies
from screening.analysis.accuracy.single_study.sources import imperfect, incomplete
from screening.analysis.panel import Combination
from screening.messages.accuracy import estimates as messages
from screening.messages.accuracy import latent_class, latent_groups, reference
from screening.messages.accuracy.estimates import ChainsNotConverged
from screening.messages.methods.accuracy import AccuracyPriors, BetaPrior, LatentClassModel
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import Block
from screening.stats.mixture.chains import Chains, Draws
from screening.stats.mixture.likelihood import Parameters

PAIRED = {"++": (200, 20), "+-": (90, 30), "-+": (20, 80), "--": (40, 400)}
GAP, UNVERIFIED = {"+?": (50, 10)}, {"--": (40, 400, 440)}
IMPERFECT = {"reference_accuracy": {"sensitivity": 0.98, "specificity": 0.98}}
STRONG = {"sensitivity": [8, 2], "specificity": [9, 1]}


@pytest.fixture(autouse=True)
def sampler(monkeypatch):
    """A quick stand-in for the chains: draws near a point at which every test is better than chance."""
    control = SimpleNamespace(converges=True, runs=[])

    def start(self, model, prior, prevalence, better_than_chance=False):
        self.asked = SimpleNamespace(
            model=model, prior=prior, prevalence=prevalence, ordered=better_than_chance
        )

    def draw(self, rng, maxima=None):
        control.runs.append(self.asked)
        model, blocks = self.asked.model, []
        for results in model.results:
            cells = np.where(results[:, :, None], [0.8, 0.1], [0.2, 0.9]).prod(axis=1)
            cells = cells[:, :, None] * rng.uniform(0.9, 1.1, (*cells.shape, 80))
            blocks.append(cells / cells.sum(axis=0))
        return Draws(
            Parameters(np.full((model.populations, 80), 0.3), np.vstack(blocks)), 80, control.converges
        )

    monkeypatch.setattr(Chains, "__init__", start)
    monkeypatch.setattr(Chains, "draw", draw)
    return control


def fit(*tables, **settings):
    return stage.fit(inputs(*tables, **settings))


@cases(
    "changes, settings, by_chains",
    unverified=(UNVERIFIED, {}, False),
    another_prevalence_prior=(UNVERIFIED, {"priors": {"prevalence": [1, 3]}}, True),
    a_missing_test=(GAP, {}, True),
    corrected=({}, IMPERFECT, False),
    corrected_and_unverified=(UNVERIFIED, IMPERFECT, False),
    corrected_with_a_missing_test=(GAP, IMPERFECT, True),
    corrected_with_one_strong_prior=(
        {},
        IMPERFECT | {"priors": {"specificity": [9, 1], "prevalence": [2, 3]}},
        True,
    ),
)
def test_chains_run_once_where_no_exact_posterior_exists_and_warn_once(sampler, changes, settings, by_chains):
    sampler.converges, table = False, sample("A B", PAIRED | changes)
    found = fit(table, **settings)
    assert not found.studies.measurement(table, ["B"]).warnings
    prevalence = tuple(settings.get("priors", {}).get("prevalence", (1, 1)))
    assert [(run.prevalence, run.ordered) for run in sampler.runs] == [(prevalence, False)] * by_chains
    assert [one.subjects for one in found.warnings if one.cause == ChainsNotConverged()] == [
        ("s",)
    ] * by_chains
    note = list(found.estimates[-1].note[0])
    assert (ChainsNotConverged() in note) == by_chains
    missing = [one.missing for one in note if isinstance(one, messages.AssumesMissingAtRandom)]
    assert missing == (["tests" if changes is GAP else "reference"] if changes else [])


@cases(
    "changes, settings, methods",
    one_test_has_gaps=({"+?+": (5, 1)}, {}, ["missing at random", "counts", "missing at random"]),
    corrected=({}, IMPERFECT, ["imperfect reference"] * 3),
)
def test_a_pair_is_compared_by_its_counts_only_if_both_are_whole_and_trusted(changes, settings, methods):
    counts = {pattern + last: people for pattern, people in PAIRED.items() for last in "+-"}
    found = fit(sample("A B C", counts | changes), **settings)
    assert [one.method for one in found.differences[::2]] == methods
    labels = [test for batch in found.estimates for test in batch.test]
    assert len(labels) == len(set(labels)) == 9


@pytest.mark.parametrize("settings", [{}, IMPERFECT], ids=["trusted", "corrected"])
def test_tests_too_many_to_fit_jointly_are_fitted_alone_and_not_compared(sampler, monkeypatch, settings):
    monkeypatch.setattr(incomplete, "_MOST_CELLS_JOINTLY", 2)
    sampler.converges, table = False, sample("A B", PAIRED | GAP)
    found = fit(table, **settings)
    assert [list(batch.test) for batch in found.estimates] == [["A"], ["B"]] and not found.differences
    assert messages.FittedWithoutOtherTests() in found.estimates[1].note[0]
    assert not found.studies.measurement(table, ["B"]).warnings
    assert classes(one.cause for one in found.studies.measurement(table, ["A", "B"]).warnings) == [
        ChainsNotConverged
    ]


def test_mcnemars_test_is_not_given_for_a_status_that_nobody_has():
    found = fit(sample("A B", {"++": (0, 5), "+-": (0, 3), "--": (0, 9, 4)}))
    assert [one.method == "discordant verified" for one in found.differences] == [False, True]


def test_equal_discordant_counts_are_still_discordant():
    assert not fit(sample("A B", {"+-": (3, 3), "-+": (3, 3)})).differences[0].note


@pytest.mark.parametrize("settings", [{}, {"reference_accuracy": {"sensitivity": 0.9999, "specificity": 1}}])
def test_each_study_with_unverified_people_keeps_its_own_correction(settings):
    tables = [sample("A", {"+": (160, 40), "-": (40, 360, n)}, study=f"s{n}") for n in (400, 800)]
    found = studies.fit(inputs(*tables, **settings))
    for table, batch, expected in zip(tables, found.estimates, (160 / 240, 160 / 280), strict=True):
        assert batch.classical.sensitivity.estimate[0] == approx(expected, abs=0.002)
        assert found.measurement(table, ["A"]).block.mean[0, 0] == approx(expected, abs=0.01)


@pytest.mark.parametrize("settings", [{}, IMPERFECT], ids=["trusted", "corrected"])
def test_what_is_not_identified_stays_so_in_a_scenario(settings):
    table = sample("A", {"+": (160, 40), "-": (0, 0, 400)})
    found = studies.fit(inputs(table, **settings))
    assert messages.NoNegativeVerified() in found.estimates[0].note[0]
    assert np.isnan(found.estimates[0].posterior).all()
    assert not found.measurement(table, ["A"]).block.identifies("A")
    assert reference.ReferenceErrorsExplainAll not in classes(one.cause for one in found.warnings)


def test_one_unidentified_measure_is_enough_for_the_note():
    found = fit(sample("A B", {"++": (20, 2), "+-": (9, 3), "-+": (2, 0), "--": (4, 0), "-?": (0, 40)}))
    batch = found.estimates[-1]
    assert batch.test[0] == "B" and messages.PatternNotFollowedUp() in batch.note[0]
    assert batch.classical.sensitivity.estimate[0] == approx(22 / 35, abs=1e-3)
    assert np.isnan(batch.classical.specificity.estimate[0]) and np.isnan(batch.posterior[1][:, 0]).all()


def test_the_conjugate_posterior_adds_the_prior_to_the_people():
    people = np.array([[3.0, 1], [1, 5], [0, 0]])
    draws = incomplete._conjugate(people, np.full((2, 2), 0.5), np.random.default_rng(0)).state
    assert [*draws.cells[0].mean(axis=1), draws.prevalence.mean()] == approx(
        [3.5 / 5, 1.5 / 7, 5 / 12], abs=0.005
    )


@cases("false_positives, warned", near=(110, False), far=(400, True))
def test_a_posterior_far_from_the_corrected_estimate_is_put_down_to_the_prior(false_positives, warned):
    counts = {"+": (800, false_positives), "-": (210, 900)}
    found = fit(sample("A", counts), **IMPERFECT, priors={"specificity": [9, 1]})
    assert (reference.CorrectionDependsOnPrior() in [one.cause for one in found.warnings]) == warned


@pytest.mark.parametrize(("count", "draws"), [(2, 20_000), (3, 4000)])
def test_many_corrected_studies_get_fewer_draws_each(monkeypatch, count, draws):
    monkeypatch.setattr(imperfect, "_MANY_STUDIES", 2)
    found = studies.fit(inputs(*(sample(study=f"s{n}") for n in range(count)), **IMPERFECT))
    assert [len(batch.posterior[0]) for batch in found.estimates] == [draws] * count


def herd(tests, prevalence=0.3, population="town", stratum=""):
    """The expected counts of independent tests with a sensitivity of 0.8 and a specificity of 0.9."""
    results = inputs(tests=tests).panel.cells(tests.split())
    chances = np.where(results[:, :, None], [0.8, 0.1], [0.2, 0.9]).prod(axis=1) @ [
        prevalence,
        1 - prevalence,
    ]
    patterns = ["".join("+" if one else "-" for one in own) for own in results]
    return survey(tests, dict(zip(patterns, 1000 * chances, strict=True)), population, stratum)


@cases(
    "tables, priors, identified, warnings",
    three_tests=([herd("A B C")], {}, True, [latent_class.FitNotChecked]),
    four_tests=([herd("A B C D")], {}, True, []),
    two_populations=([herd("A B"), herd("A B", 0.6, "city")], {}, True, [latent_class.FitNotChecked]),
    two_strong_priors=([herd("A B")], {"sensitivity": [8, 2]}, False, [latent_class.FitTestsOnlyPriors]),
    two_equal_populations=(
        [herd("A B"), herd("A B", 0.3, "city")],
        {},
        False,
        [latent_class.FitTestsOnlyPriors, latent_class.LatentClassRestsOnPriors],
    ),
)
def test_a_latent_class_model_is_classical_only_where_the_data_identify_it(
    sampler, tables, priors, identified, warnings
):
    given = inputs(*tables, priors=priors)
    found = stage.fit(given)
    model = found.latent[""]
    assert (model.estimates.classical is not None) == identified
    assert (latent_class.LatentClassRestsOnPriors() in model.note) != identified
    assert latent_class.ChainsConverged() in model.note and sampler.runs[0].ordered
    assert classes(one.cause for one in found.warnings) == warnings
    assert model.people == approx([1000] * len(tables))
    said = {type(one): one for one in stage._methods(given, found, ())}
    assert said[LatentClassModel] == LatentClassModel(
        [[test] for test in tables[0].tests], len(tables), identified
    )
    assert said[AccuracyPriors].specificity[0] == BetaPrior("A", 0.5, 0.5)
    if identified:
        assert model.estimates.classical.sensitivity.estimate[:2] == approx([0.8, 0.8], abs=0.005)
    else:
        assert model.estimates.sizes[0] == approx(len(tables) * np.array([300, 700]))


def test_one_strong_prior_too_few_leaves_the_model_unidentified():
    with refused(
        latent_class.LatentClassNotIdentified,
        unknowns=5,
        degrees_of_freedom=3,
        informative_priors=1,
        has_dependent_groups=False,
    ):
        fit(herd("A B"), priors={"sensitivity": {"A": [8, 2]}})


def test_a_known_test_stays_known_in_a_latent_class_model(sampler):
    sampler.converges = False
    model = fit(
        herd("A B", stratum="men"), report("A"), report("B", stratum="women"), priors={"prevalence": [2, 3]}
    ).latent["men"]
    sensitivity, specificity = model.estimates.posterior
    assert (
        sensitivity[:, 0] == approx(0.8) and specificity[:, 0] == approx(0.9) and sensitivity[:, 1].std() > 0
    )
    assert sampler.runs[0].prevalence == (2, 3) and sampler.runs[0].prior[2:] == approx(0.5)
    assert set(model.estimates.study) == {"latent / men"}
    assert classes(one.cause for one in model.warnings) == [
        latent_class.FitTestsOnlyPriors,
        ChainsNotConverged,
    ]
    assert latent_class.ChainsConverged() not in model.note


def test_a_group_of_tests_with_strong_priors_is_warned_about():
    found = fit(herd("A B C D"), latent_class={"dependent": [["A", "B"]]}, priors=STRONG)
    assert found.latent[""].fit.tests == [("A", "B"), ("C",), ("D",)]
    assert classes(one.cause for one in found.warnings) == [latent_groups.PriorsFavourIndependence]


@cases("tests, warned", no_model_due=("A", True), a_model_due=("A B", False))
def test_switching_off_a_model_that_is_not_due_is_warned_about(tests, warned):
    found = fit(survey(tests), latent_class=False)
    assert [one.cause for one in found.warnings] == [latent_groups.NoLatentModelToSwitchOff()] * warned


def test_rules_of_independent_blocks_multiply():
    blocks = [
        Block.single(test, Beta(np.array(own), np.ones(2)))
        for test, own in (("A", [0.8, 0.9]), ("B", [0.6, 0.7]))
    ]
    point = Parameters(np.array([[0.3]]), np.vstack([block.mean.T for block in blocks])[:, :, None])
    found = mixtures.MixtureFit([("A",), ("B",)], [block.results for block in blocks], None)
    rules = [Combination(("B",)), Combination(("A", "B")), Combination(("A", "B"), either=True)]
    assert np.vstack(found.rates(point, rules)) == approx(np.array([[0.6, 0.48, 0.92], [0.7, 0.97, 0.63]]))


@cases(
    "tables, settings",
    counts=([sample()], {}),
    a_report=([report(size=(20, 40))], {}),
    unverified=([sample("A", {"+": (160, 40), "-": (40, 360, 400)})], {}),
    corrected=([sample("A", {"+": (160, 40), "-": (40, 360)})], IMPERFECT),
    latent=([herd("A B C")], {}),
    pooled=([sample(), sample("A", {"+": (25, 9), "-": (9, 50)}, study="t")], {}),
)
def test_the_projects_level_and_seed_reach_every_method(tables, settings):
    narrow, wide = (fit(*tables, **settings, level=level, seed=seed) for level, seed in ((0.8, 0), (0.95, 1)))
    first, second = narrow.estimates[-1], wide.estimates[-1]
    widths = [
        one.classical.sensitivity.upper[0] - one.classical.sensitivity.lower[0] for one in (first, second)
    ]
    assert widths[0] / widths[1] == approx(stats.norm.ppf(0.9) / stats.norm.ppf(0.975), abs=0.08)
    if isinstance(first.posterior, dict):
        assert first.posterior["sensitivity"].estimate[1] != second.posterior["sensitivity"].estimate[1]
    elif not isinstance(first.posterior[0], Beta):
        assert not np.array_equal(first.posterior[0], second.posterior[0])
