"""A form as a TOML file, to edit and keep, and whether a sheet has its layout."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from soilcompact.core.data import Keys
from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.units import find_unit
from soilcompact.core.wording import by_face
from soilcompact.readers.evidence.kinds import kind_named
from soilcompact.readers.form.form import Entry, Form, entry_for, key_of
from soilcompact.readers.series.panels import has_numbers
from soilcompact.readers.series.series import Table

KINDS = ("lab", "field", "pits", "hilf", "strip")
LINE_KEYS = ("label", "occurrence", "cells", "quantity", "unit", "single", "open")
PREFACE = """\
# How sheets of this layout are read. Each [[line]] is found by its label, so a sheet may have any number of records.
# `quantity` is a column's name, or "ignore". A line without one is guessed afresh. `cells` only shows where it was.
# A line with an `open` question is not settled: correct its quantity if need be, and delete the question.
"""


def _text(value: str) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")


def form_text(form: Form) -> str:
    lines = [PREFACE, f"name = {_text(form.name)}", f"kind = {_text(form.kind)}"]
    for entry in form.entries:
        lines += ["", "[[line]]", f"label = {_text(entry.label)}"]
        if entry.occurrence:
            lines.append(f"occurrence = {entry.occurrence}")
        lines.append(f"cells = {_text(entry.cells)}")
        if entry.is_single:
            lines.append("single = true")
        if entry.quantity or entry.is_ignored:
            lines.append(f"quantity = {_text(entry.quantity.label if entry.quantity else 'ignore')}")
        # A fraction or a multiple is told from each sheet's own figures and label.
        unit = entry.unit
        if unit and find_unit(unit.symbol) and not (unit.kind == "percent" and entry.is_unit_guessed):
            lines.append(f"unit = {_text(unit.symbol)}")
        if entry.question:
            lines.append(f"open = {_text(entry.question)}")
    return "\n".join(lines) + "\n"


def _entry(line: object, kind: str, place: str) -> Entry:
    keys = Keys(line if isinstance(line, dict) else {}, LINE_KEYS, place)
    label, meaning, unit = keys.text("label"), keys.text("quantity"), keys.text("unit")
    if not label:
        raise InputError(f'{place} has no label. Add one, as the sheet has it: label = "Dry density (pcf)".')
    entry = Entry(label)
    if meaning and not keys.text("open"):
        if unit and meaning != "ignore":
            meaning = f"{meaning} [{unit}]"
        entry = entry_for(label, meaning, kind_named(kind), place)
    cells, occurrence = keys.text("cells") or "?", keys.count("occurrence") or 0
    return replace(entry, cells=cells, occurrence=occurrence, is_single=bool(keys.table.get("single")))


def form_from_table(table: Mapping[str, Any], default_name: str, place: str) -> Form:
    keys = Keys(table, ("name", "kind", "line"), place)
    kind, lines = keys.text("kind", KINDS), table.get("line")
    if not kind or not isinstance(lines, list) or not lines:
        mend = by_face(command="`soilcompact form` writes one.", form="Import a sheet, and save its reading as a form.")
        raise InputError(f"{place} is not a saved form: it needs a kind and its lines. {mend}")
    entries = tuple(_entry(line, kind, f"{place}, line entry {at}") for at, line in enumerate(lines, 1))
    return Form(kind, entries, keys.text("name") or default_name)


def misfit(form: Form, tables: Sequence[Table]) -> str | None:
    """Why a file does not have the form's layout. A long form may have gained or lost a line."""
    lines = [entry.label for entry in form.entries if not entry.is_single]
    known = {key_of(entry.label) for entry in form.entries}
    present = {key_of(series.label) for table in tables for series in table.series}
    present |= {key_of(note) for table in tables for note in table.notes.values()}
    likeliest = max(tables, key=lambda table: sum(key_of(line.label) in known for line in table.lines))
    wanted = lines or [entry.label for entry in form.entries if entry.quantity and not entry.quantity.constant]
    missing = [quoted(label) for label in wanted if key_of(label) not in present]
    extra = [quoted(line.label) for line in likeliest.lines if has_numbers(line) and key_of(line.label) not in known]
    if len(missing) + len(extra) <= len(lines) // 10:
        return None
    return f"it lacks {listed(missing, most=4)}" if missing else f"it also has {listed(extra, most=4)}"
