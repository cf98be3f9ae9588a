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
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import made_up
from speed import EXAMPLES, OURS, report

from soilcompact.readers.files.source import load
from soilcompact.web.record.file import open_project

JOBS, TESTS_A_JOB, BROWSERS, SAVERS, IMPORTED = 50, 2000, 200, 20, 100_000
# A browser keeps six connections to a server. It loads a page every ten seconds, and a saver saves every two.
CONNECTIONS_EACH, SECONDS_A_PAGE, SECONDS_A_SAVE, SECONDS = 6, 10, 2, 40
PASSWORD = "sheepsfoot-95"
PAGES = ("", "tests/", "tests/?status=open", "tests/500/", "tests/new/", "lots/", "lots/9/", "curves/", "review/")
READINGS = {"v.proctor": "Clay", "v.bulk_density": 2050, "u.bulk_density": "kg/m³", "v.water_content": 14}


class Browser:
    def __init__(self, port: int, cookies: dict[str, str], connections: int = 1) -> None:
        self.cookies = cookies
        self.connections = [http.client.HTTPConnection("127.0.0.1", port, timeout=600) for _ in range(connections)]
        for connection in self.connections:
            connection.connect()

    def ask(self, path: str, form: dict[str, object] | None = None) -> http.client.HTTPResponse:
        """The connections take turns, so that the server drops none as idle."""
        connection = self.connections.pop(0)
        self.connections.append(connection)
        headers = {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}
        if form is None:
            connection.request("GET", path, headers=headers)
        else:
            headers |= {"Content-Type": "application/x-www-form-urlencoded", "HX-Request": "true"}
            connection.request(
                "POST", path, urlencode(form | {"csrfmiddlewaretoken": self.cookies["csrftoken"]}), headers
            )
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
    for number in range(1, JOBS + 1):
        shutil.copy(first, folder / f"job-{number:02}.soilcompact")
    command = [OURS, "project", "add-user", folder, "office", "--role", "manager"]
    subprocess.run(command, input=PASSWORD, text=True, check=True, capture_output=True)


@dataclass
class Load:
    """Each list has the milliseconds that its requests took."""

    port: int
    cookies: dict[str, str]
    seconds_a_save: float
    pages: list[float] = field(default_factory=list)
    saves: list[float] = field(default_factory=list)
    is_over: threading.Event = field(default_factory=threading.Event)

    def repeat(self, work: Callable[[], object], times: list[float], seconds: float, chance: random.Random) -> None:
        while not self.is_over.wait(chance.uniform(0, 2 * seconds)):
            start = time.perf_counter()
            work()
            times.append((time.perf_counter() - start) * 1000)

    def browse(self, number: int) -> None:
        """Some of them have the job that is being imported into."""
        browser, chance = Browser(self.port, self.cookies, CONNECTIONS_EACH), random.Random(number)
        paths = ["/", *(f"/jobs/{number % (JOBS + 1) + 1}/{page}" for page in PAGES)]

        def load_a_page() -> None:
            try:
                browser.ask(chance.choice(paths))
            except ConnectionError:
                # The server has closed a connection that was idle for a minute, and a browser opens another.
                browser.connections[-1].close()
                browser.ask(chance.choice(paths))

        self.repeat(load_a_page, self.pages, SECONDS_A_PAGE, chance)

    def save(self, number: int) -> None:
        browser, address = Browser(self.port, self.cookies), f"/jobs/{number + 2}/tests/new/"

        def save_a_test() -> None:
            form = READINGS | {"token": secrets.token_hex(), "v.lot": f"L{len(self.saves) % 100}"}
            assert browser.ask(address, form).getheader("HX-Redirect")

        self.repeat(save_a_test, self.saves, self.seconds_a_save, random.Random(-number))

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
        print(
            f"     {len(self.pages)} pages and {len(self.saves)} saves; the slowest page took {max(self.pages):.0f} ms"
        )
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
    usual = Load(port, cookies, SECONDS_A_SAVE).during(lambda: time.sleep(SECONDS))
    importing = Load(port, cookies, SECONDS_A_SAVE).during(lambda: long_import(port, cookies, log))
    flat_out = Load(port, cookies, 0).during(lambda: time.sleep(SECONDS))
    return [
        ("pages, 95th percentile ms", slow_end(usual.pages), "at most", 300),
        ("saves, 95th percentile ms", slow_end(usual.saves), "at most", 300),
        ("pages during a long import, 95th percentile ms", slow_end(importing.pages), "at most", 300),
        ("saves in other jobs during it, 95th percentile ms", slow_end(importing.saves), "at most", 300),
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
