"""What `verify --recompute` says of a difference."""

import pyarrow as pa
import pytest

from screening.messages.storage import RowCountDiffers, ValuesDiffer
from screening.pipeline import audit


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
