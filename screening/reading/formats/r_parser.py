"""rdata's parsers, extended by two type codes that any saved model has and at which rdata stops.

`rdata.parser.parse_data` takes no parser of ours, so the parser for a file's format is chosen here.
"""

import re
import sys

from rdata.parser import DEFAULT_ALTREP_MAP, RData, RObject, RObjectType
from rdata.parser._ascii import ParserASCII
from rdata.parser._binary import ParserBinary
from rdata.parser._parser import BYTECODE_SPECIAL_SET, Parser
from rdata.parser._xdr import ParserXDR

# R's base namespace, and the value of a promise that was never forced. They hold nothing, and pass as NULL.
_EMPTY_TYPES = (250, 252)
# A workspace has a line of its own before the line that names the format.
_START = re.compile(rb"(?:RD[XAB][23]\n)?(X|A|A\r|B)\n")


class _AcceptsEmptyTypes(Parser):
    _at_header = False  # whether the next integer gives the type of an object

    def parse_R_object(
        self,
        reference_list: list[RObject] | None = None,
        bytecode_rep_list: list[RObject | None] | None = None,
        info_int: int | None = None,
    ) -> RObject:
        # Within byte code, some objects have no header beyond `info_int`, which has been read.
        self._at_header = info_int is None or RObjectType(info_int) not in BYTECODE_SPECIAL_SET
        return super().parse_R_object(reference_list, bytecode_rep_list, info_int)

    def parse_int(self) -> int:
        is_header, self._at_header = self._at_header, False
        value = super().parse_int()
        return RObjectType.NILVALUE.value if is_header and value in _EMPTY_TYPES else value


class _XDR(_AcceptsEmptyTypes, ParserXDR):
    pass


class _ASCII(_AcceptsEmptyTypes, ParserASCII):
    pass


class _Binary(_AcceptsEmptyTypes, ParserBinary):
    pass


_PARSERS: dict[bytes, type[_XDR | _ASCII | _Binary]] = {
    b"X": _XDR,
    b"A": _ASCII,
    b"A\r": _ASCII,
    b"B": _Binary,
}


def parse(data: bytes) -> RData:
    """The objects of an .rds or .RData file that is not compressed."""
    start = _START.match(data)
    if start is None:
        raise ValueError("not in R's serialization format")
    body = memoryview(data)[start.end() :]
    parser = _PARSERS[start[1]](body, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP)
    # Each object of a workspace lies one level deeper than the last, and a level here takes two calls.
    depth = sys.getrecursionlimit()
    sys.setrecursionlimit(2 * depth)
    try:
        parsed = parser.parse_all()
    finally:
        sys.setrecursionlimit(depth)
    parser.check_complete()
    return parsed
