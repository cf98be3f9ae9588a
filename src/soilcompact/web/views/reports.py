"""Issuing the daily and the closing report, and all the reports that have been issued."""

import datetime

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from soilcompact.web.forms import DayForm
from soilcompact.web.models import Entry, Revision
from soilcompact.web.record.issuing import in_words, report_on
from soilcompact.web.record.job_reports import has_changed_since, issue_closing_report, issue_daily_report
from soilcompact.web.views.frame import author_of, done, entry_at
from soilcompact.web.views.lists import PAGE

MAX_DAYS_SHOWN = 7


def latest_days(count: int) -> list[tuple[str, int]]:
    """Return the last days on which tests were made, each with their number."""
    days = Entry.objects.filter(day__gt="", day__lte=str(datetime.date.today())).values_list("day")
    return list(days.annotate(Count("day")).order_by("-day")[:count])


def listing(request: HttpRequest) -> HttpResponse:
    issued = Revision.objects.filter(entry__in=Entry.objects.filter(kind="report")).select_related("entry")
    reopened = Entry.objects.filter(kind__in=("lot", "curve"), approved=False, revisions__action="approved")
    days = [(day, count, report_on("daily", day)) for day, count in latest_days(MAX_DAYS_SHOWN)]
    current = filter(None, [report_on("closing", ""), *(report for _, _, report in days)])
    context = {
        "outdated": {report.pk for report in current if has_changed_since(report)},
        "reopened": {report.pk for entry in reopened if (report := report_on(entry.kind, entry.pk))},
        "days": days,
        "day_form": DayForm(),
        "page": Paginator(issued.order_by("-when", "-pk"), PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "reports.html", context)


def report(request: HttpRequest, number: int) -> HttpResponse:
    entry = entry_at("report", number)
    values = entry.data["values"]
    subject = Entry.objects.get(pk=values["subject"]) if values["series"] in ("lot", "curve") else None
    context = {"entry": entry, "issues": entry.revisions.order_by("-number"), "subject": subject}
    return render(request, "report.html", context)


def _issued(request: HttpRequest, revision: Revision, issued_before: set[int]) -> HttpResponse:
    message = f"{in_words(revision)} is issued."
    if revision.pk in issued_before:
        message = f"Nothing has changed since {in_words(revision)}, so that stands."
    return done(request, f"{revision.entry.url}?download", message)


def _issues_of(series: str, subject: str) -> set[int]:
    entry = report_on(series, subject)
    return set(entry.revisions.values_list("pk", flat=True)) if entry else set()


@require_POST
def daily(request: HttpRequest) -> HttpResponse:
    day = DayForm(request.POST).checked()["day"].isoformat()
    before = _issues_of("daily", day)
    return _issued(request, issue_daily_report(day, author_of(request)), before)


@require_POST
def closing(request: HttpRequest) -> HttpResponse:
    before = _issues_of("closing", "")
    return _issued(request, issue_closing_report(author_of(request)), before)
