"""The report's tables of prevalence and predictive values."""

from collections.abc import Iterator

from screening.messages.numbers import proportion
from screening.report.tables.layout import DisplayTable, by_measure, by_row, interval, measure, value
from screening.storage.views import View


def estimates(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Tested positive": value(proportion, "apparent"),
        "Prevalence": interval(proportion, "estimate"),
    }
    return by_row(view, "Prevalence", "prevalence", ["population", "test", "method"], columns)


def predictive_values(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Prevalence": value(proportion, "prevalence"),
        "PPV": measure(proportion, "ppv"),
        "NPV": measure(proportion, "npv"),
    }
    names = ["scenario", "study", "test", "method"]
    return by_measure(view, "Predictive values", "predictive_values", names, columns)
