"""What a reading leaves out: rows, tables, sheets and hidden cells. Each is announced, and some leave a doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.wording import argument, by_face
from soilcompact.readers.evidence.claims import Claim
from soilcompact.readers.evidence.labels import Certainty
from soilcompact.readers.files.cells import is_number, rough_value
from soilcompact.readers.files.grid import Grid, text_of
from soilcompact.readers.files.source import encoding_findings
from soilcompact.readers.form.doubts import Doubt, mend_of
from soilcompact.readers.form.form import Entry, area_named, bind
from soilcompact.readers.form.guess import Guess
from soilcompact.readers.form.mends import Mend, proposing
from soilcompact.readers.form.pick import Picked, is_for_something_else
from soilcompact.readers.series.panels import counts_records, has_numbers
from soilcompact.readers.series.series import Series, SkippedRow, Table, column_letter, range_name
from soilcompact.readers.series.summaries import Summary, summary_in
from soilcompact.readers.series.words import is_about_something_else

# Figures within this share of the tests' own densities may be further tests.
ALIKE = 0.15
DENSITIES = ("dry_density", "bulk_density")


def without_ignored_records(table: Table, corrections: Sequence[Entry]) -> Table:
    """A correction such as "row 9=ignore" leaves out a record, where no series lies along that row."""
    for entry in corrections:
        area = area_named(entry.label, table.grid.sheet) if entry.is_ignored else None
        if not area or bind([entry], replace(table, series=table.lines)):
            continue
        first, last = (area.left, area.right) if table.is_across else (area.top, area.bottom)
        kept = [at for at, position in enumerate(table.positions) if not first == position == last]
        if kept and first == last:
            series = [replace(one, cells=[one.cells[at] for at in kept]) for one in table.series]
            skipped = [row for row in table.skipped if row.position != first]
            skipped.append(SkippedRow(first, entry.label, is_ignored=True))
            table = replace(table, positions=[table.positions[at] for at in kept], series=series, skipped=skipped)
    return table


def check_cells_line_up(table: Table) -> None:
    """In text, a missing or an extra cell shifts the rest of its row under the wrong headers."""
    grid = table.grid
    if table.is_across or not table.header or not (grid.spaced or grid.separator == ","):
        return
    width = max(len(grid.rows[row]) for row in table.header)
    if set(map(len, grid.rows)) == {width}:
        return
    for row in table.positions:
        cells = grid.rows[row]
        if grid.spaced and len(cells) != width:
            raise InputError(
                f"{table.place(row)}: it has {len(cells)} cells under {width} headers, and spaces do not show which is "
                'which. Write "-" for a missing reading, or save the sheet as CSV.'
            )
        if len(cells) > width and is_number(cells[width]):
            raise InputError(
                f"{table.place(row)}: it has more cells than the header. Where commas separate the cells, write "
                "decimals with a point and no thousands commas, or put such numbers in quotes."
            )


def _skipped_tests(table: Table, densities: Series) -> Iterator[Doubt]:
    """A skipped row is in doubt if its figure would be the lowest density of the log."""
    lowest = min(filter(None, map(rough_value, set(densities.cells))), default=0)
    for row in table.skipped:
        if row.is_ignored or summary_in(row.text) not in (Summary.NO, Summary.PERHAPS):
            continue
        if table.is_across:
            cells, at = densities.grid.rows[densities.area.top], row.position
        else:
            cells, at = densities.grid.rows[row.position], densities.area.left
        value = rough_value(cells[at]) if at < len(cells) else None
        if value and (1 - 2 * ALIKE) * lowest < value < lowest:
            mend = Mend(_named([row.position], table.is_across))
            choice = f"{quoted(row.text)} was not taken for a test. Name it like the others, or {mend.order}."
            yield Doubt(proposing(choice, mend), None)


def _is_like_the_densities(claim: Claim, guess: Guess) -> bool:
    if not claim.series or claim.series[0].is_single or claim.quantity.name not in DENSITIES or claim.support < -1:
        return False
    own = [values for name, values in guess.best.audit.values.items() if name in DENSITIES]
    middles = [np.nanmedian(values) for values in (claim.values, *own) if np.isfinite(values).any()]
    return any(abs(middles[0] / middle - 1) < ALIKE for middle in middles[1:])


def _count_figures(table: Table) -> int:
    return sum(has_numbers(line) and not counts_records(line) for line in table.lines)


def _tests_in_another_table(guess: Guess, densities: Series, other: Guess) -> Doubt | None:
    is_across = guess.table.is_across
    if other.table.is_across != is_across:
        return None
    if is_for_something_else(other.table, guess.kind) or is_about_something_else(other.table.title):
        return None
    stated = {(one.grid.sheet, one.area) for claim in guess.best.claims.values() for one in claim.series}
    for claim in other.claims:
        if not _is_like_the_densities(claim, guess):
            continue
        line = claim.series[0]
        is_in_line = line.area.top == densities.area.top or line.area.left == densities.area.left
        # The lines of a title block have a figure or two, where tests have as many as those of the log.
        is_in_line = is_in_line and _count_figures(other.table) >= min(_count_figures(guess.table), 3)
        is_many = len(other.table.positions) > 1 and (claim.certainty is Certainty.OUTRIGHT or is_in_line)
        if (is_many or (is_in_line and not is_across)) and (line.grid.sheet, line.area) not in stated:
            mend = mend_of(other, line)
            choice = (
                f"The figures in {range_name(line.area)} were not read, and may be further tests. Move them into the "
                f"table, or {mend.order}."
            )
            return Doubt(proposing(choice, mend), None, (line,))
    return None


def unread_tests(guess: Guess, picked: Picked) -> Iterator[Doubt]:
    """A lot must not pass because its failures stand in rows that were not understood."""
    if guess.kind.name != "field" or guess.is_ours:
        return
    densities = guess.best.claims[min(guess.best.claims.keys() & guess.kind.densities)].series[0]
    if densities.is_single:
        return
    yield from _skipped_tests(guess.table, densities)
    for other in picked.unread:
        if doubt := _tests_in_another_table(guess, densities, other):
            yield doubt


def _named(positions: Sequence[int], are_columns: bool) -> str:
    names = [column_letter(at) if are_columns else str(at + 1) for at in sorted(positions)]
    return f"{'column' if are_columns else 'row'}{'s' if len(names) > 1 else ''} {listed(names)}"


def _rows_read(grid: Grid, table: Table) -> set[int]:
    rows: set[int] = set()
    is_down_this_sheet = table.grid is grid and not table.is_across
    if is_down_this_sheet:
        rows.update(table.positions, table.header)
        rows.update(row.position for row in table.skipped if row.is_ignored)
    for series in table.series:
        if series.grid is grid and series.is_looked_up:
            rows.update(range(series.area.top - 1, series.area.bottom + 1))
        elif series.grid is grid and (series.is_single or not is_down_this_sheet):
            rows.update(range(series.area.top, series.area.bottom + 1))
    return rows


def _records_left_out(table: Table) -> Iterator[Finding]:
    for row in table.skipped:
        where = _named([row.position], table.is_across)
        if row.is_ignored:
            cause = by_face(command="as --column asks", form="by a correction")
            yield Finding("row-skipped", "warning", f"Left out, {cause}: {where}.", table.grid.name)
        elif table.is_across:
            message = f"Not read as a record: {where} ({quoted(row.text)})."
            yield Finding("row-skipped", "warning" if row.is_doubtful else "note", message, table.grid.name)


def _rows_left_out(grid: Grid, tables: list[Table], unread: list[Guess]) -> Iterator[Finding]:
    covered = set[int]().union(*(_rows_read(grid, table) for table in tables))
    # A value that is stated again further down has the label of the first.
    labels = {series.parts[0] for table in tables for series in table.series if series.is_single}
    texts = {}
    for at in sorted(set(range(len(grid.rows))) - covered):
        first = next(filter(None, map(text_of, grid.rows[at])), "")
        if first.strip("-=_|:+ ") and first not in labels:
            texts[at] = first
    if not texts:
        return
    is_doubtful = any(row.is_doubtful for table in tables if not table.is_across for row in table.skipped)
    for other in unread:
        if other.table.grid is grid and other.may_be_readings and not is_for_something_else(other.table, other.kind):
            is_doubtful = True
    examples = listed(map(quoted, texts.values()), most=4)
    message = f"Taken as titles or notes, not readings: {_named(list(texts), are_columns=False)} ({examples})."
    yield Finding("row-skipped", "warning" if is_doubtful else "note", message, grid.name)


def _hidden_cells(grid: Grid, tables: list[Table]) -> Iterator[Finding]:
    if not grid.hidden_rows and not grid.hidden_columns:
        return
    rows: set[int] = set()
    columns: set[int] = set()
    for table in tables:
        for series in table.series:
            if series.grid is grid and any(cell != "" for cell in series.cells):
                rows |= grid.hidden_rows.intersection(range(series.area.top, series.area.bottom + 1))
                columns |= grid.hidden_columns.intersection(range(series.area.left, series.area.right + 1))
    for hidden, are_columns in ((rows, False), (columns, True)):
        if hidden:
            where = _named(list(hidden), are_columns)
            message = f"Hidden in the workbook, and read like the rest: {where}. Delete what should not count."
            yield Finding("hidden-cells", "warning", message, grid.name)


def left_out(name: str, grids: Sequence[Grid], hidden_sheets: Sequence[str], picked: Picked) -> Iterator[Finding]:
    unread_sheets, is_doubtful = [], False
    for grid in grids:
        yield from encoding_findings(grid.guessed_encoding, name)
        tables = [guess.table for guess in picked.read if any(series.grid is grid for series in guess.table.series)]
        if tables:
            yield from (finding for table in tables if table.grid is grid for finding in _records_left_out(table))
            yield from _rows_left_out(grid, tables, picked.unread)
            yield from _hidden_cells(grid, tables)
        elif grid.rows and not any(guess.is_ours for guess in picked.read):
            unread_sheets.append(grid.sheet or "")
            is_doubtful |= any(guess.table.grid is grid and guess.may_be_readings for guess in picked.unread)
    to_read_one = by_face(command="--sheet reads one", form=f"name one under {argument('sheet')} to read it")
    if unread_sheets:
        names = listed(map(quoted, unread_sheets))
        message = f"Sheets not read (no readings of this kind were found; {to_read_one}): {names}."
        yield Finding("sheet-skipped", "warning" if is_doubtful else "note", message, name)
    if hidden_sheets:
        message = f"Sheets not read (hidden; {to_read_one}): {listed(map(quoted, hidden_sheets))}."
        yield Finding("sheet-skipped", "warning", message, name)
