"""Draws the figures and writes the report, for results in memory."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

from screening.api.argument_errors import refused
from screening.api.snapshot import Snapshot
from screening.figures.gallery import KINDS, draw_all
from screening.figures.style import Drawing
from screening.messages import library as messages
from screening.pipeline import draw
from screening.report import pages
from screening.storage import database, versions
from screening.storage.views import View, views


def select_figure(view: View, kind: str | None, scenario: str | None, study: str | None) -> Figure:
    """Draw the one figure of this kind, or with this file name. Without `kind`, draw the first."""
    for column, wanted in (("scenario", scenario), ("study", study)):
        known = dict.fromkeys(row[column] for row in view.tables["scenarios"])
        if wanted is not None and wanted not in known:
            raise refused(column, messages.NotAmongResults(column, wanted, list(known)))

    def matches_place(drawing: Drawing) -> bool:
        asked = zip((scenario, study), drawing.place, strict=True)
        return all(wanted in (None, own) or not own for wanted, own in asked)

    if kind is None:
        first = next(filter(matches_place, draw_all(view)), None)
        if first is None:
            raise refused("kind", messages.NoFigure())
        return first.figure
    name = re.sub(r"[^a-z0-9]+", "-", kind.lower())
    kinds = [name] if name in KINDS else [one for one in KINDS if name.startswith(one)]
    drawn = list(filter(matches_place, draw_all(view, kinds)))
    found = [one for one in drawn if name in (one.kind, one.name)]
    found = found or [one for one in drawn if re.fullmatch(f"{name}-[0-9a-f]{{8}}", one.name)]  # as slugs end
    if len(found) == 1:
        return found[0].figure
    if found:
        raise refused("kind", messages.SeveralAnswers("figure", [one.name for one in found]))
    present = dict.fromkeys(one.kind for one in draw_all(view) if matches_place(one))
    raise refused("kind", messages.NotAmongResults("figure", kind, list(present)))


def report_page(snapshot: Snapshot) -> bytes:
    manifest = snapshot.manifest
    if pages.is_split(manifest):
        raise refused("dataset", messages.TooManyDatasetsForOnePage(pages.MOST_IN_ONE_FILE))
    with snapshot.connect() as connection, TemporaryDirectory() as scratch:
        folder = Path(scratch)
        found = views(connection, snapshot.analysed, manifest.settings["level"])
        database.put_records(
            connection,
            database.FIGURES,
            {view.name: draw.write_figures(view, folder, ["svg"])[0] for view in found},
        )
        pages.write(connection, manifest, folder, done=(), alone=True)
        return (folder / versions.REPORT).read_bytes()
