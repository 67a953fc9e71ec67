"""Workbooks: their sheets, formulas, merged cells and limits."""

import io
import zipfile

import pytest
from helpers import counts, read, refusal, xlsx

from screening.reading import limits

COUNTS = [["tp", "fp", "fn", "tn"], [5, 1, 2, 9]]


def test_two_sheets_with_tables_need_a_choice(tmp_path):
    book = {"t.xlsx": xlsx(Old=COUNTS, New=[COUNTS[0], [6, 1, 2, 9]])}
    assert 'sheet: "Old"' in refusal(read(tmp_path, book))
    assert counts(read(tmp_path, book | {"dataset.yaml": "sheet: new"}))["+"] == (6, 1)


@pytest.mark.parametrize(("value", "said"), [("#DIV/0!", "#DIV/0!"), ("", "#UNCALCULATED")])
def test_a_formula_without_a_value_is_not_a_blank(value, said, tmp_path):
    assert f'row 2, column fp: "{said}"' in refusal(
        read(tmp_path, {"t.xlsx": xlsx(S=[COUNTS[0], [5, ("=1/0", value), 2, 9]])})
    )


def test_a_name_merged_over_rows_holds_for_each(tmp_path):
    book = xlsx(["A2:A3"], S=[["study", "test", *COUNTS[0]], ["Lee", "A", *COUNTS[1]], ["", "B", *COUNTS[1]]])
    assert [sample.study for sample in read(tmp_path, {"t.xls": book}).evidence.samples] == ["Lee", "Lee"]


def test_workbooks_past_the_limits_are_refused(tmp_path):
    with zipfile.ZipFile(io.BytesIO(xlsx(S=COUNTS))) as sound:
        parts = {name: sound.read(name) for name in sound.namelist()}
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    for trouble in ("far", "large"):
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for name, content in parts.items():
                archive.writestr(name, content.replace(b"</sheetData>", far) if trouble == "far" else content)
            archive.infolist()[-1].file_size += (trouble == "large") * limits.WORKBOOK_BYTES
        assert "limit" in refusal(read(tmp_path, {"t.xlsx": data.getvalue()}))
