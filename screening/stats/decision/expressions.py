"""Strategies that are read from left to right, and stop as soon as their verdict is certain."""

import numpy as np

from screening.stats.decision.problem import AtLeast, Decision, OwnRule, Protocol, Rule
from screening.stats.distributions.beta import Array

OPEN = -1  # in place of a verdict, or of a test


def as_expression(rule: Rule | OwnRule) -> AtLeast:
    """A rule as a k-of-n expression: AND needs all its tests, OR one, and a majority two."""
    if isinstance(rule, OwnRule):
        return rule.expression
    return AtLeast({"AND": len(rule.tests), "OR": 1, "MAJORITY": 2}[rule.kind], rule.tests)


def _state(part: AtLeast | int, results: Array, seen: Array) -> tuple[Array, Array]:
    """By cell: the verdict so far, and the leftmost test that an open verdict waits for."""
    if not isinstance(part, AtLeast):
        return np.where(seen[:, part], results[:, part], OPEN), np.full(len(results), part)
    verdicts, waiting = np.swapaxes([_state(inner, results, seen) for inner in part.parts], 0, 1)
    positive, possible = (verdicts == 1).sum(axis=0), (verdicts != 0).sum(axis=0)
    verdict = np.select([positive >= part.needed, possible < part.needed], [1, 0], OPEN)
    first_open = (verdicts == OPEN).argmax(axis=0)
    return verdict, waiting[first_open, np.arange(len(results))]


def walk(decision: Decision, expression: AtLeast) -> tuple[Array, Array]:
    """Short-circuit evaluation of an expression, from left to right, in every cell.

    One measurement shows all of a marker's cut-offs, so no marker is given twice.

    Returns
    -------
    path : cells × steps, the test given at each, or OPEN
    verdict : by cell, 1 for positive and 0 for negative
    """
    same_marker = np.equal.outer(decision.markers, decision.markers)
    seen = np.zeros_like(decision.results)
    steps: list[Array] = []
    while True:
        verdict, waiting = _state(expression, decision.results, seen)
        going_on = verdict == OPEN
        if not going_on.any():
            return np.column_stack(steps), verdict
        steps.append(np.where(going_on, waiting, OPEN))
        seen[going_on] |= same_marker[waiting[going_on]]


def follow(decision: Decision, rule: OwnRule) -> Protocol:
    """The protocol of a user's own rule, whose tests are given one at a time by `walk`."""
    path, verdict = walk(decision, rule.expression)
    later = (path[:, 1:, None] == np.arange(len(decision.tests))).any(axis=1)
    return decision.protocol(rule, [int(path[0, 0])], later, verdict.astype(np.int8))
