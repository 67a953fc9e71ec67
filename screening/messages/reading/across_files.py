"""Messages from the steps that need all the files of a dataset."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, quoted
from screening.messages.private import Cell

Likeness = Literal["author and year", "counts"]
_MOST_LISTED = 100
_FEWER_CUTOFFS = (
    "Give fewer: a ROC curve has every value of a marker whatever its cut-offs, and `best` chooses one."
)


class Duplicate(NamedTuple):
    """A study, what it shares with an earlier one, and where that one is."""

    study: str
    likeness: Likeness
    earlier_study: str
    earlier_file: str
    earlier_row: int


class PossibleDuplicateStudy(WarningMessage):
    """Two studies have different names, but the same author and year or the same counts.

    If they are the same people, remove one, or the meta-analysis counts them twice.
    """

    code = "possible-duplicate-study"
    merged_by = "duplicates"
    duplicates: Sequence[Duplicate]

    def text(self) -> str:
        pairs = "; ".join(
            f'"{study}" has the same {likeness} as "{earlier}" in {file}, row {row}'
            for study, likeness, earlier, file, row in self.duplicates[:_MOST_LISTED]
        )
        if len(self.duplicates) > _MOST_LISTED:
            pairs += f"; and so have {numbers.count(len(self.duplicates) - _MOST_LISTED)} more"
        taken = ", but is" if len(self.duplicates) == 1 else ". Each is"
        return (
            f"{pairs}{taken} taken as another study. "
            "If they are the same people, remove one, or a meta-analysis counts them twice."
        )


class MethodColumnOverridden(WarningMessage):
    """A column such as "Method" gives the test one name, but the settings or another table call it by the
    dataset's name. The dataset's name is used.

    To use the column's name for the test, name the column in `columns.test`.
    """

    code = "method-column-overridden"
    test: str

    def text(self) -> str:
        return (
            f'The test of this table is called "{self.test}", as in the settings or another table. '
            "To call it by its own column, say `columns: {test: HEADING}`."
        )


class TooManyCutoffs(ErrorMessage):
    """The tests of one table have more cut-offs and grades, all told, than the limit.

    State fewer. A ROC curve does not need them.
    """

    code = "too-many-cutoffs"
    cutoffs: int
    limit: int
    setting: str  # cutoffs or grades
    marker: str  # the one that has the most

    def text(self) -> str:
        return (
            f"The table's tests have {numbers.count(self.cutoffs)} cut-offs, and the limit is "
            f"{numbers.count(self.limit)}. The most are under {self.setting}.{self.marker}. {_FEWER_CUTOFFS}"
        )


class TooManyTestPairs(ErrorMessage):
    """Every two tests of a study are combined and compared, and their cut-offs make too many pairs.

    State fewer cut-offs or grades. A ROC curve does not need them.
    """

    code = "too-many-test-pairs"
    study: str
    pairs: int
    limit: int
    marker: str  # the one with the most cut-offs
    cutoffs: int

    def text(self) -> str:
        return (
            f'With their cut-offs, the tests of "{self.study}" make {numbers.count(self.pairs)} pairs, and '
            f"the limit is {numbers.count(self.limit)}. {self.marker} has {numbers.count(self.cutoffs)} "
            f"under `cutoffs` or `grades`. {_FEWER_CUTOFFS}"
        )


class TooManyTestsInStudy(ErrorMessage):
    """One study has more tests on the same people than the limit.

    Name fewer in `columns.tests`, or split them among several datasets.
    """

    code = "too-many-tests-in-study"
    study: Cell
    tests: int
    limit: int

    def text(self) -> str:
        return (
            f'"{self.study}" has {numbers.count(self.tests)} tests on the same people, and the limit is '
            f"{numbers.count(self.limit)}. Name fewer in columns.tests, or split them among several datasets."
        )


class ReferenceRowRepeated(ErrorMessage):
    """Two reported rows give the accuracy of the reference standard of one study.

    Keep one, or give each the name of the study that it is for.
    """

    code = "repeated-reference-row"
    reference: str

    def text(self) -> str:
        return f'An earlier row also gives the accuracy of the reference "{self.reference}". Keep one.'


class ReferenceRowMissing(WarningMessage):
    """A study's reference standard is also a test of the dataset, but no reported row gives its accuracy for
    that study, where it is taken as perfect.

    To correct for its errors, add a reported row for it, or set `reference_accuracy`.
    """

    code = "reference-row-missing"
    merged_by = "studies"
    reference: str
    studies: Sequence[str]

    def text(self) -> str:
        return (
            f'The reference "{self.reference}" is also a test of this dataset, but no reported row gives its '
            f"accuracy for {listed(quoted(self.studies), _MOST_LISTED)}. "
            "Without `reference_accuracy`, it is taken as perfect there."
        )


class ReferenceRowIncomplete(ErrorMessage):
    """A reported row gives the accuracy of a reference standard, but lacks its sensitivity or specificity.

    Give both. The correction for an imperfect reference needs them.
    """

    code = "reference-row-incomplete"
    reference: str

    def text(self) -> str:
        return (
            f'"{self.reference}" is the reference of another table, so give both its sensitivity and its '
            "specificity."
        )


class StudyInSeveralFiles(WarningMessage):
    """The only study of a test is in several files that cannot be added up. They may be parts or versions of
    it, so no advice rests on any of them.

    Add them up in one file, or give the studies different names.
    """

    code = "study-in-several-files"
    merged_by = "tests"
    study: str
    tests: Sequence[str]
    files: Sequence[str]

    def text(self) -> str:
        return (
            f'"{self.study}" has results of {listed(quoted(self.tests), _MOST_LISTED)} in '
            f"{listed(self.files)}. Only lists of people with the same reference are added up, and no advice "
            "is given from a part. Add them up in one file, or give the studies different names."
        )


class ListsAddedUp(WarningMessage):
    """Two lists of people give the same study and test, and are added up as different people.

    If they are the same people, keep one of the files.
    """

    code = "lists-added-up"
    merged_by = "studies"
    studies: Sequence[str]
    earlier_file: str

    def text(self) -> str:
        return (
            f"The people of {listed(quoted(self.studies), _MOST_LISTED)} are added to those in "
            f"{self.earlier_file}. If they are the same people, keep one of the files."
        )
