"""Records what the label of each stratum is made of, so that nothing has to take a label apart."""

from typing import Any

from screening.evidence import Evidence, Stratum
from screening.reading.records.collection import Collection
from screening.reading.records.source import SourceTable


def collect(source: SourceTable, collection: Collection) -> None:
    """Record the strata of the rows that are left once a table is read."""
    if not source.by:
        return
    covariates = list(source.by)
    for label, *own in zip(source.strata(), *source.covariate_values().values(), strict=True):
        if label not in collection.strata:
            collection.strata[label] = Stratum(label, covariates, own)


def add_to_evidence(collection: Collection, evidence: Evidence) -> None:
    """Store only the strata whose labels the evidence has anyway, so nothing new is told of people."""
    kinds: list[list[Any]] = [evidence.samples, evidence.reports, evidence.grades, evidence.exposures]
    kinds += [evidence.surveys, evidence.rounds, evidence.pools]
    stored = {table.stratum for tables in kinds for table in tables}
    evidence.strata = [stratum for label, stratum in collection.strata.items() if label in stored]
    names = {table.name for tables in kinds for table in tables}
    evidence.unnamed = [one for one in evidence.unnamed if not one.stratum or one.name in names]
