"""What is taken from a workbook, called in this process."""

import zipfile

import xlsxwriter

from screening.reading.formats import unpack


def test_errors_and_formulas_without_a_value_are_found_in_any_column(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet("S")
        sheet.write_row(0, 0, [1, "text"])
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("C2", "=1+1", None, 2)
        sheet.write_formula("D2", '="a"', None, "a")
        sheet.write_formula("BC3", "=1+1", None, "")
    with zipfile.ZipFile(tmp_path / "t.xlsx") as archive:
        xml = archive.read(unpack._parts(archive)["S"])
    assert list(unpack._broken_cells(xml)) == [(1, 1, "#DIV/0!"), (2, 54, "#UNCALCULATED")]
