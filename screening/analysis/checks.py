"""Whether the settings name only things that the data hold."""

from collections.abc import Iterable, Iterator
from itertools import product

from screening.analysis import priors
from screening.analysis.dataset import Dataset
from screening.labels import LATENT, POOLED, PREDICTED
from screening.problems import InputError, Problem, listed, suggestion
from screening.settings import Scenario


def bundle(dataset: Dataset, key: str) -> list[str]:
    """The tests in a key such as `A + B`, where a name may itself hold a plus."""
    names = {*dataset.markers, *dataset.markers.values()}

    def split(text: str) -> list[str] | None:
        if text.strip() in names:
            return [text.strip()]
        for i, letter in enumerate(text):
            if letter == "+" and text[:i].strip() in names and (rest := split(text[i + 1 :])):
                return [text[:i].strip(), *rest]
        return None

    return split(key) or [part.strip() for part in key.split("+")]


def check(dataset: Dataset) -> None:
    problems = [*_priors(dataset), *_requests(dataset)]
    for name, scenario in dataset.settings.scenarios.items():
        problems += _scenario(dataset, f"scenarios.{name}", scenario)
    if problems:
        raise InputError(*problems)


def _unknown(
    dataset: Dataset, key: str, what: str, names: Iterable[str], known: list[str]
) -> Iterator[Problem]:
    for name in names:
        if name not in known:
            yield dataset.problem(f'There is no {what} "{name}". {suggestion(name, known)}', key)


def _priors(dataset: Dataset) -> Iterator[Problem]:
    stated, markers = dataset.settings.priors, list(dataset.markers.values())
    if 0 in stated.prevalence and dataset.evidence.surveys:
        yield dataset.problem(
            "A weight of 0 leaves a survey's prevalence without a proper posterior. "
            "Use [1, 1] or [0.5, 0.5].",
            "priors.prevalence",
        )
    whole = [*markers, *(test for test, marker in dataset.markers.items() if markers.count(marker) == 1)]
    for measure in priors.MEASURES:
        if isinstance(by_test := getattr(stated, measure), dict):
            yield from _unknown(dataset, f"priors.{measure}", "test", by_test, whole)
    yield from _unknown(dataset, "priors.tests", "test", stated.tests, list(dataset.markers))
    for key, weights in (("priors.diseased", stated.diseased), ("priors.healthy", stated.healthy)):
        if not weights:
            continue
        tests, *others = priors.joint_tests(dataset)
        if others or len(tests) > 12:
            yield dataset.problem("Say with priors.tests which tests the signs stand for, in order.", key)
        elif len({dataset.markers.get(test, test) for test in tests}) < len(tests):
            yield dataset.problem("priors.tests must name different tests, each at one cut-off.", key)
        elif weights.keys() != set(wanted := ["".join(p) for p in product("+-", repeat=len(tests))]):
            yield dataset.problem(
                f"For {listed(tests)}, give a weight for each of {listed(wanted)}, not {listed(weights)}.",
                key,
            )


def _requests(dataset: Dataset) -> Iterator[Problem]:
    if dataset.settings.missed_cases.model_dump(exclude_none=True) and not dataset.evidence.rounds:
        yield dataset.problem("Missed cases need a survey table with a confirmed column.", "missed_cases")
    if dataset.settings.precision and not dataset.tables and not dataset.evidence.surveys:
        yield dataset.problem("Precision needs a table that gives a test's accuracy.", "precision")


def _scenario(dataset: Dataset, key: str, scenario: Scenario) -> Iterator[Problem]:
    tests = [*dataset.markers, *dataset.markers.values()]
    for part in ("tests", "costs", "follow_up_costs", "harms"):
        yield from _unknown(dataset, f"{key}.{part}", "test", getattr(scenario, part), tests)
    seen: set[frozenset[str]] = set()
    for name in scenario.simultaneous_costs:
        parts = bundle(dataset, name)
        yield from _unknown(dataset, f"{key}.simultaneous_costs", "test", parts, tests)
        if len(set(parts)) < max(len(parts), 2) or frozenset(parts) in seen:
            yield dataset.problem(
                f'"{name}" must be a set of two or more different tests, such as "A + B", and be priced '
                "once.",
                f"{key}.simultaneous_costs",
            )
        seen.add(frozenset(parts))
    if scenario.study:
        studies = [name for table in dataset.tables for name in (table.study, table.name)]
        yield from _unknown(
            dataset, f"{key}.study", "study", [scenario.study], [*studies, POOLED, PREDICTED, LATENT]
        )
    if population := getattr(scenario.prevalence, "population", None):
        known = [name for group in dataset.groups for name in (group[0], group.name)]
        yield from _unknown(dataset, f"{key}.prevalence", "population", [population], known)
