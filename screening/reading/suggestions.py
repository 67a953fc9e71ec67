"""Lines of settings that a message suggests. Each is tried on the file first, and says what it gives."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import yaml

from screening.evidence import Evidence
from screening.labels import counted
from screening.problems import InputError, Problem, errors, listed
from screening.reading import settings_file
from screening.settings import DatasetSettings, FileSettings

Line = Mapping[str, Any]  # such as {"columns": {"count": []}}
_MOST_TRIALS = 6  # for one file, since each reads it again


class Offer(str):
    """A message that is complete by itself, with lines of settings that may settle it."""

    lines: Sequence[Line]

    @classmethod
    def of(cls, message: str, *lines: Line) -> Self:
        offer = cls(message)
        offer.lines = lines
        return offer


class Trial(NamedTuple):
    """What one file gives under some settings."""

    evidence: Evidence
    problems: Sequence[Problem]


def flow(value: object) -> str:
    """As YAML on one line, quoted where it must be."""
    text = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=10**6)
    return text.strip()[1:-1]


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


def outcome(evidence: Evidence) -> str:
    """What a user can compare with what they know of the file."""
    diseased = sum(sum(sample.diseased) for sample in evidence.samples)
    people = diseased + sum(sum(sample.healthy) + sum(sample.unverified) for sample in evidence.samples)
    people += sum(sum(survey.counts) for survey in evidence.surveys)
    tables = [*evidence.samples, *evidence.surveys, *evidence.reports, *evidence.exposures]
    parts = [f"{people:,.0f} people"] if people else []
    if evidence.samples:
        parts.append(f"{diseased:,.0f} diseased")
    if len(tables) > 1 or not people:
        parts.append(counted(len(tables), "table"))
    if strata := {sample.stratum for sample in evidence.samples} - {""}:
        parts.append(f"{len(strata):,} strata")
    if repeats := sum(bool(sample.repeats) for sample in evidence.samples):
        parts.append(f"{repeats:,} not pooled")
    if evidence.tests:
        noun = "test" if len(evidence.tests) == 1 else "tests"
        parts.append(f"the {noun} {listed((test.name for test in evidence.tests), 6)}")
    return ", ".join(parts)


def tried(problems: Sequence[Problem], attempt: Callable[[Line], Trial]) -> list[Problem]:
    """The problems, each with those of its lines that settle it."""
    trials: dict[str, Trial | None] = {}

    def sentence(problem: Problem, line: Line) -> str:
        text = flow(dict(line))[1:-1]
        if text not in trials and len(trials) < _MOST_TRIALS:
            try:
                trials[text] = attempt(line)
            except InputError:  # the line contradicts the user's own
                trials[text] = None
        trial = trials.get(text)
        if trial is None or problem.message in [left.message for left in trial.problems]:
            return ""
        if remaining := errors(trial.problems):
            return f" `{text}` settles this, and leaves {counted(len(remaining), 'other error')}."
        return f" `{text}` gives {outcome(trial.evidence)}."

    finished = []
    for problem in problems:
        if isinstance(problem.message, Offer):
            sentences = "".join(sentence(problem, line) for line in problem.message.lines)
            problem = problem._replace(message=f"{problem.message}{sentences}")
        finished.append(problem)
    return finished
