"""Opens a file in a process of its own, since a damaged one can make a library abort or exhaust memory.

The child answers in JSON. A message crosses as its code and its parameters.
"""

import json
import resource
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from screening.messages import catalogue
from screening.messages.base import Message
from screening.messages.reading.formats import OpeningTooSlow
from screening.problems import InputError
from screening.reading import size_limits


class Refusal(Exception):
    """Raised in the child, for a file or a table that it will not read."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


class Crashed(InputError):
    """The child ended without an answer."""


def to_json(content: Any) -> str:
    """A message becomes [code, parameters]. Any other value that JSON lacks, such as a date, becomes text."""

    def plain(value: object) -> object:
        return [value.code, value.parameters] if isinstance(value, Message) else str(value)

    return json.dumps(content, default=plain)


def message_from_json(fields: list[Any]) -> Message:
    code, parameters = fields
    return catalogue.by_code()[code](**parameters)


def run_in_child(module: str, arguments: list[str], if_crashed: Message, seconds: float | None = None) -> Any:
    """Run a module of this folder as a child, and give its answer. `seconds` replaces the limit on time."""
    command = [sys.executable, "-P", "-m", f"screening.reading.formats.{module}", *arguments]
    timeout = size_limits.OPENING_SECONDS if seconds is None else seconds
    try:
        reply = json.loads(subprocess.run(command, capture_output=True, timeout=timeout, check=True).stdout)
    except subprocess.TimeoutExpired:
        raise InputError(OpeningTooSlow(size_limits.OPENING_SECONDS)) from None
    except (subprocess.CalledProcessError, ValueError):
        raise Crashed(if_crashed) from None
    if "refusal" in reply:
        raise InputError(message_from_json(reply["refusal"]))
    return reply["content"]


def serve_as_child(function: Callable[..., Any]) -> None:
    """In the child: call the function with its arguments under the memory limit, and print the answer."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # not every system allows it
        resource.setrlimit(resource.RLIMIT_AS, (size_limits.OPENING_MEMORY,) * 2)
    try:
        reply = {"content": function(*sys.argv[1:])}
    except Refusal as refusal:
        reply = {"refusal": refusal.cause}
    sys.stdout.write(to_json(reply))
