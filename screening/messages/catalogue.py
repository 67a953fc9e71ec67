"""Finds every message of this package, so that a new one needs no entry in a list."""

import pkgutil
from collections.abc import Iterator
from functools import cache
from importlib import import_module

from screening import messages
from screening.messages.base import Message, Phrase
from screening.messages.general import Stored


def phrases() -> Iterator[type[Phrase]]:
    """Every class that has words, with a code or without, in the order of the source."""
    for found in pkgutil.walk_packages(messages.__path__, f"{messages.__name__}."):
        for value in vars(import_module(found.name)).values():
            is_phrase = isinstance(value, type) and issubclass(value, Phrase)
            if is_phrase and value.__module__ == found.name and value.text is not Phrase.text:
                yield value


@cache
def by_code() -> dict[str, type[Message]]:
    kinds = [kind for kind in phrases() if issubclass(kind, Message) and kind is not Stored]
    return {kind.code: kind for kind in kinds}
