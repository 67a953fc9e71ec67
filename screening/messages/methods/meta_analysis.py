"""The methods' sentences on several studies of one test."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import literature, numbers
from screening.messages.accuracy.models import Sampler
from screening.messages.methods.base import Parts, Statement, listed_briefly


class PooledMarker(NamedTuple):
    marker: str
    by_cutoff: bool
    stratum: str
    studies: int

    def __str__(self) -> str:
        name = f"each cut-off of {self.marker}" if self.by_cutoff else self.marker
        return f"{name} ({self.stratum})" if self.stratum else name


class BivariateModel(Statement):
    topic = "pooling"
    simulated = True
    markers: Sequence[PooledMarker]
    samplers: Sequence[Sampler]
    mean_sd: float
    spread: float

    def parts(self) -> Parts:
        by_studies: dict[int, list[str]] = {}
        for marker in self.markers:
            by_studies.setdefault(marker.studies, []).append(str(marker))
        studies = listed_briefly(
            f"{numbers.count(count)} studies of {listed_briefly(names)}"
            for count, names in by_studies.items()
        )
        yield f"the {studies} were pooled by the bivariate binomial random-effects model"
        yield literature.CHU_COLE
        yield (
            f", with Laplace's approximation; its posterior was found by {' or '.join(self.samplers)}, "
            f"under Normal(0, {numbers.stated(self.mean_sd)}²) priors on the mean logits, "
            f"half-normal({numbers.stated(self.spread)}) priors on their standard deviations and a "
            "uniform prior on their correlation, and gave both a summary and a prediction for a new setting"
        )


class HomogeneityTests(Statement):
    topic = "homogeneity"
    compared: Sequence[Literal["proportions", "grades"]]

    def parts(self) -> Parts:
        tests = [
            "the Kruskal–Wallis test of the grades" if what == "grades" else "Pearson's χ² test"
            for what in self.compared
        ]
        yield f"differences between studies were tested by {' and by '.join(tests)}"
