"""Surveys whose tests have an accuracy from elsewhere, which corrects their rate of positives."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from screening import labels
from screening.analysis import weighted
from screening.analysis.accuracy.joint.lookup import AccuracyLookup
from screening.analysis.accuracy.joint.measured import JointAccuracy
from screening.analysis.catalogue import Population
from screening.analysis.inputs import Inputs
from screening.analysis.notes import for_each, noted, objects
from screening.analysis.prevalence import one_test, survey_posterior
from screening.analysis.prevalence.sources import base
from screening.analysis.prevalence.sources.base import PrevalenceEstimates, Request, ScenarioPosterior
from screening.analysis.prevalence.survey_counts import classical_counts, positives, triage_tests
from screening.analysis.priors import Prior
from screening.analysis.rows import Estimated, undefined
from screening.evidence import Survey
from screening.messages.base import Notes
from screening.messages.methods import prevalence as sentences
from screening.messages.prevalence import models
from screening.messages.prevalence import surveys as messages
from screening.messages.prevalence.scenario_prevalence import PrevalenceFromSurvey, SurveyAccuracyNeeded
from screening.problems import about, refusal
from screening.settings import ProjectSettings
from screening.stats.distributions.beta import Array, Intervals
from screening.stats.joint_posterior import JointPosterior, restricted


@dataclass(frozen=True)
class CorrectedSurveys:
    surveys: Sequence[Survey]
    lookup: AccuracyLookup
    prior: Prior
    project: ProjectSettings

    @classmethod
    def from_inputs(cls, inputs: Inputs, lookup: AccuracyLookup) -> Self:
        return cls(inputs.evidence.surveys, lookup, inputs.prior, inputs.project)

    def covers(self, population: Population) -> bool:
        return isinstance(population, Survey)

    def estimates(self) -> Iterator[PrevalenceEstimates]:
        latent = {survey.name for classes in self.lookup.latent.values() for survey in classes.surveys}
        by_test: dict[tuple[str, str], list[Survey]] = defaultdict(list)
        for survey in self.surveys:
            for test in survey.tests:
                if survey.name not in latent or self.lookup.measured.catalogue.tables_for(
                    test, survey.stratum
                ):
                    by_test[survey.stratum, test].append(survey)
        for (stratum, test), surveys in by_test.items():
            alone = np.array([len(survey.tests) == 1 and survey.name not in latent for survey in surveys])
            yield from self._by_one_test(stratum, test, surveys, alone)
        for survey in self.surveys:
            if len(survey.tests) > 1 and survey.name not in latent:
                yield self._by_several_tests(survey)

    def for_scenario(self, population: Population, request: Request) -> ScenarioPosterior:
        assert isinstance(population, Survey)
        key, tests = f"{request.key}.prevalence", list(request.accuracy.origins)
        surveyed = self._usable_tests(population, request.study)
        if not surveyed:
            raise refusal(SurveyAccuracyNeeded(population.name, request.study), key)
        wider = self.lookup.accuracy_of([*tests, *surveyed], request.stratum, request.study)
        joint = survey_posterior.fit(
            population, surveyed, wider.blocks, self.prior.prevalence, self.project.seed
        )
        observed, warnings = np.nan, joint.warnings
        if len(surveyed) == 1:
            observed = self._rogan_gladen(wider, surveyed[0], [population]).estimated.intervals.estimate[0]
            warnings = base.warnings_about(population.name, joint.note, key)
        posterior = JointPosterior(restricted(joint.blocks, tests), joint.prevalence, coupled=True)
        note = PrevalenceFromSurvey(self.lookup.display_name(population.name))
        return ScenarioPosterior(posterior, observed, request.accuracy, Notes(note, joint.note), warnings)

    def _usable_tests(self, survey: Survey, study: str | None = None) -> list[str]:
        """The tests whose accuracy is known, as is that of any test that may have decided who had them."""
        every = self.prior.panel.in_order(survey.tests)
        tests = [test for test in every if self.lookup.identifies_test(test, survey.stratum, study)]
        while True:
            kept = [test for test in tests if triage_tests(survey, test) <= set(tests)]
            if kept == tests:
                return tests
            tests = kept

    def _by_one_test(
        self, stratum: str, test: str, surveys: Sequence[Survey], alone: Array
    ) -> Iterator[PrevalenceEstimates]:
        """A classical row for each population, and a posterior row for those that had this test alone."""
        positive, tested = np.array([positives(survey, test) for survey in surveys]).T
        names, apparent = objects([survey.name for survey in surveys]), positive / tested
        warnings, statements = [], []
        sampling = list(weighted.statements(surveys, "prevalence"))
        if self.lookup.identifies_test(test, stratum):
            accuracy = self.lookup.accuracy_of([test], stratum)
            classical, contradicts, known = self._rogan_gladen(accuracy, test, surveys)
            statements = [sentences.RoganGladen(known), *sampling]
            block, notes = accuracy.block_of(test), np.asarray(classical.note)[alone]
            posterior = one_test.posterior(
                positive[alone], tested[alone], block, test, self.prior.prevalence, notes, self.project.level
            )
            warnings = [about(name, messages.SurveyContradictsAccuracy(test)) for name in names[contradicts]]
        else:
            note = Notes(messages.ApparentPrevalenceOnly(test))
            classical = Estimated("classical", undefined(len(names)), models.NOT_ESTIMATED, note)
            posterior = Estimated("posterior", undefined(alone.sum()), models.NOT_ESTIMATED, note)
        yield PrevalenceEstimates(list(names), test, apparent, [classical], warnings, statements)
        if alone.any():
            yield PrevalenceEstimates(
                list(names[alone]), test, apparent[alone], [posterior], (), [sentences.SurveyByQuadrature()]
            )

    def _rogan_gladen(
        self, accuracy: JointAccuracy, test: str, surveys: Sequence[Survey]
    ) -> one_test.RoganGladen:
        origin, block = accuracy.origins[test], accuracy.block_of(test).only([test])
        values, sizes = block.mean.diagonal(), block.size
        if (origin.label, test) in self.lookup.classical:
            observed, (people,) = self.lookup.classical.pick([(origin.label, test)])
            found = np.concatenate([observed.sensitivity.estimate, observed.specificity.estimate])
            values, sizes = np.where(np.isnan(found), [values, sizes], [found, people])
        positive, tested = np.array(
            [classical_counts(survey, test, self.project.level) for survey in surveys]
        ).T
        selective = np.array([bool(triage_tests(survey, test)) for survey in surveys])

        source = base.accuracy_note(origin, self.lookup)
        note = for_each(len(surveys), source, *accuracy.notes, one_test.no_better_than_chance(values))
        for place, survey in enumerate(surveys):
            if survey.sampling:
                note[place] = Notes(note[place], weighted.note(survey, positive[place] / tested[place]))
        note = noted(note, selective, messages.TestGivenSelectively())
        positive = np.where(selective, np.nan, positive)
        return one_test.classical(positive, tested, values, sizes, note, self.project.level)

    def _by_several_tests(self, survey: Survey) -> PrevalenceEstimates:
        label, tests = labels.together(self.prior.panel.in_order(survey.tests)), self._usable_tests(survey)
        unused = [test for test in survey.tests if test not in tests]
        lacking = messages.SurveyTestsNotUsed(unused) if unused else None
        estimated, warnings = Estimated("posterior", undefined(1), models.NOT_ESTIMATED, Notes(lacking)), []
        if tests:
            accuracy = self.lookup.accuracy_of(tests, survey.stratum)
            joint = survey_posterior.fit(
                survey, tests, accuracy.blocks, self.prior.prevalence, self.project.seed
            )
            intervals = Intervals.around(joint.prevalence.mean(), joint.prevalence, self.project.level)
            note = Notes(
                messages.AccuracyFrom(self.lookup.display_name(accuracy.study.label)),
                *accuracy.notes,
                lacking,
                joint.note,
                weighted.note(survey),
            )
            estimated = Estimated("posterior", intervals, joint.model, note)
            warnings = [*accuracy.warnings, *joint.warnings]
        method = sentences.SurveyByChains() if len(tests) > 1 else sentences.SurveyByQuadrature()
        statements = [method, *weighted.statements([survey], "prevalence")]
        return PrevalenceEstimates(
            [survey.name], label, np.full(1, np.nan), [estimated], warnings, statements
        )
