"""A series' cells as SI numbers, with what is wrong or doubtful in them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.units import guess_density_unit
from soilcompact.core.wording import argument, by_face
from soilcompact.readers.evidence.figures import Mark, first_cells, marks_proved, value_of, written
from soilcompact.readers.evidence.ranges import WITHOUT_UNITS, size_of
from soilcompact.readers.files.cells import FOOTNOTE_MARKS, is_error, is_missing
from soilcompact.readers.files.grid import UNSAVED_FORMULA, Cell
from soilcompact.readers.form.form import Entry
from soilcompact.readers.form.mends import Mend, proposing
from soilcompact.readers.series.series import Series, Table, column_letter
from soilcompact.readers.series.words import ideas_of

# In a column of fractions, a figure above this was typed in percent.
MAX_FRACTION = 1.5
UNIT_EXAMPLES = {"density": "kg/m3", "mass": "N", "volume": "m3", "length": "mm", "area": "m2", "pressure": "kPa"}


def _plain_floats(cells: Sequence[Any]) -> dict[Cell, float] | None:
    """The quick way, for a column of nothing but ordinary numbers."""
    try:
        values = dict(zip(cells, map(float, cells), strict=True))
    except ValueError:
        return None
    is_sane = sum(map(abs, values.values())) < 1e15
    return values if values and is_sane and "_" not in "".join(map(str, cells)) else None


class WorkedOut(NamedTuple):
    """What the sheet's own arithmetic has settled, by the names of the quantities."""

    # We work these out too, so a bad cell in one does not stop the run.
    derived: Collection[str]
    # These take part in a proof, which has proved their units too.
    proved: Collection[str]


