"""The daily and closing reports. The maximum is 2000 kg/m3, so a dry density of 1940 is 97 % and 1860 is 93 %."""

import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from soilcompact import InputError, field_control, proctor
from soilcompact.reports import closing_report as closing
from soilcompact.reports.blocks import Banner, Facts, Heading, Table
from soilcompact.reports.closing_report import closing_report
from soilcompact.reports.daily_report import daily_report
from soilcompact.reports.letterhead import Issue, Letterhead
from soilcompact.reports.outputs import document_bytes, file_bytes
from soilcompact.reports.pdf import Columns

HEADER = "test,lot,date,dry density (kg/m3),retest of"
DAY = "2026-03-02"
ISSUE = Issue("DR-003", 1, "2026-03-04", "Site engineer", "DR-003 revision 0 of 2026-03-02")
ISSUED = Letterhead(
    {"report_number": "R-77"}, issue=ISSUE, sections=(("Changes of limit", (("Lot A", "From 97 to 95"),)),)
)


@pytest.fixture
def judged(write):
    def judge(*rows, header=HEADER, **arguments):
        log = write("\n".join((header, *rows)))
        return field_control(log, **{"mdd": "2000 kg/m3", "omc": 10, "min_compaction": 95, **arguments})

    return judge


def pages_of(data):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(data)).pages]


def blocks_of(document):
    blocks = []
    for block in document.parts[0].blocks:
        blocks += [one for side in block.sides for one in side] if isinstance(block, Columns) else [block]
    return blocks


def banner_of(document):
    return next(block for block in blocks_of(document) if isinstance(block, Banner))


def under(document, title):
    """The rows under a heading by their first cell's first line, or None if there is no such heading."""
    blocks = blocks_of(document)
    for at, block in enumerate(blocks):
        if isinstance(block, Heading) and block.text.startswith(title):
            rows = next(one.rows for one in blocks[at:] if isinstance(one, Facts | Table))
            return {row[0].split("\n")[0]: " | ".join(row[1:]) for row in rows}
    return None


def with_voided(result, other, why="Probe struck a pipe"):
    return replace(result, _voided=tuple((test, why) for test in other.tests))


def test_a_day_shows_its_own_tests_and_what_is_open_from_before(judged):
    result = judged("T1,A,2026-03-01,1860,", f"T2,B,{DAY},1940,", "T3,C,2026-03-03,1800,")
    report = daily_report(DAY, [result], {})
    assert under(report, "Tests") == {"T2": "B | 1940 | 97.0 | 95 | ✓ pass"}
    assert list(under(report, "The day's lots")) == ["B"]
    ((name, text),) = under(report, "Open failures").items()
    assert name == "✗ fail T1" and text.startswith("2026-03-01, lot A. Compaction of 93.0 %") and "retest" in text
    assert banner_of(report).tone == "bad" and "1 earlier test still open" in banner_of(report).text


def test_a_failure_stays_open_on_its_day_when_a_later_retest_fails_too(judged):
    report = daily_report(DAY, [judged(f"T1,A,{DAY},1860,", "T2,A,2026-03-03,1880,T1")], {})
    assert list(under(report, "Open failures")) == ["✗ fail T2"]
    assert "Not cleared by the retest T2 of 2026-03-03, which read 94.0 %" in under(report, "Retests")[f"T1 of {DAY}"]


def test_a_day_tells_what_its_retest_cleared(judged):
    report = daily_report(DAY, [judged("T1,A,2026-03-01,1860,", f"T2,A,{DAY},1940,T1")], {})
    assert f"Cleared by the passing retest T2 of {DAY}, which read 97.0" in under(report, "Retests")["T1 of 2026-03-01"]
    assert (under(report, "Open failures"), banner_of(report).tone) == (None, "good")


def test_each_specification_has_its_own_limit(judged):
    results = [judged(f"T1,A,{DAY},1940,"), judged(f"T2,B,{DAY},1940,", min_compaction=98)]
    report = daily_report(DAY, results, {})
    tables = [block for block in blocks_of(report) if isinstance(block, Table) and block.headers[0] == "Test"]
    assert [table.rows[0][-2:] for table in tables] == [("95", "✓ pass"), ("98", "✗ fail")]
    assert "1 of 2 lots pass; 1 fails" in banner_of(report).text


