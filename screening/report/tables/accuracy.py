"""The report's tables of accuracy, and of how tests and studies compare."""

from collections.abc import Iterator
from functools import partial

from screening.messages.numbers import estimate, p_value, probability, proportion, weighted_count
from screening.report.tables.layout import DisplayTable, by_measure, by_row, interval, measure, value
from screening.storage.views import View


def estimates(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Sensitivity": measure(proportion, "sensitivity"),
        "Specificity": measure(proportion, "specificity"),
        "LR+": measure(estimate, "lr_positive"),
        "LR−": measure(estimate, "lr_negative"),
        "AUC": measure(proportion, "auc"),
    }
    return by_measure(view, "Accuracy", "accuracy", ["study", "test", "method"], columns)


def comparison(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Difference": interval(proportion, "difference"),
        "p": value(p_value, "p_value"),
        "Chance higher": value(probability, "p_better"),
    }
    names = ["study", "test", "versus", "measure"]
    return by_row(view, "Two tests on the same people", "comparison", names, columns)


def homogeneity(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Statistic": value(estimate, "statistic"),
        "df": value(weighted_count, "df"),
        "p": value(p_value, "p_value"),
    }
    names = ["test", "stratum", "measure", "statistic_name"]
    return by_row(view, "Whether the studies agree", "homogeneity", names, columns)


def association(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Risk if exposed": measure(proportion, "risk_exposed"),
        "Risk if not": measure(proportion, "risk_unexposed"),
        "Difference": measure(proportion, "risk_difference"),
        "Relative risk": measure(estimate, "relative_risk"),
        "Odds ratio": measure(estimate, "odds_ratio"),
    }
    return by_measure(view, "Exposure and disease", "association", ["study", "method"], columns)


def agreement(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Kappa": measure(estimate, "kappa"),
        "Overall": measure(proportion, "overall"),
        "On its positives": measure(proportion, "positive"),
        "On its negatives": measure(proportion, "negative"),
    }
    names = ["population", "test", "versus"]
    return by_measure(view, "Agreement, which is not accuracy", "agreement", names, columns)


def precision(view: View) -> Iterator[DisplayTable]:
    columns = {
        "Prevalence": value(proportion, "prevalence"),
        "Screened": value(weighted_count, "screened"),
        "Cases": value(weighted_count, "n_diseased"),
        "Healthy": value(weighted_count, "n_healthy"),
        "Estimate": value(proportion, "estimate"),
        "Standard error": value(proportion, "se"),
        "Best cases per healthy": value(partial(estimate, digits=2), "allocation"),
    }
    return by_row(view, "Precision", "precision", ["study", "test", "measure"], columns)
