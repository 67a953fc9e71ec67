"""The work of the stages and of the report grows no faster than the strata and the scenarios."""

import sys
from collections import Counter

import pytest
from helpers import ROOT, analyse

WATCHED = tuple(str(ROOT / "screening" / part) for part in ("analysis", "report", "storage"))


def counts(column, size, name):
    rows = "".join(f"{name}{i},A,{40 + i},9,7,{300 + i}\n" for i in range(size))
    return f"{column},test,tp,fp,fn,tn\n{rows}"


def strata(size):
    scenarios = {"own": {}, "named": {"study": "study", "prevalence": {"population": "study"}}}
    return {"table": counts("site", size, "site"), "by": ["site"], "scenarios": scenarios}


def a_scenario_for_each_study(size):
    scenarios = {f"clinic{i}": {"study": f"trial{i}"} for i in range(size)}
    return {"table": counts("study", size, "trial"), "scenarios": scenarios}


def lines_run(page, table, **settings):
    """How often each line ran."""
    found = Counter()

    def count(frame, event, _):
        found[frame.f_code.co_filename, frame.f_lineno] += event == "line"
        return count

    def watch(frame, *_):
        return count if frame.f_code.co_filename.startswith(WATCHED) else None

    before = sys.gettrace()
    sys.settrace(watch)
    try:
        analyse(table, design="cohort", **settings).report(page)
    finally:
        sys.settrace(before)
    return found


@pytest.mark.parametrize("shape", [strata, a_scenario_for_each_study])
def test_no_line_runs_for_every_pair(shape, tmp_path, monkeypatch):
    monkeypatch.setattr("screening.figures.gallery._drawings", lambda *_: iter(()))
    few, many = (lines_run(tmp_path / f"{size}.html", **shape(size)) for size in (4, 16))
    assert many.total() > 2 * few.total()
    assert {line: runs for line, runs in many.items() if runs > max(8 * few[line], 200)} == {}
