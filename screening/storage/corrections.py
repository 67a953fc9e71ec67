"""The methods that were corrected after a release, and what each correction can move.

A manifest holds the number of the last one that its code knew. To add one, write its function and give it the
next number in `CORRECTIONS`. It should yield nothing for a dataset that it does not touch, and as little as
possible otherwise: `verify --recompute` checks only what no correction reaches.
"""

from collections.abc import Callable, Iterator
from math import isnan
from typing import NamedTuple

from screening.evidence import Sample, Survey
from screening.labels import POOLED, PREDICTED
from screening.reading.cells.synonyms import HEADINGS, fold
from screening.storage.dependencies import (
    DECISION_TABLES,
    Dependencies,
    Row,
    StoredDataset,
    of_scenarios,
    where,
)
from screening.tables import TABLES

WORDING = ("note", "model", "change", "caution")  # columns that any release may reword
_POSTERIOR, _BOTH = ["posterior"], ["posterior", "classical"]


class CorrectedMethod(NamedTuple):
    number: int
    name: str
    reach: Callable[[StoredDataset], Iterator[Dependencies]]


def _shrunk_prior(dataset: StoredDataset) -> Iterator[Dependencies]:
    markers = {test.name: test.marker for test in dataset.evidence.tests}
    joint = {frozenset(sample.tests) for sample in dataset.evidence.samples if len(sample.tests) > 1}
    together = frozenset().union(*joint)  # tables that overlap are joined
    names = []
    for name, scenario in dataset.settings.scenarios.items():
        used = dataset.offered(scenario) | dataset.surveyed(scenario)
        if len({markers[test] for test in used & together}) >= 3:
            names.append(name)
    yield from of_scenarios(names)


def _grades(dataset: StoredDataset) -> Iterator[Dependencies]:
    graded = [test.name for test in dataset.evidence.tests if test.marker != test.name]
    yield from of_scenarios(dataset.using(graded))
    # Where grades were fitted and not counted, their prior reaches the estimates too.
    fitted = [one for one in dataset.evidence.samples if any(one.unverified) or "?" in "".join(one.patterns)]
    tables: list[Sample | Survey] = [*fitted, *dataset.evidence.surveys]
    if any(len(set(table.tests) & set(graded)) > 1 for table in tables):
        for table in ("accuracy", "predictive_values", "prevalence"):
            yield Dependencies(table, where(method=_POSTERIOR))
        yield Dependencies("comparison", where(), ["p_better"])


def _pooling_prior(dataset: StoredDataset) -> Iterator[Dependencies]:
    if dataset.pooled:
        yield Dependencies("accuracy", where(study=dataset.models(POOLED, PREDICTED), method=_POSTERIOR))
        yield Dependencies("pooling", where(method=_POSTERIOR))
        yield from dataset.resting_on(dataset.pooled, _POSTERIOR)


def _like_with_like(dataset: StoredDataset) -> Iterator[Dependencies]:
    once = {test for (_, test), studies in dataset.studies.items() if studies == 1} | dataset.unstudied
    both = dataset.using(dataset.pooled).keys() & dataset.using(once).keys()
    scenarios = dataset.settings.scenarios
    yield from of_scenarios([name for name in both if scenarios[name].study in (None, PREDICTED)])


def _reported_intervals(dataset: StoredDataset) -> Iterator[Dependencies]:
    studies, tests = set(), set()
    for report in dataset.evidence.reports:
        if any(isnan(size) and not isnan(low) for size, low in zip(report.size, report.lower, strict=True)):
            studies.add(report.name)
            tests.add(report.test)
    if not tests:
        return
    for table in ("accuracy", "precision"):
        yield Dependencies(table, where(study=studies | dataset.models(POOLED, PREDICTED), test=tests))
    for table in ("pooling", "homogeneity"):
        yield Dependencies(table, where(test=tests))
    yield from dataset.resting_on(tests, _BOTH)


