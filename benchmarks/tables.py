"""100,000 2×2 tables in one file, beside epiR. Needs Rscript with epiR."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks.common import measure, project, report, run

EPIR = """
suppressMessages(library(epiR))
tables = read.csv(commandArgs(TRUE)[1], nrows = 1000)
cat(system.time(for (i in 1:1000) with(tables[i, ], epi.tests(c(tp, fp, fn, tn))))[["elapsed"]] / 1000)
"""


def tables(n: int) -> str:
    rng = np.random.default_rng(0)
    cases, others = rng.integers(20, 300, n), rng.integers(50, 1000, n)
    tp, tn = (
        rng.binomial(cases, expit(rng.normal(1.7, 0.6, n))),
        rng.binomial(others, expit(rng.normal(2.4, 0.6, n))),
    )
    columns = {"study": [f"s{i}" for i in range(n)], "tp": tp, "fp": others - tn, "fn": cases - tp, "tn": tn}
    return pd.DataFrame(columns).to_csv(index=False)


def main(folder: Path) -> None:
    small, large = (run(project(folder / str(n), {"tables.csv": tables(n)})) for n in (10_000, 100_000))
    (folder / "epi.R").write_text(EPIR)
    epir = 100_000 * float(measure("Rscript", folder / "epi.R", folder / "10000/data/tables.csv").output)
    report("100,000 tables, the whole run (s)", large.seconds)
    report("epiR's epi.tests, from a sample of 1,000 (s)", epir)
    report("  times as fast", epir / large.seconds, least=25)
    report("  memory (GB)", large.gigabytes, most=4)
    report("  times as long as 10,000 tables", large.seconds / small.seconds, most=10)
