"""Standard errors by source, for the study sizes that the settings ask about."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from screening.analysis.dataset import Dataset
from screening.analysis.estimates import Estimates
from screening.analysis.rows import noted, texts
from screening.stats.accuracy.precision import by_source
from screening.stats.distributions.beta import Beta


def run(dataset: Dataset, batches: Sequence[Estimates]) -> None:
    asked = dataset.settings.precision
    if asked is None:
        return
    sizes: Sequence[tuple[float, float]] = asked.validation or [(np.nan, np.nan)]
    plans = dict.fromkeys(product(asked.prevalence, asked.screened, sizes))
    grid = np.array([(prevalence, screened, *planned) for prevalence, screened, planned in plans], float)
    for batch in batches:
        if batch.classical:
            values = [batch.classical.sensitivity.estimate, batch.classical.specificity.estimate]
        else:
            values = [x.mean if isinstance(x, Beta) else x.mean(axis=0) for x in batch.posterior]
        item, plan = np.divmod(np.arange(len(batch.test) * len(grid)), len(grid))
        se, sp = np.array(values)[:, item]
        prevalence, screened = grid[plan, :2].T
        cases, others = (grid[plan, 2:] if asked.validation else batch.sizes[item]).T
        note = noted(
            texts([""] * len(item)), ~(se + sp > 1 + 1e-12), "Needs a test that is better than chance."
        )
        perfect = ((se == 1) & np.isfinite(cases)) | ((sp == 1) & np.isfinite(others))
        note = noted(
            note, perfect, "An observed value of 1 has no variance here, so the error is understated."
        )
        for measure, found in by_source(prevalence, se, sp, np.array([screened, cases, others])).items():
            dataset.rows.add(
                "precision",
                study=texts(batch.study)[item],
                test=texts(batch.test)[item],
                prevalence=prevalence,
                screened=screened,
                n_diseased=cases,
                n_healthy=others,
                measure=measure,
                **found,
                note=note,
            )
