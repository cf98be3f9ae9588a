"""A stored curve."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from soilcompact.reports.blocks import Facts, Steps, detail_rows
from soilcompact.reports.proctor_view import curve_blocks
from soilcompact.web.record.differences import as_entered
from soilcompact.web.record.stored_curves import curve_basis, curve_from
from soilcompact.web.views.bench import awaiting_blocks
from soilcompact.web.views.frame import entry_at
from soilcompact.web.views.history import record_of
from soilcompact.web.views.lists import standings


def curve(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("curve", number)
    result = curve_from(curve_basis(entry), explain=True)
    blocks = awaiting_blocks(entry.data, result) if "awaiting" in entry.data else curve_blocks(result)
    banner, *rest = (block for block in blocks if not isinstance(block, Steps))
    context: dict[str, Any] = {
        "banner": [banner],
        "blocks": [*rest, Facts(detail_rows(result.details))],
        "working": [Steps(result.steps)],
        "entered": [Facts(list(as_entered(entry.data).items()))],
        "tests": standings("test").filter(uses=entry.name).count(),
    }
    return render(request, "curve.html", context | record_of(entry))
