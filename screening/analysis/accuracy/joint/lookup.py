"""Which evidence gives the accuracy of a set of tests, for the stages that build on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from screening.analysis.accuracy.joint.measured import FROM_PRIORS, JointAccuracy, Measured, overall_study
from screening.analysis.accuracy.joint.ordered_cutoffs import with_nested_cutoffs
from screening.analysis.accuracy.joint.transport import to_new_setting
from screening.analysis.accuracy.latent_class.latent import LatentClasses
from screening.analysis.accuracy_estimates import ClassicalIndex
from screening.analysis.catalogue import Study, own_then_shared
from screening.labels import LATENT, within
from screening.messages.base import Notes
from screening.stats.joint_posterior import restricted

NO_SCENARIO = ""  # in place of a scenario's `study`, which is None where it is left out


@dataclass(frozen=True)
class AccuracyLookup:
    """Gives the later stages the accuracy of any tests, from studies, priors or a latent class model.

    `study` is the value of a scenario's key `study`. `sides` is 1 if only the sensitivity is needed, and 2
    if the specificity is too.
    """

    measured: Measured
    latent: Mapping[str, LatentClasses]  # by stratum
    classical: ClassicalIndex
    unfitted: frozenset[str] = frozenset()  # the tests that `latent_class: false` leaves without a model

    def has_evidence(self, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
        if self._latent_for(test, stratum, study):
            return True
        return self.measured.has_evidence(test, stratum, study, sides)

    def display_name(self, label: str) -> str:
        """The name of a study or population in a message. One without a name goes by its file."""
        return self._files.get(label, label)

    @cached_property
    def _files(self) -> dict[str, str]:
        return {one.name: within(one.file, one.stratum) for one in self.measured.catalogue.evidence.unnamed}

    def identifies_test(self, test: str, stratum: str, study: str | None = None, sides: int = 2) -> bool:
        """Whether there is evidence, and it identifies the test when it is given alone."""
        if not self.has_evidence(test, stratum, study, sides):
            return False
        return self._as_measured([test], stratum, study).block_of(test).identifies(test, sides)

    def accuracy_of(
        self, tests: Sequence[str], stratum: str, study: str | None = NO_SCENARIO
    ) -> JointAccuracy:
        """The tests' joint accuracy. In a scenario, all are transported to a new setting if any is."""
        if study == NO_SCENARIO:
            return self._as_measured(tests, stratum, None)
        return self._for_scenario(self._as_measured(tests, stratum, study))

    def from_latent(self, classes: LatentClasses, tests: Sequence[str], stratum: str) -> JointAccuracy:
        """The tests' joint accuracy, in a scenario whose prevalence comes from this latent class fit."""
        return self._for_scenario(self._with_latent(classes, tests, stratum))

    def _for_scenario(self, accuracy: JointAccuracy) -> JointAccuracy:
        transported = to_new_setting(accuracy, self.measured)
        return with_nested_cutoffs(transported, self.measured.prior.panel, self.measured.seed)

    def _as_measured(self, tests: Sequence[str], stratum: str, study: str | None) -> JointAccuracy:
        for test in tests:
            if classes := self._latent_for(test, stratum, study):
                return self._with_latent(classes, tests, stratum)
        return self.measured.accuracy_of(tests, stratum, study)

    def _with_latent(self, classes: LatentClasses, tests: Sequence[str], stratum: str) -> JointAccuracy:
        """The joint accuracy from a latent class fit for its own tests, and from studies for the rest."""
        rest = self.measured.accuracy_of([test for test in tests if test not in classes.tests], stratum)
        own = [test for test in tests if test in classes.tests]
        origins = rest.origins | dict.fromkeys(own, Study.model(LATENT, classes.stratum))
        studied = set(rest.origins.values()) - {FROM_PRIORS}
        return JointAccuracy(
            overall_study(origins, stratum) if studied else Study.model(LATENT, stratum),
            (*restricted(classes.fit.blocks(), tests), *rest.blocks),
            origins,
            Notes(classes.note, *rest.notes),
            rest.warnings,
            coupled=True,
            independence=rest.independence,
        )

    def _latent_for(self, test: str, stratum: str, study: str | None) -> LatentClasses | None:
        """The latent class fit, if it is asked for or if no study measured the test."""
        unstudied = study is None and not self.measured.catalogue.tables_for(test, stratum)
        if study == LATENT or unstudied:
            for where in own_then_shared(stratum):
                if where in self.latent and test in self.latent[where].tests:
                    return self.latent[where]
        return None
