"""Predictive values: in each representative sample, and at each scenario's prevalence."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from screening.analysis import estimates, scenarios
from screening.analysis.accuracy import all_estimates
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Item
from screening.analysis.populations import REPRESENTATIVE
from screening.analysis.rows import noted, sentences, texts
from screening.evidence import SAMPLE
from screening.stats import predictive_values, prevalence
from screening.stats.accuracy import Classical
from screening.stats.belief import Belief, Block, settled
from screening.stats.beta import Array, Beta, Interval

POSTERIOR = "Predictive probability"
MERCALDO = "Bayes' rule; Mercaldo logit"


def run(dataset: Dataset) -> None:
    _in_samples(dataset)
    for setting in scenarios.settings(dataset):
        belief = setting.belief
        for block in belief.blocks:
            origins = [setting.source.origins[test] for test in block.tests]
            origin = origins[0] if len(set(origins)) == 1 else None
            publish(
                dataset,
                setting.keys,
                Belief((block,), belief.prevalence),
                origin,
                setting.observed_prevalence,
            )


def lines(
    method: str, found: dict[str, Interval], at: Any, model: str, note: Array
) -> Iterator[tuple[Interval, dict]]:
    for measure, interval in found.items():
        words = noted(
            note, np.isnan(interval.estimate), "Undefined: the data hold nobody to compute it from."
        )
        exact = "Bayes' rule; MOVER" if (model, measure) == (MERCALDO, "positive_rate") else model
        yield (
            interval,
            {"measure": measure, "method": method, "prevalence": at, "model": exact, "note": words},
        )


def _in_samples(dataset: Dataset) -> None:
    tables = estimates.counted(dataset)
    chosen = np.array([sample.design != "case-control" for sample in tables.samples], bool)
    if not chosen.any():
        return
    samples = [sample for sample, keep in zip(tables.samples, chosen, strict=True) if keep]
    cases, others = np.array([(sum(sample.diseased), sum(sample.healthy)) for sample in samples]).T
    own = prevalence.direct(cases, others, dataset.settings.priors.prevalence)
    se, sp = tables.betas()
    cells = tables.cells[:, chosen]
    note = noted(
        texts([""] * len(samples)), np.array([s.design == "unstated" for s in samples]), REPRESENTATIVE
    )
    posterior = predictive_values.posterior(own, se[chosen], sp[chosen], dataset.level)
    classical = predictive_values.in_sample(cells, dataset.level)
    with np.errstate(invalid="ignore"):
        observed = cells[:2].sum(axis=0) / cells.sum(axis=0)
    dataset.rows.add_intervals(
        "predictive_values",
        {
            "study": [sample.name for sample in samples],
            "test": texts(tables.names)[chosen],
            "scenario": SAMPLE,
        },
        [
            *lines("posterior", posterior, own.mean, POSTERIOR, note),
            *lines("classical", classical, observed, "Clopper–Pearson", note),
        ],
    )


@fitted
def _index(dataset: Dataset) -> dict[tuple[str, str], tuple[int, int]]:
    batches = enumerate(all_estimates(dataset))
    return {
        key: (b, i) for b, batch in batches for i, key in enumerate(zip(batch.study, batch.test, strict=True))
    }


def classical_accuracy(dataset: Dataset, study: str, test: str) -> tuple[Classical, Array] | None:
    """What `accuracy` gives for one test of one study, and the sample sizes behind it."""
    if (study, test) not in _index(dataset):
        return None
    b, i = _index(dataset)[study, test]
    batch = all_estimates(dataset)[b]
    return (batch.classical.pick(np.array([i])), batch.sizes[i]) if batch.classical else None


def _identified(block: Block, item: Item) -> bool:
    positive = item.positive(block.tests, block.results)
    return block.rivals is None or bool(settled(block.rivals @ positive, len(block.tests)).all())


def _posterior(dataset: Dataset, belief: Belief, items: list[Item]) -> dict[str, Interval]:
    (block,) = belief.blocks
    positive = np.column_stack([item.positive(block.tests, block.results) for item in items])
    if belief.conjugate and isinstance(belief.prevalence, Beta):
        se, sp = (
            Beta((block.mean[status] @ cells).clip(0, 1), np.full(len(items), block.size[status]))
            for status, cells in enumerate((positive, ~positive))
        )
        return predictive_values.posterior(belief.prevalence, se, sp, dataset.level)
    chunks = [
        (p, table[:, 0] @ positive, table[:, 1] @ ~positive)
        for p, (table,) in belief.draws(dataset.rng(block.mean))
    ]
    at, se_draws, sp_draws = (np.concatenate(part) for part in zip(*chunks, strict=True))
    return predictive_values.from_draws(at, se_draws.clip(0, 1), sp_draws.clip(0, 1), dataset.level)


def publish(
    dataset: Dataset,
    keys: dict[str, str],
    belief: Belief,
    origin: str | None,
    observed: float,
    note: str = "",
) -> None:
    """The rows of one block. `origin` is the study whose classical accuracy applies."""
    (block,) = belief.blocks
    items = [item for item in estimates.items_of(dataset, block.tests) if _identified(block, item)]
    if not items:
        return
    names = [item.name for item in items]
    found = _posterior(dataset, belief, items)
    rows = list(lines("posterior", found, belief.mean_prevalence, POSTERIOR, texts([note] * len(items))))
    dataset.rows.add_intervals("predictive_values", {**keys, "test": names}, rows)

    listed = {
        name: pair[0] for name in names if origin and (pair := classical_accuracy(dataset, origin, name))
    }
    if listed and not np.isnan(observed):
        uncertain = not (isinstance(belief.prevalence, Beta) and belief.prevalence.certain[0])
        note = sentences(note, "The prevalence is taken as known." if uncertain else None)
        found = predictive_values.classical(observed, Classical.joined(list(listed.values())), dataset.level)
        rows = list(lines("classical", found, observed, MERCALDO, texts([note] * len(listed))))
        dataset.rows.add_intervals("predictive_values", {**keys, "test": list(listed)}, rows)
