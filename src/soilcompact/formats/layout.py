"""Where the tables are on a sheet whose records run down the page."""

import re
from dataclasses import dataclass, field

from soilcompact.core.errors import InputError
from soilcompact.formats.cells import is_missing, is_number
from soilcompact.formats.constants import constants_in
from soilcompact.formats.grid import Cell, Grid, Row, text_of
from soilcompact.formats.header_rows import Header, best_header, choose_columns
from soilcompact.formats.headers import Recogniser, plain_words

Numbered = tuple[int, Row]
SEARCHED_ROWS, HEADER_CANDIDATES = 1000, 12
SUMMARY = re.compile(
    r"(?:\W*(?:(?:sub|grand )?totals?|totale|sum|summe|gesamt|suma|soma|average|avg|mean|median|promedio|media|moyenne"
    r"|mittel(?:wert)?|max\w*|min\w*|opt\w*|mdd|omc|peak|results?|count|std|stdev|sd|standard deviation|dev|values?"
    r"|range|lot|spec\w*|required|target)\b)+\W*",
)
FOOTER = re.compile(
    r"\W*(?:notes?|remarks?|page|pagina|seite|sheet \d|sign\w*|checked|tested|approved|prepared|printed|generated"
    r"|exported|source|end of)\b|#(?!\w*\d)|//|```"
)


@dataclass(slots=True)
class Block:
    """One table. `numbers` are row numbers, or column numbers where the records run across the page."""

    header: Header
    chosen: dict[str, list[int]]
    above: list[Numbered]
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    outside: list[Numbered] = field(default_factory=list)
    beside: list[Numbered] = field(default_factory=list)
    # Rows of another table further down, such as the points of a zero-air-voids line.
    foreign: list[int] = field(default_factory=list)
    # The row of each label, where the records run across the page.
    label_rows: list[int] | None = None

    def measured(self) -> list[int]:
        meanings = self.header.meanings
        return [i for found in self.chosen.values() for i in found if (m := meanings[i]) and m.column.kind != "text"]


def is_blank(row: Row) -> bool:
    """Empty, or only a ruled line."""
    return all(isinstance(cell, str) and not cell.strip(" \t\xa0-=_*+|:─") for cell in row)


def first_text(row: Row) -> str:
    return next((text for cell in row if (text := text_of(cell))), "")


def is_summary(text: str) -> bool:
    words = text.lower() if text.isascii() else plain_words(text)
    return len(words) < 40 and bool(SUMMARY.fullmatch(words))


def _numbers_the_columns(row: Row) -> bool:
    texts = [text.strip("()") for cell in row if (text := text_of(cell))]
    return len(texts) > 2 and texts == [str(n) for n in range(1, len(texts) + 1)]


def _looks_mistyped(cell: Cell) -> bool:
    text = text_of(cell)
    is_date = re.search(r"\d[-/.]\w+[-/.]\d|\d:\d\d", text)
    return not is_date and len(text) < 12 and sum(char.isdigit() for char in text) * 2 > len(text)


