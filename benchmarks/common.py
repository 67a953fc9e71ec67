"""Shared by the benchmarks: timing a process, and printing a figure beside its target."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # the peak of the largest process
    output: str


def measure(*command: object) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen([str(part) for part in command], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed:\n{output}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 2**20, output)


def run(project: Path) -> Cost:
    return measure(sys.executable, "-m", "screening", "run", project)


def project(folder: Path, files: dict[str, str], figures: bool = False) -> Path:
    for name, text in files.items():
        (folder / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "data" / name).write_text(text)
    (folder / "screening.yaml").write_text(f"figures: {figures}\n")
    return folder


def report(what: str, value: float, most: float | None = None, least: float | None = None) -> None:
    target = f"at most {most:g}" if most else f"at least {least:g}" if least else ""
    missed = (most and value > most) or (least and value < least)
    print(f"{what:<66}{value:>10.3g}  {target}{'  MISSED' if missed else ''}", flush=True)
