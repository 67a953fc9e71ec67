"""One dataset's rows of the result tables, which is all that figures and the report are made from."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from screening.evidence import Evidence, Report, Sample, Unnamed
from screening.labels import LATENT, POOLED, PREDICTED, SAMPLE, together, within
from screening.storage import database
from screening.storage.database import Connection, DatasetEntry, Record, StoredFigure
from screening.tables import TABLES

MOST_ROWS = 8000
_COMMONEST_PATTERNS = 100  # of each scenario
_NEVER_CUT = (
    "scenarios",
    "information",
    "pooling",
    "ranking",
    "robustness",
    "regions",
    "limits",
    "actions",
    "loss_terms",
    "cost_terms",
    "trees",
    "outcomes",
    "pathways",
    "acceptability",
    "strategies",
)
_NOT_SHOWN = {"studies"}
_ONLY_DRAWN = {"acceptability", "missed_distribution", "roc"}  # long, and needed only by figures
# The column of each table that holds studies or populations.
SUBJECT_COLUMNS = {
    "accuracy": "study",
    "prevalence": "population",
    "missed_cases": "population",
    "association": "study",
    "agreement": "population",
}


class PooledModel(NamedTuple):
    """The summary or the prediction of one stratum's meta-analysis."""

    kind: str  # POOLED or PREDICTED
    stratum: str


@dataclass(frozen=True)
class Subjects:
    """What the labels in a dataset's tables stand for, found by making them again from the evidence."""

    markers: dict[str, str]  # by single test; any other label in the column `test` is a rule
    strata: dict[str, str]  # by the label of a study, if it has a stratum
    summaries: dict[str, PooledModel]  # by label
    unverified: set[tuple[str, str]]  # the population and tests of people whose status is not all known
    most_together: int  # the most tests that one study gave together; a marker counts once
    in_pools: frozenset[str] = frozenset()  # the populations whose specimens were pooled
    standardised: frozenset[str] = frozenset()  # and those that are weighted from their strata
    unnamed: Mapping[str, Unnamed] = field(default_factory=dict)  # by label

    @classmethod
    def from_records(
        cls,
        tests: Iterable[tuple[str, str]],
        studies: Iterable[tuple[str, str]],
        unverified: Iterable[tuple[str, str, Sequence[str]]],
        joint: Iterable[Sequence[str]] = (),
    ) -> "Subjects":
        """From (test, marker), (study, stratum), (population, stratum, tests) and each sample's tests."""
        markers = dict(tests)
        strata = {within(study, stratum): stratum for study, stratum in studies if stratum}
        summaries = {
            within(kind, stratum): PooledModel(kind, stratum)
            for stratum in {"", *strata.values()}
            for kind in (POOLED, PREDICTED)
        }
        place = {test: number for number, test in enumerate(markers)}
        populations = {
            (within(population, stratum), together(sorted(given, key=place.__getitem__)))
            for population, stratum, given in unverified
        }
        most_together = max((len(set(map(markers.get, given))) for given in joint), default=1)
        return cls(markers, strata, summaries, populations, most_together)

    def with_populations(
        self,
        pools: Iterable[tuple[str, str, str]],
        standards: Iterable[tuple[str, str]],
        unnamed: Iterable[Unnamed],
    ) -> "Subjects":
        """Add pooled specimens (population, stratum, test) and standards (population, test)."""
        in_pools = {(within(population, stratum), test) for population, stratum, test in pools}
        standardised = set(standards)
        return replace(
            self,
            unverified=self.unverified | in_pools | standardised,
            in_pools=frozenset(name for name, _ in in_pools),
            standardised=frozenset(name for name, _ in standardised),
            unnamed={one.name: one for one in unnamed},
        )


