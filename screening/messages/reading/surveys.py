"""Messages about survey tables: their dates, and the sizes of their strata."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed
from screening.messages.reading.suggestions import as_setting

# The line that makes a population of each combination of two columns.
SEVERAL_POPULATION_COLUMNS = as_setting({"columns": {"population": ["HEADING", "HEADING"]}})


def _keep_last_date(heading: str) -> str:
    return f"keep the last with {as_setting({'where': {heading: 'VALUE'}})}"


class RunningTotals(ErrorMessage):
    """A survey's counts never fall from date to date, or are headed as cumulative. Adding up running totals
    would count the same people many times.

    Keep the last date with `where`. If each row counts other people, name the dates in `columns.date`.
    """

    code = "possible-cumulative-counts"
    date_heading: str

    def text(self) -> str:
        return (
            "These counts look like running totals, which must not be added up. "
            f"If they are, {_keep_last_date(self.date_heading)}. "
            "If each row counts other people, name the column of dates."
        )


class DatesAddedUp(WarningMessage):
    """A population has a row for each date. The rows are added up, as if each counted other people.

    For a prevalence at each date, name the column under `by`. Of running totals, keep the last with `where`.
    """

    code = "dates-added-up"
    date_heading: str
    never_fall: bool

    def text(self) -> str:
        words = (
            "A population's rows are added up over their dates, as different people. They can be kept apart."
        )
        if self.never_fall:
            words += (
                f" The counts never fall: if they are running totals, {_keep_last_date(self.date_heading)}."
            )
        return words


class PopulationSizeIgnored(Phrase):
    """In a file's account, of a column "Population" that stands beside the populations' names."""

    def text(self) -> str:
        return "ignored: the population's size"


class PossibleStratumSizes(WarningMessage):
    """A survey in strata has a column "Population" of numbers that are never below the number tested.

    To standardise the survey to these sizes, name the column in `columns.population_size`.
    """

    code = "possible-stratum-sizes"
    heading: str

    def text(self) -> str:
        return (
            "This looks like the strata's sizes, but the survey is not standardised to them. "
            f"For that, say {as_setting({'columns': {'population_size': self.heading}})}."
        )


class SizesWithoutStrata(WarningMessage):
    """A survey has a column of population sizes but no strata, so there is nothing to standardise.

    Name the column of the strata under `by`.
    """

    code = "population-sizes-without-strata"

    def text(self) -> str:
        return (
            "These sizes are not used. "
            "To standardise to them, name the column of the strata: `by: [HEADING]`."
        )


class StrataAreTimes(WarningMessage):
    """A survey is not standardised, since its strata are dates or years and so do not divide a population.

    Move that column from `by` to `columns.population`, to standardise at each time.
    """

    code = "standardisation-over-dates"
    heading: str

    def text(self) -> str:
        return (
            f'These sizes are not used. "{self.heading}" gives times, which are not parts of a population. '
            f"To standardise at each time, move it from `by` to {SEVERAL_POPULATION_COLUMNS}."
        )


class StratumSizeInvalid(ErrorMessage):
    """The size of a stratum in its population is negative or infinite.

    Correct the cell.
    """

    code = "stratum-size-invalid"

    def text(self) -> str:
        return "A stratum's size must be a number from 0 up."


class StratumSizeBlank(ErrorMessage):
    """A survey is to be standardised, but no row gives the size of one of its strata.

    Fill it in, or name the column of sizes in `columns.ignore`.
    """

    code = "stratum-size-blank"
    stratum: str

    def text(self) -> str:
        return f"The size of {self.stratum} is blank. Standardising needs every stratum's."


class StratumSizesDiffer(ErrorMessage):
    """Two rows give different sizes for one stratum of one population.

    Give the same size on each of its rows, or on only one.
    """

    code = "stratum-sizes-differ"
    stratum: str
    size: float
    earlier_size: float

    def text(self) -> str:
        here, before = numbers.typed(self.size), numbers.typed(self.earlier_size)
        return f"{self.stratum} has the size {here} here, but {before} before."


class StratumNotSurveyed(ErrorMessage):
    """A stratum has a size but no results, so the prevalence in the whole population is unknown.

    Merge it with a neighbouring stratum, or remove it to standardise to the others.
    """

    code = "stratum-not-surveyed"
    stratum: str

    def text(self) -> str:
        return (
            f"{self.stratum} is part of the population, but has no count of positives among people "
            "tested. Merge it with a neighbour, or remove it to standardise to the other strata."
        )


def _not_standardised(population: str) -> str:
    return f'"{population}" cannot be standardised:'


class StandardisedNameTaken(ErrorMessage):
    """A standardised prevalence goes under its population's name, which another table already uses.

    Rename the population, or the other table's study or population.
    """

    code = "standardisation-name-taken"
    population: str

    def text(self) -> str:
        return (
            f"{_not_standardised(self.population)} another table has a study or population of that name. "
            "Rename one."
        )


class StrataWithoutSizes(ErrorMessage):
    """One table gives sizes for a population's strata, and another adds strata that have none.

    Give those strata their sizes, or give the other table's population another name.
    """

    code = "stratum-size-missing"
    population: str
    strata: Sequence[str]

    def text(self) -> str:
        return (
            f"{_not_standardised(self.population)} another table gives it {listed(self.strata)}, "
            "without a size."
        )


class StratumSizesAllZero(ErrorMessage):
    """Every stratum of a population has the size 0, so the strata have no weights.

    Give the sizes, or name their column in `columns.ignore`.
    """

    code = "stratum-sizes-all-zero"
    population: str

    def text(self) -> str:
        return f"{_not_standardised(self.population)} every size is 0."


class StandardisedSeveralTests(ErrorMessage):
    """A population that is to be standardised has results of more than one test.

    Keep one test with `where`, or add the column of tests to `columns.population`.
    """

    code = "standardisation-with-several-tests"
    population: str
    tests: Sequence[str]

    def text(self) -> str:
        return (
            f"{_not_standardised(self.population)} that takes one test, and it has {listed(self.tests)}. "
            f"Keep one with `where`, or set them apart with {SEVERAL_POPULATION_COLUMNS}."
        )
