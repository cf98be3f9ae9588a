"""The daily report, the closing report, and what it is to issue one."""

import pytest

from soilcompact.web.models import Entry

MONDAY, TUESDAY = "2026-03-02", "2026-03-03"


@pytest.fixture
def site(job):
    """T1 and T2 have no date. On Monday T3 passes and T4, at 1.70/1.85 = 91.9 %, fails."""
    gauge = {"v.date": MONDAY, "v.gauge": "G7", "v.density_count": "2500", "v.tested_by": "Site technician"}
    for dry in ("1.80", "1.70"):
        job.saved("/tests/new/", job.test_form(dry, **gauge))
    return job


def issued(app, address, **form):
    report = Entry.objects.get(pk=app.saved(address, form).split("/")[2])
    return app.pdf_words(f"/entries/{report.pk}/{report.version}.pdf")


def retest(app, name, **more):
    app.saved("/tests/new/", app.test_form("1.81", **{"v.retest_of": name, **more}))


def test_the_days_report_has_its_tests_curve_gauge_technician_and_open_failures(site):
    words = issued(site, "/reports/daily/", day=MONDAY)
    for told in (
        "DR-001",
        "T3",
        "91.9",
        "Clay",
        "1.850",
        "G7",
        "2500",
        "Site technician",
        "Open failures",
        "T1 and T2",
    ):
        assert told in words


def test_a_report_is_kept_as_issued_and_a_change_supersedes_it(site):
    first = issued(site, "/reports/daily/", day=MONDAY)
    assert (issued(site, "/reports/daily/", day=MONDAY), site.entry("report", "DR-001").version) == (first, 1)
    retest(site, "T4", **{"v.date": TUESDAY})
    assert "DR-002" in issued(site, "/reports/daily/", day=TUESDAY)
    assert "Supersedes DR-001 revision 0" in issued(site, "/reports/daily/", day=MONDAY)
    assert site.pdf_words(f"/entries/{site.entry('report', 'DR-001').pk}/1.pdf") == first
    assert site.words("/reports/").count("superseded") == 1


def test_a_day_with_no_tests_has_no_report(site):
    assert "No test is dated 2026-03-03" in site.words(site.send("/reports/daily/", day=TUESDAY))
    assert "Day: Enter a valid date" in site.words(site.send("/reports/daily/", day="Monday"))


def test_the_closing_report_is_signed_only_once_every_failure_is_cleared(site):
    assert "The job cannot be closed: 2 tests still open" in issued(site, "/reports/closing/")
    retest(site, "T2")
    retest(site, "T4", **{"v.date": TUESDAY})
    words = issued(site, "/reports/closing/")
    assert ("every failure was cleared by a passing retest" in words, "Supersedes CR-001" in words) == (True, True)
    site.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Fill"})
    assert "1 more lot with no test" in issued(site, "/reports/closing/")


def test_a_failure_that_was_edited_or_voided_away_is_not_called_cleared(job):
    job.edit(job.entry("test", "T2"), {"v.dry_density": "1.79"})
    words = issued(job, "/reports/closing/")
    assert ("no test failed" in words, "1.72 Mg/m³ → 1.79 Mg/m³" in words) == (False, True)
    job.saved("/tests/new/", job.test_form("1.60", **{"v.lot": " new", "lot_name": "B", "lot_spec": "UFC backfill"}))
    test = job.entry("test", "T3")
    job.confirming(f"/entries/{test.pk}/void/", job.about(test, "Off the site"))
    assert "Off the site" in issued(job, "/reports/closing/")


def test_an_approval_issues_a_numbered_report_and_the_next_one_supersedes_it(job):
    job.saved("/project/", project_id="J41")
    lot, curve = job.entry("lot", "A"), job.entry("curve", "Clay")
    assert "not issued" in job.pdf_words(f"{lot.url}report.pdf")
    job.act(curve, "approve")
    assert "J41-CT-001" in job.pdf_words(f"{curve.url}report.pdf")
    for action in ("approve", "reopen"):
        job.act(lot, action)
    assert "reopened since" in job.words("/reports/")
    job.act(lot, "approve")
    assert "Supersedes J41-LR-001 revision 0" in job.pdf_words(f"{lot.url}report.pdf")


def test_the_closing_report_has_a_failure_whose_lot_was_withdrawn(job, write):
    retest(job, "T2")
    job.store(write("test,lot,proctor,dry density (g/cc),w (%)\nF1,B,Clay,1.70,12\nF2,B,Clay,1.80,12\n"), spec="Fill")
    job.saved("/project/imports/1/withdraw/", why="Wrong file")
    words = issued(job, "/reports/closing/")
    assert ("Not cleared by a retest: 1 voided" in words, "91.9 %" in words) == (True, True)


def test_a_days_report_keeps_another_lots_failure_that_was_open_then(site):
    site.saved("/tests/new/", site.test_form("1.80", **{"v.lot": " new", "lot_name": "B", "v.date": TUESDAY}))
    retest(site, "T2")
    retest(site, "T4", **{"v.date": "2026-03-05"})
    site.saved("/tests/new/", site.test_form("1.70", name="Misdated", **{"v.date": "2999-03-02"}))
    words = issued(site, "/reports/daily/", day=TUESDAY)
    assert ("T4" in words, "dated in the future Misdated" in words) == (True, True)


def test_a_report_whose_tests_were_misdated_is_superseded_by_an_empty_one(site):
    issued(site, "/reports/daily/", day=MONDAY)
    for name in ("T3", "T4"):
        site.edit(site.entry("test", name), {"v.date": TUESDAY})
    words = issued(site, "/reports/daily/", day=MONDAY)
    assert ("No test is dated 2026-03-02" in words, "Supersedes DR-001 revision 0" in words) == (True, True)


def test_a_pass_with_a_warning_is_no_bare_pass_on_paper(job):
    own_maximum = {"v.proctor": "", "v.mdd": "1.75", "u.mdd": "Mg/m³", "v.omc": "12", "v.date": MONDAY}
    job.saved("/tests/new/", job.test_form("1.72", **own_maximum))
    assert "1 passed with a warning" in issued(job, "/reports/daily/", day=MONDAY)
    words = issued(job, "/reports/closing/")
    assert ("passed with a warning" in words, "T3 Its maximum was typed" in words) == (True, True)


@pytest.mark.parametrize(
    ("kind", "name", "edit", "is_marked"),
    [
        ("test", "T3", {"v.dry_density": "1.81"}, True),
        ("test", "T3", {"v.date": TUESDAY}, True),
        ("spec", "Fill", {"min_compaction_pct": "94"}, True),
        ("curve", "Clay", {"v.gs": "2.72"}, True),
        ("test", "T1", {"v.dry_density": "1.81"}, False),
    ],
)
def test_a_days_report_is_marked_once_its_tests_or_limits_change(site, kind, name, edit, is_marked):
    issued(site, "/reports/daily/", day=MONDAY)
    assert "changed since" not in site.words("/reports/")
    site.edit(site.entry(kind, name), edit)
    assert ("changed since" in site.words("/reports/")) == is_marked


def test_a_suspect_retest_that_is_voided_is_not_shown_as_a_pass(site):
    # It is made on the day before the test that it repeats.
    retest(site, "T4", **{"v.date": "2026-03-01"})
    suspect = site.entry("test", "T5")
    assert suspect.standing.status == "suspect"
    site.saved(f"/entries/{suspect.pk}/void/", site.about(suspect, "Misdated"))
    assert "It was suspect" in site.pdf_words(f"{site.entry('lot', 'A').url}report.pdf")
