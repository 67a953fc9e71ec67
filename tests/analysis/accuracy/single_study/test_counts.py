"""Which samples can be counted as they are, with no model for what is missing."""

import pytest
from helpers import PAIR, read

from screening.analysis.accuracy.single_study.sources.counts import fully_seen


@pytest.mark.parametrize(
    ("more", "seen"), [("", "AB"), ("NA,NA,3,4", "AB"), ("+,NA,3,4", "A"), ("NA,-,3,4", "B")]
)
def test_a_test_has_gaps_only_among_people_who_had_some_test(more, seen, tmp_path):
    (sample,) = read(tmp_path, {"t.csv": PAIR + more}).evidence.samples
    assert [test for test in "AB" if fully_seen(sample, [test])] == list(seen)
