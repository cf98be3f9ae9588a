"""The bench sheet: a grid of weighings with its curve beside it."""

from dataclasses import fields, replace
from functools import partial
from itertools import chain, repeat, zip_longest
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_POST

from soilcompact.core.display import display_for
from soilcompact.core.errors import InputError
from soilcompact.core.glossary import glossary
from soilcompact.core.inputs import is_assumed
from soilcompact.core.steps import sentence
from soilcompact.lab.curve import DEFAULT_FIT, FIT_NAMES
from soilcompact.lab.readings import LabTest, Specimen
from soilcompact.lab.results import ProctorTest
from soilcompact.readers.files.source import Source
from soilcompact.readers.lab_files import read_lab_tests
from soilcompact.readers.options import ReadOptions
from soilcompact.reports.blocks import Block, Chart, Findings, input_blocks, printable
from soilcompact.reports.proctor_view import curve_blocks
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record import changes
from soilcompact.web.record.forms import offering_saved_forms
from soilcompact.web.record.judging import live, reduce_curve
from soilcompact.web.record.readings import (
    NOT_VALUES,
    OF_THE_MOULD,
    column_of,
    curve_data,
    units_used,
)
from soilcompact.web.views import fields as form_fields
from soilcompact.web.views.carried import kept_in_form, point_labels, with_what_is_kept
from soilcompact.web.views.fields import Field, form_data, keys_sent, reading_field, select, typed, values_typed
from soilcompact.web.views.frame import author_of, done, entry_to_edit

MIN_ROWS = 6
PASTED = "the pasted sheet"
SETTINGS = {*(field.name for field in fields(LabTest)), *OF_THE_MOULD} - set(NOT_VALUES)
READINGS = set(Specimen._fields) - {"place", "tins", "details"}


def _typed_rows(form: QueryDict, prefix: str, keys: list[str]) -> list[dict[str, str]]:
    rows = zip_longest(*(form.getlist(prefix + key) for key in keys), fillvalue="")
    return [
        {key: text for key, cell in zip(keys, row, strict=True) if (text := printable(cell).strip())} for row in rows
    ]


def _typed_curve(form: QueryDict) -> EntryData:
    points = _typed_rows(form, "p.", keys_sent(form, "p.", READINGS))
    # Blank rows above the last point stay, so that the points' numbers are those of the grid.
    while points and not points[-1]:
        points.pop()
    values = values_typed(form, "v.", keys_sent(form, "v.", SETTINGS))
    details = values_typed(form, "d.", (name[2:] for name in form if name.startswith("d.")))
    units = form_fields.units_typed(form, [*(key for point in points for key in point), *values])
    data: EntryData = {
        "name": typed(form, "name"),
        "values": values,
        "units": units,
        "points": points,
        "details": details,
    }
    point_details = _typed_rows(form, "c.", [name[2:] for name in form if name.startswith("c.")])[: len(points)]
    if any(point_details):
        data["point_details"] = point_details + [{}] * (len(points) - len(point_details))
    stored = Entry.objects.filter(token=typed(form, "token"), kind="curve").first()
    return with_what_is_kept(stored, data, form) if stored else data


def _layout(data: EntryData, asked: QueryDict | None, part: str) -> str:
    """As asked, else the fullest that the readings use."""
    layouts, used = form_data()["bench"][part], {key for point in data["points"] for key in point}
    if asked and typed(asked, part) in layouts:
        return typed(asked, part)
    fitting = [name for name, layout in layouts.items() if used.issuperset(layout["columns"])]
    return max(fitting, key=lambda name: len(layouts[name]["columns"]), default=str(next(iter(layouts))))


def _grid(data: EntryData, keys: list[str], units: dict[str, str], system: str) -> dict[str, Any]:
    """A column that has readings is shown whatever the layout, since it counts."""
    used = [key for point in data["points"] for key in point]
    keys = [*(key for key in dict.fromkeys([*keys, *used]) if key != "exclude"), "exclude"]
    headers = [reading_field(key, "p.", "", units, system) for key in keys]
    for key, header in zip(keys, headers, strict=True):
        header.units = header.units if key == column_of(key) else ()
    points = data["points"] + [{}] * max(MIN_ROWS - len(data["points"]), 1)
    rows = [[replace(h, value=point.get(key, "")) for key, h in zip(keys, headers, strict=True)] for point in points]
    # The columns that are only carried along stay beside their points.
    carried = [Field(f"c.{title}", title) for title in point_labels(data)]
    for row, details in zip(rows, chain(data.get("point_details", ()), repeat({})), strict=False):
        row += [replace(header, value=details.get(header.label, "")) for header in carried]
    return {"headers": headers + carried, "grid": rows}


