"""Reports columns that are not read, but that would change what the numbers mean."""

import re

from screening.messages.reading import checks as messages
from screening.messages.reading.reported import IntervalLevelNot95, PrecisionNotRead
from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.source import SourceTable

_OTHER_LEVEL = re.compile(r"\b(80|90|99) ?% ?cr?i\b", re.IGNORECASE)
_PRECISION_WORDS = {"ci", "cri", "lci", "uci", "lower", "upper", "n", "se", "sem", "sd", "stderr", "error"}


def check(source: SourceTable) -> None:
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
        source.report(IntervalLevelNot95(), heading=heading)


def _warn_of_unused(source: SourceTable, heading: str) -> None:
    words = set(synonyms.words(heading))
    if source.kind == "reported" and words & _PRECISION_WORDS and not _has_precision(source):
        source.report(PrecisionNotRead([heading]), heading=heading)
    if source.kind != "patterns" and words & set(synonyms.RESULTS[values.INDETERMINATE]):
        source.report(messages.InconclusiveCountsNotRead([heading]), heading=heading)


def _check_not_reported(source: SourceTable) -> None:
    as_reported = kinds.assign("reported", source.headings, source.settings)
    if {"sensitivity", "specificity"} <= as_reported.roles.keys():
        is_plainly_survey = {"positive", "tested"} <= source.roles.keys()
        source.report(messages.SurveyAccuracyNotRead() if is_plainly_survey else messages.SurveyOrReported())


def _has_precision(source: SourceTable) -> bool:
    """Whether both measures already have a size or an interval."""

    def has(measure: str, size: str) -> bool:
        column = source.column(measure)
        inline = column and any(re.search(r"[/(\[]", value) for value in column.values)
        return bool(inline or source.roles.keys() & {size, f"{measure}_lower", f"{measure}_interval"})

    return has("sensitivity", "n_diseased") and has("specificity", "n_healthy")