@dataclass
class View:
    """One dataset's stored rows, with long tables cut short, and what their labels stand for."""

    name: str
    entry: DatasetEntry
    level: float
    subjects: Subjects
    tables: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    lengths: dict[str, int] = field(default_factory=lambda: defaultdict(int))  # of the whole tables
    stored_figures: list[StoredFigure] = field(default_factory=list)
    studies: list[Sample | Report] = field(default_factory=list)  # their counts, if any are pooled

    @classmethod
    def from_memory(
        cls,
        name: str,
        entry: DatasetEntry,
        level: float,
        evidence: Evidence,
        tables: Mapping[str, list[Record]],
    ) -> "View":
        """A view of results in memory, in which an undefined value is None. No table is cut."""
        studies = [(sample.study, sample.stratum) for sample in evidence.samples]
        studies += [(report.study, report.stratum) for report in evidence.reports]
        unverified = [(survey.population, survey.stratum, survey.tests) for survey in evidence.surveys]
        unverified += [(s.study, s.stratum, s.tests) for s in evidence.samples if any(s.unverified)]
        joint = [sample.tests for sample in evidence.samples]
        tests = [(test.name, test.marker) for test in evidence.tests]
        view = cls(name, entry, level, Subjects.from_records(tests, studies, unverified, joint))
        view.subjects = view.subjects.with_populations(
            [(pools.population, pools.stratum, pools.test) for pools in evidence.pools],
            [(standard.population, standard.test) for standard in evidence.standards],
            evidence.unnamed,
        )
        view.studies = [*evidence.samples, *evidence.reports] if tables.get("pooling") else []
        view.tables.update(tables)
        view.lengths.update({table: len(rows) for table, rows in tables.items()})
        return view

    def rows(self, table: str, **equal: object) -> list[Record]:
        wanted = equal.items()
        return [row for row in self.tables[table] if wanted <= row.items()]

    def scenario_rows(self, table: str, scenario: str, study: str) -> list[Record]:
        """One scenario's rows. Each table is indexed once, as there may be thousands of scenarios."""
        if table not in self._by_scenario:
            found = defaultdict(list)
            for row in self.tables[table]:
                found[row["scenario"], row["study"]].append(row)
            self._by_scenario[table] = found
        return self._by_scenario[table].get((scenario, study), [])

    @cached_property
    def _by_scenario(self) -> dict[str, dict[tuple[str, str], list[Record]]]:
        return {}

    @cached_property
    def strata_by_scenario(self) -> Counter[str]:
        return Counter(row["scenario"] for row in self.tables["scenarios"])

    def is_summary(self, study: str) -> bool:
        return study in self.subjects.summaries

    def is_single(self, test: str) -> bool:
        return test in self.subjects.markers

    def stratum_of(self, study: str) -> str:
        if self.is_summary(study):
            return self.subjects.summaries[study].stratum
        return self.subjects.strata.get(study, "")

    def is_unnamed(self, label: str) -> bool:
        """Whether a study or population merely took its file's stem, which is then no name to a reader."""
        return label in self.subjects.unnamed

    def called(self, label: str, only_one: str = "the study") -> str:
        """How a sentence or a title names a study or population. Use it, or `shown`, and not the label.

        One that has a name is “Smith 2004”. One that merely took its file's stem is `only_one` if the
        dataset has no other, and otherwise its file, such as survey.csv.
        """
        unnamed = self.subjects.unnamed.get(label)
        if unnamed is None:
            return f"“{label}”"
        whole = only_one if self._stems == {unnamed.stem} else unnamed.file
        return f"{whole} ({unnamed.stratum})" if unnamed.stratum else whole

    def shown(self, label: str) -> str:
        """How a table, a legend or an axis names it: without quotes, or else by its file."""
        unnamed = self.subjects.unnamed.get(label)
        return within(unnamed.file, unnamed.stratum) if unnamed else label

    def test_called(self, test: str) -> str:
        """How a sentence names a test: "the test" if it only has its dataset's name."""
        return "the test" if test == self.name and len(self.subjects.markers) == 1 else test

    @cached_property
    def _stems(self) -> set[str | None]:
        """The file stems of the unnamed studies and populations, and None if any has a name."""
        found = {row[column] for table, column in SUBJECT_COLUMNS.items() for row in self.tables[table]}
        unnamed = self.subjects.unnamed
        models = {
            *self.subjects.summaries,
            LATENT,
            *(within(LATENT, one.stratum) for one in unnamed.values()),
        }
        return {unnamed[label].stem if label in unnamed else None for label in found - models}

    def corrected_prevalences(self) -> list[Record]:
        """The posterior prevalences that are not a plain count of cases."""
        rows = self.rows("prevalence", method="posterior")
        return [row for row in rows if (row["population"], row["test"]) in self.subjects.unverified]


