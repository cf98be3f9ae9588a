"""The calculators as forms. Their fields come from the library's own arguments."""

import inspect
from collections.abc import Callable
from typing import Any, TypeAlias
from urllib.parse import urlencode

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

import soilcompact
from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation
from soilcompact.core.glossary import glossary
from soilcompact.field.results import FieldResult
from soilcompact.field.spec_tables import preset_table
from soilcompact.readers.files.source import Source
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.blocks import Block, Heading, Steps, input_blocks
from soilcompact.reports.calculation_view import answer_blocks, first_line
from soilcompact.reports.field_view import field_blocks
from soilcompact.reports.outputs import chart_of
from soilcompact.reports.proctor_view import proctor_blocks
from soilcompact.web.labels import form_data
from soilcompact.web.record.incoming import READING
from soilcompact.web.record.lookup import live
from soilcompact.web.record.results import curves_result
from soilcompact.web.record.stored_curves import standard_for
from soilcompact.web.views import uploads
from soilcompact.web.views.downloads import deliver
from soilcompact.web.views.fields import Field, argument_field, typed
from soilcompact.web.views.frame import is_htmx
from soilcompact.web.views.pickers import curve_field

# A table is pasted or uploaded, since the library would take text in these for the name of a file on this machine.
TABLES = ("data", "pits")
# A saved form is a file too. Only an engineer accepts a doubt, and in the record. The working is always shown.
NOT_ASKED = ("form", "accept", "explain")
CHART_INCHES = (5.2, 3.6)
Answer: TypeAlias = Calculation | ProctorResult | FieldResult


def _about(name: str) -> dict[str, Any]:
    if not (about := form_data()["calculators"].get(name)):
        raise Http404
    return {"function": name.replace("-", "_"), "without": (), **about}


def _function(about: dict[str, Any]) -> Callable[..., Answer]:
    function: Callable[..., Answer] = getattr(soilcompact, about["function"])
    return function


def _summary(about: dict[str, Any]) -> str:
    return str(about.get("summary") or (_function(about).__doc__ or "").splitlines()[0])


def _asked(about: dict[str, Any]) -> list[str]:
    parameters = inspect.signature(_function(about)).parameters
    return [key for key in parameters if key not in (*NOT_ASKED, *about["without"])]


def index(request: HttpRequest) -> HttpResponse:
    calculators = {name: _about(name) for name in form_data()["calculators"]}
    cards = [(name, about["title"], _summary(about)) for name, about in calculators.items()]
    return render(request, "calculators.html", {"cards": cards})


def _table(key: str, form: QueryDict) -> Source | None:
    if pasted := form.get(key, "").strip():
        return Source("Pasted pits" if key == "pits" else "Pasted table", pasted.encode(errors="replace"))
    return uploads.held(typed(form, "upload")) if typed(form, "upload") else None


def _argument(key: str, form: QueryDict) -> object:
    if key in TABLES:
        return _table(key, form)
    if not (text := typed(form, key)):
        return None
    if key == "proctor":
        return curves_result(live("curve").filter(name=text))
    if key == "spec":
        # Any other text could name a file.
        return preset_table(text, "Specification")["id"]
    if key == "standard":
        return standard_for(text)
    if glossary()[key]["kind"] == "list":
        return [line.strip() for lines in form.getlist(key) for line in lines.splitlines() if line.strip()]
    return glossary()[key]["kind"] == "switch" or text


def _calculate(about: dict[str, Any], form: QueryDict) -> Answer | None:
    function = _function(about)
    arguments = {key: value for key in _asked(about) if (value := _argument(key, form)) is not None}
    if not arguments.keys() - {"units", "water_density"}:
        return None
    if about["function"] == "one_point":
        arguments["proctor"] = curves_result(live("curve"))
    if "explain" in inspect.signature(function).parameters:
        arguments["explain"] = True
    data = [arguments.pop("data")] if "data" in arguments else []
    return function(*data, **arguments)


def _field(key: str, value: str, about: dict[str, Any]) -> Field:
    if key in TABLES:
        title, example = about["paste"]
        return Field(key, title, value, "textarea", hint=example, wide=True)
    if key in READING:
        return Field(key, "", value, "hidden")
    if key == "proctor":
        return curve_field(key, "A curve of this project", value)
    return argument_field(key, value, about["function"])


def _groups(about: dict[str, Any], form: QueryDict) -> dict[str, list[Field]]:
    groups: dict[str, list[Field]] = {}
    title = ""
    for key in _asked(about):
        title = (about["groups"] | {"units": "Units"}).get(key, title)
        if key not in TABLES or "paste" in about:
            groups.setdefault(title, []).append(_field(key, "\n".join(form.getlist(key)), about))
    return groups


def _blocks(result: Answer) -> list[Block]:
    """Return the answer, its chart and its working."""
    chart = chart_of(result, CHART_INCHES)
    if isinstance(result, Calculation):
        answer, steps = [*first_line(result), *answer_blocks(result)], result.steps
    else:
        whole = proctor_blocks(result) if isinstance(result, ProctorResult) else field_blocks(result, explain=True)
        answer = [block for block in whole if not isinstance(block, Steps)]
        steps = tuple(step for test in result.tests for step in test.steps)
    working: list[Block] = [Heading("Working"), Steps(steps)] if steps else []
    return [*answer, *filter(None, [chart]), *working, *input_blocks(result.inputs)]


def calculator(request: HttpRequest, name: str) -> HttpResponse:
    about, form = _about(name), request.POST if request.method == "POST" else request.GET
    context: dict[str, Any] = {}
    try:
        if result := _calculate(about, form):
            if kind := typed(form, "download"):
                return deliver(request, result, about["title"], kind)
            context["blocks"] = _blocks(result)
    except InputError as error:
        context["message"] = str(error)
    if is_htmx(request):
        return render(request, "parts/calculation.html", context)
    context |= {"title": about["title"], "summary": _summary(about), "groups": _groups(about, form)}
    context |= {"example": urlencode(about.get("example", {})), "upload": typed(form, "upload")}
    return render(request, "calculator.html", context)
