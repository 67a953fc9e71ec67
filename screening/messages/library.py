"""Errors and warnings of the library about which results, figures and versions were asked for."""

from collections.abc import Sequence

from screening.messages.base import ErrorMessage, Phrase, WarningMessage
from screening.messages.grammar import listed, suggestion


class NoTableGiven(ErrorMessage):
    """The mapping of tables is empty.

    Give a DataFrame or a path.
    """

    code = "no-table-given"

    def text(self) -> str:
        return "There is no table to analyse."


class QuestionNotAnswered(ErrorMessage):
    """The tables are not of a kind that this function can use, as when `accuracy` is given only a survey.

    Call `analyse`, to see what they do give.
    """

    code = "tables-of-wrong-kind"

    def text(self) -> str:
        return "The tables hold nothing that answers this question."


class SeveralAnswers(ErrorMessage):
    """There are several tests, studies, scenarios, datasets or figures, and the call does not say which.

    Name one of those that the message lists.
    """

    code = "selection-needed"
    what: str  # the argument or column, such as "test"
    choices: Sequence[str]

    def text(self) -> str:
        return f"There is more than one {self.what}. Choose from {listed(self.choices, 20)}."


class NotAmongResults(ErrorMessage):
    """The results have no test, study, scenario, dataset or figure of this name.

    Name one of those that the message lists.
    """

    code = "unknown-selection"
    what: str
    wanted: str
    choices: Sequence[str]

    def text(self) -> str:
        choices = f"Choose from {listed(self.choices, 20)}." if self.choices else "There are none."
        return f'There is no {self.what} "{self.wanted}". {choices}'


class NoResults(ErrorMessage):
    """Every dataset of this version was refused.

    Read the table `problems`.
    """

    code = "all-datasets-refused"

    def text(self) -> str:
        return "No dataset has results."


class NoFigure(ErrorMessage):
    """These results have nothing to draw.

    Read the tables instead.
    """

    code = "no-figure"

    def text(self) -> str:
        return "These results have no figure."


class NoStrategies(ErrorMessage):
    """Posterior draws of the strategies were asked for, but no scenario ranks any strategy.

    Give a scenario losses or targets.
    """

    code = "no-strategies-to-draw"

    def text(self) -> str:
        return "No scenario has losses or targets, so there are no strategies to draw."


class DrawsDiffer(WarningMessage):
    """Posterior draws are computed on demand, and a method has been corrected since this version was
    published.

    Run the project again, and take the draws from the new version.
    """

    code = "draws-from-newer-methods"

    def text(self) -> str:
        return (
            "These draws are made by today's methods, whose ranking is not quite the one that was published. "
            "Run the project again, for a version that they belong to."
        )


class StudyNoLongerUsed(ErrorMessage):
    """Posterior draws are computed on demand, and this release's methods no longer use this study for the
    scenario.

    Run the project again.
    """

    code = "study-no-longer-used"
    study: str

    def text(self) -> str:
        return f'Today\'s methods give this scenario no study "{self.study}". Run the project again.'


class PathIsFolder(ErrorMessage):
    """The report is one file, and the path is that of a folder.

    Name a file.
    """

    code = "path-is-folder"
    folder: str

    def text(self) -> str:
        return f"{self.folder} is a folder. Name a file, such as {self.folder}/report.html."


class FolderNotFound(ErrorMessage):
    """The folder in a path that was given to the library does not exist.

    Check the path, or make the folder.
    """

    code = "folder-not-found"
    folder: str

    def text(self) -> str:
        return f"There is no folder {self.folder}."


class TooManyDatasetsForOnePage(ErrorMessage):
    """The report of so many datasets is several files, and `report` writes one.

    Load one dataset, or open the version's own report.
    """

    code = "too-many-datasets-for-one-page"
    most: int

    def text(self) -> str:
        return f"One page holds {self.most} datasets. Load one, or open the version's own report."


class NothingToLoad(ErrorMessage):
    """The folder is no version, and holds none.

    Publish one with `screening run`.
    """

    code = "no-version-to-load"
    folder: str

    def text(self) -> str:
        return f"{self.folder} holds no published version. Publish one with `screening run`."


class DatasetNotInVersion(ErrorMessage):
    """The version has no dataset of this name.

    Check the name, or load the whole version.
    """

    code = "unknown-dataset"
    version: str
    dataset: str
    datasets: Sequence[str]

    def text(self) -> str:
        return f'{self.version} has no dataset "{self.dataset}". {suggestion(self.dataset, self.datasets)}'


class DatasetWasRefused(ErrorMessage):
    """The dataset to be loaded was refused in this version, and has no results.

    Correct the errors that the message repeats, and run again.
    """

    code = "dataset-refused"
    version: str
    dataset: str
    errors: Sequence[Phrase]

    def text(self) -> str:
        return " ".join([f'"{self.dataset}" has no results in {self.version}.', *map(str, self.errors)])


class SomeDatasetsWereRefused(WarningMessage):
    """The version that was loaded lacks the results of some datasets.

    Read the table `problems`.
    """

    code = "some-datasets-refused"
    datasets: Sequence[str]

    def text(self) -> str:
        return f"These were refused, and have no results: {listed(self.datasets)}. See the table problems."
