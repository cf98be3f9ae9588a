"""The user's own sheet as a grid, with each range that was recognised named in its place."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from soilcompact.readers.files.grid import CellRange, Grid, text_of
from soilcompact.readers.form.form import Entry, area_named
from soilcompact.reports.blocks import printable
from soilcompact.web.views.corrections import Correction, family_of, meaning_of

# A sheet with more rows or columns than this is cut down to its ends and the edges of its ranges.
MAX_UNCUT = {"rows": 120, "columns": 60}
MAX_SHOWN = {"rows": 300, "columns": 120}
FIRST_SHOWN, LAST_SHOWN = 30, 8
MAX_LABEL_DISTANCE = 6
MIN_TITLE_LETTERS, MAX_CELL_LETTERS = 14, 120


@dataclass(frozen=True, slots=True)
class Range:
    """Cells that hold one series. `style` has the classes that colour it, and `tag` says the same in words."""

    entry: Entry
    area: CellRange
    tag: str
    style: str


@dataclass(slots=True)
class Cell:
    """A cell, or the number of a row or the letter of a column. A click on it corrects `range`, or else `address`."""

    text: str
    address: str
    row: int
    column: int
    range: Range | None = None
    style: str = ""
    tag: str = ""
    rowspan: int = 1
    colspan: int = 1
    # It heads a row or column that crosses the ranges, and so is one test or point.
    is_record: bool = False
    # How many rows or columns before it are not shown.
    skipped: int = 0


@dataclass(slots=True)
class SheetView:
    letters: list[Cell]
    rows: list[tuple[Cell, list[Cell]]] = field(default_factory=list)
    is_cut: bool = False


def column_letter(column: int) -> str:
    first, last = divmod(column, 26)
    return (column_letter(first - 1) if first else "") + chr(ord("A") + last)


def _tag(entry: Entry, is_read: bool) -> str:
    if entry.is_ignored:
        return "ignored"
    if not entry.quantity and not is_read:
        return "not understood"
    if not entry.quantity:
        return "not used" if entry.is_single else "carried along"
    if entry.unit and entry.quantity.kind != "text":
        return f"{meaning_of(entry.quantity)}, {entry.unit.symbol}"
    return meaning_of(entry.quantity)


def ranges_on(grid: Grid, entries: Sequence[Entry], is_read: bool) -> list[Range]:
    """`is_read` says whether the sheet gives a result."""
    ranges = []
    for entry in entries:
        if not (area := area_named(entry.cells, grid.sheet)):
            continue
        tag, style = _tag(entry, is_read), "ignored" if entry.is_ignored else family_of(entry.quantity)
        if area.left < area.right:
            style += " across"
        if entry.question:
            tag, style = f"? {tag}", f"{style} asked"
        ranges.append(Range(entry, area, tag, style))
    return ranges


def _shown(count: int, edges: Collection[int], direction: str) -> list[int]:
    if count <= MAX_UNCUT[direction]:
        return list(range(count))
    near_edges = {edge + step for edge in edges for step in (-2, -1, 0, 1)}
    wanted = sorted(at for at in {*range(FIRST_SHOWN), *near_edges} if 0 <= at < count - LAST_SHOWN)
    return [*wanted[: MAX_SHOWN[direction]], *range(count - LAST_SHOWN, count)]


def _text_at(grid: Grid, row: int, column: int) -> str:
    cells = grid.rows[row] if row < len(grid.rows) else []
    if column >= len(cells):
        return ""
    # A workbook's formulas leave more digits than it shows.
    text = f"{cells[column]:.10g}" if isinstance(cells[column], float) else printable(text_of(cells[column]))
    return text if len(text) <= MAX_CELL_LETTERS else f"{text[:MAX_CELL_LETTERS]}…"


def _label_cells(grid: Grid, one: Range) -> list[tuple[int, int]]:
    """Return the cells above or to the left of a range that hold a part of its label."""
    area, label = one.area, one.entry.label.casefold()
    before = []
    for step in range(1, MAX_LABEL_DISTANCE + 1):
        if area.left == area.right and area.top >= step:
            before.append((area.top - step, area.left))
        if area.top == area.bottom and area.left >= step:
            before.append((area.top, area.left - step))
    found = []
    for row, column in before:
        words = " ".join(_text_at(grid, row, column).casefold().split()).rstrip(":= ")
        if any(letter.isalpha() for letter in words) and words in label:
            found.append((row, column))
    return found


def _mark_ranges(grid: Grid, cells: dict[tuple[int, int], Cell], ranges: Sequence[Range]) -> None:
    rows, columns = sorted({row for row, _ in cells}), sorted({column for _, column in cells})
    # Where ranges overlap the later one shows, so a line wins over a single value.
    for one in sorted(ranges, key=lambda one: not one.entry.is_single):
        area = one.area
        own_columns = [column for column in columns if area.left <= column <= area.right]
        inside = [cells[row, column] for row in rows if area.top <= row <= area.bottom for column in own_columns]
        for cell in inside:
            cell.range, cell.style, cell.tag = one, one.style, ""
        if inside:
            inside[0].tag = one.tag
    for one in ranges:
        for place in _label_cells(grid, one):
            if place in cells and not cells[place].range:
                is_above = place[0] < one.area.top
                cells[place].range, cells[place].style = one, "label above" if is_above else "label"


def _merge(grid: Grid, cells: dict[tuple[int, int], Cell], rows: list[int], columns: list[int]) -> None:
    for area in grid.merged:
        own_rows = [row for row in rows if area.top <= row <= area.bottom]
        own_columns = [column for column in columns if area.left <= column <= area.right]
        places = [(row, column) for row in own_rows for column in own_columns]
        # A cell cannot span the line that stands for rows which are not shown.
        is_whole = len(places) == (area.bottom - area.top + 1) * (area.right - area.left + 1)
        if not is_whole or not all(place in cells for place in places):
            continue
        first, *covered = (cells[place] for place in places)
        # Each name must stay in sight.
        if any(cell.tag for cell in covered):
            continue
        first.rowspan, first.colspan = len(own_rows), len(own_columns)
        for place in places[1:]:
            del cells[place]


def _heading(grid: Grid, at: int, is_row: bool, lines: Sequence[Range], corrections: Sequence[Correction]) -> Cell:
    text = str(at + 1) if is_row else column_letter(at)
    address = f"{grid.sheet + '!' if grid.sheet else ''}{'row' if is_row else 'column'} {text}"
    heading = Cell(text, address, at, -1) if is_row else Cell(text, address, -1, at)
    along = []
    for line in lines:
        first, last = (line.area.top, line.area.bottom) if is_row else (line.area.left, line.area.right)
        if first == at == last:
            along.append(line)
        elif first <= at <= last:
            heading.is_record = True
    if along:
        heading.is_record = False
    if len(along) == 1:
        heading.range = along[0]
    marks = []
    if at in (grid.hidden_rows if is_row else grid.hidden_columns):
        marks.append("hidden")
    if not along and any(correction.leaves_out(address) for correction in corrections):
        marks.append("left out")
        heading.style = "ignored"
    heading.tag = ", ".join(marks)
    return heading


def _with_titles_run_on(row: list[Cell]) -> list[Cell]:
    """As in a spreadsheet, a long text runs on over the empty cells beside it, and does not widen its column."""
    kept: list[Cell] = []
    for cell in row:
        before = kept[-1] if kept else cell
        is_title = len(before.text) >= MIN_TITLE_LETTERS and (not before.range or before.range.entry.is_single)
        is_free = not cell.text and not cell.range and cell.rowspan == before.rowspan == 1
        if is_title and is_free and before.column + before.colspan == cell.column:
            before.colspan += cell.colspan
        else:
            kept.append(cell)
    return kept


def _count_skipped(headings: list[Cell], shown: list[int]) -> None:
    for heading, at, before in zip(headings[1:], shown[1:], shown, strict=False):
        heading.skipped = at - before - 1


def sheet_view(grid: Grid, ranges: Sequence[Range], corrections: Sequence[Correction]) -> SheetView:
    width = max(map(len, grid.rows), default=0)
    rows = _shown(len(grid.rows), [edge for one in ranges for edge in (one.area.top, one.area.bottom)], "rows")
    columns = _shown(width, [edge for one in ranges for edge in (one.area.left, one.area.right)], "columns")
    sheet = f"{grid.sheet}!" if grid.sheet else ""
    cells = {}
    for row in rows:
        for column in columns:
            address = f"{sheet}{column_letter(column)}{row + 1}"
            cells[row, column] = Cell(_text_at(grid, row, column), address, row, column)
    _mark_ranges(grid, cells, ranges)
    _merge(grid, cells, rows, columns)
    lines = [one for one in ranges if not one.entry.is_single]
    letters = [_heading(grid, column, False, lines, corrections) for column in columns]
    numbers = [_heading(grid, row, True, lines, corrections) for row in rows]
    _count_skipped(letters, columns)
    _count_skipped(numbers, rows)
    left_out = {letter.column for letter in letters if letter.style}
    view = SheetView(letters, is_cut=len(rows) < len(grid.rows) or len(columns) < width)
    for number in numbers:
        own = [cells[number.row, column] for column in columns if (number.row, column) in cells]
        for cell in own:
            if number.style or cell.column in left_out:
                cell.style += " struck"
        view.rows.append((number, _with_titles_run_on(own)))
    return view
