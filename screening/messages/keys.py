"""Keys of the settings within messages."""


class Key(str):
    """A dotted key of the settings, such as `missed_cases.sensitivity`.

    A library function takes some keys as arguments of its own. It finds them among a message's parameters by
    this type, and shortens them to what its caller wrote.
    """

    __slots__ = ()
