"""Rows as a workbook: true numbers, units in the headers, and text that is never a formula."""

import datetime
import io
import re
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from soilcompact.core.errors import InputError
from soilcompact.formats.rows_out import Rows

# A key's ending, the unit that it stands for, and the cell format.
ENDINGS = (
    *(("_kg_m3", "kg/m³", "0"), ("_kj_m3", "kJ/m³", "0"), ("_pct", "%", "0.0"), ("_m3", "m³", "#,##0.00####")),
    *(("_m2", "m²", "#,##0"), ("_kpa", "kPa", "0"), ("_kg", "kg", "#,##0.000"), ("_m", "m", "0.000#")),
)
WORDS = {"w": "water content", "mdd": "MDD", "omc": "OMC", "gs": "Gs", "sd": "SD", "pwl": "PWL", "id": "ID"}
TONES = {"pass": "#d9f0d3", "ok": "#d9f0d3", "fail": "#fbd5d5", "invalid": "#fbd5d5"}
DOUBT = "#fdebc8"
SHEET_ROWS = 1_048_575


def header_of(key: str) -> tuple[str, str]:
    """A column's header and its cell format. Headers that are already in words stay as they are."""
    if " " in key:
        return key, "General"
    ending, unit, style = next(
        (row for row in ENDINGS if key.endswith(row[0])), ("", "", "0.000" if "ratio" in key else "General")
    )
    words = " ".join(WORDS.get(word, word) for word in key.removesuffix(ending).split("_"))
    return words[0].upper() + words[1:] + (f" ({unit})" if unit else ""), style


def _write_sheet(book: Any, table: Rows, paper: str) -> Any:
    sheet = book.add_worksheet(table.title)
    headers, styles = zip(*map(header_of, table.columns), strict=True)
    head = book.add_format({"bold": True, "bg_color": "#dde6f0", "bottom": 1, "text_wrap": True, "valign": "top"})
    formats = [book.add_format({"num_format": style}) for style in styles]
    marks = {colour: book.add_format({"bold": True, "bg_color": colour}) for colour in {*TONES.values(), DOUBT}}
    date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    widths = [max(9, *map(len, header.split())) + 3 for header in headers]
    filled = [False] * len(headers)
    for column, header in enumerate(headers):
        sheet.write_string(0, column, header, head)
    row = 0
    for row, cells in enumerate(table.flat(), 1):
        if row > SHEET_ROWS:
            raise InputError(f"A workbook holds {SHEET_ROWS:,} rows, and this result has more. Write it as .csv.")
        for column, (key, value) in enumerate(zip(table.columns, cells, strict=True)):
            if value is None or value == "":
                continue
            filled[column] = True
            if not isinstance(value, str | bool):
                sheet.write_number(row, column, value, formats[column])
                continue
            text = value if isinstance(value, str) else "yes" if value else "no"
            widths[column] = min(max(widths[column], len(text) + 2), 50)
            if key == "date" and table.title == "Tests" and re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", text):
                sheet.write_datetime(row, column, datetime.date.fromisoformat(text), date)
            elif key.endswith("verdict") or key == "status":
                sheet.write_string(row, column, text, marks[TONES.get(text, DOUBT)])
            else:
                # xlsxwriter passes text shaped like <r>…</r> through as XML; a rich string escapes it.
                is_markup = text.startswith("<r>") and text.endswith("</r>")
                sheet.write_rich_string(row, column, text[0], text[1:]) if is_markup else sheet.write_string(
                    row, column, text[:32767]
                )
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width, None, {"hidden": not filled[column] and table.title != "Readings"})
    sheet.set_row(0, 46)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, max(row, 1), len(headers) - 1)
    sheet.set_landscape()
    sheet.set_paper(1 if paper == "letter" else 9)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def xlsx_bytes(tables: Sequence[Rows], chart_png: bytes | None = None, paper: str = "a4") -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        for table in tables:
            _write_sheet(book, table, paper)
        if chart_png:
            picture = {"image_data": io.BytesIO(chart_png), "description": "Chart of the results"}
            sheet = book.add_worksheet("Chart")
            sheet.hide_gridlines(2)
            sheet.fit_to_pages(1, 1)
            sheet.insert_image(0, 0, "chart.png", picture)
    return output.getvalue()
