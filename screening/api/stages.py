"""A function for each stage, for one question at a time. `analyse` answers many at once."""

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from screening.analysis.stages import STAGES
from screening.api.engine import Results, Tables, compute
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
from screening.labels import POOLED
from screening.problems import InputError, listed
from screening.settings import Scenario

# A value taken as known, or how many were right of how many.
Proportion = float | tuple[int, int]
_SCENARIO = "scenario"


def accuracy(
    table: Tables | None = None,
    *,
    tp: int | None = None,
    fp: int | None = None,
    fn: int | None = None,
    tn: int | None = None,
    test: str | None = None,
    study: str | None = None,
    **settings: Any,
) -> Accuracy:
    """Sensitivity, specificity and what follows from them, from four counts or from a table.

    Posteriors are Beta(prior + right, prior + wrong) (Geisser and Johnson 1992). If the table holds several
    tests, `test` picks one, or a pair such as "A AND B". Several studies are pooled unless `study` picks one.
    Other keywords are as in `analyse`.

    >>> found = accuracy(tp=56, fp=49, fn=14, tn=461).sensitivity
    >>> print(found.classical.estimate, round(found.posterior.lower, 3), round(found.posterior.upper, 3))
    0.8 0.695 0.88
    """
    cells = {"tp": tp, "fp": fp, "fn": fn, "tn": tn}
    rows = _run(_either(table, cells), settings, "accuracy")["accuracy"]
    rows = _one(rows[rows.measure != "auc"], "test", test)
    rows = _one(rows, "study", study or (POOLED if POOLED in set(rows.study) else None))
    return Accuracy(**{f.name: _estimate(rows[rows.measure == f.name]) for f in fields(Accuracy)})


def predictive_values(
    table: Tables | None = None,
    *,
    prevalence: float | Mapping[str, Any],
    sensitivity: Proportion | None = None,
    specificity: Proportion | None = None,
    test: str | None = None,
    study: str | None = None,
    **settings: Any,
) -> PredictiveValues:
    """The chance of disease after a positive result, and of health after a negative one, by Bayes' rule.

    The accuracy comes from a table, or as two values, each known (0.97) or counted ((86, 88)).

    >>> found = predictive_values(prevalence=0.004, sensitivity=0.997, specificity=0.985)
    >>> round(found.ppv.posterior.estimate, 3)
    0.211
    """
    scenarios = {_SCENARIO: {"prevalence": prevalence, "study": study}}
    tables = _either(table, _reported(sensitivity, specificity))
    rows = _run(tables, {**settings, "scenarios": scenarios}, "prevalence")["predictive_values"]
    rows = _one(_one(rows[rows.scenario == _SCENARIO], "test", test), "study", None)
    found = {f.name: _estimate(rows[rows.measure == f.name]) for f in fields(PredictiveValues)}
    return PredictiveValues(**found)


def prevalence(
    table: Tables | None = None,
    *,
    positive: int | None = None,
    tested: int | None = None,
    sensitivity: Proportion | None = None,
    specificity: Proportion | None = None,
    population: str | None = None,
    **settings: Any,
) -> Prevalence:
    """The true prevalence behind a survey with an imperfect test (Gastwirth 1987).

    The classical estimate is (apparent + Sp − 1) / (Se + Sp − 1). The posterior carries the uncertainty of a
    sensitivity and specificity that are counted, as (86, 88). For a perfect test, give 1 for both. From
    tables, `population` picks one of several.

    >>> found = prevalence(positive=50, tested=3330, sensitivity=(103, 122), specificity=(399, 401))
    >>> round(found.apparent, 4), round(found.classical.estimate, 4)
    (0.015, 0.0119)
    """
    tables = _either(table, {"positive": positive, "tested": tested})
    if table is None or sensitivity is not None or specificity is not None:
        reported = {"validation": _either(None, _reported(sensitivity, specificity))}
        tables = {**(tables if isinstance(tables, Mapping) else {"survey": tables}), **reported}
        settings = {
            **settings,
            "files": {**settings.get("files", {}), "validation": {"design": "case-control"}},
        }
    rows = _one(_run(tables, settings, "prevalence")["prevalence"], "population", population)
    # With several tests there may be a classical row for each, and then none is the answer.
    rows = rows[(rows.method == "posterior") | ((rows.method == "classical").sum() == 1)]
    return Prevalence(**vars(_estimate(rows)), apparent=float(rows.apparent.iloc[0]))


