"""A stage is a function from its inputs and earlier fits to a frozen fit."""

import pickle
import typing
from importlib import import_module

import pytest
from helpers import PAIR, SCENARIO, read

from screening.analysis import stages
from screening.analysis.assembly import to_arrow
from screening.analysis.inputs import Inputs
from screening.pipeline.load import inputs_of
from screening.tables import TABLES


def signature(name):
    return typing.get_type_hints(import_module(f"screening.analysis.{name}.stage").fit)


@pytest.mark.parametrize("stage", stages.STAGES.values(), ids=stages.STAGES)
def test_a_stage_takes_the_fits_that_it_says_it_needs(stage):
    *taken, given = signature(stage.name).values()
    assert taken == [Inputs, *(signature(need)["return"] for need in stage.needs)]
    assert given.__dataclass_params__.frozen


def test_a_stage_needs_nothing_but_stored_fits(tmp_path):
    def inputs():
        return inputs_of(read(tmp_path, {"pair.csv": PAIR, "dataset.yaml": SCENARIO}))

    together = stages.run(inputs())
    for name, stage in stages.STAGES.items():
        alone = stage.run(
            inputs(), {need: pickle.loads(pickle.dumps(together[need].fit)) for need in stage.needs}
        )
        for table in TABLES:
            assert to_arrow(table, {"d": alone.rows}) == to_arrow(table, {"d": together[name].rows})
