"""What may be wrong with a published version, and the words of the table `changes`."""

from collections.abc import Sequence

from screening.messages import numbers
from screening.messages.base import ErrorMessage, Message, WarningMessage
from screening.messages.grammar import listed


class NewerFormat(ErrorMessage):
    """The version is stored in a format that this release does not know.

    Upgrade screening.
    """

    code = "version-format-too-new"
    version: str

    def text(self) -> str:
        return f"{self.version} was published by a newer release of screening. Upgrade to use it."


class ManifestDamaged(ErrorMessage):
    """A version's `manifest.json` is missing, or cannot be read as a manifest.

    Restore it from a backup, or publish a new version with `screening run`.
    """

    code = "manifest-damaged"
    version: str

    def text(self) -> str:
        return f"The manifest of {self.version} is missing or damaged."


class ManifestEdited(ErrorMessage):
    """A version's manifest differs from what its database recorded when it was published.

    Restore the version from a backup, or publish a new one with `screening run`.
    """

    code = "manifest-changed"
    keys: Sequence[str]

    def text(self) -> str:
        return f"manifest.json has been changed: the database disagrees on {listed(self.keys)}."


class PublishedFileMissing(ErrorMessage):
    """A file that the manifest lists is no longer in the version's folder.

    Restore it from a backup, or publish a new version with `screening run`.
    """

    code = "published-file-missing"
    file: str

    def text(self) -> str:
        return f"{self.file} is missing."


class PublishedFileChanged(ErrorMessage):
    """A file of a version no longer has the hash that the manifest gives for it.

    Restore it from a backup. To work on a published file, copy it first.
    """

    code = "published-file-changed"
    file: str

    def text(self) -> str:
        return f"{self.file} has been changed."


class VersionRenamed(ErrorMessage):
    """A folder has the name of one version, and the manifest of another.

    Give the folder its own name again, or move it out of `results/`.
    """

    code = "version-renamed"
    version: str
    folder: str

    def text(self) -> str:
        return f"This folder holds {self.version}, and not {self.folder}."


class DatabaseNotAsPublished(ErrorMessage):
    """A version's database is missing or has been changed, so it cannot be loaded or compared with another.

    Restore it from a backup, or use another version.
    """

    code = "database-missing-or-changed"
    version: str

    def text(self) -> str:
        return f"The database of {self.version} is missing, or is not the one published."


class DatabaseUnreadable(ErrorMessage):
    """A version's database has the right hash, but DuckDB cannot open it.

    See that the temporary folder has room for a copy of it. Otherwise, restore the version from a backup.
    """

    code = "database-unreadable"

    def text(self) -> str:
        return "screening.duckdb cannot be opened."


class TableNotInManifest(ErrorMessage):
    """The database holds a result table whose CSV file the manifest does not list.

    Restore the version from a backup, since its manifest has been edited.
    """

    code = "table-not-in-manifest"
    file: str

    def text(self) -> str:
        return f"{self.file} is missing from manifest.json."


class TableDiffersFromDatabase(ErrorMessage):
    """A CSV file matches the manifest but not the database, so both it and its hash were edited.

    Restore the version from a backup.
    """

    code = "table-differs-from-database"
    file: str

    def text(self) -> str:
        return f"{self.file} is not the table that the database holds."


class NowRefused(ErrorMessage):
    """`verify --recompute` found that this release refuses a dataset that the version has results for.

    Read the reasons, and correct the dataset before you rely on those results.
    """

    code = "recomputation-refused"
    dataset: str
    errors: Sequence[Message]

    def text(self) -> str:
        return f"{self.dataset} is now refused: {' '.join(map(str, self.errors))}"


class RowCountDiffers(ErrorMessage):
    """`verify --recompute` got another number of rows than is stored, and no corrected method explains it.

    Verify it with the package versions in its manifest. If it still differs, do not rely on the version.
    """

    code = "recomputed-rows-differ"
    dataset: str
    table: str
    stored: int
    recomputed: int

    def text(self) -> str:
        return (
            f"{self.dataset}, {self.table}: {numbers.count(self.stored)} rows are stored, "
            f"and {numbers.count(self.recomputed)} come out now."
        )


class ValuesDiffer(ErrorMessage):
    """`verify --recompute` got other values than are stored, and no corrected method explains it.

    Verify it with the package versions in its manifest. If it still differs, do not rely on the version.
    """

    code = "recomputed-values-differ"
    dataset: str
    table: str
    columns: Sequence[str]
    largest: float  # of the relative differences; 0 if only text differs

    def text(self) -> str:
        size = f"; numbers differ by up to {numbers.proportion(self.largest)}" if self.largest else ""
        return f"{self.dataset}, {self.table}: other values come out now in {listed(self.columns)}{size}."


class MethodsCorrected(WarningMessage):
    """A dataset's methods were corrected after the version was published, so `verify --recompute` skips the
    results that the corrections can change.

    Publish a new version with `screening run`. `screening diff` then shows what moved.
    """

    code = "methods-corrected-since-version"
    dataset: str
    methods: Sequence[str]

    def text(self) -> str:
        return f"{self.dataset}: methods corrected since: {'; '.join(self.methods)}."


class Reworded(WarningMessage):
    """This release words some notes, models or advice otherwise than the one that published the version.

    Nothing needs doing: the numbers are checked apart from the words.
    """

    code = "recomputed-wording-differs"
    dataset: str
    tables: Sequence[str]

    def text(self) -> str:
        return f"{self.dataset}: notes, models or advice are worded otherwise now in {listed(self.tables)}."


# The subjects and causes in the table `changes`.
ALL_RESULTS = "all results"
CODE = "the code"
NO_CAUSE = "no change in the inputs"


def dataset_setting(key: str) -> str:
    return f"setting {key}"


def project_setting(key: str) -> str:
    return f"setting {key} in screening.yaml"


def package_version(package: str) -> str:
    return f"the version of {package}"


def corrected_method(name: str) -> str:
    return f"corrected method ({name})"
