"""Slow work is done in other processes. In a thread it would share the interpreter with every page, and slow them."""

import io
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import set_script_prefix

from soilcompact.core.errors import InputError
from soilcompact.web.config import SET_BY_THE_SERVER, application, use_file
from soilcompact.web.databases import project_path

Answer = TypeVar("Answer")
MAX_WORKERS = 6
# The pages come first, where there are fewer processors than things to do.
LOWER_PRIORITY = 10


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
    os._exit(1)


@cache
def _handler() -> WSGIHandler:
    return application()


def _begin(path: Path, given: dict[str, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(LOWER_PRIORITY)
    use_file(path)
    for name, value in given.items():
        setattr(settings, name, value)
    _handler()


def _warm_up() -> None:
    """The first chart would otherwise wait for the views and for matplotlib."""
    from matplotlib.figure import Figure

    import soilcompact.web.urls  # noqa: F401
    from soilcompact.reports.charts.drawing import render

    render(lambda: Figure().add_subplot().figure, "svg", live_text=True)  # type: ignore[arg-type,return-value]


class Pool:
    """A worker is started whenever all are busy, up to the limit."""

    def __init__(self) -> None:
        self.arguments = project_path(), {name: getattr(settings, name) for name in SET_BY_THE_SERVER}
        self.lock = threading.Lock()
        self.executor = self._new_executor()

    def _new_executor(self) -> ProcessPoolExecutor:
        executor = ProcessPoolExecutor(MAX_WORKERS, multiprocessing.get_context("spawn"), _begin, self.arguments)
        executor.submit(_warm_up)
        return executor

    def call(self, work: Callable[..., Answer], *arguments: object, may_be_long: bool = False) -> Answer:
        executor = self.executor
        try:
            answer = executor.submit(work, *arguments)
            if may_be_long:
                # So that the next chart finds a worker ready.
                executor.submit(_warm_up)
            return answer.result()
        except BrokenProcessPool:
            with self.lock:
                if self.executor is executor:
                    self.executor = self._new_executor()
            raise InputError(
                "The work was stopped, perhaps for lack of memory. Try again: nothing is stored twice or in part."
            ) from None


_pool: Pool | None = None


def start() -> None:
    global _pool
    _pool = Pool()


def stop() -> None:
    """A save that is cut short is undone whole."""
    for worker in multiprocessing.active_children():
        worker.terminate()


def are_at_hand() -> bool:
    return _pool is not None


def call(work: Callable[..., Answer], *arguments: object) -> Answer:
    """A worker, and a command that serves nothing, do the work themselves."""
    return _pool.call(work, *arguments) if _pool else work(*arguments)


def _answer(environ: dict[str, Any], body: bytes) -> HttpResponseBase:
    set_script_prefix("/")
    response = _handler().get_response(WSGIRequest(environ | {"wsgi.input": io.BytesIO(body)}))
    response.close()
    return response


def answer(request: HttpRequest, may_be_long: bool) -> HttpResponseBase:
    """The worker takes the request as it came, and makes every check again."""
    assert _pool
    environ = {key: value for key, value in request.META.items() if isinstance(value, str)}
    return _pool.call(_answer, environ, request.read(), may_be_long=may_be_long)
