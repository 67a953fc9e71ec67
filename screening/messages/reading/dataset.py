"""About a dataset's files as a whole, and about the keys of its settings that say how to read them."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed, suggestion
from screening.messages.private import Cell


class SettingsWithoutTable(ErrorMessage):
    """A dataset has a settings file, but no file that holds a table.

    Put the table beside the settings, under the same name or in the same folder, or remove the settings.
    """

    code = "settings-without-table"

    def text(self) -> str:
        return "These settings have no table file beside them."


class TableFileUnreadable(ErrorMessage):
    """The operating system could not open or read a table file.

    Check that the file exists, that you may read it, and that no other program has locked it.
    """

    code = "table-file-unreadable"
    system_error: str

    def text(self) -> str:
        return f"The file cannot be read: {self.system_error}."


class TableTakenAsNote(WarningMessage):
    """A text file has the shape of a table, but none was recognised in it, so it is taken as a note.

    If it holds data, correct its headings, or say under `files` in the settings how to read it.
    """

    code = "possible-table-not-read"

    def text(self) -> str:
        return "This file is skipped, although it looks like a table."


class UnknownTableFile(ErrorMessage):
    """`files` in the settings names a file that the dataset does not have.

    Spell the name as the file is spelt, with its extension, or remove the entry.
    """

    code = "unknown-table-file"
    name: str
    files: Sequence[str]

    def text(self) -> str:
        return f'There is no table file "{self.name}". {suggestion(self.name, self.files)}'


class UnknownRole(ErrorMessage):
    """A key under `columns` is none of the roles that a column can have.

    Write the role on the left and your heading on the right, as in `columns: {reference: Culture}`.
    """

    code = "unknown-column-role"
    role: str
    roles: Sequence[str]

    def text(self) -> str:
        hint = suggestion(self.role, self.roles)
        return f'"{self.role}" is not one of our column names, which go on the left. {hint}'


class RolesFitNoKind(ErrorMessage):
    """The roles under `columns` belong to different kinds of table, or not to the `kind` that is stated.

    Keep the roles of one kind. If the dataset's files differ in kind, give each its keys under `files`.
    """

    code = "column-roles-fit-no-kind"
    roles: Sequence[str]
    kind: str | None

    def text(self) -> str:
        what = f"A table of the kind {self.kind} does not have" if self.kind else "No kind of table has"
        return f"{what} all of {listed(self.roles)}."


class RoleNeedsOneColumn(ErrorMessage):
    """A role under `columns` is given several headings or none. Only tests and names may have several.

    Give it one heading.
    """

    code = "role-needs-one-column"
    role: str

    def text(self) -> str:
        return f"{self.role} must be one column."


class ColumnGivenTwoRoles(ErrorMessage):
    """One heading stands twice under `columns`.

    Keep it under one role.
    """

    code = "column-given-two-roles"
    heading: str

    def text(self) -> str:
        return f'The column "{self.heading}" is given two roles.'


class RoleNamesNoColumn(ErrorMessage):
    """`columns` gives a heading a role that only a list of people can have, such as `weight`, but no list of
    people has that heading.

    Correct the heading, or remove the key.
    """

    code = "unknown-column-for-list"
    role: str
    headings: Sequence[str]

    def text(self) -> str:
        return f"columns.{self.role} names {listed(self.headings)}, but no list of people has such a heading."


class SettingNamesNoColumn(ErrorMessage):
    """`by`, `grades`, `cutoffs`, `values` or `columns.ignore` names a column that no table has.

    Correct the name, or remove it. `grades` and `cutoffs` must name a column that is read as a test.
    """

    code = "unknown-column-in-setting"
    name: str
    of_results: bool  # only a test's column would do
    headings: Sequence[Cell]

    def text(self) -> str:
        what = "column of results" if self.of_results else "column"
        return f'No table has a {what} "{self.name}". {suggestion(self.name, self.headings)}'


class RolesOnlyForLists(ErrorMessage):
    """`columns` names weights, clusters or strata for a file that does not have a row for each person.

    Give the people one to a row. If the keys are meant for another file, put them under `files`.
    """

    code = "sampling-design-in-count-table"
    roles: Sequence[str]

    def text(self) -> str:
        return f"Only a list with a row for each person can have {listed(self.roles)}."
