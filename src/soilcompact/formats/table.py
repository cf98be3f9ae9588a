"""A located table as named columns of SI values and text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import ColumnReading
from soilcompact.core.units import Unit
from soilcompact.core.weighings import Tin
from soilcompact.formats.cells import MISSING, user_text
from soilcompact.formats.constants import Constant
from soilcompact.formats.grid import Cell, Grid, text_of
from soilcompact.formats.headers import Meaning
from soilcompact.formats.layout import Block
from soilcompact.formats.values import NumberReader, Numbers

# Short words such as "NA" or "x" are missing values in a column of numbers, but names in a column of text.
NO_TEXT = frozenset(word for word in MISSING if not word.isalpha()) | {"null", "nan"}


@dataclass(slots=True)
class Table:
    name: str
    title: str | None
    places: list[str]
    # Each name has one list a column: more than one for repeat readings.
    columns: dict[str, list[list[Any]]] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)
    gs_assumed: bool = False
    readings: list[ColumnReading] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.columns or name in self.constants

    def values(self, name: str) -> list[Any]:
        """One value a record: from the column, else the constant, else None."""
        constant = self.constants.get(name)
        if name not in self.columns:
            return [constant] * len(self.places)
        column = self.columns[name][0]
        return column if constant is None else [constant if value is None else value for value in column]

    def repeats(self, name: str) -> list[tuple[Any, ...]]:
        if name not in self.columns:
            return [()] * len(self.places)
        rows = zip(*self.columns[name], strict=True)
        return [row if None not in row else tuple(value for value in row if value is not None) for row in rows]

    def tins(self) -> list[tuple[Tin, ...]]:
        empty, wet, dry = (self.columns.get(name, []) for name in ("tin", "tin_wet_soil", "tin_dry_soil"))
        if not wet or not dry:
            return [()] * len(self.places)
        if not len(empty) == len(wet) == len(dry):
            if "water_content" in self and not empty:
                return [()] * len(self.places)
            raise InputError(
                f'{self.name}: each tin needs "tin", "tin + wet soil" and "tin + dry soil", '
                f"and there are {len(empty)}, "
                f"{len(wet)} and {len(dry)} such columns. Add what is missing, or name it with --column."
            )
        sets = [map(Tin, *masses) for masses in zip(empty, wet, dry, strict=True)]
        blank = Tin(None, None, None)
        return [tuple(tin for tin in row if tin != blank) for row in zip(*sets, strict=True)]


def _texts(cells: list[Cell], meaning: Meaning) -> list[str | None]:
    unit = meaning.unit.symbol if meaning.unit and meaning.unit.symbol != "m" else ""
    known: dict[Cell, str | None] = {}
    for cell in set(cells):
        text = user_text(text_of(cell))
        known[cell] = None if text.lower() in NO_TEXT else f"{text} {unit}" if unit and text[-1:].isdigit() else text
    return [known[cell] for cell in cells]


def carried_down(values: list[Any]) -> list[Any]:
    last = None
    return [last := value if value is not None else last for value in values]


def column_letter(number: int) -> str:
    return (column_letter((number - 1) // 26) if number > 26 else "") + chr(65 + (number - 1) % 26)


def _cell_place(grid: Grid, block: Block, position: int, places: list[str]) -> Callable[[int], str]:
    if block.label_rows is None:
        return places.__getitem__
    row = block.label_rows[position]
    return lambda index: f"{grid.name}, row {row}, column {column_letter(block.numbers[index])}"


def _constant_place(grid: Grid, constant: Constant) -> Callable[[int], str]:
    return lambda _: f"{grid.name}, row {constant.row}"


def build_table(grid: Grid, block: Block, constants: list[Constant], title: str | None, decimal: str | None) -> Table:
    if block.label_rows is None:
        places = [f"{grid.name}, row {number}" for number in block.numbers]
    else:
        places = [f"{grid.name}, column {column_letter(number)}" for number in block.numbers]
    table = Table(grid.name, title, places)
    used = {i: meaning for found in block.chosen.values() for i in found if (meaning := block.header.meanings[i])}
    cells = {i: [row[i] for row in block.rows] for i in used}
    numeric = {
        i: Numbers(meaning, cells[i], _cell_place(grid, block, i, places))
        for i, meaning in sorted(used.items(), key=lambda item: item[1].column.name == "moisture_density")
        if meaning.column.kind != "text"
    }
    stated = {
        constant: Numbers(constant.meaning, [constant.value], _constant_place(grid, constant))
        for constant in constants
        if constant.meaning.column.kind != "text"
    }
    is_ours = "findings" in (label.lower() for label in block.header.labels)
    reader = NumberReader([*numeric.values(), *stated.values()], decimal, grid.name, is_ours)
    read = {i: reader.read(numbers) for i, numbers in numeric.items()}
    for i, meaning in sorted(used.items()):
        values: list[Any] = read[i] if i in read else _texts(cells[i], meaning)
        if meaning.column.carry and None in values:
            values = carried_down(values)
        table.columns.setdefault(meaning.column.name, []).append(values)
    for constant in constants:
        meaning = constant.meaning
        value = reader.read(stated[constant]) if constant in stated else _texts([constant.value], meaning)
        table.constants[meaning.column.name] = value[0]
    for numbers in reader.columns:
        name = numbers.meaning.column.name
        table.gs_assumed |= name == "gs" and (numbers.assumed or numbers.meaning.assumed)
        if numbers.unit and numbers.meaning.column.kind != "gs":
            table.units.setdefault(name, numbers.unit)
    table.findings += reader.findings

    def reading(label: str, meaning: Meaning | None, numbers: Numbers | None) -> ColumnReading:
        unit = numbers.unit.symbol if numbers and numbers.unit else None
        return ColumnReading(label, meaning.column.label if meaning else None, unit)

    table.readings = [reading(text, used.get(i), numeric.get(i)) for i, text in enumerate(block.header.labels) if text]
    table.readings += [reading(c.meaning.header, c.meaning, stated.get(c)) for c in constants]
    _report_doubtful_headers(table, block, used)
    return table


def _report_doubtful_headers(table: Table, block: Block, used: dict[int, Meaning]) -> None:
    for i, meaning in enumerate(block.header.meanings):
        if not meaning or not meaning.loose:
            continue
        header, label = block.header.labels[i], meaning.column.label
        if i in used:
            message = (
                f"{quoted(header)} has unknown words, and was read as {label}. If it is not, "
                f'give --column "{header}=ignore".'
            )
            table.findings.append(Finding("column-assumed", "warning", message, table.name))
        elif meaning.column.name not in table and meaning.column.name != "dry_soil":
            message = f'{quoted(header)} is not used. If it is the {label}, give --column "{header}={label}".'
            table.findings.append(Finding("column-unused", "warning", message, table.name))


def rows_in_words(numbers: list[int], across: bool = False) -> str:
    names = [column_letter(number) if across else str(number) for number in numbers]
    return f"{'column' if across else 'row'}{'s' if len(names) > 1 else ''} {listed(names)}"
