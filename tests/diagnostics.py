"""Lets a test assert the class and the parameters of a message, and never its words."""

from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest

from screening.api import engine
from screening.problems import InputError


def recording(analyse, *arguments, **keywords):
    """The results of `screening.analyse`, which here keep the messages behind their tables."""
    compute, analyses = engine.compute, []

    def record(*given, **named):
        analyses.append(compute(*given, **named))
        return analyses[-1]

    with mock.patch.object(engine, "compute", record):
        results = analyse(*arguments, **keywords)
    (vars(results)["recorded"],) = analyses
    return results


def problems(found, kind=object):
    """Those with a cause of this class. `found` comes from `helpers.analyse`, `helpers.read` or an error."""
    if isinstance(found, pytest.ExceptionInfo):
        found = found.value
    found = getattr(found, "__dict__", {}).get("recorded", found)
    return [problem for problem in getattr(found, "problems", found) if isinstance(problem.cause, kind)]


def causes(found, kind=object):
    return [problem.cause for problem in problems(found, kind)]


def kinds(found):
    """The classes of all the errors and warnings."""
    return {type(cause) for cause in causes(found)}


def only(found, kind):
    """The one problem with a cause of this class."""
    wanted = problems(found, kind)
    assert len(wanted) == 1, causes(found)
    return wanted[0]


@contextmanager
def refused(kind, **parameters):
    """The block must raise one error of this class, with these among its parameters."""
    with pytest.raises(InputError) as raised:
        yield raised
    cause = only(raised, kind).cause
    assert {name: getattr(cause, name) for name in parameters} == parameters


def notes(results, table, kind=object, **equal):
    """The different notes on those rows of a table that have these values, from `helpers.analyse`."""
    wanted = np.ones(len(results[table]), bool)
    for column, value in equal.items():
        wanted &= (results[table][column] == value).to_numpy(bool, na_value=False)
    assert wanted.any() or not equal, f"No row of {table} has {equal}."
    found, start = [], 0
    for part in (part for part in vars(results)["recorded"].rows if part.table == table):
        for column in part.notes:
            codes = column.codes[wanted[start : start + part.length]]
            found += [note for code in dict.fromkeys(codes) for note in column.distinct[code]]
        start += part.length
    return [note for note in dict.fromkeys(found) if isinstance(note, kind)]
