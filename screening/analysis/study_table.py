"""The table `studies`: what each label in a column `study` or `population` stands for."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from screening.analysis.catalogue import Study
from screening.analysis.rows import Rows, rows
from screening.evidence import Evidence
from screening.labels import within


class _Described(NamedTuple):
    name: str
    stratum: str
    kind: str
    design: str | None = None


def table(evidence: Evidence, models: Iterable[Study]) -> Rows:
    """A row for each study and population, and for each of the fitted `models`, such as `pooled`."""
    by_label: dict[str, _Described] = {}
    for one in (*_in_evidence(evidence), *(_Described(one.name, one.stratum, one.name) for one in models)):
        by_label.setdefault(within(one.name, one.stratum), one)
    covariates = {
        stratum.label: json.dumps(
            dict(zip(stratum.covariates, stratum.values, strict=True)), ensure_ascii=False
        )
        for stratum in evidence.strata
    }
    periods = {period.name: period for period in evidence.periods}
    described = by_label.values()
    return rows(
        "studies",
        study=list(by_label),
        name=[one.name for one in described],
        kind=[one.kind for one in described],
        design=[one.design for one in described],
        stratum=[one.stratum for one in described],
        covariates=[covariates.get(one.stratum) for one in described],
        first_date=[periods[label].first if label in periods else None for label in by_label],
        last_date=[periods[label].last if label in periods else None for label in by_label],
    )


def _in_evidence(evidence: Evidence) -> Iterator[_Described]:
    for designed in (evidence.samples, evidence.exposures):
        yield from (_Described(one.study, one.stratum, "study", one.design) for one in designed)
    for others in (evidence.reports, evidence.grades):
        yield from (_Described(one.study, one.stratum, "study") for one in others)
    for surveyed in (evidence.surveys, evidence.pools, evidence.standards, evidence.rounds):
        yield from (_Described(one.population, one.stratum, "survey") for one in surveyed)
