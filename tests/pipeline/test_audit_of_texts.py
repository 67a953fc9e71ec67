"""Which altered texts `verify --recompute` excuses: wording, but not the advice of the very same code."""

import random
from contextlib import nullcontext
from types import SimpleNamespace

import duckdb
import pyarrow as pa
import pytest

from screening.messages.storage import Reworded, ValuesDiffer
from screening.pipeline import audit
from screening.storage import corrections
from screening.tables import TABLES, TEXT

NOT_RECOMPUTED = {"changes", "problems", "methods", "notes"}
WORDING = {"note", "model", "change", "caution"}


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect() as opened:
        yield opened


@pytest.fixture
def audited(monkeypatch, tmp_path, connection):
    """Audits a version that holds one table, for which today's analysis gives `fresh`."""
    inputs = SimpleNamespace(evidence=None, settings=None)
    monkeypatch.setattr(audit, "code_fingerprint", lambda: "same code")
    monkeypatch.setattr(audit, "datasets_in", lambda *_: [("set", inputs)])
    monkeypatch.setattr(audit.stages, "run", lambda _: {})
    monkeypatch.setattr(audit.database, "reading_copy", lambda _: nullcontext(connection))

    def findings(table, stored, fresh, code):
        monkeypatch.setattr(audit, "to_arrow", lambda *_: pa.table(fresh))
        manifest = SimpleNamespace(code=code, settings={}, corrections=corrections.LATEST)
        connection.from_arrow(pa.table(stored)).create(table)
        try:
            return list(audit.recompute(tmp_path, manifest))
        finally:
            connection.execute(f"DROP TABLE {table}")

    return findings


@pytest.mark.parametrize("code", ["same code", "other code"])
@pytest.mark.parametrize("table", TABLES)
def test_an_altered_text_is_excused_only_if_it_is_wording(audited, table, code):
    rng = random.Random(table)
    columns = [column.name for column in TABLES[table].columns[1:] if column.type == TEXT]
    fresh = {"dataset": ["set"] * 3} | {column: rng.choices("abc", k=3) for column in columns}
    assert audited(table, fresh, fresh, code) == []

    for column in columns:
        altered = list(fresh[column])
        altered[rng.randrange(3)] = rng.choice(["Other words.", "", None])
        if table in NOT_RECOMPUTED:
            expected = []
        elif column in WORDING or (column, code) == ("advice", "other code"):
            expected = [Reworded("set", [table])]
        else:
            expected = [ValuesDiffer("set", table, [column], 0)]
        assert audited(table, fresh | {column: altered}, fresh, code) == expected, column
