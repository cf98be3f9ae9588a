"""Serving a project, or a folder of them."""

import gc
import ipaddress
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.models import User
from django.db import connections
from waitress.server import create_server

from soilcompact.core.errors import InputError, quoted
from soilcompact.readers.files import limits
from soilcompact.web import workers
from soilcompact.web.config import application
from soilcompact.web.databases import project_path
from soilcompact.web.middleware import UPLOAD_BYTES
from soilcompact.web.views import uploads

USUAL_PORT = 8350
# Most of these only wait: for a worker, or for their turn at a file.
THREADS = 128
# A browser keeps up to six open. Windows can watch no more than 512 sockets.
MAX_CONNECTIONS = 480 if sys.platform == "win32" else 4000
IDLE_SECONDS = 15 if sys.platform == "win32" else 120
# Each job's file, an upload and a worker need a few too.
MAX_OPEN_FILES = 2 * MAX_CONNECTIONS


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


def _served() -> Path:
    return project_path().parent if settings.SERVES_A_FOLDER else project_path()


def set_access(host: str, urls: Sequence[str]) -> None:
    """A proxy in front shares the app just as another address does."""
    origins = _origins(urls)
    settings.IS_SHARED = bool(origins) or not _is_loopback(host)
    if settings.IS_SHARED and not User.objects.exists():
        raise InputError(
            "Other machines could reach the app, and it has no users to sign in. Add one first: "
            f'soilcompact project add-user "{_served()}" NAME --role manager'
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


def _connection_limit() -> int:
    """Return the number of connections that this process may hold, after asking the system for room."""
    if sys.platform == "win32":
        return MAX_CONNECTIONS
    import resource

    allowed, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= allowed < MAX_OPEN_FILES:
        allowed = MAX_OPEN_FILES if ceiling == resource.RLIM_INFINITY else min(MAX_OPEN_FILES, ceiling)
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, ceiling))
        return allowed // 2
    return MAX_CONNECTIONS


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
        threads=THREADS,
        connection_limit=_connection_limit(),
        channel_timeout=IDLE_SECONDS,
        cleanup_interval=5,
        asyncore_use_poll=True,
        ident="soilcompact",
        max_request_body_size=UPLOAD_BYTES + limits.MB,
        **(proxy if urls and _is_loopback(host) else {}),
    )
    settings.UPLOADS_FOLDER = uploads.folder()
    workers.start()
    gc.freeze()
    everywhere = host in ("0.0.0.0", "::", "")
    address = f"http://{'localhost' if everywhere else f'[{host}]' if ':' in host else host}:{port}/"
    say(f"Serving {_served()} at {address}")
    if everywhere:
        say(f"Other machines reach it at http://{socket.gethostname()}:{port}/ or by this machine's address.")
    if settings.IS_SHARED and not settings.SESSION_COOKIE_SECURE:
        say("Passwords cross the network in the clear. The manual's page for a firm shows how to add TLS.")
    say("Press Ctrl+C to stop.")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[urls[0] if urls else address], daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        server.run()
    finally:
        workers.stop()
        connections.close_all()
