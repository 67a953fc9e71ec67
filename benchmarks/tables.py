"""100,000 2×2 tables in one file, of one test and of as many tests, beside epiR. Needs Rscript with epiR."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks.common import Cost, measure, project, report, run

EPIR = """
suppressMessages(library(epiR))
tables = read.csv(commandArgs(TRUE)[1])
cells = as.matrix(tables[c("tp", "fp", "fn", "tn")])
cat(system.time(for (i in 1:1000) epi.tests(cells[i, ]))[["elapsed"]] / 1000)
"""


def epir_seconds(counts: pd.DataFrame, folder: Path) -> float:
    """epiR's mean time for a table, over the first 1,000."""
    (folder / "epi.R").write_text(EPIR)
    counts[:1000].to_csv(folder / "epi.csv", index=False)
    return float(measure("Rscript", folder / "epi.R", folder / "epi.csv").output)


def tables(n: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    cases, others = rng.integers(20, 300, n), rng.integers(50, 1000, n)
    tp, tn = (
        rng.binomial(cases, expit(rng.normal(1.7, 0.6, n))),
        rng.binomial(others, expit(rng.normal(2.4, 0.6, n))),
    )
    columns = {"study": [f"s{i}" for i in range(n)], "tp": tp, "fp": others - tn, "fn": cases - tp, "tn": tn}
    return pd.DataFrame(columns)


def different_tests(n: int) -> pd.DataFrame:
    return tables(n).rename(columns={"study": "test"})


def _whole_run(counts: pd.DataFrame, folder: Path) -> Cost:
    return run(project(folder / str(len(counts)), {"tables.csv": counts.to_csv(index=False)}))


def main(folder: Path) -> None:
    epir = 100_000 * epir_seconds(tables(1000), folder)
    report("epiR's epi.tests on 100,000 tables, from a sample of 1,000 (s)", epir)
    for name, shape in (("studies of one test", tables), ("different tests", different_tests)):
        small, large = (_whole_run(shape(n), folder / shape.__name__) for n in (10_000, 100_000))
        report(f"100,000 {name}, the whole run (s)", large.seconds)
        report("  times as fast as epiR", epir / large.seconds, least=50)
        report("  memory (GB)", large.gigabytes, most=1)
        report("  times as long as 10,000", large.seconds / small.seconds, most=10)
