"""Stage 1: from the tables of studies and surveys to each test's accuracy."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from screening.analysis import accuracy_estimates, methods
from screening.analysis.accuracy import duplicate_tests, statements
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import Measured
from screening.analysis.accuracy.latent_class import latent
from screening.analysis.accuracy.single_study import studies
from screening.analysis.accuracy.single_study.references import References
from screening.analysis.accuracy.tables import agreement, association, comparison, markers, precision, roc
from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.catalogue import Study
from screening.analysis.inputs import Inputs
from screening.analysis.meta_analysis import homogeneity, pooled_accuracy
from screening.analysis.rows import Rows
from screening.labels import LATENT, POOLED, PREDICTED
from screening.messages.methods.base import Statement
from screening.problems import Problem


@dataclass(frozen=True)
class AccuracyFit:
    studies: studies.StudyFits
    pooled: dict[tuple[str, str], pooled_accuracy.MetaAnalysis]  # by stratum and test
    latent: dict[str, latent.LatentClasses]  # by stratum
    estimates: list[AccuracyEstimates]  # of all three
    curves: list[roc.Curve]
    differences: list[comparison.Difference]
    homogeneity: list[homogeneity.Homogeneity]
    warnings: list[Problem]

    @property
    def models(self) -> list[Study]:
        """The fitted models that have rows in the result tables."""
        found = []
        for (stratum, _), pooled in self.pooled.items():
            candidates = Study.model(POOLED, stratum), Study.model(PREDICTED, stratum)
            found += [model for model in candidates if model.label in pooled.estimates.study]
        return [*found, *(Study.model(LATENT, stratum) for stratum in self.latent)]

    def lookup(self, inputs: Inputs) -> AccuracyLookup:
        """The lookup from which the later stages get the accuracy of any tests."""
        measured = Measured(inputs.catalogue, inputs.prior, self.studies, self.pooled, inputs.project.seed)
        unfitted = latent.left_unfitted(inputs.evidence.surveys, measured, inputs.settings.latent_class)
        return AccuracyLookup(
            measured, self.latent, accuracy_estimates.ClassicalIndex(self.estimates), unfitted
        )


def fit(inputs: Inputs) -> AccuracyFit:
    evidence, prior, level, seed = inputs.evidence, inputs.prior, inputs.project.level, inputs.project.seed

    by_study = studies.fit(inputs)
    gathered, unpoolable = pooled_accuracy.gather(inputs.catalogue, by_study.estimates, prior)
    pooled = pooled_accuracy.fit_each(gathered, prior, level, seed)
    measured = Measured(inputs.catalogue, prior, by_study, pooled, seed)
    classes, unused_settings = latent.fit(evidence.surveys, measured, inputs.settings.latent_class, level)
    references = References(evidence, inputs.settings.reference_accuracy).by_marker()
    curves = [roc.fit(one, level, seed, references.get((one.name, one.marker))) for one in evidence.grades]

    models: list[pooled_accuracy.MetaAnalysis | latent.LatentClasses] = [*pooled.values(), *classes.values()]
    copied = duplicate_tests.warnings([*evidence.surveys, *evidence.samples], inputs.panel)
    warnings = [*copied, *by_study.warnings, *unpoolable]
    for part in (*models, *curves):
        warnings += part.warnings
    warnings += unused_settings
    warnings += markers.warnings(inputs.settings)
    paired = comparison.fit(evidence.samples, by_study, prior, level)
    areas = markers.areas(evidence.area_pairs, {study for study, _ in references}, level)
    return AccuracyFit(
        by_study,
        pooled,
        classes,
        [*by_study.estimates, *(model.estimates for model in models)],
        curves,
        [*markers.note_chosen_cutoffs(paired, evidence.chosen), *areas],
        [*homogeneity.chi_square_tests(gathered), *homogeneity.kruskal_wallis_tests(evidence.grades)],
        warnings,
    )


def tables(inputs: Inputs, fit: AccuracyFit) -> Iterator[Rows]:
    filled = set()
    for rows in _results(inputs, fit):
        filled |= {rows.table} if rows.length else set()
        yield rows
    yield from methods.table(list(_methods(inputs, fit, filled)), inputs.project.seed)


def _methods(inputs: Inputs, fit: AccuracyFit, filled: Collection[str]) -> Iterator[Statement]:
    evidence, classes = inputs.evidence, fit.latent.values()
    for source in fit.studies.sources:
        yield from source.statements
    yield from statements.latent_class_models(classes, inputs.panel)
    known = statements.without_prior(fit.studies.estimates)
    yield from statements.priors(inputs.prior, inputs.catalogue, classes, known)
    yield from statements.likelihood_ratios(fit.estimates)
    yield from statements.curves_and_cutoffs(fit.curves, evidence)
    yield from statements.comparisons(fit.differences)
    yield from statements.meta_analyses(fit.pooled.values(), inputs.settings.priors.pooling, inputs.panel)
    yield from statements.homogeneity_tests(fit.homogeneity, {curve.marker for curve in fit.curves})
    yield from statements.other_tables(filled, evidence)
    yield from statements.data_handling(inputs.settings)


def _results(inputs: Inputs, fit: AccuracyFit) -> Iterator[Rows]:
    level = inputs.project.level
    for batch in fit.estimates:
        yield accuracy_estimates.table(batch, level)
    for pooled in fit.pooled.values():
        yield from pooled_accuracy.table(pooled)
    if inputs.settings.precision:
        for batch in fit.estimates:
            yield from precision.table(batch, inputs.settings.precision)
    for curve in fit.curves:
        yield from roc.tables(curve)
    yield from comparison.table(fit.differences)
    yield from homogeneity.table(fit.homogeneity)
    yield from association.table(inputs.evidence.exposures, level)
    yield from agreement.table(inputs.evidence.surveys, inputs.panel, level)
