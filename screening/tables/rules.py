"""The tables of stage 4, rules."""

from screening.tables.columns import DECISION, NOTE, STEP, STRATEGY, WHOLE, Column, Table, numbers, text

REGIONS = Table(
    "regions",
    "Where each strategy is best, all else fixed",
    (
        *DECISION,
        text("axis", "`prevalence`, `threshold` or `false_positive_loss`"),
        *numbers(start="Where the region starts"),
    ),
    (*numbers(end="Where it ends"), STRATEGY, NOTE),
)

TREES = Table(
    "trees",
    "The `adaptive` strategy, a row for each step",
    (*DECISION, Column("node", WHOLE, "The step's number; 1 is the first")),
    STEP,
)
