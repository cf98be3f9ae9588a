"""A lot, and its form."""

from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.core.errors import InputError
from soilcompact.core.findings import Finding
from soilcompact.core.steps import Step
from soilcompact.field.results import Lot
from soilcompact.reports.blocks import MARKS, Banner, Block, Findings, Steps, Table
from soilcompact.reports.field_tables import lots_table
from soilcompact.reports.field_view import verdict_banner
from soilcompact.reports.spec_view import spec_facts
from soilcompact.web.pages import fields
from soilcompact.web.pages.frame import act_of, done, entry_at, entry_to_edit
from soilcompact.web.pages.history import record_of
from soilcompact.web.pages.lists import paged, standings
from soilcompact.web.record import changes
from soilcompact.web.record.judging import spec_of_lot
from soilcompact.web.record.readings import Data, number_of
from soilcompact.web.record.standing import OF_A_LOT_PAGE


def _unchecked_banner(block: Block) -> Block:
    if isinstance(block, Banner) and block.tone == "good":
        return Banner(f"{block.text}, on an assumed reading", "doubt")
    return block


def _unchecked_table(table: Table) -> Table:
    return replace(table, rows=[[cell.replace(MARKS["good"], MARKS["doubt"]) for cell in row] for row in table.rows])


def lot(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("lot", number)
    figures, tests = entry.standing.figures, standings("test").filter(lot=entry.name)
    context = record_of(entry) | paged(tests.none() if entry.voided else tests.order_by("pk"), request)
    context |= {"standing": entry.standing, "spec": [spec_facts(spec_of_lot(entry), context["display"])]}
    if "verdict" in figures:
        result = Lot(
            **{key: value for key, value in figures.items() if key not in OF_A_LOT_PAGE}
            | {"open_failures": (), "findings": (), "steps": ()}
        )
        findings = Findings([Finding(**finding) for finding in figures["findings"]])
        banner, table = verdict_banner([result]), lots_table([result])
        if figures.get("assumed"):
            banner, table = list(map(_unchecked_banner, banner)), _unchecked_table(table)
        context |= {
            "banner": banner,
            "blocks": [table, findings],
            "working": [Steps([Step(**step) for step in figures["steps"]])],
            "failures": tests.filter(is_open__in=[True]).order_by("pk")[:20],
        }
    return render(request, "lot.html", context)


def lot_form(request: HttpRequest, number: int | None = None) -> HttpResponse:
    entry = entry_to_edit("lot", number)
    data: Data = entry.data if entry else {"name": "", "values": {}, "units": {}}
    if request.method == "POST":
        values = fields.values_typed(request.POST, "v.", ("spec", "lot_area", "remarks"))
        units = fields.units_typed(request.POST, values)
        if "lot_area" in values and number_of("lot_area", values["lot_area"], units) <= 0:
            raise InputError("The lot's area must be above zero. Correct it, or leave it empty.")
        data = data | {"name": fields.typed(request.POST, "name"), "values": values, "units": units}
        saved = changes.save("lot", fields.typed(request.POST, "token"), data, act_of(request))
        return done(request, saved.url, f"{changes.title_of(saved)} is saved.")
    values, system = data["values"], fields.system_of_project()
    shown = [
        fields.Field("name", "Name", data["name"], hint="e.g. Layer 3, 0+000 to 0+500"),
        fields.spec_field("v.spec", values.get("spec", "") if entry else fields.latest_spec()),
        *(
            fields.reading_field(key, "v.", values.get(key, ""), data["units"], system)
            for key in ("lot_area", "remarks")
        ),
    ]
    context = {"entry": entry, "token": changes.token_for(entry), "noun": "lot", "groups": {"": shown}}
    return render(request, "entry_form.html", context)
