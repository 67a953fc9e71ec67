"""A scenario's prevalence when it comes from the data, jointly with the tests' accuracy."""

from typing import NamedTuple

from screening.analysis.dataset import Dataset
from screening.analysis.sources import Source
from screening.evidence import Sample
from screening.stats import prevalence
from screening.stats.belief import Belief

REPRESENTATIVE = "Holds only for a representative sample."
_SAY = "Give this scenario a prevalence: a proportion, {cases: …, of: …} or {population: …}."


class Found(NamedTuple):
    belief: Belief
    observed: float
    notes: tuple[str, ...] = ()


def own_prevalence(dataset: Dataset, source: Source, stratum: str, key: str) -> Found:
    studies = set(source.origins.values())
    own = [s for s in dataset.evidence.samples if s.name in studies and set(s.tests) & source.origins.keys()]
    if len(studies) > 1 or not own:
        raise dataset.refusal(
            f"The accuracy does not come from one study with a prevalence of its own. {_SAY}", key
        )
    return _of_study(dataset, source, own, key)


def named_prevalence(
    dataset: Dataset, source: Source, stratum: str, study: str | None, name: str, key: str
) -> Found:
    for where in dict.fromkeys([stratum, ""]):
        if own := [s for s in dataset.evidence.samples if s.stratum == where and name in (s.study, s.name)]:
            return _of_study(dataset, source, own, key)
    raise dataset.refusal(f'"{name}" has no results for {stratum}.', f"{key}.prevalence")


def _of_study(dataset: Dataset, source: Source, tables: list[Sample], key: str) -> Found:
    sample = tables[0]
    if any(table.design == "case-control" for table in tables):
        raise dataset.refusal(
            f'"{sample.name}" is a case-control sample, so it has no prevalence. {_SAY}', key
        )
    if len({(sum(table.diseased), sum(table.healthy)) for table in tables}) > 1:
        raise dataset.refusal(f'The tables of "{sample.name}" differ in their prevalence. {_SAY}', key)
    notes = (f"The prevalence is the study's own. {REPRESENTATIVE}",) if sample.design == "unstated" else ()
    cases, others = sum(sample.diseased), sum(sample.healthy)
    beta = prevalence.direct(cases, others, dataset.settings.priors.prevalence)
    return Found(Belief(source.blocks, beta, source.coupled), cases / (cases + others), notes)