def _sheet(data: EntryData, asked: QueryDict | None = None) -> dict[str, Any]:
    bench, values, system = form_data()["bench"], data["values"], form_fields.system_of_project()
    units = {name[2:]: typed(asked, name) for name in asked or () if name.startswith("u.")} | data["units"]  # type: ignore[arg-type]
    # A stated peak starts in the unit that the curve is shown in.
    shown = display_for(None, units_used(data).values()).scale("density")[0] if data["points"] else None
    units = dict.fromkeys(("stated_mdd", "lab_mdd") if shown else (), shown) | units
    layouts = {part: _layout(data, asked, part) for part in ("density", "water")}
    density, water = (bench[part][name] for part, name in layouts.items())
    in_grid = {key for point in data["points"] for key in point}
    constants = [key for key in OF_THE_MOULD if key in values or key in set(density["constants"]) - in_grid]
    placed = {"standard", "fit", *constants, *bench["settings"], *bench["oversize"], *bench["peak"]}

    def readings(keys: list[str]) -> list[Field]:
        return [reading_field(key, "v.", values.get(key, ""), units, system) for key in keys]

    fits = [(name, sentence(FIT_NAMES[name])) for name in glossary()["fit"]["choices"] if name != DEFAULT_FIT]
    fit = select(
        "v.fit", "Curve", values.get("fit", "").replace(DEFAULT_FIT, ""), fits, sentence(FIT_NAMES[DEFAULT_FIT])
    )
    details = dict.fromkeys(bench["details"], "") | data["details"]
    folded = {
        "Sample details": [Field(f"d.{key}", form_fields.label(key), text) for key, text in details.items()],
        "Oversize": readings(bench["oversize"]),
        "The peak: another curve, or your own judgement": [replace(fit, wide=True), *readings(bench["peak"])],
        "Also on the sheet": readings([key for key in values if key not in placed]),
    }
    return {
        "top": [
            Field("name", "Test name", data["name"], hint="e.g. TP3 1.50 m"),
            form_fields.standard_field("v.standard", values.get("standard", "")),
            *readings([*constants, *bench["settings"]]),
        ],
        "layouts": [
            select(part, f"{part.title()} from", name, ((key, one["label"]) for key, one in bench[part].items()))
            for part, name in layouts.items()
        ],
        "folded": [(title, group, any(one.value for one in group)) for title, group in folded.items() if group],
        **_grid(data, [*density["columns"], *water["columns"]], units, system),
    }


def curve_with_chart(curve: ProctorTest) -> list[Block]:
    from soilcompact.reports.charts.curve_chart import curve_chart

    banner, *rest = curve_blocks(curve)
    chart = Chart("Dry density against water content", partial(curve_chart, [curve], None, (5.2, 3.6), False))
    return [banner, chart, *sorted(rest, key=lambda block: not isinstance(block, Findings))]


@require_POST
def live_curve(request: HttpRequest) -> HttpResponse:
    try:
        data = _typed_curve(request.POST)
        context: dict[str, Any] = {"blocks": curve_with_chart(reduce_curve(data)) if data["points"] else ()}
    except InputError as error:
        context = {"message": str(error)}
    return render(request, "parts/live_curve.html", context)


@require_POST
def redraw(request: HttpRequest) -> HttpResponse:
    """The sheet in another layout, or filled from pasted text that has its own headers."""
    data = _typed_curve(request.POST)
    if not (pasted := request.POST.get("pasted", "")).strip():
        return render(request, "parts/bench_sheet.html", _sheet(data, request.POST))
    source = Source(PASTED, pasted.encode(errors="replace"))
    tests, inputs = read_lab_tests([source], offering_saved_forms(ReadOptions()))
    if len(tests) > 1:
        raise InputError(f"What you pasted holds {len(tests)} tests. Paste one here, or all of them under Import.")
    if is_assumed(tests[0].findings):
        raise InputError("What you pasted can be read in more than one way. Paste it under Import to settle that.")
    read = curve_data(tests[0])
    data["point_details"] = read.get("point_details", [])
    data["name"] = data["name"] or read["name"].replace(PASTED, "")
    data |= {key: data[key] | read[key] for key in ("values", "units", "details")} | {"points": read["points"]}
    understood = [*input_blocks(inputs), Findings(tests[0].findings)]
    return render(request, "parts/bench_sheet.html", _sheet(data) | {"understood": understood})


def _save(request: HttpRequest) -> HttpResponse:
    data = _typed_curve(request.POST)
    stated = data["values"].keys() & {"stated_mdd", "stated_omc", "reason"}
    if stated - {"reason"} and len(stated) < 3:
        raise InputError("A stated peak needs its density, its water content and a reason. Fill in all three, or none.")
    if not data["points"] and not data["values"].keys() & {"stated_mdd", "lab_mdd", "lab_omc"}:
        raise InputError("The grid is empty. Type or paste at least one point.")
    entry = changes.save("curve", typed(request.POST, "token"), data, author_of(request))
    return done(request, entry.url, f"{changes.title_of(entry)} is saved.")


def bench(request: HttpRequest, number: int | None = None) -> HttpResponse:
    if request.method == "POST":
        return _save(request)
    entry = entry_to_edit("curve", number)
    last = entry or live("curve").last()
    standard = {key: text for key, text in last.data["values"].items() if key == "standard"} if last else {}
    data = entry.data if entry else {"name": "", "values": standard, "units": {}, "points": [], "details": {}}
    context = {"entry": entry, "token": changes.token_for(entry), "kept": kept_in_form(entry)}
    return render(request, "bench.html", _sheet(data) | context)
