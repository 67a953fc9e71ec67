"""The predicates that `corrections.py` names. Each selects the results of a dataset that meet a condition.

A predicate yields nothing for a dataset that does not meet it. What it yields holds for all of a correction's
tables, unless it names fewer.
"""

from collections.abc import Callable, Collection, Iterator
from math import isnan

from screening.evidence import Sample, Survey
from screening.labels import LATENT, POOLED, PREDICTED
from screening.reading.cells.synonyms import HEADINGS, fold
from screening.storage.affected import SCENARIO_TABLES, Affected, Row, where
from screening.storage.dependencies import StoredDataset

_POSTERIOR, _CLASSICAL = ["posterior"], ["classical"]


def in_scenarios(names: Collection[str]) -> Iterator[Affected]:
    if names:
        yield Affected(where(scenario=names), SCENARIO_TABLES)


def downstream(
    dataset: StoredDataset, tests: Collection[str], methods: Collection[str]
) -> Iterator[Affected]:
    """The results of surveys, programmes and scenarios that depend on these tests' accuracy."""
    moved = set(tests)
    surveys = [survey for survey in dataset.evidence.surveys if moved & set(survey.tests)]
    if any(len(survey.tests) > 1 for survey in surveys):  # one latent class fit may join all the surveys
        surveys = dataset.evidence.surveys
        moved |= dataset.unstudied
        yield Affected(where(study=dataset.models(LATENT), method=methods), ["accuracy"])
    if surveys:
        yield Affected(where(population={survey.name for survey in surveys}, method=methods), ["prevalence"])
    if dataset.settings.missed_cases.sensitivity is None:
        yield Affected(where(test=moved), ["missed_cases", "missed_distribution"])
    yield from in_scenarios(dataset.using(moved))


def three_together(dataset: StoredDataset) -> Iterator[Affected]:
    """Scenarios with three or more markers that were measured in the same people."""
    markers = {test.name: test.marker for test in dataset.evidence.tests}
    joint = {frozenset(sample.tests) for sample in dataset.evidence.samples if len(sample.tests) > 1}
    together = frozenset().union(*joint)  # tables that overlap are joined
    names = []
    for name, scenario in dataset.settings.scenarios.items():
        used = dataset.candidates(scenario) | dataset.surveyed(scenario)
        if len({markers[test] for test in used & together}) >= 3:
            names.append(name)
    yield from in_scenarios(names)


def graded(dataset: StoredDataset) -> Iterator[Affected]:
    """Scenarios with a graded test; and the estimates too, where its grades were fitted and not counted."""
    cuts = [test.name for test in dataset.evidence.tests if test.marker != test.name]
    yield from in_scenarios(dataset.using(cuts))
    fitted = [one for one in dataset.evidence.samples if any(one.unverified) or "?" in "".join(one.patterns)]
    tables: list[Sample | Survey] = [*fitted, *dataset.evidence.surveys]
    if any(len(set(table.tests) & set(cuts)) > 1 for table in tables):
        yield Affected(where(method=_POSTERIOR), ["accuracy", "predictive_values", "prevalence"])
        yield Affected(where(), ["comparison"], ["p_better"])


def pooled_posterior(dataset: StoredDataset) -> Iterator[Affected]:
    """The posterior of each meta-analysis, and all that depends on it."""
    if dataset.pooled:
        yield Affected(where(study=dataset.models(POOLED, PREDICTED), method=_POSTERIOR), ["accuracy"])
        yield Affected(where(method=_POSTERIOR), ["pooling"])
        yield from downstream(dataset, dataset.pooled, _POSTERIOR)


def partly_pooled(dataset: StoredDataset) -> Iterator[Affected]:
    """Scenarios in a new setting that have both a pooled test and one with a single study, or none."""
    once = {test for (_, test), studies in dataset.studies.items() if studies == 1} | dataset.unstudied
    both = dataset.using(dataset.pooled).keys() & dataset.using(once).keys()
    scenarios = dataset.settings.scenarios
    yield from in_scenarios([name for name in both if scenarios[name].study in (None, PREDICTED)])


