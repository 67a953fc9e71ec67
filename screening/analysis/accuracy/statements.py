"""Which sentences of `methods` the accuracy stage's fits call for. The words are in `messages/methods/`."""

from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from screening.analysis.accuracy.latent_class.latent import LatentClasses
from screening.analysis.accuracy.tables.comparison import Difference
from screening.analysis.accuracy.tables.roc import Curve
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import Catalogue
from screening.analysis.meta_analysis.homogeneity import Homogeneity
from screening.analysis.meta_analysis.pooled_accuracy import MetaAnalysis
from screening.analysis.notes import STATUSES
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.evidence import Evidence
from screening.messages.methods import accuracy as methods
from screening.messages.methods.base import Statement
from screening.messages.methods.meta_analysis import BivariateModel, HomogeneityTests, PooledMarker
from screening.settings import DatasetSettings, PoolingPrior

_TestAmong = tuple[str, tuple[str, ...]]  # a test, and all the tests that share its prior


def data_handling(settings: DatasetSettings) -> Iterator[Statement]:
    if settings.indeterminate:
        yield methods.InconclusiveResults(settings.indeterminate)
    if settings.by:
        yield methods.Strata(settings.by)


def likelihood_ratios(estimates: Sequence[AccuracyEstimates]) -> Iterator[Statement]:
    if any(batch.classical and np.isfinite(batch.sizes).any() for batch in estimates):
        yield methods.LikelihoodRatios()


def latent_class_models(fits: Iterable[LatentClasses], panel: Panel) -> Iterator[Statement]:
    for one in fits:
        groups = [panel.markers_of(tests) for tests in one.fit.tests]
        yield methods.LatentClassModel(groups, len(one.surveys), is_identified=bool(one.fit.best))


def without_prior(estimates: Sequence[AccuracyEstimates]) -> set[tuple[str, str, int]]:
    """The study, test and status of each reported value that is taken as known, or is not given."""
    return {
        (batch.study[row], batch.test[row], status)
        for batch in estimates
        for row, status in np.argwhere(~np.isfinite(batch.sizes)).tolist()
    }


def priors(
    prior: Prior,
    catalogue: Catalogue,
    latent: Iterable[LatentClasses],
    known: Collection[tuple[str, str, int]],
) -> Iterator[Statement]:
    """The sentences on the priors that were used. `known` comes from `without_prior`."""
    modelled = {test: tuple(tests) for one in latent for tests in one.fit.tests for test in tests}
    used = [_tests_with_prior(status, prior, catalogue, modelled, known) for status in (0, 1)]
    if any(used):
        sensitivity = [_beta_prior(prior, test, among, 0) for test, among in used[0]]
        specificity = [_beta_prior(prior, test, among, 1) for test, among in used[1]]
        yield methods.AccuracyPriors(sensitivity, specificity)
    several = {among for own in used for _, among in own if len(among) > 1}
    if together := {among for among in several if len(prior.panel.by_marker(among)) > 1}:
        yield methods.JointResults(list(_joint_priors(prior, together)))


def _tests_with_prior(
    status: int,
    prior: Prior,
    catalogue: Catalogue,
    modelled: dict[str, tuple[str, ...]],
    known: Collection[tuple[str, str, int]],
) -> list[_TestAmong]:
    """The tests whose prior for this status was used. `modelled` gives the latent class models' blocks."""
    used: dict[_TestAmong, None] = {}
    for table in catalogue.tables:
        among = tuple(table.tests)
        for test in among:
            if not known or (table.name, test, status) not in known:
                used[test, among] = None
    studied = {test for table in catalogue.tables for test in table.tests}
    for test in prior.panel.markers:
        if test not in studied and (test in modelled or informative(prior.beta_priors(test).size[status])):
            used[test, modelled.get(test, (test,))] = None
    return list(used)


def _beta_prior(prior: Prior, test: str, among: tuple[str, ...], status: int) -> methods.BetaPrior:
    tp, fn, fp, tn = prior.one_test_weights(test, among)
    right, wrong = (tn, fp) if status else (tp, fn)
    return methods.BetaPrior(test, float(right), float(wrong))


def _joint_priors(prior: Prior, together: Collection[tuple[str, ...]]) -> Iterator[methods.JointPrior]:
    """The stated priors on patterns of results, if any of these sets of tests uses them."""
    if any(set(prior.joint_tests) & set(tests) for tests in together):
        for status, weights in zip(STATUSES, (prior.stated.diseased, prior.stated.healthy), strict=True):
            if weights:
                yield methods.JointPrior(status, prior.joint_tests, weights)


def meta_analyses(fits: Iterable[MetaAnalysis], prior: PoolingPrior, panel: Panel) -> Iterator[Statement]:
    markers, samplers = [], []
    for one in fits:
        if one.sampler:
            marker = panel.markers[one.test]
            markers.append(PooledMarker(marker, marker != one.test, one.stratum, one.counts.studies))
            samplers.append(one.sampler)
    if markers:
        yield BivariateModel(markers, list(dict.fromkeys(samplers)), prior.mean_sd, prior.spread)


def homogeneity_tests(found: Sequence[Homogeneity], graded: Collection[str]) -> Iterator[Statement]:
    if is_graded := dict.fromkeys(one.test in graded for one in found):
        yield HomogeneityTests(["grades" if own else "proportions" for own in is_graded])


def curves_and_cutoffs(curves: Sequence[Curve], evidence: Evidence) -> Iterator[Statement]:
    drawn = [curve for curve in curves if curve.points]
    if drawn:
        has_variance = not all(curve.for_verification for curve in drawn)
        yield methods.AreaUnderCurve([curve.marker for curve in drawn], has_variance)
    if any(curve.for_verification for curve in drawn):
        yield methods.CurveWithPartialVerification()
    if any(curve.for_reference for curve in drawn):
        yield methods.CurveWithImperfectReference()
    if evidence.chosen:
        yield methods.ChosenCutoffs([(choice.test, choice.rule) for choice in evidence.chosen])


def comparisons(differences: Sequence[Difference]) -> Iterator[Statement]:
    used = {one.method for one in differences if not np.isnan(one.difference)}
    if used & {"counts", "effective counts"}:
        yield methods.McNemarTest(on_effective_counts="effective counts" in used)
    if "discordant verified" in used:
        yield methods.McNemarTestWithFittedLimits()
    if used & {"missing at random", "imperfect reference"}:
        yield methods.WaldTest()
    if "areas" in used:
        yield methods.DeLongTest()


def other_tables(filled: Collection[str], evidence: Evidence) -> Iterator[Statement]:
    """The sentences on agreement, association and precision. `filled` names the tables that have rows."""
    if "agreement" in filled:
        paired = [survey for survey in evidence.surveys if len(survey.tests) > 1]
        yield methods.Agreement(is_weighted=all(survey.sampling for survey in paired))
    if "association" in filled:
        yield methods.Association(has_risks=any(one.design != "case-control" for one in evidence.exposures))
    if "precision" in filled:
        yield methods.Precision()
