"""`screening.missed_cases`: the cases that a programme missed."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.analysis.missed_cases import rounds
from screening.analysis.missed_cases.rounds import AssumedSensitivity
from screening.api import arguments, engine, estimate_set
from screening.api.argument_errors import refused, warn
from screening.api.arguments import Argument, Elements
from screening.api.engine import STUDY, TEST, Tables
from screening.api.results import MissedCases, ResultContext, with_context
from screening.evidence import Round
from screening.messages import arguments as messages
from screening.messages.base import Notes
from screening.settings import MissedCasesSettings
from screening.stats.distributions.beta import Array, Beta

_KEY = "missed_cases"


def missed_cases(
    table: Tables | None = None,
    *,
    tested: ArrayLike | None = None,
    confirmed: ArrayLike | None = None,
    positive: ArrayLike | None = None,
    sensitivity: ArrayLike | None = None,
    expected_cases: Mapping[str, float] | None = None,
    rescreen: Mapping[str, float] | None = None,
    population: str | None = None,
    **settings: Any,
) -> MissedCases:
    """The cases that screening missed.

    Parameters
    ----------
    table : DataFrame, path, or a mapping of them by name
        A survey with a column `confirmed`, and any studies of its test. Of several rounds, the last is given.
    tested, confirmed : int, array or Series
        In place of a table: the people screened, and the cases found. Arrays broadcast as in numpy.
    positive : int, array or Series
        How many tested positive, which `underreferral` needs.
    sensitivity : float, array or Series
        Taken as known. If it is left out, the tables must hold a study of the test, whose doubt is carried.
    expected_cases : mapping
        What was expected before screening: `mean` and `variance`, `alpha` and `beta`, or `prevalence` and
        `dispersion`. Left out: nothing.
    rescreen : mapping
        The `benefit` of a case found and the `cost` of screening a person again, to ask whether that pays.
    population : str
        Which of the table's populations.
    **settings
        As in `analyse`.

    Returns
    -------
    MissedCases
        The `mean` with its limits, the chances of at least 1, 2 and 3, and the `underreferral`: the share of
        those who tested negative who are cases.

    Notes
    -----
    The cases are negative binomial with mean α / β before screening. After a are found with sensitivity Se,
    those missed are negative binomial with mean (α + a)·(1 − Se) / (Se + β).

    References
    ----------
    Cornell (1980).

    Examples
    --------
    >>> expected = {"mean": 27, "variance": 81}
    >>> found = missed_cases(tested=547, confirmed=20, sensitivity=0.74, expected_cases=expected)
    >>> round(found.mean, 2), found.lower, found.upper
    (7.02, 2.0, 13.0)
    """
    renaming = engine.renaming_for(table)._replace(key=_KEY)
    asked = {"expected_cases": expected_cases, "rescreen": rescreen}
    stated, project = engine.settings_of({**settings, _KEY: asked}, renaming)
    wanted = {"tested": tested, "confirmed": confirmed} | ({} if positive is None else {"positive": positive})
    counts = _programme_counts(wanted) if arguments.numbers_given(table, wanted) else []
    if counts and sensitivity is None:
        raise refused("sensitivity", messages.SensitivityArgumentNeeded())
    known = [] if sensitivity is None else [_sensitivity(sensitivity)]
    elements = Elements.broadcast(*counts, *known)
    programmes = pd.DataFrame({one.name: elements.flat(one) for one in counts})

    def rows_of(tables: Tables, value: float | None) -> pd.DataFrame:
        keywords = {**settings, _KEY: {**asked, "sensitivity": value}}
        rows = engine.compute(tables, keywords, _KEY, renaming).table(_KEY)
        return engine.select_one(engine.select_one(rows, "population", population), "test", None).iloc[-1:]

    if counts and engine.prior_of_one_test(settings, stated) and population in (None, STUDY):
        rows = _from_numbers(
            programmes, elements.flat(known[0]), stated.missed_cases, elements, project.level
        )
    else:
        tables = [programmes.iloc[[place]] for place in range(len(programmes))] or [table] * elements.size
        values = elements.flat(known[0]).tolist() if known else [None]
        rows = estimate_set.concatenate_rows(list(map(rows_of, tables, values)), "population", elements)
    columns = {field.name: rows[field.name] for field in fields(MissedCases)} | {"note": rows.note.fillna("")}
    found = MissedCases(**{name: elements.shaped(column.to_numpy()) for name, column in columns.items()})
    return with_context(found, ResultContext(rows.copy, elements, project.level))


def _programme_counts(given: Mapping[str, Any]) -> list[Argument]:
    tested, confirmed, *positive = (arguments.counts(name, value) for name, value in given.items())
    for needed in (tested, confirmed):
        needed.require(~np.isnan(needed.values), messages.ArgumentMissingValue())
    tested.require(tested.values > 0, messages.ArgumentZero())
    for whole in (*positive, tested):
        arguments.require_within(confirmed, whole)
    for part in positive:
        arguments.require_within(part, tested)
    return [tested, confirmed, *positive]


def _sensitivity(given: Any) -> Argument:
    """A list of one is that sensitivity, as in dataset.yaml."""
    if isinstance(given, list | tuple) and len(given) == 1:
        (given,) = given
    found = arguments.proportions("sensitivity", given, "known sensitivity")
    found.require(found.values > 0, messages.ArgumentZero())
    return found


def _from_numbers(
    programmes: pd.DataFrame, sensitivity: Array, asked: MissedCasesSettings, elements: Elements, level: float
) -> pd.DataFrame:
    counts = programmes.reindex(columns=["tested", "positive", "confirmed"]).to_numpy().tolist()
    found: list[rounds.AfterRound] = []
    for name, own, value in zip(
        elements.names() if elements.shape else [STUDY], counts, sensitivity, strict=True
    ):
        found += rounds.follow(
            [Round(name, "", TEST, 1, *own)], AssumedSensitivity(Beta.known(value)), asked, level
        )
    unknown = np.array([after.summary is None for after in found])
    warn(elements.warnings(unknown, rounds.UNKNOWN, messages.GiveExpectedCases()))
    found = [
        after._replace(note=Notes(rounds.UNKNOWN)) if after.summary is None else after for after in found
    ]
    return engine.frame_of(_KEY, [rows for after in found for rows in rounds.tables(after)])
