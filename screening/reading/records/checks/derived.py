"""Columns that follow from a table's counts, such as a percentage or a margin."""

import re

import numpy as np

from screening.reading.cells import synonyms, values
from screening.reading.records.source import SourceTable
from screening.reading.table import TextColumn
from screening.stats.distributions.beta import Array

_FIRST_NUMBER = re.compile(r"\d+(?:[.,]\d+)?|[.,]\d+")


def is_statistic(column: TextColumn) -> bool:
    """Whether it holds numbers, under the heading of an estimate or a limit."""
    heading = column.heading
    if not any(_FIRST_NUMBER.search(value) for value in column.values):
        return False
    words = set(re.findall("[a-z]+", " ".join(synonyms.words(heading))))
    if synonyms.key(heading).startswith("pvalue"):
        return True
    return not words.isdisjoint(synonyms.STATISTIC_WORDS) or _measure(heading) is not None


def _measure(heading: str) -> str | None:
    return next((role for role in ("sensitivity", "specificity") if role in synonyms.roles(heading)), None)


def must_match_counts(source: SourceTable, heading: str) -> bool:
    """Whether this is a sensitivity or a specificity that the table's counts must give."""
    is_interval = "ci" in synonyms.words(heading) or "95" in heading
    return source.kind == "counts" and _measure(heading) is not None and not is_interval


def matches_counts(source: SourceTable, column: TextColumn) -> bool:
    """Whether the column is the same sum or share of each row's counts, to the digits printed."""
    printed, rounding = np.array([_printed(value) for value in column.values])[column.codes].T
    given = ~column.map(values.is_blank, bool)
    sums, shares = _sums_and_shares(source)
    if measure := _measure(column.heading):
        sums, shares = [], {measure: shares[measure]} if measure in shares else {}
    if any((printed == total)[given].all() for total in sums):
        return True
    # A small whole number is within rounding of too many shares to be taken for one.
    if not measure and (rounding[given] == 1).all() and "%" not in column.heading + "".join(column.values):
        return False
    for share in shares.values():
        as_percentage = abs(printed - 100 * share) <= rounding + 1e-9
        as_proportion = abs(printed - share) <= np.minimum(rounding, 0.05) + 1e-9
        if (as_percentage | as_proportion | np.isnan(share))[given].all():
            return True
    return False


def _printed(text: str) -> tuple[float, float]:
    """The number with which a cell starts, and the unit of its last digit."""
    if fraction := re.match(r"(\d+) ?/ ?([1-9]\d*)", text):
        return int(fraction[1]) / int(fraction[2]), 0
    number = _FIRST_NUMBER.match(text)
    if number is None:
        return np.nan, np.nan
    whole, _, decimals = number[0].replace(",", ".").partition(".")
    return float(f"{whole}.{decimals}0"), 10.0 ** -len(decimals)


def _sums_and_shares(source: SourceTable) -> tuple[list[Array], dict[str, Array]]:
    """By row, the sums and the shares that people print beside counts."""
    counts = source.numbers
    if source.kind == "counts":
        tp, fp, fn, tn = (counts[role] for role in ("tp", "fp", "fn", "tn"))
        everybody = tp + fp + fn + tn
        sums = [tp + fn, fp + tn, tp + fp, fn + tn, everybody]
        fractions = {
            "sensitivity": (tp, tp + fn),
            "specificity": (tn, fp + tn),
            "false negative rate": (fn, tp + fn),
            "false positive rate": (fp, fp + tn),
            "ppv": (tp, tp + fp),
            "npv": (tn, fn + tn),
            "prevalence": (tp + fn, everybody),
            "accuracy": (tp + tn, everybody),
        }
        fractions |= {role: (counts[role], everybody) for role in ("tp", "fp", "fn", "tn")}
    elif source.kind == "survey":
        positive, tested = counts["positive"], counts["tested"]
        sums = [tested, tested - positive]
        fractions = {"positive": (positive, tested), "negative": (tested - positive, tested)}
    else:
        return [], {}
    with np.errstate(all="ignore"):
        return sums, {name: part / whole for name, (part, whole) in fractions.items()}
