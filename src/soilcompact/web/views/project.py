"""The project's details, its imports, and everything that has been done to it."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from soilcompact.core.errors import counted
from soilcompact.core.given import Given
from soilcompact.readers.files import limits
from soilcompact.readers.files.source import Source
from soilcompact.reports.letterhead import TEXTS, checked_logo
from soilcompact.web.databases import project_path
from soilcompact.web.models import Attachment, Import, Revision
from soilcompact.web.record import changes
from soilcompact.web.record.details import project_values
from soilcompact.web.record.judging import named
from soilcompact.web.record.users import all_users
from soilcompact.web.record.withdrawing import withdraw
from soilcompact.web.record.writing import writing
from soilcompact.web.views.fields import Field, label, names_of, select, typed, values_typed
from soilcompact.web.views.frame import author_of, done
from soilcompact.web.views.lists import PAGE

# An approval signs for itself.
ASKED = [key for key in TEXTS if key != "approved_by"]


def _save(request: HttpRequest) -> HttpResponse:
    values = values_typed(request.POST, "", (*ASKED, "units", "paper"))
    for name in ("units", "paper"):
        Given(values).choice(name)
    with writing():
        if upload := request.FILES.get("logo"):
            logo = checked_logo(Source(upload.name or "The logo", upload.read()))
            limits.check_size(logo.name, "the logo", len(logo.data), limits.LOGO_BYTES)
            values["logo"] = Attachment.keep(logo.data)
        elif "logo" in project_values() and not typed(request.POST, "no_logo"):
            values["logo"] = project_values()["logo"]
        token = changes.token_for(named("project", "project"))
        changes.save("project", token, {"name": "project", "values": values}, author_of(request))
    return done(request, "/project/", "The project's details are saved.")


def project(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        return _save(request)
    values = project_values()
    details = [Field(key, label(key), values.get(key, "")) for key in sorted(ASKED, key=lambda key: key != "project")]
    details += [
        select(
            "units",
            "Units of lists and new forms",
            values.get("units", ""),
            [("metric", "Metric"), ("kn", "kN"), ("us", "US")],
            "As the first curve or test",
        ),
        select("paper", "Paper", values.get("paper", ""), [("a4", "A4"), ("letter", "Letter")], "By the units"),
        Field("logo", "Another logo" if "logo" in values else "Logo (PNG, JPEG or SVG)", type="file"),
        *([Field("no_logo", "Use no logo", type="checkbox")] if "logo" in values else []),
    ]
    context = {
        "details": details,
        "entry": named("project", "project"),
        "page": Paginator(Import.objects.defer("rows").order_by("-pk"), 20).get_page(request.GET.get("page")),
        "users": all_users(),
        "standards": names_of("standard"),
        "path": project_path(),
    }
    return render(request, "project.html", context)


def activity(request: HttpRequest) -> HttpResponse:
    page = Paginator(Revision.objects.order_by("-pk").values_list("pk", flat=True), PAGE).get_page(
        request.GET.get("page")
    )
    rows = Revision.objects.filter(pk__in=list(page)).select_related("entry").defer("data", "frozen").order_by("-pk")
    return render(request, "activity.html", {"page": page, "rows": rows})


@require_POST
def withdraw_import(request: HttpRequest, number: int) -> HttpResponse:
    counts = withdraw(get_object_or_404(Import, pk=number, kind__in=("curve", "test")).pk, author_of(request))
    fates = ("voided", "put back as before", "kept, since another file has them too")
    told = [f"{counted(count, 'item')} {fate}" for count, fate in zip(counts, fates, strict=True) if count]
    return done(request, "/project/", f"The import is withdrawn: {'; '.join(told) or 'nothing had to change'}.")
