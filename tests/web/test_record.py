import io

import pypdf
import pytest
from django.db import IntegrityError
from pypdf import PdfReader

import soilcompact
from soilcompact.web.models import Entry, Revision
from soilcompact.web.record import stored_curves
from soilcompact.web.record.standing import refresh_all

# The peak rises to 1.90, which puts T1 at 1.78/1.90 = 93.7 %.
DENSER = {"p.dry_density": ["1.75", "1.85", "1.90", "1.85", "1.75"], "v.gs": "2.85"}


def revise_curve(app, send, **changes):
    curve = app.entry("curve", "Clay")
    return send(f"{curve.url}edit/", app.curve_form(**app.about(curve), **changes))


def retest(app):
    app.saved("/tests/new/", app.test_form("1.80", **{"v.retest_of": "T2"}))


def test_readings_are_stored_as_typed_with_their_units(job):
    job.saved("/tests/new/", job.test_form("111,10", name="US", **{"u.dry_density": "pcf", "v.water_content": "12.0"}))
    stored = job.entry("test", "US")
    assert stored.data["values"] == {"lot": "A", "proctor": "Clay", "dry_density": "111,10", "water_content": "12.0"}
    assert stored.data["units"] == {"dry_density": "pcf", "water_content": "%"}
    assert stored.standing.figures["compaction_pct"] == pytest.approx(111.1 * 16.01846 / 18.5)


def test_a_retest_clears_its_failure_and_both_stay(job):
    assert (job.verdicts("test"), job.verdicts("lot")) == ({"T1": "pass", "T2": "fail"}, {"A": "fail"})
    retest(job)
    assert job.verdicts("test") == {"T1": "pass", "T2": "fail", "T3": "pass"}
    assert job.verdicts("lot") == {"A": "pass"}
    assert "Nothing matches" in job.words("/tests/?status=open")


def test_a_revision_needs_a_reason_and_keeps_who_when_and_what(job):
    test = job.entry("test", "T2")
    assert "Say why" in job.words(job.send(f"{test.url}edit/", job.test_form("1.79", **job.about(test, why=""))))
    job.saved(f"{test.url}edit/", job.test_form("1.79", **job.about(test, why="Misread")), who="Second")
    history = test.revisions.order_by("number")
    assert [(r.who, r.why, r.data["values"]["dry_density"]) for r in history] == [
        ("Tester", "", "1.72"),
        ("Second", "Misread", "1.79"),
    ]
    assert "Dry density 1.72 Mg/m³ 1.79 Mg/m³" in job.words(test.url)
    assert history[1].when[:10] in job.words(test.url)


def test_a_save_sent_twice_is_stored_once(job):
    form = job.test_form("1.81")
    assert job.saved("/tests/new/", form) == job.saved("/tests/new/", form)
    assert len(job.verdicts("test")) == 3


def test_two_people_never_overwrite_each_other_unseen(job):
    test = job.entry("test", "T2")
    opened = job.about(test)
    job.saved(f"{test.url}edit/", job.test_form("1.79", **opened), who="First")
    late = job.send(f"{test.url}edit/", job.test_form("1.70", **opened))
    assert late.status_code == 409
    assert "Revised by First" in job.words(late)
    assert "Stored now Yours Dry density 1.79 Mg/m³ 1.70 Mg/m³" in job.words(late)
    assert job.entry("test", "T2").data["values"]["dry_density"] == "1.79"
    job.saved(f"{test.url}edit/", job.test_form("1.70", **opened), shown="2")
    assert [r.data["values"]["dry_density"] for r in test.revisions.order_by("number")] == ["1.72", "1.79", "1.70"]


def test_a_voided_test_stops_counting_and_can_be_restored(job):
    test = job.entry("test", "T2")
    assert "Lot A ✗ fail ✓ pass" in job.words(job.act(test, "void"))
    job.confirming(f"/entries/{test.pk}/void/", job.about(test))
    assert job.verdicts("lot") == {"A": "pass"}
    assert "T2" in job.words("/tests/?status=void")
    job.confirming(f"/entries/{test.pk}/restore/", job.about(test))
    assert job.verdicts("lot") == {"A": "fail"}


def test_the_file_itself_refuses_to_erase_or_rewrite(job):
    with pytest.raises(IntegrityError, match="The record is kept"):
        Revision.objects.all().delete()
    with pytest.raises(IntegrityError, match="The record is kept"):
        Revision.objects.update(who="Nobody")


def test_a_revised_curve_shows_its_effect_before_it_has_one(job):
    asked = revise_curve(job, job.send, **DENSER)
    assert "Test T1 in lot A ✓ pass ✗ fail" in job.words(asked)
    assert (job.verdicts("test")["T1"], job.entry("curve", "Clay").version) == ("pass", 1)
    revise_curve(job, job.confirming, **DENSER)
    assert job.verdicts("test")["T1"] == "fail"


def test_a_confirmation_covers_only_the_effects_that_were_shown(job):
    digest = revise_curve(job, job.send, **DENSER).context["digest"]
    job.saved("/tests/new/", job.test_form("1.79"))
    assert "verdict of 2 tests" in job.words(revise_curve(job, job.send, confirmed=digest, **DENSER))


