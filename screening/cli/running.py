"""`screening run`: take the lock, plan, start Snakemake, and show its progress."""

import os
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import Timeout

from screening.cli.printing import print_outcome, say
from screening.messages import numbers
from screening.messages.commands import RunFailed
from screening.messages.grammar import counted
from screening.pipeline import home
from screening.pipeline import plan as planning
from screening.pipeline.outcome import Outcome
from screening.pipeline.plan import BUNDLE, LOGS, PLAN_VARIABLE, STEPS, Plan, State
from screening.pipeline.warm import fork_server

_SECONDS_BETWEEN_LINES, _SECONDS_TO_CANCEL = 15, 10


def run(project: Path, strict: bool, extra: Sequence[str]) -> int:
    lock = planning.run_lock(project)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say("Waiting for another run in this project to end.")
        sys.stdout.flush()
        lock.acquire()
    try:
        state = State.from_project(project)
        if state.previous and not extra and state.up_to_date():
            return print_outcome(
                project, Outcome("unchanged", state.previous[0].name, state.previous[1].summary)
            )
        plan = planning.make(project, strict)
        os.environ.update(home.fallback_variables(project / planning.WORK / "home"))
        logs = _log_times(project)
        status = _snakemake(project, plan, extra)
        if (project / plan.outcome).exists():
            return print_outcome(project, Outcome.read(project / plan.outcome))
        if status:
            _explain_failure(project, logs, shown=bool(extra))
        return int(status != 0)
    finally:
        planning.clean_up(project)
        lock.release()


def _snakemake(project: Path, plan: Plan, extra: Sequence[str]) -> int:
    profile = "slurm" if any(word.split("=")[-1] == "slurm" for word in extra) else "default"
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(BUNDLE / "Snakefile")]
    if not any(word.startswith("--workflow-profile") for word in extra):
        command += ["--workflow-profile", str(BUNDLE / "workflow" / "profiles" / profile)]
    command += ["--cores", "all"] if profile == "default" else []
    environment = os.environ | {PLAN_VARIABLE: str(plan.file)}
    work = sum(map(len, plan.batches.values()))
    workload = f"{counted(work, 'dataset')} to analyse, {numbers.count(len(plan.reused))} unchanged."
    # With arguments for Snakemake its own output is shown, and that may be meant for another program.
    print(workload, file=sys.stderr if extra else sys.stdout, flush=True)
    if extra:
        with _started([*command, *extra], project, environment, _SECONDS_TO_CANCEL) as process:
            return process.wait()
    steps = [step for step in STEPS if work and (step != "figures" or plan.settings["figures"])]
    with (
        fork_server(project, plan.file, steps) as server,
        (project / LOGS / "snakemake.log").open("wb") as log,
        _started(command, project, environment | server, 0, log) as process,
        (_bars if sys.stdout.isatty() else _lines)(steps, work) as show,
    ):
        while True:
            try:
                process.wait(timeout=0.1)
            except subprocess.TimeoutExpired:
                pass
            finally:
                progress = project / plan.progress
                show(Counter(progress.read_text().split() if progress.exists() else ()))
            if process.returncode is not None:
                return process.returncode


@contextmanager
def _started(
    command: Sequence[str],
    project: Path,
    environment: Mapping[str, str],
    grace: float,
    log: BinaryIO | None = None,
) -> Iterator[subprocess.Popen[bytes]]:
    """Start a process that ends with the run. It gets `grace` seconds to cancel a cluster's jobs."""
    with subprocess.Popen(command, cwd=project, env=environment, stdout=log, stderr=log) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(grace)
            process.kill()


def _title(step: str) -> str:
    return "Reading" if step == "load" else step.replace("_", " ").capitalize()


@contextmanager
def _bars(steps: list[str], total: int) -> Iterator[Callable[[Counter[str]], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn

    with Progress(
        SpinnerColumn(finished_text="✓"),
        "{task.description}",
        BarColumn(),
        MofNCompleteColumn(),
        transient=True,
    ) as bars:
        tasks = {step: bars.add_task(_title(step), total=total) for step in steps}
        bars.add_task("Publishing", total=1)

        def show(done: Counter[str]) -> None:
            for step, task in tasks.items():
                bars.update(task, completed=done[step])

        yield show


@contextmanager
def _lines(steps: list[str], total: int) -> Iterator[Callable[[Counter[str]], None]]:
    """Show progress in a log file: a line as each step ends, and now and then while one is slow."""
    waiting, last = list(steps), time.monotonic()

    def progress(step: str, done: int) -> str:
        return f"{_title(step)}: {numbers.count(done)} of {numbers.count(total)}"

    def show(done: Counter[str]) -> None:
        nonlocal last
        while waiting and done[waiting[0]] >= total:
            print(f"  {progress(waiting.pop(0), total)}", flush=True)
            last = time.monotonic()
        if waiting and time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            begun = [step for step in waiting if done[step]] or waiting[:1]
            print("  " + ", ".join(progress(step, done[step]) for step in begun), flush=True)
            last = time.monotonic()

    yield show


def _log_times(project: Path) -> dict[Path, int]:
    """When each job's log was last written."""
    return {log: log.stat().st_mtime_ns for log in sorted((project / LOGS).glob("*-*.log"))}


def _explain_failure(project: Path, earlier: Mapping[Path, int], shown: bool) -> None:
    say(RunFailed(), bold=True)
    for log, written in _log_times(project).items():
        lines = log.read_text(errors="replace").strip().splitlines()
        if lines and written != earlier.get(log):
            say(f"{log}: {lines[-1]}", indent=2)
    if not shown:
        say(
            f"Snakemake's own account is in {project / LOGS / 'snakemake.log'}. "
            "If the disk is full, it may be empty.",
            indent=2,
        )
