"""How precise an estimate from screening will be, and why (Gastwirth 1987, sections 2 and 3)."""

import numpy as np

from screening.stats.distributions.beta import Array


@np.errstate(all="ignore")
def by_source(prevalence: Array, se: Array, sp: Array, sizes: Array) -> dict[str, dict[str, Array]]:
    """By the delta method. `sizes` holds the numbers screened, of validated cases and of healthy people.

    >>> found = by_source(*np.array([[0.05], [0.977], [0.926]]), np.array([[500], [88], [297]]))
    >>> found["ppv"]["se"].round(4)
    array([0.1544])
    """
    youden = np.where(se + sp > 1 + 1e-12, se + sp - 1, np.nan)
    p = prevalence * se + (1 - prevalence) * (1 - sp)
    ppv, npv = prevalence * se / p, (1 - prevalence) * sp / (1 - p)
    # Slopes against the three things that are observed: the apparent rate, Se and Sp.
    zero = np.zeros_like(p)
    slope = np.array([zero + 1, -prevalence, 1 - prevalence]) / youden
    slopes = {
        "ppv": (ppv, (se * slope + [-ppv, prevalence, zero]) / p),
        "npv": (npv, (-sp * slope + [npv, zero, 1 - prevalence]) / (1 - p)),
        "prevalence": (prevalence, slope),
    }
    found = {}
    for measure, (estimate, slope) in slopes.items():
        per_person = slope**2 * [p * (1 - p), se * (1 - se), sp * (1 - sp)]
        terms = per_person / sizes
        total = np.where(terms.sum(axis=0) > 1e-28, terms.sum(axis=0), np.nan)
        found[measure] = {
            "estimate": estimate,
            "se_known": np.sqrt(np.where(terms[0] > 1e-28, terms[0], np.nan)),
            "se": np.sqrt(total),
            **dict(
                zip(("share_screened", "share_sensitivity", "share_specificity"), terms / total, strict=True)
            ),
            "allocation": np.sqrt(per_person[1] / per_person[2]),
        }
    return found
