"""The pandera schemas that the numbers of each kind of table must pass.

A check's `title` is the role whose column an error points to, and its `error` is the message, in which
`{role}` stands for that row's value.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from screening.reading.layout.kinds import EXPOSURE_CELLS, LIMITS, PAIRED_CELLS
from screening.reading.records.source import SourceTable
from screening.stats.distributions.beta import Array

Relation = tuple[set[str], pa.Check]


def _is_count(cells: pd.Series) -> pd.Series:
    numbers = cells.to_numpy()
    return pd.Series(~((numbers < 0) | (numbers > 1e12) | (np.floor(numbers) < numbers)))


def _is_proportion(cells: pd.Series) -> pd.Series:
    return ~((cells < 0) | (cells > 1))


def _column(role: str) -> pa.Column:
    if role in ("sensitivity", "specificity", *LIMITS):
        holds = _is_proportion
        message = f"As a proportion this is {{{role}}}, outside 0 to 1."
    else:
        holds = _is_count
        message = f"{{{role}}} is not a number of people: it must be whole, from 0 to 10¹²."
    return pa.Column(float, pa.Check(holds, ignore_na=False, title=role, error=message), nullable=True)


def _relation(roles: Sequence[str], wrong: Callable[..., Array], message: str) -> Relation:
    def holds(frame: pd.DataFrame) -> pd.Series:
        return pd.Series(~wrong(*(frame[role].to_numpy() for role in roles)))

    return set(roles), pa.Check(holds, ignore_na=False, title=roles[0], error=message)


def _at_most(part: str, whole: str) -> Relation:
    return _relation([part, whole], np.greater, f"{part} ({{{part}}}) is more than {whole} ({{{whole}}}).")


def _sum(total: str, *parts: str) -> Relation:
    message = (
        f"The total {{{total}}} is not the sum of its cells, {' + '.join(f'{{{part}}}' for part in parts)}."
    )
    return _relation([total, *parts], lambda stated, *cells: abs(stated - sum(cells)) > 0.5, message)


_RELATIONS: dict[str, Sequence[Relation]] = {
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


@cache
def _schema(kind: str, roles: tuple[str, ...]) -> pa.DataFrameSchema:
    checks = [check for needs, check in _RELATIONS.get(kind, ()) if needs <= set(roles)]
    return pa.DataFrameSchema({role: _column(role) for role in roles}, checks=checks, name=kind)


def validate(source: SourceTable, numbers: dict[str, Array]) -> None:
    """Report every number that breaks the kind's schema. NaN, a blank cell, breaks none."""
    given = {role: column for role, column in numbers.items() if not np.isnan(column).all()}

    def say(message: str, row: int) -> str:
        return message.format(**{role: f"{column[row]:.12g}" for role, column in given.items()})

    try:
        _schema(source.kind, tuple(given)).validate(pd.DataFrame(given), lazy=True, inplace=True)
    except SchemaErrors as failures:
        said = np.zeros(len(source.table), bool)  # one bad cell also breaks the sums of its row
        for failure in sorted(failures.schema_errors, key=lambda f: not isinstance(f.schema, pa.Column)):
            role = failure.check.title
            if role in source.roles or role.endswith("_lower"):
                wrong = ~failure.check_output.to_numpy() & (isinstance(failure.schema, pa.Column) | ~said)
                said |= wrong
                heading = source.heading(role) or source.heading(role.split("_")[0])
                source.flag(wrong, heading, partial(say, failure.check.error))
