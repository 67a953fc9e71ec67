"""A table with weights, clusters or strata as the statistics take it, and what cannot be done with one."""

from collections.abc import Iterable, Iterator

import numpy as np

from screening.analysis.methods import Statement, said
from screening.evidence import Evidence, Sample, Survey
from screening.messages import literature
from screening.problems import Problem, error, refusal
from screening.stats.sampling import CellTotals

KORN_GRAUBARD = "Korn–Graubard"
EFFECTIVE_BETA = "Beta of effective counts"
AT_AN_END = "A rate of 0 or 1 cannot show how alike a cluster's members are, so its limits may be too narrow."


def cell_totals(table: Sample | Survey) -> CellTotals:
    """A sample's cells are its patterns among the diseased, and then among the healthy."""
    totals = np.array([*table.diseased, *table.healthy] if isinstance(table, Sample) else table.counts)
    covariance = np.reshape(table.covariance, (len(totals), len(totals)))
    return CellTotals(totals, np.array(table.squares), np.array(table.listed), covariance)


def note(table: Sample | Survey, *rates: float) -> str:
    """Nothing for a simple sample."""
    if not table.sampling:
        return ""
    is_at_an_end = table.clustered and any(rate in (0, 1) for rate in rates)
    return f"Allows for {table.sampling}." + f" {AT_AN_END}" * is_at_an_end


def statements(tables: Iterable[Sample | Survey], estimates: str) -> Iterator[Statement]:
    """For the methods. `estimates` names what was estimated from these tables."""
    if designs := {table.sampling for table in tables if table.sampling}:
        sampling = designs.pop() if len(designs) == 1 else "each sample's design"
        text = f"the estimates of {estimates} allowed for {sampling}, through effective sample sizes"
        yield said("sampling", text, literature.KORN_GRAUBARD)


def refuse_latent_classes(surveys: Iterable[Survey]) -> None:
    for survey in surveys:
        if survey.sampling:
            raise refusal(
                f'"{survey.name}" has {survey.sampling}, which latent classes do not allow for. '
                "Give each test's accuracy in another table, or name one test in columns.tests. "
                "For the tests' agreement alone, say `latent_class: false`.",
                "columns",
            )


def errors(evidence: Evidence, has_reference_accuracy: bool) -> Iterator[Problem]:
    for sample in evidence.samples:
        if sample.sampling and (has_reference_accuracy or sample.reference):
            yield error(
                f'"{sample.name}" has {sample.sampling}, which the correction for an imperfect reference '
                "does not allow for. Take out the reference's accuracy, to take it as it is.",
                "reference_accuracy",
            )
