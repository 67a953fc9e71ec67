"""Each result table is checked against its declaration."""

import pytest

from screening.analysis import schemas
from screening.analysis.assembly import to_arrow
from screening.analysis.rows import rows
from screening.tables import TABLES

SOUND = {"study": "s", "test": "A", "scenario": "x", "measure": "ppv", "method": "posterior", "estimate": 0.5}


@pytest.mark.parametrize("table", TABLES)
def test_an_empty_table_has_the_declared_types(table):
    assert schemas.faults(table, to_arrow(table, {})) == {}


@pytest.mark.parametrize(
    ("change", "column", "check"),
    [
        ({"estimate": 1.01}, "estimate", "in_range"),
        ({"prevalence": -0.01}, "prevalence", "in_range"),
        ({"lower": 0.6, "upper": 0.4}, None, "lower <= upper"),
        ({"measure": "auc"}, "measure", "isin"),
        ({"test": ""}, "test", "not_nullable"),
    ],
)
def test_a_fault_is_laid_on_its_own_dataset(change, column, check):
    by_dataset = {
        "sound": [rows("predictive_values", **SOUND)],
        "faulty": [rows("predictive_values", **SOUND | change)],
    }
    found = schemas.faults("predictive_values", to_arrow("predictive_values", by_dataset))
    assert list(found) == ["faulty"]
    fault = found["faulty"]
    assert (fault.table, fault.column) == ("predictive_values", column)
    assert fault.check.partition("(")[0] == check  # pandera adds the check's arguments to its name
