"""Where the tables are on a sheet whose records run down the page."""

import re
from itertools import groupby, pairwise
from operator import itemgetter

from soilcompact.core.errors import InputError
from soilcompact.formats.cells import are_numbers, is_ditto, is_missing, is_number, looks_mistyped, rough_value
from soilcompact.formats.constants import constants_in, constants_of
from soilcompact.formats.footers import FOOTER, WORTH_A_LOOK, Summary, summary_in
from soilcompact.formats.grid import Cell, Grid, Row, text_of
from soilcompact.formats.header_rows import Header, best_header, without_constants
from soilcompact.formats.headers import Recogniser
from soilcompact.formats.layout import Block, Numbered, first_text, is_blank, only
from soilcompact.formats.neighbours import in_context
from soilcompact.formats.words import is_about_something_else, names_a_line_on_the_chart, split_units

SEARCHED_ROWS, HEADER_CANDIDATES = 1000, 12
# The first rows of a table are looked at one by one, and may have constants beside them.
CLOSE_ROWS, SHORTEST_RUN, LONGEST_RUN = 40, 8, 4096
NAMING = ("point", "test", "pit", "sample")
SIGNATURES = {"remarks", "tested_by", "checked_by", "approved_by"}


def _shape(cell: Cell) -> str:
    """What the names "T4" and "T15" have in common."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text_of(cell)[:60]))


class _Scanner:
    """Walks down a sheet. Rows without readings wait in `pending` until what follows shows what they are."""

    def __init__(self, grid: Grid, recognise: Recogniser, loose: bool) -> None:
        self.grid, self.recognise, self.loose = grid, recognise, loose
        self.blocks: list[Block] = []
        self.pending: list[Numbered] = []
        self.measured: list[int] = []
        self.names: dict[int, str] = {}
        self.naming: int | None = None
        self.left = self.width = self.header_length = 0
        # The heading of the other table that the scan is passing through.
        self.foreign: str | None = None

    def scan(self) -> list[Block]:
        rows, done, run = self.grid.rows, 0, SHORTEST_RUN
        while done < len(rows) and (self.blocks or done < SEARCHED_ROWS):
            is_settled = self.blocks and len(self.blocks[-1].rows) > CLOSE_ROWS and not (self.pending or self.foreign)
            if is_settled and self._are_plain_records(ahead := rows[done : done + run]):
                self.blocks[-1].rows += ahead
                self.blocks[-1].numbers += range(done + 1, done + len(ahead) + 1)
                done, run = done + run, min(run * 2, LONGEST_RUN)
                continue
            for number, row in enumerate(rows[done : done + SHORTEST_RUN], done + 1):
                if not is_blank(row):
                    self._look_closer(number, row)
            done, run = done + SHORTEST_RUN, SHORTEST_RUN
        if self.blocks:
            self._settle_pending(None)
        return self.blocks

    def _are_plain_records(self, rows: list[Row]) -> bool:
        """The quick test, a column at a time, that most of a long file passes."""
        lengths = set(map(len, rows))
        if len(lengths) > 1 or not self.width <= min(lengths) <= max(self.header_length, self.width):
            return False
        full, last = 0, max(self.measured)
        labels: set[Cell] = set()
        for i in range(min(lengths)):
            cells = set(map(itemgetter(i), rows))
            if i in self.measured:
                full += cells.isdisjoint(("", "0", 0.0))
                if not are_numbers(cells - {""}):
                    return False
            elif self.names.get(i) != "remarks" and (i <= last or i == self.naming or i >= self.width):
                labels |= cells
        if re.search(WORTH_A_LOOK, "\n".join(["", *map(str, labels)]).lower()):
            return False
        needed = min(2, len(self.measured))
        return full >= needed or all(sum(row[i] not in ("", "0", 0) for i in self.measured) >= needed for row in rows)

    def _look_closer(self, number: int, row: Row) -> None:
        if self._numbers_the_columns(number, row):
            return
        if not (self.pending and any(map(is_number, row)) and self._start_block(number, row)):
            if not self.blocks or not self._is_record(number, row):
                self.pending.append((number, row))
                return
            self._settle_pending(number)
        elif not self._is_record(number, row):
            self.pending.append((number, row))
            return
        if self.foreign:
            self.blocks[-1].foreign.setdefault(self.foreign, []).append(number)
        else:
            self._add(number, row)

    def _numbers_the_columns(self, number: int, row: Row) -> bool:
        """A row of 1, 2, 3 under a header. Under a title that spans two readings, 1 and 2 belong to the header."""
        if not self.pending or self.pending[-1][0] != number - 1:
            return False
        texts = {i: re.split("[=)]", text.lstrip("("))[0].strip() for i, c in enumerate(row) if (text := text_of(c))}
        counts = [int(text) if len(text) < 3 and text.isdecimal() else 0 for text in texts.values()]
        if len(counts) < 2 or counts[:2] != [1, 2] or any(b not in (1, a + 1) for a, b in pairwise(counts)):
            return False
        above = self.pending[-1][1]
        if any(i >= len(above) or not text_of(above[i]) for i in texts) and max(counts) < sum(map(bool, above)):
            self.pending.append((number, [f"reading {texts[i]}" if i in texts else "" for i in range(len(row))]))
            return True
        return len(counts) > 2 or first_text(row).startswith("(")

    def _cells(self, row: Row) -> list[Cell]:
        return [row[i] for i in self.measured if i < len(row) and not is_missing(row[i]) and not is_ditto(row[i])]

    def _name(self, row: Row) -> str:
        return text_of(row[self.naming]) if self.naming is not None and self.naming < len(row) else ""

    def _follows_on(self, number: int) -> bool:
        numbers = self.blocks[-1].numbers
        return not numbers or number == numbers[-1] + 1

    def _is_summary(self, number: int, row: Row) -> bool:
        """Whether a label makes this row an average or a result, and is not just a record's name or remark."""
        name, lead = self._name(row), first_text(row)
        for i, cell in enumerate(row[: self.width + 2]):
            if not isinstance(cell, str) or not (level := summary_in(cell)):
                continue
            column = self.names.get(i)
            is_constant = i + 1 < len(row) and not self.left <= i + 1 < self.width and is_number(row[i + 1])
            around = [near for near in self.grid.rows[max(number - 2, 0) : number + 1] if near is not row]
            if is_constant or column == "remarks" or any(near[i : i + 1] == [cell] for near in around):
                continue
            if name and i != self.naming and i not in self.measured:
                if level == Summary.AVERAGE and column in ("test", "location", "lot", "sample"):
                    return True
            elif level > Summary.RESULT:
                if level == Summary.PERHAPS:
                    self.blocks[-1].doubtful.add(number)
                return True
            elif i in self.measured or (cell.strip() == lead or i == self.naming):
                below = self.grid.rows[number] if number < len(self.grid.rows) else []
                is_among_records = self.blocks[-1].numbers[-1:] == [number - 1] and i not in self.measured
                is_among_records &= len(self._cells(below)) > 1 and not any(summary_in(str(c)) for c in below)
                if not is_among_records and (column, lead.lower()) != ("location", "median"):
                    return True
        return False

    def _is_record(self, number: int, row: Row) -> bool:
        cells, block = self._cells(row), self.blocks[-1]
        if not any(is_number(cell) or looks_mistyped(cell) for cell in cells) or self._is_summary(number, row):
            return False
        own, previous = row[self.left : self.width], block.rows[-1] if block.rows else None
        lead = first_text(own)
        if lead.startswith(("#", "//")) and not is_missing(lead):
            is_name = first_text(previous).startswith("#") if previous else re.fullmatch(r"# ?\d+", lead)
            if not (is_name or re.match(r"#\w", lead)) or lead in cells:
                block.doubtful.add(number)
                return False
        if all(rough_value(cell) == 0 or is_missing(cell) for cell in own):
            return False
        if is_number(lead) or (len(cells) > 1 and all(map(is_number, cells))):
            return True
        stated = constants_in(own, number, self.recognise)
        if FOOTER.match(lead) or any(c.meaning.column.kind != "text" or c.value in cells for c in stated):
            return False
        if previous and " " in lead and not lead[-1].isdigit() and not looks_mistyped(lead):
            # "Liquid limit, 34" where a number or a name like "T4" would stand.
            is_stranger = lead in cells or (lead == self._name(row) and self._name(previous)[-1:].isdigit())
            return not is_stranger or (self._follows_on(number) and not is_about_something_else(lead))
        return True

    def _header(self) -> tuple[Header, int] | None:
        """The best header among the last pending rows, and where those rows start."""
        texts: list[Row] = []
        for _, row in reversed(self.pending[-HEADER_CANDIDATES:]):
            if (cells := without_constants(row)) is None:
                break
            texts.insert(0, cells)
        header = best_header(texts, self.recognise)
        return (header, len(self.pending) - len(texts)) if header else None

    def _start_block(self, number: int, row: Row) -> bool:
        """Begin a table if the text rows just above this one hold a header for it."""
        if not (found := self._header()):
            return False
        header, start = found
        ahead = self.grid.rows[number - 1 : number + 7]
        header = in_context(header, lambda i: [near[i] for near in ahead if i < len(near)], self.recognise.sheet)
        measured = header.measured(self.loose)
        has_reading = any(i < len(row) and is_number(row[i]) for i in measured)
        if not has_reading or self.recognise.lacking(header.names(self.loose)):
            return False
        first, after = start + header.first, start + header.last + 1
        above, heads, below = self.pending[:first], self.pending[first:after], self.pending[after:]
        between = [line for line in above if not FOOTER.match(first_text(line[1]))]
        previous = self.blocks[-1] if self.blocks else None
        self.pending, self.foreign = below, None
        if previous and between and names_a_line_on_the_chart(first_text(between[-1][1])):
            previous.outside += above + heads + below
            self.pending, self.foreign = [], first_text(between[-1][1])
            return True
        known = [cells for _, cells in previous.above] if previous else []
        if previous and previous.header.labels == header.labels and all(line[1] in known for line in between):
            previous.outside += above
            previous.breaks[number] = ""
        else:
            self.blocks.append(Block(header, above, f"{self.grid.name}, row {heads[0][0]}"))
        labelled = [i for i, label in enumerate(header.labels) if label]
        self.measured, self.left, self.width = measured, labelled[0], labelled[-1] + 1
        self.header_length = max(len(heads[0][1]), self.width)
        self.names = {i: meaning.column.name for i, meaning in enumerate(header.meanings) if meaning}
        self.naming = next((i for name in NAMING for i in self.names if self.names[i] == name), None)
        for at, cells in heads:
            kept = without_constants(cells) or cells
            self._keep_what_is_beside(at, cells)
            self.blocks[-1].beside.append((at, [cell if cell != kept[i] else "" for i, cell in enumerate(cells)]))
        self._settle_pending(number)
        return True

    def _lacks_only_readings(self, number: int, row: Row, following: int | None) -> bool:
        """Whether a row without numbers is still a record: it is named, or filled in, as the records are."""
        block, own = self.blocks[-1], row[self.left : self.width]
        filled = [cell for cell in own if not is_missing(cell) and rough_value(cell) != 0]
        neighbours = block.rows[-1:] + ([self.grid.rows[following - 1]] if following else [])
        name = self._name(row)
        if (readings := self._cells(row)) and all(looks_mistyped(c) and not is_number(c) for c in readings):
            return True
        if name and any(_shape(name) == _shape(self._name(near)) for near in neighbours):
            is_counted = any(char.isdigit() for char in name)
            return is_counted or (len(filled) > 1 and not self._cells(row))
        if len(filled) < 2 or not (following or self._follows_on(number)):
            return False
        if cells := self._cells(row):
            return len(cells) < len(filled) and any(char.isdigit() for char in name)
        return bool(following) or any(char.isdigit() for char in first_text(own))

    def _heads_another_table(self, number: int, row: Row) -> bool:
        texts = [text for cell in row[:60] if (text := text_of(cell))]
        if not self.blocks[-1].rows or any(map(is_number, row)):
            return False
        if names_a_line_on_the_chart(texts[0]):
            return True
        has_names = any(self.recognise(text) or split_units(text[:200])[1] for text in texts)
        return len(texts) > 1 and bool(self._cells(row)) and (has_names or not self._follows_on(number))

    def _settle_pending(self, following: int | None) -> None:
        """Sort the waiting rows into records that lack readings, notes, and the header of some other table."""
        block, pending, self.pending = self.blocks[-1], self.pending, []
        notes: list[Numbered] = []
        for number, row in pending:
            own = row[self.left : self.width]
            is_note = FOOTER.match(first_text(own)) or number in block.doubtful or self._is_summary(number, row)
            is_note = is_note or bool(constants_in(own, number, self.recognise))
            if not is_note and not self.foreign and self._lacks_only_readings(number, row, following):
                self._add(number, row)
                continue
            if following and not is_note and self._heads_another_table(number, row):
                self.foreign = first_text(row)
            notes.append((number, row))
        if following and notes and not self.foreign:
            self._open_section(notes, following)
        else:
            block.outside += notes

    def _open_section(self, notes: list[Numbered], following: int) -> None:
        """Lines such as "Lot: B" between records hold for the records below them."""
        block = self.blocks[-1]
        stated = constants_of(notes, self.recognise)
        passing = SIGNATURES | ({"date"} if self.recognise.sheet == "lab" else set())
        known = [cells for _, cells in block.above]
        fresh = {number for number, row in notes if row not in known}
        if any(constant.row in fresh and constant.meaning.column.name not in passing for constant in stated):
            if block.rows:
                self.blocks.append(Block(block.header, notes, block.place))
            else:
                block.above += notes
            return
        block.outside += notes
        title = first_text(notes[-1][1])
        is_title = sum(bool(text_of(cell)) for cell in notes[-1][1]) == 1 and notes[-1][0] in fresh
        block.breaks[following] = title if is_title and not FOOTER.match(title) else ""

    def _keep_what_is_beside(self, number: int, row: Row) -> None:
        labels = self.blocks[-1].header.labels
        rest = only(row, {i for i in range(len(row)) if i not in self.names})
        values = (i for i, cell in enumerate(rest) if cell != "" and (i >= len(labels) or not labels[i]))
        if next(values, None) is not None:
            self.blocks[-1].beside.append((number, rest))

    def _add(self, number: int, row: Row) -> None:
        block = self.blocks[-1]
        if self.grid.spaced and len(row) != self.width:
            raise InputError(
                f"{self.grid.name}, row {number}: it has {len(row)} cells under {self.width} headers, and spaces do "
                'not show which is which. Write "-" for a missing reading, or save the sheet as CSV.'
            )
        if len(row) < self.width:
            row = row + [""] * (self.width - len(row))
        elif self.grid.separator == "," and len(row) > self.header_length and is_number(row[self.width]):
            raise InputError(
                f"{self.grid.name}, row {number}: it has more cells than the header. Where commas separate the "
                "cells, write decimals with a point and no thousands commas, or put such numbers in quotes."
            )
        if len(block.rows) <= CLOSE_ROWS:
            self._keep_what_is_beside(number, row)
        block.rows.append(row)
        block.numbers.append(number)


def _drop_unlabelled_average(block: Block, measured: list[int]) -> None:
    """A last row that stands apart, or has no name, and equals the mean of those above it."""
    if not 3 < len(block.rows) < 5000:
        return
    *rows, last = block.rows
    is_nameless = any(all(row[i] != "" for row in rows) and last[i] == "" for i in range(min(map(len, block.rows))))
    if not is_nameless and block.numbers[-1] == block.numbers[-2] + 1:
        return
    agrees = []
    for i in measured:
        values = [value for row in rows if (value := rough_value(row[i])) is not None]
        if (mean := rough_value(last[i])) and len(list(groupby(values))) > 1:
            agrees.append(abs(sum(values) / len(values) / mean - 1) < 0.005)
    if len(agrees) > 1 and all(agrees):
        block.doubtful.add(block.numbers[-1])
        block.outside.append((block.numbers.pop(), block.rows.pop()))


def blocks_down(grid: Grid, recognise: Recogniser, loose: bool) -> list[Block]:
    blocks = [block for block in _Scanner(grid, recognise, loose).scan() if block.rows]
    for block in blocks:
        _drop_unlabelled_average(block, block.header.measured(loose))
    return blocks
