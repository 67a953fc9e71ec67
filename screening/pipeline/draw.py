"""The job that draws a batch's figures from its result tables."""

from collections.abc import Sequence
from pathlib import Path

from screening.analysis.rows import problem_rows
from screening.figures import style
from screening.figures.gallery import draw_all
from screening.messages.pipeline import FontLacksCharacters
from screening.pipeline import checked
from screening.pipeline.batch import Batch
from screening.problems import Problem, with_silence
from screening.settings import DatasetSettings
from screening.storage import database, versions
from screening.storage.database import StoredFigure
from screening.storage.views import View, views


def run(databases: Sequence[Path], output: Path) -> None:
    batch = Batch(output.parent, "figures")
    names = batch.plan.batches[batch.folder.name]
    with database.connect() as connection:
        database.create_schemas(connection)
        database.merge(connection, [(path, names) for path in databases], withheld=())
        found = views(connection, names, batch.settings.level)
        entries = database.get_entries(connection)
    stored_figures: dict[str, list[StoredFigure]] = {}
    rows = {}
    for view in found:
        warnings: list[Problem] = []
        with batch.catching_errors(view.name) as errors:
            if not view.rows("problems", severity="error"):
                stored_figures[view.name], warnings = write_figures(
                    view, batch.folder, batch.settings.figure_formats
                )
        if warnings:
            settings = DatasetSettings.model_validate_json(entries[view.name].settings)
            warnings = with_silence(warnings, settings.silence)
        rows[view.name] = list(problem_rows([*errors, *warnings]))
    with database.writing(output) as connection:
        database.put_records(connection, database.FIGURES, stored_figures)
        checked.store(connection, rows, batch.step)


def write_figures(
    view: View, folder: Path, formats: Sequence[str]
) -> tuple[list[StoredFigure], list[Problem]]:
    """Draw one dataset's figures into a folder, and return their records and any warning."""
    stored_figures, lacking = [], set()
    with_own_font = [format for format in formats if format != "svg"]
    for drawing in draw_all(view):
        path = f"figures/{versions.slug(view.name)}/{drawing.name}.svg"
        stored_figure = StoredFigure(path, *drawing.place, drawing.title, drawing.description)
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        for format, file in stored_figure.files(formats).items():
            (folder / file).write_bytes(style.save(drawing.figure, format))
        stored_figures.append(stored_figure)
        if with_own_font:
            lacking |= style.lacking_letters(drawing.figure)
    if not lacking:
        return stored_figures, []
    return stored_figures, [Problem(FontLacksCharacters(with_own_font, sorted(lacking)))]
