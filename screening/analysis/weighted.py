"""Samples with weights, clusters or strata: their totals, their notes, and the methods that refuse them."""

from collections.abc import Iterable, Iterator

import numpy as np

from screening.evidence import Evidence, Sample, Survey
from screening.messages.accuracy import sampling as messages
from screening.messages.base import NO_NOTES, Notes
from screening.messages.methods.base import Statement
from screening.messages.methods.single_study import Estimand, SamplingDesign
from screening.problems import InputError, Problem, at_key
from screening.stats.sampling import CellTotals


def cell_totals(table: Sample | Survey) -> CellTotals:
    """A table's weighted totals. A sample's cells are its patterns among the diseased, then the healthy."""
    totals = np.array([*table.diseased, *table.healthy] if isinstance(table, Sample) else table.counts)
    covariance = np.reshape(table.covariance, (len(totals), len(totals)))
    return CellTotals(totals, np.array(table.squares), np.array(table.listed), covariance)


def note(table: Sample | Survey, *rates: float) -> Notes:
    """The notes beside these rates, which were estimated from the table. A simple sample has none."""
    if not table.sampling:
        return NO_NOTES
    at_boundary = table.clustered and any(rate in (0, 1) for rate in rates)
    return Notes(
        messages.AllowsForDesign(table.sampling), messages.ClusteringNotEstimable() if at_boundary else None
    )


def statements(tables: Iterable[Sample | Survey], estimand: Estimand) -> Iterator[Statement]:
    """The methods' sentence on sampling, if any of the tables has a design."""
    if designs := {table.sampling for table in tables if table.sampling}:
        yield SamplingDesign(estimand, designs.pop() if len(designs) == 1 else None)


def refuse_latent_classes(surveys: Iterable[Survey]) -> None:
    for survey in surveys:
        if survey.sampling:
            raise InputError(at_key(messages.LatentClassWithDesign(survey.name, survey.sampling), "columns"))


def errors(evidence: Evidence, has_reference_accuracy: bool) -> Iterator[Problem]:
    for sample in evidence.samples:
        if sample.sampling and (has_reference_accuracy or sample.reference):
            cause = messages.ImperfectReferenceWithDesign(sample.name, sample.sampling)
            yield at_key(cause, "reference_accuracy")
