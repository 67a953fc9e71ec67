"""A settings file that is no valid YAML, and keys and values that do not have the form that is asked for."""

from collections.abc import Sequence
from typing import Literal

from screening.messages import numbers
from screening.messages.base import ErrorMessage
from screening.messages.grammar import counted, listed_in_full, suggestion

_LONGEST_VALUE = 60  # letters that are quoted


class InvalidYaml(ErrorMessage):
    """The settings file breaks the syntax of YAML, often by its indentation or by a bracket left open.

    Correct the line that is named. Put a value that holds `:` or `#` in quotes.
    """

    code = "yaml-invalid"
    parser_errors: Sequence[str]  # in the YAML library's own words

    def text(self) -> str:
        return f"This is not valid YAML: {', '.join(self.parser_errors)}."


class SettingsUnreadable(ErrorMessage):
    """The settings file cannot be opened, or holds characters that YAML does not allow.

    Check its permissions, and save it again as plain text.
    """

    code = "settings-unreadable"
    system_error: str

    def text(self) -> str:
        return f"The settings cannot be read: {self.system_error}."


class SettingsNotUtf8(ErrorMessage):
    """The settings file is in an encoding other than Unicode.

    Save it again as UTF-8.
    """

    code = "settings-not-utf8"

    def text(self) -> str:
        return "The file is not in UTF-8. Save it again as UTF-8."


class SettingsTooComplex(ErrorMessage):
    """The settings have more values or deeper nesting than the limit, once every YAML alias is written out.

    Look for an alias that refers to itself, or for brackets that are repeated by mistake.
    """

    code = "settings-too-complex"
    most_levels: int
    most_values: int | None  # None if it is known that the nesting is at fault

    def text(self) -> str:
        if self.most_values is None:
            return f"The settings are nested deeper than the limit of {self.most_levels} levels."
        values = numbers.count(self.most_values)
        return f"The settings pass the limit of {values} values or {self.most_levels} levels."


class KeyNotText(ErrorMessage):
    """A key starts with a bracket, so YAML takes it for a list or a mapping.

    Put the key in quotes.
    """

    code = "key-not-text"

    def text(self) -> str:
        return "A key must be plain text; put it in quotes."


class RepeatedKey(ErrorMessage):
    """A key stands twice in one place, and one of its values would be lost.

    Keep one, and put all that belongs to it beneath it.
    """

    code = "repeated-key"
    name: str
    first_line: int

    def text(self) -> str:
        return f'The key "{self.name}" is repeated from line {self.first_line}. Keep one.'


class UnknownKey(ErrorMessage):
    """The settings have no key of this name in this place.

    Correct its spelling or its indentation. The page on settings lists every key.
    """

    code = "unknown-key"
    name: str
    known: Sequence[str]

    def text(self) -> str:
        return f'"{self.name}" is not a known key. {suggestion(self.name, self.known)}'


class MissingKey(ErrorMessage):
    """A key that has no default is left out.

    Add it.
    """

    code = "key-missing"
    name: str

    def text(self) -> str:
        return f'"{self.name}" is needed here.'


class MissingValue(ErrorMessage):
    """A key has nothing after it, or a list has an empty item.

    Give it a value, or remove it.
    """

    code = "setting-blank"

    def text(self) -> str:
        return "A value is missing here."


class IncompletePair(ErrorMessage):
    """A key that takes two numbers, such as the weights of a prior, has fewer.

    Write both, as `[a, b]`.
    """

    code = "setting-needs-two-numbers"

    def text(self) -> str:
        return "This needs two numbers, as [a, b]."


def _not_allowed(given: str, requirement: str) -> str:
    hint = " Write a proportion, such as 0.12 for 12%." if given.endswith("%") else ""
    return f"{given[:_LONGEST_VALUE]} is not allowed: it should {requirement}.{hint}"


ValueType = Literal["number", "finite", "integer", "boolean", "string", "list", "mapping", "other"]
_TYPE_NAMES = {
    "number": "a valid number",
    "finite": "a finite number",
    "integer": "a valid integer",
    "boolean": "true or false",
    "string": "a valid string",
    "list": "a valid list",
}


class WrongType(ErrorMessage):
    """A value is of another type than its key takes, such as a word in place of a number.

    See the page on settings for what the key takes. Write a percentage as a proportion.
    """

    code = "setting-wrong-type"
    given: str
    expected: ValueType

    def text(self) -> str:
        if self.expected == "mapping":
            return "This needs keys with values, such as `key: value`."
        name = _TYPE_NAMES.get(self.expected, "another kind of value")
        return _not_allowed(self.given, f"be {name}")


class UnknownChoice(ErrorMessage):
    """A key takes one of a few words, and this is none of them.

    Use one of the words that the message lists.
    """

    code = "unknown-setting-value"
    given: str
    choices: Sequence[str]

    def text(self) -> str:
        choices = listed_in_full([f"'{choice}'" for choice in self.choices], "or")
        return _not_allowed(self.given, f"be {choices}")


Relation = Literal["gt", "ge", "lt", "le"]


class OutOfRange(ErrorMessage):
    """A number lies outside the range that its key allows.

    Correct it. Proportions run from 0 to 1, so 12% is written 0.12.
    """

    code = "setting-out-of-range"
    given: str
    relation: Relation
    limit: float
    proportion: float | None = None  # what was meant, if it looks like a percentage

    def text(self) -> str:
        side = "greater" if self.relation in ("gt", "ge") else "less"
        or_equal = " or equal to" if self.relation in ("ge", "le") else ""
        words = _not_allowed(self.given, f"be {side} than{or_equal} {numbers.stated(self.limit)}")
        if self.proportion is None:
            return words
        return f"{words} For {self.given}%, write {numbers.typed(self.proportion)}."


class WrongLength(ErrorMessage):
    """A list has too few or too many items for its key, or a name too few or too many characters.

    Lengthen or shorten it, as the message says.
    """

    code = "setting-wrong-length"
    given: str
    bound: Literal["least", "most"]
    limit: int
    unit: Literal["item", "character"]

    def text(self) -> str:
        return _not_allowed(self.given, f"have at {self.bound} {counted(self.limit, self.unit)}")
