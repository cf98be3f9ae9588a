"""A file's way through the stages: grids, tables, a form for each, and named columns. Nothing is lost in silence."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import PurePath

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import Basis, ColumnReading, Input
from soilcompact.core.wording import argument, by_face
from soilcompact.readers.evidence.figures import Mark
from soilcompact.readers.evidence.kinds import Kind, kind_named
from soilcompact.readers.files.cells import is_number
from soilcompact.readers.files.grid import Grid
from soilcompact.readers.files.source import Source
from soilcompact.readers.files.text import text_grid
from soilcompact.readers.files.workbook import is_workbook, workbook_grids
from soilcompact.readers.form.doubts import Doubt, doubts_about, labels_passed_over
from soilcompact.readers.form.form import Entry, Form, area_named, bind, corrections
from soilcompact.readers.form.guess import Guess, Hints
from soilcompact.readers.form.leftovers import check_cells_line_up, left_out, unread_tests, without_ignored_records
from soilcompact.readers.form.mentions import doubts_from_mentions
from soilcompact.readers.form.pick import Picked, pick_tables
from soilcompact.readers.form.refusals import named_in, why_unreadable
from soilcompact.readers.form.saved import misfit
from soilcompact.readers.options import ReadOptions
from soilcompact.readers.records.columns import Columns, apply_form
from soilcompact.readers.records.numbers import WorkedOut
from soilcompact.readers.series.panels import has_numbers
from soilcompact.readers.series.series import Table
from soilcompact.readers.series.tables import find_tables


class NoTable(InputError):
    """No table could be read."""


@dataclass(frozen=True, slots=True)
class ReadTable:
    """A table as its best form reads it, and as each open doubt would. None stands for no other reading."""

    columns: Columns
    others: list[tuple[Doubt, Columns | None]]


@dataclass(frozen=True, slots=True)
class Examined:
    """What was made of a file, even of one that cannot be read yet. `guesses` then holds its likeliest table."""

    kind: Kind
    grids: list[Grid]
    hidden_sheets: list[str]
    picked: Picked
    guesses: list[Guess]
    doubts: list[list[Doubt]]
    saved: Form | None

    def entries(self) -> list[Entry]:
        """Every table's entries, each once, with the questions that are open about them."""
        found: dict[tuple[str, str], Entry] = {}
        for guess, doubts in zip(self.guesses, self.doubts, strict=True):
            questions = {series: doubt.choice for doubt in doubts if not doubt.is_minor for series in doubt.series}
            for series, entry in guess.entries(guess.best.claims if guess.readings else guess.labelled()).items():
                found.setdefault((entry.label, entry.cells), replace(entry, question=questions.get(series, "")))
        return list(found.values())

    @property
    def basis(self) -> Basis:
        if any(not doubt.is_minor for doubts in self.doubts for doubt in doubts):
            return "assumed"
        if any(guess.pinned for guess in self.guesses):
            return "form"
        is_proved = all(guess.readings and guess.best.audit.reproduced for guess in self.guesses)
        return "proved" if is_proved else "named"


def _saved_form(name: str, tables: Sequence[Table], kind: Kind, options: ReadOptions) -> Form | None:
    forms = [form for form in options.forms if form.kind == kind.name]
    if fitting := [form for form in forms if not misfit(form, tables)]:
        return fitting[-1]
    if forms and options.insists_on_form:
        mend = by_face(
            command="without --form, or make a form for it with `soilcompact form`",
            form="with no saved form, or save a new form for it",
        )
        raise InputError(
            f"{name} does not have the layout of the form {quoted(forms[0].name)}: {misfit(forms[0], tables)}. "
            f"Read it {mend}."
        )
    return None


def _grids(source: Source | Grid, options: ReadOptions) -> tuple[list[Grid], list[str]]:
    """The sheets to read, and the names of those that are hidden."""
    if isinstance(source, Grid):
        return [source], []
    if is_workbook(source):
        return workbook_grids(source, options.sheet)
    return [text_grid(source, options.encoding)], []


def _likeness_to_a_table(guess: Guess) -> tuple[int, int, bool]:
    labelled = [line for line in guess.table.lines if line.parts and has_numbers(line)]
    return (
        len(named_in(guess)),
        sum(is_number(cell) for line in labelled for cell in line.cells[:60]),
        not guess.table.is_across,
    )


def examine(source: Source | Grid, kind_name: str, options: ReadOptions) -> Examined:
    kind = kind_named(kind_name)
    grids, hidden = _grids(source, options)
    own = corrections(options.column, kind, options.other_kinds)
    tables = [table for grid in grids for table in find_tables(grid, shares_names=kind.has_points)]
    tables = [without_ignored_records(table, own) for table in tables]
    saved = _saved_form(source.name, tables, kind, options) if tables else None
    hints = Hints([*(saved.entries if saved else ()), *own], options.decimal, options.known)
    picked = pick_tables(tables, kind, hints)
    if picked.read:
        doubts = []
        for before, guess in pairwise([None, *picked.read]):
            assert guess
            doubts.append([*doubts_about(guess), *doubts_from_mentions(guess, before), *unread_tests(guess, picked)])
        return Examined(kind, grids, hidden, picked, picked.read, doubts, saved)
    likeliest = sorted(picked.unread, key=_likeness_to_a_table)[-1:]
    return Examined(kind, grids, hidden, picked, likeliest, [[] for _ in likeliest], saved)


