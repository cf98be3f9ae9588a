"""Serving a project."""

import ipaddress
import signal
import socket
import sys
import threading
import warnings
import webbrowser
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import User
from django.core.wsgi import get_wsgi_application
from django.db import connections
from waitress.server import create_server

from soilcompact.core.errors import InputError, quoted
from soilcompact.readers.files import limits
from soilcompact.web.databases import project_path
from soilcompact.web.middleware import UPLOAD_BYTES

USUAL_PORT = 8350


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _origins(urls: Sequence[str]) -> list[tuple[str, str]]:
    """Each address's origin and its host's name."""
    origins = []
    for url in urls:
        try:
            parts = urlsplit(url)
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/"):
            raise InputError(f"--url needs an address with no path, such as https://lab.example, not {quoted(url)}.")
        origins.append((f"{parts.scheme}://{parts.netloc.lower()}", parts.hostname))
    return origins


def set_access(host: str, urls: Sequence[str]) -> None:
    """A proxy in front shares the app just as another address does."""
    origins = _origins(urls)
    settings.IS_SHARED = bool(origins) or not _is_loopback(host)
    if settings.IS_SHARED and not User.objects.exists():
        raise InputError(
            "Other machines could reach the project, and it has no users to sign in. Add one first: "
            f'soilcompact project add-user "{project_path()}" NAME --role engineer'
        )
    machine = socket.gethostname().lower()
    own = (host.lower(), machine, f"{machine.partition('.')[0]}.local") if settings.IS_SHARED else ()
    settings.OWN_NAMES = (*own, *(name for _, name in origins))
    settings.CSRF_TRUSTED_ORIGINS = [origin for origin, _ in origins]
    has_tls = bool(origins) and all(origin.startswith("https") for origin, _ in origins)
    settings.SESSION_COOKIE_SECURE = settings.CSRF_COOKIE_SECURE = has_tls


def _listen(host: str, port: int | None) -> socket.socket:
    """With no port given, the usual one or the next that is free."""
    ports = range(USUAL_PORT, USUAL_PORT + 20) if port is None else [port]
    for number in ports:
        try:
            return socket.create_server((host, number), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
    raise InputError(
        f"The app cannot listen on {host}, port {ports[0]}: {cause}. Check --host, or give another --port."
    )


def application() -> Any:
    with warnings.catch_warnings():
        # The static files are served from the package, so there is no folder of collected ones.
        warnings.filterwarnings("ignore", "No directory at")
        return get_wsgi_application()


def _warm_up() -> None:
    """The first chart would otherwise wait for matplotlib."""
    from matplotlib.figure import Figure

    from soilcompact.reports.charts.drawing import render

    render(lambda: Figure().add_subplot().figure, "svg", live_text=True)  # type: ignore[arg-type,return-value]


def serve(host: str, port: int | None, urls: Sequence[str], open_browser: bool, say: Callable[[str], None]) -> None:
    host = "127.0.0.1" if host == "localhost" else host.strip("[]")
    set_access(host, urls)
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    # Browsers share cookies between ports, and two projects may be served at once.
    settings.SESSION_COOKIE_NAME = f"soilcompact_{port}"
    proxy: dict[str, Any] = {"trusted_proxy": host, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
    server = create_server(
        application(),
        sockets=[listener],
        threads=12,
        ident="soilcompact",
        max_request_body_size=UPLOAD_BYTES + limits.MB,
        **(proxy if urls and _is_loopback(host) else {}),
    )
    _warm_up()
    everywhere = host in ("0.0.0.0", "::", "")
    address = f"http://{'localhost' if everywhere else f'[{host}]' if ':' in host else host}:{port}/"
    say(f"Serving {project_path()} at {address}")
    if everywhere:
        say(f"Other machines reach it at http://{socket.gethostname()}:{port}/ or by this machine's address.")
    if settings.IS_SHARED and not settings.SESSION_COOKIE_SECURE:
        say("Passwords cross the network in the clear. The manual's page on the web app shows how to add TLS.")
    say("Press Ctrl+C to stop.")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[urls[0] if urls else address], daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        server.run()
    finally:
        connections.close_all()
