"""Voiding, restoring, approving, reopening, sharing and accepting doubts, from an entry's page."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from soilcompact.core.errors import InputError
from soilcompact.field.results import FieldResult
from soilcompact.reports.field_view import verdict_banner
from soilcompact.reports.proctor_view import curve_blocks
from soilcompact.web.databases import is_in_a_job
from soilcompact.web.models import Entry
from soilcompact.web.record import accepting, approving, changes, sharing
from soilcompact.web.record.changes import possible_actions, title_of
from soilcompact.web.record.lot_history import changes_in
from soilcompact.web.record.requests import Request
from soilcompact.web.views.fields import typed
from soilcompact.web.views.frame import author_of, done
from soilcompact.web.views.saving import asked, is_asking


def _entry(number: int) -> Entry:
    return get_object_or_404(Entry, pk=number)


@require_POST
def void_or_restore(request: HttpRequest, number: int, action: str) -> HttpResponse:
    entry, author = _entry(number), author_of(request)
    if is_asking(request):
        wanted: Request = {"action": "void" if action == "void" else "restore", "entry": entry.pk}
        return asked(request, wanted | {"version": author.version})
    entry = changes.void_or_restore(entry.pk, action, author)
    if not entry.voided:
        return done(request, entry.url, f"{title_of(entry)} is restored.")
    is_removed = entry.kind in ("form", "instrument")
    return done(request, entry.url, f"{title_of(entry)} is {'removed' if is_removed else 'voided'}.")


def approve(request: HttpRequest, number: int) -> HttpResponse:
    entry = _entry(number)
    if request.method == "POST":
        seen, acknowledged = typed(request.POST, "seen"), request.POST.getlist("acknowledged")
        approving.approve(entry.pk, author_of(request), seen, acknowledged)
        return done(request, entry.url, f"{title_of(entry)} is approved, and its report is issued.")
    if "approve" not in possible_actions(entry):
        raise InputError(f"{title_of(entry)} cannot be approved now. Open its page again.")
    # Read first, so that a test which is saved while the lot is judged makes the page out of date.
    seen = entry.standing.figures.get("seen", "")
    result, _, warnings = approving.candidate_of(entry)
    context = {"entry": entry, "seen": seen, "warnings": warnings}
    if isinstance(result, FieldResult):
        context |= {"blocks": verdict_banner(result.lots), "changes": changes_in([entry])}
    else:
        context["blocks"] = curve_blocks(result.tests[0])[:1]
    return render(request, "approve.html", context)


@require_POST
def reopen(request: HttpRequest, number: int) -> HttpResponse:
    entry = approving.reopen(_entry(number).pk, author_of(request))
    return done(request, entry.url, f"{title_of(entry)} is reopened.")


@require_POST
def share(request: HttpRequest, number: int) -> HttpResponse:
    entry = get_object_or_404(Entry, pk=number, kind__in=("spec", "form"), voided=False)
    if not is_in_a_job():
        raise Http404
    sharing.share(entry, author_of(request))
    return done(request, entry.url, f"{title_of(entry)} is now on offer to the firm's other jobs.")


@require_POST
def accept(request: HttpRequest, number: int, code: str) -> HttpResponse:
    entry, author = _entry(number), author_of(request)
    if is_asking(request):
        return asked(request, {"action": "accept", "entry": entry.pk, "version": author.version, "code": code})
    accepting.accept(entry.pk, code, author)
    return done(request, entry.url, "The doubt is accepted.")


@require_POST
def withdraw_acceptance(request: HttpRequest, number: int, code: str) -> HttpResponse:
    entry = accepting.withdraw_acceptance(_entry(number).pk, code, author_of(request))
    return done(request, entry.url, "The acceptance is withdrawn.")
