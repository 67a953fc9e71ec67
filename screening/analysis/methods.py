"""What a stage says that it did, in sentences for a paper, and the rows of `methods`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from screening.analysis.rows import Rows, rows
from screening.labels import SEED_TOPIC, SENTENCE, SOURCE
from screening.messages.grammar import listed_in_full
from screening.messages.literature import Publication

_MOST_NAMED = 8


class Statement(NamedTuple):
    topic: str
    text: str  # a sentence, but for its capital and its full stop; it never starts with a user's name
    cites: tuple[Publication, ...] = ()
    simulated: bool = False


def said(topic: str, *parts: str | Publication, simulated: bool = False) -> Statement:
    """A publication among the parts is cited in its place."""
    text = "".join(part if isinstance(part, str) else f" ({part})" for part in parts)
    return Statement(topic, text, tuple(part for part in parts if not isinstance(part, str)), simulated)


def some(names: Iterable[str]) -> str:
    """
    >>> some("ABA"), some("ABCDEFGHIJ")
    ('A and B', 'A, B, C, D, E, F, G and 3 others')
    """
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED:
        distinct[_MOST_NAMED - 1 :] = [f"{len(distinct) - _MOST_NAMED + 1:,} others"]
    return listed_in_full(distinct)


def exactly(number: float) -> str:
    """
    >>> exactly(1500000), exactly(0.1 + 0.2), exactly(0.00005)
    ('1,500,000', '0.3', '0.00005')
    """
    return f"{float(f'{number:.8g}'):,.12f}".rstrip("0").rstrip(".") if number < 1e3 else f"{number:,.10g}"


def beta(a: float, b: float) -> str:
    name = {(0.5, 0.5): "Jeffreys' ", (1, 1): "the uniform "}.get((round(a, 9), round(b, 9)), "")
    return f"{name}Beta({a:.6g}, {b:.6g})"


def by_scenario(found: Iterable[tuple[str, Iterable[Statement]]]) -> Iterator[Statement]:
    """What holds for some scenarios only is said with their names. Each stratum comes under the same name."""
    topics: dict[str, dict[Statement, list[str]]] = {}
    names = set()
    for name, statements in found:
        names.add(name)
        for one in statements:
            topics.setdefault(one.topic, {}).setdefault(one, []).append(name)
    for own in topics.values():
        for one, where in own.items():
            scenarios = some(f"“{name}”" for name in where)
            yield one if set(where) == names else one._replace(text=f"in {scenarios}, {one.text}")


def table(statements: Sequence[Statement], seed: int) -> Iterator[Rows]:
    if any(one.simulated for one in statements):
        seeding = f"simulations were seeded from the counts under analysis and the seed {seed}"
        statements = [*statements, Statement(SEED_TOPIC, seeding)]
    found: dict[tuple[str, str, str], None] = {}
    for one in statements:
        found[one.topic, SENTENCE, f"{one.text[0].upper()}{one.text[1:]}."] = None
        found |= {(one.topic, SOURCE, cited.in_full): None for cited in one.cites}
    if found:
        topic, kind, text = map(list, zip(*found, strict=True))
        yield rows("methods", topic=topic, kind=kind, text=text)
