"""A job's command where there may be a fork server: `client.py SOCKET STEP --input ... --output ...`.

It is a proxy for the job: it passes on its log, and exits with the job's status. Killing it kills the job.
It is run by its path and imports only the standard library, not even `messages`, so that it starts at once.
"""

import json
import os
import socket
import sys

# -P keeps a folder in the user's project from standing in for a package.
AFRESH = [sys.executable, "-P", "-m", "screening.pipeline.jobs"]
READY = b"+"


def _connect(address: str) -> socket.socket | None:
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(address)
        if connection.recv(1) == READY:
            return connection
    except OSError:
        pass
    connection.close()
    return None


def main(address: str, arguments: list[str]) -> None:
    connection = _connect(address)
    if connection is None:
        os.execv(sys.executable, [*AFRESH, *arguments])
    request = {"arguments": arguments, "environment": dict(os.environ)}
    try:
        socket.send_fds(connection, [READY], [sys.stdout.fileno(), sys.stderr.fileno()])
        connection.sendall(json.dumps(request).encode() + b"\n")
        answer = connection.makefile("rb").readline()
    except OSError:
        answer = b""
    if not answer:
        sys.exit(f"The step {arguments[0]} could not finish: the process that started it has ended.")
    status = int(answer)
    if status < 0:
        print(f"The step {arguments[0]} was killed by signal {-status}.", file=sys.stderr)
        sys.exit(128 - status)  # as a shell reports it
    sys.exit(status)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
