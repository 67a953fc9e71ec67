"""The errors and warnings of the commands. Their ordinary output and their help are in `cli/`."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, WarningMessage
from screening.messages.grammar import listed


class NotAProject(ErrorMessage):
    """The folder that a command was given has neither `data/` nor `results/`.

    Name a project's folder, or make one with `screening init`.
    """

    code = "not-a-project"
    folder: str

    def text(self) -> str:
        return f"{self.folder} is not a project: it has no data/. Make one with `screening init DIR`."


class RunFailed(ErrorMessage):
    """The workflow stopped before it could publish. The earlier versions are untouched.

    Read the logs in `.screening/logs/`, remove the cause, and run again.
    """

    code = "run-failed"

    def text(self) -> str:
        return "The run failed, and the published versions are as they were."


class NotATableFile(ErrorMessage):
    """The file given to `screening add` does not have the suffix of a format that can be read.

    Save the table as CSV or Excel, and add that.
    """

    code = "not-a-table-file"
    file: str
    suffixes: Sequence[str]

    def text(self) -> str:
        return f"{self.file} is not a table file. The formats are: {listed(self.suffixes)}."


class InvalidDatasetName(ErrorMessage):
    """The name has a slash, or is that of a hidden or temporary file, so a run would not find the dataset.

    Choose another with `--name`, or rename the file.
    """

    code = "dataset-name-invalid"
    name: str

    def text(self) -> str:
        return (
            f'"{self.name}" cannot be a name under data/: '
            "it has a slash, or is that of a hidden or temporary file."
        )


class DatasetExists(ErrorMessage):
    """`screening add` would have overwritten a file, or joined a dataset without being asked to.

    Give `--name` a new name; or the name of a dataset's folder, to add the file to that dataset.
    """

    code = "dataset-exists"
    name: str
    can_join: bool

    def text(self) -> str:
        join = f", or join it with --name {self.name}" if self.can_join else ""
        return (
            f'The dataset "{self.name}" exists, and nothing is overwritten. '
            f"Choose another name with --name{join}."
        )


class NothingToAdd(ErrorMessage):
    """`screening add` recognised no table in the file, and copied nothing.

    Correct the problems that are listed before this one, and add it again.
    """

    code = "no-table-to-add"
    file: str

    def text(self) -> str:
        return f"{self.file} holds no table that can be read, and was not added."


class NothingToCheck(ErrorMessage):
    """`screening check` was given a path that is no project, and has no file in a format that can be read.

    Name a project, a dataset's folder or a table file.
    """

    code = "no-table-to-check"
    name: str
    suffixes: Sequence[str]

    def text(self) -> str:
        return f"{self.name} holds no table. The formats are: {listed(self.suffixes)}."


class UnknownVersion(ErrorMessage):
    """The project has no published version of that name or number.

    Name one of those that `screening versions` lists.
    """

    code = "unknown-version"
    name: str
    versions: Sequence[str]

    def text(self) -> str:
        known = (
            f"The versions are: {listed(self.versions)}." if self.versions else "Nothing is published here."
        )
        return f'There is no version "{self.name}". {known}'


class VersionSkipped(WarningMessage):
    """The version just before is missing, so `screening diff` compared with an older one.

    Restore that version if you need to know what changed since it was published.
    """

    code = "previous-version-missing"
    version: str

    def text(self) -> str:
        return f"{self.version} is missing, so a recommendation may have changed since then."


class FileNotPublished(WarningMessage):
    """A version's folder holds a file that was put there later, and that `screening verify` cannot check.

    Keep your own files elsewhere, since `screening prune` deletes the whole folder.
    """

    code = "file-not-in-manifest"
    file: str

    def text(self) -> str:
        return f"{self.file} is not part of the version."


class LatestLinkOutdated(WarningMessage):
    """`results/latest` does not lead to the newest version.

    Run `screening run`, which corrects the link.
    """

    code = "latest-link-outdated"
    link: str

    def text(self) -> str:
        return f"The link {self.link} does not lead to the newest version. The next run mends that."


class SettingsNotVerified(WarningMessage):
    """Before format 3 the database held no copy of the manifest, so the project's settings cannot be checked.

    Use `screening verify --recompute`.
    """

    code = "settings-not-verified"

    def text(self) -> str:
        return "In this older format, only --recompute can tell if the manifest's level or seed was edited."


class DamagedVersionNotCounted(WarningMessage):
    """`screening prune` does not count a damaged version among those to keep, so it keeps an older one too.

    Run `screening verify` to see what is wrong with it.
    """

    code = "damaged-version-not-counted"
    version: str

    def text(self) -> str:
        return f"{self.version} is damaged, and does not count. See `screening verify {self.version}`."
