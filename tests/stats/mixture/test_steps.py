"""Single steps of fitting, sampling and merging a mixture."""

from itertools import combinations, product

import numpy as np
import pytest

from screening.stats.mixture import chains, likelihood, merging
from screening.stats.mixture.chains import Chains
from screening.stats.mixture.likelihood import ERROR_STEP, Mixture, Observations, Parameters

SINGLE = np.array([[True], [False]])
CASE, WELL, EITHER = (True, False), (False, True), (True, True)
VERIFIED = [(0, [1], CASE, 8), (0, [0], CASE, 2), (0, [1], WELL, 6), (0, [0], WELL, 24)]


def mixture(rows):
    return Mixture([SINGLE] * len(rows[0][1]), Observations(*map(np.array, zip(*rows, strict=True))))


def point(prevalences, *accuracies):
    cells = [cell for se, sp in accuracies for cell in ([se, 1 - sp], [1 - se, sp])]
    return Parameters(np.array(prevalences, float)[:, None], np.array(cells, float)[:, :, None])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_only_rows_that_lack_a_result_or_a_status_are_downweighted():
    rows = [(0, [1, 0], CASE, 50), (0, [1, -1], CASE, 50), (0, [1, 0], EITHER, 50), (0, [0, 0], EITHER, 3)]
    assert mixture(rows).downweighted().rows.people.tolist() == [50, 5, 5, 3]


def test_em_counts_what_was_seen_and_leaves_the_rest():
    rows = [(0, [1, -1], CASE, 3), (0, [0, -1], CASE, 1), (0, [0, 1], WELL, 4), (1, [1, 0], WELL, 1)]
    found = mixture(rows).improve(point([0.3, 0.3], (0.5, 0.5), (0.7, 0.5)))
    assert found.flat == pytest.approx(point([0.5, 0], (0.75, 0.8), (0.7, 0.2)).flat)


def test_youdens_index_is_each_blocks_own():
    found = mixture([(0, [1, 1], CASE, 1)]).youden(point([0.5], (0.9, 0.8), (0.3, 0.6)).cells)
    assert found.ravel() == pytest.approx([0.7, 0.7, -0.1, -0.1])


@pytest.mark.parametrize(
    ("rows", "best", "variances"),
    [
        pytest.param(VERIFIED, point([0.25], (0.8, 0.8)), [3 / 640, 0.016, 0.16 / 30], id="inside"),
        pytest.param(
            [(0, [1], CASE, 10), *VERIFIED[2:]],
            point([0.25], (1 - 1e-12, 0.8)),
            [3 / 640, 0, 0.16 / 30],
            id="no misses",
        ),
        pytest.param(
            [*VERIFIED, (0, [-1], CASE, 10), (0, [-1], WELL, 30)],
            point([0.25], (0.8, 0.8)),
            [3 / 1280, 0.016, 0.16 / 30],
            id="some untested",
        ),
    ],
)
def test_known_statuses_give_binomial_variances(rows, best, variances):
    steps, full_rank = mixture(rows).with_error_steps(best)
    values = steps.flat[:3].T
    assert full_rank and likelihood.covariance(values, values) == pytest.approx(
        variances, rel=1e-3, abs=1e-12
    )


def test_a_survey_alone_leaves_the_information_singular():
    survey = mixture([(0, [1], EITHER, 14), (0, [0], EITHER, 26)])
    assert not survey.with_error_steps(point([0.25], (0.8, 0.8)))[1]


@pytest.mark.parametrize(("most", "undefined"), [(5, False), (4, True)])
def test_too_many_unknowns_get_no_variance(most, undefined, monkeypatch):
    monkeypatch.setattr(likelihood, "_MOST_UNKNOWNS", most)
    steps, full_rank = mixture(VERIFIED).with_error_steps(point([0.25], (0.8, 0.8)))
    assert full_rank and np.isnan(likelihood.covariance(steps.flat.T, steps.flat.T)).all() == undefined


def test_a_proportion_at_a_bound_has_its_peoples_size_and_one_without_variance_has_none():
    first = np.array([1e-7, 1 - 1e-7, 0.2, 0.2])
    values = np.array([first, first + ERROR_STEP * np.array([0, 0, 0.1, 0])])
    observed, size = likelihood.proportion(values, np.array([1, 2, 3, 4]), 0.8)
    assert observed.estimate.tolist() == [0, 1, 0.2, 0.2]
    assert [*size, observed.upper[0]] == pytest.approx([1, 2, 16, np.nan, 0.9], nan_ok=True)


