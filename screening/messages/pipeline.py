"""What may go wrong in a run, apart from what the reader and the analysis find in a dataset."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed, listed_in_full

_OUR_FAULT = "This is a fault in screening, not in the data."


class UnexpectedFailure(ErrorMessage):
    """The program itself failed on this dataset. The dataset has no results, and each run tries it again.

    Report it to the maintainers with the log, which holds none of your data.
    """

    code = "unexpected-failure"
    step: str
    exception: str  # the name of its class
    log: str

    def text(self) -> str:
        return (
            f"An unexpected failure in the step {self.step} ({self.exception}). {_OUR_FAULT} "
            f"The details are in {self.log}."
        )


class FailedCheck(Phrase):
    """A check of its schema that a result table fails."""

    table: str
    column: str | None  # None if the check is of several columns, or of the table as a whole
    check: str  # pandera's name for it, such as not_nullable

    def text(self) -> str:
        subject = f"{self.table}.{self.column}" if self.column else self.table
        return f"{subject} fails the check {self.check}"


class ImpossibleResult(ErrorMessage):
    """A result failed a check, as a probability above 1 would, so none of the dataset's results is published.

    Report it to the maintainers, with the dataset if you may share it.
    """

    code = "internal-check-failed"
    step: str
    failed_check: FailedCheck

    def text(self) -> str:
        return (
            f"An unexpected failure in the step {self.step} ({self.failed_check}). {_OUR_FAULT} "
            "No result of this dataset is published."
        )


class FilesKeptChanging(ErrorMessage):
    """The dataset's files were being written to each time that they were read.

    Run again when they are saved.
    """

    code = "files-changed-during-run"

    def text(self) -> str:
        return (
            "An unexpected failure: the files kept changing while they were read. "
            "Run again when they are saved."
        )


class FontLacksCharacters(WarningMessage):
    """A name has characters that the font of the PNG and PDF figures lacks. Each is drawn as a box.

    Convert the SVG figures, which have the names whole, or use other names.
    """

    code = "font-lacks-characters"
    formats: Sequence[str]
    characters: Sequence[str]

    def text(self) -> str:
        formats = listed_in_full([format.upper() for format in self.formats])
        return (
            f"The font of the {formats} figures lacks {listed(self.characters)}, so they show a box for "
            "each. The SVG figures have the names whole: convert those, or use other names."
        )


class ProjectFileMisnamed(ErrorMessage):
    """The project has a file `screening.yml`, whose settings would not be read.

    Rename it to `screening.yaml`.
    """

    code = "project-file-misnamed"

    def text(self) -> str:
        return "Rename screening.yml to screening.yaml; it is not read under that name."


class NoDataFolder(ErrorMessage):
    """The folder in which the workflow was to run has no `data/`.

    Run in a project's folder, or name one. `screening init` makes a project.
    """

    code = "no-data-folder"
    project: str | None  # None under plain Snakemake, which runs in the current folder

    def text(self) -> str:
        if self.project is None:
            return "There is no data/ here. Run in a project's folder, or name one with --directory."
        return f"{self.project} has no data/."


class StepNotFinished(ErrorMessage):
    """A job was stopped by something outside the data, such as a full disk. Nothing was published.

    Remove the cause, and run again. Nothing needs clearing first.
    """

    code = "step-not-finished"
    step: str
    system_error: str

    def text(self) -> str:
        return f"The step {self.step} could not finish: {self.system_error.removesuffix('.')}."


class RunSuperseded(ErrorMessage):
    """A job outlived its run, and another run has begun since. The job published nothing.

    Nothing needs doing: the later run publishes the results.
    """

    code = "run-superseded"

    def text(self) -> str:
        return "A later run has taken over."


class DatabaseChangedDuringRun(ErrorMessage):
    """The database from which unchanged datasets were to be copied was changed or deleted during the run.

    Run again, and those datasets are computed afresh.
    """

    code = "database-changed-during-run"
    version: str

    def text(self) -> str:
        return f"The database of {self.version} changed during the run. Run again."


class NotCompared(WarningMessage):
    """The last version is missing or damaged, so a changed recommendation may go unnoticed.

    Read the new recommendations yourself, or restore that version and use `screening diff`.
    """

    code = "versions-not-compared"
    version: str
    only_database_lost: bool
    compared_instead: str | None

    def text(self) -> str:
        lost = (
            "its database is missing or has been changed"
            if self.only_database_lost
            else "it is missing or damaged"
        )
        instead = (
            f" The changes listed are those since {self.compared_instead}." if self.compared_instead else ""
        )
        return (
            f"Nothing could be compared with {self.version}, since {lost}. "
            f"A recommendation may have changed.{instead}"
        )


class PublishedAgain(WarningMessage):
    """No input changed, but files of the last version were missing or changed, so a new one was published.

    Use the new version. To work on a published file, copy it first.
    """

    code = "version-published-again"
    files: Sequence[str]

    def text(self) -> str:
        return f"Missing or changed, and so published again: {listed(self.files)}."
