"""The stages, in order. Quick to import, since planning a run needs only their names.

Each has a module `analysis/NAME/stage.py` with two functions:

    fit(inputs, *earlier) -> Fit    a frozen value; `earlier` holds the fits of the stages that it needs
    tables(inputs, fit)             the rows of its result tables
"""

from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, Protocol

from screening.problems import InputError, Problem, merged, with_silence

if TYPE_CHECKING:
    from screening.analysis.inputs import Inputs
    from screening.analysis.rows import Rows


class Fit(Protocol):
    @property
    def warnings(self) -> Sequence[Problem]: ...


class StageResult(NamedTuple):
    fit: Fit
    rows: list["Rows"]
    warnings: list[Problem]


class Stage(NamedTuple):
    name: str
    needs: tuple[str, ...] = ()
    checks_input: bool = True  # whether it can warn or refuse, so that `screening check` must run it

    def fit(self, inputs: "Inputs", fits: Mapping[str, Fit]) -> Fit:
        """Fits the stage from the earlier stages' fits, by name. A refusal gets its place in the settings."""
        try:
            return self._module.fit(inputs, *(fits[name] for name in self.needs))
        except InputError as refused:
            raise InputError(*merged(inputs.lines.place(refused.problems))) from None

    def run(self, inputs: "Inputs", fits: Mapping[str, Fit]) -> StageResult:
        from screening.analysis import note_table

        fit = self.fit(inputs, fits)
        rows = list(self._module.tables(inputs, fit))
        return StageResult(fit, [*rows, *note_table.table(rows)], warnings_of(fit, inputs))

    @property
    def _module(self) -> ModuleType:
        return import_module(f"screening.analysis.{self.name}.stage")


def warnings_of(fit: Fit, inputs: "Inputs") -> list[Problem]:
    """A fit's warnings: one for each cause, with its place in the settings, and silenced if they say so."""
    return with_silence(merged(inputs.lines.place(fit.warnings)), inputs.settings.silence)


_IN_ORDER = (
    Stage("accuracy"),
    Stage("prevalence", needs=("accuracy",)),
    Stage("missed_cases", needs=("accuracy",)),
    Stage("rules", needs=("prevalence",), checks_input=False),
    Stage("ranking", needs=("prevalence", "rules"), checks_input=False),
)
STAGES = {stage.name: stage for stage in _IN_ORDER}


def run(inputs: "Inputs", names: Iterable[str] = STAGES) -> dict[str, StageResult]:
    """Some stages of one dataset, one after another, in this process."""
    results: dict[str, StageResult] = {}
    fits: dict[str, Fit] = {}
    for name in names:
        results[name] = STAGES[name].run(inputs, fits)
        fits[name] = results[name].fit
    return results
