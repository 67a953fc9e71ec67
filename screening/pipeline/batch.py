"""Helpers for a batch's jobs: the plan, progress, and catching one dataset's failure."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from screening.messages import pipeline as messages
from screening.pipeline.plan import LOGS, Plan
from screening.problems import InputError, Problem
from screening.settings import ProjectSettings
from screening.storage import versions


def _trace(error: BaseException) -> str:
    """The traceback and the error's class, without the error's message, which may quote a cell."""
    lines = traceback.format_tb(error.__traceback__)
    cause = f"{_trace(error.__cause__)}\n" if error.__cause__ else ""
    return f"{cause}Traceback (most recent call last):\n{''.join(lines)}{type(error).__name__}\n"


@dataclass
class Batch:
    folder: Path
    step: str

    @cached_property
    def plan(self) -> Plan:
        return Plan.read(self.folder.parent / "plan.json")

    @property
    def settings(self) -> ProjectSettings:
        return ProjectSettings(**self.plan.settings)

    def record_progress(self) -> None:
        """Record, for the progress display, that one more dataset has passed this step."""
        with self.plan.progress.open("a") as file:
            file.write(f"{self.step}\n")

    @contextmanager
    def catching_errors(self, dataset: str) -> Iterator[list[Problem]]:
        """Yields the list that will hold the errors, if the work on this dataset raises any."""
        problems: list[Problem] = []
        try:
            yield problems
        except InputError as error:
            problems += error.problems
        except OSError:  # such as a full disk, which is no dataset's fault
            raise
        except Exception as error:
            log = LOGS / "failures" / f"{versions.slug(dataset)}.log"
            log.parent.mkdir(parents=True, exist_ok=True)
            log.write_text(_trace(error), encoding="utf-8")
            problems.append(Problem(messages.UnexpectedFailure(self.step, type(error).__name__, str(log))))
        self.record_progress()
