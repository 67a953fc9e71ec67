"""Which files a version shares with the one before it."""

from types import SimpleNamespace

from helpers import write

from screening.pipeline.draft import Draft
from screening.storage.versions import Manifest, Summary


def sealed(folder, contents, before):
    manifest = Manifest(folder.name, "", "", {}, {}, {}, Summary(), previous=None)
    Draft(write(folder, contents), SimpleNamespace(previous="v0001"), before).list_files(manifest)
    return manifest


def test_only_unchanged_figures_and_pages_are_shared_and_changed_ones_keep_their_new_content(tmp_path):
    old = dict.fromkeys(["figures/a.svg", "figures/b.svg", "report/a.html", "tables/a.csv"], "old")
    new = old | {"figures/b.svg": "new"}
    first, second = tmp_path / "v0001", tmp_path / "v0002"
    sealed(second, new, before=sealed(first, old, before=None))
    assert {name: (second / name).read_text() for name in new} == new
    assert [name for name in new if (second / name).samefile(first / name)] == [
        "figures/a.svg",
        "report/a.html",
    ]
