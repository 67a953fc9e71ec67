"""How prevalences, predictive values and each scenario's posterior were estimated, said from the fits."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from screening.analysis.methods import Statement, beta, by_scenario, exactly, said
from screening.analysis.panel import Panel
from screening.analysis.prevalence.predictive_values import PredictiveEstimates
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.prevalence.sources.base import PrevalenceEstimates
from screening.analysis.rows import Estimated
from screening.labels import POOLED, PREDICTED, SAMPLE
from screening.messages import literature
from screening.settings import PrevalenceSource, Scenario


def _has(estimates: Sequence[Estimated], method: str, field: str = "estimate") -> bool:
    return any(one.method == method and np.isfinite(getattr(one.intervals, field)).any() for one in estimates)


def of_populations(
    populations: Sequence[PrevalenceEstimates], scenarios: Mapping[str, Scenario], prior: tuple[float, float]
) -> Iterator[Statement]:
    for found in populations:
        if _has(found.estimates, "posterior") or _has(found.estimates, "classical"):
            yield from found.statements
    in_scenario = any(not isinstance(one.prevalence, float) for one in scenarios.values())
    if in_scenario or any(_has(found.estimates, "posterior") for found in populations):
        yield said("prevalence prior", f"the prior of the prevalence was {beta(*prior)}")


def of_predictive_values(found: Sequence[PredictiveEstimates]) -> Iterator[Statement]:
    if not any(_has(one.estimates, "posterior") for one in found):
        return
    parts: list[str | literature.Publication] = ["predictive values followed from Bayes' rule"]
    if any(_has(one.estimates, "posterior", "lower") for one in found):
        parts.append(", as posterior predictive probabilities")
    if any(one.scenario != SAMPLE and _has(one.estimates, "classical", "lower") for one in found):
        parts += ["; at a scenario's prevalence their confidence limits were on the logit scale"]
        parts += [literature.MERCALDO]
    yield said("predictive values", *parts)


def of_scenarios(
    fits: Sequence[ScenarioFit], scenarios: Mapping[str, Scenario], panel: Panel
) -> Iterator[Statement]:
    return by_scenario((fit.name, _of_scenario(fit, scenarios[fit.name], panel)) for fit in fits)


def _of_scenario(fit: ScenarioFit, asked: Scenario, panel: Panel) -> Iterator[Statement]:
    yield said("scenario", f"the scenario's prevalence was {_prevalence(asked.prevalence)}")
    models = {test: origin.name for test, origin in fit.origins.items() if origin.fitted}
    if PREDICTED in models.values():
        carried = ", to which tests with one study were carried too" * fit.carried
        yield said("setting", f"the scenario took the accuracy predicted for a new setting{carried}")
    elif POOLED in models.values():
        yield said("setting", "the scenario took the summary accuracy of the studies")
    joint = [block for block in fit.independent.blocks if len(panel.by_marker(block.tests)) > 1]
    if any(models.get(test) in (POOLED, PREDICTED) for block in joint for test in block.tests):
        text = "joint results were scaled to each test's own accuracy by iterative proportional fitting"
        yield said("scaling", text, simulated=True)
    counted = [block for block in fit.independent.blocks if block.prior is not None]
    if any(len(panel.by_marker(block.tests)) < len(block.tests) for block in counted):
        yield said(
            "grades",
            "in the scenario, a test's grades or cut-offs shared one Dirichlet prior, with one unit of its "
            "weight spread evenly over the grades",
        )
    if any(block.smoothing for block in joint):
        yield said(
            "shrinkage",
            "the scenario's joint results had a mixture of Dirichlet priors centred on a one-factor probit "
            "model, with each test's own posterior kept",
        )
    if len(fit.groups) > 1 and asked.wants_decision:
        how = "independent"
        if asked.dependence:
            how = f"to have a correlation of {asked.dependence:g} in a one-factor probit model,"
        topic = "dependence" if asked.dependence else "independence"
        yield said(topic, f"tests whose joint results were not known were assumed {how} given true status")


def _prevalence(stated: float | PrevalenceSource | None) -> str:
    if stated is None:
        return "the study's own, with its uncertainty"
    if not isinstance(stated, PrevalenceSource):
        return f"taken as {exactly(100 * stated)}%"
    if stated.population is not None:
        return "that of the population studied, with its uncertainty"
    return f"estimated from {stated.cases:,} of {stated.of:,}, with its uncertainty"
