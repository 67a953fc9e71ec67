"""Random numbers that are seeded by the numbers under analysis.

So no name, layout or other dataset can move a result. The order of the arrays is part of the seed.
"""

import hashlib

import numpy as np
from numpy.typing import ArrayLike


def generator(seed: int, *numbers: ArrayLike) -> np.random.Generator:
    digest = hashlib.sha256()
    for part in numbers:
        digest.update(np.round(np.asarray(part, dtype=float), 8).tobytes())
    return np.random.default_rng([seed, int.from_bytes(digest.digest()[:16])])
