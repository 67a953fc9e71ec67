"""Limits on the size of a scenario, whose analysis goes through every pattern of its tests' results."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from screening.analysis.accuracy.tables.markers import for_other_scenarios
from screening.analysis.catalogue import names_of
from screening.analysis.panel import Panel, signs
from screening.evidence import Evidence, Sample
from screening.messages.checks import TooManyPatterns, TooManyStrategies, TooManyTests
from screening.problems import Problem, at_key
from screening.settings import PrevalenceSource, Scenario

MOST_TESTS = 15
MOST_CELLS = 2**MOST_TESTS
MOST_RESULTS = 2**23  # cells times tests, where each cut-off is a test
MOST_OWN_STRATEGIES = 500


def requested_tests(name: str, scenario: Scenario, evidence: Evidence, panel: Panel) -> tuple[str, ...]:
    """The tests that a scenario would use, if the accuracy of all were known."""
    asked = panel.in_order([test for one in scenario.tests for test in panel.named(one)] or panel.markers)
    if not scenario.wants_decision:
        return asked
    chosen_for_others = for_other_scenarios(evidence.chosen, name) - set(scenario.tests)
    return tuple(test for test in asked if test not in chosen_for_others)


def size_error(
    scenario: Scenario, tests: Sequence[str], tables: Iterable[Collection[str]], panel: Panel
) -> TooManyTests | TooManyPatterns | None:
    """The error, if these tests are too many for a scenario. `tables` has each table's tests."""
    # A decision needs the cells of all its tests together; any scenario, those of each table and marker.
    joint = [tests] if scenario.wants_decision else []
    for together in map(set, sorted(sorted(own) for own in tables if len(own) > MOST_TESTS)):
        joint.append([test for test in tests if test in together])
    joint += [[tests[place] for place in cuts] for cuts in panel.by_marker(tests) if len(cuts) > MOST_TESTS]
    return next(filter(None, (_joint_size_error(some, panel) for some in joint)), None)


def _joint_size_error(tests: Sequence[str], panel: Panel) -> TooManyTests | TooManyPatterns | None:
    markers = panel.by_marker(tests)
    if len(markers) > MOST_TESTS:
        return TooManyTests(len(markers), MOST_TESTS)
    cells, most = panel.count_cells(tests), min(MOST_CELLS, MOST_RESULTS // max(len(tests), 1))
    if cells <= most:
        return None
    widest = max(markers, key=len)
    return TooManyPatterns(cells, most, panel.markers[tests[widest[0]]], len(widest))


def errors(scenarios: Mapping[str, Scenario], evidence: Evidence, panel: Panel) -> Iterator[Problem]:
    """The errors of size that are certain before any accuracy is fitted, which is slow for many tests."""
    large = [sample for sample in evidence.samples if len(sample.tests) > MOST_TESTS] if scenarios else []
    measured = [(sample, _measured(sample)) for sample in large]
    for name, scenario in scenarios.items():
        key = f"scenarios.{name}"
        if len(scenario.strategies) > MOST_OWN_STRATEGIES:
            yield at_key(
                TooManyStrategies(len(scenario.strategies), MOST_OWN_STRATEGIES), f"{key}.strategies"
            )
        by_stratum: dict[str, set[str]] = defaultdict(set)
        for sample, tests in measured:
            may_be_left_out = sample.stratum and isinstance(scenario.prevalence, PrevalenceSource)
            if scenario.study in (None, *names_of(sample)) and not may_be_left_out:
                by_stratum[sample.stratum] |= tests
        for tests in by_stratum.values():
            usable = [test for test in requested_tests(name, scenario, evidence, panel) if test in tests]
            if too_many := size_error(scenario, usable, [own for _, own in measured], panel):
                yield at_key(too_many, key)
                break


def _measured(sample: Sample) -> set[str]:
    """The tests that have results from both diseased and healthy people."""
    done = signs(sample.patterns) >= 0
    both = [done[np.array(people) > 0].any(axis=0) for people in (sample.diseased, sample.healthy)]
    return {test for test, seen in zip(sample.tests, np.all(both, axis=0), strict=True) if seen}
