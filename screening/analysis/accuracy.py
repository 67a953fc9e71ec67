"""Stage 1: accuracy."""

import numpy as np

from screening.analysis import association, comparison, latent, pooling, precision, roc, studies
from screening.analysis.dataset import Dataset, fitted
from screening.analysis.estimates import Estimates
from screening.analysis.rows import noted
from screening.stats.accuracy import measures as accuracy
from screening.stats.distributions.beta import Array, Beta, Intervals

_NEEDS = {
    "sensitivity": (0,),
    "false_negative_rate": (0,),
    "specificity": (1,),
    "false_positive_rate": (1,),
}


def _batches(dataset: Dataset) -> list[Estimates]:
    return [*studies.batches(dataset), *pooling.batches(dataset), *latent.batches(dataset)]


@fitted
def index(dataset: Dataset) -> studies.Index:
    """What this stage publishes as classical, for the later ones."""
    return studies.Index(_batches(dataset))


def run(dataset: Dataset) -> None:
    batches = _batches(dataset)
    for batch in batches:
        _publish(dataset, batch)
    pooling.publish(dataset)
    precision.run(dataset, batches)
    for part in (roc, comparison, association):
        part.run(dataset)


def _publish(dataset: Dataset, batch: Estimates) -> None:
    se, sp = batch.posterior
    if isinstance(se, Beta) and isinstance(sp, Beta):
        methods = {"posterior": accuracy.posterior(se, sp, dataset.level)}
    else:
        methods = {"posterior": accuracy.from_draws(np.asarray(se), np.asarray(sp), dataset.level)}
    if batch.classical:
        methods["classical"] = accuracy.classical(batch.classical, dataset.level)

    useless = methods.get("classical", methods["posterior"])["youden"].estimate <= 1e-12
    note = noted(batch.note, useless, "No better than chance here; check which result is positive.")
    lines = [
        (
            found[measure],
            {
                "measure": measure,
                "method": method,
                "model": _model(batch, method, measure),
                "note": _note(note, batch, method, measure, found[measure]),
            },
        )
        for measure in methods["posterior"]
        for method, found in methods.items()
    ]
    dataset.rows.add_intervals("accuracy", {"study": batch.study, "test": batch.test}, lines)


def _model(batch: Estimates, method: str, measure: str) -> str:
    model = batch.models[method == "posterior"]
    if measure in accuracy.RATIOS:
        return f"{model}; median" if method == "posterior" else _derived(model, "Wald, log scale")
    return _derived(model, "MOVER") if (measure, method) == ("youden", "classical") else model


def _derived(model: str, interval: str) -> str:
    return interval if model == "Clopper–Pearson" else f"{model}; {interval}"


def _note(note: Array, batch: Estimates, method: str, measure: str, interval: Intervals) -> Array:
    unseen = ~(batch.sizes > 0)
    needs = _NEEDS.get(measure, (0, 1))
    for status in needs:
        note = noted(note, unseen[:, status], f"No results from {('diseased', 'healthy')[status]} people.")
    if method == "classical" and measure in accuracy.RATIOS:
        zero = np.isnan(interval.lower) & ~unseen.any(axis=1) & np.isfinite(batch.sizes).all(axis=1)
        note = noted(note, zero, "A zero cell, left uncorrected; see the posterior.")
    return note
