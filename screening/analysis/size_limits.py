"""Limits on what one scenario may hold. It works on every pattern of its tests' results."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from screening.analysis.accuracy.tables.markers import for_other_scenarios
from screening.analysis.catalogue import names_of
from screening.analysis.panel import Panel, signs
from screening.evidence import Evidence, Sample
from screening.problems import Problem, error
from screening.settings import PrevalenceSource, Scenario

MOST_TESTS = 15
MOST_CELLS = 2**MOST_TESTS
MOST_RESULTS = 2**23  # cells times tests, where each cut-off is a test
MOST_OWN_STRATEGIES = 500


def offered(name: str, scenario: Scenario, evidence: Evidence, panel: Panel) -> tuple[str, ...]:
    """The tests that a scenario would use, if the accuracy of all were known."""
    asked = panel.in_order([test for one in scenario.tests for test in panel.named(one)] or panel.markers)
    if not scenario.wants_decision:
        return asked
    not_its_own = for_other_scenarios(evidence.chosen, name) - set(scenario.tests)
    return tuple(test for test in asked if test not in not_its_own)


def excess(
    scenario: Scenario, tests: Sequence[str], tables: Iterable[Collection[str]], panel: Panel
) -> str | None:
    """Why a scenario cannot hold these tests, if it cannot. `tables` has each table's tests."""
    # A decision needs the cells of all its tests together; any scenario, those of each table and marker.
    joint = [tests] if scenario.wants_decision else []
    for together in map(set, sorted(sorted(own) for own in tables if len(own) > MOST_TESTS)):
        joint.append([test for test in tests if test in together])
    joint += [[tests[place] for place in cuts] for cuts in panel.by_marker(tests) if len(cuts) > MOST_TESTS]
    return next(filter(None, (_excess_together(some, panel) for some in joint)), None)


def _excess_together(tests: Sequence[str], panel: Panel) -> str | None:
    markers = panel.by_marker(tests)
    if len(markers) > MOST_TESTS:
        return (
            f"{len(markers):,} tests are more than the {MOST_TESTS} that can be searched. "
            "Choose some with this scenario's `tests` key."
        )
    cells, most = panel.count_cells(tests), min(MOST_CELLS, MOST_RESULTS // max(len(tests), 1))
    if cells <= most:
        return None
    widest = max(markers, key=len)
    return (
        f"With their cut-offs, these tests have {cells:,} patterns of results, and at most {most:,} can be "
        f"searched. {panel.markers[tests[widest[0]]]} has {len(widest):,} cut-offs. Choose some tests or "
        "cut-offs with this scenario's `tests` key, or give fewer under `cutoffs` or `grades`."
    )


def errors(scenarios: Mapping[str, Scenario], evidence: Evidence, panel: Panel) -> Iterator[Problem]:
    """Those that are certain before any accuracy is worked out, which takes long for many tests."""
    large = [sample for sample in evidence.samples if len(sample.tests) > MOST_TESTS] if scenarios else []
    measured = [(sample, _measured(sample)) for sample in large]
    for name, scenario in scenarios.items():
        key = f"scenarios.{name}"
        if len(scenario.strategies) > MOST_OWN_STRATEGIES:
            message = (
                f"There are {len(scenario.strategies):,} strategies, and the limit is {MOST_OWN_STRATEGIES}. "
                "Keep fewer, or split them among several scenarios."
            )
            yield error(message, f"{key}.strategies")
        by_stratum: dict[str, set[str]] = defaultdict(set)
        for sample, tests in measured:
            may_be_left_out = sample.stratum and isinstance(scenario.prevalence, PrevalenceSource)
            if scenario.study in (None, *names_of(sample)) and not may_be_left_out:
                by_stratum[sample.stratum] |= tests
        for tests in by_stratum.values():
            usable = [test for test in offered(name, scenario, evidence, panel) if test in tests]
            if too_many := excess(scenario, usable, [own for _, own in measured], panel):
                yield error(too_many, key)
                break


def _measured(sample: Sample) -> set[str]:
    """The tests that have results from both diseased and healthy people."""
    done = signs(sample.patterns) >= 0
    both = [done[np.array(people) > 0].any(axis=0) for people in (sample.diseased, sample.healthy)]
    return {test for test, seen in zip(sample.tests, np.all(both, axis=0), strict=True) if seen}
