"""From diagnostic-study tables to decisions.

The names in `__all__` are the public interface. Every module beneath this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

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

if TYPE_CHECKING:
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


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `screening --help` does not wait for numpy and pandas.
    if name in __all__:
        homes = (import_module(f"screening.api.{module}") for module in ("results", "engine", "stages"))
        return next(getattr(home, name) for home in homes if hasattr(home, name))
    raise AttributeError(f"module 'screening' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
