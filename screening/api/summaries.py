"""What each result shows of itself when it is printed."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from screening.api.arguments import Elements
from screening.api.display import Display
from screening.messages.grammar import counted
from screening.messages.numbers import DASH, chance, interval, percent, significant
from screening.storage.versions import Manifest

Limits = tuple[Any, Any, Any]  # an estimate with its lower and upper limit: numbers, or arrays of them
UNNAMED = "estimate"
_NOT_SHARES = (UNNAMED, "lr_positive", "lr_negative", "diagnostic_odds_ratio", "youden", "mean")
_MOST_ROWS, _MOST_NOTES, _COLUMNS = 8, 3, 4


def is_share(measure: str) -> bool:
    return measure not in _NOT_SHARES


def limits(measure: str, estimate: float, lower: float, upper: float) -> str:
    return interval(estimate, lower, upper, as_percent=is_share(measure))


def titled(what: str, level: float | None) -> str:
    return f"{what}, with {100 * level:g}% intervals" if level else what


def of_one(title: str, by_measure: Mapping[str, Sequence[Limits]], notes: Mapping[str, str]) -> Display:
    """Each measure by both methods."""
    rows = [["", "posterior", "classical"]]
    rows += [[measure, *(limits(measure, *one) for one in both)] for measure, both in by_measure.items()]
    concerned: dict[str, list[str]] = {}
    for measure, note in notes.items():
        concerned.setdefault(note, []).append(measure)
    said = [
        note if len(measures) == len(notes) else f"{', '.join(measures)}: {note}"
        for note, measures in concerned.items()
        if note
    ]
    return Display(title, rows, said)


def of_many(
    title: str, elements: Elements, by_measure: Mapping[str, Limits], notes: Sequence[Any]
) -> Display:
    """The first and the last few elements, and how many of them all have each note."""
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
    for of_measure in notes:
        times |= Counter(filter(None, of_measure.flat))
    said = [f"{number:,} of {size:,}: {note}" for note, number in times.most_common(_MOST_NOTES)]
    if len(times) > _MOST_NOTES:
        said.append("The other notes are in to_frame().")
    return Display(f"{title}: {counted(size, 'posterior estimate')}", rows, said)


def of_missed(title: str, values: Mapping[str, Any]) -> Display:
    underreferral = (values[f"underreferral{part}"] for part in ("", "_lower", "_upper"))
    mean = f"{significant(values['mean'])} ({values['lower']:,.0f} to {values['upper']:,.0f})"
    rows = [["", "posterior"], ["mean", significant(values["mean"]) if np.isnan(values["lower"]) else mean]]
    rows += [[name, percent(values[name])] for name in ("p_at_least_1", "p_at_least_2", "p_at_least_3")]
    rows.append(["underreferral", limits("underreferral", *underreferral)])
    if not np.isnan(values["rescreen_net_benefit"]):
        rows.append(["rescreen_net_benefit", significant(values["rescreen_net_benefit"])])
    return Display(title, rows, [values["note"]] if values["note"] else [])


def of_ranking(advice: str, caution: str, table: pd.DataFrame) -> Display:
    """The best few, and the recommended one wherever it stands."""
    shown = table[(table["rank"] <= 5) | table.recommended]
    formats: dict[str, Callable[[float], str]] = {"total_loss": significant, "testing_cost": significant}
    formats["p_best"] = chance
    formats |= dict.fromkeys(("sensitivity", "specificity"), lambda share: percent(share, 3))
    formats = {name: show for name, show in formats.items() if shown[name].notna().any()}
    rows = [["", "strategy", *formats]]
    for row in shown.to_dict("records"):
        cells = [DASH if pd.isna(row[name]) else show(row[name]) for name, show in formats.items()]
        rows.append([f"{row['rank']}{' ←' if row['recommended'] else ''}", row["strategy"], *cells])
    notes = [caution, *table.note[table.recommended].dropna()]
    if len(shown) < len(table):
        notes.append(f"to_frame() has all {len(table):,} strategies.")
    return Display(advice, rows, [note for note in notes if note])


def of_regions(regions: pd.DataFrame) -> Display:
    if regions.empty:
        return Display("No regions: they rest on losses.")
    own = regions[regions.axis == "prevalence"]
    rows = [["from", "to", "strategy"]]
    rows += [[percent(one.start), percent(one.end), one.strategy] for one in own.itertuples()]
    others = [axis for axis in regions.axis.unique() if axis != "prevalence"]
    notes = [f"to_frame() also has the regions of {' and '.join(others)}."] if others else []
    return Display("The best strategy at each prevalence", rows, notes)


def of_results(manifest: Manifest, lengths: Mapping[str, int], whole_version: bool) -> Display:
    """The advice, and which tables have rows."""
    told = manifest.summary
    title = (
        f"Results of {manifest.version}, made on {manifest.created[:10]}" if manifest.version else "Results"
    )
    filled = [f"{name} {length:,}" for name, length in lengths.items() if length]
    columns = [filled[start::_COLUMNS] for start in range(_COLUMNS)]
    rows = [["rows by table", *[""] * (_COLUMNS - 1)], *zip_longest(*columns, fillvalue="")]
    notes = [
        f"{dataset}, {scenario}: {text}" if whole_version else f"{scenario}: {text}"
        for dataset, scenario, text in told.recommendations[:_MOST_NOTES]
    ]
    if len(told.recommendations) > _MOST_NOTES:
        notes.append(f"All {len(told.recommendations):,} scenarios are in the table scenarios.")
    if lengths["problems"]:
        notes.append(f"Read the table problems: it has {counted(lengths['problems'], 'row')}.")
    return Display(title, rows, notes)
