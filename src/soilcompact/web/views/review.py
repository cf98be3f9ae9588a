"""The review queue: all that awaits an engineer."""

from typing import Any, Literal

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from soilcompact.web.models import Entry, Revision, Standing
from soilcompact.web.record import requests
from soilcompact.web.record.standing import VerdictChange
from soilcompact.web.views.frame import author_of, done

MAX_SHOWN, MAX_ANSWERS_SHOWN, MAX_VERDICTS_SHOWN = 50, 10, 500


def _about_request(entry: Entry) -> dict[str, Any]:
    wanted = requests.request_in(entry)
    subject = Entry.objects.get(pk=wanted["entry"]) if "entry" in wanted else None
    return {"entry": entry, "asking": entry.revisions.get(number=1), "subject": subject, "effects": wanted["effects"]}


def _about_upgrade(entry: Entry) -> dict[str, Any]:
    moved = sorted((VerdictChange(*change) for change in entry.data["values"]["moved"]), key=lambda one: one.kind)
    return {"entry": entry, "moved": moved[:MAX_VERDICTS_SHOWN], "more": max(len(moved) - MAX_VERDICTS_SHOWN, 0)}


def queue(request: HttpRequest) -> HttpResponse:
    waiting = Standing.objects.filter(awaits__gt="").order_by("pk")
    context: dict[str, Any] = {
        "requests": [_about_request(row.entry) for row in waiting.filter(awaits="request")],
        "upgrades": [_about_upgrade(row.entry) for row in waiting.filter(awaits="upgrade")],
    }
    for name in ("doubt", "check", "approval"):
        rows = waiting.filter(awaits=name)
        context[name] = {"rows": list(rows[:MAX_SHOWN]), "count": rows.count()}
    answered = Entry.objects.filter(kind="request", version__gt=1).order_by("-pk")[:MAX_ANSWERS_SHOWN]
    answers = Revision.objects.filter(entry__in=list(answered), number=F("entry__version"))
    return render(request, "review.html", context | {"answers": answers.select_related("entry").order_by("-when")})


@require_POST
def answer(request: HttpRequest, number: int, outcome: Literal["granted", "declined", "noted"]) -> HttpResponse:
    entry = requests.answer(number, outcome, author_of(request))
    return done(request, reverse("review"), f"{outcome.capitalize()}: {entry.name}.")
