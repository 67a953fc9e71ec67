"""Where a scenario's prevalence comes from: a number, counts, or a population of the dataset."""

from collections.abc import Sequence

from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.catalogue import Catalogue, Population, Study, own_then_shared
from screening.analysis.prevalence import shrunk_prior
from screening.analysis.prevalence.sources.base import PopulationSource, Request, ScenarioPosterior
from screening.evidence import Sample
from screening.labels import LATENT
from screening.messages.base import Notes
from screening.messages.prevalence import scenario_prevalence as messages
from screening.problems import refusal
from screening.settings import PrevalenceSource
from screening.stats.distributions.beta import Beta
from screening.stats.joint_posterior import JointPosterior
from screening.stats.prevalence.correction import conjugate_posterior


def for_scenario(
    stated: float | PrevalenceSource | None,
    request: Request,
    lookup: AccuracyLookup,
    sources: Sequence[PopulationSource],
) -> ScenarioPosterior:
    """The joint posterior of a scenario's prevalence and accuracy, with the shrunk prior if it applies."""
    found = _unshrunk(stated, request, lookup, sources)
    models = {Study.model(LATENT, stratum) for stratum in lookup.latent}
    latent = {test for test, origin in found.accuracy.origins.items() if origin in models}
    shrunk, notes = shrunk_prior.applied(found.posterior, lookup.measured.prior, latent)
    return found._replace(posterior=shrunk, notes=Notes(*found.notes, *notes))


def _unshrunk(
    stated: float | PrevalenceSource | None,
    request: Request,
    lookup: AccuracyLookup,
    sources: Sequence[PopulationSource],
) -> ScenarioPosterior:
    if stated is None:
        population = _own_population(request, lookup)
    elif not isinstance(stated, PrevalenceSource):
        return _independent(Beta.known(stated), stated, request)
    elif stated.population is not None:
        population = _named_population(stated.population, request, lookup.measured.catalogue)
    else:
        assert stated.cases is not None and stated.of
        prevalence = conjugate_posterior(
            stated.cases, stated.of - stated.cases, lookup.measured.prior.prevalence
        )
        return _independent(prevalence, stated.cases / stated.of, request)
    source = next(source for source in sources if source.covers(population))
    return source.for_scenario(population, request)


def _independent(prevalence: Beta, observed: float, request: Request) -> ScenarioPosterior:
    accuracy = request.accuracy
    return ScenarioPosterior(
        JointPosterior(accuracy.blocks, prevalence, accuracy.coupled), observed, accuracy
    )


def _own_population(request: Request, lookup: AccuracyLookup) -> Population:
    """The population in which the accuracy was measured, for a scenario that states no prevalence."""
    origins = request.accuracy.origins
    studies = set(origins.values())
    if studies == {Study.model(LATENT, request.stratum)}:
        surveys = lookup.latent[request.stratum].surveys
        if len(surveys) == 1:
            return surveys[0]
    samples = [sample for study in studies for sample in lookup.measured.catalogue.samples_of(study)]
    own = [sample for sample in samples if origins.keys() & set(sample.tests)]
    if len(studies) > 1 or not own:
        raise refusal(messages.PrevalenceNeeded(), request.key)
    return _representative(own, request.key)


def _named_population(name: str, request: Request, catalogue: Catalogue) -> Population:
    for where in own_then_shared(request.stratum):
        own = []
        for population in catalogue.named_populations.within(name, where):
            if not isinstance(population, Sample):
                return population
            own.append(population)
        if own:
            return _representative(own, request.key)
    raise refusal(messages.PopulationLacksStratum(name, request.stratum), f"{request.key}.prevalence")


def _representative(tables: Sequence[Sample], key: str) -> Sample:
    """The first of a study's tables. Refuses a case-control study, and tables whose totals differ."""
    name = tables[0].name
    if any(table.design == "case-control" for table in tables):
        raise refusal(messages.PrevalenceFromCaseControl(name), key)
    if len({(sum(table.diseased), sum(table.healthy)) for table in tables}) > 1:
        raise refusal(messages.TablesDifferInPrevalence(name), key)
    return tables[0]