def missed_cases(
    table: Tables | None = None,
    *,
    tested: int | None = None,
    confirmed: int | None = None,
    positive: int | None = None,
    sensitivity: float | None = None,
    expected_cases: Mapping[str, float] | None = None,
    rescreen: Mapping[str, float] | None = None,
    population: str | None = None,
    **settings: Any,
) -> MissedCases:
    """The cases that screening missed, which are negative binomial (Cornell 1980).

    From a table of several rounds, those left after the last. Without `sensitivity`, the tables must hold a
    study of the test. `expected_cases` and `rescreen` are as in dataset.yaml.

    >>> expected = {"mean": 27, "variance": 81}
    >>> found = missed_cases(tested=547, confirmed=20, sensitivity=0.74, expected_cases=expected)
    >>> round(found.mean, 2), found.lower, found.upper
    (7.02, 2.0, 13.0)
    """
    counts = {"tested": tested, "confirmed": confirmed} | ({} if positive is None else {"positive": positive})
    asked = {"sensitivity": sensitivity, "expected_cases": expected_cases, "rescreen": rescreen}
    rows = _run(_either(table, counts), {**settings, "missed_cases": asked}, "missed_cases")["missed_cases"]
    last = _one(_one(_one(rows, "population", population), "test", None), "sensitivity", None).iloc[-1]
    numbers = {f.name: float(last[f.name]) for f in fields(MissedCases) if f.name != "note"}
    return MissedCases(**numbers, note=_note(last.to_frame().T))


def rules(
    table: Tables | None = None,
    *,
    accuracies: Mapping[str, tuple[Proportion, Proportion]] | None = None,
    **settings: Any,
) -> Rules:
    """The regions of prevalence, threshold and false-positive loss in which each strategy is best.

    The arguments are those of `ranking`. Regions and trees rest on losses, so targets alone give no rows.

    >>> losses = {"false_negative": 9, "false_positive": 1}
    >>> found = rules(accuracies={"A": (0.9, 0.8)}, prevalence=0.1, losses=losses).regions
    >>> found.query("axis == 'prevalence'")[["start", "end", "strategy"]].round(3)
       start    end    strategy
    0  0.000  0.024  treat none
    1  0.024  0.471           A
    2  0.471  1.000   treat all
    """
    results = _run(*_decision(table, accuracies, settings), "rules")
    return Rules(_of_scenario(results, "regions"), _of_scenario(results, "trees"))


def ranking(
    table: Tables | None = None,
    *,
    accuracies: Mapping[str, tuple[Proportion, Proportion]] | None = None,
    **settings: Any,
) -> Ranking:
    """Every strategy by its expected loss plus the cost of its tests (Böttcher and Felder 2025).

    The tests come from a table, or from `accuracies`: a sensitivity and a specificity for each, taken as
    independent given true status. Other keywords are the keys of a scenario, and those of `analyse`.
    With `targets`, only a strategy that meets them is recommended; with no losses, the cheapest that does.

    >>> found = ranking(
    ...     accuracies={"rapid": (0.98, 0.9), "lab": (0.99, 0.99)},
    ...     prevalence=0.02,
    ...     losses={"false_negative": 5000, "false_positive": 500},
    ...     costs={"rapid": 2, "lab": 30},
    ... )
    >>> found.advice
    'Give rapid, and lab only if rapid is positive. Treat if both are positive.'
    """
    results = _run(*_decision(table, accuracies, settings), "ranking")
    answer = _one(results["scenarios"], "study", None).iloc[0]
    ranked = _of_scenario(results, "ranking")
    recommends = ranked.recommended.any()
    return Ranking(
        recommended=answer.strategy if recommends else None,
        advice=answer.advice,
        total_loss=float(ranked.total_loss[ranked.recommended].iloc[0]) if recommends else math.nan,
        table=ranked,
        post_test=_of_scenario(results, "post_test"),
        information=_of_scenario(results, "information"),
        robustness=_of_scenario(results, "robustness"),
        caution="" if pd.isna(answer.caution) else answer.caution,
        outcomes=_of_scenario(results, "outcomes"),
        pathways=_of_scenario(results, "pathways"),
    )


