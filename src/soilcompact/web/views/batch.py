"""Many files at once: what each holds, and which of them can go in without a review."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from soilcompact.core.display import Display
from soilcompact.core.errors import InputError, counted
from soilcompact.web.access import visit_of
from soilcompact.web.record.batch import Outcome, store_files, try_files
from soilcompact.web.record.details import project_display
from soilcompact.web.record.sharing import share_new_forms
from soilcompact.web.views import fields, uploads
from soilcompact.web.views.frame import author_of, done, is_htmx
from soilcompact.web.views.import_options import KINDS
from soilcompact.web.views.imports import NOUNS
from soilcompact.web.views.pickers import latest_spec, spec_field
from soilcompact.web.views.sheet_reading import basis_in_words


def _result(outcome: Outcome, display: Display) -> str:
    if not outcome.stored:
        return ""
    result = counted(len(outcome.stored.entries), NOUNS.get(outcome.kind, "item"))
    if len(outcome.standings) == 1 and (curve := outcome.standings[0]).figures.get("mdd_kg_m3"):
        peak = display.show(curve.figures["mdd_kg_m3"], "density")
        result = f"Curve {curve.name}: MDD {peak} at {curve.figures['omc_pct']:.1f} %"
    if outcome.stored.known:
        result += f", and {outcome.stored.known:,} that the project has already"
    return result


def _row(outcome: Outcome, spec: str, display: Display) -> dict[str, Any]:
    query = {"kind": outcome.kind}
    if outcome.kind == "test":
        query["spec"] = spec
    return {
        "outcome": outcome,
        "kind": KINDS[outcome.kind],
        "basis": basis_in_words(outcome.basis) if outcome.basis else None,
        "result": _result(outcome, display),
        "warnings": sum(standing.figures.get("doubts", 0) for standing in outcome.standings),
        "address": f"{reverse('preview', args=[outcome.upload.token])}?{urlencode(query)}",
    }


def batch(request: HttpRequest, token: str) -> HttpResponse:
    files, lock_files = uploads.held_batch(token)
    spec = fields.typed(request.GET, "spec") if "spec" in request.GET else latest_spec()
    is_engineer = visit_of(request).visitor.is_at_least("engineer")
    outcomes, display = try_files(files, spec, is_engineer), project_display()
    context: dict[str, Any] = {"token": token, "count": len(files), "lock_files": lock_files}
    for state in ("sure", "review", "imported"):
        context[state] = [_row(outcome, spec, display) for outcome in outcomes if outcome.state == state]
    if any(outcome.kind == "test" and outcome.state != "imported" for outcome in outcomes):
        context["spec"] = spec_field("spec", spec, "Specification of new lots")
    return render(request, "parts/batch_files.html" if is_htmx(request) else "batch.html", context)


@require_POST
def store(request: HttpRequest, token: str) -> HttpResponse:
    files, _ = uploads.held_batch(token)
    chosen, spec = request.POST.getlist("chosen"), fields.typed(request.POST, "spec")
    if not chosen:
        raise InputError("No file is ticked. Tick those to import, or review the files one by one.")
    stored = store_files(files, spec, chosen, author_of(request))
    share_new_forms([entry for one in stored if one.stored for entry in one.stored.entries], author_of(request))
    message = f"Imported {counted(len({outcome.upload.token for outcome in stored}), 'file')}."
    if len(stored) < len(chosen):
        message += " Some of those that were ticked did not go in now, and the list says why."
    return done(request, f"{reverse('batch', args=[token])}?{urlencode({'spec': spec})}", message)
