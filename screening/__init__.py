"""From diagnostic-study tables to decisions.

The names in `__all__` are the public interface. Every module beneath this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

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
    "load",
    "missed_cases",
    "predictive_values",
    "prevalence",
    "ranking",
    "rules",
]

if TYPE_CHECKING:
    from screening.api.accuracy import accuracy
    from screening.api.dataset import Results, analyse, load
    from screening.api.decisions import ranking, rules
    from screening.api.missed_cases import missed_cases
    from screening.api.predictive_values import predictive_values
    from screening.api.prevalence import prevalence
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
    from screening.problems import InputError

# Any other name is a class of `api.results`.
_MODULES = {
    "InputError": "problems",
    **dict.fromkeys(("Results", "analyse", "load"), "api.dataset"),
    **dict.fromkeys(("ranking", "rules"), "api.decisions"),
    **{name: f"api.{name}" for name in ("accuracy", "missed_cases", "predictive_values", "prevalence")},
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `screening --help` does not wait for numpy and pandas.
    if name in __all__:
        globals()[name] = getattr(import_module(f"screening.{_MODULES.get(name, 'api.results')}"), name)
        return globals()[name]
    raise AttributeError(f"module 'screening' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
