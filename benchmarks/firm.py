"""A firm at work: 50 jobs, 200 browsers that hold their connections open, and 20 that save. Exits 1 on a miss."""

import http.client
import random
import re
import secrets
import shutil
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import made_up
from speed import EXAMPLES, OURS, report

from soilcompact.readers.files.source import load
from soilcompact.web.record.file import open_project

JOBS, TESTS_A_JOB, BROWSERS, SAVERS, IMPORTED = 50, 2000, 200, 20, 100_000
# A browser keeps six connections to a server. It loads a page every 20 seconds, and a saver saves every two.
CONNECTIONS_EACH, SECONDS_A_PAGE, SECONDS_A_SAVE, SECONDS = 6, 20, 2, 40
PASSWORD = "sheepsfoot-95"
PAGES = ("", "tests/", "tests/?status=open", "tests/500/", "tests/new/", "lots/", "lots/9/", "curves/", "review/")
CHARTS = {
    "": ("lots/chart.svg?spec=UFC+structural+fill", "curves/chart.svg"),
    "lots/9/": ("lots/9/chart.svg", "lots/chart.svg?lot=L4"),
    "curves/": ("curves/chart.svg",),
}
READINGS = {"v.proctor": "Clay", "v.bulk_density": 2050, "u.bulk_density": "kg/m³", "v.water_content": 14}


class Browser:
    def __init__(self, port: int, cookies: dict[str, str], connections: int = 1) -> None:
        self.cookies = cookies
        self.connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=600) for _ in range(connections)]
        for connection in self.connections:
            connection.connect()

    def ask(self, path: str, form: dict[str, object] | None = None) -> http.client.HTTPResponse:
        """The connections take turns. As in a browser, one that the server has closed as idle is opened again."""
        connection = self.connections.pop(0)
        self.connections.append(connection)
        method, body = "GET", None
        headers = {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}
        if form is not None:
            method, body = "POST", urlencode(form | {"csrfmiddlewaretoken": self.cookies["csrftoken"]})
            headers |= {"Content-Type": "application/x-www-form-urlencoded", "HX-Request": "true"}
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
        except ConnectionError:
            connection.close()
            connection.request(method, path, body, headers)
            response = connection.getresponse()
        text = response.read()
        assert response.status < 400, (path, text[:500])
        return response


def signed_in(port: int) -> dict[str, str]:
    browser = Browser(port, {})
    for form in (None, {"username": "office", "password": PASSWORD}):
        for cookie in browser.ask("/sign-in/", form).headers.get_all("Set-Cookie"):
            browser.cookies.update(re.findall(r"^(\w+)=(\w+)", cookie))
    return browser.cookies


def build(folder: Path) -> None:
    first = folder / "job-00.soilcompact"
    open_project(first, create=True)
    from django.db import connections

    from soilcompact.web.record.importing import store_file
    from soilcompact.web.record.writing import Author

    store_file(load(EXAMPLES / "job/curves.csv"), "curve", {}, Author("Benchmark"))
    log = made_up.write_log(folder.parent / "log.csv", TESTS_A_JOB)
    store_file(load(log), "test", {"spec": "UFC structural fill"}, Author("Benchmark"))
    connections.close_all()
    for number in range(1, JOBS):
        shutil.copy(first, folder / f"job-{number:02}.soilcompact")
    command = [OURS, "project", "add-user", folder, "office", "--role", "manager"]
    subprocess.run(command, input=PASSWORD, text=True, check=True, capture_output=True)


@contextmanager
def timed(times: list[float]) -> Iterator[None]:
    start = time.perf_counter()
    yield
    times.append((time.perf_counter() - start) * 1000)


@dataclass
class Load:
    """Each list has the milliseconds that its requests took."""

    port: int
    cookies: dict[str, str]
    seconds_a_save: float
    pages: list[float] = field(default_factory=list)
    charts: list[float] = field(default_factory=list)
    saves: list[float] = field(default_factory=list)
    is_over: threading.Event = field(default_factory=threading.Event)

    def moments(self, seconds: float, chance: random.Random) -> Iterator[None]:
        while not self.is_over.wait(chance.expovariate(1 / seconds) if seconds else 0):
            yield

    def browse(self, number: int) -> None:
        """Some of them have the job that is being imported into."""
        browser, chance = Browser(self.port, self.cookies, CONNECTIONS_EACH), random.Random(number)
        job = f"/jobs/{number % JOBS + 1}/"
        for _ in self.moments(SECONDS_A_PAGE, chance):
            page = chance.choice((None, *PAGES))
            with timed(self.pages):
                browser.ask("/" if page is None else job + page)
            for chart in CHARTS.get(page, ()):
                with timed(self.charts):
                    browser.ask(job + chart)

    def save(self, number: int) -> None:
        browser = Browser(self.port, self.cookies)
        for _ in self.moments(self.seconds_a_save, random.Random(-number)):
            form = READINGS | {"token": secrets.token_hex(), "v.lot": f"L{len(self.saves) % 100}"}
            with timed(self.saves):
                assert browser.ask(f"/jobs/{number + 2}/tests/new/", form).getheader("HX-Redirect")

    def during(self, work: Callable[[], object]) -> "Load":
        with ThreadPoolExecutor(BROWSERS + SAVERS) as pool:
            running = [pool.submit(self.browse, number) for number in range(BROWSERS)]
            running += [pool.submit(self.save, number) for number in range(SAVERS)]
            try:
                work()
            finally:
                self.is_over.set()
        for one in running:
            one.result()
        print(f"     {len(self.pages)} pages and {len(self.saves)} saves; the slowest page: {max(self.pages):.0f} ms")
        median = statistics.median(self.charts)
        print(f"     {len(self.charts)} charts, which load after their pages: median {median:.0f} ms")
        return self


def long_import(port: int, cookies: dict[str, str], log: Path) -> None:
    browser, start = Browser(port, cookies), time.perf_counter()
    preview = browser.ask("/jobs/1/import/", {"pasted": log.read_text()}).getheader("HX-Redirect", "").partition("?")[0]
    browser.ask(f"{preview}store/", {"kind": "test", "spec": "UFC structural fill", "clash": "both"})
    print(f"     importing {IMPORTED:,} tests meanwhile: {time.perf_counter() - start:.0f} s")


def slow_end(times: list[float]) -> float:
    return statistics.quantiles(times, n=20)[-1]


def measurements(port: int, log: Path) -> list[tuple[str, float, str, float]]:
    cookies = signed_in(port)
    # The workers are still starting.
    time.sleep(5)
    usual = Load(port, cookies, SECONDS_A_SAVE).during(lambda: time.sleep(SECONDS))
    importing = Load(port, cookies, SECONDS_A_SAVE).during(lambda: long_import(port, cookies, log))
    flat_out = Load(port, cookies, 0).during(lambda: time.sleep(SECONDS))
    return [
        ("pages, 95th percentile ms", slow_end(usual.pages), "at most", 300),
        ("saves, 95th percentile ms", slow_end(usual.saves), "at most", 1000),
        ("pages during a long import, 95th percentile ms", slow_end(importing.pages), "at most", 300),
        ("saves in other jobs during it, 95th percentile ms", slow_end(importing.saves), "at most", 1000),
        ("pages while the savers never pause, 95th percentile ms", slow_end(flat_out.pages), "at most", 300),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "jobs")).mkdir()
        build(folder)
        long_log = made_up.write_log(Path(scratch, "long.csv"), IMPORTED)
        command = [OURS, "serve", folder, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                rows = measurements(int(server.stderr.readline().rpartition(":")[2].strip("/\n")), long_log)
            finally:
                server.terminate()
    report(rows)
