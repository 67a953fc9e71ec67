"""Writes the reference pages and the JSON schema from their declarations: python docs/generate.py"""

import inspect
import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from screening import settings
from screening.cli import projects
from screening.messages import catalogue
from screening.reading import size_limits as limits
from screening.reading.cells import synonyms
from screening.tables import TABLES

ROOT = Path(__file__).parent.parent
GENERATED = "<!-- Written by docs/generate.py. Edit the declarations, not this page. -->"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))


def words(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))


def keys(model: type[BaseModel]) -> str:
    def rows() -> Iterator[list[str]]:
        for name, field in model.model_fields.items():
            plain = not isinstance(field.default, BaseModel) and field.default not in (None, [], {})
            default = "needed" if field.is_required() else f"`{json.dumps(field.default)}`" if plain else ""
            yield [f"`{name}`", default, " ".join((field.description or "").split())]

    return table(["key", "default", "meaning"], rows())


def models_within(annotation: Any) -> Iterator[type[BaseModel]]:
    """Every group of keys that a type can hold, at any depth."""
    inner = get_args(annotation)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        inner = tuple(field.annotation for field in annotation.model_fields.values())
    for one in inner:
        yield from models_within(one)


def settings_page() -> Iterator[str]:
    yield "# Settings"
    yield (
        "Every key is optional unless marked. An unknown or repeated key is refused. "
        "`1e6` is a number, and `no` is\n"
        "text. [dataset.schema.json](../dataset.schema.json) lets an editor complete and check the keys."
    )
    sections: dict[str, type[BaseModel]] = {
        "dataset.yaml": settings.DatasetSettings,
        "values": settings.Values,
        "priors": settings.Priors,
        "priors.pooling": settings.PoolingPrior,
        "reference_accuracy": settings.ReferenceAccuracy,
        "latent_class": settings.LatentClass,
        "missed_cases": settings.MissedCasesSettings,
        "missed_cases.expected_cases": settings.ExpectedCases,
        "missed_cases.rescreen": settings.Rescreen,
        "precision": settings.Precision,
        "A scenario": settings.Scenario,
        "A scenario's prevalence": settings.PrevalenceSource,
        "A scenario's losses": settings.Losses,
        "A scenario's treatment": settings.Treatment,
        "Each of a scenario's actions": settings.Action,
        "A range, in place of any loss, cost or QALY of a scenario": settings.Range,
        "A scenario's targets": settings.Targets,
        "A scenario's words": settings.Words,
        "screening.yaml": settings.ProjectSettings,
    }
    for model in models_within(settings.DatasetSettings):  # one that has no title here goes by its own name
        if not any(issubclass(listed, model) for listed in sections.values()):
            sections[model.__name__] = model
    for title, model in sections.items():
        yield f"## {title}\n\n{keys(model)}"


def results_page() -> Iterator[str]:
    yield "# Result tables"
    yield (
        "Each table is in `tables/NAME.csv`, `screening.duckdb` and `results.xlsx`, and starts with the "
        "column\n"
        "`dataset`. Columns in bold say what a row is about. "
        "Proportions run from 0 to 1, `inf` is infinite, and an empty\n"
        "cell is undefined; a value taken as known has no limits. "
        "In CSV, text that a spreadsheet would run as a formula\n"
        "gets a leading `'`. Later releases may add tables and columns, so select columns by name."
    )
    for one in TABLES.values():
        rows = [(f"**`{c.name}`**" if c in one.keys else f"`{c.name}`", c.meaning) for c in one.columns[1:]]
        yield f"## {one.name}\n\n{one.meaning}.\n\n{table(['column', 'meaning'], rows)}"


