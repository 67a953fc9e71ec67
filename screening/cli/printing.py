"""Prints what a run found. Users' text is printed as text: never as markup, and without control codes."""

import re
import shutil
import sys
import textwrap
from itertools import groupby
from pathlib import Path

from screening.messages.base import Phrase
from screening.messages.grammar import counted
from screening.messages.pipeline import PublishedAgain
from screening.pipeline.outcome import Outcome
from screening.storage.versions import REPORT


def say(words: str | Phrase = "", indent: int = 0, bold: bool = False) -> None:
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(words))
    margin = " " * indent
    if not sys.stdout.isatty():
        print(margin + text)
        return
    width = min(shutil.get_terminal_size().columns, 110)
    text = textwrap.fill(
        text,
        width,
        initial_indent=margin,
        subsequent_indent=margin + "  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    print(f"\x1b[1m{text}\x1b[0m" if bold else text)


def print_outcome(project: Path, outcome: Outcome) -> int:
    """Print the outcome of a run, and return its exit status."""
    summary = outcome.summary
    if outcome.state != "withheld":
        for dataset, scenarios in groupby(summary.recommendations, key=lambda row: row[0]):
            say()
            say(dataset, bold=True)
            for _, scenario, text in scenarios:
                say(f"{scenario}: {text}", indent=2)
    for dataset, errors in groupby(summary.errors, key=lambda row: row[0]):
        say()
        say(f"Refused: {dataset}", bold=True)
        for _, text in errors:
            say(text, indent=2)
    if summary.uncompared and outcome.state == "published":
        say()
        say(summary.uncompared, bold=True)
    if outcome.damaged:
        say()
        say(PublishedAgain(outcome.damaged), bold=True)
    for dataset, text in summary.changed if outcome.state == "published" else ():
        say()
        say(f"Changed recommendation in {dataset}: {text}", bold=True)
    for dataset, text in summary.targets if outcome.state == "published" else ():
        say()
        say(f"Targets in {dataset}: {text}", bold=True)
    say()
    if outcome.state == "withheld":
        say("Nothing was published, because a dataset was refused and --strict is set.", bold=True)
    elif outcome.state == "empty":
        say(f"There are no datasets yet. Put a table in {project / 'data'}, or use `screening add FILE`.")
    else:
        if summary.warnings:
            say(f"See {counted(summary.warnings, 'warning')} in the report and in tables/problems.csv.")
        say(
            f"Published {outcome.version}."
            if outcome.state == "published"
            else f"Nothing has changed since {outcome.version}.",
            bold=True,
        )
        say(f"Report: {project / 'results' / 'latest' / REPORT}")
    return outcome.status


if __name__ == "__main__":  # the last job of plain `snakemake`
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    sys.exit(print_outcome(Path(), Outcome.read(Path(sys.argv[1]))))
