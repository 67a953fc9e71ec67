"""Standard errors of estimates from screening, by their source (Gastwirth 1987, sections 2 and 3)."""

import numpy as np

from screening.stats.distributions.beta import Array


@np.errstate(all="ignore")
def by_source(prevalence: Array, se: Array, sp: Array, sizes: Array) -> dict[str, dict[str, Array]]:
    """The standard errors of the PPV, the NPV and the prevalence, by the delta method.

    Three proportions are observed: the apparent prevalence, Se and Sp. An estimate's variance is the sum
    over them of slope² · proportion · (1 − proportion) / size.

    Parameters
    ----------
    prevalence, se, sp : (plans,)
        The values that are planned for.
    sizes : (3, plans)
        The people screened, and the cases and the healthy people of the validation study.

    >>> found = by_source(*np.array([[0.05], [0.977], [0.926]]), np.array([[500], [88], [297]]))
    >>> found["ppv"]["se"].round(4)
    array([0.1544])
    """
    youden = np.where(se + sp > 1 + 1e-12, se + sp - 1, np.nan)
    apparent = prevalence * se + (1 - prevalence) * (1 - sp)
    ppv = prevalence * se / apparent
    npv = (1 - prevalence) * sp / (1 - apparent)

    # Each has a row for the apparent rate, for Se and for Sp.
    zero, one = np.zeros_like(apparent), np.ones_like(apparent)
    prevalence_slopes = np.array([one, -prevalence, 1 - prevalence]) / youden
    ppv_slopes = (se * prevalence_slopes + [-ppv, prevalence, zero]) / apparent
    npv_slopes = (-sp * prevalence_slopes + [npv, zero, 1 - prevalence]) / (1 - apparent)
    binomial_variances = np.array([apparent * (1 - apparent), se * (1 - se), sp * (1 - sp)])
    return {
        "ppv": _decomposed(ppv, ppv_slopes**2 * binomial_variances, sizes),
        "npv": _decomposed(npv, npv_slopes**2 * binomial_variances, sizes),
        "prevalence": _decomposed(prevalence, prevalence_slopes**2 * binomial_variances, sizes),
    }


def _decomposed(estimate: Array, per_person: Array, sizes: Array) -> dict[str, Array]:
    """The standard error, and each source's share of the variance.

    `per_person` is the variance that each source would add if it rested on one person.
    """
    variances = per_person / sizes
    from_screened, from_sensitivity, from_specificity = variances
    total = _unless_zero(variances.sum(axis=0))
    _, per_case, per_healthy_person = per_person
    return {
        "estimate": estimate,
        "se_known": np.sqrt(_unless_zero(from_screened)),
        "se": np.sqrt(total),
        "share_screened": from_screened / total,
        "share_sensitivity": from_sensitivity / total,
        "share_specificity": from_specificity / total,
        "allocation": np.sqrt(per_case / per_healthy_person),  # Neyman's: cases for each healthy person
    }


def _unless_zero(variance: Array) -> Array:
    return np.where(variance > 1e-28, variance, np.nan)
