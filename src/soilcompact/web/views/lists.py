"""Lists of curves, tests, lots and specifications, with search and paging. They read only the standings."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.core.display import Display
from soilcompact.core.errors import listed
from soilcompact.field.specs import Specification, zone_title
from soilcompact.reports.spec_view import requirements
from soilcompact.web.models import Standing
from soilcompact.web.record.judging import specification_from
from soilcompact.web.views.fields import select, system_of_project, typed

PAGE = 50
VERDICTS = ("pass", "fail", "suspect", "incomplete")
FILTERS = {
    "curve": {"ok": "With a result", "no-peak": "No peak", "too-few-points": "Too few points", "invalid": "Invalid"},
    "test": {"open": "Open failures", **{verdict: verdict.capitalize() for verdict in VERDICTS}},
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
    display = Display(system_of_project())
    page = Paginator(rows, PAGE).get_page(request.GET.get("page"))
    return {"page": page, "rows": page, "display": display, "density_unit": display.scale("density")[0]}


def _in_brief(spec: Specification) -> list[tuple[str, str]]:
    rows = requirements(spec)
    if spec.limits_from_log:
        rows.append(("Limits", "as the log states them for each test"))
    if spec.zones:
        rows.append(("Zones", listed(map(zone_title, spec.zones))))
    return rows


def listing(request: HttpRequest, kind: str) -> HttpResponse:
    context = paged(searched(kind, request).order_by("-pk"), request)
    status = select("status", "Show", typed(request.GET, "status"), [*FILTERS[kind].items(), ("void", "Void")], "All")
    context |= {"status": status, "q": typed(request.GET, "q"), "uses": request.GET.get("uses")}
    if kind == "spec":
        context["rows"] = [(row, _in_brief(specification_from(row.entry.data))) for row in context["page"]]
    return render(request, f"{kind}s.html", context)
