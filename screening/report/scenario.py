"""One scenario's rows, with each strategy's loss as a function of prevalence and threshold."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from screening.stats.distributions.beta import Array
from screening.storage.database import Record
from screening.storage.views import View


@dataclass
class ScenarioView:
    view: View
    row: Record

    def rows(self, table: str, **equal: object) -> list[Record]:
        return self.view.rows(table, scenario=self.row["scenario"], study=self.row["study"], **equal)

    @property
    def label(self) -> str:
        several = len(self.view.rows("scenarios", scenario=self.row["scenario"])) > 1
        return self.row["scenario"] + (f", {self.row['study']}" if several else "")

    @property
    def certain(self) -> bool:
        """Whether every accuracy, and the prevalence, was given as known."""
        return self.row["lower"] is None and all(row["inb_lower"] is None for row in self.rows("ranking"))

    @cached_property
    def ranking(self) -> list[Record]:
        """Without a tree that only repeats the fixed strategy before it."""
        rows = self.rows("ranking")
        return rows[:1] + [
            row
            for before, row in pairwise(rows)
            if row["strategy"] != "adaptive"
            or row["recommended"]
            or not math.isclose(row["total_loss"], before["total_loss"])
        ]

    @cached_property
    def terms(self) -> list[Record]:
        return self.rows("loss_terms", admitted=True)

    @cached_property
    def names(self) -> list[str]:
        return [term["strategy"] for term in self.terms]

    @cached_property
    def costs(self) -> Array:
        """Strategies × status."""
        costs: dict[str, Array] = defaultdict(lambda: np.zeros(2))
        for term in self.rows("cost_terms"):
            costs[term["strategy"]] += term["amount"] * np.array([term["use_diseased"], term["use_healthy"]])
        return np.array([costs[name] for name in self.names])

    @cached_property
    def benefit(self) -> float:
        spare, treat = self.rows("actions")
        return spare["loss_diseased"] - treat["loss_diseased"]

    def net_benefit_lines(self, prevalence: Array) -> tuple[Array, Array]:
        """Prevalences × strategies: net benefit is the first less the second times the threshold's odds.

        Its unit is treated cases per person, with the cost of testing taken off.
        """
        se, sp = np.array([(term["sensitivity"], term["specificity"]) for term in self.terms]).T
        p = prevalence[:, None]
        cost = p * self.costs[:, 0] + (1 - p) * self.costs[:, 1]
        return p * se - cost / self.benefit, (1 - p) * (1 - sp)
