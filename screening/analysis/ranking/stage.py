"""Stage 5: from a scenario's strategies to the one recommended, and how sure that is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from screening.analysis import methods
from screening.analysis.inputs import Inputs
from screening.analysis.notes import NoteColumn
from screening.analysis.panel import Panel
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.stage import PrevalenceFit
from screening.analysis.ranking import (
    alternatives,
    caveats,
    choice,
    outcomes,
    pathways,
    performance,
    post_test,
    ranges,
    robustness,
    statements,
    strategy_table,
    switch_points,
    target_warnings,
    terms,
    uncertainty,
)
from screening.analysis.ranking.advice import advice
from screening.analysis.ranking.choice import Choice
from screening.analysis.rows import Rows, rows
from screening.analysis.rules.stage import RulesFit, StrategySearch
from screening.analysis.rules.strategy_labels import label
from screening.analysis.seeds import generator
from screening.messages.base import Notes
from screening.problems import Problem
from screening.settings import ProjectSettings, Scenario
from screening.stats import threads
from screening.stats.decision.problem import OwnRule, Strategy
from screening.stats.decision.trees import worth_threads
from screening.stats.distributions.beta import Beta, Intervals

_NEED_LOSSES = ("decision_loss", "total_loss", "information_value", "inb", "cost_frontier", "icer")


@dataclass(frozen=True)
class Recommendation:
    search: StrategySearch
    choice: Choice
    performance: performance.Performance
    uncertainty: uncertainty.Uncertainty
    what_ifs: list[robustness.WhatIf]
    outcomes: list[outcomes.ExpectedCounts]
    warnings: Notes  # those that follow the advice
    limits: list[switch_points.SwitchPoint]

    def named_strategies(self) -> Iterator[Strategy]:
        """Every strategy that a table names, the ranked ones first."""
        yield from self.choice.strategies
        yield from (what_if.best for what_if in self.what_ifs)
        yield from (limit.successor for limit in self.limits if limit.successor)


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
    decision, posterior = search.decision, scenario.posterior
    chosen = choice.choose(search, posterior)
    expected = performance.evaluate(decision, chosen.strategies, chosen.admitted)
    ranged = ranges.terms(asked, decision, panel, project.seed)
    truth = posterior.all_draws(generator(project.seed, decision.cells, decision.prevalence))
    assess = partial(
        uncertainty.assess,
        decision,
        posterior,
        ranged,
        chosen,
        search.stated,
        asked.further_study,
        project,
        truth,
    )
    with threads.meanwhile(assess, bool(search.tree and worth_threads(search.tree.states))) as assessed:
        what_ifs = []
        if chosen.recommends:
            changed = alternatives.generate(scenario, asked, decision, chosen.best, panel)
            what_ifs = robustness.evaluate(changed, search, chosen, asked.words)
        limits = switch_points.find(search, chosen)
        uncertain = assessed()
    of_interest = [
        strategy
        for strategy in search.ranked
        if strategy is chosen.best
        or isinstance(strategy.plan, OwnRule)
        or strategy.plan == search.stated.baseline
    ]
    counted = outcomes.expected(decision, posterior, ranged, of_interest, asked.people, project, truth)
    best = chosen.best if chosen.recommends else None
    warnings = Notes(
        target_warnings.unranked_algorithm(search, best, asked.unit, asked.words),
        target_warnings.risk_inversion(decision, best) if best and search.targets else None,
    )
    return Recommendation(search, chosen, expected, uncertain, what_ifs, counted, warnings, limits)


def tables(inputs: Inputs, fit: RankingFit) -> Iterator[Rows]:
    for scenario, found in fit.scenarios:
        asked, keys = inputs.settings.scenarios[scenario.name], scenario.keys
        yield _scenario_row(scenario, found, asked, inputs.project.level)
        losses = found.search.decision.losses if found and asked.has_losses else None
        yield from post_test.table(keys, scenario.posterior, losses, inputs.panel)
        if found is None:
            continue
        decision = found.search.decision
        yield strategy_table.table(keys, decision, found.named_strategies())
        yield _ranking(scenario, found)
        yield from outcomes.table(keys, decision, found.outcomes)
        for counted in found.outcomes:
            yield from pathways.table(keys, decision, counted.strategy)
        if found.what_ifs:
            yield robustness.table(keys, decision, found.what_ifs)
        yield from switch_points.table(keys, decision, found.limits)
        yield from uncertainty.tables(keys, decision, found.uncertainty)
        yield from terms.tables(keys, decision, found.choice, asked, inputs.panel)
    sentences = methods.by_scenario(
        (
            one.name,
            statements.describe(
                inputs.settings.scenarios[one.name], found.search, found.uncertainty, found.what_ifs
            ),
        )
        for one, found in fit.scenarios
        if found
    )
    yield from methods.table(list(sentences), inputs.project.seed)


def _scenario_row(scenario: ScenarioFit, found: Recommendation | None, asked: Scenario, level: float) -> Rows:
    posterior = scenario.posterior
    if isinstance(posterior.prevalence, Beta):
        limits = posterior.prevalence.interval(level)
    else:
        limits = Intervals.around(posterior.mean_prevalence, posterior.prevalence, level)
    row: dict[str, object] = {
        **scenario.keys,
        "stratum": scenario.stratum,
        "prevalence": posterior.mean_prevalence,
    }
    row |= {"lower": limits.lower, "upper": limits.upper, "note": Notes(*scenario.notes)}
    if found is None:
        return rows("scenarios", **row)
    decision, chosen = found.search.decision, found.choice
    row |= {"threshold": decision.losses.threshold, "budget": asked.budget}
    if not chosen.recommends:
        why_not = caveats.no_recommendation(found.search, chosen.best)
        return rows("scenarios", **row, advice=Notes(why_not, found.warnings))

    row["note"] = Notes(*caveats.on_recommendation(found.search, chosen, asked.words), *scenario.notes)
    advised = rows(
        "scenarios",
        **row,
        strategy=label(decision, chosen.best),
        advice=advice(decision, chosen.best, asked, found.warnings),
        caution=robustness.caution(found.what_ifs, asked.unit, asked.words),
        alternative=label(decision, chosen.simpler) if chosen.simpler else None,
    )
    # The instructions are no note, but the warnings that follow them belong in the table `notes`.
    return advised._replace(notes=[*advised.notes, NoteColumn.from_value(found.warnings, advised.length)])


def _ranking(scenario: ScenarioFit, found: Recommendation) -> Rows:
    search, chosen = found.search, found.choice
    ranked = search.ranked
    numbers = found.performance._asdict() | found.uncertainty.columns
    for constraint in search.constraints:
        numbers |= constraint.columns(ranked)
    if not search.stated.has_losses:
        numbers = {name: values for name, values in numbers.items() if name not in _NEED_LOSSES}
    return rows(
        "ranking",
        **scenario.keys,
        strategy=[label(search.decision, strategy) for strategy in ranked],
        rank=list(range(1, len(ranked) + 1)),
        recommended=[chosen.recommends and strategy is chosen.best for strategy in ranked],
        **{name: values[: len(ranked)] for name, values in numbers.items()},
        validated_loss=search.validation.losses,
        note=[Notes(*caveats.on_strategy(search, chosen, strategy), *scenario.notes) for strategy in ranked],
    )
