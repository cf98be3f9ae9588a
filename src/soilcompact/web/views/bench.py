"""The bench sheet: what is typed into it, its curve as that is typed, and its save."""

from dataclasses import fields
from functools import partial
from itertools import zip_longest
from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.views.decorators.http import require_POST

from soilcompact.core.errors import InputError, listed
from soilcompact.core.inputs import is_assumed
from soilcompact.lab.readings import LabTest, Specimen
from soilcompact.lab.results import ProctorTest
from soilcompact.readers.files.source import Source
from soilcompact.readers.lab_files import read_lab_tests
from soilcompact.readers.options import ReadOptions
from soilcompact.reports.blocks import (
    Banner,
    Block,
    Chart,
    Findings,
    carried_columns,
    input_blocks,
    number_column,
    printable,
    table_of,
    text_column,
)
from soilcompact.reports.proctor_view import curve_blocks
from soilcompact.web.data import EntryData, FormAsLeft, without
from soilcompact.web.record.awaiting import points_in_the_oven
from soilcompact.web.record.changes import token_for
from soilcompact.web.record.details import system_of_project
from soilcompact.web.record.forms import offering_saved_forms
from soilcompact.web.record.readings import NOT_VALUES, OF_THE_MOULD, curve_data
from soilcompact.web.record.register import instruments, with_equipment
from soilcompact.web.record.stored_curves import reduce_curve
from soilcompact.web.views.bench_sheet import PARTS, blank_sheet, remembered_mould, sheet_fields
from soilcompact.web.views.carried import kept_in_form, with_what_is_kept
from soilcompact.web.views.fields import form_as_left, keys_sent, typed, units_typed, values_typed
from soilcompact.web.views.frame import entry_to_edit
from soilcompact.web.views.saving import as_opened, saved

PASTED = "the pasted sheet"
SETTINGS = {*(field.name for field in fields(LabTest)), *OF_THE_MOULD} - set(NOT_VALUES)
READINGS = set(Specimen._fields) - {"place", "tins", "details"}
CHOICES = (*PARTS, "system")


def _typed_rows(form: QueryDict, prefix: str, keys: list[str]) -> list[dict[str, str]]:
    rows = zip_longest(*(form.getlist(prefix + key) for key in keys), fillvalue="")
    return [
        {key: text for key, cell in zip(keys, row, strict=True) if (text := printable(cell).strip())} for row in rows
    ]


def _typed_sheet(form: QueryDict) -> EntryData:
    points = _typed_rows(form, "p.", keys_sent(form, "p.", READINGS))
    point_details = _typed_rows(form, "c.", [name[2:] for name in form if name.startswith("c.")])
    # Blank rows above the last point stay, so that the points' numbers are those of the grid.
    while points and not points[-1]:
        points.pop()
    values = values_typed(form, "v.", keys_sent(form, "v.", SETTINGS))
    details = values_typed(form, "d.", (name[2:] for name in form if name.startswith("d.")))
    units = units_typed(form, [*(key for point in points for key in point), *values])
    data: EntryData = {"name": typed(form, "name"), "values": values, "units": units}
    data["points"], data["details"] = points, details
    if any(point_details[: len(points)]):
        data["point_details"] = (point_details + [{}] * len(points))[: len(points)]
    return data


def _typed_curve(form: QueryDict) -> EntryData:
    data, opened = _typed_sheet(form), as_opened(form, "curve")
    depth = data["details"].get("depth", "")
    is_new_depth = not opened or depth != opened["details"].get("depth")
    # Stored bare, it would be taken for metres.
    if is_new_depth and depth[-1:].isdigit() and system_of_project() == "us":
        data["details"]["depth"] = f"{depth} ft"
    if opened:
        data = with_what_is_kept(opened, data, form)
    # A gap that an imported sheet came with is not in anybody's oven.
    old_gaps = points_in_the_oven(opened) if opened and "awaiting" not in opened else []
    if set(points_in_the_oven(data)) - set(old_gaps):
        data["awaiting"] = form_as_left(form, CHOICES)
    return with_equipment(data, {"mould": typed(form, "used.mould")}, instruments("mould"), opened)


def curve_with_chart(curve: ProctorTest) -> list[Block]:
    from soilcompact.reports.charts.curve_chart import curve_chart

    banner, *rest = curve_blocks(curve)
    chart = Chart("Dry density against water content", partial(curve_chart, [curve], None, (5.2, 3.6), False))
    return [banner, chart, *sorted(rest, key=lambda block: not isinstance(block, Findings))]


