"""One scenario's rows, with each strategy's loss as a function of prevalence and threshold."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from screening.labels import ADAPTIVE, NO_TEST, TREAT_ALL, TREAT_NONE
from screening.messages.numbers import ROUNDING, stated_proportion
from screening.messages.terminology import Terminology
from screening.report import stored_settings
from screening.settings import Scenario
from screening.stats.decision.fixed import MOST_RULES
from screening.stats.decision.problem import TIE
from screening.stats.distributions.beta import Array
from screening.storage.database import Record
from screening.storage.versions import slug
from screening.storage.views import View

FIRST_CHART = "tree"  # the figure in which a decision tree starts
PATHWAYS = ("pathway1", "pathway2")  # those in which the strategies compared start
_TINY = 1e-300  # lets a budget of 0 be met


def denominator(prevalence: float) -> int:
    """How many people to speak of, so that the cases among them are not a fraction of one."""
    return 1000 if prevalence >= 0.005 else 100_000


@dataclass
class ScenarioView:
    """One row of `scenarios`, with what the other tables hold about it."""

    view: View
    row: Record

    def rows(self, table: str, **equal: object) -> list[Record]:
        own = self.view.scenario_rows(table, self.row["scenario"], self.row["study"])
        return [row for row in own if equal.items() <= row.items()]

    @property
    def label(self) -> str:
        is_unnamed = self.view.is_unnamed(self.row["study"])
        return self._with(self.row["stratum" if is_unnamed else "study"])

    def _with(self, stratum: str | None) -> str:
        several = self.view.strata_by_scenario[self.row["scenario"]] > 1
        return self.row["scenario"] + (f", {stratum}" if several else "")

    def figure_name(self, kind: str) -> str:
        return f"{kind}-{slug(self._with(self.row['study']))}"

    @property
    def binary(self) -> bool:
        """Whether the choice is to treat or not, and not among actions that the user named."""
        return self.row["threshold"] is not None or not self.has_losses

    @cached_property
    def has_losses(self) -> bool:
        return bool(self.rows("actions"))

    @cached_property
    def asked(self) -> Scenario:
        return stored_settings.scenario(self.view.entry.settings, self.row["scenario"])

    @cached_property
    def terminology(self) -> Terminology:
        return Terminology(self.asked.unit, self.asked.words)

    @property
    def is_programme(self) -> bool:
        """Whether the scenario states strategies, targets or `compare_with`."""
        return bool(self.asked.compare_with or self.asked.strategies or self.asked.targets)

    @property
    def people(self) -> int:
        """The number of people for whom outcomes are counted."""
        if self.is_programme or "people" in self.asked.model_fields_set:
            return self.asked.people
        return denominator(self.row["prevalence"])

    @property
    def decides(self) -> bool:
        """Whether strategies are ranked. Even so, none is recommended if none meets the targets."""
        return self.asked.wants_decision

    @property
    def recommends(self) -> bool:
        return self.row["strategy"] is not None

    @cached_property
    def compared(self) -> list[Record]:
        """One or two rows of the ranking: today's, then the recommended or nearest, then the user's best."""
        counted = {row["strategy"] for row in self.rows("outcomes")}
        rows = [row for row in self.rows("ranking") if row["strategy"] in counted]

        def precedence(row: Record) -> tuple[bool, bool, bool]:
            is_today = row["strategy"] == self.baseline
            return not is_today, not row["recommended"], row["strategy"] in self.asked.strategies

        return sorted(rows, key=precedence)[:2]

    def role_of(self, ranked: Record) -> str:
        """The heading that says why a strategy is among those compared."""
        if ranked["strategy"] == self.baseline:
            return "Today, and recommended" if ranked["recommended"] else "Today"
        if ranked["recommended"]:
            return "Recommended"
        return "Not recommended" if ranked["strategy"] in self.asked.strategies else "Nearest to the targets"

    def description(self, strategy: str) -> str:
        """A strategy's name with its rule, for a reader who has not seen the settings."""
        rule = self.asked.strategies.get(strategy, strategy).strip()
        if rule != strategy:
            return rule if strategy == "today" == self.asked.compare_with else f"“{strategy}”, {rule}"
        return "a decision tree" if self.is_tree(strategy) else self.terminology.strategy(strategy)

    def equivalent_to(self, name: str) -> str | None:
        """The first other strategy that has the same accuracy, and gives the same tests as often."""

        def behaviour(term: Record) -> list[object]:
            uses = [
                (one["item"], one["use_diseased"], one["use_healthy"]) for one in self.cost_terms_of(term)
            ]
            keys = "sensitivity", "specificity", "loss_diseased", "loss_healthy"
            return [*(term[key] for key in keys), *sorted(uses)]

        own = behaviour(self.terms[self.names.index(name)])
        others = (
            term for term in self.terms if term["strategy"] != name and not self.is_tree(term["strategy"])
        )
        return next((term["strategy"] for term in others if behaviour(term) == own), None)

    @property
    def level(self) -> str:
        return stated_proportion(self.view.level)

    def breaches(self, row: Record) -> list[str]:
        """Why a row of `ranking` or `robustness` cannot be recommended."""
        over, off = not row["within_budget"], row.get("meets_targets") is False
        if self.lacks_test(row):
            return ["no test, so no candidate"]
        return ["over budget"] * over + ["misses targets"] * off

    def lacks_test(self, row: Record) -> bool:
        """Whether the row gives no test in a scenario without losses, and so is no candidate."""
        return not self.has_losses and row.get("tests_per_person") == 0

    def shortlist(self, most: int) -> list[Record]:
        """Some rows of the ranking, in its order: the user's own, then those that meet the targets."""

        def precedence(row: Record) -> tuple[bool, bool]:
            is_own = row["strategy"] in self.asked.strategies or row["strategy"] == self.baseline
            return not is_own, row.get("meets_targets") is False

        ranks = {row["rank"] for row in sorted(self.ranking, key=precedence)[:most]}
        return [row for row in self.ranking if row["rank"] in ranks or row["recommended"]]

    @cached_property
    def untested(self) -> list[str]:
        """The strategies that take one action for everybody."""
        if self.binary:
            return [TREAT_NONE, TREAT_ALL]
        return list(self._labels_by_action.values())

    @cached_property
    def _labels_by_action(self) -> dict[str, str]:
        """The label of taking each named action for everybody. Before format 4 it is the action's name."""
        names = {row["action"]: row["action"] for row in self.rows("actions")}
        stored = {row["action_if_positive"]: row["strategy"] for row in self.rows("strategies", kind=NO_TEST)}
        return names | stored

    @cached_property
    def baseline(self) -> str | None:
        """The label of the strategy that `compare_with` names."""
        name = self.asked.compare_with
        if name is None or self.binary or name in self.asked.strategies:
            return name
        return self._labels_by_action.get(name, name)

    def is_tree(self, strategy: str | None) -> bool:
        """Whether this is the decision tree. Before format 4, an action called `adaptive` had its label."""
        return strategy == ADAPTIVE and strategy not in self.untested

    @cached_property
    def best(self) -> Record:
        """The recommended row of the ranking."""
        (row,) = self.rows("ranking", recommended=True)
        return row

    @cached_property
    def unavoidable_loss(self) -> float:
        """The loss if everybody got the right action. A constant added to every loss ends up here."""
        prevalence, actions = self.row["prevalence"], self.rows("actions")
        diseased = min(action["loss_diseased"] for action in actions)
        healthy = min(action["loss_healthy"] for action in actions)
        return prevalence * diseased + (1 - prevalence) * healthy

    @property
    def recommends_tree(self) -> bool:
        return self.row["strategy"] == ADAPTIVE and self.best["tests_per_person"] > 0

    def term_of(self, ranked: Record) -> Record:
        """The row of `loss_terms` for a row of the ranking, whose order it shares."""
        return self.rows("loss_terms")[ranked["rank"] - 1]

    @property
    def place_of_best(self) -> int:
        """The index of the recommended strategy in `terms`."""
        return self.terms.index(self.term_of(self.best))

    def cost_terms_of(self, term: Record) -> list[Record]:
        gives_tests = term["tests_diseased"] + term["tests_healthy"] > 0
        return self._cost_terms[term["strategy"]] if gives_tests else []

    @cached_property
    def _cost_terms(self) -> dict[str, list[Record]]:
        found = defaultdict(list)
        for row in self.rows("cost_terms"):
            found[row["strategy"]].append(row)
        return found

    @property
    def is_shortlist(self) -> bool:
        """Whether only the best rules are ranked; a budget may add the best affordable one to them."""
        names = [row["strategy"] for row in self.rows("ranking")]
        rules = [name for name in names if name not in self.untested and not self.is_tree(name)]
        return len(rules) in (MOST_RULES, MOST_RULES + (self.row["budget"] is not None))

    @property
    def certain(self) -> bool:
        """Whether every accuracy, and the prevalence, was given as known."""
        limits = [row["inb_lower"] for row in self.rows("ranking")]
        if not self.has_losses:
            limits = [row["lower"] for row in self.rows("outcomes")]
        return self.row["lower"] is None and all(limit is None for limit in limits)

    @cached_property
    def ranking(self) -> list[Record]:
        """The rows of `ranking`, less a tree that only repeats the fixed strategy before it."""
        rows = self.rows("ranking")
        return rows[:1] + [
            row
            for before, row in pairwise(rows)
            if not self.is_tree(row["strategy"])
            or row["recommended"]
            or not math.isclose(row["inb"], before["inb"])
        ]

    @cached_property
    def terms(self) -> list[Record]:
        """The rows of `loss_terms`, less a tree that failed validation."""
        return self.rows("loss_terms", admitted=True)

    @cached_property
    def names(self) -> list[str]:
        return [term["strategy"] for term in self.terms]

    @cached_property
    def shown_names(self) -> list[str]:
        return list(map(self.terminology.strategy, self.names))

    @cached_property
    def costs(self) -> Array:
        """The expected cost of testing, as strategies × (diseased, healthy)."""
        return self._costs_except(None)

    def _costs_except(self, kind: str | None) -> Array:
        costs = np.zeros((len(self.terms), 2))
        for i, term in enumerate(self.terms):
            for item in self.cost_terms_of(term):
                if item["kind"] != kind:
                    costs[i] += item["amount"] * np.array([item["use_diseased"], item["use_healthy"]])
        return costs

    @cached_property
    def requirements(self) -> dict[str, Array]:
        """The margin by which each strategy meets the budget and each target, by the requirement's name.

        A margin is linear in the prevalence, so it is held as strategies × its values at 0 and at 1.
        """
        se, sp = np.array([(term["sensitivity"], term["specificity"]) for term in self.terms], float).T
        found = {}
        if (budget := self.row["budget"]) is not None:
            found["budget"] = budget * (1 + TIE) + _TINY - self._costs_except("harm")[:, ::-1]
        for measure, least in self.asked.targets.minimums.items() if self.asked.targets else ():
            least -= ROUNDING
            ends = {
                "sensitivity": (se - least, se - least),
                "specificity": (sp - least, sp - least),
                "ppv": (-least * (1 - sp), (1 - least) * se),
                "npv": ((1 - least) * sp, -least * (1 - se)),
            }
            found[measure] = np.column_stack(ends[measure])
        if not self.has_losses:
            found["test"] = np.array(
                [[term["tests_diseased"] + term["tests_healthy"]] * 2 for term in self.terms]
            )
        return found

    def allowed(self, prevalence: Array) -> Array:
        """Prevalences × strategies: whether each is within the budget and meets the targets on average."""
        allowed = np.ones((len(prevalence), len(self.terms)), bool)
        for lines in self.requirements.values():
            allowed &= np.column_stack([1 - prevalence, prevalence]) @ lines.T > 0
        return allowed

    @cached_property
    def benefit(self) -> float:
        """The benefit of treating a case: the loss of a false negative, less that of a true positive."""
        untreated, treated = self.rows("actions")
        return untreated["loss_diseased"] - treated["loss_diseased"]

    def net_benefit_lines(self, prevalence: Array) -> tuple[Array, Array]:
        """The terms of net benefit = gain − false alarms · the threshold's odds, as prevalences × strategies.

        Its unit is treated cases per person, with the cost of testing taken off.
        """
        se, sp = np.array([(term["sensitivity"], term["specificity"]) for term in self.terms]).T
        p = prevalence[:, None]
        cost = p * self.costs[:, 0] + (1 - p) * self.costs[:, 1]
        gain = p * se - cost / self.benefit
        false_alarms = (1 - p) * (1 - sp)
        return gain, false_alarms
