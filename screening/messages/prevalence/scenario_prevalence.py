"""Messages about where a scenario's prevalence comes from."""

from screening.messages.base import ErrorMessage, Note

_GIVE_ONE = "Give this scenario a prevalence: a proportion, {cases: …, of: …} or {population: …}."


class PrevalenceFromStudy(Note):
    """The scenario takes the share of cases in a study as its prevalence.

    If the people to be tested differ from the study's, give the scenario a `prevalence`.
    """

    code = "scenario-prevalence-from-study"

    def text(self) -> str:
        return "The prevalence is the study's own."


class PrevalenceFromSurvey(Note):
    """The scenario takes its prevalence from a survey, which also updates the accuracy of the survey's tests.

    Check that the people to be tested are like those surveyed.
    """

    code = "scenario-prevalence-from-survey"
    population: str
    pooled_specimens: bool = False

    def text(self) -> str:
        how = "per individual, from pools" if self.pooled_specimens else "estimated jointly with the accuracy"
        return f'The prevalence is that of "{self.population}", {how}.'


class AdviceForWholePopulation(Note):
    """The scenario takes a standardised prevalence, so one strategy is chosen for all the strata.

    For one stratum's advice, name it in a scenario, as in `prevalence: {population: town / age=old}`.
    """

    code = "recommendation-for-whole-population"

    def text(self) -> str:
        return "The advice is for the whole population; a stratum's own may differ."


class PrevalenceNeeded(ErrorMessage):
    """The scenario states no prevalence, and its accuracy does not come from one study that has one.

    Give the scenario a `prevalence`.
    """

    code = "scenario-needs-prevalence"

    def text(self) -> str:
        return f"The accuracy does not come from one study with a prevalence of its own. {_GIVE_ONE}"


class PrevalenceFromCaseControl(ErrorMessage):
    """The scenario would take its prevalence from a case-control study, whose share of cases was chosen.

    Give the scenario a `prevalence` from another source.
    """

    code = "prevalence-from-case-control"
    study: str

    def text(self) -> str:
        return f'"{self.study}" is a case-control sample, so it has no prevalence. {_GIVE_ONE}'


class TablesDifferInPrevalence(ErrorMessage):
    """The scenario would take a study's prevalence, but the study's tables have different totals.

    Give the scenario a `prevalence`, such as the counts of one of the tables.
    """

    code = "prevalence-differs-between-tables"
    study: str

    def text(self) -> str:
        return f'The tables of "{self.study}" differ in their prevalence. {_GIVE_ONE}'


class TooFewVerified(ErrorMessage):
    """The scenario would take a study's prevalence, but people with some results were never verified.

    Give the scenario a `prevalence`, or verify a sample of those people.
    """

    code = "prevalence-not-identified"
    study: str

    def text(self) -> str:
        return f'Too few in "{self.study}" were verified to give its prevalence. {_GIVE_ONE}'


class PopulationLacksStratum(ErrorMessage):
    """The scenario is analysed in a stratum in which its population has no results.

    Add that stratum's results, or name a study or population with only the strata that you want.
    """

    code = "population-lacks-stratum"
    population: str
    stratum: str

    def text(self) -> str:
        return f'"{self.population}" has no results for {self.stratum}.'


class SurveyAccuracyNeeded(ErrorMessage):
    """The scenario takes its prevalence from a survey that cannot be corrected, for lack of an accuracy.

    Add a study of the survey's test, or informative priors, or give the scenario another `prevalence`.
    """

    code = "survey-needs-accuracy"
    population: str
    study: str | None  # the one to which the scenario is limited
    test: str | None = None  # None if any of the survey's tests would do

    def text(self) -> str:
        nothing = f'Nothing in the study "{self.study}"' if self.study else "Nothing"
        if self.test:
            return f'{nothing} gives the accuracy of {self.test}, which tested "{self.population}".'
        return (
            f'{nothing} gives the accuracy of a test that "{self.population}" was screened with, '
            "and of any test that decided who had it."
        )


class PrevalenceAtBoundary(ErrorMessage):
    """The prior of the prevalence has a weight of 0, and the counts have no cases or only cases. The
    prevalence would then be exactly 0 or 1.

    Use a prior with two positive weights, such as [1, 1].
    """

    code = "prevalence-posterior-degenerate"

    def text(self) -> str:
        return "With this prior the prevalence would be exactly 0 or 1. Use [1, 1]."