def _reference(dataset: StoredDataset) -> Iterator[Dependencies]:
    if dataset.settings.reference_accuracy or dataset.evidence.references:
        yield from (Dependencies(table, where()) for table in TABLES if table != "association")
        return
    # Counts stored before this correction lack the reference's heading, so only a row's name can point to it.
    files = (dataset.settings, *dataset.settings.files.values())
    headings = {fold(heading) for heading in HEADINGS["reference"]}
    for file in files:
        headings.update(fold(heading) for heading in file.columns.get("reference", ()))
    named = {test for _, test in dataset.studies if fold(test) in headings}
    if named and len(dataset.tables) > 1:
        yield Dependencies("accuracy", where(test=named))


def _validation(dataset: StoredDataset) -> Iterator[Dependencies]:
    counted = {test for sample in dataset.evidence.samples if not sample.reported for test in sample.tests}
    names = dataset.using(counted).keys() & dataset.decisions.keys()
    if names:
        yield Dependencies("ranking", where(scenario=names), ["validated_loss"])
    # Whether a tree is admitted rests on the folds, and all the advice on that.
    for reach in of_scenarios([name for name in names if dataset.decisions[name].adaptive], DECISION_TABLES):
        yield reach._replace(only_with=("loss_terms", "admitted"))


def _simulated(dataset: StoredDataset) -> list[str]:
    return [name for name, scenario in dataset.decisions.items() if dataset.is_simulated(scenario)]


def _ties(dataset: StoredDataset) -> Iterator[Dependencies]:
    yield from of_scenarios(_simulated(dataset), DECISION_TABLES)


def _partial_information(dataset: StoredDataset) -> Iterator[Dependencies]:
    if names := _simulated(dataset):
        yield Dependencies("information", where(scenario=names, measure=["evppi", "evsi"]))


def _rounding_noise(dataset: StoredDataset) -> Iterator[Dependencies]:
    def is_noise(column: str) -> Callable[[Row], bool]:
        return lambda row: abs(row[column] or 0) <= 1e-9 * abs(row["total_loss"] or 0)

    for column in ("inb", "information_value") if dataset.decisions else ():
        yield Dependencies("ranking", is_noise(column), [column])


def _ratios_in_a_new_setting(dataset: StoredDataset) -> Iterator[Dependencies]:
    if not dataset.pooled:
        return
    predicted, limits = dataset.models(PREDICTED), ["lower", "upper"]
    ratios = ["lr_positive", "lr_negative", "diagnostic_odds_ratio"]
    yield Dependencies("accuracy", where(study=predicted, measure=ratios, method=["classical"]), limits)
    scenarios = dataset.using(dataset.pooled)
    yield Dependencies(
        "predictive_values", where(scenario=scenarios, measure=["ppv", "npv"], method=["classical"]), limits
    )


CORRECTIONS = (
    CorrectedMethod(1, "the shrunk prior for three or more tests given together", _shrunk_prior),
    CorrectedMethod(2, "the prior of grades and the trees that branch on them", _grades),
    CorrectedMethod(3, "the prior for pooling studies", _pooling_prior),
    CorrectedMethod(4, "carrying all of a scenario's tests to a new setting", _like_with_like),
    CorrectedMethod(5, "reported intervals as counts", _reported_intervals),
    CorrectedMethod(6, "the stated accuracy of a reference standard", _reference),
    CorrectedMethod(7, "the validation of the best rule and tree", _validation),
    CorrectedMethod(8, "ties within simulation error", _ties),
    CorrectedMethod(9, "EVPPI and EVSI from simulated posteriors", _partial_information),
    CorrectedMethod(10, "rounding noise in net benefits", _rounding_noise),
    CorrectedMethod(11, "the classical limits of ratios in a new setting", _ratios_in_a_new_setting),
)
LATEST = CORRECTIONS[-1].number


def between(known: int, now: int, dataset: StoredDataset) -> dict[str, list[Dependencies]]:
    """By name, the corrections after the number `known` and up to `now` that apply to a dataset."""
    later = [method for method in CORRECTIONS if known < method.number <= now]
    reaches = {method.name: list(method.reach(dataset)) for method in later}
    return {name: found for name, found in reaches.items() if found}
