"""The commands that the Snakemake rules run. A job may start afresh, so each imports only what it needs."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

import duckdb

from screening.messages.pipeline import StepNotFinished


def main(words: Sequence[str]) -> int:
    """Run one job, and give its exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("step")
    parser.add_argument("--input", nargs="+", type=Path, required=True)
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    arguments = parser.parse_args(words)
    (first, *rest), outputs = arguments.input, arguments.output
    gc.set_threshold(200_000)  # large tables make millions of small objects and no cycles
    try:
        if arguments.step == "load":
            from screening.pipeline import load

            load.run(first, *outputs)
        elif arguments.step == "figures":
            from screening.pipeline import draw

            draw.run(arguments.input, *outputs)
        elif arguments.step == "publish":
            from screening.pipeline import publish

            publish.run(first, rest)
        else:
            from screening.pipeline import stage

            stage.run(arguments.step, first, rest, *outputs)
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        print(StepNotFinished(arguments.step, str(error)), file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
