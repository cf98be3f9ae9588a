"""Voiding, restoring, approving, reopening and accepting doubts, from an entry's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from soilcompact.web.models import Entry
from soilcompact.web.record import accepting
from soilcompact.web.record.changes import act_on, title_of
from soilcompact.web.views.fields import typed
from soilcompact.web.views.frame import author_of, done


@require_POST
def act(request: HttpRequest, number: int, action: str) -> HttpResponse:
    entry = act_on(get_object_or_404(Entry, pk=number).pk, action, author_of(request), typed(request.POST, "seen"))
    if entry.kind == "form" and entry.voided:
        return done(request, entry.url, f"{title_of(entry)} is removed.")
    return done(request, entry.url, f"{title_of(entry)} is {action.removesuffix('e')}ed.")


@require_POST
def accept(request: HttpRequest, number: int, code: str) -> HttpResponse:
    entry = accepting.accept(get_object_or_404(Entry, pk=number).pk, code, author_of(request))
    return done(request, entry.url, "The doubt is accepted.")


@require_POST
def withdraw_acceptance(request: HttpRequest, number: int, code: str) -> HttpResponse:
    entry = accepting.withdraw_acceptance(get_object_or_404(Entry, pk=number).pk, code, author_of(request))
    return done(request, entry.url, "The acceptance is withdrawn.")
