"""What the library's functions return. A value that is undefined is NaN.

If any argument was an array, each number here is an array of the broadcast shape, and so is each note.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from screening.api import summaries
from screening.api.arguments import Elements
from screening.api.display import Display
from screening.api.summaries import Limits
from screening.messages import numbers
from screening.stats.distributions.beta import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# `Any` admits an array, without making the callers who pass plain numbers check for one.
Number: TypeAlias = float | Any
Text: TypeAlias = str | Any


class ResultContext(NamedTuple):
    """What a result needs beyond its fields, to print, to plot and to give its rows."""

    frame: Callable[[], pd.DataFrame] | None = None
    elements: Elements = Elements()
    level: float | None = None
    measure: str | None = None  # set if the result is one measure of a larger one
    figure: Callable[[str], "Figure"] | None = None  # draws the figure of a kind
    prevalences: Array | None = None  # set if nothing else varies between the elements


class Result:
    """Base of all results. Its context is no field, so `asdict`, `vars` and `==` do not see it."""

    __slots__ = ("_stored_context",)

    def to_frame(self) -> pd.DataFrame:
        """Tidy rows, with the columns of the result table that the pipeline publishes, less `dataset`.

        The elements of an array are named by the index of a Series, or else by their position.
        """
        frame, measure = self._context.frame, self._context.measure
        if frame is None:
            raise ValueError("Only a result that screening returned has rows; this one was made or changed.")
        rows = frame()
        return rows if measure is None else rows[rows.measure == measure].reset_index(drop=True)

    def __repr__(self) -> str:
        return self._display().text()

    def _repr_html_(self) -> str:
        return self._display().html()

    def _display(self) -> Display:
        raise NotImplementedError

    @property
    def _context(self) -> ResultContext:
        return getattr(self, "_stored_context", ResultContext())

    def _elements_of(self, values: Number) -> Elements:
        return self._context.elements if self._context.frame else Elements(np.shape(values))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_stored_context": self._context}

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, value)


Returned = TypeVar("Returned", bound=Result)


def with_context(result: Returned, context: ResultContext) -> Returned:
    object.__setattr__(result, "_stored_context", context)
    return result


@dataclass(frozen=True)
class Interval:
    """A point estimate and its limits."""

    estimate: Number
    lower: Number
    upper: Number


def _limits(interval: Interval) -> Limits:
    return interval.estimate, interval.lower, interval.upper


class _Estimates(Result):
    """One or several measures, each by both methods."""

    _title: ClassVar[str]
    _headline: ClassVar[int] = 3  # how many of the measures are plotted, and are printed of an array

    def plot(self) -> "Figure":
        """The estimates with their intervals, as a matplotlib figure."""
        from screening.figures import estimates

        title, measures = summaries.titled(self._title, self._context.level), self._headline_measures()
        elements = self._elements_of(next(iter(measures.values())).posterior.estimate)
        if not elements.shape:
            both = {
                name: np.array([_limits(one.posterior), _limits(one.classical)]).T
                for name, one in measures.items()
            }
            return estimates.by_element(title, ["posterior", "classical"], both, self._kind())
        posterior = {name: np.reshape(_limits(one.posterior), (3, -1)) for name, one in measures.items()}
        return estimates.by_element(f"{title}; posterior", elements.names(), posterior, self._kind())

    def _measures(self) -> dict[str, "Estimate"]:
        return vars(self)

    def _headline_measures(self) -> dict[str, "Estimate"]:
        return dict(list(self._measures().items())[: self._headline])

    def _kind(self) -> numbers.Quantity:
        kinds = set(map(summaries.kind_of, self._headline_measures()))
        return kinds.pop() if len(kinds) == 1 else numbers.estimate

    def _display(self) -> Display:
        title, measures = summaries.titled(self._title, self._context.level), self._measures()
        if all(np.isnan(one.posterior.lower).all() for one in measures.values()):
            title = self._title
        notes = {name: one.note for name, one in measures.items()}
        elements = self._elements_of(next(iter(measures.values())).posterior.estimate)
        if elements.shape:
            posterior = {name: _limits(one.posterior) for name, one in self._headline_measures().items()}
            return summaries.many_elements(title, elements, posterior, list(notes.values()))
        both = {name: [_limits(one.posterior), _limits(one.classical)] for name, one in measures.items()}
        return summaries.one_element(title, both, notes)


@dataclass(frozen=True, repr=False)
class Estimate(_Estimates):
    """One quantity by both methods, with what a reader must know about it."""

    posterior: Interval
    classical: Interval
    note: Text

    _title = "Estimate"

    def _measures(self) -> dict[str, "Estimate"]:
        return {self._context.measure or summaries.UNNAMED: self}


@dataclass(frozen=True, repr=False)
class Accuracy(_Estimates):
    """The accuracy of one test in one study."""

    sensitivity: Estimate
    specificity: Estimate
    false_negative_rate: Estimate
    false_positive_rate: Estimate
    lr_positive: Estimate
    lr_negative: Estimate
    diagnostic_odds_ratio: Estimate
    youden: Estimate

    _title, _headline = "Accuracy", 2


@dataclass(frozen=True, repr=False)
class PredictiveValues(_Estimates):
    """The PPV, the NPV and the rate of positives of one test at one prevalence."""

    ppv: Estimate
    npv: Estimate
    positive_rate: Estimate

    _title = "Predictive values"

    def plot(self) -> "Figure":
        """Curves against the prevalence if that alone varies, and otherwise each interval."""
        if self._context.prevalences is None:
            return super().plot()
        from screening.figures import estimates

        curves = {
            name: np.reshape(_limits(getattr(self, name).posterior), (3, -1)) for name in ("ppv", "npv")
        }
        title = summaries.titled(self._title, self._context.level)
        return estimates.against_prevalence(f"{title}; posterior", self._context.prevalences, curves)


@dataclass(frozen=True, repr=False)
class Prevalence(Estimate):
    """The true prevalence, beside the share who tested positive."""

    apparent: Number

    _title = "Prevalence"

    def _measures(self) -> dict[str, Estimate]:
        return {"prevalence": self}

    def _display(self) -> Display:
        shown = super()._display()
        if np.ndim(self.apparent) or np.isnan(self.apparent):
            return shown
        return shown._replace(
            notes=[f"{numbers.proportion(self.apparent, 3)} tested positive.", *shown.notes]
        )


@dataclass(frozen=True, repr=False)
class MissedCases(Result):
    """The number of cases that one round of screening missed."""

    mean: Number
    variance: Number
    lower: Number
    upper: Number
    p_at_least_1: Number
    p_at_least_2: Number
    p_at_least_3: Number
    underreferral: Number
    underreferral_lower: Number
    underreferral_upper: Number
    rescreen_net_benefit: Number
    note: Text

    def plot(self) -> "Figure":
        """The expected number missed with its interval, as a matplotlib figure."""
        from screening.figures import estimates

        elements, missed = (
            self._elements_of(self.mean),
            np.reshape([self.mean, self.lower, self.upper], (3, -1)),
        )
        title = summaries.titled("Missed cases", self._context.level)
        return estimates.by_element(title, elements.names(), {"cases missed": missed}, numbers.estimate)

    def _display(self) -> Display:
        title, elements = summaries.titled("Missed cases", self._context.level), self._elements_of(self.mean)
        if elements.shape:
            return summaries.many_elements(
                title, elements, {"mean": (self.mean, self.lower, self.upper)}, [self.note]
            )
        return summaries.missed_cases(title, vars(self))


class _ScenarioResult(Result):
    def _figure(self, kind: str) -> "Figure":
        if self._context.figure is None:
            raise ValueError(
                "Only a result that screening returned has figures; this one was made or changed."
            )
        return self._context.figure(kind)


@dataclass(frozen=True, eq=False, repr=False)
class Rules(_ScenarioResult):
    """Where each strategy is best, and the `adaptive` strategy step by step if there is one."""

    regions: pd.DataFrame
    tree: pd.DataFrame

    def plot(self, kind: str = "map") -> "Figure":
        """The map of best strategies, or another figure of the report, as in `Results.plot`."""
        return self._figure(kind)

    def _display(self) -> Display:
        return summaries.regions(self.regions)


@dataclass(frozen=True, eq=False, repr=False)
class Ranking(_ScenarioResult):
    """The recommended strategy, in words too, and the tables behind it.

    If nothing meets the targets, `recommended` is None and `advice` says why. `total_loss` is NaN then, and
    without losses.
    """

    recommended: str | None
    advice: str
    total_loss: float
    table: pd.DataFrame
    post_test: pd.DataFrame
    information: pd.DataFrame
    robustness: pd.DataFrame = field(default_factory=pd.DataFrame)
    caution: str = ""  # what would overturn the advice, worst first
    outcomes: pd.DataFrame = field(default_factory=pd.DataFrame)
    pathways: pd.DataFrame = field(default_factory=pd.DataFrame)
    tree: pd.DataFrame = field(default_factory=pd.DataFrame)  # the steps of the strategy `adaptive`

    def plot(self, kind: str = "ranking") -> "Figure":
        """The strategies in order, or another figure of the report, as in `Results.plot`."""
        return self._figure(kind)

    def _display(self) -> Display:
        return summaries.ranking(self.advice, self.caution, self.table)
