"""Work and memory grow no faster than the number of tables, and length moves no number."""

import sys
import tracemalloc
from functools import partial

import numpy as np
import pyarrow as pa
import pytest
from helpers import ROOT, analyse, frame, read

from screening.analysis import assembly, rows, stages
from screening.analysis.meta_analysis import pooled_accuracy
from screening.analysis.prevalence import scenarios
from screening.messages.reading.formats import TooManyRows
from screening.pipeline import checked, load
from screening.reading import size_limits
from screening.storage import database
from screening.storage.columns import values_of


def table(n, heading, names):
    return f"{heading},tp,fp,fn,tn\n" + "".join(
        f"{names(i)},{40 + i % 7},{i % 5},{i % 3},90\n" for i in range(n)
    )


SHAPES = {
    "tests": lambda n: table(n, "test", lambda i: f"t{i}"),
    "studies and tests": lambda n: table(n, "study,test", lambda i: f"s{i},t{i}"),
    "cut-offs": lambda n: table(n, "study,test,cutoff", lambda i: f"s,t{i // 2},{i % 2}"),
}


def lines_run(work):
    """In our own code."""
    count, ours = 0, str(ROOT / "screening")

    def trace(frame, event, _):
        nonlocal count
        count += 1
        return trace if frame.f_code.co_filename.startswith(ours) else None

    earlier = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(earlier)
    return count


@pytest.mark.parametrize("shape", SHAPES)
def test_later_tables_add_no_more_work_than_earlier_ones(shape, tmp_path):
    def run(n):
        reading = read(tmp_path, {"t.csv": SHAPES[shape](n)})
        assert len(reading.evidence.tests) == n
        stages.run(load.inputs_of(reading))

    run(2)  # the imports
    earlier, later = np.diff([lines_run(partial(run, n)) for n in (60, 120, 180)])
    assert later <= 1.03 * earlier


def test_a_scenario_over_every_test_is_fitted_in_linear_work(tmp_path):
    def work(n):
        settings = "scenarios: {clinic: {prevalence: 0.1}}"
        inputs = load.inputs_of(read(tmp_path, {"t.csv": SHAPES["tests"](n), "dataset.yaml": settings}))
        lookup = stages.STAGES["accuracy"].fit(inputs, {}).lookup(inputs)
        return lines_run(partial(scenarios.fit, inputs.settings.scenarios, lookup, []))

    earlier, later = np.diff([work(n) for n in (40, 80, 120)])
    assert later <= 1.03 * earlier


@pytest.mark.parametrize("line", ["Smith,56,49,14,461\n", '"Smith, J",56,49,14,461\r'])
def test_a_table_past_the_limit_is_refused_before_its_rows_are_held(line, tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 50_000)
    text = ("study,tp,fp,fn,tn\n" + line * 50_000).encode()
    read(tmp_path, {"t.csv": SHAPES["tests"](2)})  # the imports
    tracemalloc.start()
    (problem,) = read(tmp_path, {"t.csv": text}).problems
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert problem.cause == TooManyRows(limit=50_000) and peak < 11 * len(text)


def test_a_line_break_within_a_cell_does_not_count_towards_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(size_limits, "TABLE_ROWS", 2)
    assert not read(tmp_path, {"t.csv": 'study,tp,fp,fn,tn\r\n"Smith\r\n2004",5,1,2,9\r\n'}).refused


def test_a_table_in_pieces_is_the_table_whole(monkeypatch):
    counts = SHAPES["studies and tests"](30) + "s,poor,1,9,9,1\ns,no cases,0,3,0,9\n"
    whole = analyse(counts)
    monkeypatch.setattr(rows, "LONG", 10)
    monkeypatch.setattr(assembly, "LONG", 10)
    monkeypatch.setattr(assembly, "PIECE", 50)
    in_pieces = analyse(counts)
    for name in ("accuracy", "prevalence", "predictive_values"):
        assert in_pieces[name].equals(whole[name])


@pytest.mark.parametrize("place", [0, 15, 24])
def test_every_piece_is_checked_and_stored(place, monkeypatch):
    monkeypatch.setattr(assembly, "LONG", 5)
    monkeypatch.setattr(assembly, "PIECE", 10)
    estimate = np.arange(25) / 100
    estimate[place] = 2
    keys = {"study": "s", "test": "A", "scenario": "x", "measure": "ppv", "method": "posterior"}
    with database.connect() as connection:
        checked.store(connection, {"d": [rows.rows("predictive_values", **keys, estimate=estimate)]}, "step")
        assert connection.sql("SELECT estimate FROM predictive_values").fetchall() == list(zip(estimate))
        assert connection.sql("SELECT dataset, severity FROM problems").fetchall() == [("d", "error")]


def test_a_pooled_test_that_let_its_draws_go_gives_the_same_advice(monkeypatch):
    studies = frame((ROOT / "data/pooled-rapid-test/studies.csv").read_text())[:3]
    asked = {"clinic": {"prevalence": 0.1, "losses": {"false_negative": 10, "false_positive": 2}}}
    kept = analyse(studies, scenarios=asked)
    monkeypatch.setattr(pooled_accuracy, "MOST_KEPT", 0)
    again = analyse(studies, scenarios=asked)
    for name in ("accuracy", "predictive_values", "ranking"):
        assert len(kept[name]) and again[name].equals(kept[name])


@pytest.mark.parametrize(
    "values",
    [
        ["x", "b", "a", "b", ""],
        [0.5, 1.0, None, 2.0],
        [True, False, True],
        [[9.0], [1.0, 2.0], [], [3.0]],
        [["x"], ["+", "-"], ["+", "-"], ["+", "-"]],
        [["x"], ["+", "-"], ["+"], ["-", "+", "-"]],
    ],
)
def test_a_stored_column_gives_its_values(values):
    assert values_of(pa.array(values)) == values
    assert values_of(pa.array(values)[1:]) == values[1:]
