"""The five stages, in order."""

from collections.abc import Callable

from screening.analysis import accuracy, missed_cases, prevalence, ranking, rules
from screening.analysis.dataset import Dataset

STAGES: dict[str, Callable[[Dataset], None]] = {
    "accuracy": accuracy.run,
    "prevalence": prevalence.run,
    "missed_cases": missed_cases.run,
    "rules": rules.run,
    "ranking": ranking.run,
}
