"""Messages about surveys of pooled specimens."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.private import Cell
from screening.messages.reading.suggestions import as_setting
from screening.messages.reading.surveys import SEVERAL_POPULATION_COLUMNS

IndividualRole = Literal["confirmed", "round", "population_size"]  # these need people tested one by one
CountRole = Literal["positive", "negative", "tested"]


def _ignore(*headings: Cell | str) -> str:
    return as_setting({"columns": {"ignore": list(headings)}})


class PossibleSpecimenPools(WarningMessage):
    """A list of results has a column that names pools, but each result is taken as one individual's.

    If the results are of pools, give a survey table with `pool_size`. If not, put the column in
    `columns.ignore`.
    """

    code = "possible-pooled-specimens"
    merged_by = "headings"
    headings: Sequence[Cell]

    def text(self) -> str:
        return (
            "Each result is taken as one individual's. If it is a pool's, give a survey table with a column "
            f"pool_size instead. If not, say {_ignore(*self.headings)}."
        )


class SpecimenPoolsListed(ErrorMessage):
    """A column gives sizes of pools, in a table whose results would be read as those of individuals.

    Give a survey table with `pool_size`, `positive` and `tested`, or put the column in `columns.ignore`.
    """

    code = "pooled-specimens-in-list"
    size_heading: Cell

    def text(self) -> str:
        return (
            "These rows are pools, and cannot be read as people. Give a survey table with a row for each "
            "size, and the columns pool_size, positive and tested, which count pools; name them under "
            f"`columns` if need be. If each result is one individual's, say {_ignore(self.size_heading)}."
        )


class PoolSizeMissing(ErrorMessage):
    """A survey counts pools of specimens, but does not say how many specimens are in each.

    Add a column `pool_size`.
    """

    code = "pool-size-missing"

    def text(self) -> str:
        return "This column counts pools, so their size is needed. Add a column pool_size."


class PoolSizeInvalid(ErrorMessage):
    """A pool's size is blank, or is not a whole number from 1 to a million.

    Give the number of specimens in each pool. Pools of different sizes need a row each.
    """

    code = "pool-size-invalid"

    def text(self) -> str:
        return "A pool's size is its number of specimens: a whole number from 1 to a million, on every row."


class NotForSpecimenPools(ErrorMessage):
    """A survey of pooled specimens has confirmed cases, rounds or population sizes. Their methods need
    people who were tested one by one.

    Put the column in `columns.ignore`.
    """

    code = "pooled-specimens-column-not-supported"
    role: IndividualRole
    heading: str

    def text(self) -> str:
        if self.role == "confirmed":
            reason = "Missed cases are worked out from people who were tested one by one, and not from pools."
        elif self.role == "round":
            reason = "A later round screens the same people again, which pools do not show."
        else:
            reason = "Pools cannot be standardised: their rates of positives do not add up over strata."
        return f"{reason} To do without this column: {_ignore(self.heading)}."


class PoolCountNotRead(ErrorMessage):
    """An unread column seems to count pools, and the column that was read in its place may count specimens.

    Name the one that counts pools under `columns`.
    """

    code = "pool-count-not-read"
    role: CountRole
    heading: str

    def text(self) -> str:
        line = as_setting({"columns": {self.role: self.heading}})
        return f"`{self.role}` must count pools. If this column does, say {line}."


class PoolsOrSpecimens(ErrorMessage):
    """The number tested may be of pools or of specimens. Specimens taken for pools would divide the
    prevalence by the size of a pool.

    If it counts pools, name it in `columns.tested`. If not, give the number of pools instead.
    """

    code = "ambiguous-pools-or-specimens"
    heading: str

    def text(self) -> str:
        return (
            "Does this column count pools, or the specimens in them? If pools, say "
            f"{as_setting({'columns': {'tested': self.heading}})}. If specimens, put the number of pools in "
            "its place, under the heading Pools tested."
        )


class PoolsAndIndividuals(ErrorMessage):
    """One name has pooled specimens in one table, and results of individuals in another.

    Rename one, or add the individuals to the table of pools, as pools of 1.
    """

    code = "pooled-specimens-and-individuals"
    population: str

    def text(self) -> str:
        return (
            f'"{self.population}" has both pools and results of people. Rename one, or give the people in '
            "this table, as pools of 1."
        )


class SpecimenPoolsSeveralTests(ErrorMessage):
    """One population has pooled specimens for two tests, which may have been run on the same pools.

    Keep one test with `where`, or add the column of tests to `columns.population`.
    """

    code = "pooled-specimens-several-tests"
    population: str
    test: str
    other_test: str

    def text(self) -> str:
        return (
            f'"{self.population}" has pools for both {self.test} and {self.other_test}. Pools of several '
            "tests cannot be combined, since they may be the same pools. Keep one with `where`, or set them "
            f"apart with {SEVERAL_POPULATION_COLUMNS}."
        )


class PoolSizeRepeated(ErrorMessage):
    """One population has two rows for pools of the same size.

    Add the rows up, or name what tells them apart in `columns.population` or `by`.
    """

    code = "repeated-pool-size"
    population: str
    size: float

    def text(self) -> str:
        return (
            f'"{self.population}" already has a row for pools of {numbers.typed(self.size)}. Add the rows '
            f"up, or tell them apart with {SEVERAL_POPULATION_COLUMNS} or `by: [HEADING]`."
        )
