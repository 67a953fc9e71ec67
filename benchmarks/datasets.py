"""One table against importing the libraries, and 1,000 two-test datasets against a whole run of one."""

import sys
from pathlib import Path

import numpy as np

from benchmarks.common import measure, project, report, run

TABLE = {"study.csv": "test,tp,fp,fn,tn\nA,80,30,20,570\n"}
IMPORTS = (
    "import duckdb, filelock, jinja2, matplotlib.pyplot, numpy, pandas, pandera.pandas, pyarrow, pydantic, "
    "python_calamine, rich, scipy.stats, snakemake.api, typer, xlsxwriter, yaml"
)
SETTINGS = """\
design: cohort
scenarios:
  clinic: {losses: {false_negative: 100, false_positive: 35}, costs: {A: 0.6, B: 0.3}}
"""


def dataset(number: int) -> dict[str, str]:
    rng = np.random.default_rng(number)
    sides = rng.multinomial(100, [0.76, 0.08, 0.11, 0.05]), rng.multinomial(400, [0.02, 0.05, 0.08, 0.85])
    rows = "".join(
        f"{pattern},{a},{b}\n" for pattern, a, b in zip(("+,+", "+,-", "-,+", "-,-"), *sides, strict=True)
    )
    return {
        f"site-{number}/study.csv": "A,B,diseased,healthy\n" + rows,
        f"site-{number}/dataset.yaml": SETTINGS,
    }


def main(folder: Path) -> None:
    imports = min(measure(sys.executable, "-c", IMPORTS).seconds for _ in range(3))
    small = min(run(project(folder / f"table-{i}", TABLE, True)).seconds for i in range(3))
    report("A whole run of one table, with figures (s)", small)
    report("  against importing every dependency once (times as long)", small / imports, most=2.5)
    files = {name: text for number in range(1000) for name, text in dataset(number).items()}
    one = min(run(project(folder / f"one-{i}", dataset(0))).seconds for i in range(2))
    report("A whole run of one dataset, figures off (s)", one)
    many = project(folder / "many", files)
    report("  1,000 datasets, first run (times as long)", run(many).seconds / one, most=10)
    report("  one dataset added", run(project(many, dataset(1000))).seconds / one, most=2)
    report("  no change", run(many).seconds / one, most=0.2)
    report(
        "1,000 datasets with figures, first run (s)",
        run(project(folder / "drawn", files, True)).seconds,
        most=600,
    )
