"""Small datasets that are run once for the tests of figures and sentences, and their answers by hand."""

import json
import os
import re
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock
from helpers import PAIR, command, write
from scipy import stats

from screening.report.scenario.view import ScenarioView
from screening.storage import database
from screening.storage.views import views

# The cells of PAIR are A+B+, A+B-, A-B+ and A-B-; Jeffreys' prior adds a quarter to each.
WEIGHTS = np.array([[80, 7, 9, 4], [8, 19, 23, 350]]) + 0.25
CELLS = WEIGHTS / WEIGHTS.sum(axis=1, keepdims=True)
A, B = np.array([1, 1, 0, 0]), np.array([1, 0, 1, 0])
PREVALENCE, MISS, ALARM, PRICE_A, PRICE_B = 0.1, 100, 25, 0.5, 1
THRESHOLD = ALARM / (ALARM + MISS)
# For each cell: whether it is treated, and whether A and B are given.
RULES = {
    "treat none": (0 * A, 0, 0),
    "treat all": (0 * A + 1, 0, 0),
    "A": (A, 1, 0),
    "B": (B, 0, 1),
    "A AND B": (A & B, 1, A),
    "B AND A": (A & B, B, 1),
    "A OR B": (A | B, 1, 1 - A),
    "B OR A": (A | B, 1 - B, 1),
    "A AND B (simultaneous)": (A & B, 1, 1),
    "A OR B (simultaneous)": (A | B, 1, 1),
}
CLINIC = {
    "prevalence": PREVALENCE,
    "losses": {"false_negative": MISS, "false_positive": ALARM},
    "costs": {"A": PRICE_A, "B": PRICE_B},
}
STUDIES = [(133, 28, 21, 162), (97, 43, 3, 581), (116, 18, 30, 299), (55, 25, 6, 226), (63, 15, 10, 420)]
GRADES = np.array([[2, 8, 30], [60, 30, 10]])
ONE = "test,tp,fp,fn,tn\nA,80,30,20,570"
LONG = ["Immunochromatography of capillary blood", "Chemiluminescence of venous plasma at night"]


def _studies(first="S0", test="T"):
    names = [first, "S1", "S2", "S3", "S4"]
    lines = [f"{name},{test},{','.join(map(str, row))}" for name, row in zip(names, STUDIES, strict=True)]
    return "\n".join(["study,test,tp,fp,fn,tn", *lines])


def _strata(first, second):
    lines = [f"S{i},T,{first},{','.join(map(str, row))}" for i, row in enumerate(STUDIES[:3])]
    lines += [f"R{i},T,{second},{','.join(map(str, row))}" for i, row in enumerate(STUDIES[3:])]
    return "\n".join(["study,test,site,tp,fp,fn,tn", *lines])


def _pair(a="A", b="B", **changes):
    clinic = CLINIC | {"costs": {a: PRICE_A, b: PRICE_B}} | changes
    clinic = {key: value for key, value in clinic.items() if value is not None}
    return [PAIR.replace("A,B", f"{a},{b}")], {"scenarios": {"clinic": clinic}}


def _actions(wait, watch, operate):
    losses = {wait: (100, 0), watch: (40, 5), operate: (0, 40)}
    return _pair(losses=None, actions={k: {"diseased": d, "healthy": h} for k, (d, h) in losses.items()})


def _survey(population, test="A"):
    accuracy = f"test,sensitivity,specificity\n{test},0.8,0.95"
    return [accuracy, f"population,test,positive,tested\n{population},{test},200,1000"], {}


