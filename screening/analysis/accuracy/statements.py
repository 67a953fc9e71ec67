"""How the tests' accuracy was estimated, said from the fits themselves."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from screening.analysis.accuracy.latent_class import dependent_groups
from screening.analysis.accuracy.latent_class.latent import LatentClasses
from screening.analysis.accuracy.tables import comparison
from screening.analysis.accuracy.tables.roc import Curve
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import Catalogue
from screening.analysis.meta_analysis.homogeneity import Homogeneity
from screening.analysis.meta_analysis.pooled_accuracy import PooledTest
from screening.analysis.methods import Statement, beta, exactly, said, some
from screening.analysis.notes import MEASURES, STATUSES
from screening.analysis.panel import Panel
from screening.analysis.priors import Prior, informative
from screening.evidence import Evidence
from screening.messages import literature
from screening.messages.grammar import counted, listed_in_full
from screening.settings import DatasetSettings, PoolingPrior

_INCONCLUSIVE = {
    "positive": "counted as positive",
    "negative": "counted as negative",
    "error": "counted as wrong",
    "exclude": "left out",
}


def of_reading(settings: DatasetSettings) -> Iterator[Statement]:
    if settings.indeterminate:
        yield said("inconclusive", f"any inconclusive results were {_INCONCLUSIVE[settings.indeterminate]}")
    if settings.by:
        yield said("strata", f"the strata by {listed_in_full(settings.by)} were analysed apart")


def of_ratios(estimates: Sequence[AccuracyEstimates]) -> Iterator[Statement]:
    if any(batch.classical and np.isfinite(batch.sizes).any() for batch in estimates):
        yield said("ratios", "likelihood ratios had confidence limits on the log scale", literature.SIMEL)


def of_latent(fits: Iterable[LatentClasses], panel: Panel) -> Iterator[Statement]:
    for one in fits:
        groups = [dependent_groups.markers_of(tests, panel) for tests in one.fit.tests]
        dependent = [listed_in_full(markers) for markers in groups if len(markers) > 1]
        exceptions = f", except for {', and for '.join(dependent)}" if dependent else ""
        yield said(
            "latent classes",
            f"without a reference standard, the accuracy of {some(m for group in groups for m in group)} and "
            f"the prevalence in {counted(len(one.surveys), 'population')} were estimated by a latent class "
            "model",
            literature.HUI_WALTER,
            f", with the same accuracy in every population and with tests independent given true status"
            f"{exceptions}; its posterior was sampled by Markov chain Monte Carlo",
            literature.JOSEPH,
            ", and its likelihood maximised by the EM algorithm"
            if one.fit.best
            else ", and rests on the priors, since the data alone did not identify the model",
            simulated=True,
        )


def of_priors(
    prior: Prior,
    catalogue: Catalogue,
    latent: Iterable[LatentClasses],
    known: Collection[tuple[str, str, int]],
) -> Iterator[Statement]:
    """As each test's own table has them. `known` has the study, test and status of values that take none."""
    used: list[dict[tuple[str, tuple[str, ...]], None]] = [{}, {}]  # by status: a test, and those beside it
    for table in catalogue.tables:
        among = tuple(table.tests)
        for test in among:
            for status in (0, 1):
                if not known or (table.name, test, status) not in known:
                    used[status][test, among] = None
    studied = {test for table in catalogue.tables for test in table.tests}
    modelled = {test: tuple(tests) for one in latent for tests in one.fit.tests for test in tests}
    for test in (test for test in prior.panel.markers if test not in studied):
        for status in (0, 1):
            if test in modelled or informative(prior.of_test(test).size[status]):
                used[status][test, modelled.get(test, (test,))] = None

    markers: list[dict[str, list[str]]] = [defaultdict(list), defaultdict(list)]
    named = cache(beta)
    for status in (0, 1):
        for test, among in used[status]:
            tp, fn, fp, tn = prior.of_single(test, among)
            markers[status][named(tn, fp) if status else named(tp, fn)].append(test)
    if len(markers[0]) == 1 and markers[0].keys() == markers[1].keys():
        yield said("priors", f"the prior of each sensitivity and specificity was {next(iter(markers[0]))}")
    elif any(used):
        parts = [
            f"{name} for the {measure}" + f" of {some(tests)}" * (len(own) > 1)
            for measure, own in zip(MEASURES, markers, strict=True)
            for name, tests in own.items()
        ]
        yield said("priors", f"the priors were {'; '.join(parts)}")
    several = {among for own in used for _, among in own if len(among) > 1}
    together = {among for among in several if len(prior.panel.by_marker(among)) > 1}
    if together:
        yield said("joint results", "tests that were given together " + _dirichlet(prior, together))


def _dirichlet(prior: Prior, together: Collection[tuple[str, ...]]) -> str:
    text = "shared a Dirichlet distribution over their patterns of results, which kept their dependence"
    if any(set(prior.joint_tests) & set(tests) for tests in together):
        for status, weights in zip(STATUSES, (prior.stated.diseased, prior.stated.healthy), strict=False):
            if weights:
                each = some(f"{exactly(weight)} for {pattern}" for pattern, weight in weights.items())
                text += f"; among the {status}, its prior weights on {listed_in_full(prior.joint_tests)} were {each}"
    return text


