"""What the library's functions return. A value that is undefined is NaN."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Interval:
    """A point estimate and its limits."""

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Estimate:
    """One quantity by both methods, with what a reader must know about it."""

    posterior: Interval
    classical: Interval
    note: str


@dataclass(frozen=True)
class Accuracy:
    """The accuracy of one test in one study."""

    sensitivity: Estimate
    specificity: Estimate
    false_negative_rate: Estimate
    false_positive_rate: Estimate
    lr_positive: Estimate
    lr_negative: Estimate
    diagnostic_odds_ratio: Estimate
    youden: Estimate


@dataclass(frozen=True)
class PredictiveValues:
    """What the results of one test mean at one prevalence."""

    ppv: Estimate
    npv: Estimate
    positive_rate: Estimate


@dataclass(frozen=True)
class Prevalence(Estimate):
    """The true prevalence, beside the share who tested positive."""

    apparent: float


@dataclass(frozen=True)
class MissedCases:
    """The number of cases that one round of screening missed."""

    mean: float
    variance: float
    lower: float
    upper: float
    p_at_least_1: float
    p_at_least_2: float
    p_at_least_3: float
    underreferral: float
    underreferral_lower: float
    underreferral_upper: float
    rescreen_net_benefit: float
    note: str


@dataclass(frozen=True, eq=False)
class Rules:
    """Where each strategy is best, and the `adaptive` strategy step by step if there is one."""

    regions: pd.DataFrame
    tree: pd.DataFrame = field(repr=False)


@dataclass(frozen=True, eq=False)
class Ranking:
    """The recommended strategy, in words too, and the tables behind it.

    If nothing meets the targets, `recommended` is None and `advice` says why. `total_loss` is NaN then, and
    without losses.
    """

    recommended: str | None
    advice: str
    total_loss: float
    table: pd.DataFrame = field(repr=False)
    post_test: pd.DataFrame = field(repr=False)
    information: pd.DataFrame = field(repr=False)
    robustness: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    caution: str = ""  # what would overturn the advice, worst first
    outcomes: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    pathways: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
