"""`screening.rules` and `screening.ranking`: which tests to give, and in which order."""

import math
from collections.abc import Collection, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from screening.analysis import stages
from screening.analysis.notes import MEASURES
from screening.api import engine
from screening.api.argument_errors import refused
from screening.api.arguments import Elements, Proportion, ProportionArgument
from screening.api.dataset import results_of
from screening.api.engine import SCENARIO, Analysis, Tables
from screening.api.results import Ranking, ResultContext, Rules, with_context
from screening.messages import arguments as messages
from screening.settings import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Accuracies = Mapping[str, tuple[Proportion, Proportion]]


def rules(table: Tables | None = None, *, accuracies: Accuracies | None = None, **settings: Any) -> Rules:
    """The regions of prevalence, threshold and false-positive loss in which each strategy is best.

    Parameters
    ----------
    table, accuracies, **settings
        As in `ranking`. Regions and trees rest on losses, so targets alone give no rows.

    Returns
    -------
    Rules
        The `regions`, and the best `tree` step by step.

    Notes
    -----
    A strategy's total loss, π·(loss and cost of a case) + (1 − π)·(loss and cost of a healthy person), is a
    straight line in the prevalence π. The regions are the pieces of the lowest of these lines.

    References
    ----------
    Geisser and Johnson (1992); Böttcher and Felder (2025).

    Examples
    --------
    >>> rules(accuracies={"A": (0.9, 0.8)}, prevalence=0.1, losses={"false_negative": 9, "false_positive": 1})
    The best strategy at each prevalence
    from  to    strategy
    0%    2.4%  treat none
    2.4%  47%   A
    47%   100%  treat all
    to_frame() also has the regions of threshold and false_positive_loss.
    """
    analysis = _analyse_scenario(table, accuracies, settings, "rules")
    found = Rules(_scenario_table(analysis, "regions"), _scenario_table(analysis, "trees"))
    return with_context(
        found, ResultContext(partial(analysis.table, "regions"), figure=partial(_ranked_figure, analysis))
    )


def ranking(table: Tables | None = None, *, accuracies: Accuracies | None = None, **settings: Any) -> Ranking:
    """Every strategy by its expected loss plus the cost of its tests.

    Parameters
    ----------
    table : DataFrame, path, or a mapping of them by name
        Studies of the tests.
    accuracies : mapping
        In place of a table: each test's (sensitivity, specificity), known as 0.97 or counted as (86, 88).
        The tests are taken as independent given true status, unless `dependence` says otherwise.
    **settings
        The keys of a scenario, such as `prevalence`, `losses`, `costs`, `strategies` and `targets`, and those
        of `analyse`. With `targets`, only a strategy that meets them is recommended; with no losses, the
        cheapest that does.

    Returns
    -------
    Ranking
        The `recommended` strategy, the `advice` in words, the `caution` that goes with it, and their tables.

    Notes
    -----
    Total loss = π·(Se·L(tp) + (1 − Se)·L(fn)) + (1 − π)·(Sp·L(tn) + (1 − Sp)·L(fp)) + expected cost of tests,
    where Se and Sp are those of the whole strategy. It is averaged over the posterior, and the least is best.

    References
    ----------
    Geisser and Johnson (1992); Böttcher and Felder (2025).

    Examples
    --------
    >>> found = ranking(
    ...     accuracies={"rapid": (0.98, 0.9), "lab": (0.99, 0.99)},
    ...     prevalence=0.02,
    ...     losses={"false_negative": 5000, "false_positive": 500},
    ...     costs={"rapid": 2, "lab": 30},
    ... )
    >>> found.advice
    'Give rapid, and lab only if rapid is positive. Treat if both are positive.'
    """
    analysis = _analyse_scenario(table, accuracies, settings, "ranking")
    answer = engine.select_one(analysis.table("scenarios"), "study", None).iloc[0]
    ranked = _scenario_table(analysis, "ranking")
    recommends = ranked.recommended.any()
    found = Ranking(
        recommended=answer.strategy if recommends else None,
        advice=answer.advice,
        total_loss=float(ranked.total_loss[ranked.recommended].iloc[0]) if recommends else math.nan,
        table=ranked,
        post_test=_scenario_table(analysis, "post_test"),
        information=_scenario_table(analysis, "information"),
        robustness=_scenario_table(analysis, "robustness"),
        caution="" if pd.isna(answer.caution) else answer.caution,
        outcomes=_scenario_table(analysis, "outcomes"),
        pathways=_scenario_table(analysis, "pathways"),
        tree=_scenario_table(analysis, "trees"),
    )
    return with_context(
        found, ResultContext(partial(analysis.table, "ranking"), figure=partial(_figure, analysis))
    )


def _analyse_scenario(
    table: Tables | None, accuracies: Accuracies | None, settings: Mapping[str, Any], last: str
) -> Analysis:
    """Make one scenario of the keywords, and run the stages up to `last`."""
    if (table is None) == (accuracies is None):
        raise TypeError("Give either a table or accuracies.")
    if not settings.keys() & {"losses", "treatment", "actions", "targets"}:
        raise TypeError("Give one of losses, treatment and actions, or else targets.")
    renaming = engine.renaming_for(table)._replace(key=f"scenarios.{SCENARIO}")
    known = [*Scenario.model_fields, *engine.KEYWORDS]
    engine.refuse_unknown(settings, known)
    scenario = {key: value for key, value in settings.items() if key in Scenario.model_fields}
    rest = {key: value for key, value in settings.items() if key not in scenario}
    if table is None:
        if scenario.get("prevalence") is None:
            raise refused("prevalence", messages.PrevalenceArgumentNeeded())
        table = pd.DataFrame(
            [_reported_accuracy_row(test, pair) for test, pair in (accuracies or {}).items()]
        )
        rest["design"] = "case-control"
    return engine.compute(table, {**rest, "scenarios": {SCENARIO: scenario}}, last, renaming)


def _reported_accuracy_row(test: str, pair: Any) -> dict[str, Any]:
    name = f"accuracies[{test!r}]"
    if not isinstance(pair, Collection) or len(pair) != 2:
        raise refused(name, messages.AccuracyNotPair())
    row: dict[str, Any] = {"test": test}
    for measure, given in zip(MEASURES, pair, strict=True):
        stated = ProportionArgument.from_argument(f"{name}, {measure}", given)
        if Elements.broadcast(*stated).shape:
            raise refused(f"{name}, {measure}", messages.ArrayInDecision())
        (row[measure],) = stated.cells(Elements())
    return row


def _scenario_table(analysis: Analysis, table: str) -> pd.DataFrame:
    return analysis.table(table).drop(columns="scenario")


def _figure(analysis: Analysis, kind: str) -> "Figure":
    return results_of(analysis).plot(kind)


def _ranked_figure(analysis: Analysis, kind: str) -> "Figure":
    """Run the ranking too, which `rules` skipped but figures need, and draw the figure."""
    rows = [part for result in stages.run(analysis.inputs).values() for part in result.rows]
    return _figure(Analysis(analysis.inputs, analysis.sources, rows, analysis.problems), kind)