def awaiting_blocks(data: EntryData, curve: ProctorTest) -> list[Block]:
    numbers, points, display = points_in_the_oven(data), curve.points, curve._display
    which = "weight of point" if len(numbers) == 1 else "weights of points"
    columns = [
        text_column("Point", map(str, range(1, len(points) + 1))),
        *carried_columns([point.details for point in points]),
        number_column("Bulk", "density", [point.bulk_density_kg_m3 for point in points], display),
        number_column("Water", "pct", [point.w_pct for point in points], display),
        number_column("Dry", "density", [point.dry_density_kg_m3 for point in points], display),
    ]
    banner = Banner(f"Awaits the oven {which} {listed(map(str, numbers))}", "plain")
    return [banner, Findings(curve.findings), table_of(columns)]


def _live_blocks(data: EntryData) -> list[Block]:
    if not data["points"]:
        return []
    curve = reduce_curve(data)
    return awaiting_blocks(data, curve) if "awaiting" in data else curve_with_chart(curve)


@require_POST
def live_curve(request: HttpRequest) -> HttpResponse:
    try:
        context: dict[str, Any] = {"blocks": _live_blocks(_typed_curve(request.POST))}
    except InputError as error:
        context = {"message": str(error)}
    return render(request, "parts/live_curve.html", context)


def _sheet_with_pasted(data: EntryData, pasted: str) -> dict[str, Any]:
    source = Source(PASTED, pasted.encode(errors="replace"))
    tests, inputs = read_lab_tests([source], offering_saved_forms(ReadOptions()))
    if len(tests) > 1:
        raise InputError(f"What you pasted holds {len(tests)} tests. Paste one here, or all of them under Import.")
    if is_assumed(tests[0].findings):
        raise InputError("What you pasted can be read in more than one way. Paste it under Import to settle that.")
    read = curve_data(tests[0])
    data["name"] = data["name"] or read["name"].replace(PASTED, "")
    data["points"], data["point_details"] = read["points"], read.get("point_details", [])
    data["values"] |= read["values"]
    data["units"] |= read["units"]
    data["details"] |= read["details"]
    understood = [*input_blocks(inputs), Findings(tests[0].findings)]
    return sheet_fields(data, {"layout": {}, "units": {}}) | {"understood": understood}


@require_POST
def redraw(request: HttpRequest) -> HttpResponse:
    """The sheet in another layout, from a draft, or filled from pasted text that has its own headers."""
    form = request.POST
    data = _typed_sheet(form)
    if mould := typed(form, "used.mould"):
        data["equipment"] = [{"name": mould, "values": {"type": "mould"}}]
    if (pasted := form.get("pasted", "")).strip():
        # The pasted sheet may be of another mould than the one that was remembered.
        for key in form.getlist("remembered"):
            data["values"].pop(key.removeprefix("v."), None)
            data = without(data, "equipment")
        return render(request, "parts/bench_sheet.html", _sheet_with_pasted(data, pasted))
    return render(request, "parts/bench_sheet.html", sheet_fields(data, form_as_left(form, CHOICES)))


def _save(request: HttpRequest) -> HttpResponse:
    data = _typed_curve(request.POST)
    stated = data["values"].keys() & {"stated_mdd", "stated_omc", "reason"}
    if stated - {"reason"} and len(stated) < 3:
        raise InputError("A stated peak needs its density, its water content and a reason. Fill in all three, or none.")
    if not data["points"] and not data["values"].keys() & {"stated_mdd", "lab_mdd", "lab_omc"}:
        raise InputError("The grid is empty. Type or paste at least one point.")
    return saved(request, "curve", data)


def bench(request: HttpRequest, number: int | None = None) -> HttpResponse:
    if request.method == "POST":
        return _save(request)
    entry = entry_to_edit("curve", number)
    as_new: FormAsLeft = {"layout": {}, "units": {}}
    data, left = (entry.data, entry.data.get("awaiting", as_new)) if entry else blank_sheet()
    context = {"entry": entry, "token": token_for(entry), "kept": kept_in_form(entry)}
    context["remembered"] = "{}" if entry else remembered_mould(data)
    return render(request, "bench.html", sheet_fields(data, left) | context)
