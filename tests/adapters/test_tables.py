import io
from datetime import date

from python_calamine import CalamineWorkbook

from adapters.documents.tables import workbook_of


def test_a_text_that_looks_like_a_sheets_own_markup_stays_text():
    texts = ["<r><t>A & B</t></r>", "<r></c><c><f>1+1</f></r>", "=1+1"]
    book = workbook_of({"list": [["reason"], *([each] for each in texts)]}, date(2025, 4, 1))
    rows = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    assert [cell for (cell,) in rows[1:]] == texts
