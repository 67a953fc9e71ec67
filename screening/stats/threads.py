"""Spreads array work over threads. numpy and scipy release the interpreter's lock; no result changes."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")


def each(work: Callable[[A], B], pieces: Sequence[A], worthwhile: bool) -> list[B]:
    """The work applied to each piece, in order; on threads if that is worthwhile."""
    if not worthwhile:
        return list(map(work, pieces))
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(work, pieces))


@contextmanager
def meanwhile(work: Callable[[], B], worthwhile: bool) -> Iterator[Callable[[], B]]:
    """Runs the work on a thread during the block. Call what it yields, once, in the block, for the result."""
    if not worthwhile:
        yield work
        return
    with ThreadPoolExecutor(1) as pool:
        yield pool.submit(work).result
