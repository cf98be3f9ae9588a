"""An import reads and judges before it takes its turn to write, and others may save meanwhile."""

import pytest
from django.db import connection

from soilcompact.field import control
from soilcompact.readers.files.source import load
from soilcompact.web.models import Entry, Revision, Standing
from soilcompact.web.record import importing
from soilcompact.web.record.standing import refresh_all
from soilcompact.web.record.writing import Author, writing

HEADER = "test,lot,proctor,date,retest of,dry density (Mg/m3),water content (%)\n"
# 1.80/1.85 = 97.3 %.
LOG = f"{HEADER}F1,B,Clay,2026-03-05,,1.80,12\nF2,B,Clay,2026-03-05,,1.80,12\n"


@pytest.fixture
def store(job, write, monkeypatch):
    def store_log(text, meanwhile=lambda: None, spec="Fill"):
        prepare = importing.prepare
        monkeypatch.setattr(importing, "prepare", lambda *arguments: (prepare(*arguments), meanwhile())[0])
        importing.store_file(load(write(text)), "test", {"spec": spec}, Author("Tester"))
        stored = list(Standing.objects.order_by("pk").values())
        with writing():
            refresh_all()
        assert list(Standing.objects.order_by("pk").values()) == stored

    return store_log


@pytest.mark.parametrize("spec", ["Fill", "UFC backfill"])
def test_new_lots_are_judged_once_and_before_the_file_is_locked(job, write, monkeypatch, spec):
    locked, judge = [], control.judge
    monkeypatch.setattr(control, "judge", lambda *case: locked.append(connection.in_atomic_block) or judge(*case))
    importing.store_file(load(write(LOG)), "test", {"spec": spec}, Author("Tester"))
    assert (locked, job.verdicts("lot")["B"]) == ([False, False], "pass")


def test_an_imported_test_is_stored_as_its_first_revision_has_it(job, store):
    store(LOG)
    entry = Entry.objects.get(name="F2")
    revision = Revision.objects.get(entry=entry)
    assert (entry.lot, entry.day, entry.version, entry.voided, entry.approved) == ("B", "2026-03-05", 1, False, False)
    assert (revision.data, revision.action, revision.who, revision.frozen) == (entry.data, "imported", "Tester", None)
    assert revision.when[:4].isdecimal()


def test_a_count_that_is_rejected_meanwhile_holds_for_the_file(job, store):
    count = {"v.date": "2026-03-05", "v.density_count": "2600", "v.density_count_mean": "2500"}
    store(LOG, lambda: job.confirming("/tests/new/", job.test_form("1.80", **count)))
    assert job.verdicts("test")["F1"] == "suspect"


def test_a_curve_that_is_revised_meanwhile_holds_for_the_file(job, store):
    denser = {"p.dry_density": ["1.80", "1.90", "1.95", "1.90", "1.80"]}
    store(LOG, lambda: job.edit(job.entry("curve", "Clay"), denser))
    assert job.verdicts("test")["F1"] == "fail"


def test_a_lot_that_is_started_meanwhile_keeps_its_own_specification(job, store):
    store(LOG, lambda: job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "MoRTH embankment"}))
    assert job.verdicts("lot")["B"] == "incomplete"


def test_a_retest_finds_the_test_that_is_saved_meanwhile(job, store):
    store(f"{HEADER}F1,,Clay,,T9,1.80,12\n", lambda: job.saved("/tests/new/", job.test_form("1.80", name="T9")))
    assert job.entry("test", "F1").lot == "A"


def test_a_lots_mends_name_no_flag(job, store):
    store(LOG, spec="MoRTH embankment")
    assert "Edit the lot, and give its area." in job.words(job.entry("lot", "B").url)


def test_a_lot_with_no_specification_is_told_to_have_one(job, store):
    store("test,lot,proctor,dry density (Mg/m3),required compaction (%)\nF1,B,Clay,1.80,98\n", spec="")
    assert "Give the lot a specification." in job.words(job.entry("lot", "B").url)
