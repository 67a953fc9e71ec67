"""Each study's own accuracy, whatever kind of table it came from."""

from collections.abc import Sequence

import numpy as np

from screening.analysis import estimates, samples
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Estimates
from screening.stats.accuracy.measures import Classical
from screening.stats.distributions.beta import Array


@fitted
def batches(dataset: Dataset) -> list[Estimates]:
    found = []
    if (tables := estimates.counted(dataset)).names:
        found.append(estimates.from_counts(tables, dataset.level))
    if dataset.evidence.reports:
        found.append(estimates.from_reports(dataset))
    for sample in dataset.evidence.samples:
        if not estimates.fully_seen(sample, sample.tests):
            found += samples.estimates(dataset, sample)
    return found


class Index:
    """Classical estimates and their sample sizes, by study and test."""

    def __init__(self, found: Sequence[Estimates]) -> None:
        found = [batch for batch in found if batch.classical]
        keys = (key for batch in found for key in zip(batch.study, batch.test, strict=True))
        self.places = {key: place for place, key in enumerate(keys)}
        if found:
            self._classical = Classical.joined([batch.classical for batch in found if batch.classical])
            self._sizes = np.vstack([batch.sizes for batch in found])

    def __getitem__(self, keys: Sequence[tuple[str, str]]) -> tuple[Classical, Array]:
        places = np.array([self.places[key] for key in keys])
        return self._classical.pick(places), self._sizes[places]
