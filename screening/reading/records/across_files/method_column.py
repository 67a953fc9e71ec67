"""Decides whether a column such as "Method" names the test, or the test takes the dataset's name."""

from screening.evidence import Report
from screening.messages.reading import across_files as messages
from screening.problems import Problem
from screening.reading.cells import synonyms
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable
from screening.settings import DatasetSettings


def collect(source: SourceTable, collection: Collection) -> None:
    """Remember a table whose test is named by such a column, or by one that makes the strata."""
    column = source.column("test")
    if source.kind not in ("counts", "reported", "survey") or "test" in source.settings.columns:
        return
    if column is None or not synonyms.is_one_of(column.heading, synonyms.OTHER_TEST_HEADINGS):
        return
    names = set(column.map(str)) - {""}
    makes_strata = source.roles["test"][0] in source.by.values()
    if len(source.roles["test"]) == 1 and (len(names) == 1 or makes_strata):
        collection.methods[source.account.file] = names


def use_default_name(collection: Collection, dataset: DatasetSettings, default: str) -> None:
    """Rename those tests to `default`, if the settings or another table use only that name."""
    if not collection.methods:
        return
    stated = _tests_in_settings(dataset)
    unstated = {file: names for file, names in collection.methods.items() if names.isdisjoint(stated)}
    methods = set().union(*unstated.values())
    if default in stated or _completes_a_survey(collection, methods, default):
        for file, names in unstated.items():
            _rename(collection, file, names, default)


def _tests_in_settings(dataset: DatasetSettings) -> set[str]:
    names = set(dataset.priors.tests)
    for prior in (dataset.priors.sensitivity, dataset.priors.specificity):
        if isinstance(prior, dict):
            names.update(prior)
    for scenario in dataset.scenarios.values():
        names.update(scenario.tests, scenario.costs, scenario.follow_up_costs, scenario.harms)
        for together in scenario.simultaneous_costs:
            names.update(map(str.strip, together.split("+")))
    return names


def _studied_tests(collection: Collection) -> set[str]:
    return set().union(*(table.tests for table, _ in collection.studies))


def _surveyed_tests(collection: Collection) -> set[str]:
    tests = {one.test for one, _ in collection.rounds} | {one.test for one, _ in collection.pools}
    return tests.union(*(one.tests for one, _ in collection.surveys))


def _completes_a_survey(collection: Collection, methods: set[str], default: str) -> bool:
    """Whether a survey lacks an accuracy only because one table names the method and the other does not."""
    studied = _studied_tests(collection)
    both = methods | {default}
    return len(methods) == 1 and bool(both & studied) and bool(both & _surveyed_tests(collection) - studied)


def _rename(collection: Collection, file: str, names: set[str], default: str) -> None:
    for i, (table, place) in enumerate(collection.studies):
        if place.file == file:
            table = table._replace(repeats=[default] if table.repeats else ())
            if isinstance(table, Report):
                collection.studies[i] = table._replace(test=default), place
            else:
                collection.studies[i] = table._replace(tests=(default,)), place
    for i, (one, place) in enumerate(collection.rounds):
        if place.file == file:
            collection.rounds[i] = one._replace(test=default), place
    for i, (pools, place) in enumerate(collection.pools):
        if place.file == file:
            collection.pools[i] = pools._replace(test=default), place
    for place, test in list(collection.cutoffs):
        if place.file == file:
            collection.cutoffs[place, default] = collection.cutoffs.pop((place, test))

    gone = names - _studied_tests(collection) - _surveyed_tests(collection)
    tests: dict[str, str] = {}
    for test, marker in collection.tests.items():
        if test in names:
            tests.setdefault(default, default)
        if test not in gone:
            tests[test] = marker
    collection.tests = tests
    collection.problems.append(Problem(messages.MethodColumnOverridden(default), file))
