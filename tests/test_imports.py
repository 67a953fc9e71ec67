"""Imports point one way."""

import ast
import re
import subprocess
import sys

import pytest
from helpers import ROOT

SHARED = {"evidence", "labels", "measurements", "messages", "problems", "settings", "tables"}
MAY_IMPORT = {
    "stats": set(),
    "analysis": {"stats", *SHARED},
    "reading": {"stats", *SHARED},
    "storage": {"reading", *SHARED},
    "report": {"storage", "stats", *SHARED},
    "figures": {"report", "storage", "stats", *SHARED},
    "api": {"analysis", "figures", "pipeline", "reading", "report", "stats", "storage", *SHARED},
    "pipeline": {"analysis", "figures", "reading", "report", "storage", *SHARED},
    "cli": {"pipeline", "reading", "report", "storage", *SHARED},
}


def imports(layer):
    for path in (ROOT / "screening" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{name.name}".split(".") for name in node.names)
            elif isinstance(node, ast.Import):
                yield from (name.name.split(".") for name in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_only_those_beneath_it(layer):
    own = {parts[1] for parts in imports(layer) if parts[0] == "screening" and len(parts) > 1}
    assert own <= MAY_IMPORT[layer] | {layer}


def test_the_manual_has_the_same_layers():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    table = page[page.index("| package |") :].split("\n\n")[0]
    rows = [line.split("|") for line in table.splitlines()[2:]]
    stated = {row[1].strip(" `"): set(re.findall(r"`(\w+)`", row[3])) for row in rows}
    assert stated == {layer: allowed - SHARED for layer, allowed in MAY_IMPORT.items()}


def test_the_reader_chooses_no_cutoff():
    names = {parts[-1] for parts in imports("reading") if parts[1:4] == ["stats", "accuracy", "cutoffs"]}
    assert names == {"shortest_between"}  # which hides people's values on a curve


def test_the_statistics_know_nothing_of_files():
    assert not {parts[0] for parts in imports("stats")} & {"duckdb", "snakemake", "pandas", "pathlib", "os"}


def test_help_and_an_idle_run_load_no_heavy_library():
    code = "import sys, screening.cli.app, screening.cli.running; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "pandas", "scipy", "snakemake", "matplotlib", "duckdb"} & set(loaded)
