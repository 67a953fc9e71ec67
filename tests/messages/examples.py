"""Makes examples of any message from the types of its parameters."""

import typing
from collections import abc
from itertools import count
from types import NoneType, UnionType

from pydantic import BaseModel

from screening.messages.base import Message, Notes, Phrase
from screening.messages.general import CallersError
from screening.messages.keys import Key
from screening.messages.private import Private
from screening.settings import Words

SECRET = "s3cret"
VARIANTS = 8  # enough for each choice of each parameter to be taken, and in more than one company


def examples(kind, first_number=0):
    return [Maker(variant, first_number).make(kind) for variant in range(VARIANTS)]


class Maker:
    """Each text that it makes is different, so that it can be looked for in the words."""

    def __init__(self, variant, first_number):
        self.variant, self.choices, self.numbers = variant, count(), count(first_number)

    def choose(self, options):
        """The first and the last variants take the first and the last option throughout."""
        place = next(self.choices)
        if self.variant in (0, VARIANTS - 1):
            return options[-bool(self.variant)]
        return options[(self.variant + place * (self.variant // 2)) % len(options)]

    def make(self, hint):
        origin, arguments = typing.get_origin(hint), typing.get_args(hint)
        if origin is typing.Literal:
            return self.choose(arguments)
        if origin in (typing.Union, UnionType):
            return self.make(self.choose(arguments))
        if origin is tuple and Ellipsis not in arguments:
            return tuple(map(self.make, arguments))
        if origin in (tuple, abc.Sequence, abc.Collection):
            return tuple(self.make(arguments[0]) for _ in range(self.choose([1, 2, 3])))
        if origin in (dict, abc.Mapping):
            return {self.make(arguments[0]): self.make(arguments[1]) for _ in range(self.choose([1, 2]))}
        if isinstance(hint, typing.NewType):
            return self.make(hint.__supertype__)
        return self.single(hint)

    def single(self, hint):
        number = next(self.numbers)
        simple = {
            str: f"Text{number}",
            typing.Any: f"Text{number}",
            Key: Key(f"text{number}.key"),
            int: number + 1,
            float: 0.9 / (number + 1),
            NoneType: None,
            Private: Private(f"{SECRET}{number}"),
            Phrase: CallersError(f"Text{number}."),
            Message: CallersError(f"Text{number}."),
            Notes: Notes(CallersError(f"Text{number}.")),
        }
        if hint in simple:
            return simple[hint]
        if hint is bool:
            return self.choose([False, True])
        if issubclass(hint, BaseModel):
            return (
                hint()
                if hint is not Words
                else self.choose([Words(), Words(person="cat", positive=f"do{number}")])
            )
        if issubclass(hint, Phrase) and hint.text is Phrase.text:  # a base class
            return self.make(self.choose(hint.__subclasses__()))
        return hint(**{name: self.make(own) for name, own in parameter_types(hint).items()})


def parameter_types(kind):
    hints = typing.get_type_hints(kind)
    return {name: hint for name, hint in hints.items() if typing.get_origin(hint) is not typing.ClassVar}
