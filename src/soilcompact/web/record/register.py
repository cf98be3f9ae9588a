"""The firm's gauges, moulds and sand calibrations. A test keeps a copy of the entry of each that it was made with."""

import datetime
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from soilcompact.core.errors import quoted
from soilcompact.field.density import GAUGE
from soilcompact.web.data import EntryData, Note, without
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.readings import label_of, number_of

TYPES = {"gauge": "Gauge", "mould": "Mould", "sand": "Sand calibration"}
FIGURES = {"gauge": (), "mould": ("mould", "mould_volume"), "sand": ("sand_density", "sand_in_cone")}
DAYS_OF_NOTICE = 30
OWN_NOTES = ("calibration-due", "register-differs", "not-registered")
# Figures that are typed again in another unit agree this well.
AGREEMENT = 0.001


def instruments(type_name: str = "") -> list[EntryData]:
    return [one for one in of_the_firm("instrument") if type_name in ("", one["values"]["type"])]


def title_of_instrument(instrument: EntryData) -> str:
    return f"{TYPES[instrument['values']['type']]} {quoted(instrument['name'])}"


def due_state(instrument: EntryData) -> str:
    """Return "overdue", "due soon" or ""."""
    due, today = instrument["values"].get("due"), datetime.date.today()
    if not due or due > str(today + datetime.timedelta(DAYS_OF_NOTICE)):
        return ""
    return "overdue" if due < str(today) else "due soon"


def used_in(data: EntryData) -> dict[str, EntryData]:
    return {one["values"]["type"]: one for one in data.get("equipment", ())}


def _notes_on(instrument: EntryData, data: EntryData) -> Iterator[Note]:
    title, registered, values = title_of_instrument(instrument), instrument["values"], data["values"]
    day = values.get("date") or data.get("details", {}).get("date", "")
    try:
        datetime.date.fromisoformat(day[:10])
    except ValueError:
        day = registered["copied"]
    if "due" in registered and registered["due"] < day[:10]:
        message = f"{title} was due for calibration on {registered['due']}, before this test. Have it calibrated."
        yield {"code": "calibration-due", "severity": "warning", "message": message, "place": None}
    for key in sorted(registered.keys() & values.keys() & set(FIGURES[registered["type"]])):
        theirs, ours = number_of(key, registered[key], instrument["units"]), number_of(key, values[key], data["units"])
        if not math.isclose(theirs, ours, rel_tol=AGREEMENT):
            figure = f"{registered[key]} {instrument['units'][key]}"
            message = f"{title} is registered with {figure} for “{label_of(key)}”, and this test has another. Check it."
            yield {"code": "register-differs", "severity": "warning", "message": message, "place": None}


def _plainly(name: str) -> str:
    """G-1, g 1 and G1 are one gauge."""
    return re.sub(r"\W", "", name.casefold())


def _notes_on_an_unknown_gauge(data: EntryData, register: Sequence[EntryData], stored: EntryData | None) -> list[Note]:
    """To leave the gauge's number out must be no way round its calibration."""
    name, method = (data["values"].get(key) for key in ("gauge", "method"))
    if stored and (name, method) == (stored["values"].get("gauge"), stored["values"].get("method")):
        return [note for note in stored.get("notes", ()) if note["code"] == "not-registered"]
    if not (name or method == GAUGE) or not any(one["values"]["type"] == "gauge" for one in register):
        return []
    lack = f"Gauge {quoted(name)} is not in the register" if name else "The test names no gauge"
    message = f"{lack}, so its calibration is unchecked. Give the number of a registered gauge."
    return [{"code": "not-registered", "severity": "warning", "message": message, "place": None}]


def _copy_of(type_name: str, name: str, register: Iterable[EntryData]) -> EntryData | None:
    for one in sorted(register, key=lambda one: one["name"] != name):
        if one["values"]["type"] == type_name and _plainly(one["name"]) == _plainly(name):
            values = one["values"] | {"copied": str(datetime.date.today())}
            return {"name": one["name"], "values": values, "units": one["units"]}
    return None


def with_equipment(
    data: EntryData, names: Mapping[str, str], register: Sequence[EntryData], stored: EntryData | None = None
) -> EntryData:
    """`names` says what was used, by its type. What the stored test named already stays as it was then."""
    before, copies = used_in(stored) if stored else {}, []
    for type_name, name in names.items():
        kept = before.get(type_name)
        if kept and _plainly(kept["name"]) == _plainly(name):
            copies.append(kept)
        elif stored and type_name == "gauge" and stored["values"].get("gauge") == name:
            continue
        elif name and (copy := _copy_of(type_name, name, register)):
            copies.append(copy)
    notes = [note for note in data.get("notes", ()) if note["code"] not in OWN_NOTES]
    notes += [note for copy in copies for note in _notes_on(copy, data)]
    if "gauge" in names and not any(copy["values"]["type"] == "gauge" for copy in copies):
        notes += _notes_on_an_unknown_gauge(data, register, stored)
    data = without(data, "equipment", "notes")
    if copies:
        data["equipment"] = copies
    if notes:
        data["notes"] = notes
    return data
