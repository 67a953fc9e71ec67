"""Writes a version's files into a hidden folder, before it is published."""

from dataclasses import dataclass, field
from pathlib import Path

from screening.pipeline.plan import Plan
from screening.reading.files import sha256
from screening.report import pages, workbook
from screening.storage import database, disk, integrity, versions
from screening.storage.database import Connection
from screening.storage.versions import Manifest


@dataclass
class Draft:
    folder: Path
    plan: Plan
    before: Manifest | None  # of the version that unchanged datasets come from
    _intact: dict[str, bool] = field(default_factory=dict, init=False)

    @property
    def previous(self) -> Path:
        return self.folder.with_name(str(self.plan.previous))

    def inherits(self, name: str) -> bool:
        """Whether the version before has this file, as its manifest describes it."""
        if name not in self._intact:
            self._intact[name] = self.before is not None and self.before.intact(self.previous, name)
        return self._intact[name]

    def fill(self, connection: Connection, manifest: Manifest) -> None:
        """Write the tables, report and workbook, link the figures, and list them all in the manifest."""
        (self.folder / "tables").mkdir()
        homes = {
            name: Path(self.plan.folder, batch)
            for batch, names in self.plan.batches.items()
            for name in names
        }
        for name, stored_figures in database.get_records(connection, database.FIGURES).items():
            for stored_figure in stored_figures:
                for file in stored_figure.files(self.plan.settings["figure_formats"]).values():
                    self._link(homes.get(name, self.previous), file)
        kept = {
            name
            for name in self.plan.reused
            if pages.is_split(manifest) and self.inherits(pages.page_of(name))
        }
        for name in kept:
            self._link(self.previous, pages.page_of(name))
        with database.exporting(connection, self.folder / "tables"):
            pages.write(connection, manifest, self.folder, done=kept)
            workbook.write(connection, manifest.created, self.folder / versions.WORKBOOK)
        self.list_files(manifest)
        integrity.keep_copy(connection, manifest)

    def list_files(self, manifest: Manifest) -> None:
        """List every file in the manifest but the database, which is still being written."""
        for path in sorted(path for path in self.folder.rglob("*") if path.is_file()):
            if versions.DATABASE not in path.relative_to(self.folder).parts[0]:
                self._list_file(path, manifest)

    def seal(self, manifest: Manifest) -> None:
        """Complete the manifest and flush everything to the disk. The database must be closed."""
        self._list_file(self.folder / versions.DATABASE, manifest)
        manifest.write(self.folder)
        disk.freeze(self.folder / versions.MANIFEST)
        for folder in (*(path for path in self.folder.rglob("*") if path.is_dir()), self.folder):
            disk.flush(folder)

    def _list_file(self, path: Path, manifest: Manifest) -> None:
        """List a file in the manifest, and make it read-only."""
        name = path.relative_to(self.folder).as_posix()
        manifest.files[name] = entry = {"sha256": sha256(path), "bytes": path.stat().st_size}
        # Only what nobody would edit is shared, since a change to one link shows in all.
        same = (
            name.startswith(("figures/", "report/")) and self.before and self.before.files.get(name) == entry
        )
        if same and self.inherits(name):
            self._link(self.previous, name)
            if path.stat().st_nlink > 1:
                return
        disk.freeze(path)

    def _link(self, home: Path, name: str) -> None:
        target = self.folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)
        disk.link_or_copy(home / name, target)
