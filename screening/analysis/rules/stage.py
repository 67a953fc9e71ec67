"""Stage 4: from a scenario's posterior, losses and costs to its candidate strategies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from screening.analysis.inputs import Inputs
from screening.analysis.panel import Panel
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.stage import PrevalenceFit
from screening.analysis.rows import Rows
from screening.analysis.rules import constraints, regions, trees, validation
from screening.analysis.rules.constraints import Constraint
from screening.analysis.rules.fixed_strategies import FixedStrategies
from screening.analysis.rules.problem import decision_of
from screening.analysis.rules.strategy_labels import label
from screening.analysis.rules.targets import TargetConstraint
from screening.analysis.strategies import stated_strategies
from screening.analysis.strategies.stated_strategies import StatedStrategies
from screening.messages.decisions.strategies import StrategyNotIdentified
from screening.problems import Problem, refusal
from screening.settings import Scenario
from screening.stats.decision.problem import Decision, Strategy


@dataclass(frozen=True)
class StrategySearch:
    """The strategies of one scenario in one stratum."""

    keys: dict[str, str]
    decision: Decision
    stated: StatedStrategies
    constraints: Sequence[Constraint]
    ranked: list[Strategy]  # least total loss first
    elsewhere: list[Strategy]  # not ranked, but on a frontier or best in some region
    complete: bool  # whether every rule is ranked
    tree: trees.BestTree | None
    validation: validation.Validation
    regions: list[regions.AlongAxis]

    @property
    def targets(self) -> TargetConstraint | None:
        return next((one for one in self.constraints if isinstance(one, TargetConstraint)), None)

    def allows(self, strategy: Strategy) -> bool:
        return constraints.allow(self.constraints, strategy)


@dataclass(frozen=True)
class RulesFit:
    searches: list[StrategySearch | None]  # for each scenario of stage 2; None if it asks for no decision
    warnings: Sequence[Problem] = ()


def fit(inputs: Inputs, prevalence: PrevalenceFit) -> RulesFit:
    searches = []
    for scenario in prevalence.scenarios:
        asked = inputs.settings.scenarios[scenario.name]
        searches.append(search(scenario, asked, inputs.panel) if asked.wants_decision else None)
    return RulesFit(searches)


def search(scenario: ScenarioFit, asked: Scenario, panel: Panel) -> StrategySearch:
    decision = decision_of(scenario.posterior, asked, panel)
    in_force = constraints.from_scenario(asked, decision, scenario.posterior)
    stated = stated_strategies.from_scenario(asked, decision.tests, panel)

    fixed = FixedStrategies(decision, stated)
    for strategy in fixed.own(decision):
        if not decision.identifies(strategy.protocol):
            cause = StrategyNotIdentified(label(decision, strategy))
            raise refusal(cause, f"scenarios.{scenario.name}.strategies")
    ranked = fixed.contenders(decision, in_force)
    tree = lattice = None
    if asked.wants_tree:
        tree, lattice = trees.search(decision, ranked, in_force)
        ranked = decision.in_order([*ranked, tree.strategy])

    validated = validation.validate(decision, scenario.posterior, stated, ranked, tree, in_force)
    by_axis = regions.find(decision, fixed, lattice, validated.tree_admitted) if asked.has_losses else []

    best_somewhere = [region.strategy for along in by_axis for region in along.regions]
    others = {
        label(decision, strategy): strategy for strategy in (*fixed.efficient(decision), *best_somewhere)
    }
    for strategy in ranked:
        others.pop(label(decision, strategy), None)
    elsewhere = list(others.values())
    return StrategySearch(
        scenario.keys, decision, stated, in_force, ranked, elsewhere, fixed.complete, tree, validated, by_axis
    )


def tables(inputs: Inputs, fit: RulesFit) -> Iterator[Rows]:
    for found in filter(None, fit.searches):
        if found.tree:
            yield trees.table(found.keys, found.decision, found.tree.strategy)
        for along in found.regions:
            yield from regions.table(found.keys, found.decision, along)
