"""The charts that pages load after their text."""

from dataclasses import replace
from functools import partial

from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse

from soilcompact.core.display import Display
from soilcompact.reports.blocks import Chart
from soilcompact.web.models import Entry, Standing
from soilcompact.web.record.judging import curve_basis, curve_from, judged_lots, spec_of_lot
from soilcompact.web.views.fields import system_of_project
from soilcompact.web.views.frame import entry_at
from soilcompact.web.views.lists import searched, standings
from soilcompact.web.views.pictures import chart_svg

MAX_CURVES, MAX_MARKS = 60, 500
# In inches. A chart drawn narrower keeps its lettering legible on a phone.
WIDE, NARROW = 6.4, 4.6


def specs_in_use() -> list[tuple[str, int]]:
    """Each with its number of lots, the latest used first. The empty name is for lots that have none."""
    lots = standings("lot").exclude(status="void").values("uses").annotate(lots=Count("pk"), last=Max("pk"))
    return [(row["uses"], row["lots"]) for row in lots.order_by("-last")]


def _width(request: HttpRequest) -> float:
    return NARROW if "narrow" in request.GET else WIDE


def _svg(chart: Chart) -> HttpResponse:
    policy = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; sandbox"}
    return HttpResponse(chart_svg(chart), "image/svg+xml", headers=policy)


def _curves(request: HttpRequest, entries: list[Entry]) -> HttpResponse:
    from soilcompact.reports.charts.curve_chart import curve_chart

    if not entries:
        return HttpResponse(status=204)
    curves, width = [curve_from(curve_basis(entry)) for entry in entries], _width(request)
    return _svg(Chart("", partial(curve_chart, curves, None, (width, 1.4 + width * 0.42), False)))


def curve(request: HttpRequest, number: int) -> HttpResponse:
    return _curves(request, [entry_at("curve", number)])


def family(request: HttpRequest) -> HttpResponse:
    rows = searched("curve", request).exclude(status="void").select_related("entry").order_by("-pk")[:MAX_CURVES]
    return _curves(request, [row.entry for row in reversed(rows)])


def control(request: HttpRequest) -> HttpResponse:
    """The latest tests of one lot, or of the lots under one specification."""
    from soilcompact.reports.charts.field_charts import Mark, control_chart

    lots = standings("lot").exclude(status="void")
    lots = (
        lots.filter(name=request.GET["lot"]) if "lot" in request.GET else lots.filter(uses=request.GET.get("spec", ""))
    )
    latest = list(lots.order_by("-pk")[:MAX_MARKS])
    if not latest:
        return HttpResponse(status=204)
    spec = spec_of_lot(latest[0].entry)
    tests = standings("test").filter(lot__in=[row.name for row in latest]).exclude(status="void")

    def mark(row: Standing) -> Mark:
        state = "replaced" if "replaced_by" in row.figures else row.status or None
        figures = map(row.figures.get, ("date", "lift", "compaction_pct", "w_offset_pct"))
        plain = Mark(row.name, "void" if "set_aside" in row.figures else state, *figures)
        return replace(plain, required_pct=row.figures.get("required_pct"))

    marks = list(map(mark, reversed(tests.order_by("-pk")[:MAX_MARKS])))
    return _svg(Chart("", partial(control_chart, marks, spec, _width(request)))) if marks else HttpResponse(status=204)


def zone(request: HttpRequest, number: int) -> HttpResponse:
    from soilcompact.reports.charts.field_charts import by_curve, zone_chart

    judged = next(judged_lots([entry_at("lot", number).name]), None)
    groups = by_curve(judged.result) if judged else []
    if not judged or not groups:
        return HttpResponse(status=204)
    result = replace(judged.result, _display=Display(system_of_project()))
    return _svg(Chart("", partial(zone_chart, groups, result, False, NARROW if "narrow" in request.GET else None)))