@pytest.mark.parametrize("ordered", [True, False])
def test_only_ordered_chains_keep_every_test_better_than_chance(ordered, rng):
    model = mixture([(0, [1, 0], EITHER, 1), (0, [0, 1], EITHER, 1)])
    sampler = Chains(model, np.ones((4, 2)), (1, 1), ordered)
    start = sampler._start(rng, 400)
    for state in (start, sampler._gibbs(rng, start), sampler._evolve(rng, start, sampler._to_ridge(start))):
        assert (model.youden(state.cells) > 0).all() == ordered


def test_a_gibbs_step_on_known_statuses_draws_from_the_conjugate_posterior(rng):
    sampler = Chains(mixture(VERIFIED), np.array([[2.0, 4], [8, 6]]), (2, 18))
    found = sampler._gibbs(rng, sampler._start(rng, 4000)).flat.mean(axis=1)
    assert found[:3] == pytest.approx([12 / 60, 10 / 20, 10 / 40], abs=0.006)


def test_the_ridges_coordinates_lead_back_to_the_same_point():
    sampler = Chains(mixture([(0, [1, 0], EITHER, 10), (1, [0, 1], EITHER, 30)]), np.ones((4, 2)), (1, 1))
    state = point([0.1, 0.5], (0.9, 0.8), (0.6, 0.99))
    coordinates = sampler._to_ridge(state)
    assert coordinates[2] == pytest.approx(0.4 * 0.9 + 0.6 * 0.2)
    assert sampler._from_ridge(coordinates).flat == pytest.approx(state.flat)
    assert sampler._rates(state).ravel() == pytest.approx([0.1, 0.5, 0.9, 0.2, 0.6, 0.01])


@pytest.mark.parametrize(("length", "kept", "steps"), [(6, 3, [2, 4, 6]), (7, 3, [3, 5, 7]), (4, 1, [4])])
def test_kept_states_are_evenly_spaced_and_end_with_the_last(length, kept, steps, rng, monkeypatch):
    monkeypatch.setattr(
        Chains, "_gibbs", lambda _, rng, state: state._replace(prevalence=state.prevalence + 1)
    )
    sampler = Chains(mixture(VERIFIED), np.ones((2, 2)), (1, 1))
    assert sampler._run(rng, point([0], (0.8, 0.8)), length, kept, None)[1].prevalence.tolist() == [steps]


@pytest.mark.parametrize(
    ("effective", "work", "lengths", "converged"),
    [
        pytest.param(32, 4e7, [80], True, id="enough at once"),
        pytest.param(31, 4e7, [80, 160, 320, 640, 1280], True, id="longest"),
        pytest.param(5, 80 * 250 * 8, [80, 160], True, id="work spent"),
        pytest.param(4.9, 0, [80], False, id="poor"),
    ],
)
def test_chains_double_until_they_suffice_or_a_limit_is_reached(
    effective, work, lengths, converged, rng, monkeypatch
):
    runs = []

    def run(_, rng, state, length, kept, archive):
        runs.append((length, archive is not None))
        return state, state

    monkeypatch.setattr(Chains, "_run", run)
    monkeypatch.setattr(chains, "_effective", lambda *_: effective)
    monkeypatch.setattr(chains, "_WORK", work)
    found = Chains(mixture(VERIFIED), np.ones((2, 2)), (1, 1)).draw(rng)
    assert runs[1:] == [(length, length > 80) for length in lengths]
    assert (found.effective, found.converged) == (250 * effective, converged)


def test_chains_need_agree_only_on_what_the_maxima_agree_on(rng, monkeypatch):
    watched = []
    monkeypatch.setattr(
        Chains, "_run", lambda _, rng, state, *rest, **named: (state, point([0.25], (0.7, 0.5)))
    )
    monkeypatch.setattr(chains, "_effective", lambda values, _: watched.extend(values.ravel()) or 80)
    ends = point([0.2], (0.8, 0.8)), point([0.24], (0.86, 0.8))
    maxima = Parameters(*(np.concatenate(parts, axis=-1) for parts in zip(*ends, strict=True)))
    Chains(mixture(VERIFIED), np.ones((2, 2)), (1, 1)).draw(rng, maxima)
    assert watched == [0.25, 0.5]


def test_the_worst_value_sets_the_effective_number_of_draws():
    values = np.array([[0, 2, 2, 4], [0, 0, 2, 2], [1, 1, 1, 1]], float)
    assert [chains._effective(some, 2) for some in (values, values[1:], values[:0])] == [2, 80, 80]


def population(number, prevalence, together=0.0):
    """A thousand people as expected with four tests. Among the healthy, the second may copy the last."""
    for signs in product([1, 0], repeat=4):
        right = np.where(signs, 0.9, 0.1)
        wrong = 1 - right
        wrong[1] += together * ((signs[1] == signs[3]) - wrong[1])
        yield number, signs, EITHER, 1000 * (prevalence * right.prod() + (1 - prevalence) * wrong.prod())


