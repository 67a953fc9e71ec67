"""Whole datasets: analysed in memory, or loaded from a published version."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from screening.api import engine, summaries
from screening.api.argument_errors import refused, warn
from screening.api.display import Display
from screening.api.engine import Analysis, Tables
from screening.messages import library as messages
from screening.problems import Problem
from screening.tables import TABLES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from screening.api.snapshot import Snapshot


class Results(Mapping[str, pd.DataFrame]):
    """The result tables by name, with the columns that the pipeline publishes.

    `analyse` and `load` give one. The tables have the column `dataset` only if a whole version was loaded.
    """

    def __init__(self, snapshot: "Snapshot", whole_version: bool = False) -> None:
        self._snapshot, self._whole_version = snapshot, whole_version

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in list(self):
            raise KeyError(name)
        table = self._snapshot.tables[name]
        return (table if self._whole_version else table.drop_columns("dataset")).to_pandas()

    def __iter__(self) -> Iterator[str]:
        return (name for name in TABLES if name != "changes" or self._snapshot.is_published)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    def __repr__(self) -> str:
        return self._display().text()

    def _repr_html_(self) -> str:
        return self._display().html()

    def plot(
        self,
        kind: str | None = None,
        *,
        scenario: str | None = None,
        study: str | None = None,
        dataset: str | None = None,
    ) -> "Figure":
        """Any figure of the report.

        Parameters
        ----------
        kind : str
            Such as "accuracy", "forest", "roc", "ranking", "map" or "tree". Where there are several of a
            kind, the name of its file, such as "forest-elisa". An error lists those that these results have.
            Left out: the first that a run would draw.
        scenario, study, dataset : str
            Which one, if there are several. A scenario has a `study` for each stratum.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> results = analyse(pd.DataFrame({"tp": [56], "fp": 49, "fn": 14, "tn": 461}))
        >>> len(results.plot("accuracy").axes)
        2
        """
        from screening.api import rendering

        return rendering.select_figure(self._snapshot.view(self._dataset(dataset)), kind, scenario, study)

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the page that a run would write, with its figures inside it.

        Parameters
        ----------
        path : str or path
            The HTML file, which is replaced if it exists.

        Returns
        -------
        pathlib.Path

        Examples
        --------
        >>> import tempfile
        >>> results = analyse(pd.DataFrame({"tp": [56], "fp": 49, "fn": 14, "tn": 461}), title="Rapid test")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     "Rapid test" in results.report(f"{folder}/report.html").read_text(encoding="utf-8")
        True
        """
        from screening.api import rendering

        target = Path(path)
        if target.is_dir():
            raise refused("path", messages.PathIsFolder(str(target)))
        if not target.parent.is_dir():
            raise refused("path", messages.FolderNotFound(str(target.parent)))
        target.write_bytes(rendering.report_page(self._snapshot))
        return target

    def draws(
        self, scenario: str | None = None, *, study: str | None = None, dataset: str | None = None
    ) -> pd.DataFrame:
        """The posterior draws of every strategy's loss and cost, which the ranking's intervals come from.

        Parameters
        ----------
        scenario, study, dataset : str
            Which one, if there are several. A scenario has a `study` for each stratum.

        Returns
        -------
        DataFrame
            A row for each draw. `draws["loss"]`, `draws["cost"]` and their sum `draws["total_loss"]` each
            have a column for each strategy, in the ranking's order. All are per person. A scenario with
            targets and no losses has `cost` alone.

        Notes
        -----
        `loss` is the ranking's `decision_loss`, and `cost` its `testing_cost`, under one draw of the
        prevalence, the accuracies and any ranges. For BCEA or dampack the effect is −loss, and a unit of it
        is worth 1. Draws are not stored: they are made again from the counts, the settings and the seed.

        Examples
        --------
        >>> study = pd.DataFrame({"test": ["rapid"], "tp": 56, "fp": 49, "fn": 14, "tn": 461})
        >>> losses = {"false_negative": 100, "false_positive": 10}
        >>> clinic = {"prevalence": 0.1, "losses": losses, "costs": {"rapid": 2}, "adaptive": False}
        >>> draws = analyse(study, scenarios={"clinic": clinic}).draws("clinic")
        >>> draws["total_loss"].mean().round(1).to_dict()
        {'rapid': 4.9, 'treat all': 9.0, 'treat none': 10.0}
        """
        from screening.api import draws

        return draws.as_frame(self._snapshot, self._dataset(dataset), scenario, study)

    def _dataset(self, wanted: str | None) -> str:
        names = self._snapshot.analysed
        if wanted in names or (wanted is None and len(names) == 1):
            return wanted or names[0]
        if wanted is None:
            raise refused(
                "dataset", messages.SeveralAnswers("dataset", names) if names else messages.NoResults()
            )
        raise refused("dataset", messages.NotAmongResults("dataset", wanted, names))

    def _display(self) -> Display:
        lengths = {name: self._snapshot.tables[name].num_rows for name in self}
        silenced = self._snapshot.tables["problems"]["silenced"].to_pylist()
        problems = len(silenced) - silenced.count(True)
        return summaries.results(self._snapshot.manifest, lengths, problems, self._whole_version)


def results_of(analysis: Analysis) -> Results:
    from screening.api.snapshot import Snapshot

    return Results(Snapshot.from_analysis(analysis))


def analyse(tables: Tables, **settings: Any) -> Results:
    """Run all five stages on one dataset.

    Parameters
    ----------
    tables : DataFrame, path, or a mapping of them by name
        Tables of any kind that the pipeline reads. A table's name is the default name of its study.
    **settings
        The keys of dataset.yaml, with `level` and `seed`.

    Returns
    -------
    Results
        Every result table as a DataFrame, and the report, its figures and the draws on demand.

    Raises
    ------
    InputError
        With every problem found. A warning is both issued and listed in the table `problems`.

    Notes
    -----
    The stages are those of `accuracy`, `prevalence`, `missed_cases`, `rules` and `ranking`, which give their
    formulas and sources. Each row names its own method in the column `model`.

    Examples
    --------
    >>> polio = pd.DataFrame(
    ...     {"exposed_cases": [32], "exposed_noncases": 47, "unexposed_cases": 45, "unexposed_noncases": 17}
    ... )
    >>> found = analyse(polio)["association"].set_index(["measure", "method"])
    >>> print(round(found.estimate["relative_risk", "classical"], 3))
    0.558
    """
    return results_of(engine.compute(tables, settings, None, engine.renaming_for(tables, "tables")))


def load(path: str | os.PathLike[str], dataset: str | None = None) -> Results:
    """The results of a published version, of any format, as they were published.

    Parameters
    ----------
    path : str or path
        A version such as "results/v0003" or "results/latest"; or a project, for its newest version.
    dataset : str
        One dataset, whose tables then lack the column `dataset`, as those of `analyse` do. Left out: all.

    Returns
    -------
    Results
        Held in memory, so no later run or pruning can change it. A table or a column that came after the
        version's format is empty.

    Raises
    ------
    InputError
        If the version is damaged, or the dataset was refused. Among all datasets, a refusal is a warning.

    Examples
    --------
    >>> load("no-project")
    Traceback (most recent call last):
    screening.problems.InputError: path: There is no folder no-project.
    """
    from screening.api.snapshot import Snapshot

    snapshot = Snapshot.from_version(Path(path), dataset)
    if lacking := dict.fromkeys(name for name, _ in snapshot.manifest.summary.errors):
        warn([Problem(messages.SomeDatasetsWereRefused(list(lacking)))])
    return Results(snapshot, whole_version=dataset is None)
