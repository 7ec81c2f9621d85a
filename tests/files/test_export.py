import csv
import io
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from shipmodel.files.export import csv_text, workbook_bytes
from shipmodel.tables import Table

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", " =1", "{=A1}"]
TABLE = Table.of(
    "A/B: [x]", ["note", "saving_pct"], [{"note": text, "saving_pct": -1.5} for text in FORMULAS]
)


def test_csv_disarms_text_and_leaves_numbers():
    rows = list(csv.reader(io.StringIO(csv_text(TABLE))))[1:]
    assert [row[0] for row in rows[:5]] == ["'" + text for text in FORMULAS[:5]]
    assert {row[1] for row in rows} == {"-1.5"}


def test_a_workbook_holds_text_as_text():
    content = workbook_bytes([TABLE])
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert rows == [["Note", "Saving, %"], *([text, pytest.approx(-1.5)] for text in FORMULAS)]
