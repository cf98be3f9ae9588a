"""Saving a form, or putting it to an engineer."""

from django.http import HttpRequest, HttpResponse, QueryDict
from django.urls import reverse

from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record import changes, requests
from soilcompact.web.record.requests import Request
from soilcompact.web.views.fields import typed, whole_number
from soilcompact.web.views.frame import author_of, done


def is_asking(request: HttpRequest) -> bool:
    return bool(typed(request.POST, "ask"))


def asked(request: HttpRequest, wanted: Request, file: bytes | None = None) -> HttpResponse:
    requests.ask(wanted, author_of(request), file)
    address = Entry.objects.get(pk=wanted["entry"]).url if "entry" in wanted else reverse("review")
    return done(request, address, "Your request is in the review queue. Nothing changes until an engineer grants it.")


def as_opened(form: QueryDict, kind: str) -> EntryData | None:
    """Return the entry's data as this form was made from it. Somebody may have revised it since."""
    entry = Entry.objects.filter(token=typed(form, "token"), kind=kind).first()
    if not entry:
        return None
    opened = entry.revisions.filter(number=whole_number(form, "version")).values_list("data", flat=True).first()
    return opened or entry.data


def saved(
    request: HttpRequest, kind: str, data: EntryData, token: str = "", new_lot: EntryData | None = None
) -> HttpResponse:
    token, author = token or typed(request.POST, "token"), author_of(request)
    if is_asking(request):
        wanted: Request = {"action": "save", "kind": kind, "token": token, "data": data, "new_lot": new_lot}
        if stored := Entry.objects.filter(token=token, kind=kind).first():
            wanted["entry"], wanted["version"], wanted["shown"] = stored.pk, author.version, author.shown
        return asked(request, wanted)
    if kind == "test":
        entry = changes.save_test(token, data, new_lot, author)
    else:
        entry = changes.save(kind, token, data, author)
    return done(request, entry.url, f"{changes.title_of(entry)} is saved.")
