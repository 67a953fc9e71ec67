"""Tiny evidence, built by hand, for testing a stage without the reader.

A test whose name ends in digits is a cut-off: M1 and M2 are those of the marker M, from lenient to strict.
"""

import numpy as np
import pytest

from screening import evidence as kinds
from screening.analysis.accuracy import stage
from screening.analysis.inputs import Inputs
from screening.analysis.panel import Panel
from screening.settings import DatasetSettings, ProjectSettings

NAN = np.nan
LOSSES = {"losses": {"false_negative": 3, "false_positive": 1}}
_FIELDS = {
    kinds.Sample: "samples",
    kinds.Report: "reports",
    kinds.Grades: "grades",
    kinds.Survey: "surveys",
    kinds.Round: "rounds",
    kinds.Exposure: "exposures",
    kinds.AreaPair: "area_pairs",
    kinds.ChosenCutoff: "chosen",
    kinds.Pools: "pools",
    kinds.Standard: "standards",
    kinds.Unnamed: "unnamed",
}


def cases(names, /, **table):
    """Parametrizes a test with a table whose keywords are the cases' ids."""
    return pytest.mark.parametrize(names, table.values(), ids=list(table))


def panel(tests):
    return Panel({test: test.rstrip("0123456789") for test in tests.split()})


def sample(tests="A", counts=None, study="s", stratum="", design="cohort", **more):
    """`counts` has each pattern's diseased, healthy and perhaps unverified people."""
    tests = tuple(tests.split())
    counts = counts or {"+" * len(tests): (16, 4), "-" * len(tests): (4, 36)}
    people = np.array([(*own, 0)[:3] for own in counts.values()], float).T.tolist()
    return kinds.Sample(study, stratum, design, tests, list(counts), *people, **more)


def report(test="A", value=(0.8, 0.9), size=(NAN, NAN), study="r", stratum="", **more):
    limits = {"lower": (NAN, NAN), "upper": (NAN, NAN), "rounding": (0.001, 0.001)}
    return kinds.Report(study, stratum, test, value, size, **limits | more)


def survey(tests="A", counts=None, population="town", stratum="", **more):
    tests = tuple(tests.split())
    counts = counts or {"+" * len(tests): 10, "-" * len(tests): 90}
    return kinds.Survey(population, stratum, tests, list(counts), list(counts.values()), **more)


def grades(diseased, healthy, unverified=None, study="s", stratum="", marker="M", ranks=None, cutoffs=()):
    ranks, unverified = ranks or list(range(len(diseased))), unverified or [0] * len(diseased)
    return kinds.Grades(study, stratum, marker, ranks, diseased, healthy, unverified, cutoffs)


def chosen(test="M1", scenario="", validated=(0.7, 0.8)):
    return kinds.ChosenCutoff("s", "", test.rstrip("0123456789"), test, "a rule", scenario, validated)


def inputs(*tables, tests="", references=(), level=0.95, seed=0, **settings):
    """`tests` names any that no table has."""
    evidence = kinds.Evidence(references=list(references))
    for table in tables:
        getattr(evidence, _FIELDS[type(table)]).append(table)
    names = " ".join([*(test for table in tables for test in getattr(table, "tests", ())), tests])
    evidence.tests = [kinds.Test(*pair) for pair in sorted(panel(names).markers.items())]
    return Inputs(evidence, DatasetSettings(**settings), ProjectSettings(level=level, seed=seed))


def lookup(*tables, **settings):
    given = inputs(*tables, **settings)
    return stage.fit(given).lookup(given)


def placed(problems):
    """Each problem's class, with its key in the settings."""
    return [(type(problem.cause), problem.column) for problem in problems]


def classes(messages):
    return [type(message) for message in messages]
