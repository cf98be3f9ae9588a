"""Who may ask, and what a browser may do with the answer."""

import ipaddress
from collections.abc import Callable
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.models import User
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.request import split_domain_port

from soilcompact.core.wording import worded_for_a_form
from soilcompact.readers.files import limits
from soilcompact.web.views.frame import is_htmx
from soilcompact.web.views.notices import notice

Handler = Callable[[HttpRequest], HttpResponse]
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
SIGN_IN = "/sign-in/"
UPLOAD_BYTES, FORM_BYTES = limits.FILE_BYTES, 20 * limits.MB


def _is_own_host(request: HttpRequest) -> bool:
    """A stranger's page can point its own name at this machine. It cannot do so with a bare address."""
    try:
        name = split_domain_port(request.get_host())[0]
        return (
            name in ("localhost", *settings.OWN_NAMES)
            or ipaddress.ip_address(name.strip("[]")).is_loopback
            or bool(settings.IS_SHARED)
        )
    except (DisallowedHost, ValueError):
        return False


def checked_and_sealed(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if _is_own_host(request):
            with worded_for_a_form():
                response = respond(request)
        else:
            text = "This server does not answer to that name. Use its address, or start it with --url and this name."
            response = HttpResponse(text, "text/plain", 400)
        response.setdefault("Content-Security-Policy", POLICY)
        response.setdefault("X-Frame-Options", "DENY")
        # A verdict from a cache may be out of date, and a shared computer should keep none.
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def needs_sign_in() -> bool:
    return bool(settings.IS_SHARED) or User.objects.exists()


def signed_in(respond: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != SIGN_IN and not request.user.is_authenticated and needs_sign_in():
            if is_htmx(request):
                return notice(request, "You are signed out, so nothing was saved.", 401, signed_out=True)
            return HttpResponseRedirect(f"{SIGN_IN}?{urlencode({'next': request.get_full_path()})}")
        limit, size = UPLOAD_BYTES if request.path == "/import/" else FORM_BYTES, request.META.get("CONTENT_LENGTH")
        if size and int(size) > limit:
            return notice(request, f"That is over the limit of {limit // limits.MB} MB. Send a smaller file.", 413)
        return respond(request)

    return middleware
