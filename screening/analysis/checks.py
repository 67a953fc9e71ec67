"""Checks the settings against the data before any stage runs: names, priors and sizes."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import TypeAlias

from screening.analysis import size_limits, weighted
from screening.analysis.accuracy.latent_class import dependent_groups
from screening.analysis.accuracy.single_study.references import References
from screening.analysis.accuracy.tables import markers as marker_checks
from screening.analysis.catalogue import Catalogue, names_of
from screening.analysis.inputs import Inputs
from screening.analysis.notes import MEASURES
from screening.analysis.panel import Panel
from screening.analysis.priors import joint_candidates
from screening.analysis.strategies import stated_strategies
from screening.evidence import Evidence
from screening.labels import LATENT, POOLED, PREDICTED
from screening.messages import checks as messages
from screening.problems import InputError, Problem, at_key, merged
from screening.settings import DatasetSettings, PrevalenceSource, Priors, Scenario

_MOST_TESTS_WEIGHTED = 12
_UnknownName: TypeAlias = messages.UnknownTest | messages.UnknownStudy | messages.UnknownPopulation


def check(inputs: Inputs) -> None:
    """Raises an `InputError` with every error that it finds."""
    settings, panel, evidence = inputs.settings, inputs.panel, inputs.evidence
    problems = [
        *_prior_errors(settings.priors, panel, evidence),
        *_joint_prior_errors(settings.priors, panel, evidence),
        *_missing_tables(settings, evidence),
        *dependent_groups.errors(settings, panel),
        *References(evidence, settings.reference_accuracy).errors(),
        *marker_checks.errors(evidence, settings),
        *weighted.errors(evidence, settings.reference_accuracy is not None),
        *size_limits.errors(settings.scenarios, evidence, panel),
    ]
    for name, scenario in settings.scenarios.items():
        problems += _test_errors(f"scenarios.{name}", scenario, panel)
        asked = [test for one in scenario.tests for test in panel.named(one)] or list(panel.markers)
        problems += stated_strategies.errors(f"scenarios.{name}", scenario, asked, panel)
        problems += _study_errors(f"scenarios.{name}", scenario, inputs.catalogue)
    if problems:
        raise InputError(*merged(inputs.lines.place(problems)))


def _unknown(key: str, kind: type[_UnknownName], names: Iterable[str], known: list[str]) -> Iterator[Problem]:
    every = set(known) if names else set()
    for name in names:
        if name not in every:
            yield at_key(kind(name, list(dict.fromkeys(known))), key)


def _prior_errors(stated: Priors, panel: Panel, evidence: Evidence) -> Iterator[Problem]:
    if 0 in stated.prevalence and (evidence.surveys or evidence.pools):
        yield at_key(messages.ImproperPrevalencePrior(), "priors.prevalence")
    for measure in MEASURES:
        by_test = getattr(stated, measure)
        if isinstance(by_test, dict):
            markers = list(panel.markers.values())
            cut_offs = Counter(markers)
            only_cut_offs = [test for test, marker in panel.markers.items() if cut_offs[marker] == 1]
            yield from _unknown(
                f"priors.{measure}", messages.UnknownTest, by_test, [*markers, *only_cut_offs]
            )
    yield from _unknown("priors.tests", messages.UnknownTest, stated.tests, list(panel.markers))


def _joint_prior_errors(stated: Priors, panel: Panel, evidence: Evidence) -> Iterator[Problem]:
    for key, weights in (("priors.diseased", stated.diseased), ("priors.healthy", stated.healthy)):
        if not weights:
            continue
        tests, *others = joint_candidates(stated, panel, evidence)
        if others or len(tests) > _MOST_TESTS_WEIGHTED:
            yield at_key(messages.JointPriorAmbiguous(), key)
            continue
        patterns = ["".join(pattern) for pattern in product("+-", repeat=len(tests))]
        if len({panel.markers.get(test, test) for test in tests}) < len(tests):
            yield at_key(messages.JointPriorRepeatsMarker(), key)
        elif weights.keys() != set(patterns):
            yield at_key(messages.JointPriorPatternsWrong(tests, patterns, list(weights)), key)


def _missing_tables(settings: DatasetSettings, evidence: Evidence) -> Iterator[Problem]:
    if settings.missed_cases.model_dump(exclude_none=True) and not evidence.rounds:
        yield at_key(messages.MissedCasesWithoutData(), "missed_cases")
    if settings.precision and not (evidence.samples or evidence.reports or evidence.surveys):
        yield at_key(messages.PrecisionWithoutData(), "precision")


def _test_errors(key: str, scenario: Scenario, panel: Panel) -> Iterator[Problem]:
    known = [*panel.markers, *panel.markers.values()]
    for part in ("tests", "costs", "follow_up_costs", "harms"):
        yield from _unknown(f"{key}.{part}", messages.UnknownTest, getattr(scenario, part), known)
    priced: set[frozenset[str]] = set()
    for name in scenario.simultaneous_costs:
        tests = panel.bundle(name)
        yield from _unknown(f"{key}.simultaneous_costs", messages.UnknownTest, tests, known)
        if len(set(tests)) < max(len(tests), 2) or frozenset(tests) in priced:
            yield at_key(messages.InvalidSimultaneousCost(name), f"{key}.simultaneous_costs")
        priced.add(frozenset(tests))


def _study_errors(key: str, scenario: Scenario, catalogue: Catalogue) -> Iterator[Problem]:
    if scenario.study and not catalogue.named_tables.anywhere(scenario.study):
        studies = [name for table in catalogue.tables for name in names_of(table)]
        yield from _unknown(
            f"{key}.study", messages.UnknownStudy, [scenario.study], [*studies, POOLED, PREDICTED, LATENT]
        )
    population = scenario.prevalence.population if isinstance(scenario.prevalence, PrevalenceSource) else None
    if population and not catalogue.named_populations.anywhere(population):
        populations = [name for table in catalogue.populations for name in names_of(table)]
        yield from _unknown(f"{key}.prevalence", messages.UnknownPopulation, [population], populations)
