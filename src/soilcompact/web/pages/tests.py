"""A stored field test."""

import datetime
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.field.case import Context
from soilcompact.field.results import FieldTest, rests_on_an_assumption
from soilcompact.reports.blocks import Facts, Findings, Steps, tone_of
from soilcompact.reports.field_tables import compaction_text
from soilcompact.reports.spec_view import requirements
from soilcompact.web.pages.carried import stated_rows
from soilcompact.web.pages.frame import entry_at
from soilcompact.web.pages.history import as_entered, record_of
from soilcompact.web.record.judging import judge_test, named


def verdict_of(test: FieldTest, context: Context) -> dict[str, Any]:
    curve = test._reference.curve if test._reference else None
    # A day's grace, for a site east of its server.
    is_early = (test.date or "")[:10] > str(datetime.date.today() + datetime.timedelta(1))
    is_assumed, tone = rests_on_an_assumption(test), tone_of(test.verdict)
    return {
        "test": test,
        "is_assumed": is_assumed,
        "tone": "doubt" if is_assumed and tone == "good" else tone,
        "compaction": compaction_text(test.compaction_pct, context.spec),
        "dry": context.display.show(test.dry_density_kg_m3, "density") if test.dry_density_kg_m3 else "",
        "causes": [finding.message for finding in test.findings if finding.severity == "error"],
        "warnings": [finding.message for finding in test.findings if finding.severity == "warning"]
        + [f"The date, {test.date}, is in the future. Check it."] * is_early,
        "curve_doubts": sum(finding.severity != "note" for finding in curve.findings) if curve else 0,
    }


def _figures(test: FieldTest, context: Context) -> Facts:
    show = context.display.show
    rows = [
        ("Volume tested", test.hole_volume_m3, "volume"),
        ("Bulk density", test.bulk_density_kg_m3, "density"),
        ("Dry density", test.dry_density_kg_m3, "density"),
        ("Water content", test.w_pct, "pct"),
        ("Judged against MDD", test.mdd_kg_m3, "density"),
        ("Judged against OMC", test.omc_pct, "pct"),
        ("Saturation", test.saturation_pct, "pct"),
        ("Air voids", test.air_voids_pct, "pct"),
        ("Relative density", test.relative_density_pct, "pct"),
    ]
    shown = [(title, f"{v:.1f} %" if kind == "pct" else show(v, kind)) for title, v, kind in rows if v is not None]
    # The log's own requirement applies where it is the stricter.
    applied = requirements(replace(context.spec, min_compaction_pct=test.required_pct))
    return Facts([*shown, *((f"{title} required", text) for title, text in applied)])


def field_test(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("test", number)
    values, standing = entry.data["values"], entry.standing
    context = record_of(entry) | {"entered": [Facts(list(as_entered(entry.data).items()))], "standing": standing}
    context |= {"stated": stated_rows(entry.data), "details": list(entry.data.get("details", {}).items())}
    if not entry.voided and (lot := named("lot", entry.lot)):
        test, judging = judge_test(entry.data, lot)
        context |= verdict_of(test, judging) | {
            "lot": lot,
            "curve": named("curve", standing.uses),
            "repeats": named("test", values.get("retest_of"), entry.lot),
            "replaced_by": named("test", standing.figures.get("replaced_by"), entry.lot),
            "is_outdated": (test.verdict or "") != standing.status,
            "blocks": [_figures(test, judging), Findings([f for f in test.findings if f.severity == "note"])],
            "working": [Steps(test.steps)],
        }
    return render(request, "test.html", context)