def _read_table(guess: Guess, doubts: list[Doubt], title: str, decimal: Mark | None) -> ReadTable:
    check_cells_line_up(guess.table)
    derived = guess.best.audit.reproduced.keys() | guess.best.audit.conflicts.keys()
    proved = [name for name in guess.best.claims if guess.best.is_proved(name)]
    worked = WorkedOut(derived, proved)
    columns = apply_form(guess.form(guess.best.claims), guess.table, title, decimal, worked)
    columns.findings += labels_passed_over(guess)
    if "stones" not in guess.best.audit.sources.get("dry_density", ()):
        columns.columns.pop("stones", None)
    others: list[tuple[Doubt, Columns | None]] = []
    for doubt in doubts:
        other = columns.supposing(doubt.supposed) if doubt.supposed else None
        if doubt.other:
            with suppress(InputError):
                other = apply_form(doubt.other, guess.table, title, decimal, worked)
        others.append((doubt, other))
    return ReadTable(columns, others)


def column_readings(entries: Sequence[Entry]) -> tuple[ColumnReading, ...]:
    readings = []
    for entry in entries:
        name, unit = entry.quantity.label if entry.quantity else None, entry.unit.symbol if entry.unit else None
        readings.append(ColumnReading(entry.label, name, unit, entry.cells))
    return tuple(readings)


def _is_on_the_sheet(entry: Entry, table: Table) -> bool:
    if bind([entry], table) or any(row.text == entry.label for row in table.skipped):
        return True
    area = area_named(entry.label, table.grid.sheet)
    return entry.is_ignored and area is not None and (area.top, area.left) in table.notes


def _form_applied(form: Form, found: Examined, name: str) -> Finding:
    """A value that the form knows and this sheet leaves out, such as its requirement, is not lost in silence."""
    stated = {entry.quantity for entry in found.entries()}
    lacking = [quoted(entry.label) for entry in form.entries if entry.quantity not in stated and entry.quantity]
    message = f"Read by the form {quoted(form.name)}."
    if lacking and found.picked.read:
        return Finding("form-applied", "warning", f"{message} This sheet has no {listed(lacking, 'or')}.", name)
    return Finding("form-applied", "note", message, name)


def _unmatched(found: Examined, name: str, options: ReadOptions) -> list[Finding]:
    tables = [guess.table for guess in found.guesses]
    findings = []
    for entry in corrections(options.column, found.kind, options.other_kinds):
        if not any(_is_on_the_sheet(entry, table) for table in tables):
            subject = by_face(command="--column", form="A correction")
            message = f"{subject} names {quoted(entry.label)}, and this file has no such header."
            findings.append(Finding("column-unused", "warning", message, name))
    return findings


def refusal(name: str, found: Examined) -> NoTable:
    return NoTable(why_unreadable(name, found.grids, next(iter(found.guesses), None), found.kind))


def input_record(source: Source | Grid, found: Examined, options: ReadOptions) -> Input:
    findings = [*left_out(source.name, found.grids, found.hidden_sheets, found.picked)] if found.picked.read else []
    findings += _unmatched(found, source.name, options)
    if found.saved:
        findings.append(_form_applied(found.saved, found, source.name))
    file = Source(source.name, repr(source.rows).encode()) if isinstance(source, Grid) else source
    return Input(file.name, file.sha256(), column_readings(found.entries()), tuple(findings), file.path, found.basis)


def _tests_on_hidden_sheets(source: Source | Grid, found: Examined, options: ReadOptions) -> list[Doubt]:
    """A lot must not pass because its failures are hidden."""
    doubts = []
    for sheet in found.hidden_sheets if found.kind.name == "field" else ():
        with suppress(InputError):
            if examine(source, "field", replace(options, sheet=sheet, forms=())).picked.read:
                mend = by_face(command="pick one with --sheet", form=f"name one under {argument('sheet')}")
                choice = f"The hidden sheet {quoted(sheet)} has tests too. Unhide or delete it, or {mend}."
                doubts.append(Doubt(choice, None))
    return doubts


def read_tables(source: Source | Grid, kind_name: str, options: ReadOptions) -> tuple[list[ReadTable], Input]:
    found = examine(source, kind_name, options)
    if not found.picked.read:
        raise refusal(source.name, found)
    if hidden := _tests_on_hidden_sheets(source, found, options):
        found = replace(found, doubts=[[*doubts, *hidden] for doubts in found.doubts])
    tables = []
    for number, (guess, doubts) in enumerate(zip(found.guesses, found.doubts, strict=True), 1):
        sheet = guess.table.grid.sheet
        title = sheet or ""
        if len(found.guesses) == 1:
            title = PurePath(source.name).stem
        elif sum(other.table.grid is guess.table.grid for other in found.guesses) > 1:
            title = guess.table.title or f"{sheet or 'table'} {number}"
        tables.append(_read_table(guess, doubts, title, options.decimal))
    return tables, input_record(source, found, options)
