"""Whether the settings name only things that the data hold."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product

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
from screening.messages.grammar import listed, suggestion
from screening.problems import InputError, Problem, error
from screening.settings import DatasetSettings, PrevalenceSource, Priors, Scenario

_MOST_TESTS_WEIGHTED = 12


def check(inputs: Inputs) -> None:
    settings, panel, evidence = inputs.settings, inputs.panel, inputs.evidence
    problems = [
        *_priors(settings.priors, panel, evidence),
        *_joint_priors(settings.priors, panel, evidence),
        *_requests(settings, evidence),
        *dependent_groups.errors(settings, panel),
        *References(evidence, settings.reference_accuracy).errors(),
        *marker_checks.errors(evidence, settings),
        *weighted.errors(evidence, settings.reference_accuracy is not None),
        *size_limits.errors(settings.scenarios, evidence, panel),
    ]
    for name, scenario in settings.scenarios.items():
        problems += _tests(f"scenarios.{name}", scenario, panel)
        asked = [test for one in scenario.tests for test in panel.named(one)] or list(panel.markers)
        problems += stated_strategies.problems(f"scenarios.{name}", scenario, asked, panel)
        problems += _studies(f"scenarios.{name}", scenario, inputs.catalogue)
    if problems:
        raise InputError(*inputs.lines.place(problems))


def _unknown(key: str, what: str, names: Iterable[str], known: list[str]) -> Iterator[Problem]:
    every = set(known) if names else set()
    for name in names:
        if name not in every:
            yield error(f'There is no {what} "{name}". {suggestion(name, known)}', key)


def _priors(stated: Priors, panel: Panel, evidence: Evidence) -> Iterator[Problem]:
    if 0 in stated.prevalence and (evidence.surveys or evidence.pools):
        yield error(
            "A weight of 0 leaves a survey's prevalence without a proper posterior. "
            "Use [1, 1] or [0.5, 0.5].",
            "priors.prevalence",
        )
    for measure in MEASURES:
        by_test = getattr(stated, measure)
        if isinstance(by_test, dict):
            markers = list(panel.markers.values())
            cut_offs = Counter(markers)
            only_cut_offs = [test for test, marker in panel.markers.items() if cut_offs[marker] == 1]
            yield from _unknown(f"priors.{measure}", "test", by_test, [*markers, *only_cut_offs])
    yield from _unknown("priors.tests", "test", stated.tests, list(panel.markers))


def _joint_priors(stated: Priors, panel: Panel, evidence: Evidence) -> Iterator[Problem]:
    for key, weights in (("priors.diseased", stated.diseased), ("priors.healthy", stated.healthy)):
        if not weights:
            continue
        tests, *others = joint_candidates(stated, panel, evidence)
        if others or len(tests) > _MOST_TESTS_WEIGHTED:
            yield error("Say with priors.tests which tests the signs stand for, in order.", key)
            continue
        patterns = ["".join(pattern) for pattern in product("+-", repeat=len(tests))]
        if len({panel.markers.get(test, test) for test in tests}) < len(tests):
            yield error("priors.tests must name different tests, each at one cut-off.", key)
        elif weights.keys() != set(patterns):
            yield error(
                f"For {listed(tests)}, give a weight for each of {listed(patterns)}, not {listed(weights)}.",
                key,
            )


def _requests(settings: DatasetSettings, evidence: Evidence) -> Iterator[Problem]:
    if settings.missed_cases.model_dump(exclude_none=True) and not evidence.rounds:
        yield error("Missed cases need a survey table with a confirmed column.", "missed_cases")
    if settings.precision and not (evidence.samples or evidence.reports or evidence.surveys):
        yield error("Precision needs a table that gives a test's accuracy.", "precision")


def _tests(key: str, scenario: Scenario, panel: Panel) -> Iterator[Problem]:
    known = [*panel.markers, *panel.markers.values()]
    for part in ("tests", "costs", "follow_up_costs", "harms"):
        yield from _unknown(f"{key}.{part}", "test", getattr(scenario, part), known)
    priced: set[frozenset[str]] = set()
    for name in scenario.simultaneous_costs:
        tests = panel.bundle(name)
        yield from _unknown(f"{key}.simultaneous_costs", "test", tests, known)
        if len(set(tests)) < max(len(tests), 2) or frozenset(tests) in priced:
            yield error(
                f'"{name}" must be a set of two or more different tests, such as "A + B", '
                "and be priced once.",
                f"{key}.simultaneous_costs",
            )
        priced.add(frozenset(tests))


def _studies(key: str, scenario: Scenario, catalogue: Catalogue) -> Iterator[Problem]:
    if scenario.study and not catalogue.named_tables.anywhere(scenario.study):
        studies = [name for table in catalogue.tables for name in names_of(table)]
        yield from _unknown(f"{key}.study", "study", [scenario.study], [*studies, POOLED, PREDICTED, LATENT])
    population = scenario.prevalence.population if isinstance(scenario.prevalence, PrevalenceSource) else None
    if population and not catalogue.named_populations.anywhere(population):
        populations = [name for table in catalogue.populations for name in names_of(table)]
        yield from _unknown(f"{key}.prevalence", "population", [population], populations)
