"""The firm's front page, where jobs are listed, created and archived."""

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from soilcompact.core.errors import quoted
from soilcompact.web.access import visit_of
from soilcompact.web.addresses import job_address
from soilcompact.web.forms import JobForm, MembersForm
from soilcompact.web.record.jobs import JobSummary, create_job, survey_folder
from soilcompact.web.views.fields import typed
from soilcompact.web.views.frame import author_of, done
from soilcompact.web.views.register import calibrations_due
from soilcompact.web.views.sorting import order_asked

ORDERS = ("name", "client", "open_failures", "to_review", "last_test")


def front_page(request: HttpRequest) -> HttpResponse:
    survey, visitor = survey_folder(), visit_of(request).visitor
    own, (order, is_descending) = visitor.job_numbers(), order_asked(request, ORDERS)
    jobs = sorted((one for one in survey.jobs if one.job.pk in own), key=lambda one: one.name.casefold())
    if order:
        jobs.sort(key=lambda one: getattr(one, order), reverse=is_descending)
    context = {
        "is_sortable": True,
        "jobs": [one for one in jobs if not one.job.archived],
        "archived": [one for one in jobs if one.job.archived],
        "left_out": survey.left_out if visitor.is_at_least("manager") else [],
        "due": calibrations_due() if visitor.is_at_least("technician") else [],
    }
    return render(request, "jobs.html", context)


def _users() -> list[tuple[int, str]]:
    users = User.objects.exclude(role__name="manager").order_by("username")
    return [(pk, f"{name} ({role})") for pk, name, role in users.values_list("pk", "username", "role__name")]


def _own_job(request: HttpRequest, number: int) -> JobSummary:
    summary = next((one for one in survey_folder().jobs if one.job.pk == number), None)
    if not summary or number not in visit_of(request).visitor.job_numbers():
        raise Http404
    return summary


def new_job(request: HttpRequest) -> HttpResponse:
    visitor = visit_of(request).visitor
    form = JobForm(request.POST or None, users=_users() if visitor.is_at_least("manager") else [])
    if request.method != "POST":
        return render(request, "plain_form.html", {"form": form, "title": "New job", "button": "Create the job"})
    details = form.checked()
    members = details.pop("members", []) + ([visitor.user.pk] if visitor.user else [])
    job = create_job({key: text for key, text in details.items() if text}, author_of(request))
    job.members.set(members)
    return done(request, job_address(job.pk), f"The job {quoted(details['project'])} is created.")


def members(request: HttpRequest, number: int) -> HttpResponse:
    summary = _own_job(request, number)
    chosen = list(summary.job.members.values_list("pk", flat=True))
    form = MembersForm(request.POST or None, users=_users(), initial={"members": chosen})
    if request.method != "POST":
        return render(request, "plain_form.html", {"form": form, "title": f"Members of {summary.name}"})
    summary.job.members.set(form.checked().get("members", []))
    return done(request, reverse("home"), f"The members of {quoted(summary.name)} are saved.")


@require_POST
def archive(request: HttpRequest, number: int) -> HttpResponse:
    summary = _own_job(request, number)
    summary.job.archived = not typed(request.POST, "bring_back")
    summary.job.save()
    outcome = "is archived. It can be read, and not changed" if summary.job.archived else "is back in use"
    return done(request, reverse("home"), f"{quoted(summary.name)} {outcome}.")
