"""A scenario's key `words`: what the report calls those who are tested, and what is done."""

from screening.settings.fields import Keys, Word


class Words(Keys):
    person: Word = "person"
    """What is tested, such as `donation`."""
    people: Word | None = None
    """Its plural, such as `geese`. Left out: the plural of a usual noun, and otherwise `individuals`."""
    positive: Word | None = None
    """What is done after a positive verdict, such as `discard`. Left out: treat."""
    negative: Word | None = None
    """What is done after a negative one, such as `release`."""
