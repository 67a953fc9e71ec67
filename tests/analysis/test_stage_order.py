"""A stage imports only the stages that it needs, whether directly or through shared modules of `analysis`."""

import ast
from functools import cache

import pytest
from helpers import ROOT

from screening.analysis.stages import STAGES

PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "screening/analysis").rglob("*.py")
}


def stage_of(module):
    """None for a shared module."""
    folders = module.split(".")[2:3]
    return next((name for name in folders if name in STAGES), None)


@cache
def imports(module):
    """The modules of `analysis` that it imports, also within functions and for types alone."""
    names = set()
    for node in ast.walk(ast.parse(PATHS[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import, which this test cannot follow."
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
    return sorted(names & PATHS.keys())


def imported_stages(stage):
    """By stage, a shortest chain of imports that leads to it from this one."""
    chains = [[module] for module in sorted(PATHS) if stage_of(module) == stage]
    seen, found = {module for (module,) in chains}, {}
    for chain in chains:
        for module in imports(chain[-1]):
            if module in seen:
                continue
            seen.add(module)
            if other := stage_of(module):
                found.setdefault(other, [*chain, module])
            else:
                chains.append([*chain, module])
    return found


def needed(stage):
    """The stages that it needs, and those that they need."""
    return {name for own in STAGES[stage].needs for name in (own, *needed(own))}


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_needs_only_earlier_ones(stage):
    order = list(STAGES)
    assert set(STAGES[stage].needs) <= set(order[: order.index(stage)])


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_imports_only_those_that_it_needs(stage):
    found = imported_stages(stage)
    assert {name: chain for name, chain in found.items() if name not in needed(stage)} == {}
    assert found or not STAGES[stage].needs, "No import was found, so this test has stopped seeing them."
