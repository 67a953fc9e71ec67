"""Checks arguments that are numbers, arrays or Series, and broadcasts them as numpy does."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.api.argument_errors import InArgument, refused
from screening.messages import arguments as messages
from screening.messages.base import Message, Phrase
from screening.messages.grammar import listed
from screening.messages.private import disclosed
from screening.problems import InputError, Problem
from screening.reading.cells import values as cells
from screening.stats.distributions.beta import Array

# A value taken as known, or how many were right of how many.
Proportion: TypeAlias = ArrayLike | tuple[ArrayLike, ArrayLike]
_MOST_PEOPLE = 1e12


class Argument(NamedTuple):
    name: str
    values: Array
    labels: pd.Index | None = None  # of a Series

    def require(self, holds: Array, cause: Message | Callable[[float], Message]) -> None:
        """Refuse the argument unless `holds` is true everywhere. `cause` may take the first bad value."""
        if holds.all():
            return
        place = np.unravel_index(np.argmin(holds), holds.shape)
        value = float(np.broadcast_to(self.values, holds.shape)[place])
        remarks = (_first_element(~holds, self.labels),) if place else ()
        cause = cause if isinstance(cause, Message) else cause(value)
        raise InputError(InArgument(cause, column=self.name, remarks=remarks))


def _first_element(faulty: Array, labels: pd.Index | None) -> messages.AtElement:
    first = tuple(map(int, np.unravel_index(np.argmax(faulty), faulty.shape)))
    others = int(np.count_nonzero(faulty)) - 1
    if labels is not None and faulty.shape == (len(labels),):
        return messages.AtElement(str(labels[first[0]]), others)
    return messages.AtElement(first, others)


def _position(place: tuple[Any, ...]) -> str:
    return ", ".join(map(str, place))


def numbers(name: str, given: Any) -> Argument:
    """The argument as an array of floats, with NaN for a missing value."""
    if type(given) in (int, float):
        return Argument(name, np.array(given, float))
    if isinstance(given, str):
        return Argument(name, np.array(_parse_count(name, given)))
    if isinstance(given, pd.DataFrame):
        raise refused(name, messages.ArgumentIsFrame())
    try:
        found = np.ma.filled(given.astype(float), np.nan) if np.ma.isMaskedArray(given) else np.asarray(given)
        if found.dtype.kind in "bcmM":
            raise TypeError
        values = np.where(pd.isna(found), np.nan, found) if found.dtype == object else found
        values = values.astype(float)
    except (TypeError, ValueError):
        is_series = isinstance(given, pd.Series)
        shown = str(given.dtype) if is_series else repr(given)
        raise refused(name, messages.ArgumentNotNumeric(shown, is_series)) from None
    if not values.size:
        raise refused(name, messages.ArgumentEmpty())
    return Argument(name, values, given.index if isinstance(given, pd.Series) else None)


def _parse_count(name: str, text: str) -> float:
    """A count that is given as text, read as in a cell of a table."""
    try:
        return cells.count(text.strip(), cells.thousands_marks([text], None))
    except InputError as error:
        raise refused(name, disclosed(error.problems[0].cause)) from None


def counts(name: str, given: Any) -> Argument:
    found = numbers(name, given)
    people = found.values
    wrong = (people < 0) | (people > _MOST_PEOPLE) | (np.floor(people) < people)
    found.require(~wrong, messages.ArgumentNotCount)
    return found


def require_within(part: Argument, whole: Argument) -> None:
    Elements.broadcast(part, whole)
    part.require(~(part.values > whole.values), partial(messages.ArgumentAboveTotal, total=whole.name))


def proportions(name: str, given: Any, quantity: messages.ProportionOf) -> Argument:
    found = numbers(name, given)
    shares = found.values
    found.require((shares >= 0) & (shares <= 1), partial(messages.ArgumentNotProportion, quantity=quantity))
    return found


class ProportionArgument(NamedTuple):
    """A sensitivity or specificity as `part` of `people`. A known value has infinitely many people."""

    part: Argument
    people: Argument

    @classmethod
    def from_argument(cls, name: str, given: Any) -> Self:
        if _is_list_of_pairs(given):
            given = tuple(zip(*given, strict=True))
        if not _is_counted(given):
            return cls(proportions(name, given, "accuracy"), Argument(name, np.array(np.inf)))
        right, people = (numbers(name, part) for part in given)
        for part in (right, people):
            whole = (
                (part.values >= 0) & (part.values <= _MOST_PEOPLE) & (np.floor(part.values) == part.values)
            )
            part.require(whole, partial(messages.ArgumentNotCount, in_tuple=True))
        Elements.broadcast(right, people)
        people.require(people.values > 0, messages.ArgumentZero())
        right.require(right.values <= people.values, partial(messages.ArgumentAboveTotal, total=None))
        return cls(right, people)

    def broadcast_to(self, elements: "Elements") -> tuple[Array, Array]:
        """The proportion and its sample size, for each element."""
        part, people = elements.flat(self.part), elements.flat(self.people)
        return np.where(np.isinf(people), part, part / people), people

    def cells(self, elements: "Elements") -> list[float | str]:
        """Each element as a cell of a table of reported accuracy: a number, or "86/88"."""
        pairs = zip(elements.flat(self.part).tolist(), elements.flat(self.people).tolist(), strict=True)
        return [part if people == np.inf else f"{part:.15g}/{people:.15g}" for part, people in pairs]


def _is_counted(given: Any) -> bool:
    """Whether it is (correct, of): a tuple of two, or a list of two whole numbers as in dataset.yaml."""
    if not isinstance(given, tuple | list) or len(given) != 2:
        return False
    whole = all(isinstance(part, Real) and float(part).is_integer() for part in given)
    return isinstance(given, tuple) or (whole and given[1] > 0)


def is_ambiguous(given: Any) -> bool:
    """Whether it is [1, 1] or [0, 1], which may be counts of one person or two known values."""
    return isinstance(given, list) and _is_counted(given) and given[1] == 1 and given[0] in (0, 1)


def _is_list_of_pairs(given: Any) -> bool:
    is_list = isinstance(given, list | pd.Series) and len(given) > 0
    return is_list and all(isinstance(item, tuple) and len(item) == 2 for item in given)


@dataclass(frozen=True)
class Elements:
    """The shape that some arguments broadcast to. The work is done on flat arrays."""

    shape: tuple[int, ...] = ()
    labels: pd.Index | None = None

    @classmethod
    def broadcast(cls, *arguments: Argument) -> Self:
        arrays = [one for one in arguments if one.values.ndim]
        if not arrays:
            return cls()
        try:
            shape = np.broadcast_shapes(*(one.values.shape for one in arrays))
        except ValueError:
            shapes = [messages.Shape(one.name, one.values.shape) for one in arrays]
            raise refused(arrays[-1].name, messages.ShapesDiffer(shapes)) from None
        series = [one for one in arrays if one.labels is not None]
        for one in series[1:]:
            if not series[0].labels.equals(one.labels):  # type: ignore[union-attr]
                raise refused(one.name, messages.IndexesDiffer(series[0].name))
        return cls(shape, series[0].labels if series and shape == series[0].values.shape else None)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def flat(self, argument: Argument) -> Array:
        return np.broadcast_to(argument.values, self.shape).ravel() if self.shape else argument.values.ravel()

    def shaped(self, values: Array) -> Any:
        """Flat values in the broadcast shape, or one plain value if no argument was an array."""
        return values.reshape(self.shape) if self.shape else values.item()

    def name(self, place: int) -> str:
        if self.labels is not None:
            return str(self.labels[place])
        return _position(np.unravel_index(place, self.shape))

    def names(self) -> list[str]:
        if self.labels is not None:
            return list(map(str, self.labels))
        return list(map(_position, np.ndindex(self.shape)))

    def warnings(self, affected: Array, cause: Message, *remarks: Phrase) -> Iterator[Problem]:
        """One warning for all the elements that are affected, if any are."""
        if affected.any():
            where = (_first_element(affected.reshape(self.shape), self.labels),) if self.shape else ()
            yield InArgument(cause, remarks=(*remarks, *where))


def numbers_given(table: object, wanted: Mapping[str, Any]) -> bool:
    """Whether numbers were given in place of a table. Raises TypeError for both, or for too few."""
    missing = [name for name, value in wanted.items() if value is None]
    if missing if table is None else len(missing) < len(wanted):
        lacking = f" There is no {listed(missing)}." if table is None and len(missing) < len(wanted) else ""
        raise TypeError(f"Give either a table, or all of: {listed(wanted)}.{lacking}")
    return table is None
