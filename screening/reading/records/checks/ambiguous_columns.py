"""Columns that the table's kind has no use for, but whose loss would change what the numbers mean."""

import re

from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.source import SourceTable

_OTHER_LEVEL = re.compile(r"\b(80|90|99) ?% ?cr?i\b", re.IGNORECASE)
_PRECISION_WORDS = {"ci", "cri", "lci", "uci", "lower", "upper", "n", "se", "sem", "sd", "stderr", "error"}


def about_columns(source: SourceTable) -> None:
    used = kinds.columns_in(source.roles)
    for i, column in enumerate(source.table.columns):
        if i in used:
            _check_level(source, column.heading)
        elif any(value not in ("", "0") for value in column.values):
            _warn_of_unused(source, column.heading)
    if source.kind == "survey" and not source.settings.kind:
        _check_not_reported(source)


def _check_level(source: SourceTable, heading: str) -> None:
    if source.kind == "reported" and _OTHER_LEVEL.search(heading):
        source.report(
            "Only 95% intervals are read. Convert these, or give the sample sizes.", heading=heading
        )


def _warn_of_unused(source: SourceTable, heading: str) -> None:
    words = set(synonyms.words(heading))
    if source.kind == "reported" and words & _PRECISION_WORDS and not _has_precision(source):
        message = (
            "This column is not used, so accuracies may be taken as known. To use it, name it under "
            "`columns`: as n_diseased, n_healthy, sensitivity_interval, sensitivity_lower and so on."
        )
        source.report(message, heading=heading, severity="warning")
    if source.kind != "patterns" and words & set(synonyms.RESULTS[values.INDETERMINATE]):
        message = (
            "These inconclusive results are ignored. "
            "To have them counted, give them rows of their own in a table of patterns."
        )
        source.report(message, heading=heading, severity="warning")


def _check_not_reported(source: SourceTable) -> None:
    as_reported = kinds.assign("reported", source.headings, source.settings)
    if {"sensitivity", "specificity"} <= as_reported.roles.keys():
        source.report(
            "This table fits a survey, and also reported accuracies. "
            "Say `kind: survey` or `kind: reported`; for both, use two files.",
            severity="warning" if {"positive", "tested"} <= source.roles.keys() else "error",
        )


def _has_precision(source: SourceTable) -> bool:
    """Whether both measures already have a size or an interval."""

    def has(measure: str, size: str) -> bool:
        column = source.column(measure)
        inline = column and any(re.search(r"[/(\[]", value) for value in column.values)
        return bool(inline or source.roles.keys() & {size, f"{measure}_lower", f"{measure}_interval"})

    return has("sensitivity", "n_diseased") and has("specificity", "n_healthy")
