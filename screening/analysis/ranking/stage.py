"""Stage 5: from a scenario's strategies to the one recommended, and how sure that is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from screening.analysis.inputs import Inputs
from screening.analysis.notes import sentences
from screening.analysis.panel import Panel
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.stage import PrevalenceFit
from screening.analysis.ranking import (
    alternatives,
    choice,
    performance,
    post_test,
    robustness,
    terms,
    uncertainty,
)
from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.stage import RulesFit, StrategySearch
from screening.analysis.rules.wording import advice, label
from screening.problems import Problem
from screening.settings import ProjectSettings, Scenario
from screening.stats.distributions.beta import Beta, Intervals


@dataclass(frozen=True)
class Recommendation:
    search: StrategySearch
    choice: Choice
    performance: performance.Performance
    uncertainty: uncertainty.Uncertainty
    what_ifs: list[robustness.WhatIf]


@dataclass(frozen=True)
class RankingFit:
    scenarios: list[tuple[ScenarioFit, Recommendation | None]]
    warnings: Sequence[Problem] = ()


def fit(inputs: Inputs, prevalence: PrevalenceFit, rules: RulesFit) -> RankingFit:
    found = []
    for scenario, search in zip(prevalence.scenarios, rules.searches, strict=True):
        asked = inputs.settings.scenarios[scenario.name]
        advised = recommend(scenario, search, asked, inputs.panel, inputs.project) if search else None
        found.append((scenario, advised))
    return RankingFit(found)


def recommend(
    scenario: ScenarioFit, search: StrategySearch, asked: Scenario, panel: Panel, project: ProjectSettings
) -> Recommendation:
    chosen = choice.choose(search, scenario.belief)
    expected = performance.of(search.decision, chosen.strategies, chosen.admitted)
    doubt = uncertainty.of(search.decision, scenario.belief, chosen, asked.further_study, project)
    others = alternatives.of(scenario, asked, search.decision, chosen.best, panel)
    return Recommendation(search, chosen, expected, doubt, robustness.of(others, search, chosen, asked))


def tables(inputs: Inputs, fit: RankingFit) -> Iterator[Rows]:
    for scenario, found in fit.scenarios:
        asked, keys = inputs.settings.scenarios[scenario.name], scenario.keys
        yield _scenario_row(scenario, found, asked.budget, inputs.project.level)
        yield from post_test.table(
            keys, scenario.belief, found.search.decision.losses if found else None, inputs.panel
        )
        if found:
            yield _ranking(scenario, found)
            yield robustness.table(keys, found.what_ifs)
            yield from uncertainty.tables(keys, found.search.decision, found.uncertainty)
            yield from terms.tables(keys, found.search.decision, found.choice, asked, inputs.panel)


def _scenario_row(
    scenario: ScenarioFit, found: Recommendation | None, budget: float | None, level: float
) -> Rows:
    belief = scenario.belief
    if isinstance(belief.prevalence, Beta):
        limits = belief.prevalence.interval(level)
    else:
        limits = Intervals.around(belief.mean_prevalence, belief.prevalence, level)
    shared = {**scenario.keys, "stratum": scenario.stratum, "lower": limits.lower, "upper": limits.upper}
    if found is None:
        return rows("scenarios", **shared, prevalence=belief.mean_prevalence, note=sentences(*scenario.notes))
    decision, chosen = found.search.decision, found.choice
    return rows(
        "scenarios",
        **shared,
        prevalence=belief.mean_prevalence,
        threshold=decision.losses.threshold,
        budget=budget,
        strategy=label(decision, chosen.best),
        advice=advice(decision, chosen.best),
        caution=robustness.caution(found.what_ifs),
        alternative=label(decision, chosen.simpler) if chosen.simpler else None,
        note=sentences(*choice.caveats(found.search, chosen), *scenario.notes),
    )


def _ranking(scenario: ScenarioFit, found: Recommendation) -> Rows:
    search, chosen, doubt = found.search, found.choice, found.uncertainty
    ranked = search.ranked
    numbers = {
        **found.performance._asdict(),
        "p_best": doubt.p_best,
        "inb_lower": doubt.inb_lower,
        "inb_upper": doubt.inb_upper,
    }
    for constraint in search.constraints:
        numbers |= constraint.columns(ranked)
    return rows(
        "ranking",
        **scenario.keys,
        strategy=[label(search.decision, strategy) for strategy in ranked],
        rank=list(range(1, len(ranked) + 1)),
        recommended=[strategy is chosen.best for strategy in ranked],
        **{name: values[: len(ranked)] for name, values in numbers.items()},
        validated_loss=search.validation.losses,
        note=[sentences(*choice.remarks(search, chosen, strategy), *scenario.notes) for strategy in ranked],
    )
