"""Start a fork server for the jobs of one run, and end it with the run."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from pathlib import Path

SOCKET_VARIABLE = "SCREENING_SOCKET"
# Snakemake sets these for each job, but the libraries read them once, on import.
_ONE_THREAD = dict.fromkeys(
    (
        "GOTO_NUM_THREADS",
        "MKL_NUM_THREADS",
        "NUMEXPR_NUM_THREADS",
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)
_NO_ALLOCATOR_THREAD = {"JE_ARROW_MALLOC_CONF": "background_thread:false"}
# Otherwise glibc returns each array of draws to the system, and the next dataset faults its pages in again.
_REUSE_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**23), "MALLOC_TRIM_THRESHOLD_": str(2**26)}


def _listen(project: Path, address: Path, listener: socket.socket) -> None:
    folder = project / address.parent
    folder.mkdir(mode=0o700)
    if folder.stat().st_mode & 0o077:
        raise PermissionError(folder)  # this file system cannot keep it private, so there will be no server
    with chdir(project):  # a socket's path may have only about a hundred bytes, so it stays relative
        listener.bind(str(address))
    listener.listen()


@contextmanager
def fork_server(project: Path, plan_file: Path, steps: Sequence[str]) -> Iterator[dict[str, str]]:
    """Yields the variables that tell Snakemake of the server: none, if it can have no private socket.

    The socket listens from the start, so a job that comes early waits for the imports.
    """
    address = plan_file.with_name("private") / "socket"
    command = [sys.executable, "-P", "-m", "screening.pipeline.server"]
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            _listen(project, address, listener)
            server = subprocess.Popen(
                [*command, str(listener.fileno()), str(plan_file), *steps],
                cwd=project,
                env=_REUSE_MEMORY | os.environ | _ONE_THREAD | _NO_ALLOCATOR_THREAD,
                pass_fds=[listener.fileno()],
                stdin=subprocess.PIPE,  # closes however this process ends
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,  # if an import fails, the job starts afresh and logs it
                start_new_session=True,  # to outlive a killed run just long enough to clear up
            )
    except OSError:
        server = None
    if server is None:
        yield {}
        return
    with server:
        yield {SOCKET_VARIABLE: str(address)}
