"""A warning is shown with its code, and a silenced one is neither shown nor counted."""

import re

import duckdb
import pytest
from helpers import command, published, write

from screening.messages.general import UnknownCode
from screening.report import summary
from screening.storage.versions import Manifest


@pytest.mark.slow
def test_a_warning_has_its_code_beside_it_and_a_silenced_one_is_nowhere(tmp_path):
    files = {
        "data/loud.csv": "tp,fp,fn,tn\n9,1,2,9",
        "data/loud.yaml": "silence: [no-such-code]",
        "data/quiet.csv": "tp,fp,fn,tn\n8,1,2,9",
        "data/quiet.yaml": f"silence: [never-heard-of, {UnknownCode.code}]",
        "screening.yaml": "figures: false",
    }
    command("run", write(tmp_path, files))
    problems = published(tmp_path, "problems")
    assert problems[["dataset", "silenced"]].to_numpy().tolist() == [["loud", False], ["quiet", True]]
    version = tmp_path / "results/latest"
    assert Manifest.read(version).summary.warnings == 1
    page = (version / "report.html").read_text(encoding="utf-8")
    assert re.findall(r"no-such-code.*<code [^>]*>(.*?)</code></li>", page) == [UnknownCode.code]
    assert "never-heard-of" not in page
    assert page.count("⚠ 1 warning") == 3  # in the contents, the overview and the section of one dataset


@pytest.mark.parametrize(
    ("columns", "counts"), [("*", {"a": 1}), ("* EXCLUDE (silenced)", {"a": 2, "b": 1})], ids=["new", "old"]
)
def test_warnings_are_counted_with_or_without_the_column_silenced(columns, counts):
    rows = "('a', 'warning', false), ('a', 'warning', true), ('b', 'warning', true), ('c', 'error', false)"
    with duckdb.connect() as connection:
        connection.execute(
            f"CREATE TABLE problems AS SELECT {columns} FROM (VALUES {rows}) v(dataset, severity, silenced)"
        )
        assert summary.warning_counts(connection) == counts
