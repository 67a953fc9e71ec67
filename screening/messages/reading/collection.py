"""About names that repeat among a dataset's tables, and the rounds of a screening programme."""

from collections.abc import Sequence
from typing import NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed
from screening.messages.private import Cell

MOST_STUDIES_NAMED = 200


class SimilarTestNames(WarningMessage):
    """The names of some tests differ only in case, spaces or a final stop. They are taken as different tests.

    If they are one test, spell them alike.
    """

    code = "similar-test-names"
    merged_by = "groups"
    groups: Sequence[Sequence[Cell]]

    def text(self) -> str:
        first, *others = map(listed, self.groups)
        more = f" So are {'; '.join(others)}." if others else ""
        return f"{first} are taken as different tests.{more} If they are one, spell them alike."


class Renamed(NamedTuple):
    name: str
    new_name: str


class ReservedStudyName(WarningMessage):
    """A study is called pooled, predicted or latent, which in the results are fitted models. It is renamed.

    Give the study another name.
    """

    code = "reserved-study-name"
    merged_by = "studies"
    studies: Sequence[Renamed]

    def text(self) -> str:
        return " ".join(
            f'The name "{name}" is kept for our own fits; this study is "{new_name}".'
            for name, new_name in self.studies
        )


class Repeat(NamedTuple):
    study: Cell
    tests: Sequence[Cell]
    new_name: Cell


class RepeatedStudy(WarningMessage):
    """A study has a second table for the same test. It may be the same people, so it is not pooled.

    If these are other people, give the studies different names. If not, remove one table.
    """

    code = "repeated-study"
    merged_by = "repeats"
    repeats: Sequence[Repeat]

    def text(self) -> str:
        studies = dict.fromkeys(
            f'"{study}"' + (f" and the test {listed(tests)}" if tests else "")
            for study, tests, _ in self.repeats
        )
        new_names = listed((f'"{repeat.new_name}"' for repeat in self.repeats), MOST_STUDIES_NAMED)
        what = f"The {'study' if len(studies) == 1 else 'studies'} {listed(studies, MOST_STUDIES_NAMED)}"
        if len(self.repeats) == 1:
            fate = f"This table is kept apart as {new_names}, and is not pooled, since it"
        else:
            fate = f"These tables are kept apart as {new_names}, and are not pooled, since they"
        return f"{what} came before. {fate} may be the same people."


class RepeatedPopulation(ErrorMessage):
    """Two tables give results of the same tests for one population.

    Give the populations different names, or put their people in one table.
    """

    code = "repeated-population"
    population: Cell
    tests: Sequence[Cell]

    def text(self) -> str:
        return f'The population "{self.population}" already has results for {listed(self.tests)}. Rename one.'


class WeightedTablesNotAdded(ErrorMessage):
    """A study or population is in several tables, and one has weights, clusters or strata.

    Put its people in one file, or give the parts different names.
    """

    code = "sampling-design-in-several-tables"
    name: Cell

    def text(self) -> str:
        return (
            f'"{self.name}" is in several tables, which cannot be added up with weights, clusters or strata. '
            "Put its people in one file, or give the parts different names."
        )


class RepeatedSurveyRow(ErrorMessage):
    """A survey has two rows for the same population, test and round.

    Name the column that tells them apart in `columns.population` or `by`, or keep one with `where`.
    """

    code = "repeated-survey-row"
    population: Cell
    test: Cell

    def text(self) -> str:
        return (
            f'The population "{self.population}" already has a row for {self.test}. Tell them apart with '
            "`columns: {population: [HEADING, HEADING]}` or `by: [HEADING]`, or keep one with `where`."
        )


class RoundMissing(ErrorMessage):
    """The rounds of a programme must be numbered 1, 2, 3 and so on, and one is left out.

    Add the missing round. If the rows are separate years, make each a population of its own.
    """

    code = "round-missing"
    round: int
    missing: int

    def text(self) -> str:
        return (
            f"This is round {self.round}, but round {self.missing} is missing. "
            "Separate years are separate populations."
        )


class RoundWithoutConfirmed(ErrorMessage):
    """Some rounds of a programme have a count of confirmed cases, and this one has none.

    Fill it in. Write 0 if no case was confirmed.
    """

    code = "round-without-confirmed"

    def text(self) -> str:
        return "This round has no confirmed count, although another has. Write 0 if none were."


class RoundTestsTooMany(ErrorMessage):
    """A later round screens the negatives of the round before, but this one tests more people than were left.

    Correct the counts. If the rows are separate years, make each a population of its own.
    """

    code = "round-exceeds-previous-negatives"
    round: int
    tested: int
    left: int

    def text(self) -> str:
        return (
            f"A later round screens the earlier round's negatives again, so round {self.round} cannot test "
            f"{numbers.count(self.tested)} when {numbers.count(self.left)} were left. "
            "Separate years are separate populations."
        )
