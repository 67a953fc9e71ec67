"""Many 2×2 tables in other shapes than those of `tables`, each at one size and at ten times that."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import measure, project, report, run
from benchmarks.tables import tables
from screening.reading import size_limits

REFUSE = """
import sys
from pathlib import Path
from screening.pipeline import load
from screening.reading import files
assert load.read(*files.dataset_at(Path(sys.argv[1]))).refused
"""


def studies_of_tests(n: int, each: int) -> pd.DataFrame:
    return tables(n).assign(test=[f"t{i // each}" for i in range(n)])


def at_two_cutoffs(n: int) -> pd.DataFrame:
    return studies_of_tests(n, 2).assign(study=lambda table: table.test, cutoff=np.arange(n) % 2)


SHAPES = {  # with the smaller number of tables
    "each its own study and test": (lambda n: studies_of_tests(n, 1), 5000),
    "two cut-offs of each test": (at_two_cutoffs, 2000),
    "four studies of each test, pooled": (lambda n: studies_of_tests(n, 4), 40),
}


def main(folder: Path) -> None:
    for name, (shape, n) in SHAPES.items():
        small, large = (
            run(project(folder / f"{name} {size}", {"tables.csv": shape(size).to_csv(index=False)}))
            for size in (n, 10 * n)
        )
        report(f"{10 * n:,} tables, {name} (s)", large.seconds)
        report("  memory (GB)", large.gigabytes, most=1)
        report(f"  times as long as {n:,}", large.seconds / small.seconds, most=10)

    too_long = folder / "too_long.csv"
    too_long.write_text(
        "study,tp,fp,fn,tn\n" + "Smith 2004,156,49,14,461\n" * (size_limits.TABLE_ROWS + 500_000)
    )
    refusal = measure(sys.executable, "-c", REFUSE, too_long)
    report("refusing a table of 60 MB, past the limit on rows (s)", refusal.seconds, most=5)
    report("  memory (GB)", refusal.gigabytes, most=0.4)
