"""One dataset's rows of the result tables, which is all that figures and the report are made from."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from screening.labels import POOLED, PREDICTED, SAMPLE
from screening.storage import database
from screening.storage.database import Connection, Entry, Picture, Record
from screening.tables import TABLES

MOST_ROWS = 8000
# Rows that are kept however long the table is, since they hold its answer.
_ALWAYS = {
    "accuracy": f"starts_with(study, '{POOLED}') OR starts_with(study, '{PREDICTED}')",
    "predictive_values": f"scenario <> '{SAMPLE}'",
    "problems": "severity = 'error'",
    **dict.fromkeys(
        (
            "scenarios",
            "information",
            "pooling",
            "ranking",
            "regions",
            "actions",
            "loss_terms",
            "cost_terms",
            "trees",
        ),
        "true",
    ),
}


@dataclass
class View:
    name: str
    entry: Entry
    level: float
    tables: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    lengths: dict[str, int] = field(default_factory=lambda: defaultdict(int))  # of the whole tables
    pictures: list[Picture] = field(default_factory=list)

    def rows(self, table: str, **equal: object) -> list[Record]:
        wanted = equal.items()
        return [row for row in self.tables[table] if wanted <= row.items()]


def views(connection: Connection, names: Collection[str], level: float) -> list[View]:
    entries, pictures = database.get_entries(connection), database.get_records(connection, database.FIGURES)
    found = {
        name: View(name, entries[name], level, pictures=pictures.get(name, [])) for name in sorted(names)
    }
    wanted = database.among(found)
    for table in TABLES:
        spans = f"SELECT dataset, min(rowid), count(*) FROM {table} WHERE {wanted} GROUP BY dataset"
        shown = ["true"]
        for name, first, length in connection.execute(spans).fetchall():
            found[name].lengths[table] = length
            if length > MOST_ROWS:  # a dataset's rows are stored together, so its last ones go by their place
                shown.append(f"rowid NOT BETWEEN {first + MOST_ROWS} AND {first + length - 1}")
        condition = f"{wanted} AND (({' AND '.join(shown)}) OR {_ALWAYS.get(table, 'false')})"
        for row in database.records(connection, f"FROM {table} WHERE {condition} ORDER BY rowid"):
            found[row["dataset"]].tables[table].append(row)
    return list(found.values())
