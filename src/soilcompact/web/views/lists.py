"""Lists of curves, tests, lots and specifications, with search and paging. They read only the standings."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.web.databases import is_in_a_job
from soilcompact.web.models import Standing
from soilcompact.web.record.details import project_display
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.stored_specs import specification_from
from soilcompact.web.views.fields import select, typed
from soilcompact.web.views.pickers import limits_in_a_line, limits_in_brief, presets_on_offer
from soilcompact.web.views.sorting import in_order

PAGE = 50
VERDICTS = ("pass", "fail", "suspect", "incomplete")
IN_THE_OVEN = {"awaiting": "In the oven"}
FILTERS = {
    "curve": {
        "ok": "With a result",
        "no-peak": "No peak",
        "too-few-points": "Too few points",
        "invalid": "Invalid",
        **IN_THE_OVEN,
    },
    "test": {"open": "Open failures", **{verdict: verdict.capitalize() for verdict in VERDICTS}, **IN_THE_OVEN},
    "lot": {verdict: verdict.capitalize() for verdict in VERDICTS if verdict != "suspect"},
    "spec": {},
}


def standings(kind: str) -> QuerySet[Standing]:
    return Standing.objects.filter(kind=kind)


def counts_by_status(kind: str) -> dict[str, int]:
    return dict(standings(kind).values_list("status").annotate(Count("status")).order_by())


def searched(kind: str, request: HttpRequest) -> QuerySet[Standing]:
    """Voided entries stay in the list, marked as such."""
    rows, status = standings(kind), typed(request.GET, "status")
    for word in typed(request.GET, "q").casefold().split()[:8]:
        rows = rows.filter(words__contains=word[:100])
    if "uses" in request.GET:
        rows = rows.filter(uses=request.GET["uses"])
    # A bare truth test would not use the index.
    return rows.filter(is_open__in=[True]) if status == "open" else rows.filter(status=status) if status else rows


def paged(rows: QuerySet[Standing], request: HttpRequest) -> dict[str, Any]:
    display = project_display()
    page = Paginator(rows, PAGE).get_page(request.GET.get("page"))
    unit = display.scale("density")[0]
    return {"page": page, "rows": page, "is_sortable": True, "display": display, "density_unit": unit}


def listing(request: HttpRequest, kind: str) -> HttpResponse:
    context = paged(in_order(searched(kind, request), request, "-pk"), request)
    status = select("status", "Show", typed(request.GET, "status"), [*FILTERS[kind].items(), ("void", "Void")], "All")
    context |= {"status": status, "q": typed(request.GET, "q"), "uses": request.GET.get("uses")}
    if kind == "spec":
        context["rows"] = [(row, limits_in_brief(specification_from(row.entry.data))) for row in context["page"]]
        context["presets"] = [(key, data["name"], limits_in_a_line(data)) for key, data in presets_on_offer().items()]
        if is_in_a_job():
            context["of_the_firm"] = [(data["name"], limits_in_a_line(data)) for data in of_the_firm("spec")]
    return render(request, f"{kind}s.html", context)
