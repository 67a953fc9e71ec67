"""One optimal tree for 12 and for 15 tests, and a whole 12-test scenario.

If SCREENING_BASELINE names the folder of another checkout, such as the first release, its whole run is timed
in turn with ours, in the same environment.
"""

import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import measure, project, report, run
from screening.stats.decision.prices import LossTable, Prices
from screening.stats.decision.problem import Decision
from screening.stats.decision.trees import Lattice
from screening.stats.joint_posterior import cross


def people(tests: int, n: int = 20_000) -> pd.DataFrame:
    """Results that are correlated given true status."""
    rng = np.random.default_rng(0)
    diseased = rng.random((n, 1)) < 0.3
    signal = (
        rng.uniform(1, 2.2, tests) * (diseased - 0.5)
        + 0.4 * rng.normal(size=(n, 1))
        + rng.normal(size=(n, tests))
    )
    return pd.DataFrame(
        np.hstack([signal > 0, diseased]).astype(int), columns=[*(f"T{i}" for i in range(tests)), "reference"]
    )


def time_one_tree(tests: int) -> float:
    table = people(tests).to_numpy()
    cell = (1 - table[:, :-1]) @ 2 ** np.arange(tests)[::-1]
    cells = np.array([np.bincount(cell, table[:, -1] == status, 2**tests) + 2.0**-tests for status in (1, 0)])
    prices, results = np.linspace(1, 5, tests), cross([np.array([[True], [False]])] * tests)
    decision = Decision(
        tuple(map(str, range(tests))), tuple(range(tests)), results, cells / cells.sum(axis=1, keepdims=True),
        0.25, LossTable.treating(1000, 300), Prices(prices, prices, 0 * prices),
    )  # fmt: skip
    start = time.perf_counter()
    Lattice(decision).solve(decision)
    return time.perf_counter() - start


def time_checkout(checkout: Path, project: Path) -> float:
    """The seconds of another checkout's run. Its jobs inherit the path, and -P keeps our folder off it."""
    if not (checkout / "screening" / "__main__.py").is_file():
        sys.exit(f"SCREENING_BASELINE must name the folder of a checkout, and {checkout} is none.")
    python = "env", f"PYTHONPATH={checkout}", sys.executable, "-P"
    measure(*python, "-m", "compileall", "-q", checkout / "screening")
    return measure(*python, "-m", "screening", "run", project).seconds


def main(folder: Path) -> None:
    for tests, seconds in ((12, 1), (15, 30)):
        cost = measure(sys.executable, "-m", "benchmarks.trees", tests)
        report(f"One optimal tree, {tests} tests (s)", float(cost.output), most=seconds)
    report("  memory (GB)", cost.gigabytes, most=2)
    costs = {f"T{i}": 1 + i / 3 for i in range(12)}
    scenario = {"prevalence": 0.25, "losses": {"false_negative": 1000, "false_positive": 300}, "costs": costs}
    settings = f"scenarios: {{clinic: {scenario}}}"
    reported = {"test": list(costs), "sensitivity": np.linspace(0.65, 0.9, 12), "specificity": 0.8}
    baseline = os.environ.get("SCREENING_BASELINE")
    for what, table, most in (
        ("20,000 people", people(12), 12),
        ("reported accuracies", pd.DataFrame(reported), None),
    ):
        files = {"set/study.csv": table.to_csv(index=False), "set/dataset.yaml": settings}
        ours = run(project(folder / what, files, figures=True)).seconds
        report(f"A whole run of a 12-test scenario, {what} (s)", ours, most=most or 60)
        if baseline:
            theirs = time_checkout(
                Path(baseline).resolve(), project(folder / "baseline" / what, files, figures=True)
            )
            report("  the baseline (s)", theirs)
            report("  ours over the baseline's", ours / theirs, most=0.5 if most else None)


if __name__ == "__main__":
    print(time_one_tree(int(sys.argv[1])))