def views(connection: Connection, names: Collection[str], level: float, to_draw: bool = True) -> list[View]:
    entries = database.get_entries(connection)
    stored_figures = database.get_records(connection, database.FIGURES)
    found = {
        name: View(name, entries[name], level, subjects, stored_figures=stored_figures.get(name, []))
        for name, subjects in _subjects(connection, sorted(names)).items()
    }
    held = {name for (name,) in connection.execute("SHOW TABLES").fetchall()} - _NOT_SHOWN
    if not to_draw:
        held -= _ONLY_DRAWN
    for table in TABLES:
        if table in held:  # an older version lacks the tables that came later
            _fill(connection, table, found)
    _add_studies(connection, {name: view for name, view in found.items() if view.tables["pooling"]})
    return list(found.values())


def _add_studies(connection: Connection, found: Mapping[str, View]) -> None:
    for table in ("evidence.samples", "evidence.reports") if found else ():
        early = f"row_number() OVER (PARTITION BY dataset ORDER BY rowid) <= {MOST_ROWS}"
        wanted = f"{database.among(found)} QUALIFY {early}"
        for name, studies in database.get_records(connection, table, wanted).items():
            found[name].studies += studies


def _subjects(connection: Connection, names: Sequence[str]) -> dict[str, Subjects]:
    """Each dataset's subjects. Neither the counts nor the names of unstratified studies are fetched."""

    def fetch(columns: str, table: str, condition: str = "true") -> dict[str, list]:
        query = f"SELECT dataset, {columns} FROM evidence.{table} WHERE {database.among(names)}"
        found: dict[str, list] = defaultdict(list)
        if not database.stored_columns(connection, f"evidence.{table}"):  # an older version
            return found
        for row in connection.execute(f"{query} AND {condition} ORDER BY rowid").fetchall():
            found[row[0]].append(row[1:])
        return found

    tests = fetch("name, marker", "tests")
    samples = fetch("study, stratum", "samples", "stratum <> ''")
    reports = fetch("study, stratum", "reports", "stratum <> ''")
    surveys = fetch("population, stratum, tests", "surveys")
    partly_verified = fetch("study, stratum, tests", "samples", "list_sum(unverified) > 0")
    pools = fetch("population, stratum, test", "pools")
    standards = fetch("population, test", "standards")
    unnamed = fetch("stem, stratum, file", "unnamed")
    joint = fetch("tests", "samples", "len(tests) > 1")
    return {
        name: Subjects.from_records(
            tests[name],
            samples[name] + reports[name],
            surveys[name] + partly_verified[name],
            [given for (given,) in joint[name]],
        ).with_populations(pools[name], standards[name], map(Unnamed._make, unnamed[name]))
        for name in names
    }


def _always_kept(view: View, table: str) -> str:
    """A condition on the rows that are kept however long the table is, since they hold its answer."""
    if table == "accuracy":
        return f"study IN ({', '.join(map(database.literal, view.subjects.summaries))})"
    if table == "prevalence" and view.subjects.standardised:
        return f"population IN ({', '.join(map(database.literal, view.subjects.standardised))})"
    if table == "post_test":
        place = "row_number() OVER (PARTITION BY scenario, study ORDER BY share DESC NULLS LAST, rowid)"
        own = f"FROM post_test WHERE {database.among([view.name])}"
        return f"rowid IN (SELECT rowid {own} QUALIFY {place} <= {_COMMONEST_PATTERNS})"
    conditions = {
        "predictive_values": f"scenario <> '{SAMPLE}'",
        "problems": "severity = 'error'",
        "notes": "\"table\" = 'scenarios'",
    }
    return conditions.get(table, "false")


def _fill(connection: Connection, table: str, found: Mapping[str, View]) -> None:
    wanted = database.among(found)
    if table == "problems" and "silenced" in database.stored_columns(connection, "main.problems"):
        wanted += " AND silenced IS NOT TRUE"
    spans = f"SELECT dataset, min(rowid), max(rowid), count(*) FROM {table} WHERE {wanted} GROUP BY dataset"
    for name, first, last, length in connection.execute(spans).fetchall():
        found[name].lengths[table] = length
        if length > MOST_ROWS and table not in _NEVER_CUT:
            # A dataset's rows are stored together, so its last ones go by their place.
            early = f"rowid NOT BETWEEN {first + MOST_ROWS} AND {last}"
            wanted += f" AND ({early} OR {_always_kept(found[name], table)})"
    for row in database.records(connection, f"FROM {table} WHERE {wanted} ORDER BY rowid"):
        found[row["dataset"]].tables[table].append(row)
