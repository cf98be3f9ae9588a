"""Where the tables are on a sheet whose records run across the page, as on most bench forms."""

from dataclasses import dataclass

from soilcompact.core.units import find_unit
from soilcompact.formats.cells import is_missing, is_number
from soilcompact.formats.constants import constants_in
from soilcompact.formats.grid import Grid, Row, text_of
from soilcompact.formats.header_rows import Header, choose_columns
from soilcompact.formats.headers import Meaning, Recogniser
from soilcompact.formats.layout import Block, Numbered, is_blank, is_summary

LABEL_COLUMNS, SEARCHED_ROWS = 6, 5000


@dataclass(frozen=True, slots=True)
class _Line:
    number: int
    row: Row
    label: str
    meaning: Meaning | None


def _is_reading(meaning: Meaning | None) -> bool:
    return meaning is not None and meaning.column.kind != "text" and not meaning.column.constant


def _label_column(rows: list[Numbered], recognise: Recogniser) -> int:
    def readings(at: int) -> int:
        return sum(_is_reading(recognise(text_of(row[at]))) for _, row in rows[:200] if at < len(row))

    return max(range(LABEL_COLUMNS), key=readings)


def _line(number: int, row: Row, at: int, recognise: Recogniser) -> _Line:
    label = text_of(row[at]) if at < len(row) else ""
    for cell in row[at + 1 : at + 3]:
        if is_number(cell):
            break
        if unit := find_unit(text_of(cell).strip("()[]")):
            label = f"{label} ({unit.symbol})" if recognise(f"{label} ({unit.symbol})") else label
    return _Line(number, row, label, recognise(label) if label else None)


def _block(lines: list[_Line], at: int, grid: Grid, recognise: Recogniser, loose: bool) -> Block | None:
    readings = [line for line in lines if _is_reading(line.meaning)]
    columns = sorted({i for line in readings for i in range(at + 1, len(line.row)) if is_number(line.row[i])})
    if not columns:
        return None
    columns = list(range(columns[0], columns[-1] + 1))
    first = readings[0].number
    table, outside = [], []
    for line in lines:
        cells = [line.row[i] for i in columns if i < len(line.row) and not is_missing(line.row[i])]
        stated = constants_in(line.row, line.number, recognise)
        is_text = line.meaning is not None and line.meaning.column.kind == "text"
        is_record = len(cells) > 1 and (len(stated) < 2) and (is_text or sum(map(is_number, cells)) > 1)
        if (
            _is_reading(line.meaning)
            or is_record
            or (cells and not stated and line.number > first and is_number(cells[0]))
        ):
            table.append(line)
        else:
            outside.append((line.number, line.row))
    header = Header(0, 0, [line.label for line in table], [line.meaning for line in table])
    if recognise.lacking(header.names(loose)):
        return None
    block = Block(header, choose_columns(header, loose, grid.name), [row for row in outside if row[0] < first])
    block.outside = [row for row in outside if row[0] > first]
    block.label_rows = [line.number for line in table]
    heads = [line.row for line in lines if line.number < first]
    for i in columns:
        record = [line.row[i] if i < len(line.row) else "" for line in table]
        if any(is_summary(text_of(row[i])) for row in heads[-2:] if i < len(row)):
            block.foreign.append(i + 1)
        elif not all(is_missing(record[j]) for j in block.measured()):
            block.rows.append(record)
            block.numbers.append(i + 1)
    return block


def _forms(lines: list[_Line], recognise: Recogniser) -> list[list[_Line]]:
    """Split a sheet where a complete form is followed by another that opens with the same reading."""
    forms: list[list[_Line]] = [[]]
    for line in lines:
        form = forms[-1]
        readings = [earlier for earlier in form if _is_reading(earlier.meaning)]
        names = [earlier.meaning.column.name for earlier in readings if earlier.meaning]
        is_tin = line.meaning is not None and line.meaning.column.weighed == "tin"
        if readings and line.label == readings[0].label and not is_tin and not recognise.lacking(names):
            last = form.index(readings[-1]) + 1
            gap = next((i for i in range(last, len(form)) if form[i].number > form[i - 1].number + 1), last)
            forms[-1:] = [form[:gap], form[gap:]]
        forms[-1].append(line)
    return forms


def blocks_across(grid: Grid, recognise: Recogniser, loose: bool) -> list[Block]:
    rows = [(number, row) for number, row in enumerate(grid.rows[: SEARCHED_ROWS + 1], 1) if not is_blank(row)]
    if len(grid.rows) > SEARCHED_ROWS:
        return []
    at = _label_column(rows, recognise)
    if not any(_is_reading(recognise(text_of(row[at]))) for _, row in rows[:200] if at < len(row)):
        return []
    lines = [_line(number, row, at, recognise) for number, row in rows]
    blocks = []
    for form in _forms(lines, recognise):
        if block := _block(form, at, grid, recognise, loose):
            blocks.append(block)
        elif blocks:
            blocks[-1].outside += [(line.number, line.row) for line in form]
    return blocks
