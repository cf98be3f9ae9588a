"""The calculators as forms. Their fields come from the library's own arguments."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

import soilcompact
from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, glossary
from soilcompact.field.spec_tables import preset_table
from soilcompact.readers.files.source import Source
from soilcompact.reports.blocks import Heading, Steps, input_blocks
from soilcompact.reports.calculation_view import answer_blocks
from soilcompact.reports.outputs import chart_of
from soilcompact.web.pages import uploads
from soilcompact.web.pages.downloads import deliver
from soilcompact.web.pages.fields import Field, argument_field, form_data, typed
from soilcompact.web.pages.frame import is_htmx
from soilcompact.web.record.incoming import READING
from soilcompact.web.record.judging import live, standard_for
from soilcompact.web.record.results import curves_result

# The library would take text in these for the name of a file on this machine.
FILES = ("data", "proctor", "pits", "form")
# Only an engineer accepts a doubt, and in the record.
NOT_ASKED = (*FILES, "accept")
PITS = "pit, dry density (Mg/m3), water content (%), price (/m3)\nNorth, 1.62, 9, 1.50\nRiver, 1.55, 16, 1.10"


def _function(name: str) -> Callable[..., Calculation]:
    function: Callable[..., Calculation] = getattr(soilcompact, name.replace("-", "_"))
    return function


def _summary(name: str) -> str:
    return (_function(name).__doc__ or "").splitlines()[0]


def index(request: HttpRequest) -> HttpResponse:
    cards = [(name, about["title"], _summary(name)) for name, about in form_data()["calculators"].items()]
    return render(request, "calculators.html", {"cards": cards})


def _calculate(name: str, form: QueryDict) -> Calculation | None:
    function, arguments, data = _function(name), {}, []
    parameters = inspect.signature(function).parameters
    value: Any
    for key in parameters:
        if key in NOT_ASKED or not (value := typed(form, key)):
            continue
        if glossary()[key]["kind"] == "list":
            value = [line.strip() for text in form.getlist(key) for line in text.splitlines() if line.strip()]
        if key == "spec":
            # Any other text could name a file too.
            value = preset_table(value, "Specification")["id"]
        arguments[key] = standard_for(value) if key == "standard" else glossary()[key]["kind"] == "switch" or value
    pasted = form.get("pits", "").strip() if "pits" in parameters else ""
    sheet = Source("Pasted pits", pasted.encode(errors="replace")) if pasted else None
    if sheet := sheet or (uploads.held(typed(form, "upload")) if typed(form, "upload") else None):
        if "pits" in parameters:
            arguments["pits"] = sheet
        elif "data" in parameters:
            data.append(sheet)
    if not data and not arguments.keys() - {"units", "water_density"}:
        return None
    if "proctor" in parameters:
        arguments["proctor"] = curves_result(live("curve"))
    return function(*data, **arguments)


def _groups(name: str, form: QueryDict) -> dict[str, list[Field]]:
    about, groups, title = form_data()["calculators"][name], {}, ""  # type: ignore[var-annotated]
    for key in inspect.signature(_function(name)).parameters:
        title = (about["groups"] | {"units": "Units"}).get(key, title)
        value = "\n".join(form.getlist(key))
        if key == "pits":
            one = Field(
                key, "Paste a table of pits, or open a file under Import", value, "textarea", hint=PITS, wide=True
            )
        elif key in READING:
            one = Field(key, "", value, "hidden")
        elif key not in NOT_ASKED:
            one = argument_field(key, value, about.get("labels", {}).get(key))
        else:
            continue
        groups.setdefault(title, []).append(one)
    return groups


def calculator(request: HttpRequest, name: str) -> HttpResponse:
    if not (about := form_data()["calculators"].get(name)):
        raise Http404
    form = request.POST if request.method == "POST" else request.GET
    context: dict[str, Any] = {}
    try:
        if result := _calculate(name, form):
            if kind := typed(form, "download"):
                return deliver(request, result, about["title"], kind)
            chart = [replace(one, inches=5) for one in [chart_of(result)] if one]
            working = [Heading("Working"), Steps(result.steps)] if result.steps else []
            context["blocks"] = [*answer_blocks(result), *chart, *working, *input_blocks(result.inputs)]
    except InputError as error:
        context["message"] = str(error)
    if is_htmx(request):
        return render(request, "parts/calculation.html", context)
    context |= {"title": about["title"], "summary": _summary(name), "groups": _groups(name, form)}
    context |= {"example": urlencode(about.get("example", {})), "upload": typed(form, "upload")}
    return render(request, "calculator.html", context)
