"""Predictive values: in each representative sample, and at each scenario's prevalence."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from screening.analysis import accuracy, estimates, priors, samples, scenarios
from screening.analysis.dataset import Dataset
from screening.analysis.estimates import Item
from screening.analysis.populations import REPRESENTATIVE
from screening.analysis.rows import noted, sentences, texts
from screening.analysis.scenarios import Setting
from screening.evidence import Sample
from screening.labels import SAMPLE
from screening.stats.accuracy import predictive_values
from screening.stats.belief import Belief, Block
from screening.stats.distributions.beta import Array, Beta, Intervals
from screening.stats.mixture import likelihood as mixture
from screening.stats.prevalence import correction as prevalence

POSTERIOR = "Predictive probability"
MERCALDO = "Bayes' rule; Mercaldo logit"


def run(dataset: Dataset) -> None:
    _in_samples(dataset)
    for sample in dataset.evidence.samples:
        if sample.design != "case-control" and not estimates.fully_seen(sample, sample.tests):
            _in_incomplete(dataset, sample)
    for setting in scenarios.settings(dataset):
        for block in setting.belief.blocks:
            _in_scenario(dataset, setting, block)


def lines(
    method: str, found: dict[str, Intervals], at: Any, model: str, note: Array
) -> Iterator[tuple[Intervals, dict]]:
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
    kept = [sample for sample, keep in zip(tables.samples, chosen, strict=True) if keep]
    cases, others = np.array([(sum(sample.diseased), sum(sample.healthy)) for sample in kept]).T
    own = prevalence.direct(cases, others, dataset.settings.priors.prevalence)
    se, sp = tables.betas()
    cells = tables.cells[:, chosen]
    note = noted(texts([""] * len(kept)), np.array([s.design == "unstated" for s in kept]), REPRESENTATIVE)
    posterior = predictive_values.posterior(own, se[chosen], sp[chosen], dataset.level)
    classical = predictive_values.in_sample(cells, dataset.level)
    with np.errstate(invalid="ignore"):
        observed = cells[:2].sum(axis=0) / cells.sum(axis=0)
    dataset.rows.add_intervals(
        "predictive_values",
        {
            "study": [sample.name for sample in kept],
            "test": texts(tables.names)[chosen],
            "scenario": SAMPLE,
        },
        [
            *lines("posterior", posterior, own.mean, POSTERIOR, note),
            *lines("classical", classical, observed, "Clopper–Pearson", note),
        ],
    )


def _in_incomplete(dataset: Dataset, sample: Sample) -> None:
    for fit, items in samples.incomplete(dataset, sample):
        assert fit.best and fit.maxima
        maxima, best = (
            predictive_values.at(state.prevalence.T, *fit.rates(state, items))
            for state in (fit.maxima, fit.best)
        )
        drawn = fit.draws.state.prevalence[0]
        draws = predictive_values.from_draws(drawn, *fit.rates(fit.draws.state, items), dataset.level)
        people = [samples.complete_counts(dataset, sample, item.tests)[:2].sum(axis=0) for item in items]
        positive = np.array(
            [
                n @ i.positive(i.tests, priors.cells_of(dataset, i.tests))
                for n, i in zip(people, items, strict=True)
            ],
            float,
        )
        everybody = np.array([n.sum() for n in people], float)
        shared = sentences(
            samples.assumption(sample, fit), REPRESENTATIVE if sample.design == "unstated" else None
        )
        found = []
        for i, (measure, size) in enumerate(
            zip(draws, (positive, everybody - positive, everybody), strict=True)
        ):
            known = samples.is_settled(fit, maxima[i])
            note = noted(texts([shared] * len(items)), ~known, samples.why_unidentified(sample))
            methods = ("posterior", "classical")
            intervals = (draws[measure], mixture.proportion(best[i], size, dataset.level)[0].interval)
            at = np.where(
                samples.gives_prevalence(fit),
                [drawn.mean(), fit.best.prevalence[0, 0]],
                np.nan,
            )
            for method, interval, p, model in zip(
                methods, intervals, at, samples.models(sample)[::-1], strict=True
            ):
                extra = {"measure": measure, "method": method, "prevalence": p, "model": model, "note": note}
                found.append((Intervals(*np.where(known, interval, np.nan)), extra))
        keys = {"study": sample.name, "test": [item.name for item in items], "scenario": SAMPLE}
        dataset.rows.add_intervals("predictive_values", keys, found)


def _posterior(dataset: Dataset, belief: Belief, items: list[Item]) -> dict[str, Intervals]:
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


def _in_scenario(dataset: Dataset, setting: Setting, block: Block) -> None:
    items = [
        item
        for item in estimates.items_of(dataset, block.tests)
        if block.settles(item.positive(block.tests, block.results))
    ]
    if not items:
        return
    belief, observed = Belief((block,), setting.belief.prevalence), setting.observed_prevalence
    note = sentences(*setting.notes)
    found = _posterior(dataset, belief, items)
    rows = list(lines("posterior", found, belief.mean_prevalence, POSTERIOR, texts([note] * len(items))))
    dataset.rows.add_intervals(
        "predictive_values", {**setting.keys, "test": [item.name for item in items]}, rows
    )

    index, origins = accuracy.index(dataset), setting.source.origins
    keys = [
        (origins[item.tests[0]], item.name) for item in items if len({origins[t] for t in item.tests}) == 1
    ]
    keys = [key for key in keys if key in index.places]
    if keys and 0 < observed < 1:
        uncertain = not (isinstance(belief.prevalence, Beta) and belief.prevalence.certain[0])
        note = sentences(note, "The prevalence is taken as known." if uncertain else None)
        found = predictive_values.classical(observed, index[keys][0], dataset.level)
        rows = list(lines("classical", found, observed, MERCALDO, texts([note] * len(keys))))
        dataset.rows.add_intervals(
            "predictive_values", {**setting.keys, "test": [name for _, name in keys]}, rows
        )
