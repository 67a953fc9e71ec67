"""A whole run on a list of ten million people."""

from pathlib import Path

import duckdb

from benchmarks.common import project, report, run

PEOPLE = """
SELECT 'P' || i AS "Patient ID", 18 + hash(i) % 70 AS age, ['F', 'M'][1 + (i % 2)] AS sex,
       DATE '2024-01-01' + (i % 700)::INT AS date,
       CASE WHEN hash(i, 1) % 100 < if(ill, 90, 6) THEN 'Positive' ELSE 'Negative' END AS rapid,
       CASE WHEN hash(i, 2) % 100 < if(ill, 95, 3) THEN 'Positive' ELSE 'Negative' END AS ELISA,
       round(if(ill, 5, 0) + hash(i, 3) % 800 / 100, 2) AS PSA, ill::INT AS reference
FROM (SELECT i, hash(i, 0) % 100 < 10 AS ill FROM range(10_000_000) t(i))
"""


def main(folder: Path) -> None:
    for form in ("csv", "parquet"):
        own = project(folder / form, {"set/dataset.yaml": "cutoffs: {PSA: [6]}"})
        duckdb.execute(f"COPY ({PEOPLE}) TO '{own}/data/set/people.{form}'")
        cost = run(own)
        report(f"Ten million people, {form} (s)", cost.seconds, most=60)
        report("  memory (GB)", cost.gigabytes, most=2)
