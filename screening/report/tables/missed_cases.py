"""The report's table of the cases that a programme missed."""

from collections.abc import Iterator

from screening.messages.numbers import estimate, probability, proportion
from screening.report.tables.layout import DisplayTable, by_row, interval, value
from screening.storage.views import View


def estimates(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Sensitivity": value(proportion, "sensitivity"),
        "Missed": interval(estimate, "mean"),
        "Chance of any": value(probability, "p_at_least_1"),
        "Underreferral": interval(proportion, "underreferral", "underreferral_lower", "underreferral_upper"),
        "Worth of rescreening": value(estimate, "rescreen_net_benefit"),
    }
    return by_row(view, "Missed cases", "missed_cases", ["population", "round"], columns)
