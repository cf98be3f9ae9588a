"""Values that a sheet states once, outside its table: "Mould volume (cm3), 1000" or "Gs = 2.68"."""

import re
from dataclasses import dataclass

from soilcompact.core.units import find_unit
from soilcompact.formats.cells import is_missing, is_number
from soilcompact.formats.grid import Cell, Row, text_of
from soilcompact.formats.headers import Meaning, Recogniser

LABELLED = re.compile(r"([^:=]+?)\s*[:=]\s*(\S.*)", re.S)
LABEL_THEN_NUMBER = re.compile(r"(\D.*?)\s+(#?\d[\d.,]*(?:\s*\S+)?)")


@dataclass(frozen=True, slots=True)
class Constant:
    meaning: Meaning
    value: Cell
    row: int


def _label(cell: Cell, recognise: Recogniser) -> Meaning | None:
    if not isinstance(cell, str) or is_number(cell):
        return None
    meaning = recognise(cell.strip().lstrip("# ").rstrip(":= "))
    if not meaning or not meaning.column.constant or meaning.loose:
        return None
    # "Sample 2" is a name, not a label.
    return None if meaning.column.kind == "text" and (meaning.numbered or cell.strip()[-1].isdigit()) else meaning


def _fits(meaning: Meaning, value: Cell) -> bool:
    """Text with a digit in it is kept for a numeric constant, so that a slip is reported rather than skipped."""
    if is_missing(value):
        return False
    if meaning.column.kind == "text" or is_number(value):
        return True
    return bool(re.match(r"\W*\d", str(value))) and (meaning.unit is not None or meaning.column.kind == "gs")


def _within_cell(text: str, number: int, recognise: Recogniser) -> list[Constant]:
    found = []
    parts = re.split(r";|\s{3,}|,\s+(?=[^,:=]+[:=])", text) if len(re.findall("[:=]", text)) > 1 else [text]
    for part in parts:
        match = LABELLED.fullmatch(part.strip()) or LABEL_THEN_NUMBER.fullmatch(part.strip())
        if not match or not (match.re is LABELLED or is_number(match[2])):
            continue
        if (meaning := _label(match[1], recognise)) and _fits(meaning, match[2]):
            found.append(Constant(meaning, match[2], number))
    return found


def constants_in(row: Row, number: int, recognise: Recogniser) -> list[Constant]:
    cells = [cell for cell in row[:60] if text_of(cell) not in ("", ":", "=")]
    found: list[Constant] = []
    while cells:
        cell = cells.pop(0)
        if not isinstance(cell, str):
            continue
        followed = bool(cells) and is_number(cells[0]) and not LABELLED.fullmatch(cell.strip())
        if not followed and (within := _within_cell(cell[:500], number, recognise)):
            found += within
        elif cells and (meaning := _label(cell, recognise)):
            for at in (0, 1):
                unit = find_unit(text_of(cells[at]).strip("()[]")) if len(cells) > 1 else None
                if unit and meaning.column.kind != "text":
                    meaning = recognise(f"{meaning.header} ({unit.symbol})") or meaning
                    del cells[at]
                    break
            is_next_label = text_of(cells[0]).endswith(":") or (
                len(cells) > 1 and _label(cells[0], recognise) and is_number(cells[1])
            )
            if not is_next_label and _fits(meaning, cells[0]):
                found.append(Constant(meaning, cells.pop(0), number))
    return found


def constants_of(rows: list[tuple[int, Row]], recognise: Recogniser) -> list[Constant]:
    """From rows outside a table. A row of nothing but labels has its values in the row below."""
    found: list[Constant] = []
    taken = -1
    for i, (number, row) in enumerate(rows):
        if i == taken:
            continue
        labels = {at: _label(cell, recognise) for at, cell in enumerate(row[:60]) if text_of(cell)}
        below = rows[i + 1][1] if i + 1 < len(rows) and rows[i + 1][0] == number + 1 else []
        pairs = [(meaning, below[at]) for at, meaning in labels.items() if meaning and at < len(below)]
        if len(pairs) == len(labels) > 1 and not any(_label(value, recognise) for _, value in pairs):
            found += [Constant(meaning, value, number + 1) for meaning, value in pairs if _fits(meaning, value)]
            taken = i + 1
        else:
            found += constants_in(row, number, recognise)
    return found