class _Scanner:
    """Walks down a sheet. Rows without readings wait in `pending` until what follows shows what they are."""

    def __init__(self, grid: Grid, recognise: Recogniser, loose: bool) -> None:
        self.grid, self.recognise, self.loose = grid, recognise, loose
        self.blocks: list[Block] = []
        self.pending: list[Numbered] = []
        self.measured: list[int] = []
        self.width = self.header_length = 0
        self.in_foreign_table = False

    def scan(self) -> list[Block]:
        for number, row in enumerate(self.grid.rows, 1):
            if not self.blocks and number > SEARCHED_ROWS:
                break
            if self.blocks and not self.pending and not self.in_foreign_table and self._is_plain_record(row):
                self._add(number, row)
            elif not is_blank(row):
                self._look_closer(number, row)
        if self.blocks:
            self._settle_pending(at_end=True)
        return self.blocks

    def _is_plain_record(self, row: Row) -> bool:
        """The quick test that most rows pass."""
        if len(row) < self.width:
            return False
        count = 0
        for i in self.measured:
            if row[i] != "":
                if not is_number(row[i]):
                    return False
                count += 1
        lead = row[0]
        return count > 0 and (not isinstance(lead, str) or (lead[-1:].isdigit() and lead[0] != "#" and count > 1))

    def _look_closer(self, number: int, row: Row) -> None:
        if _numbers_the_columns(row):
            return
        if not any(map(is_number, row)) or not self._start_block(row):
            if not self.blocks or not self._is_record(number, row):
                self.pending.append((number, row))
                return
            self._settle_pending(at_end=False)
        if self.in_foreign_table:
            self.blocks[-1].foreign.append(number)
        else:
            self._add(number, row)

    def _cells(self, row: Row) -> list[Cell]:
        return [row[i] for i in self.measured if i < len(row) and not is_missing(row[i])]

    def _is_record(self, number: int, row: Row) -> bool:
        cells, lead = self._cells(row), first_text(row)
        if not any(is_number(cell) or _looks_mistyped(cell) for cell in cells):
            return False
        if is_number(lead) and lead[0] != "#":
            return True
        if is_summary(lead):
            return False
        if len(cells) > 1 and all(map(is_number, cells)):
            return not lead.startswith(("# ", "//"))
        stated = constants_in(row[: self.width], number, self.recognise)
        return not FOOTER.match(lead.lower()) and not any(
            constant.meaning.column.kind != "text" or constant.value in cells for constant in stated
        )

    def _start_block(self, row: Row) -> bool:
        """Begin a table if the text rows just above this one hold a header for it."""
        start = len(self.pending)
        while (
            start
            and len(self.pending) - start < HEADER_CANDIDATES
            and not any(map(is_number, self.pending[start - 1][1]))
        ):
            start -= 1
        header = best_header([cells for _, cells in self.pending[start:]], self.recognise)
        if not header or self.recognise.lacking(header.names(self.loose)):
            return False
        number, cells = self.pending[start + header.first]
        chosen = choose_columns(header, self.loose, f"{self.grid.name}, row {number}")
        block = Block(header, chosen, self.pending[: start + header.first])
        if not any(i < len(row) and is_number(row[i]) for i in block.measured()):
            return False
        self.pending = self.pending[start + header.last + 1 :]
        previous = self.blocks[-1] if self.blocks else None
        between = [line for line in block.above if not FOOTER.match(first_text(line[1]).lower())]
        if (
            previous
            and previous.header.labels == header.labels
            and all(line[1] in [r for _, r in previous.above] for line in between)
        ):
            previous.outside += block.above
        else:
            self.blocks.append(block)
        self.measured, self.in_foreign_table = block.measured(), False
        self.width = max(i for i, label in enumerate(header.labels) if label) + 1
        self.header_length = max(len(cells), self.width)
        self._settle_pending(at_end=False)
        return True

    def _settle_pending(self, at_end: bool) -> None:
        """Sort the waiting rows into records that lack readings, notes, and the header of some other table."""
        block, pending, self.pending = self.blocks[-1], self.pending, []
        for number, row in pending:
            lead, cells = first_text(row), self._cells(row)
            filled = sum(bool(text_of(cell)) for cell in row)
            is_note = is_summary(lead) or FOOTER.match(lead.lower()) or constants_in(row, number, self.recognise)
            follows_on = number == (block.numbers[-1] + 1 if block.numbers else number)
            named = sum(bool(self.recognise(text_of(cell))) for cell in row[:60] if text_of(cell))
            if not at_end and cells and filled > 1 and not is_note and (named or not follows_on):
                self.in_foreign_table = True
            if is_note or self.in_foreign_table:
                block.outside.append((number, row))
            elif (cells and filled > 1 and (not at_end or (follows_on and any(char.isdigit() for char in lead)))) or (
                not cells
                and (filled > 1 or " " not in lead)
                and (not at_end or re.search(r"\d", lead) or is_missing(lead))
            ):
                self._add(number, row)
            else:
                block.outside.append((number, row))

    def _add(self, number: int, row: Row) -> None:
        block = self.blocks[-1]
        if len(row) < self.width:
            row = row + [""] * (self.width - len(row))
        elif len(row) > self.width:
            extra = row[self.width :]
            if self.grid.separator == "," and len(row) > self.header_length and is_number(extra[0]):
                raise InputError(
                    f"{self.grid.name}, row {number}: it has more cells than the header. Where commas separate the "
                    "cells, write decimals with a point and no thousands commas, or put such numbers in quotes."
                )
            if len(block.rows) < 100:
                block.beside.append((number, extra))
        block.rows.append(row)
        block.numbers.append(number)


def blocks_down(grid: Grid, recognise: Recogniser, loose: bool) -> list[Block]:
    return _Scanner(grid, recognise, loose).scan()