class NumberReader:
    def __init__(self, table: Table, decimal: Mark | None, worked: WorkedOut) -> None:
        self.table, self.decimal, self.worked = table, decimal, worked
        self.findings: list[Finding] = []
        self.faults: dict[int, list[Finding]] = defaultdict(list)
        self.marks: dict[int, str] = {}
        self.gs_assumed = False

    @cached_property
    def _table_marks(self) -> set[Mark]:
        return marks_proved(cell for series in self.table.series for cell in first_cells(series))

    def _place(self, series: Series, cell: Cell) -> str:
        position = self.table.positions[series.cells.index(cell)]
        if series.is_single or series.is_looked_up:
            return f"{series.grid.name}, row {series.area.top + 1}"
        if self.table.is_across:
            return f"{series.grid.name}, row {series.area.top + 1}, column {column_letter(position)}"
        return f"{series.grid.name}, row {position + 1}"

    def _warn(self, message: str) -> None:
        self.findings.append(Finding("unit-assumed", "warning", message, self.table.grid.name))

    def bad_cell(self, series: Series, entry: Entry, cell: Cell, cause: str) -> None:
        """A cell that no result needs never stops a run, and an error in one that is needed is no blank."""
        assert entry.quantity
        place, subject = self._place(series, cell), f"{quoted(cell)} under {quoted(entry.label)}"
        if entry.quantity.check or entry.quantity.name in ("result", *self.worked.derived):
            self.findings.append(Finding("cell-unused", "note", f"{subject} {cause}, and is not needed.", place))
            return
        if not is_error(cell):
            raise InputError(f"{place}: {subject} {cause}. Correct it, or leave the cell empty.")
        message = f"{quoted(entry.label)} holds the error {cell}. Correct the cell, or empty it."
        if cell == UNSAVED_FORMULA:
            message = f"{quoted(entry.label)} is a formula with no saved value. Open the workbook and save it again."
        for record, held in enumerate(series.cells):
            if held == cell:
                place = self.table.place(self.table.positions[record])
                self.faults[record].append(Finding("unreadable-cell", "error", message, place))

    def _check_mark(self, series: Series, entry: Entry, cell: str, by_point: float, by_comma: float) -> None:
        """A number such as 1,850 is settled by its size, or by the other numbers."""
        assert entry.quantity
        low, high = entry.quantity.usual or (0, float("inf"))
        size = size_of(entry.unit, entry.quantity)
        both_fit = (low <= by_point * size <= high) == (low <= by_comma * size <= high)
        # Semicolons between the cells mean that a point may well mark thousands.
        is_plain = "," not in cell and "comma" not in self._table_marks and self.table.grid.separator != ";"
        is_settled = self.decimal or len(self._table_marks) == 1 or len(marks_proved(first_cells(series))) == 1
        if both_fit and not (is_settled or is_plain or entry.is_unit_guessed):
            mend = by_face(
                command="Give --decimal point or --decimal comma.",
                form=f"Choose the {argument('decimal')} in the import's options.",
            )
            raise InputError(
                f"{self._place(series, cell)}: {quoted(cell)} under {quoted(entry.label)} could be {by_point:g} or "
                f"{by_comma:g}, and nothing in the file settles it. {mend}"
            )

    def _parse(self, series: Series, entry: Entry, cells: list[Cell]) -> tuple[dict[Cell, float], dict[Cell, float]]:
        """The bare figures, and in SI those that carry a unit of their own."""
        assert entry.quantity
        quantity = entry.quantity
        plain = _plain_floats([cell for cell in cells if cell != ""]) if entry.mark == "point" else None
        if plain and (quantity.usual or self.table.grid.separator != ";"):
            return plain, {}
        bare, converted = {}, {}
        for cell in (cell for cell in cells if not is_missing(cell)):
            number = written(cell)
            if not number or abs(value_of(number, entry.mark)) >= 1e15:
                self.bad_cell(series, entry, cell, "is not a number")
                continue
            if number.by_point is not None and number.by_comma is not None and number.by_point != number.by_comma:
                self._check_mark(series, entry, str(cell).strip(), number.by_point, number.by_comma)
            if mark := "".join(char for char in str(cell) if char in FOOTNOTE_MARKS):
                self.marks |= {record: mark for record, held in enumerate(series.cells) if held == cell}
            self.gs_assumed |= quantity.name == "gs" and number.assumed
            if not number.unit:
                bare[cell] = value_of(number, entry.mark)
            elif number.unit.kind == quantity.unit_kind:
                converted[cell] = value_of(number, entry.mark) * size_of(number.unit, quantity)
            else:
                self.bad_cell(series, entry, cell, f"is a {number.unit.kind}, not a {quantity.label}")
        return bare, converted

    def _check_unit(self, entry: Entry, figures: Collection[float]) -> None:
        assert entry.quantity
        quantity, unit, label, top = entry.quantity, entry.unit, quoted(entry.label), max(map(abs, figures))
        if not unit and top and quantity.kind not in WITHOUT_UNITS and not quantity.check:
            example = "km" if quantity.name == "haul_distance" else UNIT_EXAMPLES[quantity.kind]
            mend = Mend(entry.label, f"{quantity.label} [{example}]")
            message = (
                f"{self.table.grid.name}: {label} has no unit, and its values (up to {top:g}) do not tell one. Add it "
                f"to the header, or {mend.order}."
            )
            raise InputError(proposing(message, mend))
        if not unit or quantity.check:
            return
        if unit.symbol == "fraction" and entry.is_unit_guessed:
            self._warn(
                f"{label} holds values under 1, so they were read as fractions: {top:g} is {top * 100:g} %. If they "
                "are percentages, write % after each."
            )
        elif entry.is_unit_guessed and unit.kind != "percent" and quantity.weighed != "tin":
            if quantity.name not in self.worked.proved:
                self._warn(f"{label} has no unit, and was read as {unit.symbol}.")
        elif quantity.kind == "density" and quantity.varies:
            self._check_density_unit(entry, figures)

    def _check_density_unit(self, entry: Entry, figures: Collection[float]) -> None:
        assert entry.quantity and entry.unit
        if self.table.grid.separator == "," and len(self.table.positions) > 2 and set(figures) <= {1, 2}:
            raise InputError(
                f"{self.table.grid.name}: {quoted(entry.label)} holds only whole numbers, as if decimal commas had "
                "split its cells. Where commas separate the cells, write decimals with a point."
            )
        low, high = guess_density_unit(min(figures)), guess_density_unit(max(figures))
        if low and low == high and not 0.5 < low.size / entry.unit.size < 2:
            mend = Mend(entry.label, f"{entry.quantity.label} [{low.symbol}]")
            self._warn(
                f"The values under {quoted(entry.label)} look like {low.symbol}, but were read as {entry.unit.symbol}. "
                f"If the header is wrong, {mend.order}."
            )

    def read(self, series: Series, entry: Entry, cells: list[Cell]) -> dict[Cell, float]:
        """The SI value of each different cell that has one."""
        assert entry.quantity
        self.gs_assumed |= entry.quantity.name == "gs" and "assumed" in ideas_of(entry.label)
        bare, converted = self._parse(series, entry, cells)
        if bare:
            self._check_unit(entry, bare.values())
        size = size_of(entry.unit, entry.quantity)
        if entry.unit and entry.unit.symbol == "fraction":
            return converted | {cell: value / 100 if value > MAX_FRACTION else value for cell, value in bare.items()}
        return converted | {cell: value * size for cell, value in bare.items()}
