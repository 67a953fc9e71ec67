"""A scenario's prevalence when it comes from the data, jointly with the tests' accuracy."""

from typing import NamedTuple

import numpy as np

from screening.analysis import latent, samples, sources, surveys
from screening.analysis.dataset import Dataset
from screening.analysis.measured import Source
from screening.evidence import Sample, Survey
from screening.labels import LATENT, within
from screening.stats.belief import Belief, restricted
from screening.stats.prevalence import correction as prevalence

REPRESENTATIVE = "Holds only for a representative sample."
_SAY = "Give this scenario a prevalence: a proportion, {cases: …, of: …} or {population: …}."


class Found(NamedTuple):
    belief: Belief
    observed: float
    notes: tuple[str, ...] = ()
    source: Source | None = None  # if the population decides whose accuracy is used


def own_prevalence(dataset: Dataset, source: Source, stratum: str, key: str) -> Found:
    studies = set(source.origins.values())
    fit = latent.of_stratum(dataset, stratum) if studies == {within(LATENT, stratum)} else None
    if fit and len(fit.populations) == 1:
        return named_prevalence(dataset, source, stratum, None, fit.populations[0], key)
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
        for survey in dataset.evidence.surveys:
            if survey.stratum == where and name in (survey.population, survey.name):
                return _of_survey(dataset, source, stratum, study, survey, f"{key}.prevalence")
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
    if any(sample.unverified):
        fit = samples.fit_for(
            dataset, sample, [t for t in sample.tests if t in source.origins] or sample.tests[:1]
        )
        assert fit.best
        if not samples.gives_prevalence(fit):
            raise dataset.refusal(
                f'Too few in "{sample.name}" were verified to give its prevalence. {_SAY}', key
            )
        belief = Belief(source.blocks, fit.draws.state.prevalence[0], coupled=True)
        return Found(belief, fit.best.prevalence[0, 0], (*notes, samples.assumption(sample, fit)))
    cases, others = sum(sample.diseased), sum(sample.healthy)
    beta = prevalence.direct(cases, others, dataset.settings.priors.prevalence)
    return Found(Belief(source.blocks, beta, source.coupled), cases / (cases + others), notes)


def _of_survey(
    dataset: Dataset, source: Source, stratum: str, study: str | None, survey: Survey, key: str
) -> Found:
    tests = list(source.origins)
    fit = latent.of_stratum(dataset, survey.stratum)
    if fit and survey.name in fit.populations:
        number = fit.populations.index(survey.name)
        if study in (None, LATENT):
            source = sources.from_latent(dataset, tests, stratum, survey.stratum, fit)
        observed = fit.fit.best.prevalence[number, 0] if fit.fit.best else np.nan
        return Found(
            Belief(source.blocks, fit.fit.draws.state.prevalence[number], True), observed, source=source
        )

    surveyed = surveys.usable_tests(dataset, survey, study)
    if not surveyed:
        where = f' in the study "{study}"' if study else ""
        raise dataset.refusal(
            f'Nothing{where} gives the accuracy of a test that "{survey.name}" was screened with, and of '
            "any test that decided who had it.",
            key,
        )
    wider = sources.accuracy_of(dataset, [*tests, *surveyed], stratum, study)
    joint = surveys.joint(dataset, survey, surveyed, wider.blocks)
    blocks = restricted(joint.blocks, tests)
    note = f'The prevalence is that of "{survey.name}", estimated jointly with the accuracy.'
    observed = (
        surveys.rogan_gladen(dataset, wider, surveyed[0], [survey])[0].estimate[0]
        if len(surveyed) == 1
        else np.nan
    )
    if joint.note and len(surveyed) == 1:
        dataset.warn(f'"{survey.name}": {joint.note}', key)
    return Found(Belief(blocks, joint.prevalence, coupled=True), observed, (note, joint.note))