_SIX = "test,sensitivity,specificity\n" + "\n".join(f"T{i},0.{80 + i},0.{95 - i}" for i in range(6))
_EXACT = "test,sensitivity,specificity\nA,0.8,0.95"
_SIMPLE = CLINIC | {"costs": {"A": PRICE_A}}
DATASETS = {
    "pair": _pair(),
    "budget": _pair(budget=0.55),
    "marker": (["M,reference\n1,0\n2,0\n3,0\n4,1\n5,1\n6,0\n7,1\n8,1"], {"cutoffs": {"M": ["youden", 6.5]}}),
    "actions": _actions("wait", "watch", "operate"),
    "exact": ([_EXACT], {"scenarios": {"clinic": _SIMPLE}}),
    "clear": ([ONE], {"scenarios": {"clinic": _SIMPLE}}),
    "close": (
        [_EXACT + "\nB,0.999,0.5"],
        {"scenarios": {"clinic": CLINIC | {"costs": {"A": 0.5, "B": 4.2}}}},
    ),
    "pair-shifted": _pair(
        losses={
            "false_negative": MISS + 1e5,
            "false_positive": ALARM + 1e5,
            "true_positive": 1e5,
            "true_negative": 1e5,
        }
    ),
    "triple": (["A,B,C,diseased,healthy\n+,+,+,30,2\n+,-,+,6,9\n-,-,-,4,90"], {"scenarios": {"c": CLINIC}}),
    "unsure": (
        [_EXACT],
        {"scenarios": {"clinic": _SIMPLE | {"prevalence": {"cases": 1, "of": 60}, "further_study": [50]}}},
    ),
    "six": ([_SIX], {"scenarios": {"clinic": CLINIC | {"costs": {}, "adaptive": False}}}),
    "one": (
        [ONE],
        {
            "scenarios": {"town": {"prevalence": 0.05}},
            "precision": {"prevalence": [0.05], "screened": [2000]},
        },
    ),
    "cohort": (["tp,fp,fn,tn\n80,30,20,570"], {"design": "cohort"}),
    "differ": (["A,B,diseased,healthy\n+,+,50,5\n+,-,5,25\n-,+,35,5\n-,-,10,165"], {}),
    "studies": ([_studies()], {}),
    "strata": ([_strata("north", "south")], {"by": ["site"]}),
    "survey": _survey("town"),
    "unknown": (["population,test,positive,tested\ntown,A,200,1000"], {}),
    "graded": (
        ["G,diseased,healthy\nlow,2,60\nmid,8,30\nhigh,30,10"],
        {"grades": {"G": ["low", "mid", "high"]}},
    ),
    "programme": (
        ["round,tested,positive,confirmed\n1,547,123,20"],
        {
            "missed_cases": {
                "sensitivity": 0.74,
                "expected_cases": {"mean": 27, "variance": 81},
                "rescreen": {"benefit": 100, "cost": 2},
            }
        },
    ),
    "unbounded": (["round,tested,positive,confirmed\n1,547,123,0"], {"missed_cases": {"sensitivity": 0.74}}),
    "risk": (
        ["exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n32,47,45,17"],
        {"design": "cohort"},
    ),
    "odds": (["exposed_cases,exposed_noncases,unexposed_cases,unexposed_noncases\n32,47,45,17"], {}),
    "kits": (
        ["new,old,count\n+,+,60\n+,-,9\n-,+,21\n-,-,110"],
        {"design": "cohort", "columns": {"tests": ["new", "old"]}, "latent_class": False},
    ),
    "few": (["tp,fp,fn,tn\n2,30,1,570"], {}),
    "two files": ([ONE, "test,positive,tested\nA,200,1000"], {}),
    "namesake": (["study,tp,fp,fn,tn\ntable0,80,30,20,570"], {"design": "cohort"}),
    "refused": (["tp,fp,fn,tn\n-1,2,3,4"], {}),
    # The same again, under names that look like labels.
    "pair-or": _pair("IgG OR IgM", "adaptive"),
    "pair-long": _pair(*LONG),
    "one-sera": (["study,test,tp,fp,fn,tn\npooled sera,IgG AND IgM,80,30,20,570"], {}),
    "studies-predicted": ([_studies("predicted / x", "a / b")], {}),
    "studies-pooled": ([_studies("pooled / x", "IgG OR IgM")], {}),
    "strata-nested": ([_strata("b", "a / site=b")], {"by": ["site"]}),
    "survey-saint": _survey("St. Mary", "Dr. Who"),
    "survey-beta": _survey("pooled", "Beta"),
    "actions-treat": _actions("treat all", "do not treat", "treat none"),
    "actions-adaptive": _actions("adaptive", "watch", "operate"),
}


@cache
def project():
    """The folder, and what the run printed. The first worker that needs it runs it for all."""
    shared = Path(os.environ["SCREENING_TESTS_FOLDER"])
    folder, printed = shared / "worked", shared / "worked.txt"
    with FileLock(shared / "worked.lock"):
        if not printed.exists():
            printed.write_text(_run(folder), encoding="utf-8")
    return folder, printed.read_text(encoding="utf-8")


def _run(folder):
    files = {"screening.yaml": "figures: false"}
    for name, (tables, settings) in DATASETS.items():
        files |= {f"data/{name}/table{i}.csv": text for i, text in enumerate(tables)}
        files[f"data/{name}/dataset.yaml"] = json.dumps({"design": "case-control"} | settings)
    done = command("run", write(folder, files))
    return done.stdout + done.stderr


def connect():
    return database.connect(project()[0] / "results/latest/screening.duckdb", read_only=True)


