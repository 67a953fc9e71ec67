"""What the Snakefile needs: the plan of this run, and the commands that run a job and print the outcome."""

import os
import shlex
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from filelock import FileLock

from screening.messages.pipeline import NoDataFolder
from screening.pipeline import client
from screening.pipeline import plan as planning
from screening.pipeline.plan import PLAN_VARIABLE, Plan
from screening.pipeline.warm import SOCKET_VARIABLE
from screening.problems import InputError


@cache
def job_command() -> str:
    # Taken out of the environment, so that a cluster job on this machine stays within its own allocation.
    address = os.environ.pop(SOCKET_VARIABLE, None)
    if address is None:
        return _quoted(client.AFRESH)
    return _quoted([sys.executable, "-I", "-S", client.__file__, address])


def _quoted(words: Sequence[str]) -> str:
    """Quote a command for the shell, and for Snakemake, which would take braces in a path for its own."""
    return shlex.join(words).replace("{", "{{").replace("}", "}}")


@cache
def _own_run(strict: bool) -> tuple[Plan, FileLock]:
    """Take the lock and plan the run, where plain `snakemake` was started and not `screening run`."""
    if not Path("data").is_dir():
        sys.exit(str(NoDataFolder(None)))
    lock = planning.run_lock(Path())
    lock.acquire()  # kept, through the cache, until the process ends
    try:
        plan = planning.make(Path(), strict)
    except InputError as error:
        sys.exit(str(error))
    os.environ[PLAN_VARIABLE] = str(plan.file)  # for cluster jobs, which read the Snakefile again
    return plan, lock


def current_plan(strict: bool) -> Plan:
    return Plan.read(Path(os.environ[PLAN_VARIABLE])) if PLAN_VARIABLE in os.environ else _own_run(strict)[0]


def outcome_command() -> str:
    """Under plain Snakemake, what to append to the last job to print the outcome and set the exit status.

    It is part of the job, since a workflow that uses ours as a module runs none of our handlers.
    """
    if not _own_run.cache_info().currsize:
        return ""
    printing = _quoted([sys.executable, "-P", "-m", "screening.cli.printing"])
    return f" && {printing} {{output:q}} | tee -a {{log:q}}"
