"""Warnings about priors that were stated, but that a method has no place for."""

from collections.abc import Iterable, Iterator

from screening.analysis.notes import MEASURES, STATUSES
from screening.analysis.priors import Prior
from screening.messages.grammar import listed
from screening.problems import Problem, warning
from screening.settings import JEFFREYS


def warnings(prior: Prior, status: int, tests: Iterable[str], why: str) -> Iterator[Problem]:
    """One for each key that gives any of these tests a prior. `why` follows "has no effect on"."""
    by_key: dict[str, list[str]] = {}
    for test in dict.fromkeys(tests):
        if key := _key(prior, test, status):
            by_key.setdefault(key, []).append(test)
    for key, named in by_key.items():
        yield warning(f"For {listed(named)}, this prior has no effect on {why}", f"priors.{key}")


def _key(prior: Prior, test: str, status: int) -> str | None:
    if test in prior.joint_tests and getattr(prior.stated, STATUSES[status]):
        return STATUSES[status]
    stated = getattr(prior.stated, MEASURES[status])
    if isinstance(stated, dict):
        stated = stated.get(test) or stated.get(prior.panel.markers[test]) or JEFFREYS
    return MEASURES[status] if stated != JEFFREYS else None
