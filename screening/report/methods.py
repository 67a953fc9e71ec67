"""A dataset's methods as one paragraph for a paper, from what its stages recorded in `methods`."""

from collections.abc import Iterator
from typing import NamedTuple

import screening
from screening.labels import SEED_TOPIC, SENTENCE, SOURCE
from screening.messages.numbers import stated_proportion
from screening.storage.views import View

_ESTIMATES = ("accuracy", "prevalence", "predictive_values", "association")
_OTHER_LIMITS = (("missed_cases", "lower"), ("outcomes", "lower"), ("ranking", "inb_lower"))
_RATIOS = ("lr_positive", "odds_ratio")


class Methods(NamedTuple):
    text: str  # empty for a version that was stored without its methods
    sources: list[str]  # the references that the text cites, in alphabetical order


def paragraph(view: View) -> Methods:
    rows = view.rows("methods", kind=SENTENCE)
    if not rows:
        return Methods("", [])
    sentences = [row["text"] for row in rows if row["topic"] != SEED_TOPIC]
    sentences += _intervals(view)
    sentences += [row["text"] for row in rows if row["topic"] == SEED_TOPIC]
    sentences.append(f"The analysis was made with the Python package screening {screening.__version__}.")
    sources = {row["text"] for row in view.rows("methods", kind=SOURCE)}
    return Methods(" ".join(dict.fromkeys(sentences)), sorted(sources))


def _intervals(view: View) -> Iterator[str]:
    rows = [row for table in _ESTIMATES for row in view.tables[table] if row["lower"] is not None]
    methods, level = {row["method"] for row in rows}, stated_proportion(view.level)
    if "posterior" in methods:
        ratios = " (medians for ratios)" if any(row.get("measure") in _RATIOS for row in rows) else ""
        beside = f"; classical estimates with {level} confidence intervals are given beside them"
        yield (
            f"Estimates are posterior means{ratios} with equal-tailed {level} credible intervals"
            f"{beside if 'classical' in methods else ''}."
        )
    elif any(row[column] is not None for table, column in _OTHER_LIMITS for row in view.tables[table]):
        yield f"Estimates are posterior means with equal-tailed {level} credible intervals."
