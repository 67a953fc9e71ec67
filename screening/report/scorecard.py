"""A scenario's targets and budget in plain words, and whether the strategies compared meet each."""

from collections.abc import Iterator
from typing import NamedTuple

from screening.report.numbers import chance
from screening.report.scenario import ScenarioView

_MEASURES = {
    "sensitivity": ("Cases that are found", "sensitivity"),
    "specificity": ("Those without it who are cleared", "specificity"),
    "ppv": ("Positive verdicts that are right", "PPV"),
    "npv": ("Negative verdicts that are right", "NPV"),
}
_ROUNDING = 1e-12  # what the analysis lets pass


class Cell(NamedTuple):
    text: str
    below: str = ""
    met: bool | None = None


class Line(NamedTuple):
    name: Cell
    cells: list[Cell]


def _judged(text: str, met: bool) -> Cell:
    return Cell(text, "✓ met" if met else "✗ not met", met)


def against(value: float | None, least: float) -> Cell:
    """With as many digits as it takes for the value to be seen on its own side of the target.

    >>> against(0.94996, 0.95).text, against(0.9703, 0.95).text
    ('94.996%', '97%')
    """
    if value is None:
        return _judged("undefined", False)
    met, places = value >= least - _ROUNDING, 1
    while places < 10:
        shown = round(100 * value, places)
        if (shown >= round(100 * least, 10)) == met and (shown < 100 or value > 1 - _ROUNDING):
            break
        places += 1
    return _judged(f"{100 * value:.{places}f}".rstrip("0").rstrip(".") + "%", met)


def lines(scenario: ScenarioView) -> Iterator[Line]:
    targets, compared, voice = scenario.asked.targets, scenario.compared, scenario.voice
    for measure, least in targets.minimums.items() if targets else ():
        meaning, name = _MEASURES[measure]
        cells = [against(one[measure], least) for one in compared]
        yield Line(Cell(meaning, f"{name}: at least {100 * least:.10g}%"), cells)
    meaning = "Chance that every target truly holds"
    if targets and targets.assurance:
        cells = []
        for one in compared:
            cell = against(one["p_meets_targets"], targets.assurance)
            simulated_end = one["p_meets_targets"] in (0, 1) and not scenario.certain
            cells.append(cell._replace(text=chance(one["p_meets_targets"])) if simulated_end else cell)
        yield Line(Cell(meaning, f"assurance: at least {100 * targets.assurance:.10g}%"), cells)
    elif targets and not scenario.certain:
        yield Line(Cell(meaning), [Cell(chance(one["p_meets_targets"])) for one in compared])
    if (budget := scenario.row["budget"]) is not None:
        cells = [_judged("", one["within_budget"]) for one in compared]
        yield Line(Cell("Budget", f"at most {voice.money(budget)} {voice.each}"), cells)
