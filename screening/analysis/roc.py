"""Graded and measured tests: the ROC curve and its area."""

import numpy as np

from screening.analysis.dataset import Dataset
from screening.analysis.rows import sentences
from screening.stats.accuracy import roc
from screening.stats.distributions.beta import Intervals

_MOST_POINTS = 500
_BACKWARDS = (
    "The area is below 0.5, so the direction may be wrong: "
    'reverse the grades, or use a cut-off such as "<= 35".'
)
_CORRECTED = "Verification is assumed to depend only on this test's result."
_VERIFIED = "From the verified alone, so it is biased if the result decided who was verified."


def run(dataset: Dataset) -> None:
    for grades in dataset.evidence.grades:
        counts = np.array([grades.diseased, grades.healthy])
        keys = {"study": grades.name, "test": grades.marker}
        if not counts.any(axis=1).all():
            note = "The area needs both diseased and healthy people."
            dataset.rows.add("accuracy", **keys, measure="auc", method=["posterior", "classical"], note=note)
            continue
        unverified, (posterior, classical) = (
            np.array(grades.unverified),
            (roc.posterior_area(counts, dataset.level), roc.classical_area(counts, dataset.level)),
        )
        models, note = ("Dirichlet; Beta with the same moments", "Mann–Whitney; DeLong, logit scale"), ""
        if unverified.any() and counts.any(axis=0).all():
            posterior = roc.verified_area(counts, unverified, dataset.level, dataset.rng(counts, unverified))
            counts = counts * (1 + unverified / counts.sum(axis=0))
            classical = Intervals.of(roc.classical_area(counts, dataset.level).estimate, np.nan, np.nan)
            models, note = ("Begg–Greenes; Dirichlet, simulated", "Begg–Greenes; Mann–Whitney"), _CORRECTED
        elif unverified.any():
            note = _VERIFIED
        note = sentences(note, _BACKWARDS if classical.estimate[0] < 0.5 else None)
        if note not in ("", _CORRECTED):
            dataset.warn(f'The ROC curve of {grades.marker} in "{grades.name}": {note}')
        for method, found, model in zip(
            ("posterior", "classical"), (posterior, classical), models, strict=True
        ):
            bare = "There is no variance to go by; see the posterior." if np.isnan(found.lower[0]) else None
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
        dataset.rows.add(
            "roc", **keys, point=list(range(1, len(se) + 1)), sensitivity=se, specificity=sp, note=note
        )
