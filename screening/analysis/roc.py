"""Graded and measured tests: the ROC curve and its area."""

import numpy as np

from screening.analysis.dataset import Dataset
from screening.analysis.rows import sentences
from screening.stats import roc

_MOST_POINTS = 500
_BACKWARDS = (
    "The area is below 0.5, so the direction may be wrong: "
    'reverse the grades, or use a cut-off such as "<= 35".'
)
_VERIFIED = "From the verified alone, so it is biased if the result decided who was verified."


def run(dataset: Dataset) -> None:
    for grades in dataset.evidence.grades:
        counts = np.array([grades.diseased, grades.healthy])
        keys = {"study": grades.name, "test": grades.marker}
        if not counts.any(axis=1).all():
            note = "The area needs both diseased and healthy people."
            dataset.rows.add("accuracy", **keys, measure="auc", method=["posterior", "classical"], note=note)
            continue
        classical = roc.classical_area(counts, dataset.level)
        note = sentences(
            _BACKWARDS if classical.estimate[0] < 0.5 else None, _VERIFIED if grades.unverified else None
        )
        if note:
            dataset.warn(f'The AUC of {grades.marker} in "{grades.name}": {note}')
        for method, found, model in (
            ("posterior", roc.posterior_area(counts, dataset.level), "Dirichlet; Beta with the same moments"),
            ("classical", classical, "Mann–Whitney; DeLong, logit scale"),
        ):
            bare = "These data give no variance; see the posterior." if np.isnan(found.lower[0]) else None
            dataset.rows.add(
                "accuracy",
                **keys,
                measure="auc",
                method=method,
                **found._asdict(),
                model=model,
                note=sentences(note, bare),
            )
        se, sp = roc.curve(counts, _MOST_POINTS)
        dataset.rows.add("roc", **keys, point=list(range(1, len(se) + 1)), sensitivity=se, specificity=sp)
