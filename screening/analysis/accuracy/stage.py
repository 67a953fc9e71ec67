"""Stage 1: from the tables of studies and surveys to each test's accuracy."""

from collections.abc import Iterator
from dataclasses import dataclass

from screening.analysis.accuracy import (
    agreement,
    association,
    comparison,
    copies,
    estimates,
    homogeneity,
    latent,
    markers,
    pooling,
    precision,
    roc,
    studies,
)
from screening.analysis.accuracy.estimates import AccuracyEstimates
from screening.analysis.accuracy.lookup import AccuracyLookup
from screening.analysis.accuracy.measured import Measured
from screening.analysis.accuracy.references import References
from screening.analysis.inputs import Inputs
from screening.analysis.rows import Rows
from screening.problems import Problem


@dataclass(frozen=True)
class AccuracyFit:
    studies: studies.StudyFits
    pooled: dict[tuple[str, str], pooling.PooledTest]  # by stratum and test
    latent: dict[str, latent.LatentClasses]  # by stratum
    estimates: list[AccuracyEstimates]  # of all three
    curves: list[roc.Curve]
    differences: list[comparison.Difference]
    homogeneity: list[homogeneity.Homogeneity]
    warnings: list[Problem]

    def lookup(self, inputs: Inputs) -> AccuracyLookup:
        """For the later stages."""
        measured = Measured(inputs.catalogue, inputs.prior, self.studies, self.pooled, inputs.project.seed)
        unfitted = latent.left_unfitted(inputs.evidence.surveys, measured, inputs.settings.latent_class)
        return AccuracyLookup(measured, self.latent, estimates.ClassicalIndex(self.estimates), unfitted)


def fit(inputs: Inputs) -> AccuracyFit:
    evidence, prior, level, seed = inputs.evidence, inputs.prior, inputs.project.level, inputs.project.seed

    by_study = studies.fit(inputs)
    gathered, unpoolable = pooling.gather(inputs.catalogue, by_study.estimates, prior)
    pooled = {key: pooling.fit(*key, counts, prior, level, seed) for key, counts in gathered.items()}
    measured = Measured(inputs.catalogue, prior, by_study, pooled, seed)
    classes, idle = latent.fit(evidence.surveys, measured, inputs.settings.latent_class, level)
    references = References(evidence, inputs.settings.reference_accuracy).by_marker()
    curves = [roc.fit(one, level, seed, references.get((one.name, one.marker))) for one in evidence.grades]

    models: list[pooling.PooledTest | latent.LatentClasses] = [*pooled.values(), *classes.values()]
    copied = copies.warnings([*evidence.surveys, *evidence.samples], inputs.panel)
    warnings = [*copied, *by_study.warnings, *unpoolable]
    for part in (*models, *curves):
        warnings += part.warnings
    warnings += idle
    warnings += markers.warnings(inputs.settings)
    paired = comparison.fit(evidence.samples, by_study, prior, level)
    areas = markers.areas(evidence.area_pairs, {study for study, _ in references}, level)
    return AccuracyFit(
        by_study,
        pooled,
        classes,
        [*by_study.estimates, *(model.estimates for model in models)],
        curves,
        [*markers.noting_choices(paired, evidence.chosen), *areas],
        [*homogeneity.of_proportions(gathered), *homogeneity.of_grades(evidence.grades)],
        warnings,
    )


def tables(inputs: Inputs, fit: AccuracyFit) -> Iterator[Rows]:
    level = inputs.project.level
    for batch in fit.estimates:
        yield estimates.table(batch, level)
    for pooled in fit.pooled.values():
        yield from pooling.table(pooled)
    if inputs.settings.precision:
        for batch in fit.estimates:
            yield from precision.table(batch, inputs.settings.precision)
    for curve in fit.curves:
        yield from roc.tables(curve)
    yield from comparison.table(fit.differences)
    yield from homogeneity.table(fit.homogeneity)
    yield from association.table(inputs.evidence.exposures, level)
    yield from agreement.table(inputs.evidence.surveys, inputs.panel, level)
