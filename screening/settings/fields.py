"""The types of value that several keys share, and a base class that refuses unknown keys.

A validator raises `InputError` with a message from `messages/settings.py`. Pydantic passes it on unchanged.
"""

from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from screening.messages import settings as messages
from screening.problems import InputError

T = TypeVar("T")
TAGS = PLAIN, MAPPING = "<plain>", "<mapping>"  # of the two shapes that one key may take


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_text(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float) else value


def shape_of(value: Any) -> str:
    """The tag by which pydantic chooses between a plain value and a mapping."""
    return MAPPING if isinstance(value, dict | BaseModel) else PLAIN


Name = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float)]
Names = Annotated[list[Name], BeforeValidator(as_list, json_schema_input_type=list[Name] | Name)]
Word = Annotated[Name, Field(min_length=1, max_length=60)]
Money = Annotated[float, Field(ge=-1e18, le=1e18)]
Amount = Annotated[float, Field(ge=0, le=1e18)]
Positive = Annotated[float, Field(gt=0, le=1e18)]
Size = Annotated[int, Field(gt=0, le=10**12)]
Chance = Annotated[float, Field(gt=0, lt=1)]
Sensitivity = Annotated[float, Field(gt=0, le=1)]
Several = Annotated[list[T], BeforeValidator(as_list), Field(min_length=1)]


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)

    def _one_of(self, *forms: set[str]) -> Self:
        """Refuse unless the keys that are given are exactly those of one form."""
        given = {key for key in set().union(*forms) if getattr(self, key) is not None}
        if given not in forms:
            raise InputError(messages.KeysOfOneForm([tuple(sorted(form)) for form in forms if form]))
        return self
