"""Other processes, which answer requests whole. Threads would share one interpreter, and slow each other's pages."""

import gc
import io
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeVar

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import set_script_prefix

from soilcompact.core.errors import InputError
from soilcompact.web.config import SET_BY_THE_SERVER, application, use_file
from soilcompact.web.databases import project_path

Answer = TypeVar("Answer")
Lane = Literal["page", "save", "slow"]


class Crew(NamedTuple):
    """The workers of one lane. A request that takes long gives up its place to a further worker, up to the limit."""

    at_once: int
    at_most: int
    # Pages come first, where there are fewer processors than things to do.
    lower_priority: int


LONG_SECONDS = 1
# Each holds one of the server's threads, and the pages need theirs.
MAX_SLOW_WAITING = 48
PROCESSORS = min(max(os.cpu_count() or 2, 2), 4)
CREWS: dict[Lane, Crew] = {
    "page": Crew(PROCESSORS, PROCESSORS + 1, 0),
    "save": Crew(PROCESSORS // 2, 4, 4),
    "slow": Crew(PROCESSORS // 2, 4, 10),
}


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
    os._exit(1)


@cache
def _handler() -> WSGIHandler:
    return application()


def _begin(path: Path, given: dict[str, Any], lower_priority: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(lower_priority)
    use_file(path)
    for name, value in given.items():
        setattr(settings, name, value)
    _handler()
    # What has been loaded by now lasts, and need not be swept again and again.
    gc.freeze()


def _warm_up(lane: Lane) -> None:
    """The first chart would otherwise wait for matplotlib."""
    if lane == "slow":
        from matplotlib.figure import Figure

        from soilcompact.reports.charts.drawing import render

        render(lambda: Figure().add_subplot().figure, "svg", live_text=True)  # type: ignore[arg-type,return-value]


class Pool:
    def __init__(self, lane: Lane) -> None:
        self.lane, self.crew, self.lock = lane, CREWS[lane], threading.Lock()
        self.places = threading.Semaphore(self.crew.at_once)
        given = {name: getattr(settings, name) for name in SET_BY_THE_SERVER}
        self.arguments = project_path(), given, self.crew.lower_priority
        self.executor = self._new_executor()

    def _new_executor(self) -> ProcessPoolExecutor:
        executor = ProcessPoolExecutor(self.crew.at_most, multiprocessing.get_context("spawn"), _begin, self.arguments)
        for _ in range(self.crew.at_once):
            executor.submit(_warm_up, self.lane)
        return executor

    def call(self, work: Callable[..., Answer], *arguments: object) -> Answer:
        executor = self.executor
        try:
            with self.places:
                answer = executor.submit(work, *arguments)
                is_long = not wait([answer], LONG_SECONDS).done
            if is_long:
                # So that the next request finds a worker ready.
                executor.submit(_warm_up, self.lane)
            return answer.result()
        except BrokenProcessPool:
            with self.lock:
                if self.executor is executor:
                    self.executor = self._new_executor()
            raise InputError(
                "The work was stopped, perhaps for lack of memory. Try again: nothing is stored twice or in part."
            ) from None


_pools: dict[Lane, Pool] = {}
_room_to_wait = threading.Semaphore(MAX_SLOW_WAITING)


def start() -> None:
    """One person with one project needs workers only for what is slow."""
    for lane in CREWS:
        if lane == "slow" or settings.SERVES_A_FOLDER or settings.IS_SHARED:
            _pools[lane] = Pool(lane)


def stop() -> None:
    """A save that is cut short is undone whole."""
    for worker in multiprocessing.active_children():
        worker.terminate()


def are_in(lane: Lane) -> bool:
    return lane in _pools


def call(work: Callable[..., Answer], *arguments: object) -> Answer:
    """Return the result of slow work. A command that serves nothing does it itself."""
    return _pools["slow"].call(work, *arguments) if are_in("slow") else work(*arguments)


def _answer(environ: dict[str, Any], body: bytes) -> HttpResponseBase:
    set_script_prefix("/")
    response = _handler().get_response(WSGIRequest(environ | {"wsgi.input": io.BytesIO(body)}))
    response.close()
    return response


def answer(request: HttpRequest, lane: Lane) -> HttpResponseBase:
    """The worker takes the request as it came, and makes every check."""
    environ = {key: value for key, value in request.META.items() if isinstance(value, str)}
    if lane != "slow":
        return _pools[lane].call(_answer, environ, request.read())
    if not _room_to_wait.acquire(blocking=False):
        raise InputError("The app is busy with imports, reports and charts, so nothing was done. Try again shortly.")
    try:
        return _pools[lane].call(_answer, environ, request.read())
    finally:
        _room_to_wait.release()
