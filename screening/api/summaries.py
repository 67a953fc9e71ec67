"""The short table that each kind of result is printed as."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from screening.api.arguments import Elements
from screening.api.display import Display
from screening.messages import numbers
from screening.messages.grammar import counted
from screening.storage.versions import Manifest

Limits = tuple[Any, Any, Any]  # an estimate with its lower and upper limit: numbers, or arrays of them
UNNAMED = "estimate"
_NOT_PROPORTIONS = (UNNAMED, "lr_positive", "lr_negative", "diagnostic_odds_ratio", "youden", "mean")
_MOST_ROWS, _MOST_NOTES, _COLUMNS = 8, 3, 4


def kind_of(measure: str) -> numbers.Quantity:
    return numbers.estimate if measure in _NOT_PROPORTIONS else numbers.proportion


def limits(measure: str, estimate: float, lower: float, upper: float) -> str:
    return kind_of(measure).interval(estimate, lower, upper)


def titled(what: str, level: float | None) -> str:
    return f"{what}, with {numbers.stated(100 * level)}% intervals" if level else what


def one_element(title: str, by_measure: Mapping[str, Sequence[Limits]], notes: Mapping[str, str]) -> Display:
    """A table of each measure by both methods, for a result that is no array."""
    rows = [["", "posterior", "classical"]]
    rows += [[measure, *(limits(measure, *one) for one in both)] for measure, both in by_measure.items()]
    concerned: dict[str, list[str]] = {}
    for measure, note in notes.items():
        concerned.setdefault(note, []).append(measure)
    lines = [
        note if len(measures) == len(notes) else f"{', '.join(measures)}: {note}"
        for note, measures in concerned.items()
        if note
    ]
    return Display(title, rows, lines)


def many_elements(
    title: str, elements: Elements, by_measure: Mapping[str, Limits], notes: Sequence[Any]
) -> Display:
    """A table of the first and last few elements, with how many elements have each note."""
    size = elements.size
    places = [*range(size)] if size <= _MOST_ROWS else [0, 1, 2, 3, 4, None, size - 2, size - 1]
    rows = [["", *by_measure]]
    for place in places:
        if place is None:
            rows.append(["…"] * len(rows[0]))
            continue
        cells = [limits(name, *(part.flat[place] for part in one)) for name, one in by_measure.items()]
        rows.append([elements.name(place), *cells])
    times: Counter[str] = Counter()
    for measure_notes in notes:
        times |= Counter(filter(None, measure_notes.flat))
    lines = [
        f"{numbers.count(number)} of {numbers.count(size)}: {note}"
        for note, number in times.most_common(_MOST_NOTES)
    ]
    if len(times) > _MOST_NOTES:
        lines.append("The other notes are in to_frame().")
    return Display(f"{title}: {counted(size, 'posterior estimate')}", rows, lines)


def missed_cases(title: str, values: Mapping[str, Any]) -> Display:
    underreferral = (values[f"underreferral{part}"] for part in ("", "_lower", "_upper"))
    lower, upper = numbers.count(values["lower"]), numbers.count(values["upper"])
    mean = f"{numbers.estimate(values['mean'])} ({lower} to {upper})"
    rows = [
        ["", "posterior"],
        ["mean", numbers.estimate(values["mean"]) if np.isnan(values["lower"]) else mean],
    ]
    rows += [
        [name, numbers.proportion(values[name])] for name in ("p_at_least_1", "p_at_least_2", "p_at_least_3")
    ]
    rows.append(["underreferral", limits("underreferral", *underreferral)])
    if not np.isnan(values["rescreen_net_benefit"]):
        rows.append(["rescreen_net_benefit", numbers.estimate(values["rescreen_net_benefit"])])
    return Display(title, rows, [values["note"]] if values["note"] else [])


def ranking(advice: str, caution: str, table: pd.DataFrame) -> Display:
    """A table of the five best strategies, and the recommended one whatever its rank."""
    shown = table[(table["rank"] <= 5) | table.recommended]
    formats: dict[str, Callable[[float], str]] = {
        "total_loss": numbers.estimate,
        "testing_cost": numbers.estimate,
    }
    formats["p_best"] = numbers.probability
    formats |= dict.fromkeys(("sensitivity", "specificity"), lambda share: numbers.proportion(share, 3))
    formats = {name: show for name, show in formats.items() if shown[name].notna().any()}
    rows = [["", "strategy", *formats]]
    for row in shown.to_dict("records"):
        cells = [show(row[name]) for name, show in formats.items()]
        rows.append([f"{row['rank']}{' ←' if row['recommended'] else ''}", row["strategy"], *cells])
    notes = [caution, *table.note[table.recommended].dropna()]
    if len(shown) < len(table):
        notes.append(f"to_frame() has all {numbers.count(len(table))} strategies.")
    return Display(advice, rows, [note for note in notes if note])


def regions(table: pd.DataFrame) -> Display:
    if table.empty:
        return Display("No regions: they rest on losses.")
    own = table[table.axis == "prevalence"]
    rows = [["from", "to", "strategy"]]
    rows += [
        [numbers.proportion(one.start), numbers.proportion(one.end), one.strategy] for one in own.itertuples()
    ]
    others = [axis for axis in table.axis.unique() if axis != "prevalence"]
    notes = [f"to_frame() also has the regions of {' and '.join(others)}."] if others else []
    return Display("The best strategy at each prevalence", rows, notes)


def results(manifest: Manifest, lengths: Mapping[str, int], problems: int, whole_version: bool) -> Display:
    """The advice of the first scenarios, and the length of each table that has rows."""
    summary = manifest.summary
    title = (
        f"Results of {manifest.version}, made on {manifest.created[:10]}" if manifest.version else "Results"
    )
    filled = [f"{name} {numbers.count(length)}" for name, length in lengths.items() if length]
    columns = [filled[start::_COLUMNS] for start in range(_COLUMNS)]
    rows = [["rows by table", *[""] * (_COLUMNS - 1)], *zip_longest(*columns, fillvalue="")]
    notes = [
        f"{dataset}, {scenario}: {text}" if whole_version else f"{scenario}: {text}"
        for dataset, scenario, text in summary.recommendations[:_MOST_NOTES]
    ]
    if len(summary.recommendations) > _MOST_NOTES:
        notes.append(
            f"All {numbers.count(len(summary.recommendations))} scenarios are in the table scenarios."
        )
    if problems:
        notes.append(f"Read the table problems: it has {counted(problems, 'row')} to attend to.")
    return Display(title, rows, notes)
