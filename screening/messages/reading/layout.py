"""Where a table's header and rows were found, and why none were."""

from collections.abc import Sequence
from typing import NamedTuple

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed, suggestion
from screening.messages.private import Cell

_LONGEST_HEADING = 40  # letters that are quoted


class HeaderOnRow(Phrase):
    row: int

    def text(self) -> str:
        return f"header on row {self.row}"


class LongForm(Phrase):
    header_row: int

    def text(self) -> str:
        return f"{HeaderOnRow(self.header_row)}, a row for each person and test"


class SideBySide(Phrase):
    header_row: int
    tests: Sequence[str]

    def text(self) -> str:
        return f"{HeaderOnRow(self.header_row)}, tests side by side: {listed(self.tests)}"


class HeaderNotRecognised(ErrorMessage):
    """No row of the file has the headings of any kind of table, or stands above test results.

    Say under `columns` which heading has which role.
    """

    code = "header-not-recognised"
    headings: Sequence[Cell]  # of the widest row, which may be a person's

    def text(self) -> str:
        headings = listed(str(heading)[:_LONGEST_HEADING] for heading in self.headings)
        return (
            f"No kind of table has the headings {headings}. "
            "Say what they are, as in `columns: {tp: HEADING, fp: HEADING, fn: HEADING, tn: HEADING}`, "
            "`columns: {positive: HEADING, tested: HEADING}` or "
            "`columns: {reference: HEADING, tests: [HEADING]}`."
        )


class NamedColumnAbsent(ErrorMessage):
    """`columns` gives a role to a heading that the file does not have.

    Correct the heading. If it is meant for another file, put it under `files`.
    """

    code = "unknown-column"
    role: str
    name: str
    headings: Sequence[Cell]  # of the widest row, which may be a person's

    def text(self) -> str:
        return (
            f'columns.{self.role} names "{self.name}", but there is no such heading. '
            f"{suggestion(self.name, self.headings)} If it is meant for another file, put it under `files`."
        )


class IncompleteHeader(ErrorMessage):
    """The header has some of the columns of a kind of table, but not all that it needs.

    Add the missing columns, or name them under `columns` if they stand under other headings.
    """

    code = "header-incomplete"
    kind: str
    missing_roles: Sequence[str]

    def text(self) -> str:
        example = ", ".join(f"{role}: YOUR HEADING" for role in self.missing_roles[:4])
        return (
            f"This looks like a table of the kind {self.kind}, but there is no column for "
            f"{listed(self.missing_roles)}. Add it, or name it in the settings: `columns: {{{example}}}`."
        )


class SeveralColumnsForRole(ErrorMessage):
    """Several headings fit one role equally well, and none is chosen by guessing.

    Give them different headings, and name the right one under `columns`.
    """

    code = "several-columns-for-role"
    role: str
    headings: Sequence[Cell]

    def text(self) -> str:
        return (
            f"{numbers.count(len(self.headings))} columns could be {self.role}: {listed(self.headings)}. "
            f"Give them different headings, and say which it is with columns.{self.role}."
        )


class CrossTableOrSurvey(ErrorMessage):
    """The headings are those of a survey, but the rows are labelled like those of a 2×2 table.

    If it is a 2×2 table, keep only its labels, counts and totals. If it is a survey, say `kind: survey`.
    """

    code = "ambiguous-cross-table-or-survey"

    def text(self) -> str:
        return (
            "These rows look like the sides of a 2×2 table, but its layout is not understood. "
            "Keep only the labels, counts and totals; "
            "or if they are surveyed populations, say `kind: survey`."
        )


class RowTooWide(ErrorMessage):
    """A row has more cells than the header, so its values may stand under the wrong headings.

    Put any value that holds the separator in double quotes, or add the missing heading.
    """

    code = "row-too-wide"

    def text(self) -> str:
        return (
            "This row has more cells than the header. "
            "If a value holds the separator, put it in double quotes."
        )


class RowTooShort(WarningMessage):
    """A row has fewer cells than the header. Its last cells are taken as blank.

    Check that no cell is missing from the middle, which would move the others to the left.
    """

    code = "row-too-short"

    def text(self) -> str:
        return (
            "This row has fewer cells than the header. "
            "The last ones are taken as blank; check that none is skipped."
        )


class RowSkippedAsFootnote(WarningMessage):
    """A row at the end of the table holds only words, and is taken for a footnote.

    If it is one, start it with `*` or `Note:`, or leave a blank line above it. If it is data, complete it.
    """

    code = "row-taken-as-footnote"

    def text(self) -> str:
        return "This row holds no data, and is skipped as a footnote."


class SectionLabels(WarningMessage):
    """The rows stand in blocks, each under a line with one cell. That cell becomes a value of each row.

    If the labels are tests or strata, name their column under `columns` or `by`.
    """

    code = "rows-taken-as-section-labels"
    labels: Sequence[Cell]
    heading: str

    def text(self) -> str:
        return (
            f"The lines {listed(self.labels)} are taken as labels of the rows beneath them. "
            f'The settings can name them as the column "{self.heading}".'
        )


class SideBySideUnnamed(ErrorMessage):
    """The table has a block of columns for each test, but some of the headings name no test.

    Put the test's name in each heading, as in `TP_CT`, or name one block's columns under `columns`.
    """

    code = "side-by-side-tests-unnamed"
    headings: Sequence[str]

    def text(self) -> str:
        return (
            f"Tests stand side by side, but no test is named for {listed(self.headings)}. "
            "Put its name in each heading, as in TP_CT. Or read one test alone."
        )


class IncompleteBlock(NamedTuple):
    test: str
    missing_roles: Sequence[str]


class RoleInSeveralColumns(NamedTuple):
    role: str
    headings: Sequence[str]


class MixedPercentSigns(NamedTuple):
    """Some headings of reported accuracies have a percent sign, and some have none."""


BlockFault = IncompleteBlock | RoleInSeveralColumns | MixedPercentSigns


class SideBySideInconsistent(ErrorMessage):
    """The table has a block of columns for each test, but the blocks' headings are incomplete or disagree.

    Give every test the same columns, each once, or name one block's columns under `columns`.
    """

    code = "side-by-side-tests-inconsistent"
    fault: BlockFault

    def text(self) -> str:
        match self.fault:
            case IncompleteBlock(test, missing_roles):
                fault = f'"{test}" has no column for {listed(missing_roles)}'
            case RoleInSeveralColumns(role, headings):
                fault = f"{listed(headings)} could each be {role}"
            case MixedPercentSigns():
                fault = "only some of their headings say %"
        return f"Tests stand side by side, but {fault}. Correct the headings. Or read one test alone."
