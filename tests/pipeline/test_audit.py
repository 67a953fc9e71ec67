"""What `verify --recompute` says of a difference."""

import pyarrow as pa
import pytest

from screening.messages.storage import MethodsCorrected, Reworded, RowCountDiffers, ValuesDiffer
from screening.pipeline import audit
from screening.storage.affected import Affected, where


@pytest.mark.parametrize(
    ("fresh", "fault"),
    [
        ([3.0, 10.0], ValuesDiffer("set", "ranking", ["total_loss"], 0.25)),
        ([4.1, 20.0], ValuesDiffer("set", "ranking", ["total_loss"], 0.5)),
        ([4.0], RowCountDiffers("set", "ranking", stored=2, recomputed=1)),
    ],
)
def test_a_difference_is_told_with_its_size(fresh, fault):
    tables = {"ranking": (pa.table({"total_loss": [4.0, 10.0]}), pa.table({"total_loss": fresh}))}
    assert list(audit.compare("set", tables, {})) == [fault] and fault.severity == "error"


def ranking(**columns):
    usual = {
        "scenario": ["s", "t"],
        "study": "xx",
        "strategy": "AB",
        "total_loss": [4.0, 0.0],
        "inb": [1.0, None],
    }
    return pa.table({name: list(values) for name, values in (usual | {"note": "nn"} | columns).items()})


def differ(columns, largest):
    return [ValuesDiffer("set", "ranking", columns, largest)]


@pytest.mark.parametrize(
    ("fresh", "faults"),
    [
        pytest.param({"total_loss": [4.000002, 5e-15]}, [], id="last digits"),
        pytest.param({"total_loss": [4 - 2**-17, 0]}, differ(["total_loss"], 2**-19), id="beyond them"),
        pytest.param({"total_loss": [4, 5e-14]}, differ(["total_loss"], 1), id="no longer zero"),
        pytest.param({"total_loss": [8, 5e-15]}, differ(["total_loss"], 0.5), id="noise beside a fault"),
        pytest.param(
            {"inb": [1.0, 2.0], "total_loss": [8.0, 0]}, differ(["total_loss", "inb"], 1), id="a blank"
        ),
        pytest.param({"strategy": "BA", "note": "mm"}, differ(["strategy"], 0), id="text"),
        pytest.param({"note": "mm"}, [Reworded("set", ["ranking"])], id="wording"),
    ],
)
def test_rounding_is_no_fault_and_wording_only_a_warning(fresh, faults):
    assert list(audit.compare("set", {"ranking": (ranking(), ranking(**fresh))}, {})) == faults


@pytest.mark.parametrize(
    ("table", "column"),
    [("accuracy", "model"), ("robustness", "change"), ("scenarios", "caution"), ("scenarios", "advice")],
)
def test_any_release_may_reword_a_sentence(table, column):
    tables = {table: (pa.table({column: ["a"]}), pa.table({column: ["b"]}))}
    assert list(audit.compare("set", tables, {})) == [Reworded("set", [table])]


@pytest.mark.parametrize(
    ("part", "excused"),
    [
        pytest.param(Affected(where(scenario="s"), ["ranking"]), True, id="its row"),
        pytest.param(Affected(where(scenario="t"), ["ranking"]), False, id="another row"),
        pytest.param(Affected(where(), ["accuracy"]), False, id="another table"),
        pytest.param(Affected(where(), ["ranking"], ["total_loss"]), True, id="its column"),
        pytest.param(Affected(where(), ["ranking"], ["inb"]), False, id="another column"),
        pytest.param(
            Affected(where(total_loss=[4]), ["ranking"], ["total_loss"]), False, id="only as stored"
        ),
        pytest.param(Affected(where(total_loss=[8]), ["ranking"], ["total_loss"]), False, id="only afresh"),
        pytest.param(Affected(where(), only_with=("ranking", "total_loss")), True, id="with what moved"),
        pytest.param(Affected(where(), only_with=("ranking", "strategy")), False, id="with what did not"),
        pytest.param(
            Affected(where(scenario="t"), only_with=("ranking", "total_loss")), False, id="moved elsewhere"
        ),
    ],
)
def test_a_correction_excuses_no_more_than_it_can_move(part, excused):
    tables = {"ranking": (ranking(), ranking(total_loss=[8.0, 0.0]))}
    found = audit.compare("set", tables, {"m": [part, Affected(where(scenario="z"))]})
    assert list(found) == [MethodsCorrected("set", ["m"]), *([] if excused else differ(["total_loss"], 0.5))]
