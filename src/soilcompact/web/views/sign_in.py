"""Signing in and out."""

import math
import threading
import time

from django.contrib import auth
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from soilcompact.web.access import needs_sign_in
from soilcompact.web.record.users import as_spelt
from soilcompact.web.views.fields import typed

# A whole site may share one address, so it gets more tries than one name.
FREE_TRIES = {"name": 4, "address": 20}
FIRST_WAIT, LONGEST_WAIT, FORGET_AFTER = 5, 300, 3600
Key = tuple[str, str]


class Throttle:
    """Each failure past the free ones doubles the wait. A try counts from its start, so many at once gain nothing."""

    def __init__(self) -> None:
        self.tries: dict[Key, tuple[int, float]] = {}
        self.lock = threading.Lock()

    def wait(self, keys: list[Key], now: float) -> int:
        """The seconds left to wait, or 0 with this try counted."""
        with self.lock:
            self.tries = {key: seen for key, seen in self.tries.items() if now - seen[1] < FORGET_AFTER}
            waits = [0.0]
            for key in keys:
                count, last = self.tries.get(key, (0, now))
                if (over := count - FREE_TRIES[key[0]]) >= 0:
                    waits.append(last + min(FIRST_WAIT * 2 ** min(over, 10), LONGEST_WAIT) - now)
            if not max(waits):
                self.tries |= {key: (self.tries.get(key, (0, now))[0] + 1, now) for key in keys}
            return math.ceil(max(waits))

    def succeeded(self, name: Key, address: Key) -> None:
        with self.lock:
            self.tries.pop(name, None)
            count, last = self.tries.get(address, (1, 0))
            self.tries[address] = count - 1, last


throttle = Throttle()


def sign_in(request: HttpRequest) -> HttpResponse:
    after = request.GET.get("next", "/")
    onwards = HttpResponseRedirect(after if after[:1] == "/" and url_has_allowed_host_and_scheme(after, None) else "/")
    if not needs_sign_in():
        return onwards
    name, message, status = typed(request.POST, "username")[:150], "", 200
    if request.method == "POST":
        keys = [("name", name.casefold()), ("address", request.META.get("REMOTE_ADDR", ""))]
        if wait := throttle.wait(keys, time.monotonic()):
            message, status = f"Too many failed tries. Wait {wait} seconds, and try again.", 429
        elif user := auth.authenticate(
            request, username=as_spelt(name), password=request.POST.get("password", "")[:1000]
        ):
            throttle.succeeded(*keys)
            auth.login(request, user)
            return onwards
        else:
            message, status = "The name or the password is wrong.", 403
    return render(request, "sign_in.html", {"name": name, "message": message}, status=status)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return HttpResponseRedirect(reverse("sign-in"))
