"""A whole run on a list of ten million people, and what weights and clusters add to a million."""

import time
from pathlib import Path

import duckdb
import pandas as pd

import screening
from benchmarks.common import project, report, run

PEOPLE = """
SELECT 'P' || i AS "Patient ID", 18 + hash(i) % 70 AS age, ['F', 'M'][1 + (i % 2)] AS sex,
       DATE '2024-01-01' + (i % 700)::INT AS date,
       CASE WHEN hash(i, 1) % 100 < if(ill, 90, 6) THEN 'Positive' ELSE 'Negative' END AS rapid,
       CASE WHEN hash(i, 2) % 100 < if(ill, 95, 3) THEN 'Positive' ELSE 'Negative' END AS ELISA,
       round(if(ill, 5, 0) + hash(i, 3) % 800 / 100, 2) AS PSA, ill::INT AS reference
FROM (SELECT i, hash(i, 0) % 100 < 10 AS ill FROM range(10_000_000) t(i))
"""


SAMPLED = """
SELECT 'P' || i AS id, 'R' || i % 20 AS region, 'V' || i % 20000 AS village,
       round(1 + hash(i, 4) % 10000000 / 1e5, 5) AS pweight,
       (hash(i, 1) % 100 < if(ill, 90, 6))::INT AS rapid, ill::INT AS reference
FROM (SELECT i, hash(i, 0) % 100 < 10 AS ill FROM range(1_000_000) t(i))
"""


def with_weights(folder: Path) -> None:
    """Times reading and analysis with and without a design. A run's fixed costs would lower the ratio."""
    path = folder / "sampled.csv"
    duckdb.execute(f"COPY ({SAMPLED}) TO '{path}'")
    screening.analyse(
        {"first": pd.read_csv(path, nrows=100)}, columns={"tests": ["rapid"], "ignore": ["pweight"]}
    )
    seconds = []
    for design in ({"ignore": ["pweight"]}, {"weight": "pweight", "cluster": "village", "stratum": "region"}):
        start = time.process_time()
        screening.analyse({"people": path}, columns={"tests": ["rapid"], **design})
        seconds.append(time.process_time() - start)
    report("A million people (CPU s)", seconds[0])
    report("  with weights, clusters and strata (CPU s)", seconds[1])
    report("  ratio", seconds[1] / seconds[0], most=2)


def main(folder: Path) -> None:
    with_weights(folder)
    for form in ("csv", "parquet"):
        own = project(folder / form, {"set/dataset.yaml": "cutoffs: {PSA: [6]}"})
        duckdb.execute(f"COPY ({PEOPLE}) TO '{own}/data/set/people.{form}'")
        cost = run(own)
        report(f"Ten million people, {form} (s)", cost.seconds, most=60)
        report("  memory (GB)", cost.gigabytes, most=2)
