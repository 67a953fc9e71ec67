"""Opens a file in a process of its own, since a damaged one can make a library abort or exhaust memory."""

import json
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from screening.problems import InputError
from screening.reading import size_limits


class Refusal(Exception):
    """Raised in the child, with the sentence for the user."""


class Crashed(InputError):
    """The child ended without an answer."""


def ask(module: str, arguments: list[str], if_crashed: str, seconds: float | None = None) -> Any:
    """What the module of this folder answers. It has the limit on time, or what `seconds` leaves of it."""
    command = [sys.executable, "-P", "-m", f"screening.reading.formats.{module}", *arguments]
    timeout = size_limits.OPENING_SECONDS if seconds is None else seconds
    try:
        answer = json.loads(subprocess.run(command, capture_output=True, timeout=timeout, check=True).stdout)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"Opening the file passed the limit of {size_limits.OPENING_SECONDS} s. Save it as CSV."
        ) from None
    except (subprocess.CalledProcessError, ValueError):
        raise Crashed(if_crashed) from None
    if "refusal" in answer:
        raise InputError(answer["refusal"])
    return answer["content"]


def answer(function: Callable[..., Any]) -> None:
    """The child's side: call the function with the arguments, within the limit on memory."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # not every system allows it
        resource.setrlimit(resource.RLIMIT_AS, (size_limits.OPENING_MEMORY,) * 2)
    try:
        reply = {"content": function(*sys.argv[1:])}
    except Refusal as refusal:
        reply = {"refusal": str(refusal)}
    sys.stdout.write(json.dumps(reply, default=str))
