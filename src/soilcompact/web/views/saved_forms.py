"""The project's saved forms: their list, each one's page, and its TOML file."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.readers.form.saved import form_text
from soilcompact.reports.blocks import Table, table_of, text_column
from soilcompact.web.data import EntryData
from soilcompact.web.databases import is_in_a_job
from soilcompact.web.models import Entry
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.forms import form_from
from soilcompact.web.views.corrections import meaning_of
from soilcompact.web.views.downloads import attachment
from soilcompact.web.views.frame import entry_at
from soilcompact.web.views.history import record_of

READS = {
    "lab": "Laboratory curves",
    "field": "Field tests",
    "pits": "Borrow pits",
    "hilf": "Hilf specimens",
    "strip": "A control strip",
}


def lines_table(data: EntryData) -> Table:
    lines, meanings = form_from(data).entries, []
    for line in lines:
        if line.quantity:
            meanings.append(meaning_of(line.quantity))
        else:
            meanings.append("ignored" if line.is_ignored else "no meaning saved")
    return table_of(
        [
            text_column("On the sheet", (line.label for line in lines)),
            text_column("Read as", meanings),
            text_column("Unit", (line.unit.symbol if line.unit else "" for line in lines)),
        ]
    )


def listing(request: HttpRequest) -> HttpResponse:
    entries = Entry.objects.filter(kind="form").order_by("voided", "name")
    rows = [(entry, READS[entry.data["values"]["kind"]]) for entry in entries]
    shared = [form["name"] for form in of_the_firm("form")] if is_in_a_job() else []
    return render(request, "forms.html", {"rows": rows, "of_the_firm": shared})


def saved_form(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("form", number)
    context = {"reads": READS[entry.data["values"]["kind"]], "blocks": [lines_table(entry.data)]}
    return render(request, "form.html", context | record_of(entry))


def toml_file(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("form", number)
    return attachment(form_text(form_from(entry.data)).encode(), entry.name, "toml")
