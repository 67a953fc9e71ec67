"""What the column `model` says in the tables of the accuracy stage. No code may decide anything by these."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from screening.messages import numbers

CLOPPER_PEARSON = "Clopper–Pearson"
KORN_GRAUBARD = "Korn–Graubard"
EFFECTIVE_BETA = "Beta of effective counts"
MOVER = "MOVER"
LOG_WALD = "Wald, log scale"
JEFFREYS_BETA = "Beta, Jeffreys priors"
_AT_EFFECTIVE_SIZE = f"{CLOPPER_PEARSON} at the effective size"


class Models(NamedTuple):
    """The names of one way to estimate accuracy, by method."""

    classical: str
    posterior: str
    # With plain counts, a derived measure such as a ratio is named by its own limits alone.
    plain_counts: bool = False

    def derived(self, limits: str) -> str:
        """The classical name for a measure that is computed from the sensitivity and the specificity."""
        return limits if self.plain_counts else f"{self.classical}; {limits}"


def median(posterior: str) -> str:
    """For a ratio, whose posterior is summed up by its median."""
    return f"{posterior}; median"


def mcmc(effective_draws: float) -> str:
    """
    >>> mcmc(1234), mcmc(12)
    ('MCMC, about 1,200 effective draws', 'MCMC, about 100 effective draws')
    """
    return f"MCMC, about {numbers.count(max(round(effective_draws, -2), 100))} effective draws"


COUNTS = Models(CLOPPER_PEARSON, "Beta", plain_counts=True)
REPORTED = Models("As reported", "Beta fitted to the report")
WEIGHTED = Models(KORN_GRAUBARD, EFFECTIVE_BETA)
IMPERFECT_REFERENCE = Models(f"Staquet; {_AT_EFFECTIVE_SIZE}", "Imperfect reference; simulated")
PARTIAL_VERIFICATION = Models(
    f"Begg–Greenes, by EM; {_AT_EFFECTIVE_SIZE}", "Begg–Greenes; Dirichlet, simulated"
)
MISSING_RESULTS = Models(
    f"Missing at random, by EM; {_AT_EFFECTIVE_SIZE}", "Missing at random; Dirichlet, simulated"
)


def latent_class(effective_draws: float) -> Models:
    return Models(f"Latent class, by EM; {_AT_EFFECTIVE_SIZE}", f"Latent class; {mcmc(effective_draws)}")


# How the posterior of a meta-analysis was found.
Sampler = Literal["importance sampling", "normal approximation"]


def meta_analysis(sampler: Sampler) -> Models:
    model = "Bivariate binomial random effects"
    return Models(f"{model}, Laplace; Wald, logit scale", f"{model}; {sampler}")


AREA = Models("Mann–Whitney; DeLong, logit scale", "Dirichlet; Beta with the same moments")
AREA_PARTIAL_VERIFICATION = Models("Begg–Greenes; Mann–Whitney", PARTIAL_VERIFICATION.posterior)
AREA_IMPERFECT_REFERENCE = Models(
    "Staquet; Mann–Whitney; DeLong and the delta method", IMPERFECT_REFERENCE.posterior
)

KAPPA = "Cohen; limits of Fleiss, Cohen and Everitt"
KAPPA_WITHOUT_LIMITS = "Cohen"
SHARE_WITHOUT_LIMITS = "Share"

# How two tests on the same people were compared.
Comparison = Literal[
    "counts",
    "effective counts",
    "discordant verified",
    "missing at random",
    "imperfect reference",
    "areas",
    "areas without limits",
]
COMPARISONS: Mapping[Comparison, str] = {
    "counts": "Exact McNemar; Bonett–Price limits",
    "effective counts": "Effective counts; McNemar; Bonett–Price limits",
    "discordant verified": "Exact McNemar; Wald limits",
    "missing at random": "Missing at random, by EM; Wald",
    "imperfect reference": "Staquet; Wald",
    "areas": "DeLong; normal posterior",
    "areas without limits": "DeLong",
}
