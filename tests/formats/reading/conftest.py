import openpyxl
import pytest


@pytest.fixture
def workbook(tmp_path):
    """Saves {sheet name: rows} as xlsx. `edit` is given the openpyxl workbook before it is saved."""

    def save(sheets, edit=None, name="book.xlsx"):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([None if cell == "" else cell for cell in row])
        if edit:
            edit(book)
        book.save(tmp_path / name)
        return tmp_path / name

    return save
