"""One scenario, taken through the stages only as far as a test needs.

With `TWO` and `CLINIC`, by hand: no test loses 20 or 16, A 6.2, A OR B 6.56, B 6.8 and A AND B 7.44.
"""

from functools import cached_property

from helpers import frame

from screening.analysis.accuracy import stage as accuracy_stage
from screening.analysis.prevalence import stage as prevalence_stage
from screening.analysis.ranking import choice
from screening.analysis.rules import stage as rules_stage
from screening.analysis.rules.problem import decision_of
from screening.analysis.rules.strategy_labels import label
from screening.api import engine

RATES = "test,sensitivity,specificity\n"
ONE = RATES + "A,0.9,0.8\n"
TWO = ONE + "B,0.8,0.95\n"
THREE = TWO + "C,0.7,0.9\n"
GRADED = "M,diseased,healthy\nlo,10,80\nmid,20,15\nhi,70,5\n"
GRADES = {"grades": {"M": ["lo", "mid", "hi"]}}
LOSSES = {"false_negative": 100, "false_positive": 20}
CLINIC = {"prevalence": 0.2, "losses": LOSSES, "costs": {"A": 1, "B": 2}}
TREATMENT = {"qaly_gain": 2, "qaly_loss": 0.2, "cost": 10, "willingness_to_pay": 50}
ACTIONS = {
    "home": {"diseased": 100, "healthy": 0},
    "watch": {"diseased": 40, "healthy": 5},
    "operate": {"diseased": 10, "healthy": 30},
}


def ranged(value, low, high):
    return {"value": value, "low": low, "high": high}


def inputs_of(tables, **settings):
    named = tables if isinstance(tables, dict) else {"study": tables}
    finders = dict(engine._finders({name: frame(text) for name, text in named.items()}))
    return engine._read(finders, *engine.settings_of(settings, engine.Renaming()))[0]


def prevalence_of(tables, **settings):
    """The fit of the second stage."""
    inputs = inputs_of(tables, **settings)
    return prevalence_stage.fit(inputs, accuracy_stage.fit(inputs))


class Staged:
    """`CLINIC` with some keys changed. None leaves a key out."""

    def __init__(self, tables=TWO, settings=None, **changes):
        keys = {key: value for key, value in (CLINIC | changes).items() if value is not None}
        self.inputs = inputs_of(tables, scenarios={"s": keys}, **settings or {})
        self.asked, self.panel = self.inputs.settings.scenarios["s"], self.inputs.panel

    @cached_property
    def prevalence(self):
        return prevalence_stage.fit(self.inputs, accuracy_stage.fit(self.inputs))

    @property
    def scenario(self):
        return self.prevalence.scenarios[0]

    @cached_property
    def decision(self):
        return decision_of(self.scenario.posterior, self.asked, self.panel)

    @cached_property
    def search(self):
        return rules_stage.search(self.scenario, self.asked, self.panel)

    @cached_property
    def choice(self):
        return choice.choose(self.search, self.scenario.posterior)

    def name(self, strategy):
        return strategy and label(self.decision, strategy)

    def __getitem__(self, name):
        (found,) = (one for one in self.search.ranked if self.name(one) == name)
        return found
