"""How time and memory grow with ten times the studies, strata, scenarios or datasets.

A whole run of the usual size is mostly start-up, and what is left of it is within the noise. So the analysis
is also timed alone, in this process, where ten times as long is growth in proportion.
"""

import time
import warnings
from collections.abc import Callable
from pathlib import Path

import yaml

import screening
from benchmarks import shapes
from benchmarks.common import project, report, run


def analysis_seconds(folder: Path) -> float:
    start = time.process_time()
    for dataset in (folder / "data").iterdir():
        file = dataset / "dataset.yaml"
        settings = yaml.safe_load(file.read_text()) if file.exists() else {}
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            screening.analyse({table.name: table for table in sorted(dataset.glob("*.csv"))}, **settings)
    return time.process_time() - start


def compare(folder: Path, what: str, shape: Callable[[int], shapes.Files], usual: int) -> None:
    few, many = (project(folder / f"{shape.__name__}-{size}", shape(size)) for size in (usual, 10 * usual))
    small, large = run(few), run(many)
    report(f"{usual} {what}, a whole run (s)", small.seconds)
    report("  ten times as many (times as long)", large.seconds / small.seconds, most=10)
    memory = large.gigabytes / small.gigabytes
    report(f"  their peak memory, {large.gigabytes:.2f} GB (times as much)", memory, most=10)
    alone = min(analysis_seconds(few) for _ in range(2))  # the first also imports
    report("  the analysis alone, with no start-up (times the CPU time)", analysis_seconds(many) / alone)


def main(folder: Path) -> None:
    compare(folder, "studies of one test", shapes.pooled_studies, 30)
    compare(folder, "studies as reported", shapes.reported_studies, 30)
    compare(folder, "studies of two tests", shapes.paired_studies, 10)
    compare(folder, "strata", shapes.strata, 20)
    compare(folder, "strata with a scenario", shapes.strata_with_scenario, 5)
    compare(folder, "scenarios", shapes.scenarios, 5)
    compare(folder, "datasets", shapes.datasets, 5)
