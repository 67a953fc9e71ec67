"""Notes on the prevalence in a study with a reference standard, and on predictive values."""

from screening.messages.base import Note


class SameStatusForAll(Note):
    """The study has only diseased people, or only healthy ones, so its prevalence is 1 or 0.

    If people were chosen for their status, set `design: case-control`.
    """

    code = "all-diseased-or-all-healthy"

    def text(self) -> str:
        return "Everybody in the study has the same status."


class PredictiveValueUndefined(Note):
    """The predictive value has no denominator: for example, nobody tested positive, so there is no PPV.

    Use the posterior if it is given, or add data with both results and both statuses.
    """

    code = "predictive-value-undefined"

    def text(self) -> str:
        return "Undefined: the data hold nobody to compute it from."


class PrevalenceTakenAsKnown(Note):
    """The scenario's prevalence is an estimate, but the classical limits leave its uncertainty out.

    Use the posterior limits, which include it.
    """

    code = "prevalence-taken-as-known"

    def text(self) -> str:
        return "For the classical limits, the prevalence is taken as known."