def vocabulary_page() -> Iterator[str]:
    yield "# What the reader knows"
    yield "## Headings"
    yield (
        "Case, spaces and punctuation do not matter, nor does a remark in brackets or a prefix such as "
        '"No. of".\n'
        "A bare `lower`, `upper` or `95% CI` belongs to the sensitivity or specificity on its left."
    )
    # Limits are every spelling of the measure times every spelling of the end; the first few show the way.
    rows = [
        (
            f"`{role}`",
            words(names[:12]) + " and the like" if role.endswith(("lower", "upper")) else words(names),
        )
        for role, names in synonyms.HEADINGS.items()
    ]
    yield table(["our name", "also"], rows)
    yield f"With no `test` column, one of these names the test: {words(synonyms.OTHER_TEST_HEADINGS)}."
    yield "## Values"
    yield table(
        ["meaning", "values"], [(meaning, words(names)) for meaning, names in synonyms.RESULTS.items()]
    )
    yield (
        "In a reference column, the headings listed for `diseased` and `healthy` are understood as values "
        "too."
    )
    yield (
        f"A row labelled {words(synonyms.TOTALS)} is a total. "
        f"So is {words(synonyms.LOOSE_TOTALS)}, if it is the sum of others."
    )
    yield "## Never taken for a test"
    yield f"A heading with one of these words in it: {words(synonyms.COVARIATE_WORDS)}."
    yield f"A heading that is one of: {words(synonyms.COVARIATES)}."
    yield "## Limits"
    size = limits.MEGABYTE
    yield table(
        ["what", "at most"],
        [
            (
                "A list of people in CSV or Parquet",
                f"{limits.FILE_BYTES // size:,} MB, {limits.TABLE_ROWS:,} different rows",
            ),
            (
                "Any other table",
                f"{limits.TABLE_BYTES // size} MB of text, {limits.TABLE_ROWS:,} rows",
            ),
            ("Columns", f"{limits.COLUMNS:,}, of which {limits.TESTS_IN_A_TABLE} tests"),
            ("A cell", f"{limits.LINE_BYTES // size} MB"),
            (
                "A workbook",
                f"{limits.UNPACKED_BYTES // size:,} MB unpacked, {limits.WORKBOOK_CELLS:,} cells a sheet",
            ),
            (
                "A file of Stata, SPSS, SAS or R",
                f"{limits.UNPACKED_BYTES // size:,} MB unpacked, {limits.STORED_CELLS:,} cells a table",
            ),
            (
                "Opening either",
                f"{limits.OPENING_SECONDS} s, {limits.OPENING_MEMORY // size:,} MB of memory",
            ),
            (
                "A settings file",
                f"{limits.YAML_BYTES // size} MB, {limits.YAML_DEPTH} levels, {limits.YAML_VALUES:,} values",
            ),
        ],
    )


def messages_page() -> Iterator[str]:
    yield "# Messages"
    yield (
        "Every error, warning and note has a code, which never changes; its wording may. The codes are\n"
        "in the tables `problems` and `notes`, and `screening check` prints them in brackets.\n\n"
        "`silence: [column-not-read]` in a dataset's settings hides the warnings with that code. They\n"
        "stay in `problems`, with `silenced` true. An error cannot be silenced."
    )
    introductions = {
        "error": "An error refuses its dataset, or stops the command.",
        "warning": "The dataset is analysed. A warning may also stand beside a number, as a note.",
        "note": "A note stands beside a number.",
    }
    for severity, introduction in introductions.items():
        rows = []
        for code, kind in sorted(catalogue.by_code().items()):
            if kind.severity == severity:
                meaning, _, remedy = inspect.cleandoc(kind.__doc__ or "").partition("\n\n")
                rows.append([f"`{code}`", *(" ".join(part.split()) for part in (meaning, remedy))])
        yield f"## {severity.capitalize()}s\n\n{introduction}"
        yield table(["code", "what it means", "what to do"], rows)


def files() -> dict[Path, str]:
    pages = {
        "messages": messages_page,
        "settings": settings_page,
        "results": results_page,
        "vocabulary": vocabulary_page,
    }
    found = {
        ROOT / f"docs/{name}.md": "\n\n".join([GENERATED, *page()]) + "\n" for name, page in pages.items()
    }
    return found | {ROOT / projects.SCHEMA: projects.schema_text()}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
