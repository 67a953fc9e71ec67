"""The table `comparison`: paired differences in accuracy between two tests on the same people."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from screening.analysis import weighted
from screening.analysis.accuracy.mixtures import MixtureFit
from screening.analysis.accuracy.single_study.sources.base import SampleModel
from screening.analysis.accuracy.single_study.sources.weighted import paired_counts
from screening.analysis.accuracy.single_study.studies import StudyFits
from screening.analysis.notes import MEASURES, STATUSES
from screening.analysis.panel import Combination, columns, signs
from screening.analysis.priors import Prior
from screening.analysis.rows import Rows, rows
from screening.evidence import Sample
from screening.messages.accuracy.comparison import CountsNotComparable, NoDiscordantPairs
from screening.messages.accuracy.estimates import NoResultsForStatus
from screening.messages.accuracy.models import COMPARISONS, Comparison
from screening.messages.base import NO_NOTES, Notes
from screening.stats.accuracy import comparison
from screening.stats.distributions.beta import Array, Intervals, z_score
from screening.stats.mixture import likelihood

# By status, the cells of a pair (++, +-, -+, --) in which only the first test is right, and only the second.
_DISCORDANT = ([1, 2], [2, 1])
Pair = tuple[str, str]


class Difference(NamedTuple):
    """One measure of a test, less that of the test `versus`."""

    study: str
    test: str
    versus: str
    measure: str
    difference: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    p_value: float = np.nan
    p_better: float = np.nan
    method: Comparison | None = None  # None if the tests could not be compared
    note: Notes = NO_NOTES


class _PairedResults:
    """A sample's results, read once for all its pairs."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self._signs = dict(zip(sample.tests, np.ascontiguousarray(signs(sample.patterns).T), strict=True))
        self._people = np.array([sample.diseased, sample.healthy, sample.unverified])

    def people(self, pair: Pair, status: int) -> Array:
        """The four counts of the paired table, among those who had both tests."""
        first, second = (self._signs[test] for test in pair)
        had_both = (first >= 0) & (second >= 0)
        return np.bincount(2 * (first != 1) + (second != 1), self._people[status] * had_both, 4)

    def discordant_all_verified(self, pair: Pair) -> bool:
        """Whether every discordant pair was verified, so that McNemar's test still holds."""
        first, second = (self._signs[test] for test in pair)
        all_had_both = (first >= 0).all() and (second >= 0).all()
        return bool(all_had_both and not self._people[2, first != second].any())


class _Rates:
    """Every test's accuracy in a fit, worked out once for all its pairs."""

    def __init__(self) -> None:
        self._tests: tuple[str, ...] = ()
        self._found: list[tuple[Array, Array]] = []

    def differences(self, found: MixtureFit, pair: Pair, status: int) -> list[Array]:
        """The pair's difference at the likelihood's maxima, the best fit and the draws: each points × 1."""
        assert found.best and found.maxima
        (tests,) = found.tests
        if tests != self._tests:
            singles = [Combination((test,)) for test in tests]
            self._tests = tests
            self._found = [found.rates(at, singles) for at in (found.maxima, found.best, found.draws.state)]
        first, second = columns(pair, tests)
        return [rates[status][:, [first]] - rates[status][:, [second]] for rates in self._found]


def fit(samples: Sequence[Sample], studies: StudyFits, prior: Prior, level: float) -> Iterator[Difference]:
    for sample in samples:
        if len(sample.tests) == 1:
            continue
        model = studies.model_of(sample)
        modelled = {one.tests for _, found in model.fitted for one in found} if model else set()
        plain = {test for test in sample.tests if not model and studies.is_counted(sample, [test])}
        crossed, rates = _PairedResults(sample), _Rates()
        for pair in prior.panel.pairs(sample.tests):
            has_gaps = any((test,) in modelled for test in pair)
            if has_gaps and pair not in modelled:  # too many tests to fit jointly
                continue
            if not model and not sample.sampling and not plain.issuperset(pair):
                note = Notes(CountsNotComparable())
                yield from (Difference(sample.name, *pair, measure, note=note) for measure in MEASURES)
                continue
            for status in (0, 1):
                counted = _counted(crossed, pair, status, prior, level)
                yield (
                    _fitted(model, crossed, rates, counted, status, level) if model and has_gaps else counted
                )


def _counted(crossed: _PairedResults, pair: Pair, status: int, prior: Prior, level: float) -> Difference:
    """McNemar's test on the people who had both tests."""
    sample = crossed.sample
    subject = Difference(sample.name, *pair, MEASURES[status])
    people = crossed.people(pair, status)
    if sample.sampling:
        people = paired_counts(prior.panel, sample, pair, status, level)
    if not people.any():
        return subject._replace(note=Notes(NoResultsForStatus(STATUSES[status])))
    only_first, only_second = people[_DISCORDANT[status]]
    first_weight, second_weight = (people + prior.weights(pair, sample.tests)[status])[_DISCORDANT[status]]
    difference, lower, upper = comparison.paired_difference(only_first, only_second, people.sum(), level)
    return subject._replace(
        difference=difference[0],
        lower=lower[0],
        upper=upper[0],
        p_value=comparison.mcnemar(only_first, only_second),
        p_better=special.betainc(second_weight, first_weight, 0.5),
        method="effective counts" if sample.sampling else "counts",
        note=Notes(weighted.note(sample), None if only_first + only_second else NoDiscordantPairs()),
    )


def _fitted(
    model: SampleModel, crossed: _PairedResults, rates: _Rates, counted: Difference, status: int, level: float
) -> Difference:
    """A Wald test from the sample's model; but McNemar's test, from `counted`, where that still holds."""
    pair = counted.test, counted.versus
    found = model.fit_for(pair)
    at_maxima, best, drawn = rates.differences(found, pair, status)
    result = Difference(counted.study, *pair, counted.measure, note=Notes(model.why_unidentified))
    if found.identifies(at_maxima).all():
        error = np.sqrt(likelihood.covariance(best, best))
        margin = z_score(level) * np.where(error > 1e-6, error, np.nan)
        estimate, lower, upper = Intervals.from_limits(
            best[0], *np.clip([best[0] - margin, best[0] + margin], -1, 1)
        )
        result = result._replace(
            difference=estimate[0],
            lower=lower[0],
            upper=upper[0],
            p_value=2 * special.ndtr(-np.abs(estimate) * z_score(level) / margin)[0],
            p_better=float(np.mean(drawn > 0)),
            method=model.comparison_method,
            note=Notes(model.assumption(found)),
        )
    if model.trusts_reference and crossed.discordant_all_verified(pair) and not np.isnan(counted.p_value):
        return result._replace(
            p_value=counted.p_value, p_better=counted.p_better, method="discordant verified"
        )
    return result


def table(differences: Iterable[Difference]) -> Iterator[Rows]:
    for difference in differences:
        values = difference._asdict()
        method = values.pop("method")
        yield rows("comparison", **values, model=COMPARISONS[method] if method else "")
