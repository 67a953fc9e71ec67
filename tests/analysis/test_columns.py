"""No column is published without a test that notices when it is wrong."""

import ast

import pandas as pd
import pytest
from helpers import ROOT, checks

from screening.tables import TABLES


def claimed():
    """Each (table, column) that a test names with `helpers.checks`."""
    found = set()
    for path in (ROOT / "tests").rglob("test_*.py"):
        for function in ast.parse(path.read_text(encoding="utf-8")).body:
            for call in getattr(function, "decorator_list", ()):
                if isinstance(call, ast.Call) and ast.unparse(call.func) == "checks":
                    table, columns = map(ast.literal_eval, call.args)
                    found |= {(table, column) for column in columns.split()}
    return found


def test_every_column_has_a_test():
    declared = set()
    for name, table in TABLES.items():
        declared |= {(name, column.name) for column in (*table.keys, *table.values)}
    assert claimed() == declared


def test_a_test_cannot_claim_a_column_that_it_ignores():
    @checks("t", "seen ignored")
    def careless(found):
        assert found["t"].seen[0] == 1

    with pytest.raises(pytest.fail.Exception, match=r"t\.ignored"):
        careless(found={"t": pd.DataFrame({"seen": [1.0], "ignored": [2.0]})})