@pytest.mark.parametrize("tin", ["20,220,", ",,"], ids=["tin in the oven", "no water"])
def test_a_test_that_awaits_the_oven_is_no_failure_and_no_pass(judged, tin):
    header = "test,date,bulk density (kg/m3),tin (g),tin + wet soil (g),tin + dry soil (g)"
    result = judged(f"T1,{DAY},2134,20,240,220", f"T2,{DAY},2134,{tin}", header=header)
    report = daily_report(DAY, [result], {})
    assert under(report, "Tests")["T2"].endswith("? awaiting")
    assert under(report, "Open failures") is None
    assert (banner_of(report).tone, list(under(report, "Awaiting"))) == ("doubt", [f"T2 of {DAY}"])
    assert "1 passed, 1 awaiting the oven" in banner_of(report).text
    assert "STILL OPEN" in under(closing_report([result], {}), "Every test")["T2"]


def test_a_gauge_is_within_tolerance_only_if_its_count_is(judged):
    # 2510 is 0.4 % from 2500, and 2400 is 4 % from it.
    counts = [("G1", "2026-03-01", 2500), ("G2", "2026-03-01", 2500), ("G1", DAY, 2510), ("G2", DAY, 2400)]
    rows = [f"T{at},{gauge},{day},{count},1940" for at, (gauge, day, count) in enumerate(counts)]
    result = judged(*rows, header="test,gauge,date,density standard count,dry density (kg/m3)")
    gauges = under(daily_report(DAY, [result], {}), "Gauges")
    assert "density 2510. Within tolerance" in gauges["G1"]
    assert "Within" not in gauges["G2"] and "is 4.0 % from" in gauges["G2"]


def test_a_day_lists_only_its_own_voided_tests(judged):
    result = with_voided(judged(f"T1,A,{DAY},1940,"), judged(f"V1,A,{DAY},1700,", "V2,A,2026-03-01,1700,"))
    ((name, text),) = under(daily_report(DAY, [result], {}), "Voided").items()
    assert name == "Test V1" and "85.0 % compaction" in text and text.endswith("Probe struck a pipe")


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_an_ordinary_day_is_one_page(judged, paper):
    header = (
        "test,lot,date,time,location,lift,tested by,gauge,density standard count,bulk density (kg/m3),"
        "water content (%),retest of"
    )
    rows = ["T0,A,2026-03-01,09:00,0+100,2,Crew A,G1,2500,2046,10,"]
    for n in range(1, 11):
        bulk, retest_of = 2046 if n == 7 else 2134, "T0" if n == 1 else ""
        rows.append(f"T{n},{'AB'[n > 5]},{DAY},{7 + n:02}:00,0+{n}00,2,Crew A,G1,2505,{bulk},10,{retest_of}")
    result = judged(*rows, header=header, moisture_window="-2:2")
    details = {"laboratory": "A laboratory", "address": "A street", "project": "A road", "client": "A client"}
    report = daily_report(DAY, [result], details)
    (page,) = pages_of(document_bytes(report, replace(ISSUED, paper=paper), result._display))
    assert "Approved by" in page and "Open failures" in page and "Cleared by" in page


def test_a_chain_of_retests_is_followed_to_the_one_that_passed(judged):
    result = judged("T1,A,2026-03-01,1860,", f"T2,A,{DAY},1880,T1", "T3,A,2026-03-03,1940,T2")
    report = closing_report([result], {})
    rows = under(report, "Every test")
    assert list(rows) == ["T1", "T2"]
    assert all("Cleared by the passing retest T3 of 2026-03-03, which read 97.0 %" in row for row in rows.values())
    assert banner_of(report) == Banner("The lot passes, and every failure was cleared by a passing retest", "good")
    assert "Approved by" in pages_of(document_bytes(report, Letterhead(), result._display))[-1]


def test_a_failed_retest_clears_nothing_and_the_report_cannot_be_signed(judged):
    result = judged("T1,A,2026-03-01,1860,", f"T2,A,{DAY},1880,T1", f"T2,B,{DAY},1940,T9", "T9,B,2026-03-01,1860,")
    report = closing_report([result], {})
    rows = under(report, "Every test")
    assert ["STILL OPEN" in rows[name] for name in ("T1", "T2", "T9")] == [True, True, False]
    text = " ".join(pages_of(document_bytes(report, Letterhead(), result._display)))
    assert "NOT TO BE SIGNED" in text and "2 tests still open" in text and "Approved by" not in text


