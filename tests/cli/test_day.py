"""One day of a log. The maximum is 2000 kg/m3, so a dry density of 1940 is 97 % and 1860 is 93 %."""

import datetime

import pytest
from pypdf import PdfReader

from soilcompact import field_control

LOG = """\
test,lot,date,dry density (kg/m3),retest of
T1,A,2026-03-01,1860,
T2,A,2026-03-02,1940,T1
T3,B,2026-03-03,1860,
T4,B,2026-03-04,1940,
T5,C,,1940,
"""
LIMITS = ("--mdd", "2000 kg/m3", "--min-compaction", 95)


@pytest.mark.parametrize(
    ("day", "tests", "lots", "status"),
    [
        ("2026-03-01", {"T1": "fail"}, {"A": "pass"}, 0),
        ("2026-03-02", {"T2": "pass"}, {"A": "pass"}, 0),
        ("2026-03-04", {"T4": "pass"}, {"B": "fail"}, 1),
    ],
)
def test_the_days_lots_keep_their_whole_verdicts(cli, write, day, tests, lots, status):
    ran = cli("field", write(LOG), *LIMITS, "--day", day, "--format", "json")
    assert {test["id"]: test["verdict"] for test in ran.json["tests"]} == tests
    assert ({lot["id"]: lot["verdict"] for lot in ran.json["lots"]}, ran.status) == (lots, status)


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_it_says_what_it_leaves_out(cli, write, form):
    ran = cli("field", write(LOG), *LIMITS, "--day", "2026-03-02", "--format", form)
    text = " ".join((ran.out + ran.err).split())
    assert "Only the tests of 2026-03-02 are shown: 1 of 5" in text and "1 test with no date (T5)" in text


def test_its_pdf_is_the_daily_report(cli, write, tmp_path):
    outputs = [word for kind in ("pdf", "xlsx", "svg", "ags") for word in ("-o", f"day.{kind}")]
    assert cli("field", write(LOG), *LIMITS, "--day", "2026-03-04", *outputs).status == 1
    text = " ".join(PdfReader(tmp_path / "day.pdf").pages[0].extract_text().split())
    assert "Daily report, 2026-03-04" in text and "2026-03-03, lot B" in text and "no date (T5)" in text


@pytest.mark.parametrize(
    ("day", "message"),
    [
        ("2026-03-09", "2026-03-01, 2026-03-02, 2026-03-03 and 2026-03-04. It also has 1 test with no date."),
        ("2/3/2026", "--day needs a date such as 2026-03-02"),
    ],
)
def test_a_day_that_the_log_lacks_is_refused(cli, write, day, message):
    ran = cli("field", write(LOG), *LIMITS, "--day", day)
    assert ran.status == 2 and message in ran.err


def test_python_takes_a_date(write):
    result = field_control(write(LOG), mdd="2000 kg/m3", day=datetime.date(2026, 3, 3))
    assert [test.id for test in result.tests] == ["T3"]


def test_dates_that_could_not_be_read_are_named_as_the_cause(cli, write):
    log = write("test,date,dry density (kg/m3)\nT1,02/03/2026,1940\n")
    ran = cli("field", log, *LIMITS, "--day", "2026-03-02")
    assert ran.status == 2 and '"02/03/2026" was not read. Give --date-order' in ran.err
    assert cli("field", log, *LIMITS, "--day", "2026-03-02", "--date-order", "dmy").status == 0
