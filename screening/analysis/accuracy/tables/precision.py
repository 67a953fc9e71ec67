"""The table `precision`: standard errors by source, for the study sizes that the settings ask about."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from screening.analysis.accuracy_estimates import AccuracyEstimates
from screening.analysis.notes import MEASURES, for_each, noted, objects
from screening.analysis.rows import Rows, rows
from screening.messages.accuracy.precision import PrecisionNeedsInformativeTest, StandardErrorUnderstated
from screening.settings import Precision
from screening.stats.accuracy.precision import by_source
from screening.stats.distributions.beta import Array, Beta


def table(batch: AccuracyEstimates, asked: Precision) -> Iterator[Rows]:
    validations: Sequence[tuple[float, float]] = asked.validation or [(np.nan, np.nan)]
    distinct = dict.fromkeys(product(asked.prevalence, asked.screened, validations))
    plans = np.array([(prevalence, screened, *sizes) for prevalence, screened, sizes in distinct], float)
    test, plan = np.indices((len(batch.test), len(plans))).reshape(2, -1)

    sensitivity, specificity = _point_estimates(batch)[:, test]
    prevalence, screened = plans[plan, :2].T
    diseased, healthy = (plans[plan, 2:] if asked.validation else batch.sizes[test]).T
    useless = ~(sensitivity + specificity > 1 + 1e-12)
    perfect = ((sensitivity == 1) & np.isfinite(diseased)) | ((specificity == 1) & np.isfinite(healthy))
    note = noted(for_each(len(test)), useless, PrecisionNeedsInformativeTest())
    note = noted(note, perfect, StandardErrorUnderstated())
    errors = by_source(prevalence, sensitivity, specificity, np.array([screened, diseased, healthy]))
    for measure, found in errors.items():
        yield rows(
            "precision",
            study=objects(batch.study)[test],
            test=objects(batch.test)[test],
            prevalence=prevalence,
            screened=screened,
            n_diseased=diseased,
            n_healthy=healthy,
            measure=measure,
            **found,
            note=note,
        )


def _point_estimates(batch: AccuracyEstimates) -> Array:
    if batch.classical:
        return np.array([batch.classical.sensitivity.estimate, batch.classical.specificity.estimate])
    if isinstance(batch.posterior, dict):
        return np.array([batch.posterior[measure].estimate for measure in MEASURES])
    return np.array([side.mean if isinstance(side, Beta) else side.mean(axis=0) for side in batch.posterior])