def test_what_no_retest_cleared_is_counted_apart(judged):
    # 99 and 94 % have a mean of 96.5.
    by_statistics = judged(f"T1,A,{DAY},1980,", f"T2,A,{DAY},1880,", lot_rule="mean")
    accepted = judged(
        "T3,B,1940,Wet probe", header="test,lot,dry density (kg/m3),suspect", accept="marked-suspect=Dried (A. N.)"
    )
    results = [with_voided(by_statistics, judged(f"V1,A,{DAY},1700,", f"V2,A,{DAY},1940,")), accepted]
    report = closing_report(results, {})
    assert list(under(report, "Summary").values()) == ["2", "5", "3", "0", "1", "1", "1", "0"]
    assert banner_of(report).tone == "doubt"
    assert "Not cleared by a retest: 1 outweighed by statistics, 1 voided and 1 with a doubt" in banner_of(report).text
    rows = under(report, "Every test")
    assert "85.0 %" in rows["V1"] and "Probe struck a pipe" in rows["V1"] and "Dried (A. N.)" in rows["T3"]
    assert list(under(report, "Voided or")) == ["Test V2"]


def test_statistics_outweigh_nothing_in_a_lot_that_fails(judged):
    # 95 and 93 % have a mean of 94.
    report = closing_report([judged(f"T1,A,{DAY},1900,", f"T2,A,{DAY},1860,", lot_rule="mean")], {})
    assert "STILL OPEN" in under(report, "Every test")["T2"]


def test_lots_with_no_verdict_close_no_job(judged):
    report = closing_report([judged(f"T1,A,{DAY},1940,", min_compaction=None)], {})
    assert report.parts[0].caveat and "no verdict" in banner_of(report).text


def test_a_large_job_lists_only_the_lots_that_need_a_look(judged, monkeypatch):
    monkeypatch.setattr(closing, "MAX_LOTS_LISTED", 2)
    report = closing_report([judged(f"T1,A,{DAY},1940,", f"T2,B,{DAY},1860,", f"T3,C,{DAY},1940,")], {})
    assert list(under(report, "Lots")) == ["B"]
    assert "2 of 3 lots pass" in banner_of(report).text


def test_too_many_failures_are_refused(judged):
    result = judged(f"T1,A,{DAY},1860,")
    with pytest.raises(InputError, match="would list 5,002 failures and lots"):
        closing_report([replace(result, tests=result.tests * 5001)], {})


def test_an_issue_is_named_on_every_page_in_place_of_the_report_number(judged):
    result = judged(*(f"T{n},A,{DAY},1940," for n in range(60)))
    pages = pages_of(file_bytes(with_voided(result, judged(f"V1,A,{DAY},1700,")), "pdf", ISSUED)[0])
    text = " ".join(pages)
    assert len(pages) > 1 and all("DR-003 revision 1" in page for page in pages)
    assert "Issued 2026-03-04 by Site engineer" in pages[0] and f"Supersedes {ISSUE.supersedes}" in pages[0]
    assert "R-77" not in text
    assert re.search("Voided or set aside.*Changes of limit Lot A From 97 to 95.*Charts", text)


def test_an_issued_certificate_is_one_page(examples):
    (page,) = pages_of(file_bytes(proctor(examples / "bench-sheet.csv"), "pdf", ISSUED)[0])
    assert "Supersedes DR-003" in page and "From 97 to 95" in page and "R-77" not in page


def test_signatures_stand_under_the_verdict_and_not_under_the_hashes(examples):
    result = field_control(examples / "job/log.csv", proctor=examples / "job/curves.csv", spec="ufc-structural")
    last = pages_of(file_bytes(result, "pdf", Letterhead())[0])[-1]
    assert re.search("Control chart.*2 of 3 lots pass; 1 fails. Tested by", last)


def test_the_oversize_rule_is_printed_only_where_there_is_oversize(judged):
    texts = [
        " ".join(pages_of(file_bytes(judged(f"T1,A,{DAY},1940,", **stones), "pdf", Letterhead())[0]))
        for stones in ({}, {"oversize": 10, "oversize_gs": 2.7})
    ]
    assert ["corrected up" in text for text in texts] == [False, True]
