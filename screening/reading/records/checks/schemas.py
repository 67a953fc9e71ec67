"""The pandera schemas that the numbers of each kind of table must pass."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from screening.messages.base import Message
from screening.messages.numbers import typed
from screening.messages.private import Private
from screening.messages.reading import checks as messages
from screening.reading.layout.kinds import EXPOSURE_CELLS, LIMITS, PAIRED_CELLS
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array


class _Rule(NamedTuple):
    """A condition on some numbers of each row. Both functions take an argument for each role."""

    roles: tuple[str, ...]  # an error points to the column of the first
    is_broken: Callable[..., Array]  # from whole columns
    cause: Callable[..., Message]  # from the cells of one row

    @property
    def title(self) -> str:
        return ", ".join(self.roles)


def _is_no_count(numbers: Array) -> Array:
    return (numbers < 0) | (numbers > 1e12) | (np.floor(numbers) < numbers)


def _is_no_proportion(numbers: Array) -> Array:
    return (numbers < 0) | (numbers > 1)


def _in_range(role: str) -> _Rule:
    if role in ("sensitivity", "specificity", *LIMITS):
        return _Rule((role,), _is_no_proportion, messages.ProportionImpossible)
    return _Rule((role,), _is_no_count, messages.CountImpossible)


def _at_most(part: str, whole: str) -> _Rule:
    return _Rule(
        (part, whole), np.greater, lambda value, bound: messages.ValueExceedsBound(part, value, whole, bound)
    )


def _sum(total: str, *parts: str) -> _Rule:
    return _Rule(
        (total, *parts),
        lambda stated, *cells: abs(stated - sum(cells)) > 0.5,
        lambda stated, *cells: messages.TotalColumnWrong(stated, cells),
    )


_RELATIONS: dict[str, Sequence[_Rule]] = {
    "counts": (
        _at_most("tp", "diseased"),
        _at_most("fn", "diseased"),
        _at_most("fp", "healthy"),
        _at_most("tn", "healthy"),
        _sum("diseased", "tp", "fn"),
        _sum("healthy", "fp", "tn"),
        _sum("total", "tp", "fp", "fn", "tn"),
    ),
    "paired counts": (
        _sum("diseased", *PAIRED_CELLS[:4]),
        _sum("healthy", *PAIRED_CELLS[4:]),
        _sum("total", *PAIRED_CELLS),
    ),
    "exposure": (_sum("total", *EXPOSURE_CELLS),),
    "survey": (
        _at_most("positive", "tested"),
        _at_most("confirmed", "positive"),
        _at_most("confirmed", "tested"),
        _sum("tested", "positive", "negative"),
    ),
    "reported": tuple(
        _at_most(*pair)
        for measure in ("sensitivity", "specificity")
        for pair in ((f"{measure}_lower", measure), (measure, f"{measure}_upper"))
    ),
    "cross table": (_sum("total", "diseased", "healthy", "unverified"),),
}


def _relations(kind: str, roles: Sequence[str]) -> list[_Rule]:
    return [rule for rule in _RELATIONS.get(kind, ()) if set(rule.roles) <= set(roles)]


def _column_check(rule: _Rule) -> pa.Check:
    def holds(cells: pd.Series) -> pd.Series:
        return pd.Series(~rule.is_broken(cells.to_numpy()))

    return pa.Check(holds, ignore_na=False, title=rule.title)


def _row_check(rule: _Rule) -> pa.Check:
    def holds(frame: pd.DataFrame) -> pd.Series:
        return pd.Series(~rule.is_broken(*(frame[role].to_numpy() for role in rule.roles)))

    return pa.Check(holds, ignore_na=False, title=rule.title)


@cache
def _schema(kind: str, roles: tuple[str, ...]) -> pa.DataFrameSchema:
    columns = {role: pa.Column(float, _column_check(_in_range(role)), nullable=True) for role in roles}
    return pa.DataFrameSchema(columns, checks=list(map(_row_check, _relations(kind, roles))), name=kind)


def _broken_rules(kind: str, numbers: dict[str, Array]) -> list[tuple[_Rule, Array]]:
    """Each rule that is broken, with the rows that break it. Those on one column come first."""
    roles = tuple(numbers)
    try:
        _schema(kind, roles).validate(pd.DataFrame(numbers), lazy=True, inplace=True)
    except SchemaErrors as failures:
        rules = {rule.title: rule for rule in (*map(_in_range, roles), *_relations(kind, roles))}
        broken = [(rules[one.check.title], ~one.check_output.to_numpy()) for one in failures.schema_errors]
        return sorted(broken, key=lambda pair: len(pair[0].roles) > 1)
    return []


def validate(source: SourceTable, numbers: dict[str, Array]) -> None:
    """Report every number that breaks the kind's schema. NaN, a blank cell, breaks none."""
    given = {role: column for role, column in numbers.items() if not np.isnan(column).all()}

    def cause(rule: _Rule, row: int) -> Message:
        return rule.cause(*(Private(typed(given[role][row])) for role in rule.roles))

    reported = np.zeros(len(source.table), bool)
    for rule, rows in _broken_rules(source.kind, given):
        role = rule.roles[0]
        if role not in source.roles and not role.endswith("_lower"):
            continue
        if len(rule.roles) > 1:  # one bad cell also breaks the sums of its row
            rows = rows & ~reported
        reported |= rows
        heading = source.heading(role) or source.heading(role.split("_")[0])
        source.flag(rows, heading, partial(cause, rule))
