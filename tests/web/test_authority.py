"""What a technician may not do, how they ask for it, and what the lot then shows."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soilcompact.web.models import Entry, Import, Revision
from soilcompact.web.record.writing import new_token

LOOSER = {"p.dry_density": ["1.65", "1.75", "1.80", "1.75", "1.65"]}
# Each would turn lot A, whose T2 is at 1.72/1.85 = 93.0 % against 95 %, into a pass.
BENDS = {
    "a lower limit": ("spec", "Fill", "edit/", {"min_compaction_pct": "90"}),
    "another specification": ("lot", "A", "edit/", {"v.spec": "UFC backfill"}),
    "a lower curve": ("curve", "Clay", "edit/", LOOSER),
    "a maximum of its own": ("test", "T2", "edit/", {"v.proctor": "", "v.mdd": "1.80", "u.mdd": "Mg/m³"}),
    "a better reading": ("test", "T2", "edit/", {"v.dry_density": "1.79"}),
    "another lot": ("test", "T2", "edit/", {"v.lot": " new", "lot_name": "Elsewhere", "lot_spec": ""}),
    "an old pass as its retest": ("test", "T1", "edit/", {"v.retest_of": "T2"}),
    "a remark that says so": ("test", "T1", "edit/", {"v.remarks": "Retest of T2"}),
    "voiding": ("test", "T2", "void", {}),
}


def attempt(app, kind, name, how, changes, **more):
    entry = app.entry(kind, name)
    if how == "edit/":
        return app.send(f"{entry.url}edit/", app.form_at(f"{entry.url}edit/") | {"why": "Please"} | changes, **more)
    return app.send(f"/entries/{entry.pk}/{how}/", app.about(entry, "Please"), **more)


def latest_request():
    return Entry.objects.filter(kind="request").latest("pk").pk


@pytest.mark.parametrize("bend", BENDS.values(), ids=BENDS)
def test_a_technician_can_only_ask_and_the_lot_then_tells(staff, bend):
    technician, engineer = staff
    before, refused = Revision.objects.count(), attempt(technician, *bend)
    assert (refused.status_code, "Ask an engineer" in refused.text, Revision.objects.count()) == (403, True, before)
    for _ in range(2):
        assert "HX-Redirect" in attempt(technician, *bend, ask="yes")
    assert (technician.verdicts("lot"), Entry.objects.filter(kind="request").count()) == ({"A": "fail"}, 1)
    assert "Please Asked by technician" in engineer.words("/review/")
    assert technician.send(f"/review/{latest_request()}/grant/").status_code == 403
    engineer.confirming(f"/review/{latest_request()}/grant/")
    lot = engineer.entry("lot", "A")
    assert lot.standing.status == "pass"
    for words in (engineer.words(lot.url), engineer.pdf_words(f"{lot.url}report.pdf")):
        assert "Please (asked by technician)" in words


def test_the_lot_and_its_report_show_a_voided_test_and_each_change_of_limit(job):
    job.edit(job.entry("spec", "Fill"), {"min_compaction_pct": "94"})
    job.edit(job.entry("curve", "Clay"), {"p.dry_density": ["1.69", "1.79", "1.84", "1.79", "1.69"]})
    job.confirming(f"/entries/{job.entry('test', 'T2').pk}/void/", job.about(job.entry("test", "T2"), "On a stone"))
    lot = job.entry("lot", "A")
    for words in (job.words(lot.url), job.pdf_words(f"{lot.url}report.pdf")):
        # 1.72/1.84 = 93.5 %
        for told in ("Minimum compaction: 95 % → 94 %", "1.850 Mg/m³ at 12.0 % → 1.840 Mg/m³", "93.5 %", "On a stone"):
            assert told in words.replace("\N{NO-BREAK SPACE}", " ")


def test_a_declined_request_changes_nothing_and_tells_why(staff):
    technician, engineer = staff
    attempt(technician, *BENDS["voiding"], ask="yes")
    assert "Say why" in engineer.words(engineer.send(f"/review/{latest_request()}/decline/"))
    engineer.saved(f"/review/{latest_request()}/decline/", why="Retest it")
    assert "answered already" in engineer.words(engineer.send(f"/review/{latest_request()}/grant/"))
    assert technician.verdicts("test")["T2"] == "fail"
    assert "Declined by engineer" in technician.words(technician.entry("test", "T2").url)


def test_a_request_is_not_granted_on_what_has_changed_since(staff):
    technician, engineer = staff
    attempt(technician, *BENDS["a better reading"], ask="yes")
    engineer.edit(engineer.entry("test", "T2"), {"v.dry_density": "1.71"})
    assert "has changed since this was asked" in engineer.words(engineer.send(f"/review/{latest_request()}/grant/"))


def test_what_cannot_be_done_is_not_put_to_an_engineer(staff):
    answer = attempt(staff[0], "test", "T2", "edit/", {"v.dry_density": "1.7.9"}, ask="yes")
    assert (answer.status_code, Entry.objects.filter(kind="request").exists()) == (422, False)


def test_a_technician_asks_for_a_doubt_to_be_accepted(staff):
    technician, engineer = staff
    technician.saved("/tests/new/", technician.test_form("1.80", **{"v.suspect": "Stony"}))
    test = technician.entry("test", "T3")
    assert "Test T3" in engineer.words("/review/")
    technician.saved(f"/entries/{test.pk}/doubts/marked-suspect/accept/", technician.about(test, "Agrees"), ask="yes")
    assert technician.verdicts("test")["T3"] == "suspect"
    engineer.saved(f"/review/{latest_request()}/grant/")
    assert "Agrees (asked by technician) (engineer," in engineer.words(test.url)


def test_a_file_cannot_do_what_a_technician_may_not(staff, write):
    technician, engineer = staff
    header = "test,lot,proctor,dry density (Mg/m3),water content (%)\n"
    technician.store(write(f"{header}F1,B,Clay,1.70,12\n"), spec="Fill")
    withdrawal = f"/project/imports/{Import.objects.get().pk}/withdraw/"
    better, laxer = write(f"{header}F1,B,Clay,1.80,12\n"), write('name = "Fill"\nmin_compaction_pct = 80\n', "s.toml")
    for refused in (
        technician.send(withdrawal, why="Wrong file"),
        technician.store(better, clash="revise"),
        technician.store(laxer, clash="revise"),
    ):
        assert refused.status_code == 403
    technician.store(better, clash="revise", ask="yes", why="Misread")
    assert technician.verdicts("lot")["B"] == "fail"
    engineer.confirming(f"/review/{latest_request()}/grant/")
    assert technician.verdicts("lot")["B"] == "pass"


def test_a_new_curve_cannot_take_the_place_of_a_tests_own_maximum(staff, write):
    technician, _ = staff
    technician.store(
        write("test,lot,proctor,mdd (g/cc),dry density (g/cc),w (%)\nF1,B,Silt,2.0,1.80,12\n"), spec="Fill"
    )
    points = write("test,w (%),dry density (g/cc)\nSilt,8,1.70\nSilt,12,1.85\nSilt,16,1.70\n", "curve.csv")
    for refused in (technician.send("/curves/new/", technician.curve_form(name="Silt")), technician.store(points)):
        assert refused.status_code == 403


def test_a_technician_does_the_days_work_alone(staff):
    technician, _ = staff
    technician.edit(technician.entry("test", "T1"), {"v.location": "0+020", "v.dry_density": "1.79"})
    technician.edit(technician.entry("curve", "Clay"), {"d.soil": "Lean clay"})
    technician.edit(technician.entry("lot", "A"), {"v.lot_area": "400"})
    technician.saved("/tests/new/", technician.test_form("1.80", **{"v.retest_of": "T2"}))
    assert "HX-Redirect" in technician.act(technician.entry("test", "T1"), "void")
    assert technician.verdicts("lot") == {"A": "pass"}


TYPED = {
    "v.dry_density": ["1.60", "1.76", "1.84"],
    "v.water_content": ["", "12"],
    "v.proctor": ["Clay", ""],
    "v.mdd": ["1.70"],
    "v.lot": ["A", "B"],
    "v.retest_of": ["T1", "T2", "T3"],
    "v.remarks": ["Retest of T2", "see retest T1", "clears T3"],
    "v.oversize": ["10"],
    "v.lift": ["1", "2"],
    "name": ["T2A", "T2R"],
}
EDITS = st.sampled_from(sorted(TYPED)).flatmap(lambda key: st.tuples(st.just(key), st.sampled_from(TYPED[key])))
STEPS = st.tuples(st.sampled_from([0, 1, 2, 3]), st.sampled_from(["void", "restore"]) | st.lists(EDITS, max_size=3))


@pytest.mark.parametrize("rule", ["each", "mean"])
@settings(max_examples=25)
@given(steps=st.lists(STEPS, min_size=3, max_size=5))
def test_no_edits_by_a_technician_pass_a_failed_lot(staff, rule, steps):
    """The examples run on in one project. The mean of 96.2, 93.0, 92.4 and 95.1 % is 94.2 %, which fails too."""
    technician, engineer = staff
    if "T3" not in {entry.name for entry in Entry.objects.all()}:
        engineer.edit(engineer.entry("spec", "Fill"), {"lot_rule": rule.replace("each", "")})
        engineer.saved("/lots/new/", {"token": new_token(), "name": "B", "v.spec": "Fill"})
        for dry in ("1.71", "1.76"):
            technician.saved("/tests/new/", technician.test_form(dry))
    for place, step in steps:
        test = Entry.objects.filter(kind="test").order_by("pk")[place]
        how, changes = (step, {}) if isinstance(step, str) else ("edit/", dict(step))
        if (answer := attempt(technician, "test", test.name, how, changes)).status_code == 409:
            attempt(technician, "test", test.name, how, changes, confirmed=answer.context.get("digest") or "")
        assert technician.verdicts("lot")["A"] != "pass"
        assert [technician.verdicts("test").get(name) for name in ("T2", "T3")] == ["fail", "fail"]


def test_an_amended_preset_loses_its_bare_name(job, write):
    job.saved("/tests/new/", job.test_form("1.72", **{"v.lot": " new", "lot_name": "B", "lot_spec": "UFC backfill"}))
    lot = job.entry("lot", "B")
    assert "amended" not in job.words(lot.url)
    job.edit(job.entry("spec", "UFC backfill"), {"min_compaction_pct": "85"})
    for words in (job.words(lot.url), job.words("/lots/"), job.words("/specs/"), job.pdf_words(f"{lot.url}report.pdf")):
        assert "UFC backfill, amended" in words
    address = job.saved("/specs/new/", token="s", name="VDOT embankment", min_compaction_pct="80")
    assert "VDOT embankment, amended" in job.words(address)


def test_approval_needs_each_warning_acknowledged_and_lists_never_show_a_bare_pass(job):
    job.saved("/tests/new/", job.test_form("1.80", **{"v.retest_of": "T2"}))
    assert job.words("/lots/").count("✓ pass") == 1
    job.saved("/tests/new/", job.test_form("1.81", **{"v.date": "2999-01-01"}))
    lot = job.entry("lot", "A")
    assert "? pass, 1 warning" in job.words("/tests/")
    for address in ("/", "/lots/"):
        assert ("? pass, with warnings" in job.words(address), "✓ pass" in job.words(address)) == (True, False)
    assert "Test T4: The date is in the future" in job.words(job.act(lot, "approve", acknowledged=[]))
    assert "HX-Redirect" in job.act(lot, "approve")
    assert "Acknowledged by Tester Test T4 The date is in the future" in job.pdf_words(f"{lot.url}report.pdf")


def test_a_warning_about_a_curve_marks_its_tests_and_their_lot(job):
    job.saved("/tests/new/", job.test_form("1.80", **{"v.retest_of": "T2"}))
    # With Gs 2.3, zero air voids at 12 % is 2.3/(1 + 0.12 × 2.3) = 1.80, below the peak of 1.85.
    job.edit(job.entry("curve", "Clay"), {"v.gs": "2.3"})
    assert not any("✓" in job.words(address) for address in ("/", "/tests/", "/lots/", "/curves/"))


IN_THE_OVEN = {
    "v.dry_density": "",
    "v.water_content": "",
    "v.bulk_density": "2.0",
    "u.bulk_density": "Mg/m³",
    "water": "oven tin",
}
LOG = "test,lot,proctor,date,dry density (Mg/m3),water content (%)"


def test_no_new_test_links_a_failure_to_an_old_pass(staff):
    technician, _ = staff
    link = technician.test_form("1.72", **{"v.retest_of": "T2", "v.remarks": "See retest T1"})
    assert technician.send("/tests/new/", link).status_code == 403


@pytest.mark.parametrize(("first", "status"), [("oven", 403), ("failure", 200)])
def test_a_test_out_of_the_oven_clears_only_a_failure_that_came_before_it(staff, first, status):
    technician, _ = staff
    forms = {
        "oven": technician.test_form("", name="W", **IN_THE_OVEN),
        "failure": technician.test_form("1.70", name="F"),
    }
    for name in sorted(forms, key=lambda name: name != first):
        technician.saved("/tests/new/", forms[name])
    technician.edit(technician.entry("test", "W"), {"v.retest_of": "F"})
    assert attempt(technician, "test", "W", "edit/", {"v.water_content": "12"}).status_code == status


def test_nor_does_a_revised_row_clear_one_while_the_lot_still_fails(staff, write):
    technician, _ = staff
    rows = "".join(f"{name},B,Clay,2026-03-02,{dry},12\n" for name, dry in (("F1", 1.7), ("F2", 1.7), ("P1", 1.8)))
    technician.store(write(f"{LOG}\n{rows}"), spec="Fill")
    relinked = write(f"{LOG},retest of\nP1,B,Clay,2026-03-02,1.8,12,F1\n", "later.csv")
    assert technician.store(relinked, clash="revise").status_code == 403


def test_a_count_that_lifts_a_rejected_one_needs_an_engineer(staff):
    technician, _ = staff

    def count(day, figure, **more):
        gauge = {"v.gauge": "G1", "v.date": f"2026-03-0{day}", "v.density_count": figure}
        form = technician.test_form("1.80", **gauge, **more)
        answer = technician.send("/tests/new/", form)
        return (
            technician.send("/tests/new/", form, confirmed=answer.context["digest"])
            if answer.status_code == 409
            else answer
        )

    # 2400 is 4 % from the mean of 2500. To enter it is honest, and needs nobody.
    assert ["HX-Redirect" in count(day, "2400" if day == 7 else "2500") for day in (1, 2, 3, 4, 7)] == [True] * 5
    assert technician.verdicts("test")["T7"] == "suspect"
    assert count(6, "2400", **{"v.density_count_mean": "2400"}).status_code == 403


@pytest.mark.parametrize(
    ("curve", "spec", "told"), [("Low", "Fill", "93.0"), ("Clay", "UFC backfill", "Fill → UFC backfill")]
)
def test_a_failure_that_is_withdrawn_and_read_again_as_a_pass_is_told(job, write, curve, spec, told):
    job.saved("/curves/new/", job.curve_form(name="Low", **LOOSER))
    job.store(write(f"{LOG}\nF1,B,Clay,2026-03-02,1.72,12\n"), spec="Fill")
    job.saved(f"/project/imports/{Import.objects.get().pk}/withdraw/", why="Wrong file")
    job.store(write(f"{LOG}\nF1,B,{curve},2026-03-02,1.72,12\n"), spec=spec)
    lot = job.entry("lot", "B")
    assert (lot.standing.status, told in job.words(lot.url), told in job.pdf_words(f"{lot.url}report.pdf")) == (
        "pass",
        True,
        True,
    )


def test_a_request_shows_all_that_it_would_change_and_is_granted_only_as_shown(staff, write):
    technician, engineer = staff
    technician.store(
        write('name = "Fill"\nmin_compaction_pct = 94\n', "s.toml"), clash="revise", ask="yes", why="A typo"
    )
    assert "Minimum compaction 95 % 94 %" in engineer.words("/review/")
    engineer.edit(engineer.entry("spec", "Fill"), {"min_compaction_pct": "96"})
    assert "has changed since" in engineer.words(engineer.send(f"/review/{latest_request()}/grant/"))
    attempt(
        technician, "test", "T2", "edit/", {"v.lot": " new", "lot_name": "B", "lot_spec": "UFC backfill"}, ask="yes"
    )
    assert "Specification – UFC backfill" in engineer.words("/review/")


def test_a_letterhead_cannot_say_who_approved(job, write):
    job.store(write('laboratory = "Ours"\napproved_by = "The engineer"\n', "head.toml"))
    words = job.pdf_words(f"{job.entry('lot', 'A').url}report.pdf")
    assert ("Ours" in words, "The engineer" in words) == (True, False)


def test_an_approval_acknowledges_the_size_that_the_number_of_tests_rests_on(job):
    job.edit(job.entry("spec", "Fill"), {"area_per_test": "500 m2"})
    job.edit(lot := job.entry("lot", "A"), {"v.lot_area": "10"})
    assert "rests on its area of 10" in job.words(f"/entries/{lot.pk}/approve/")
