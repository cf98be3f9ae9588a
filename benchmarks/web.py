"""The web app with 100,000 field tests stored, over HTTP on this machine. Exits 1 if a target is missed."""

import http.cookiejar
import itertools
import json
import secrets
import statistics
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import urlencode

import made_up
from speed import EXAMPLES, OURS, report, run

from soilcompact.readers.files.source import load
from soilcompact.web.record.file import open_project

STORED, CLIENTS, SAVES_EACH = 100_000, 10, 20
LARGE_LOT, SMALL_LOT = 5000, 10
# A preset for each kind of lot rule.
RULES = {"each": "UFC structural fill", "morth": "MoRTH embankment"}
READINGS = {"v.proctor": "Clay", "v.bulk_density": 2050, "u.bulk_density": "kg/m³", "v.water_content": 14}
PAGES = (
    *("/", "/curves/", "/curves/1/", "/curves/1/edit/", "/lots/", "/lots/?page=200", "/lots/5000/", "/specs/"),
    *("/specs/4/", "/tests/", "/tests/?page=2000", "/tests/?q=T77", "/tests/?q=none", "/tests/?status=open"),
    *("/tests/?status=fail&q=clay&page=50", "/tests/?uses=Clay", "/tests/60000/", "/tests/new/", "/project/"),
    "/project/activity/?page=2000",
)


class Browser:
    def __init__(self, address: str) -> None:
        self.address, self.cookies = address, http.cookiejar.CookieJar()
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        self.opener = urllib.request.build_opener(*handlers)
        self.get("/import/")

    def get(self, path: str) -> bytes:
        with self.opener.open(self.address + path) as response:
            return response.read()

    def post(self, path: str, form: dict[str, object]) -> bytes:
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        body = urlencode(form | {"csrfmiddlewaretoken": token, "who": "Benchmark"}, doseq=True).encode()
        with self.opener.open(urllib.request.Request(self.address + path, body, {"HX-Request": "true"})) as response:
            return response.read()


def milliseconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1000


def with_counts(log: Path) -> Path:
    """Three gauges take turns, and every test has its gauge's standard count of the day."""
    header, *rows = log.read_text().splitlines()
    lines = [f"{header},gauge,density standard count"]
    for number, row in enumerate(rows):
        day_of_month = int(row.split(",")[3][-2:])
        lines.append(f"{row},G{number % 3},{2500 + 100 * (number % 3) + day_of_month % 7}")
    log.write_text("\n".join(lines) + "\n")
    return log


def seconds_to_import(log: Path, project: Path) -> float:
    """Into a new project, which stays open."""
    open_project(project, create=True)
    from soilcompact.web.record.importing import store_file
    from soilcompact.web.record.writing import Author

    store_file(load(EXAMPLES / "job/curves.csv"), "curve", {}, Author("Benchmark"))
    start = time.perf_counter()
    store_file(load(log), "test", {"spec": "UFC structural fill"}, Author("Benchmark"))
    return time.perf_counter() - start


def build(path: Path) -> tuple[str, float, str, float]:
    """Return what the import costs, beside the command that judges the same file. Each has its best of three turns."""
    log = with_counts(made_up.write_log(path.with_name("log.csv"), STORED))
    judged = ("--proctor", EXAMPLES / "job/curves.csv", "--spec", "ufc-structural", "--format", "csv")
    projects = (path.with_stem("first"), path.with_stem("second"), path)
    turns = [(run(OURS, "field", log, *judged)[0], seconds_to_import(log, project)) for project in projects]
    print("     `field` and the import in turn, s: " + "; ".join(f"{one:.1f} and {other:.1f}" for one, other in turns))
    command, imported = map(min, zip(*turns, strict=True))
    from soilcompact.web.record.importing import store_file
    from soilcompact.web.record.writing import Author

    for rule, spec in RULES.items():
        for size in (LARGE_LOT, SMALL_LOT):
            lot = with_counts(made_up.write_lot(path.with_name("lot.csv"), f"{rule}-{size}-", size))
            store_file(load(lot), "test", {"spec": spec}, Author("Benchmark"))
    text = f"importing {STORED:,} tests ({imported:.1f} s) over `field` on that file ({command:.1f} s)"
    return text, imported / command, "at most", 2


