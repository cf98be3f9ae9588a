"""Entering a field test, with its verdict as it is typed."""

import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_POST

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.steps import sentence
from soilcompact.field.density import method_of
from soilcompact.field.readings import FieldReading
from soilcompact.readers.records.dates import read_times
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record import changes
from soilcompact.web.record.editing import with_limits_of_first_test
from soilcompact.web.record.judging import named
from soilcompact.web.record.one_test import Examiner
from soilcompact.web.record.readings import DATE_AS_WRITTEN, NOT_VALUES, field_reading
from soilcompact.web.record.writing import digest_of
from soilcompact.web.views import fields as form_fields
from soilcompact.web.views.carried import kept_in_form, with_what_is_kept
from soilcompact.web.views.fields import Field, form_data, names_of, reading_field, select, typed
from soilcompact.web.views.frame import author_of, done, entry_to_edit
from soilcompact.web.views.lists import standings
from soilcompact.web.views.tests import verdict_of

READINGS = set(FieldReading._fields) - {*NOT_VALUES, "tins"}
# No typed name has a space at its start.
NEW_LOT = " new"
REDUCED = "already reduced"
LOOK_BACK = 50


def _clock_time(text: str) -> str:
    if not (time := read_times([text], [None])[0]):
        raise InputError(f"The time {quoted(text)} is not one. Write it like 14:30.")
    return time


def _stored_test(form: QueryDict) -> Entry | None:
    """A new test's form may outlive its save, and be used for another test."""
    return None if typed(form, "as_new") else Entry.objects.filter(token=typed(form, "token"), kind="test").first()


def _typed_test(form: QueryDict) -> tuple[EntryData, EntryData | None]:
    """The test, and its lot where that is new."""
    values = form_fields.values_typed(form, "v.", form_fields.keys_sent(form, "v.", READINGS))
    new_lot = None
    if form.get("v.lot") == NEW_LOT:
        values["lot"] = typed(form, "lot_name")
        new_lot = {"name": values["lot"], "values": form_fields.values_typed(form, "lot_", ["spec"]), "units": {}}
    if values.get("method") == REDUCED:
        del values["method"]
    if "time" in values:
        values["time"] = _clock_time(values["time"])
    if values.get("offset_applied", "no") not in ("yes", "no"):
        raise InputError("Say whether the offset is keyed into the gauge with yes or no, or leave it as not known.")
    data: EntryData = {"name": typed(form, "name"), "values": values, "units": form_fields.units_typed(form, values)}
    if not (stored := _stored_test(form)):
        return with_limits_of_first_test(data), new_lot
    if "details" in stored.data:
        data["details"] = _kept_details(stored.data, values)
    return with_what_is_kept(stored, data, form), new_lot


def _kept_details(stored: EntryData, values: dict[str, str]) -> dict[str, str]:
    details = dict(stored["details"])
    if "date" in values:
        details.pop(DATE_AS_WRITTEN, None)
    return details


def _has_density(data: EntryData) -> bool:
    return bool(data["values"].keys() & {"bulk_density", "dry_density", "wet_soil", "cutter_wet_soil"})


def _methods(entry: Entry | None) -> tuple[str, str]:
    """Of density and of water."""
    form, values = form_data()["field"], entry.data["values"] if entry else {}
    density = method_of(field_reading(entry.data)) if entry else None
    water = next((name for name, keys in form["water"].items() if keys["main"][-1] in values), "percent")
    # The library judges a bare bulk density as a gauge's.
    return density or (REDUCED if "dry_density" in values else next(iter(form["density"]))), water


def _starting_point(query: QueryDict) -> tuple[EntryData, tuple[str, str]]:
    """A new test starts like the one that it follows or repeats."""
    form, asked = form_data()["field"], typed(query, "retest") or typed(query, "after")
    latest = standings("test").exclude(status="void").order_by("-pk")
    earlier = latest.filter(lot=query["lot"]) if "lot" in query else latest
    found = (earlier.filter(pk=int(asked)) if asked.isdecimal() and len(asked) < 10 else earlier).first()
    like = found.entry if found else None
    is_retest, before = like and "retest" in query, like.data["values"] if like else {}
    carried = form["carried"] + (form["of_the_place"] + form["of_the_soil"] if is_retest else [])
    values = {key: before[key] for key in carried if key in before} | {"date": datetime.date.today().isoformat()}
    if found and named("curve", found.uses):
        values["proctor"] = found.uses
    values |= {"retest_of": like.name} if like and is_retest else {}
    lot = named("lot", typed(query, "lot") or values.get("lot"))
    values["lot"] = lot.name if lot and not lot.approved else ""
    units: dict[str, str] = {}
    # Oldest first, so that each instrument's latest calibration and units stand, whichever method came last.
    for data in reversed(latest.values_list("entry__data", flat=True)[:LOOK_BACK]):
        units |= data["units"]
        values |= {key: data["values"][key] for key in form["calibrations"] if key in data["values"]}
    units |= (
        {name: unit for name, unit in like.data["units"].items() if name not in form["calibrations"]} if like else {}
    )
    return {"name": "", "values": values, "units": units}, _methods(like)


