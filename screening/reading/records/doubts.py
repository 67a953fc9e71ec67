"""Columns that the table's kind has no use for, but whose loss would change what the numbers mean."""

import re

from screening.reading.cells import synonyms, values
from screening.reading.layout import kinds
from screening.reading.records.sheet import Sheet


def about_columns(sheet: Sheet) -> None:
    kind, roles = sheet.kind, sheet.roles
    used = {i for found in roles.values() for i in found}
    for i, column in enumerate(sheet.table.columns):
        words, filled = (
            set(synonyms.words(column.heading)),
            any(value not in ("", "0") for value in column.values),
        )
        if (
            kind == "reported"
            and i in used
            and re.search(r"\b(80|90|99) ?% ?cr?i\b", column.heading, re.IGNORECASE)
        ):
            sheet.report(
                "Only 95% intervals are read. Convert these, or give the sample sizes.",
                heading=column.heading,
            )
        if i in used or not filled:
            continue
        if (
            kind == "reported"
            and words & {"ci", "cri", "lci", "uci", "lower", "upper", "n"}
            and not _has_precision(sheet)
        ):
            message = (
                "This column is not used, so accuracies may be taken as known. To use it, name it under "
                "`columns`: as n_diseased, n_healthy, sensitivity_interval, sensitivity_lower and so on."
            )
            sheet.report(message, heading=column.heading, severity="warning")
        if kind != "patterns" and words & set(synonyms.RESULTS[values.INDETERMINATE]):
            message = (
                "These inconclusive results are ignored. "
                "To have them counted, give them rows of their own in a table of patterns."
            )
            sheet.report(message, heading=column.heading, severity="warning")
    reported = kinds.assign("reported", sheet.headings, sheet.settings).roles if kind == "survey" else {}
    if {"sensitivity", "specificity"} <= reported.keys() and not sheet.settings.kind:
        sheet.report(
            "This table fits a survey, and also reported accuracies. Say `kind: survey` or `kind: "
            "reported`; for both, use two files.",
            severity="warning" if {"positive", "tested"} <= roles.keys() else "error",
        )


def _has_precision(sheet: Sheet) -> bool:
    """Whether both measures already have a size or an interval."""

    def has(measure: str, size: str) -> bool:
        column = sheet.column(measure)
        inline = column and any(re.search(r"[/(\[]", value) for value in column.values)
        return bool(inline or sheet.roles.keys() & {size, f"{measure}_lower", f"{measure}_interval"})

    return has("sensitivity", "n_diseased") and has("specificity", "n_healthy")