@pytest.mark.parametrize(("affordable", "tried"), [(6, 6), (1, 1)])
def test_merging_the_dependent_pair_removes_all_of_the_deviance(affordable, tried, monkeypatch):
    monkeypatch.setattr(merging, "_ROWS_IN_ALL", 0)
    monkeypatch.setattr(merging, "_FEWEST_REFITTED", affordable)
    model = mixture(list(population(0, 0.4, 0.3)))
    truth = point([0.4], *[(0.9, 0.9)] * 4)
    best, people = model.maximise(truth), model.rows.people
    deviance = 2 * (people @ np.log(people / 1000) - model.log_likelihood(best)[0])
    found = merging.deviance_reductions(model, truth, list(combinations(range(4), 2)))
    assert len(found) == tried and found[1, 3] == pytest.approx(deviance, abs=0.05)


@pytest.mark.parametrize(
    ("populations", "rows_wanted", "bands"), [(8, 1000, 8), (16, 1000, 8), (8, 64, 4), (8, 16, 2)]
)
def test_many_populations_are_added_up_by_similar_prevalence(
    populations, rows_wanted, bands, rng, monkeypatch
):
    monkeypatch.setattr(merging, "_ROWS_WANTED", rows_wanted)
    prevalences = rng.random(populations)
    model = mixture([row for i, p in enumerate(prevalences) for row in population(i, p)])
    banded, start = merging._banded(model, point(prevalences, *[(0.9, 0.9)] * 4))
    assert np.sort(start.prevalence[:, 0]) == pytest.approx(
        np.sort(prevalences).reshape(bands, -1).mean(axis=1)
    )
    assert banded.rows.people == pytest.approx(
        1000 * populations / bands * np.exp(banded.evaluate(start)[0][:, 0])
    )


def test_people_without_a_result_are_dealt_among_the_cells_that_fit(rng):
    pair = np.array([[1, 1], [1, 0], [0, 1], [0, 0]], bool)
    seen = Observations(np.array([0]), np.array([[1, -1]]), np.array([EITHER]), np.array([3e6]))
    state = Parameters(
        np.array([[0.5]]), np.array([[0.1, 0.2], [0.3, 0.2], [0.2, 0.3], [0.4, 0.3]])[:, :, None]
    )
    sampler = Chains(Mixture([pair], seen), np.ones((4, 2)), (1, 1))
    dealt = sampler._imputed_counts(rng, state, np.array([[[1e6], [2e6]]]))
    assert dealt.ravel() / 1e6 == pytest.approx([0.25, 1, 0.75, 1, 0, 0, 0, 0], abs=0.003)


@pytest.mark.parametrize(("weight", "restarted"), [(1, False), (2, True)])
def test_only_an_informative_prior_counts_towards_a_chains_height(weight, restarted, rng):
    sampler = Chains(mixture([(0, [1], WELL, 1)]), np.full((2, 2), weight), (1, 1))
    usual, far = (point([0.5], (se, 0.5)).pick(np.zeros(10, int)) for se in (0.5, 1e-20))
    found = sampler._restart_stuck_chains(rng, usual.where(np.arange(10) > 0, far))
    assert (found.cells[0, 0, 0] == 0.5) == restarted


def test_a_leap_is_symmetric_about_zero(rng):
    leaps = chains._leap(rng, np.array([[10.0, 11]]), point([0.5], (0.5, 0.5)).pick(np.zeros(2000, int)), 2)
    assert abs(leaps.mean()) < 0.05 and 1.5 < np.abs(leaps).max() <= 1.19 * np.exp(0.3)


def test_a_leap_to_a_negative_rate_is_never_taken(rng, monkeypatch):
    monkeypatch.setattr(chains, "_leap", lambda *_: np.array([[0], [-0.4], [0.4], [0], [0]]))
    monkeypatch.setattr(Chains, "_ridge_density", lambda *_: np.zeros(1))
    state = point([0.25], (0.8, 0.8))
    found = Chains(mixture(VERIFIED), np.ones((2, 2)), (1, 1))._evolve(rng, state, None)
    assert np.array_equal(found.flat, state.flat)


@pytest.mark.parametrize(("prevalence", "rows"), [(1e-9, VERIFIED[2:]), (1 - 1e-9, VERIFIED[:2])])
def test_a_prevalence_at_either_bound_is_held_fixed(prevalence, rows):
    others = [(1, *row[1:]) for row in VERIFIED]
    steps, full_rank = mixture(rows + others).with_error_steps(point([prevalence, 0.25], (0.8, 0.8)))
    assert full_rank and steps.prevalence.shape == (2, 4) and np.ptp(steps.prevalence[0]) == 0
