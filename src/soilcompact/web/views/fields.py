"""The fields of a form, and what was typed into them."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict

from soilcompact.core.display import SYSTEMS
from soilcompact.core.glossary import glossary
from soilcompact.core.steps import sentence
from soilcompact.field.spec_tables import preset_table, presets
from soilcompact.lab.standards import standard_ids, standard_named
from soilcompact.reports.blocks import printable
from soilcompact.web.data import FormAsLeft
from soilcompact.web.labels import form_data, label
from soilcompact.web.record.lookup import live
from soilcompact.web.record.readings import SWITCHES, TINS, column_of, kind_of

Choices = Sequence[tuple[str, str]]


@dataclass(slots=True)
class Field:
    """`type` is text, number, date, time, checkbox, select or textarea. `when` names the methods that it belongs to."""

    name: str
    label: str
    value: str = ""
    type: str = "text"
    choices: Choices = ()
    unit: str = ""
    units: Sequence[str] = ()
    unit_name: str = ""
    hint: str = ""
    help: str = ""
    wide: bool = False
    has_focus: bool = False
    when: list[str] = field(default_factory=list)
    suggestions: Sequence[str] = ()
    # The address that searches beyond the choices at hand.
    search: str = ""
    # These are JSON for the page's script: each system's unit, and for each choice a note, or the fields that it fills.
    usual_units: str = ""
    notes: str = ""
    fills: str = ""


def typed(form: QueryDict, name: str) -> str:
    return printable(str(form.get(name, ""))).strip()


def whole_number(form: QueryDict, name: str) -> int:
    """Return 0 for anything else."""
    text = typed(form, name)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0


def values_typed(form: QueryDict, prefix: str, keys: Iterable[str]) -> dict[str, str]:
    return {key: text for key in keys if (text := typed(form, prefix + key))}


def keys_sent(form: QueryDict, prefix: str, known: Iterable[str]) -> list[str]:
    """The columns in a form, without any that no reading has."""
    names = {*known, *TINS}
    keys = (name.removeprefix(prefix) for name in form if name.startswith(prefix))
    return [key for key in keys if re.fullmatch(r"\w+(\.\d{1,2})?", key) and column_of(key) in names]


def units_typed(form: QueryDict, keys: Iterable[str]) -> dict[str, str]:
    """Only of the columns that have readings, since these decide how results are shown."""
    names = dict.fromkeys(name for name in map(column_of, keys) if kind_of(name) not in ("text", "number"))
    return {name: typed(form, f"u.{name}") or "%" for name in names}


def form_as_left(form: QueryDict, choices: Iterable[str]) -> FormAsLeft:
    units = values_typed(form, "u.", (name[2:] for name in form if name.startswith("u.")))
    return {"layout": {name: typed(form, name) for name in choices}, "units": units}


def _usual_unit(name: str, offered: Mapping[str, Any], system: str) -> str:
    if name in TINS:
        return "g"
    return "kg/m³" if (name, system) == ("moisture_density", "metric") else str(offered[system])


def reading_field(key: str, prefix: str, value: str, units: Mapping[str, str], system: str) -> Field:
    """Repeat readings share the first one's unit."""
    name, one = column_of(key), Field(prefix + key, label(key), value)
    kind = kind_of(name)
    if name == "offset_applied":
        return select(one.name, one.label, value, [("yes", "Yes"), ("no", "No")], "Not known")
    if name == "time":
        one.type = "time"
        return one
    if kind == "text":
        one.type = "checkbox" if name in SWITCHES else "date" if name == "date" and len(value) in (0, 10) else "text"
        one.wide = name in ("free_draining", "remarks", "reason", "suspect")
        return one
    # A phone's number pad has no minus sign.
    one.type = "text" if name in ("moisture_offset", "omc_offset") else "number"
    if kind != "number":
        offered = form_data()["units"].get(name) or form_data()["units"][kind]
        usual = {each: _usual_unit(name, offered, each) for each in SYSTEMS}
        one.unit, one.unit_name, one.usual_units = units.get(name, usual[system]), f"u.{name}", json.dumps(usual)
        one.units = list(dict.fromkeys([*offered["all"], one.unit]))
    return one


def select(name: str, title: str, value: str, choices: Iterable[tuple[str, str]], blank: str | None = None) -> Field:
    """A stored value stays on offer even where it is no longer in the list, so that a save cannot lose it."""
    options = dict([("", blank)] if blank is not None else []) | dict(choices)
    if value:
        options.setdefault(value, value)
    return Field(name, title, value, "select", list(options.items()))


def own_standards() -> list[tuple[str, str]]:
    return [(name, name) for name in live("standard").order_by("name").values_list("name", flat=True)]


def preset_standards() -> list[tuple[str, str]]:
    return [(name, standard_named(name).name) for name in standard_ids()]


def standard_field(name: str, value: str, title: str = "Standard") -> Field:
    return select(name, title, value, [*own_standards(), *preset_standards()], "Not stated")


def argument_field(name: str, value: str, function: str = "") -> Field:
    """One of the library's arguments, as the glossary describes it."""
    entry = glossary(function)[name]
    title, kind = entry["label"], entry["kind"]
    if name == "standard":
        return standard_field(name, value, title)
    if name == "spec":
        tables = (preset_table(key) for key in presets())
        offered = ((table["id"], table["name"]) for table in tables if not table.get("limits_from_log"))
        return select(name, title, value, offered, "None")
    if kind == "choice":
        words = {"kn": "kN", "us": "US", "dmy": "Day first", "mdy": "Month first"}
        choices = ((word, words.get(word) or sentence(word.replace("-", " "))) for word in entry["choices"])
        return select(name, title, value, choices, "Choose…" if name == "purpose" else "Automatic")
    shape = {"switch": "checkbox", "list": "textarea", "percent": "number", "number": "number", "count": "number"}
    one = Field(name, title, value, shape.get(kind, "text"), help=entry.get("help", ""))
    one.hint = f"e.g. {entry['example']}" if "example" in entry else ""
    one.unit, one.wide = "%" if kind == "percent" else "", kind in ("switch", "list")
    return one