def interval_without_size(dataset: StoredDataset) -> Iterator[Affected]:
    """Accuracy that was reported with an interval but no sample size, and all that depends on it."""
    studies, tests = set(), set()
    for report in dataset.evidence.reports:
        if any(isnan(size) and not isnan(low) for size, low in zip(report.size, report.lower, strict=True)):
            studies.add(report.name)
            tests.add(report.test)
    if not tests:
        return
    studies |= dataset.models(POOLED, PREDICTED)
    yield Affected(where(study=studies, test=tests), ["accuracy", "precision"])
    yield Affected(where(test=tests), ["pooling", "homogeneity"])
    yield from downstream(dataset, tests, [*_POSTERIOR, *_CLASSICAL])


def stated_reference(dataset: StoredDataset) -> Iterator[Affected]:
    """Everything, if the accuracy of a reference standard is stated."""
    if dataset.settings.reference_accuracy or dataset.evidence.references:
        yield Affected(where())
        return
    # Counts stored before correction 6 lack the reference's heading, so only a row's name can point to it.
    files = (dataset.settings, *dataset.settings.files.values())
    headings = {fold(heading) for heading in HEADINGS["reference"]}
    for file in files:
        headings.update(fold(heading) for heading in file.columns.get("reference", ()))
    named = {test for _, test in dataset.studies if fold(test) in headings}
    if named and len(dataset.tables) > 1:
        yield Affected(where(test=named), ["accuracy"])


def cross_validated(dataset: StoredDataset) -> Iterator[Affected]:
    """The validated loss of each decision that has counts, and the advice if a tree's admission changed."""
    counted = {test for sample in dataset.evidence.samples if not sample.reported for test in sample.tests}
    names = dataset.using(counted).keys() & dataset.decisions.keys()
    if names:
        yield Affected(where(scenario=names), ["ranking"], ["validated_loss"])
    # Whether a tree is admitted depends on the folds, and all the advice on that.
    for part in in_scenarios([name for name in names if dataset.decisions[name].adaptive]):
        yield part._replace(only_with=("loss_terms", "admitted"))


def simulated(dataset: StoredDataset) -> Iterator[Affected]:
    """Decisions whose posterior is simulated."""
    yield from in_scenarios(_simulated_decisions(dataset))


def simulated_partial_information(dataset: StoredDataset) -> Iterator[Affected]:
    """EVPPI and EVSI, in decisions whose posterior is simulated."""
    if names := _simulated_decisions(dataset):
        yield Affected(where(scenario=names, measure=["evppi", "evsi"]))


def _simulated_decisions(dataset: StoredDataset) -> list[str]:
    return [name for name, scenario in dataset.decisions.items() if dataset.is_simulated(scenario)]


def negligible_benefit(dataset: StoredDataset) -> Iterator[Affected]:
    """Net benefits and values of information that are within rounding error of 0."""

    def is_noise(column: str) -> Callable[[Row], bool]:
        return lambda row: abs(row[column] or 0) <= 1e-9 * abs(row["total_loss"] or 0)

    for column in ("inb", "information_value") if dataset.decisions else ():
        yield Affected(is_noise(column), columns=[column])


def predicted_ratio(dataset: StoredDataset) -> Iterator[Affected]:
    """The classical limits of ratios and predictive values, where they are predicted for a new setting."""
    if not dataset.pooled:
        return
    limits = ["lower", "upper"]
    ratios = ["lr_positive", "lr_negative", "diagnostic_odds_ratio"]
    predicted = where(study=dataset.models(PREDICTED), measure=ratios, method=_CLASSICAL)
    yield Affected(predicted, ["accuracy"], limits)
    in_use = where(scenario=dataset.using(dataset.pooled), measure=["ppv", "npv"], method=_CLASSICAL)
    yield Affected(in_use, ["predictive_values"], limits)


def joint_prior_alone(dataset: StoredDataset) -> Iterator[Affected]:
    """Every posterior, where patterns have prior weights and one of their tests has a table to itself."""
    priors = dataset.settings.priors
    alone = {sample.tests[0] for sample in dataset.evidence.samples if len(sample.tests) == 1}
    if (priors.diseased or priors.healthy) and alone & set(priors.tests or alone):
        yield Affected(where(method=_POSTERIOR), ["accuracy", "predictive_values", "prevalence"])
        yield from downstream(dataset, {test.name for test in dataset.evidence.tests}, _POSTERIOR)
