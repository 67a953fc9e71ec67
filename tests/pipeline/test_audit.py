"""What `verify --recompute` says of a difference."""

import pyarrow as pa
import pytest

from screening.pipeline import audit


@pytest.mark.parametrize(
    ("fresh", "words"),
    [
        ([3.0, 10.0], "in total_loss; numbers differ by up to 25%."),
        ([4.1, 20.0], "in total_loss; numbers differ by up to 50%."),
        ([4.0], "2 rows are stored, and 1 come out now."),
    ],
)
def test_a_difference_is_told_with_its_size(fresh, words):
    tables = {"ranking": (pa.table({"total_loss": [4.0, 10.0]}), pa.table({"total_loss": fresh}))}
    (verdict,) = audit.compare("set", tables, {})
    assert verdict.is_fault and verdict.text.endswith(words)
