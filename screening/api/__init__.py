"""The library: the pipeline's own reader and stages, with no project on disk."""

from screening.api.engine import Results, analyse
from screening.api.results import (
    Accuracy,
    Estimate,
    Interval,
    MissedCases,
    PredictiveValues,
    Prevalence,
    Ranking,
    Rules,
)
from screening.api.stages import accuracy, missed_cases, predictive_values, prevalence, ranking, rules
from screening.problems import InputError

__all__ = [
    "Accuracy",
    "Estimate",
    "InputError",
    "Interval",
    "MissedCases",
    "PredictiveValues",
    "Prevalence",
    "Ranking",
    "Results",
    "Rules",
    "accuracy",
    "analyse",
    "missed_cases",
    "predictive_values",
    "prevalence",
    "ranking",
    "rules",
]
