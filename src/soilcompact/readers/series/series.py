"""A table as it was found on a sheet: its records, and the series that have a cell for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from soilcompact.readers.files.grid import Cell, CellRange, Grid
from soilcompact.readers.series.words import is_wordy, split_units, unit_alone

MARKS_OF_OUR_OUTPUT = ({"status", "used"}, {"verdict", "lot verdict"}, {"verdict", "converted density kg m3"})


def column_letter(column: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    first, last = divmod(column, 26)
    return (column_letter(first - 1) if first else "") + chr(ord("A") + last)


def range_name(area: CellRange) -> str:
    first = f"{column_letter(area.left)}{area.top + 1}"
    last = f"{column_letter(area.right)}{area.bottom + 1}"
    return first if first == last else f"{first}:{last}"


def overlap(one: CellRange, other: CellRange) -> bool:
    return one.top <= other.bottom and other.top <= one.bottom and one.left <= other.right and other.left <= one.right


@dataclass(frozen=True, eq=False)
class Series:
    """A column of a table, a line of a form, or a single value that stands for every record."""

    # The cells of the label, outermost first, and the headings that it may stand under.
    parts: tuple[str, ...]
    titles: tuple[str, ...]
    cells: Sequence[Cell]
    grid: Grid
    area: CellRange
    is_single: bool = False
    # The label is only a letter in a run of A, B, C, and so is no symbol.
    is_lettered: bool = False
    # The values are fetched from another table by each record's key, as a maximum is by its curve's number.
    is_looked_up: bool = False

    @cached_property
    def wording(self) -> tuple[str, ...]:
        """The parts of the label that say something, without its unit, symbol and formula."""
        words = [part for part in self.parts if is_wordy(part) or (part.isdecimal() and len(self.parts) > 1)]
        symbols = [part for part in self.parts if not unit_alone(part)]
        return tuple(" ".join(part.split()).rstrip(":=： ") for part in words or symbols[:1] or self.parts[:1])

    @cached_property
    def unit_text(self) -> str:
        """The unit that has a cell of its own after the words, or that ends a formula there."""
        words = [at for at, part in enumerate(self.parts) if is_wordy(part)] or [0]
        has_own_unit = any(split_units(part)[1] for part in self.wording)
        for part in reversed(self.parts[words[0] + 1 :]):
            unit = _unit_in(part)
            # A single capital is more likely the line's symbol.
            if unit and not (has_own_unit and re.fullmatch("[A-Z]", unit)):
                return f" ({unit.strip('()[]（） ')})"
        return ""

    @cached_property
    def label(self) -> str:
        """The label as the user would write it in one cell."""
        return " ".join(self.wording) + self.unit_text or range_name(self.area)


def _unit_in(part: str) -> str | None:
    """The unit that is all of this part of a label, or that ends a formula such as "m + mZ [g]"."""
    if is_wordy(part):
        return None
    if unit_alone(part):
        return part
    match = re.search(r"[(\[][^()\[\]]+[)\]]$", part)
    return match[0] if match and unit_alone(match[0]) else None


@dataclass(frozen=True, slots=True)
class SkippedRow:
    """A row among the records that is not one. It is doubtful if it may be a reading after all."""

    position: int
    text: str
    is_doubtful: bool = False
    # The user has asked for it to be left out.
    is_ignored: bool = False


@dataclass(eq=False)
class Table:
    grid: Grid
    is_across: bool
    # Each record's row, or its column where the records run across the page.
    positions: list[int]
    series: list[Series]
    title: str = ""
    header: Sequence[int] = ()
    # The title that stands just above a record, by its position. It is empty where the header is repeated.
    breaks: dict[int, str] = field(default_factory=dict)
    skipped: list[SkippedRow] = field(default_factory=list)
    # Last records that are named by a word, though those above are numbered.
    oddly_named: list[SkippedRow] = field(default_factory=list)
    # The texts around the table by their row and column, from the top of the sheet.
    notes: dict[tuple[int, int], str] = field(default_factory=dict)
    # It is two tables joined, and nothing but their order shows which records belong together.
    is_paired_by_order: bool = False

    @property
    def lines(self) -> list[Series]:
        return [series for series in self.series if not series.is_single]

    def place(self, position: int) -> str:
        if self.is_across:
            return f"{self.grid.name}, column {column_letter(position)}"
        return f"{self.grid.name}, row {position + 1}"


def is_our_output(labels: Sequence[str]) -> bool:
    """Whether these head our own CSV or workbook. Anyone's sheet may have a column of findings."""
    words = {label.lower().replace("_", " ") for label in labels}
    return "findings" in words and any(marks <= words for marks in MARKS_OF_OUR_OUTPUT)
