"""Numbers, arrays and Series as arguments: checked one by one, and then broadcast as in numpy."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from screening.api.argument_errors import InArgument, refused
from screening.messages.grammar import listed
from screening.problems import Problem
from screening.reading.cells import values as cells
from screening.stats.distributions.beta import Array

# A value taken as known, or how many were right of how many.
Proportion: TypeAlias = ArrayLike | tuple[ArrayLike, ArrayLike]
_MOST_PEOPLE = 1e12


class Argument(NamedTuple):
    name: str
    values: Array
    labels: pd.Index | None = None  # of a Series

    def require(self, holds: Array, message: str) -> None:
        """`{}` in the message stands for the first value that fails."""
        if not holds.all():
            place = np.unravel_index(np.argmin(holds), holds.shape)
            value = np.broadcast_to(self.values, holds.shape)[place]
            said = message.format(f"{value:.15g}")
            raise refused(self.name, f"{said} This is {_where(~holds, self.labels)}." if place else said)


def _where(faulty: Array, labels: pd.Index | None) -> str:
    first = np.unravel_index(np.argmax(faulty), faulty.shape)
    labelled = labels is not None and faulty.shape == (len(labels),)
    place = f'"{labels[first[0]]}"' if labelled and labels is not None else f"position {_position(first)}"
    others = np.count_nonzero(faulty) - 1
    return f"at {place}" + (f" and {others:,} more" if others else "")


def _position(place: tuple[Any, ...]) -> str:
    return ", ".join(map(str, place))


def numbers(name: str, given: Any) -> Argument:
    """A missing value becomes NaN."""
    if type(given) in (int, float):
        return Argument(name, np.array(given, float))
    if isinstance(given, str):
        return Argument(name, np.array(_written(name, given)))
    if isinstance(given, pd.DataFrame):
        raise refused(name, "This is a DataFrame. Give one of its columns.")
    try:
        found = np.ma.filled(given.astype(float), np.nan) if np.ma.isMaskedArray(given) else np.asarray(given)
        if found.dtype.kind in "bcmM":
            raise TypeError
        values = np.where(pd.isna(found), np.nan, found) if found.dtype == object else found
        values = values.astype(float)
    except (TypeError, ValueError):
        raise refused(name, f"This must be a number or an array of numbers, not {_short(given)}.") from None
    if not values.size:
        raise refused(name, "This is empty.")
    return Argument(name, values, given.index if isinstance(given, pd.Series) else None)


def _written(name: str, text: str) -> float:
    """As in a cell of a table."""
    try:
        return cells.count(text.strip(), cells.thousands_marks([text], None))
    except ValueError as error:
        raise refused(name, str(error)) from None


def _short(given: Any) -> str:
    return f"a Series of {given.dtype}" if isinstance(given, pd.Series) else f"{given!r:.60}"


def counts(name: str, given: Any) -> Argument:
    found = numbers(name, given)
    people = found.values
    wrong = (people < 0) | (people > _MOST_PEOPLE) | (np.floor(people) < people)
    found.require(~wrong, "{} is not a number of people: it must be whole, from 0 to 10¹².")
    return found


def require_within(part: Argument, whole: Argument) -> None:
    Elements.broadcast(part, whole)
    part.require(~(part.values > whole.values), f"{{}} is more than {whole.name}.")


def proportions(name: str, given: Any, hint: str = "") -> Argument:
    found = numbers(name, given)
    shares = found.values
    found.require((shares >= 0) & (shares <= 1), f"This must be a proportion from 0 to 1, not {{}}.{hint}")
    return found


class Stated(NamedTuple):
    """A sensitivity or a specificity: a known value with infinitely many people, or a count among some."""

    part: Argument
    people: Argument

    @classmethod
    def from_argument(cls, name: str, given: Any) -> Self:
        if _is_list_of_pairs(given):
            given = tuple(zip(*given, strict=True))
        if not _is_counted(given):
            hint = " Write 0.95 for 95%, and counts as a tuple: (86, 88)."
            return cls(proportions(name, given, hint), Argument(name, np.array(np.inf)))
        hint = " A tuple is (correct, of); for several known values, give a list or an array."
        right, people = (numbers(name, part) for part in given)
        for part in (right, people):
            whole = (
                (part.values >= 0) & (part.values <= _MOST_PEOPLE) & (np.floor(part.values) == part.values)
            )
            part.require(whole, "{} is not a number of people." + hint)
        Elements.broadcast(right, people)
        people.require(people.values > 0, "There cannot be a share of {} people.")
        right.require(right.values <= people.values, "{} correct are more than all the people." + hint)
        return cls(right, people)

    def on(self, elements: "Elements") -> tuple[Array, Array]:
        """The proportions, and the people behind them."""
        part, people = elements.flat(self.part), elements.flat(self.people)
        return np.where(np.isinf(people), part, part / people), people

    def cells(self, elements: "Elements") -> list[float | str]:
        """As a table of reported accuracies has them."""
        pairs = zip(elements.flat(self.part).tolist(), elements.flat(self.people).tolist(), strict=True)
        return [part if people == np.inf else f"{part:.15g}/{people:.15g}" for part, people in pairs]


def _is_counted(given: Any) -> bool:
    """A tuple of two is; so is a list of two whole numbers, which is how dataset.yaml writes counts."""
    if not isinstance(given, tuple | list) or len(given) != 2:
        return False
    whole = all(isinstance(part, Real) and float(part).is_integer() for part in given)
    return isinstance(given, tuple) or (whole and given[1] > 0)


def is_ambiguous(given: Any) -> bool:
    """[1, 1] and [0, 1] may be counts of one person, or two known values."""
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
            shapes = listed(f"{one.name} has {one.values.shape}" for one in arrays)
            raise refused(arrays[-1].name, f"The shapes do not broadcast together: {shapes}.") from None
        series = [one for one in arrays if one.labels is not None]
        for one in series[1:]:
            if not series[0].labels.equals(one.labels):  # type: ignore[union-attr]
                raise refused(
                    one.name,
                    f"Its index is not that of {series[0].name}, so their rows may not belong together. "
                    "Align the two, or use .to_numpy() to pair them by position.",
                )
        return cls(shape, series[0].labels if series and shape == series[0].values.shape else None)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def flat(self, argument: Argument) -> Array:
        return np.broadcast_to(argument.values, self.shape).ravel() if self.shape else argument.values.ravel()

    def shaped(self, values: Array) -> Any:
        """A plain number or text, if no argument was an array."""
        return values.reshape(self.shape) if self.shape else values.item()

    def name(self, place: int) -> str:
        if self.labels is not None:
            return str(self.labels[place])
        return _position(np.unravel_index(place, self.shape))

    def names(self) -> list[str]:
        if self.labels is not None:
            return list(map(str, self.labels))
        return list(map(_position, np.ndindex(self.shape)))

    def warnings(self, doubtful: Array, message: str) -> Iterator[Problem]:
        """One for all the elements in doubt."""
        if doubtful.any():
            where = f" This is {_where(doubtful.reshape(self.shape), self.labels)}." if self.shape else ""
            yield InArgument(message + where, "warning")


def given(table: object, wanted: Mapping[str, Any]) -> bool:
    """Whether the numbers were given, in place of a table."""
    missing = [name for name, value in wanted.items() if value is None]
    if missing if table is None else len(missing) < len(wanted):
        lacking = f" There is no {listed(missing)}." if table is None and len(missing) < len(wanted) else ""
        raise TypeError(f"Give either a table, or all of: {listed(wanted)}.{lacking}")
    return table is None
