"""Each mark in the table of strategies follows its own stored column, whatever the ranking."""

import random

import pytest
from report.by_hand import ranked, scenario

from screening.report.tables import ranking


@pytest.mark.parametrize("losses", [True, False])
@pytest.mark.parametrize("seed", range(20))
def test_each_mark_follows_its_own_column(seed, losses):
    rng = random.Random(seed)
    names = rng.sample("ABCDEFGH", rng.randint(1, 8))
    advice = rng.choice([None, *names])
    rows = [
        ranked(
            name,
            recommended=name == advice,
            within_budget=rng.choice([True, False]),
            meets_targets=rng.choice([True, False, None]),
            tests_per_person=rng.choice([0, 0.5, 1, 2]),
        )
        for name in names
    ]
    (table,) = ranking.strategies(scenario(losses=losses, tests=names, ranking=rows))

    assert ("★" in table.legend) == (advice is not None)
    for row, (cell, *_) in zip(rows, table.rows, strict=True):
        is_candidate = losses or row["tests_per_person"] > 0
        assert cell.split()[0] == row["strategy"]
        assert ("★" in cell) == row["recommended"]
        assert ("(no test, so no candidate)" in cell) == (not is_candidate)
        assert ("(over budget)" in cell) == (is_candidate and not row["within_budget"])
        assert ("(misses targets)" in cell) == (is_candidate and row["meets_targets"] is False)
