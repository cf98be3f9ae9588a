"""What the chart views answer. In the job, T1 is at 96.2 % and passes, and T2 at 93.0 % fails."""

import base64
import re

import pytest

from soilcompact.web.models import Standing

CONTROL = "/lots/chart.svg?lot=A"


def for_a_page(app, address):
    return app.get(address, HTTP_HX_REQUEST="true").text


def circles(fragment):
    found = re.findall(r'href="([^"]+)"[^>]*aria-label="([^"]+)".*?cx="(\d+)" cy="(\d+)"', fragment)
    return {name: (url, int(x), int(y)) for url, name, x, y in found}


def picture_in(fragment):
    return base64.b64decode(re.search(r'base64,([^"]+)', fragment)[1]).decode()


@pytest.mark.parametrize("chart", ["control", "zone"])
def test_each_link_lies_on_its_own_tests_mark(job, chart):
    address = CONTROL if chart == "control" else f"{job.entry('lot', 'A').url}chart.svg?"
    fragment = for_a_page(job, f"{address}&width=400")
    links = circles(fragment)
    assert list(links) == ["Test T1, lot A, 96.2 %, pass", "Test T2, lot A, 93.0 %, fail"]
    assert [url for url, _, _ in links.values()] == [job.entry("test", name).url for name in ("T1", "T2")]
    for (_, x, y), colour in zip(links.values(), ("#1b7837", "#b2182b"), strict=True):
        mark = re.search(rf'<use [^>]*x="([\d.]+)" y="([\d.]+)" style="fill: {colour}', picture_in(fragment))
        # The picture is in points, of which there are three to four pixels.
        assert (x, y) == pytest.approx((float(mark[1]) * 4 / 3, float(mark[2]) * 4 / 3), abs=1)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ({"doubts": 1}, "Pass, with a warning"),
        ({"assumed": True}, "Pass, assumed"),
        ({"accepted": True}, "Pass, doubt accepted"),
    ],
)
def test_a_pass_with_a_reservation_is_not_drawn_as_a_plain_one(job, figures, words):
    row = job.entry("test", "T1").standing
    Standing.objects.filter(pk=row.pk).update(figures=row.figures | figures)
    for address in (CONTROL, f"{job.entry('lot', 'A').url}chart.svg"):
        svg = job.get(address).text
        assert f">{words}<" in svg and ">Pass<" not in svg


def test_a_test_that_awaits_the_oven_does_not_stop_the_chart(job):
    Standing.objects.filter(name="T2").update(status="awaiting", figures={})
    assert list(circles(for_a_page(job, CONTROL))) == ["Test T1, lot A, 96.2 %, pass"]


def test_a_name_stays_text(job):
    job.saved("/tests/new/", job.test_form("1.79", name='"><b>x'))
    fragment = for_a_page(job, CONTROL)
    assert "&quot;&gt;&lt;b&gt;x" in fragment and "<b>" not in fragment


@pytest.mark.parametrize(("asked", "drawn"), [("519", 500), ("-5", 280), ("999999", 1100), ("wide", 620)])
def test_the_width_is_capped_and_goes_in_steps(job, asked, drawn):
    assert f'<svg width="{drawn}"' in for_a_page(job, f"{CONTROL}&width={asked}")


def test_a_curve_with_an_open_failure_comes_before_a_busier_one(job):
    job.saved("/curves/new/", job.curve_form(name="Silt"))
    for dry in ("1.78", "1.79", "1.80"):
        job.saved("/tests/new/", job.test_form(dry, **{"v.proctor": "Silt"}))
    assert ">Clay (1 of 2)<" in picture_in(for_a_page(job, f"{job.entry('lot', 'A').url}chart.svg?width=340"))
