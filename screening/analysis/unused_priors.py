"""Warnings about priors that were stated, but that a method does not use."""

from collections.abc import Iterable, Iterator

from screening.analysis.notes import MEASURES, STATUSES
from screening.analysis.priors import Prior
from screening.messages.accuracy.priors import PriorNotUsed, WithoutPrior
from screening.problems import Problem, at_key
from screening.settings import JEFFREYS


def warnings(prior: Prior, status: int, tests: Iterable[str], reason: WithoutPrior) -> Iterator[Problem]:
    """A warning for each key of the settings that gives any of these tests a prior."""
    by_key: dict[str, list[str]] = {}
    for test in dict.fromkeys(tests):
        if key := _key(prior, test, status):
            by_key.setdefault(key, []).append(test)
    for key, named in by_key.items():
        yield at_key(PriorNotUsed(named, MEASURES[status], reason), f"priors.{key}")


def _key(prior: Prior, test: str, status: int) -> str | None:
    """The key under `priors` that gives this measure a prior other than the default, if any does."""
    if test in prior.joint_tests and getattr(prior.stated, STATUSES[status]):
        return STATUSES[status]
    stated = getattr(prior.stated, MEASURES[status])
    if isinstance(stated, dict):
        stated = stated.get(test) or stated.get(prior.panel.markers[test]) or JEFFREYS
    return MEASURES[status] if stated != JEFFREYS else None
