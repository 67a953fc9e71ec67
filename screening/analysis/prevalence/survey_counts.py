"""The counts of one test in a survey."""

import numpy as np

from screening.analysis import weighted
from screening.evidence import Survey


def positives(survey: Survey, test: str) -> tuple[float, float]:
    """How many tested positive, and how many were tested."""
    place = list(survey.tests).index(test)
    results = [(pattern[place], n) for pattern, n in zip(survey.patterns, survey.counts, strict=True)]
    return sum(n for sign, n in results if sign == "+"), sum(n for sign, n in results if sign != "?")


def classical_counts(survey: Survey, test: str, level: float) -> tuple[float, float]:
    """As `positives`, but with weights, clusters or strata the effective counts of Korn and Graubard."""
    if not survey.sampling:
        return positives(survey, test)
    place = list(survey.tests).index(test)
    positive = np.array([pattern[place] == "+" for pattern in survey.patterns])
    rate = weighted.cell_totals(survey).effective(positive, np.ones(len(positive)), survey.freedom[0], level)
    return rate.mean * rate.size, rate.size


def apparent_rate(survey: Survey) -> float:
    """The share who tested positive, if the survey had one test."""
    positive, tested = positives(survey, survey.tests[0])
    return positive / tested if len(survey.tests) == 1 else float("nan")


def triage_tests(survey: Survey, test: str) -> set[str]:
    """The tests whose results may have decided who had this one, so that its own rate may be biased."""
    place = list(survey.tests).index(test)
    seen = [pattern for pattern, n in zip(survey.patterns, survey.counts, strict=True) if n]
    found = set()
    for other, name in enumerate(survey.tests):
        skipped = {pattern[place] == "?" for pattern in seen if pattern[other] != "?"}
        if skipped == {True, False}:
            found.add(name)
    return found
