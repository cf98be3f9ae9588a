"""The register of gauges, moulds and sand calibrations."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.core.errors import InputError
from soilcompact.reports.blocks import Facts
from soilcompact.web.data import EntryData
from soilcompact.web.forms import DueForm
from soilcompact.web.labels import label
from soilcompact.web.models import Entry
from soilcompact.web.record.changes import token_for
from soilcompact.web.record.details import system_of_project
from soilcompact.web.record.readings import number_of
from soilcompact.web.record.register import FIGURES, TYPES, due_state, instruments, title_of_instrument
from soilcompact.web.views.fields import Field, reading_field, select, typed, units_typed, values_typed
from soilcompact.web.views.frame import entry_at, entry_to_edit
from soilcompact.web.views.history import record_of
from soilcompact.web.views.saving import saved


def calibrations_due() -> list[tuple[str, str]]:
    """Return what is overdue or due soon, and its date, the earliest first."""
    due = sorted((one for one in instruments() if due_state(one)), key=lambda one: one["values"]["due"])
    tenses = {"overdue": "was", "due soon": "is"}
    return [(f"{title_of_instrument(one)} {tenses[due_state(one)]} due", one["values"]["due"]) for one in due]


def _figures(data: EntryData) -> list[tuple[str, str]]:
    values = data["values"]
    return [(label(key), f"{values[key]} {data['units'][key]}") for key in FIGURES[values["type"]] if key in values]


def listing(request: HttpRequest) -> HttpResponse:
    entries = Entry.objects.filter(kind="instrument").order_by("voided", "name")
    rows = [(one, TYPES[one.data["values"]["type"]], _figures(one.data), due_state(one.data)) for one in entries]
    return render(request, "register.html", {"rows": rows})


def instrument(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("instrument", number)
    values = entry.data["values"]
    rows = [*_figures(entry.data), ("Calibration due", values.get("due", "not given"))]
    if "remarks" in values:
        rows.append(("Remarks", values["remarks"]))
    context = {"type": TYPES[values["type"]], "blocks": [Facts(rows)], "state": due_state(entry.data)}
    return render(request, "instrument.html", context | record_of(entry))


def _typed_instrument(request: HttpRequest) -> EntryData:
    form, type_name = request.POST, typed(request.POST, "type")
    if type_name not in TYPES:
        raise InputError("Say whether it is a gauge, a mould or a sand calibration.")
    values = {"type": type_name} | values_typed(form, "v.", (*FIGURES[type_name], "remarks"))
    units = units_typed(form, values)
    for key in values.keys() & FIGURES[type_name]:
        # The figure is filled into forms beside its unit, so it must have none of its own.
        if number_of(key, values[key], units) <= 0 or not values[key][-1].isdigit():
            raise InputError(f"“{label(key)}” needs a number above zero. Pick its unit beside it.")
    if due := DueForm(form).checked()["due"]:
        values["due"] = due.isoformat()
    return {"name": typed(form, "name"), "values": values, "units": units}


def instrument_form(request: HttpRequest, number: int | None = None) -> HttpResponse:
    entry = entry_to_edit("instrument", number)
    if request.method == "POST":
        return saved(request, "instrument", _typed_instrument(request))
    data: EntryData = entry.data if entry else {"name": "", "values": {"type": "gauge"}, "units": {}}
    values, system = data["values"], system_of_project()
    shown = [select("type", "Type", values["type"], TYPES.items()), Field("name", "Name or number", data["name"])]
    for type_name, keys in FIGURES.items():
        for key in keys:
            shown.append(reading_field(key, "v.", values.get(key, ""), data["units"], system))
            shown[-1].when = [type_name]
    shown.append(Field("due", "Calibration due", values.get("due", ""), "date"))
    shown.append(reading_field("remarks", "v.", values.get("remarks", ""), {}, system))
    context = {"entry": entry, "token": token_for(entry), "noun": "item in the register", "groups": {"": shown}}
    return render(request, "entry_form.html", context)