def test_a_revised_specification_shows_its_effect(job):
    spec = job.entry("spec", "Fill")
    form = job.about(spec) | {"min_compaction_pct": "90"}
    assert "verdict of 1 lot and 1 test" in job.words(job.send(f"{spec.url}edit/", form))
    job.confirming(f"{spec.url}edit/", form)
    assert job.verdicts("lot") == {"A": "pass"}


def test_a_voided_curve_passes_nothing(job):
    retest(job)
    curve = job.entry("curve", "Clay")
    job.confirming(f"/entries/{curve.pk}/void/", job.about(curve))
    job.saved("/curves/new/", job.curve_form(name="Another"))
    refresh_all()
    assert set(job.verdicts("test").values()) == {"incomplete"}
    assert job.verdicts("lot") == {"A": "incomplete"}


@pytest.mark.parametrize(("kind", "name"), [("spec", "Fill"), ("lot", "A"), ("test", "T2")])
def test_what_others_refer_to_cannot_be_voided(job, kind, name):
    retest(job)
    assert "refers to it" in job.words(job.act(job.entry(kind, name), "void"))


def test_a_curve_in_use_keeps_its_name(job):
    curve = job.entry("curve", "Clay")
    form = job.curve_form(**job.about(curve)) | {"name": "Silt"}
    assert "cannot be renamed" in job.words(job.send(f"{curve.url}edit/", form))


def test_approval_freezes_a_lot_against_edits_and_revised_curves(job):
    retest(job)
    lot, test = job.entry("lot", "A"), job.entry("test", "T1")
    assert "HX-Redirect" in job.act(lot, "approve")
    approval = lot.revisions.get(action="approved")
    assert (approval.product_version, approval.frozen["result"]["lots"][0]["verdict"]) == (
        soilcompact.__version__,
        "pass",
    )
    for refused in (
        job.send("/tests/new/", job.test_form("1.80")),
        job.send(f"{test.url}edit/", job.test_form("1.60", **job.about(test))),
        job.act(test, "void"),
    ):
        assert "is approved, and so frozen" in job.words(refused)
    pdf = job.get(f"{lot.url}report.pdf").content
    assert "Tester" in "".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)

    assert "stays as approved; judged afresh it would be fail" in job.words(revise_curve(job, job.send, **DENSER))
    revise_curve(job, job.confirming, **DENSER)
    assert job.verdicts("lot") == {"A": "pass"}
    assert "The approved result stands" in job.words(lot.url)
    assert job.get(f"/entries/{lot.pk}/2.pdf").content == pdf
    assert (
        "Judged afresh" in pypdf.PdfReader(io.BytesIO(job.get(f"{lot.url}report.pdf").content)).pages[0].extract_text()
    )
    assert job.get(f"{lot.url}report.json").json()["tests"][0]["mdd_kg_m3"] == pytest.approx(1850)

    job.confirming(f"/entries/{lot.pk}/reopen/", job.about(lot))
    assert job.verdicts("lot") == {"A": "fail"}


def test_an_engineer_approves_only_what_was_on_the_page(job):
    lot = job.entry("lot", "A")
    opened = job.about(lot)
    retest(job)
    assert "has changed since" in job.words(job.send(f"/entries/{lot.pk}/approve/", opened))


def test_an_approved_peak_outlasts_a_release_that_reads_it_otherwise(job, monkeypatch):
    curve = job.entry("curve", "Clay")
    job.act(curve, "approve")
    reduce = stored_curves.reduce_curve
    looser = [point | {"dry_density": str(float(point["dry_density"]) - 0.05)} for point in curve.data["points"]]
    monkeypatch.setattr(stored_curves, "reduce_curve", lambda data, *more: reduce(data | {"points": looser}, *more))
    refresh_all()
    # Against 1.80 it would be 95.6 %.
    assert job.verdicts("test")["T2"] == "fail"
    assert "MDD 1.850" in job.words(curve.url)
    assert "This release reads 1.800" in job.words(curve.url)


def test_a_preset_is_copied_in_with_a_new_lot(job):
    new_lot = {"v.lot": " new", "lot_name": "3", "lot_spec": "UFC backfill"}
    job.saved("/tests/new/", job.test_form("1.72", **new_lot))
    assert job.verdicts("lot")["3"] == "pass"
    assert job.entry("spec", "UFC backfill").data["values"]["min_compaction_pct"] == 90


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"v.dry_density": "1.7.2"}, 'Dry density: "1.7.2" is not a number'),
        ({"u.dry_density": "kg"}, "needs a unit of density"),
        ({"v.retest_of": "T9"}, "there is no other such test"),
        ({"v.proctor": "Sand"}, 'no curve called "Sand"'),
        ({"v.date": "31/31/2026"}, "Write it like 2026-03-31"),
        ({"name": "T1"}, "exists already in this lot"),
        ({"v.lot": " new", "lot_name": "B", "v.water_content": "wet"}, "is not a number"),
    ],
)
def test_a_refused_save_stores_nothing(job, changes, message):
    before = Entry.objects.count(), Revision.objects.count()
    refused = job.send("/tests/new/", job.test_form("1.8", **changes))
    assert refused.status_code == 422
    assert message in job.words(refused)
    assert (Entry.objects.count(), Revision.objects.count()) == before