def without_prior(estimates: Sequence[AccuracyEstimates]) -> set[tuple[str, str, int]]:
    """The reported values that are taken as known, or are not given."""
    return {
        (batch.study[row], batch.test[row], status)
        for batch in estimates
        for row, status in np.argwhere(~np.isfinite(batch.sizes)).tolist()
    }


def of_pooling(pooled: Collection[PooledTest], prior: PoolingPrior, panel: Panel) -> Iterator[Statement]:
    fitted = [one for one in pooled if one.counts.poolable]
    if not fitted:
        return
    markers: dict[int, list[str]] = defaultdict(list)
    for one in fitted:
        stratum = f" ({one.stratum})" if one.stratum else ""
        cut = panel.markers[one.test] != one.test
        markers[one.counts.studies].append("each cut-off of " * cut + panel.markers[one.test] + stratum)
    studies = some(f"{number:,} studies of {some(names)}" for number, names in markers.items())
    yield said(
        "pooling",
        f"the {studies} were pooled by the bivariate binomial random-effects model",
        literature.CHU_COLE,
        ", with Laplace's approximation; its posterior was found by "
        f"{' or '.join(dict.fromkeys(one.sampler for one in fitted))}, under Normal(0, {prior.mean_sd:g}²) "
        f"priors on the mean logits, half-normal({prior.spread:g}) priors on their standard deviations and a "
        "uniform prior on their correlation, and gave both a summary and a prediction for a new setting",
        simulated=True,
    )


def of_homogeneity(found: Sequence[Homogeneity], graded: Collection[str]) -> Iterator[Statement]:
    tests = {
        "the Kruskal–Wallis test of the grades" if one.test in graded else "Pearson's χ² test": None
        for one in found
    }
    if tests:
        yield said("homogeneity", f"differences between studies were tested by {' and by '.join(tests)}")


def of_markers(curves: Sequence[Curve], evidence: Evidence) -> Iterator[Statement]:
    drawn = [curve for curve in curves if curve.points]
    if drawn:
        markers = some(curve.marker for curve in drawn)
        area = f"the area under the ROC curve of {markers} was the Mann–Whitney probability"
        if all(curve.for_verification for curve in drawn):
            yield said("roc", area)
        else:
            yield said("roc", area, ", with DeLong's variance", literature.DELONG)
    if any(curve.for_verification for curve in drawn):
        text = "the curve was corrected for partial verification"
        yield said("roc", text, literature.BEGG_GREENES, simulated=True)
    if any(curve.for_reference for curve in drawn):
        yield said("roc", "the curve was corrected for the imperfect reference", simulated=True)
    if evidence.chosen:
        choices = some(f"{choice.test} for {choice.rule}" for choice in evidence.chosen)
        yield said(
            "chosen cut-offs",
            f"cut-offs were chosen on the same data ({choices}); posterior estimates allowed for that choice "
            "by cross-validation, and classical ones are as observed",
        )


def of_comparisons(differences: Sequence[comparison.Difference]) -> Iterator[Statement]:
    made = [one for one in differences if not np.isnan(one.difference)]
    models = {one.model for one in made if one.measure in MEASURES}
    lead = "tests on the same people were compared by"
    if paired := models & {comparison.EXACT, comparison.EFFECTIVE}:
        test = "the exact McNemar test" if paired == {comparison.EXACT} else "McNemar's test"
        test += " on effective counts" * (comparison.EFFECTIVE in paired)
        yield said("comparison", f"{lead} {test}, with adjusted Wald limits", literature.BONETT_PRICE)
    if comparison.ALL_DISCORDANT_VERIFIED in models:
        yield said("comparison", f"{lead} the exact McNemar test, with Wald limits from the fitted model")
    if models - {comparison.EXACT, comparison.EFFECTIVE, comparison.ALL_DISCORDANT_VERIFIED}:
        yield said("comparison", f"{lead} Wald tests of the corrected differences")
    if any(one.measure not in MEASURES and not np.isnan(one.p_value) for one in made):
        yield said("comparison", "areas under the curve were compared by DeLong's test", literature.DELONG)


def of_others(filled: Collection[str], evidence: Evidence) -> Iterator[Statement]:
    """`filled` names the result tables that have rows."""
    if "agreement" in filled:
        text = "agreement between tests was measured by Cohen's kappa"
        if all(survey.sampling for survey in evidence.surveys if len(survey.tests) > 1):
            yield said("agreement", text, " of the weighted counts, without limits")
        else:
            yield said("agreement", text, ", with large-sample limits", literature.FLEISS)
    if "association" in filled:
        risks = any(exposure.design != "case-control" for exposure in evidence.exposures)
        measures = "the relative risk and the odds ratio" if risks else "the odds ratio"
        yield said(
            "association",
            f"exposure and disease were related by {measures}, with confidence limits on the log scale and "
            "with Jeffreys' Beta(0.5, 0.5) priors on the two proportions",
        )
    if "precision" in filled:
        text = "standard errors for planning were split by source with the delta method"
        yield said("precision", text, literature.GASTWIRTH)
