"""The base class of the sentences of `methods`, and the wording that several stages share."""

from collections.abc import Iterable, Sequence
from typing import ClassVar, TypeAlias

from screening.labels import SEED_TOPIC
from screening.messages import numbers
from screening.messages.base import Phrase
from screening.messages.grammar import listed_in_full
from screening.messages.literature import Publication

Parts: TypeAlias = Iterable[str | Publication]
_MOST_NAMED = 8


class Statement(Phrase):
    """One sentence on what a stage did, for a paper. A subclass gives its `topic` and its `parts`.

    >>> from screening.messages.literature import DELONG
    >>> class Area(Statement):
    ...     topic = "roc"
    ...     marker: str
    ...
    ...     def parts(self) -> Parts:
    ...         return f"the area of {self.marker} had DeLong's variance", DELONG
    >>> str(Area("CRP")), Area("CRP").citations == (DELONG,)
    ("the area of CRP had DeLong's variance (DeLong et al. 1988)", True)
    """

    topic: ClassVar[str]
    simulated: ClassVar[bool] = False  # whether the method draws random numbers, so that the seed matters

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # The catalogue knows a base class by its having no `text`, so only a class with parts gets one.
        if "parts" in vars(cls):
            cls.text = Statement._joined  # type: ignore[assignment, method-assign]

    def parts(self) -> Parts:
        """The sentence, less its capital and its full stop. A publication is cited where it stands.

        It must not start with a user's name, whose first letter would be changed.
        """
        raise NotImplementedError

    @property
    def citations(self) -> tuple[Publication, ...]:
        return tuple(part for part in self.parts() if isinstance(part, Publication))

    def _joined(self) -> str:
        return "".join(f" ({part})" if isinstance(part, Publication) else part for part in self.parts())


class InScenarios(Phrase):
    """A statement that holds for some of the scenarios only."""

    statement: Statement
    scenarios: Sequence[str]

    def text(self) -> str:
        names = listed_briefly(f"“{name}”" for name in self.scenarios)
        return f"in {names}, {self.statement}"


Sentence: TypeAlias = Statement | InScenarios  # what `analysis.methods.table` takes


class Seed(Statement):
    topic = SEED_TOPIC
    seed: int

    def parts(self) -> Parts:
        yield f"simulations were seeded from the counts under analysis and the seed {self.seed}"


def listed_briefly(names: Iterable[str]) -> str:
    """The different names, with a count in place of the last ones if there are many.

    >>> listed_briefly("ABA"), listed_briefly("ABCDEFGHIJ")
    ('A and B', 'A, B, C, D, E, F, G and 3 others')
    """
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED:
        distinct[_MOST_NAMED - 1 :] = [f"{numbers.count(len(distinct) - _MOST_NAMED + 1)} others"]
    return listed_in_full(distinct)


def beta_distribution(a: float, b: float) -> str:
    """
    >>> beta_distribution(1, 1), beta_distribution(1200, 2 / 3)
    ('the uniform Beta(1, 1)', 'Beta(1200, 0.666667)')
    """
    name = {(0.5, 0.5): "Jeffreys' ", (1, 1): "the uniform "}.get((round(a, 9), round(b, 9)), "")
    return f"{name}Beta({numbers.typed(a, 6)}, {numbers.typed(b, 6)})"
