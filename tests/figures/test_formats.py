"""Figures as PNG and PDF, from the setting to the published version."""

import io

import pytest
from diagnostics import refused
from helpers import command, published, write
from PIL import Image

from screening.figures import style
from screening.messages.pipeline import FontLacksCharacters
from screening.messages.settings import UnknownFigureFormat
from screening.reading import settings_file
from screening.settings import ProjectSettings
from screening.storage.versions import Manifest

ODD = "$5 to $6 \\alpha Иванов 北京 " + "very long " * 30


def formats(given):
    return settings_file.validate({"figure_formats": given}, ProjectSettings).figure_formats


def test_the_formats_are_a_word_or_a_list_in_any_order():
    assert formats("PNG") == ["png"] and formats(None) == ["svg"]
    assert formats(["pdf", "svg", "pdf"]) == ["svg", "pdf"]


@pytest.mark.parametrize(
    ("given", "unknown"), [(["svg", "tiff"], "tiff"), ("png, pdf", "png, pdf"), ([], None)]
)
def test_any_other_format_is_refused(given, unknown):
    with refused(UnknownFigureFormat, given=unknown, known=("svg", "png", "pdf")):
        formats(given)


def odd_figure():
    page = style.Page(ODD, 0.3)
    page.axes(1, 0, 1, 0.1).fill_between([0, 1], 1, hatch="//")
    return page.figure


@pytest.mark.parametrize("format", ["svg", "png", "pdf"])
@pytest.mark.slow
def test_the_bytes_do_not_depend_on_the_day(format, monkeypatch):
    first = style.save(odd_figure(), format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert style.save(odd_figure(), format) == first


def test_png_is_fit_for_print_and_pdf_holds_its_truetype_font():
    picture = Image.open(io.BytesIO(style.save(odd_figure(), "png")))
    assert picture.width == 7 * 300 and picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    pdf = style.save(odd_figure(), "pdf")
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert style.lacking_letters(odd_figure()) == {"北", "京"}


@pytest.mark.slow
def test_every_format_is_published_and_inherited_with_its_warning(tmp_path):
    files = {"data/a.csv": "test,tp,fp,fn,tn\n北京,80,30,20,570", "data/b.csv": "tp,fp,fn,tn\n-1,2,3,4"}
    command("run", write(tmp_path, files | {"screening.yaml": "figure_formats: [png, pdf]"}))
    (tmp_path / "data/b.csv").unlink()
    command("run", tmp_path)

    first, second = (tmp_path / "results" / name for name in ("v0001", "v0002"))
    for name in (f"figures/a/accuracy.{format}" for format in ("svg", "png", "pdf")):
        assert Manifest.read(second).intact(second, name) and (second / name).samefile(first / name)
    problems = published(tmp_path, "problems")
    lacking = problems[problems.code == FontLacksCharacters.code]
    assert list(lacking.dataset) == ["a"]
    assert list(lacking.message) == [str(FontLacksCharacters(["png", "pdf"], ["京", "北"]))]
