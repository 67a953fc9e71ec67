"""Which files make up a dataset, and which of them cannot be read at all."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed


class DatasetWithoutTable(ErrorMessage):
    """The dataset has files, but none of them is a table in a format that is read.

    Save the table as CSV or Excel beside them, or move them out of `data/`.
    """

    code = "dataset-without-table"

    def text(self) -> str:
        return "This dataset has no table that can be read. Add one, or move it out of data/."


class FileNotRead(WarningMessage):
    """A file is in no format that is read, and its name does not mark it as a note or a script.

    If it holds a table, save that as CSV or Excel. Otherwise move it, or call it `notes` or `README`.
    """

    code = "file-not-read"
    name: str

    def text(self) -> str:
        return f'"{self.name}" is not read. If it holds a table, save that as CSV or Excel.'


class InnerFolderNotRead(WarningMessage):
    """A dataset's folder holds another folder, whose files are not read.

    Move the tables up into the dataset's folder, or make the inner folder a dataset of its own.
    """

    code = "subfolder-not-read"
    paths: Sequence[str]

    def text(self) -> str:
        return f"Folders inside a dataset are not read: {listed(self.paths, most=50)}."


class DuplicateFile(WarningMessage):
    """Two files of a dataset have the same bytes, so only one is read and no study counts twice.

    Remove one. If they are to give different parts, give each its own `sheet` or `where` under `files`.
    """

    code = "duplicate-file"
    name: str
    original: str

    def text(self) -> str:
        return (
            f'"{self.name}" has the same bytes as "{self.original}", so they are read once. '
            "Remove one, or give each its own `sheet` or `where` under `files`."
        )


class SettingsFileMisnamed(ErrorMessage):
    """A dataset's folder holds a YAML file that is not called `dataset.yaml`, and would have no effect.

    Rename it, or move it away.
    """

    code = "settings-file-misnamed"

    def text(self) -> str:
        return "In a folder, the settings file must be called dataset.yaml. Rename it or move it away."


class TwoSettingsFiles(ErrorMessage):
    """A dataset has two settings files, such as `dataset.yaml` and `dataset.yml`.

    Keep one.
    """

    code = "several-settings-files"

    def text(self) -> str:
        return "There are two settings files; keep one."


class FileNamedAsFolder(ErrorMessage):
    """A file in `data/` has the name of a folder there, so two datasets would have one name.

    Move the file into the folder, or rename one of them.
    """

    code = "file-named-as-folder"
    folder: str

    def text(self) -> str:
        return (
            f'The folder "{self.folder}" is a dataset of the same name. '
            "Move this file into it, or rename one."
        )


class FolderUnreadable(ErrorMessage):
    """The operating system would not list a dataset's folder.

    Check its permissions, and that its disk is mounted.
    """

    code = "folder-unreadable"
    system_error: str

    def text(self) -> str:
        return f"The folder cannot be read: {self.system_error}."


class BrokenLink(ErrorMessage):
    """A link under `data/` leads nowhere, as when a disk or a share is not mounted.

    Mount or restore what it leads to, or remove the link.
    """

    code = "broken-link"
    target: str

    def text(self) -> str:
        return (
            f"This is a link to {self.target}, which is not there. Mount or restore it, or remove the link."
        )


class EmptyMountPoint(ErrorMessage):
    """A folder that is a link, or that held a dataset, holds no table, as when its disk is not mounted.

    Mount or restore it. If the dataset is gone for good, remove the folder or the link.
    """

    code = "dataset-folder-empty"
    link_target: str | None  # None for a folder that is no link, and held a dataset at the last run

    def text(self) -> str:
        if self.link_target is None:
            return (
                "This folder held a dataset, and now holds no table. "
                "Mount or restore it, or remove the folder."
            )
        return (
            f"This is a link to {self.link_target}, which holds no table. "
            "Mount or restore it, or remove the link."
        )


class DataNotMounted(ErrorMessage):
    """`data/` is a link to a folder that held datasets and now holds none, so nothing is published.

    Mount the disk or the share, or restore the folder.
    """

    code = "data-folder-link-empty"

    def text(self) -> str:
        return "data/ is a link to a folder that now holds no dataset. Mount or restore it."


class FileTooLarge(ErrorMessage):
    """A table file or a settings file is larger than the limit for such a file.

    Check that it is the right file. From a table, remove the columns that are not needed.
    """

    code = "file-too-large"
    megabytes: int

    def text(self) -> str:
        return f"The file is larger than the limit of {numbers.count(self.megabytes)} MB."


class NotOrdinaryFile(ErrorMessage):
    """The path is a folder, a pipe or a device, and not a file that can be read twice.

    Save the table in a file, and give that.
    """

    code = "not-an-ordinary-file"

    def text(self) -> str:
        return "This is not an ordinary file."
