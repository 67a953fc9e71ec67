"""The notes on a scenario's recommendation, and how the value of information was found."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import Note, Phrase
from screening.messages.decisions.strategies import WithoutTest
from screening.messages.grammar import listed

ConstraintName = Literal["budget", "targets"]


class TreeNotRecommended(Note):
    """A decision tree has the least loss in these data, but failed cross-validation, so the scenario
    recommends another strategy.

    Follow the recommended strategy. With more people, a tree may hold up.
    """

    code = "tree-not-recommended"

    def text(self) -> str:
        return "A decision tree looks better in these data, but not on people left out of its fit."


class RuleValidatesBetter(Note):
    """A tree is recommended, but the best fixed strategy lost less in cross-validation.

    Consider the fixed strategy, which is simpler. The column `validated_loss` of `ranking` has both losses.
    """

    code = "fixed-strategy-validates-better"
    rule: str
    tree_loss: float
    rule_loss: float

    def text(self) -> str:
        tree_loss, rule_loss = numbers.estimate(self.tree_loss, 4), numbers.estimate(self.rule_loss, 4)
        return (
            f"On people left out of the fit, the tree lost {tree_loss} a person and the best fixed "
            f"strategy {rule_loss}, so {self.rule} may serve as well."
        )


class LeadWithinSimulationError(Note):
    """The first-ranked strategy leads by less than twice its simulation error, so a simpler one is advised.

    Take the two as tied, and choose on other grounds if you have any.
    """

    code = "lead-within-simulation-error"
    leader: str

    def text(self) -> str:
        return f"{self.leader} leads by less than its simulation error, so it is not preferred."


class ConstraintBinds(Note):
    """The `budget` or the `targets` rule out a strategy that has a smaller total loss.

    Look up in `ranking` how much the constraint costs, and ease it if that is too much.
    """

    code = "constraint-excludes-best-strategy"
    constraint: ConstraintName
    better: str | WithoutTest

    def text(self) -> str:
        return f"With no {self.constraint}, {self.better} would do better."


class TargetsUncertain(Note):
    """The recommended strategy meets the targets on average, but with a posterior probability under 90%.

    Set `targets.assurance` to demand more, or study more people.
    """

    code = "targets-uncertain"
    probability: float

    def text(self) -> str:
        chance = numbers.probability(self.probability)
        return f"The probability that it truly meets the targets is only {chance}."


class UnpricedTests(Note):
    """With targets and no losses the cheapest strategy is recommended, and some tests count as free.

    Give every test its price in `costs`.
    """

    code = "tests-without-costs"
    tests: Sequence[str]

    def text(self) -> str:
        return f"The cheapest strategy is chosen, and `costs` puts no price on {listed(self.tests)}."


class RankingTruncated(Note):
    """There are too many rules to rank each in every order. All were searched, and the best are ranked.

    To see a rule that is not ranked, add it to the scenario's `strategies`.
    """

    code = "ranking-truncated"
    rules: int
    has_targets: bool

    def text(self) -> str:
        scope = f"the best {numbers.count(self.rules)} rules, each in its best order"
        if self.has_targets:
            scope += ", and the best few that meet the targets"
        return f"The ranking and the chance of being best cover {scope}."


class UnidentifiedStrategiesLeftOut(Note):
    """Not everybody had every test, so the data may not say how some strategies would fare.

    To rank them too, add people who had all the tests.
    """

    code = "unidentified-strategies-left-out"

    def text(self) -> str:
        return "Any strategy that the incomplete data do not identify is left out."


class InformationModel(Phrase):
    """The column `information.model`."""

    draws: int | None  # None if nothing is uncertain
    regressed: bool

    def text(self) -> str:
        how = (
            f"Simulation, {numbers.count(self.draws)} draws" if self.draws else "Everything is taken as known"
        )
        return f"{how}; regression" if self.regressed else how
