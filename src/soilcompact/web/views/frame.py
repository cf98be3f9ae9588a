"""What every page shares: the project's name, the menu, and who is at work."""

import getpass
from typing import Any
from urllib.parse import quote, unquote

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404
from django_htmx.http import HttpResponseClientRedirect

from soilcompact.core.errors import InputError
from soilcompact.core.version import VERSION
from soilcompact.readers.files import limits
from soilcompact.web.config import MAX_FILES
from soilcompact.web.databases import project_path
from soilcompact.web.models import Entry
from soilcompact.web.record.changes import check_unfrozen
from soilcompact.web.record.details import project_values
from soilcompact.web.record.writing import Author
from soilcompact.web.views.fields import typed

MENU = {
    "/": "Overview",
    "/curves/": "Curves",
    "/tests/": "Field tests",
    "/lots/": "Lots",
    "/specs/": "Specifications",
    "/import/": "Import",
    "/calculators/": "Calculators",
    "/project/": "Project",
}


def is_htmx(request: HttpRequest) -> bool:
    return bool(getattr(request, "htmx", False))


def _name_remembered(request: HttpRequest) -> str:
    try:
        return unquote(request.COOKIES.get("who", "")) or getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""


def is_engineer(request: HttpRequest) -> bool:
    """With no sign-in there is one person, who does everything."""
    return not request.user.is_authenticated or bool(getattr(request.user, "is_staff", False))


def frame(request: HttpRequest) -> dict[str, Any]:
    if is_htmx(request) or not hasattr(request, "user"):
        return {}
    section = "/" + "".join(request.path.lstrip("/").partition("/")[:2])
    return {
        "project_name": lambda: project_values().get("project") or project_path().stem,
        "menu": [(address, title, address == section) for address, title in MENU.items()],
        "user_name": request.user.get_username() if request.user.is_authenticated else "",
        "who": _name_remembered(request),
        "is_engineer": is_engineer(request),
        "product_version": VERSION,
        "upload_limit": limits.FILE_BYTES,
        "max_files": MAX_FILES,
    }


def author_of(request: HttpRequest) -> Author:
    form = request.POST
    who = request.user.get_username() if request.user.is_authenticated else typed(form, "who")[:150]
    who = who or _name_remembered(request)
    if not who:
        raise InputError("Give your name: it is kept with what you save.")
    # After a conflict, the notice sends the version that the person has now been shown.
    version = typed(form, "shown") or typed(form, "version")
    number = int(version) if version.isascii() and version.isdigit() and len(version) < 10 else 0
    return Author(who, typed(form, "why"), is_engineer(request), number, typed(form, "confirmed"))


def done(request: HttpRequest, address: str, message: str = "") -> HttpResponse:
    if message:
        messages.success(request, message)
    response = HttpResponseClientRedirect(address) if is_htmx(request) else HttpResponseRedirect(address, status=303)
    if who := typed(request.POST, "who"):
        response.set_cookie("who", quote(who[:150]), max_age=400 * 86400, samesite="Lax", httponly=True)
    return response


def entry_at(kind: str, number: int) -> Entry:
    return get_object_or_404(Entry, pk=number, kind=kind)


def entry_to_edit(kind: str, number: int | None) -> Entry | None:
    """Refuses before anything is typed, where it would refuse the save."""
    entry = entry_at(kind, number) if number else None
    if entry:
        check_unfrozen(entry)
    return entry
