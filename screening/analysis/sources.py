"""Which evidence gives the accuracy of a set of tests, for the stages that build on it."""

from collections.abc import Sequence

from screening.analysis import latent, measured
from screening.analysis.dataset import Dataset
from screening.analysis.latent import Latent
from screening.analysis.measured import PRIOR, Source
from screening.labels import LATENT, within
from screening.stats.belief import restricted


def _latent_for(dataset: Dataset, test: str, stratum: str, study: str | None) -> tuple[str, Latent] | None:
    """The latent class fit, if it is asked for or if no study measured the test."""
    if study == LATENT or (study is None and not measured.tables_for(dataset, test, stratum)):
        for where in dict.fromkeys([stratum, ""]):
            if (found := latent.of_stratum(dataset, where)) and test in found.tests:
                return where, found
    return None


def has_evidence(dataset: Dataset, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
    return bool(_latent_for(dataset, test, stratum, study)) or measured.has_evidence(
        dataset, test, stratum, study, sides
    )


def gives_test(dataset: Dataset, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
    """Whether the evidence also identifies the test when it is given alone."""
    if not has_evidence(dataset, test, stratum, study, sides):
        return False
    return accuracy_of(dataset, [test], stratum, study).block_of(test).identifies(test, sides)


def accuracy_of(dataset: Dataset, tests: Sequence[str], stratum: str, study: str | None = None) -> Source:
    found = next(filter(None, (_latent_for(dataset, test, stratum, study) for test in tests)), None)
    if found is None:
        return measured.accuracy_of(dataset, tests, stratum, study)
    return from_latent(dataset, tests, stratum, *found)


def from_latent(dataset: Dataset, tests: Sequence[str], stratum: str, where: str, fit: Latent) -> Source:
    rest = measured.accuracy_of(dataset, [test for test in tests if test not in fit.tests], stratum)
    blocks = restricted(fit.fit.blocks(), tests)
    origins = rest.origins | {test: within(LATENT, where) for test in tests if test in fit.tests}
    name = (
        within(LATENT, stratum) if set(rest.origins.values()) <= {PRIOR} else measured.label(origins, stratum)
    )
    return Source(name, (*blocks, *rest.blocks), origins, (fit.note, *rest.notes), coupled=True)