@cache
def _views():
    with connect() as connection:
        return {found.name: found for found in views(connection, DATASETS, 0.95)}


def view(name):
    return _views()[name]


def scenario(name):
    (row,) = view(name).tables["scenarios"]
    return ScenarioView(view(name), row)


def accuracy(rule, cells=CELLS):
    treated = cells @ RULES[rule][0]
    return treated[..., 0], 1 - treated[..., 1]


def parts(rule, p=PREVALENCE, t=THRESHOLD, cells=CELLS):
    """The expected loss from missed cases, from false alarms, and from testing."""
    sensitivity, specificity = accuracy(rule, cells)
    _, gives_a, gives_b = RULES[rule]
    cost = cells @ (np.ones(4) * (PRICE_A * gives_a + PRICE_B * gives_b))
    missed = p * (1 - sensitivity) * MISS
    alarms = (1 - p) * (1 - specificity) * MISS * t / (1 - t)
    return missed, alarms, p * cost[..., 0] + (1 - p) * cost[..., 1]


def loss(rule, **where):
    return sum(parts(rule, **where))


def best(**where):
    return min(RULES, key=lambda rule: loss(rule, **where))


@cache
def draws():
    rng = np.random.default_rng(1)
    return np.stack([rng.dirichlet(weights, 40_000) for weights in WEIGHTS], axis=1)


def chances_of_being_best(t=THRESHOLD):
    winners = np.argmin([loss(rule, t=t, cells=draws()) for rule in RULES], axis=0)
    return {rule: np.mean(winners == i) for i, rule in enumerate(RULES)}


def beta(right, wrong, prior=0.5):
    """The posterior mean and limits."""
    posterior = stats.beta(right + prior, wrong + prior)
    return np.array([posterior.mean(), *posterior.interval(0.95)])


def clopper_pearson(right, wrong):
    return np.array([right / (right + wrong), *stats.binomtest(right, right + wrong).proportion_ci()])


def summarised(values, centre=np.mean):
    return np.array([centre(values), *np.quantile(values, [0.025, 0.975])])


def surveyed_prevalence():
    """Of 200 positives in 1,000 at a sensitivity of 0.8 and a specificity of 0.95, on a grid."""
    p = np.linspace(0, 1, 20_001)
    weight = stats.binom.pmf(200, 1000, 0.8 * p + 0.05 * (1 - p))
    weight /= weight.sum()
    return np.array([p @ weight, *np.interp([0.025, 0.975], weight.cumsum(), p)])


def missed():
    """The programme's number of missed cases: a negative binomial prior times the binomial likelihood."""
    number = np.arange(200)
    weight = stats.nbinom.pmf(20 + number, 13.5, 1 / 3) * stats.binom.pmf(20, 20 + number, 0.74)
    return stats.rv_discrete(values=(number, weight / weight.sum()))


def says(text, wording, *values, rel=0.0):
    """The text has this wording, and at each # a rounding of the value. `rel` allows for simulation."""
    pattern = re.escape(wording).replace(r"\#", r"(−?[\d,]*\d(?:\.\d+)?)")
    found = re.fullmatch(pattern, text)
    assert found, f"{text!r} is not {wording!r}"
    for shown, value in zip(found.groups(), values, strict=True):
        digits = shown.replace(",", "").replace("−", "-")
        unit = 10.0 ** -len(digits.partition(".")[2])
        if abs(value) >= 1000:
            unit = 10
        # Trailing zeros are dropped, so a short number must still be right to two digits.
        allowed = min(unit / 2, 0.05 * abs(value)) + rel * abs(value) + 1e-9
        assert abs(float(digits) - value) <= allowed, f"{shown} is not {value} in {text!r}"


# A dataset, its twin with plain names, and how the names correspond.
RENAMED = [
    ("pair-or", "pair", {'"IgG OR IgM"': "A", "IgG OR IgM": "A", '"adaptive"': "B", "adaptive": "B"}),
    ("studies-predicted", "studies", {"predicted / x": "S0", "a / b": "T"}),
    ("studies-pooled", "studies", {"pooled / x": "S0", "IgG OR IgM": "T"}),
    ("strata-nested", "strata", {"site=a / site=b": "site=south", "site=b": "site=north"}),
    ("survey-beta", "survey", {"pooled": "town", "Beta": "A"}),
    ("survey-saint", "survey", {"St. Mary": "town", "Dr. Who": "A"}),
    ("actions-treat", "actions", {"treat all": "wait", "do not treat": "watch", "treat none": "operate"}),
]


def renamed(text, names):
    for name, plain in names.items():
        text = text.replace(name, plain)
    return text
