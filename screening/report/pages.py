"""report.html: one file, or for many datasets an index with a page for each."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from screening.messages.grammar import counted
from screening.messages.numbers import stated_proportion
from screening.report import sections, summary
from screening.storage import database, versions
from screening.storage.database import Connection
from screening.storage.versions import Manifest
from screening.storage.views import views

MOST_IN_ONE_FILE = 40
_MOST_CHANGED, _VIEWS_AT_ONCE = 40, 200


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(slug=versions.slug, counted=counted)
    return environment


def page_of(dataset: str) -> str:
    return f"report/{versions.slug(dataset)}.html"


def is_split(manifest: Manifest) -> bool:
    return sum(entry["status"] == versions.OK for entry in manifest.datasets.values()) > MOST_IN_ONE_FILE


def write(
    connection: Connection, manifest: Manifest, folder: Path, done: Collection[str], alone: bool = False
) -> None:
    """Writes the report. The folder must hold the figures, and the pages of the datasets in `done`.

    A page that will stand alone links to no table.
    """
    entries, split = database.get_entries(connection), is_split(manifest)
    names = [name for name, entry in entries.items() if entry.status == versions.OK]
    shared = {"level": stated_proportion(manifest.settings["level"]), "root": "../" * split}
    waiting, on_index = [name for name in names if name not in done], []
    figure_folder = sections.FigureFolder(folder, embed=not split)
    for start in range(0, len(waiting), _VIEWS_AT_ONCE):
        some = waiting[start : start + _VIEWS_AT_ONCE]
        for view in views(connection, some, manifest.settings["level"], to_draw=False):
            section = sections.build(view, figure_folder)
            if split:
                _render("dataset.html.j2", folder / page_of(view.name), section=section, **shared)
            else:
                on_index.append(section)

    advice, errors = defaultdict(list), defaultdict(list)
    for name, scenario, text in manifest.summary.recommendations:
        advice[name].append((scenario, text))
    for name, text in manifest.summary.errors:
        errors[name].append(text)
    first_findings = {section.name: section.findings[:1] for section in on_index if not section.scenarios}
    warnings = summary.warning_counts(connection) | {
        section.name: section.warning_count for section in on_index
    }
    contents = [
        {
            "name": name,
            "title": entries[name].title,
            "advice": advice[name],
            "findings": first_findings.get(name, []),
            "warning_count": warnings.get(name, 0),
            "link": page_of(name) if split else f"#d-{versions.slug(name)}",
        }
        for name in names
    ]
    changes = list(_changes(connection)) if manifest.previous else []
    _render(
        "report.html.j2",
        folder / versions.REPORT,
        manifest=manifest,
        refused=errors,
        changes=changes[:_MOST_CHANGED],
        more_changes=max(len(changes) - _MOST_CHANGED, 0),
        contents=contents,
        sections=on_index,
        **shared | {"root": None if alone else ""},
    )


def _render(template: str, path: Path, **values: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(_templates().get_template(template).render(values), encoding="utf-8")


def _changes(connection: Connection) -> Iterator[tuple[str, str]]:
    """A line for each dataset that was added, removed or no longer refused, or whose estimates moved."""
    query = """
        SELECT dataset, kind, count(*) AS n, min(cause) AS cause FROM changes
        WHERE kind IN ('added', 'removed', 'mended', 'estimate')
        GROUP BY dataset, kind ORDER BY kind = 'estimate', dataset
    """
    for row in database.records(connection, query):
        moved = f"{counted(row['n'], 'estimate')} moved, appeared or went. Cause: {row['cause']}."
        yield row["dataset"], moved if row["kind"] == "estimate" else f"{row['kind']}."
