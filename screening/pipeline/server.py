"""The fork server: import the libraries once, then run each job in a copy of this process.

It does no work itself, so it has no thread and no DuckDB connection that a fork could break.
It ends, and ends its jobs, when its standard input closes.
"""

import gc
import json
import os
import select
import shutil
import signal
import socket
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, NoReturn

from screening.analysis.stages import STAGES
from screening.pipeline.client import READY


class ForkedJob(NamedTuple):
    process: int  # also the number of its process group
    client: socket.socket  # hangs up if the client is killed
    pipe: int  # readable once the job has ended


def _warm_up_pandera() -> None:
    """Run one check, since pandera imports much of itself only then."""
    import pandas as pd
    import pandera.pandas as pandera

    pandera.DataFrameSchema({"count": pandera.Column(int, pandera.Check.ge(0))}).validate(
        pd.DataFrame({"count": [0]})
    )


def preload(steps: Sequence[str]) -> None:
    """Import what the jobs of these steps would."""
    modules = ["pipeline.jobs", "pipeline.publish", "analysis.schemas"]
    if "load" in steps:
        modules += ["pipeline.load", "pipeline.stage", *(f"analysis.{name}.stage" for name in STAGES)]
    if "figures" in steps:
        modules += ["pipeline.draw"]
    gc.disable()
    for module in modules:
        import_module(f"screening.{module}")
    _warm_up_pandera()
    gc.freeze()  # or each job's collector would touch, and so copy, every page
    gc.enable()


def has_other_threads() -> bool:
    threads = Path("/proc/self/task")  # Linux lists the threads of compiled libraries too
    return threads.is_dir() and len(list(threads.iterdir())) > 1


def _work(client: socket.socket) -> NoReturn:
    """In the forked process: run the job that the client asks for, and exit."""
    from screening.pipeline import jobs

    status = 1
    try:
        client.sendall(READY)
        _, (output, errors), _, _ = socket.recv_fds(client, 1, 2)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(output, 1)
        os.dup2(errors, 2)
        with client, client.makefile("rb") as lines:
            request = json.loads(lines.readline())
        os.environ.clear()
        os.environ.update(request["environment"])
        status = jobs.main(request["arguments"])
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)


def _start(listener: socket.socket, others: Sequence[ForkedJob]) -> ForkedJob:
    client, _ = listener.accept()
    pipe, held_by_job = os.pipe()
    process = os.fork()
    if process == 0:
        os.setpgid(0, 0)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        listener.close()
        for other in others:
            other.client.close()
        _work(client)
    with suppress(OSError):  # both set the group, since either may come first
        os.setpgid(process, process)
    os.close(held_by_job)
    return ForkedJob(process, client, pipe)


def _end(job: ForkedJob) -> None:
    """Kill what is left of a job, and tell its client how it ended."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(job.process, signal.SIGKILL)
    _, status = os.waitpid(job.process, 0)
    with job.client, suppress(OSError):
        job.client.sendall(b"%d\n" % os.waitstatus_to_exitcode(status))
    os.close(job.pipe)


def serve(listener: socket.socket) -> None:
    running: list[ForkedJob] = []
    try:
        while True:
            watch = select.poll()
            for source in (sys.stdin, listener):
                watch.register(source, select.POLLIN)
            for job in running:
                watch.register(job.pipe, select.POLLIN)
                watch.register(job.client, select.POLLHUP)  # its request is for the job to read
            ready = dict(watch.poll())
            if sys.stdin.fileno() in ready:
                return
            for job in list(running):
                if job.pipe in ready or job.client.fileno() in ready:
                    running.remove(job)
                    _end(job)
            if listener.fileno() in ready:
                running.append(_start(listener, running))
    finally:
        for job in running:
            _end(job)


def main(descriptor: int, plan_file: Path, steps: Sequence[str]) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with socket.socket(fileno=descriptor) as listener:
        try:
            preload(steps)
            if not has_other_threads():
                serve(listener)
                plan_file.unlink(missing_ok=True)  # the run is over, so a Snakemake that outlives it stops
        finally:
            shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
