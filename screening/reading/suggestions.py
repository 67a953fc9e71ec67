"""Tries on the file each line of settings that a message suggests, and says what it gives."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from screening.evidence import Evidence
from screening.messages.base import Phrase
from screening.messages.private import Private, Public, disclosed
from screening.messages.reading.suggestions import Contents, Line, LineGives, LineLeavesErrors, in_yaml
from screening.problems import InputError, Problem, errors
from screening.reading import settings_file
from screening.settings import DatasetSettings, FileSettings

_MOST_TRIALS = 6  # for one file, since each reads it again


class Trial(NamedTuple):
    """What one file gives under some settings."""

    evidence: Evidence
    problems: Sequence[Problem]
    is_public: Callable[[str], bool] = lambda text: False  # whether a name in the evidence may be stored


def _merged(stated: Any, added: Any) -> Any:
    if isinstance(stated, dict) and isinstance(added, Mapping):
        return stated | {key: _merged(stated.get(key), value) for key, value in added.items()}
    if isinstance(stated, list) and isinstance(added, list) and added:
        return [*stated, *(value for value in added if str(value) not in stated)]
    return added


def with_line(settings: DatasetSettings, file: str, line: Line) -> DatasetSettings:
    """The settings of one file, once the line is added to them."""
    stated = settings.model_dump(exclude_unset=True, exclude={"scenarios", "priors"})
    own = stated.pop("files", {}).get(file, {})
    stated |= {key: value for key, value in own.items() if key in FileSettings.model_fields}
    return settings_file.validate(_merged(stated, line), DatasetSettings)


def contents(evidence: Evidence) -> Contents:
    """The totals by which a user can recognise a reading as the right one."""
    diseased = sum(sum(sample.diseased) for sample in evidence.samples)
    others = sum(sum(sample.healthy) + sum(sample.unverified) for sample in evidence.samples)
    surveyed = sum(sum(survey.counts) for survey in evidence.surveys)
    return Contents(
        people=round(diseased + others + surveyed),
        diseased=round(diseased) if evidence.samples else None,
        tables=len([*evidence.samples, *evidence.surveys, *evidence.reports, *evidence.exposures]),
        strata=len({sample.stratum for sample in evidence.samples} - {""}),
        not_pooled=sum(bool(sample.repeats) for sample in evidence.samples),
        tests=[Public(test.name) for test in evidence.tests],
    )


def _storable_contents(trial: Trial) -> Contents:
    """The trial's contents, less any test name that may come from a person's cell."""
    # The name of a test at a cut-off is made from the settings, and so is public.
    names = [Private(test.name) if test.name == test.marker else test.name for test in trial.evidence.tests]
    return disclosed(contents(trial.evidence).replace(tests=names), trial.is_public)


def with_trial_remarks(problems: Sequence[Problem], attempt: Callable[[Line], Trial]) -> list[Problem]:
    """The problems, each with a remark on those of its suggestions that settle it."""
    trials: dict[str, Trial | None] = {}

    def remark(problem: Problem, line: Line) -> Phrase | None:
        key = in_yaml(disclosed(line))
        if key not in trials and len(trials) < _MOST_TRIALS:
            try:
                trials[key] = attempt(disclosed(line))
            except InputError:  # the line contradicts the user's own
                trials[key] = None
        trial = trials.get(key)
        if trial is None or problem.cause in [left.cause for left in trial.problems]:
            return None
        if remaining := errors(trial.problems):
            return LineLeavesErrors(line, len(remaining))
        return LineGives(line, _storable_contents(trial))

    finished = []
    for problem in problems:
        remarks = filter(None, [remark(problem, line) for line in problem.suggestions])
        finished.append(problem._replace(remarks=(*remarks, *problem.remarks), suggestions=()))
    return finished
