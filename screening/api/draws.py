"""Refits one scenario from its stored counts, to give the posterior draws that a run does not keep."""

from dataclasses import replace

import numpy as np
import pandas as pd

from screening.analysis import stages
from screening.analysis.inputs import Inputs
from screening.analysis.prevalence.scenarios import ScenarioFit
from screening.analysis.ranking import draws, ranges
from screening.analysis.ranking.stage import RankingFit, Recommendation
from screening.analysis.rules.strategy_labels import label
from screening.api.argument_errors import refused, warn
from screening.api.snapshot import Snapshot
from screening.messages import library as messages
from screening.pipeline.stage import datasets_in
from screening.problems import Problem
from screening.settings import ProjectSettings


def as_frame(snapshot: Snapshot, dataset: str, scenario: str | None, study: str | None) -> pd.DataFrame:
    ranking = snapshot.tables["ranking"].to_pandas()
    ranking = _select_one(
        _select_one(ranking[ranking.dataset == dataset], "scenario", scenario), "study", study
    )
    name, study = ranking.scenario.iloc[0], ranking.study.iloc[0]

    with snapshot.connect() as connection:
        inputs = dict(datasets_in(connection, ProjectSettings(**snapshot.manifest.settings)))[dataset]
        fitted, found = _fitted_again(inputs, name, study)
        asked, decision, seed = inputs.settings.scenarios[name], found.search.decision, inputs.project.seed
        terms = ranges.terms(asked, decision, inputs.panel, seed)
    ranked = found.search.ranked
    drawn = draws.simulate(decision, fitted.posterior, ranked, terms, seed)
    strategies = pd.Index([label(decision, strategy) for strategy in ranked], name="strategy")

    amounts = drawn._asdict() if asked.has_losses else {"cost": drawn.cost}
    column = "total_loss" if asked.has_losses else "testing_cost"
    published = ranking.set_index("strategy")[column].reindex(strategies)
    if not np.allclose(getattr(found.performance, column)[: len(ranked)], published, rtol=1e-6):
        warn([Problem(messages.DrawsDiffer())])
    frames = {amount: pd.DataFrame(values, columns=strategies) for amount, values in amounts.items()}
    return pd.concat(frames, axis=1, names=["amount"]).rename_axis("draw")


def _fitted_again(inputs: Inputs, name: str, study: str) -> tuple[ScenarioFit, Recommendation]:
    alone = inputs.settings.model_copy(update={"scenarios": {name: inputs.settings.scenarios[name]}})
    fit = stages.run(replace(inputs, settings=alone))["ranking"].fit
    assert isinstance(fit, RankingFit)
    for scenario, found in fit.scenarios:
        if found and (scenario.study.label == study or len(fit.scenarios) == 1):
            return scenario, found
    raise refused("study", messages.StudyNoLongerUsed(study))


def _select_one(ranking: pd.DataFrame, column: str, wanted: str | None) -> pd.DataFrame:
    present = list(ranking[column].unique())
    if not present:
        raise refused("scenario", messages.NoStrategies())
    if wanted in present or (wanted is None and len(present) == 1):
        return ranking[ranking[column] == (wanted or present[0])]
    if wanted is None:
        raise refused(column, messages.SeveralAnswers(column, present))
    raise refused(column, messages.NotAmongResults(column, wanted, present))
