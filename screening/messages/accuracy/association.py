"""Notes in the table `association`."""

from screening.messages.base import Note


class EmptyExposureGroup(Note):
    """Nobody was exposed, or nobody was unexposed, so the groups cannot be compared.

    Check the table's four counts.
    """

    code = "empty-exposure-group"

    def text(self) -> str:
        return "One group has nobody in it."


class RisksAssumeCohort(Note):
    """Risks need a sample that was not chosen by outcome, and no `design` says how people were sampled.

    Set `design: cohort`; or `design: case-control`, which gives the odds ratio alone.
    """

    code = "risks-assume-cohort"

    def text(self) -> str:
        return "Does not hold if people were sampled by outcome."
