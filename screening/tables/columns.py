"""What a table and a column are, and the columns that several tables have."""

from math import inf
from typing import NamedTuple

TEXT, NUMBER, WHOLE, FLAG = "VARCHAR", "DOUBLE", "BIGINT", "BOOLEAN"


class Column(NamedTuple):
    name: str
    type: str
    meaning: str
    required: bool = False
    bounds: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()


class Table(NamedTuple):
    name: str
    meaning: str
    keys: tuple[Column, ...]  # with `dataset`, what a row is about
    values: tuple[Column, ...]

    @property
    def columns(self) -> tuple[Column, ...]:
        return (DATASET, *self.keys, *self.values)

    @property
    def subject(self) -> tuple[str, ...]:
        """The keys that name what a note is about, as opposed to how it was measured."""
        how = ("measure", "method", "statistic_name")
        return tuple(key.name for key in self.keys if key.type == TEXT and key.name not in how)


def text(name: str, meaning: str) -> Column:
    return Column(name, TEXT, meaning)


def label(name: str, meaning: str, choices: str = "") -> Column:
    """A required column of text."""
    return Column(name, TEXT, meaning, required=True, choices=tuple(choices.split()))


def numbers(bounds: tuple[float, float] | None = None, /, **meanings: str) -> tuple[Column, ...]:
    return tuple(Column(name, NUMBER, meaning, bounds=bounds) for name, meaning in meanings.items())


def shares(**meanings: str) -> tuple[Column, ...]:
    return numbers((0, 1), **meanings)


def amounts(**meanings: str) -> tuple[Column, ...]:
    return numbers((0, inf), **meanings)


def measure(names: str) -> Column:
    return label("measure", "One of " + ", ".join(f"`{name}`" for name in names.split()), names)


DATASET = text("dataset", "The dataset's name")
STUDY = label("study", "The study; `pooled`, `predicted` and `latent` are fitted models")
TEST = label("test", "The test, or a rule such as `A AND B`")
POPULATION = label("population", "The population or study")
SCENARIO = label("scenario", "The scenario")
STRATUM = text("stratum", "The stratum, if `by` is set")
STRATEGY = label("strategy", "Which tests are given, in which order, and what counts as positive")
METHOD = label(
    "method",
    "`posterior` (mean, or median for ratios) or `classical` (maximum likelihood)",
    "posterior classical",
)
MODEL = text("model", "The exact method and interval")
NOTE = text("note", "What a reader must know")
ROUND = Column("round", WHOLE, "The screening round", required=True)
INTERVAL = {"lower": "The interval's lower limit", "upper": "The interval's upper limit"}
ESTIMATE = numbers((-1, inf), estimate="The point estimate", **INTERVAL)
PROPORTION = shares(estimate="The point estimate", **INTERVAL)
RATES = shares(
    sensitivity="The chance of a positive verdict for a case",
    specificity="The chance of a negative verdict for a healthy person",
)
PROGRAMME = (POPULATION, TEST, ROUND, *shares(sensitivity="The sensitivity assumed, or its posterior mean"))
DECISION = (SCENARIO, STUDY)
LOSS_BY_STATUS = numbers(
    loss_diseased="The expected loss for a case", loss_healthy="The expected loss for a healthy person"
)

STEP = (  # of a strategy
    Column("parent", WHOLE, "The step before"),
    text("result", "The result there that leads here"),
    text("test", "The test to give now"),
    text("action", "The action to take now"),
    *shares(share="The share of people who get here", probability="Their chance of disease"),
)