def _run(tables: Tables, settings: Mapping[str, Any], stage: str) -> Results:
    order = list(STAGES)
    return compute(tables, settings, order[: order.index(stage) + 1])


def _either(table: Tables | None, numbers: Mapping[str, Any]) -> Tables:
    given = [name for name, value in numbers.items() if value is not None]
    if table is not None and not given:
        return table
    if table is not None or len(given) < len(numbers):
        raise TypeError(f"Give either a table, or all of: {listed(numbers)}.")
    return pd.DataFrame([numbers])


def _reported(sensitivity: Proportion | None, specificity: Proportion | None) -> dict[str, Any]:
    def cell(name: str, value: Proportion | None) -> str | float | None:
        if isinstance(value, tuple | list):
            right, size = value
            return f"{right:.15g}/{size:.15g}"
        if value is not None and not 0 <= value <= 1:
            raise InputError(f"The {name} must be a proportion from 0 to 1, not {value}.")
        return value

    return {"sensitivity": cell("sensitivity", sensitivity), "specificity": cell("specificity", specificity)}


def _decision(
    table: Tables | None,
    accuracies: Mapping[str, tuple[Proportion, Proportion]] | None,
    settings: Mapping[str, Any],
) -> tuple[Tables, dict[str, Any]]:
    if (table is None) == (accuracies is None):
        raise TypeError("Give either a table or accuracies.")
    if not settings.keys() & {"losses", "treatment", "actions", "targets"}:
        raise TypeError("Give one of losses, treatment and actions, or else targets.")
    scenario = {key: value for key, value in settings.items() if key in Scenario.model_fields}
    rest = {key: value for key, value in settings.items() if key not in scenario}
    if table is None:
        table = pd.DataFrame(
            [{"test": test, **_reported(*pair)} for test, pair in (accuracies or {}).items()]
        )
        rest["design"] = "case-control"
    return table, {**rest, "scenarios": {_SCENARIO: scenario}}


def _of_scenario(results: Results, table: str) -> pd.DataFrame:
    return results[table].drop(columns="scenario")


def _one(rows: pd.DataFrame, column: str, wanted: str | None) -> pd.DataFrame:
    present = list(rows[column].unique())
    if not present:
        raise InputError("The tables hold nothing that answers this question.")
    if wanted in present:
        return rows[rows[column] == wanted]
    if wanted is None and len(present) == 1:
        return rows
    lead = f"There is more than one {column}" if wanted is None else f'There is no {column} "{wanted}"'
    raise InputError(f"{lead}. Choose from {listed(present)}, or call analyse() for all of them.")


def _note(rows: pd.DataFrame) -> str:
    return " ".join(rows.note.dropna().unique())


def _estimate(rows: pd.DataFrame) -> Estimate:
    def by(method: str) -> Interval:
        found = rows.loc[rows.method == method, ["estimate", "lower", "upper"]].to_numpy().tolist()
        return Interval(*(found[0] if found else [math.nan] * 3))

    return Estimate(by("posterior"), by("classical"), _note(rows))