def live_curve(browser: Browser) -> None:
    """Every call has new readings, so that no cache can answer."""
    dry = [1700, 1800, 1840 + secrets.randbelow(10_000) / 500, 1800, 1700]
    form = {"p.water_content": [8, 10, 12, 14, 16], "p.dry_density": dry, "u.dry_density": "kg/m³", "v.gs": 2.7}
    assert b"data:image/svg" in browser.post("/curves/live/", form | {"v.standard": "astm-d698-a"})


def save_with_a_count(browser: Browser) -> None:
    """Every call has a new count, so the gauges' history is checked afresh."""
    count = {"v.date": "2026-11-01", "v.gauge": "G0", "v.density_count": 2500 + secrets.randbelow(10_000) / 1000}
    browser.post("/tests/new/", READINGS | count | {"token": secrets.token_hex(), "v.lot": "L2"})


def save_in_a_lot(browser: Browser, lot: str, number: int) -> None:
    """It has its gauge's count of the day, which is on record. Every other one is a retest."""
    values = {"v.lot": lot, "v.date": "2026-10-27", "v.gauge": "G0", "v.density_count": 2506, "v.lift": 1}
    retest = {"v.retest_of": f"{lot}3"} if number % 2 else {}
    assert not browser.post("/tests/new/", READINGS | values | retest | {"token": secrets.token_hex()})


def large_over_small(browser: Browser, rule: str) -> tuple[str, float, str, float]:
    """The two take turns, so that a busy spell slows both."""
    times: dict[int, list[float]] = {LARGE_LOT: [], SMALL_LOT: []}
    for number, size in itertools.product(range(9), times):
        times[size].append(milliseconds(partial(save_in_a_lot, browser, f"{rule}-{size}-", number), 1))
    large, small = map(statistics.median, times.values())
    text = f"a save in a lot of {LARGE_LOT:,} ({large:.0f} ms) over one of {SMALL_LOT} ({small:.0f} ms), {rule} rule"
    return text, large / small, "at most", 3


def save_tests(address: str, client: int) -> list[str]:
    browser, places = Browser(address), [f"client {client} save {n}" for n in range(SAVES_EACH)]
    for place in places:
        browser.post("/tests/new/", READINGS | {"token": secrets.token_hex(), "v.lot": "L1", "v.location": place})
    return places


def measurements(address: str) -> list[tuple[str, float, str, float]]:
    browser = Browser(address)
    pages = {path: milliseconds(partial(browser.get, path)) for path in PAGES}
    slowest = max(pages, key=pages.__getitem__)
    for path in ("/curves/chart.svg", "/lots/chart.svg?spec=UFC+structural+fill"):
        print(f"     {path}, which loads after its page: {milliseconds(partial(browser.get, path)):.0f} ms")
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        sent = [place for places in pool.map(partial(save_tests, address), range(CLIENTS)) for place in places]
    seconds = time.perf_counter() - start
    stored = [test["location"] for test in json.loads(browser.get("/lots/6/report.json"))["tests"]]
    wrong = sum(stored.count(place) != 1 for place in sent)
    return [
        *(large_over_small(browser, rule) for rule in RULES),
        ("the live curve, median ms", milliseconds(partial(live_curve, browser), 21), "at most", 200),
        (f"the slowest of {len(PAGES)} pages ({slowest}), median ms", pages[slowest], "at most", 300),
        (
            "a save with a new standard count, median ms",
            milliseconds(partial(save_with_a_count, browser)),
            "at most",
            300,
        ),
        (f"{len(sent)} saves from {CLIENTS} clients at once ({seconds:.1f} s), lost or doubled", wrong, "at most", 0),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        importing = build(project := Path(scratch, "large.soilcompact"))
        command = [OURS, "serve", project, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                rows = measurements(server.stderr.readline().split()[-1].rstrip("/"))
            finally:
                server.terminate()
    report([importing, *rows])
