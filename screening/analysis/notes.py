"""The sentences that stand beside numbers, one note for each row."""

from collections.abc import Sequence

import numpy as np

from screening.stats.distributions.beta import Array

MEASURES = ("sensitivity", "specificity")  # by status
STATUSES = ("diseased", "healthy")
REPRESENTATIVE = "Holds only for a representative sample."
ZERO_CELL = "A zero cell, left uncorrected; see the posterior."


def texts(values: Sequence[str]) -> Array:
    return np.array(values, dtype=object)


def repeated(note: str, rows: int) -> Array:
    return np.full(rows, note, dtype=object)


def sentences(*parts: str | None) -> str:
    return " ".join(dict.fromkeys(part for part in parts if part))


def noted(notes: Array, where: Array | np.bool_, text: str) -> Array:
    """The notes, with a sentence added to some."""
    if where.any():
        notes = notes.copy()
        notes[where] = [f"{note} {text}" if note else text for note in notes[where]]
    return notes