def _readings(data: EntryData, methods: tuple[str, str], is_stored: bool) -> dict[str, list[Field]]:
    form, values, system = form_data()["field"], data["values"], form_fields.system_of_project()
    made: dict[str, Field] = {}
    groups: dict[str, list[Field]] = {name: [] for name in ("density", "water", "place", "visit", "more")}

    def place(key: str, group: str) -> Field:
        if key not in made:
            made[key] = reading_field(key, "v.", values.get(key, ""), data["units"], system)
            made[key].label, made[key].hint = form_fields.label_in_the_field(key), form["hints"].get(key, "")
            groups[group].append(made[key])
        return made[key]

    for key in form["visit"]:
        place(key, "visit")
    for part in ("density", "water"):
        for method, keys in form[part].items():
            for group, key in [(part, key) for key in keys["main"]] + [("more", key) for key in keys["more"]]:
                place(key, group).when.append(method)
    if methods[0] not in form["density"]:
        # A log may name a method of its own.
        made["bulk_density"].when.append(methods[0])
    for group in ("place", "more"):
        for key in form[group]:
            place(key, group)
    for key in values.keys() - {"lot", "proctor", "method", "retest_of"} if is_stored else ():
        # A stored reading counts, so it is shown whatever the method.
        if not set(place(key, "more").when) & set(methods):
            made[key].when = []
    return groups


def _form(data: EntryData, methods: tuple[str, str], is_stored: bool) -> dict[str, Any]:
    form, values = form_data()["field"], data["values"]
    lots, curves = names_of("lot", approved=False), names_of("curve")
    lot = values.get("lot") or ("" if lots else NEW_LOT)
    has_one_choice = len(curves) == 1 and not is_stored and not values.keys() & {"mdd", "retest_of"}
    curve = values.get("proctor") or (curves[0][0] if has_one_choice else "")
    new_lot = [
        Field("lot_name", "Name of the new lot"),
        form_fields.spec_field("lot_spec", form_fields.latest_spec()),
    ]
    for one in new_lot:
        one.when = [NEW_LOT]
    groups = _readings(data, methods, is_stored)
    density, water = ([(name, sentence(name)) for name in form[part]] for part in ("density", "water"))
    return {
        "top": [
            select("v.lot", "Lot", lot, [*lots, (NEW_LOT, "New lot…")], "Choose…"),
            select("v.proctor", "Curve", curve, curves, "None"),
            *new_lot,
            select("v.method", "Method", methods[0], density),
            select("water", "Water by", methods[1], water),
        ],
        "readings": groups["density"] + groups["water"],
        "place": [
            *groups["place"],
            Field("name", "Test name", data["name"], hint="Automatic"),
        ],
        "visit": groups["visit"],
        "more": [*groups["more"], Field("v.retest_of", "Retest of", values.get("retest_of", ""))],
        "has_more": any(one.value and (not one.when or set(one.when) & set(methods)) for one in groups["more"]),
        "retest_of": values.get("retest_of"),
    }


def _verdict(data: EntryData, lot: Entry | None, stored: Entry | None) -> dict[str, Any]:
    """Return what a save would make of the test. Its name counts, since a remark may declare a retest by it."""
    if not lot:
        return {"message": "Pick the lot, to get a verdict."}
    if not data["name"]:
        data = data | {"name": stored.name if stored else changes.next_test_name(data["values"].get("lot", ""))}
    return verdict_of(*Examiner([data], stored.pk if stored else None).judge(data, lot))


@require_POST
def live_verdict(request: HttpRequest) -> HttpResponse:
    context: dict[str, Any] = {}
    try:
        data, new_lot = _typed_test(request.POST)
        lot = Entry(kind="lot", data=new_lot) if new_lot else named("lot", data["values"].get("lot"))
        if _has_density(data):
            context = _verdict(data, lot, _stored_test(request.POST))
    except InputError as error:
        context = {"message": str(error)}
    return render(request, "parts/verdict.html", context)


def field_entry(request: HttpRequest, number: int | None = None) -> HttpResponse:
    if request.method == "POST":
        data, new_lot = _typed_test(request.POST)
        if not _has_density(data):
            raise InputError("The test has no density or mass of soil yet. Type its readings.")
        token = typed(request.POST, "token")
        if typed(request.POST, "as_new"):
            # Not random, so that this save too is stored once however often it is sent.
            token = digest_of([token, data])[:24]
        saved = changes.save_test(token, data, new_lot, author_of(request))
        return done(request, saved.url, f"{changes.title_of(saved)} is saved.")
    entry = entry_to_edit("test", number)
    data, methods = (entry.data, _methods(entry)) if entry else _starting_point(request.GET)
    context = _form(data, methods, bool(entry)) | {"entry": entry, "token": changes.token_for(entry)}
    return render(request, "field_entry.html", context | {"kept": kept_in_form(entry)})
