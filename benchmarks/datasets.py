"""A project of 1,000 two-test datasets, against a whole run of one."""

from pathlib import Path

import numpy as np

from benchmarks.common import project, report, run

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
