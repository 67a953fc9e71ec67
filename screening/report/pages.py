"""report.html: one file, or for many datasets an index with a page for each."""

import base64
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from screening.problems import Problem
from screening.report import answers, exhibits, explorer, findings, meeting
from screening.report.scenario import FIRST_CHART, PATHWAYS, ScenarioView
from screening.storage import database, versions
from screening.storage.database import Connection, Picture
from screening.storage.versions import Manifest
from screening.storage.views import View, views

MOST_IN_ONE_FILE = 40
_MOST_WARNINGS, _MOST_CHANGED, _VIEWS_AT_ONCE = 15, 40, 200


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
    environment.filters["slug"] = versions.slug
    return environment


def page_of(dataset: str) -> str:
    return f"report/{versions.slug(dataset)}.html"


def is_split(manifest: Manifest) -> bool:
    return sum(entry["status"] == versions.OK for entry in manifest.datasets.values()) > MOST_IN_ONE_FILE


def write(connection: Connection, manifest: Manifest, folder: Path, done: Collection[str]) -> None:
    """The figures must be in the folder already. `done` names the datasets whose own pages are too."""
    entries, split = database.get_entries(connection), is_split(manifest)
    names = [name for name, entry in entries.items() if entry.status == versions.OK]
    shared = {"level": f"{100 * manifest.settings['level']:g}%", "root": "../" * split}
    waiting, sections = [name for name in names if name not in done], []
    for start in range(0, len(waiting), _VIEWS_AT_ONCE):
        for view in views(connection, waiting[start : start + _VIEWS_AT_ONCE], manifest.settings["level"]):
            section = _guarded(view, None if split else folder)
            if split:
                _render("dataset.html.j2", folder / page_of(view.name), section=section, **shared)
            else:
                sections.append(section)

    advice, errors = defaultdict(list), defaultdict(list)
    for name, scenario, text in manifest.summary.recommendations:
        advice[name].append((scenario, text))
    for name, text in manifest.summary.errors:
        errors[name].append(text)
    firsts = {section["name"]: section["findings"][:1] for section in sections if not section["scenarios"]}
    contents = [
        {
            "name": name,
            "title": entries[name].title,
            "advice": advice[name],
            "findings": firsts.get(name, []),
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
        sections=sections,
        **shared | {"root": ""},
    )


def _render(template: str, path: Path, **values: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(_templates().get_template(template).render(values), encoding="utf-8")


def _changes(connection: Connection) -> Iterator[tuple[str, str]]:
    """A line for each dataset that was added, removed or mended, or whose estimates moved."""
    query = """
        SELECT dataset, kind, count(*) AS n, min(cause) AS cause FROM changes
        WHERE kind IN ('added', 'removed', 'mended', 'estimate')
        GROUP BY dataset, kind ORDER BY kind = 'estimate', dataset
    """
    for row in database.records(connection, query):
        moved = f"{row['n']:,} estimate(s) moved, appeared or went. Cause: {row['cause']}."
        yield row["dataset"], moved if row["kind"] == "estimate" else f"{row['kind']}."


def _guarded(view: View, folder: Path | None) -> dict[str, Any]:
    """A fault in one dataset's wording must not keep every other dataset from being published."""
    try:
        return _section(view, folder)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        said = (
            f"A fault in screening ({error!r}) kept this part of the report from being written. "
            "The results are in the tables."
        )
        empty: dict[str, Any] = {
            key: [] for key in ("scenarios", "findings", "figures", "exhibits", "assumptions")
        }
        return {"name": view.name, "entry": view.entry, **empty, "warnings": [said], "warning_count": 1}


def _section(view: View, folder: Path | None) -> dict[str, Any]:
    """With a folder, the figures are embedded from it; without, they are linked."""

    def figure(picture: Picture) -> dict[str, str]:
        source = f"../{picture.path}"
        if folder:
            source = (
                "data:image/svg+xml;base64," + base64.b64encode((folder / picture.path).read_bytes()).decode()
            )
        return {"source": source, "title": picture.title, "description": picture.description}

    def scenario(own: ScenarioView) -> dict[str, Any]:
        pictures = [
            p for p in view.pictures if (p.scenario, p.study) == (own.row["scenario"], own.row["study"])
        ]
        # A recommended tree is the answer itself, so it stands with the advice.
        charts = PATHWAYS if own.is_programme else [FIRST_CHART] * own.recommends_tree
        leading = [p for p in pictures if Path(p.path).stem in map(own.figure_name, charts)]
        return {
            "label": own.label,
            "answer": answers.of(own),
            "meeting": meeting.of(own) if own.is_programme else None,
            "leading": list(map(figure, leading)),
            "figures": [figure(picture) for picture in pictures if picture not in leading],
            "exhibits": list(exhibits.of_scenario(own)),
            "explorer": explorer.coefficients(own) if own.decides else None,
            "scope": explorer.scope(own) if own.decides else "",
        }

    warnings = [
        str(Problem(**{key: row[key] for key in Problem._fields}))
        for row in view.tables["problems"][:_MOST_WARNINGS]
    ]
    return {
        "name": view.name,
        "entry": view.entry,
        "scenarios": [scenario(ScenarioView(view, row)) for row in view.tables["scenarios"]],
        "findings": list(findings.of(view)),
        "figures": [figure(picture) for picture in view.pictures if not picture.scenario],
        "exhibits": list(exhibits.of_dataset(view)),
        "assumptions": findings.assumptions(view),
        "warnings": warnings,
        "warning_count": view.lengths["problems"],
    }
