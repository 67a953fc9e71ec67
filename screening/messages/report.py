"""What the report, the workbook and a run's summary say when they cannot show everything."""

from screening.messages import numbers
from screening.messages.base import Phrase, WarningMessage


class SectionNotWritten(WarningMessage):
    """A fault in screening kept one dataset's part of the report from being written. Its results are stored.

    Read the results in the tables, and report the fault.
    """

    code = "report-section-not-written"
    fault: str  # the exception, as Python prints it

    def text(self) -> str:
        return (
            f"A fault in screening ({self.fault}) kept this part of the report from being written. "
            "The results are in the tables."
        )


class TooLongForWorkbook(Phrase):
    table: str
    rows: int

    def text(self) -> str:
        return (
            f"This table has {numbers.count(self.rows)} rows, too many to be useful here. "
            f"All of it is in tables/{self.table}.csv."
        )


class MoreErrors(Phrase):
    def text(self) -> str:
        return "There are more; `screening check` lists them all."
