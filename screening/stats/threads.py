"""Spreads array work over threads. numpy and scipy release the interpreter's lock; no result changes."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")


def each(work: Callable[[A], B], pieces: Sequence[A], worthwhile: bool) -> list[B]:
    if not worthwhile:
        return list(map(work, pieces))
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(work, pieces))
