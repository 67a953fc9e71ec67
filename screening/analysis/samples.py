"""The posterior of the tests in one sample."""

from collections.abc import Sequence

import numpy as np

from screening.analysis import priors
from screening.analysis.dataset import Dataset
from screening.evidence import Sample
from screening.stats.belief import Block, add_up
from screening.stats.beta import Array


def complete_counts(dataset: Dataset, sample: Sample, tests: Sequence[str]) -> Array:
    """Status × cells: the verified people who had all of these tests."""
    signs = priors.signs(sample.patterns)[:, [list(sample.tests).index(test) for test in tests]]
    people = np.array([sample.diseased, sample.healthy]) * (signs >= 0).all(axis=1)
    return add_up(people, priors.cell_index(dataset, tests, signs == 1), len(priors.cells_of(dataset, tests)))


def block(dataset: Dataset, sample: Sample, tests: Sequence[str]) -> Block:
    people, prior = complete_counts(dataset, sample, tests), priors.weights(dataset, tests, sample.tests)
    return Block.counted(tests, priors.cells_of(dataset, tests), people, prior)
