"""The oven, the register, units, pickers and sorting."""

import datetime

import pytest

from soilcompact.web.record.writing import new_token
from soilcompact.web.views import pickers

# In a mould of 4000 g and 1000 cm³ these are 1.70, 1.85 and 1.70 Mg/m³ dry, at 8, 12 and 16 % of 100 g of dry soil.
WET = {
    "v.mould": "4000",
    "u.mould": "g",
    "v.mould_volume": "1000",
    "u.mould_volume": "cm³",
    "p.mould_wet_soil": ["5836", "6072", "5972"],
    "u.mould_wet_soil": "g",
    "c.Tin no.": ["7", "8", "9"],
    "p.tin": ["20"] * 3,
    "u.tin": "g",
    "p.tin_wet_soil": ["128", "132", "136"],
    "u.tin_wet_soil": "g",
    "density": "mould",
    "water": "tins",
    "u.tin_dry_soil": "g",
}
# The hole takes 1400 g of sand at 1.40, so 2016 g of soil is 2.016 Mg/m³ wet, and 1.80 dry at 12 %.
SAND_CONE = {
    "v.lot": "A",
    "v.proctor": "Clay",
    "v.method": "sand cone",
    "water": "oven tin",
    "tin_number": "14",
    "v.jar_before": "6000",
    "v.jar_after": "3000",
    "v.sand_in_cone": "1600",
    "v.sand_density": "1.40",
    "v.wet_soil": "2016",
    "v.tin": "20",
    "v.tin_wet_soil": "132",
    "u.sand_density": "Mg/m³",
    "u.tin_dry_soil": "kg",
    **{f"u.{name}": "g" for name in ("jar_before", "jar_after", "sand_in_cone", "wet_soil", "tin", "tin_wet_soil")},
}


def test_a_curve_awaits_the_oven_with_no_warning_and_is_finished_with_no_reason(staff):
    app, _ = staff
    address = app.saved("/curves/new/", WET, token=new_token(), name="Silt")
    words = app.words(address)
    assert ("Awaits the oven weights of points 1, 2 and 3" in words, "Warning" in words, "Error" in words) == (
        True,
        False,
        False,
    )
    assert "Silt" not in app.words("/tests/new/")
    form = app.form_at(f"{address}edit/")
    assert (form["water"], form["c.Tin no."][:3]) == ("tins", ["7", "8", "9"])
    assert "Say why" in app.words(app.send(f"{address}edit/", form | {"v.mould": "4010"}))
    app.saved(f"{address}edit/", form | {"p.tin_dry_soil": ["120"] * 3})
    assert ("MDD 1.850" in app.words(address), "Silt: 1.850" in app.words("/tests/new/")) == (True, True)


def test_no_test_passes_on_a_curve_with_a_point_still_in_the_oven(job):
    fourth = {key: [*WET[key], more] for key, more in (("p.mould_wet_soil", "6200"), ("p.tin_wet_soil", "134"))}
    job.saved("/curves/new/", WET | fourth, token=new_token(), name="Silt", **{"p.tin_dry_soil": ["120"] * 3})
    job.saved("/tests/new/", job.test_form("1.84", **{"v.proctor": "Silt"}))
    assert job.verdicts("test")["T3"] == "incomplete"


def test_a_sand_cone_awaits_the_oven_and_reopens_as_it_was_left(staff):
    app, engineer = staff
    app.saved("/tests/new/", app.test_form("1.80", **{"v.retest_of": "T2"}))
    address = app.saved("/tests/new/", SAND_CONE, token=new_token())
    lot = app.entry("lot", "A")
    for page in (address, lot.url, "/", "/lots/"):
        words = app.words(page)
        assert ("oven" in words, "Warning" in words, "Error" in words) == (True, False, False), page
    assert (lot.standing.status, app.get("/").context["open_count"]) == ("incomplete", 0)
    assert "in the oven" in engineer.words(engineer.act(lot, "approve"))
    assert app.act(app.entry("test", "T4"), "void").status_code == 403
    form = app.form_at(f"{address}edit/")
    assert (form["v.method"], form["water"], form["u.tin_dry_soil"]) == ("sand cone", "oven tin", "kg")
    app.saved(f"{address}edit/", form | {"v.tin_dry_soil": "0.120"})
    assert ("✓ pass 97.3 %" in app.words(address), app.verdicts("lot")) == (True, {"A": "pass"})
    assert ("Tin no. 14" in app.words(address), "Corrected tests" in app.words(lot.url)) == (True, False)


def test_the_next_sheet_remembers_the_mould(app, examples):
    app.saved("/curves/new/", WET, token=new_token(), name="Silt")
    app.store(examples / "bench-sheet.csv")
    form = app.form_at("/curves/new/")
    assert (form["v.mould"], form["v.mould_volume"], form["water"]) == (["4000"], ["1000"], "tins")


def register(app, name, **fields):
    app.saved("/register/new/", fields, token=new_token(), name=name)
    return app.entry("instrument", name)


def test_a_gauge_past_its_date_warns_and_the_test_keeps_what_it_used(job, write):
    gauge = register(job, "G7", type="gauge", due="2026-03-01")
    for date in ("2026-03-01", "2026-03-02"):
        job.saved("/tests/new/", job.test_form("1.80", **{"v.gauge": "g7", "v.date": date}))
    log = write("test,lot,proctor,date,gauge,dry density (g/cc),w (%)\nF1,A,Clay,2026-03-02,G7,1.8,12\n")
    job.store(log)
    job.edit(gauge, {"due": "2027-03-01"})
    job.edit(job.entry("test", "T4"), {"v.location": "0+020"})
    pages = [job.words(job.entry("test", name).url) for name in ("T3", "T4", "F1")]
    assert ["was due for calibration on 2026-03-01" in words for words in pages] == [False, True, True]
    job.store(write(log.read_text() + "F2,A,Clay,2026-03-02,G7,1.81,12\n", "grown.csv"))
    assert list(job.verdicts("test"))[-2:] == ["F1", "F2"]


@pytest.mark.parametrize(("days", "told"), [(-1, "was due"), (30, "is due"), (31, None)])
def test_the_overview_tells_of_a_calibration_within_a_month(job, days, told):
    register(job, "G7", type="gauge", due=str(datetime.date.today() + datetime.timedelta(days)))
    assert [words for words in ("was due", "is due") if f'Gauge "G7" {words}' in job.words("/")] == [told] * bool(told)


def test_a_figure_that_is_not_the_registered_one_is_pointed_out(app):
    register(app, "M1", type="mould", **{"v.mould": "4.1", "u.mould": "kg"})
    sheet = WET | {"p.tin_dry_soil": ["120"] * 3, "used.mould": "M1"}
    assert "is registered with 4.1 kg" in app.words(app.send("/curves/live/", sheet))
    assert "is registered with" not in app.words(app.send("/curves/live/", sheet | {"v.mould": "4100"}))


def test_a_job_shows_one_system_of_units(job):
    job.saved("/project/", units="us")
    curve, test, lot = job.entry("curve", "Clay"), job.entry("test", "T2"), job.entry("lot", "A")
    pages = [
        job.words(address).partition("Readings as entered")[0] for address in (curve.url, test.url, lot.url, "/tests/")
    ]
    pages += [job.pdf_words(f"{entry.url}report.pdf") for entry in (curve, lot)]
    assert [("pcf" in words, "Mg/m³" in words) for words in pages] == [(True, False)] * 6
    assert job.form_at("/tests/new/")["u.bulk_density"] == "pcf"
    assert job.form_at("/curves/new/")["u.dry_density"] == "pcf"


def test_the_units_shown_move_no_verdict(job):
    # 20 with no unit is beyond the 15 m within which a retest lies. It would be within it in feet.
    job.edit(job.entry("test", "T2"), {"v.location": "Ch 100"})
    job.saved("/tests/new/", job.test_form("1.80", **{"v.retest_of": "T2", "v.location": "Ch 120"}))
    job.saved("/project/", units="us")
    assert job.verdicts("lot") == {"A": "fail"}


def test_a_picker_searches_beyond_its_newest_and_a_preset_shows_its_limits(job, monkeypatch):
    monkeypatch.setattr(pickers, "MAX_CHOICES", 1)
    job.saved("/curves/new/", job.curve_form(name="Silt"))
    job.saved("/curves/new/", job.curve_form(name="Rising", **{"p.dry_density": ["1.6", "1.7", "1.75", "1.8", "1.9"]}))
    assert [name for name, _ in job.get("/choices/curve/").json()["choices"]] == ["Silt"]
    assert job.get("/choices/curve/?q=cla").json()["choices"] == [["Clay", "Clay: 1.850 Mg/m³ at 12.0 %"]]
    assert "UFC backfill Compaction: at least 90" in job.words("/specs/new/")


@pytest.mark.parametrize(
    ("order", "names"),
    [
        ("name", "T1 T2 T9 T10"),
        ("-name", "T10 T9 T2 T1"),
        ("compaction_pct", "T2 T1 T10 T9"),
        ("-compaction_pct", "T10 T1 T2 T9"),
        ("no such column", "T9 T10 T2 T1"),
    ],
)
def test_a_list_sorts_by_any_column_with_gaps_last(job, order, names):
    job.saved("/tests/new/", job.test_form("1.86", name="T10"))
    job.saved("/tests/new/", job.test_form("1.80", name="T9", **{"v.proctor": ""}))
    assert [row.name for row in job.get("/tests/", {"sort": order}).context["rows"]] == names.split()


def warnings_on(app, name):
    return [note["code"] for note in app.entry("test", name).data.get("notes", ())]


@pytest.mark.parametrize(
    ("gauge", "codes"), [("g-7", ["calibration-due"]), ("G8", ["not-registered"]), ("", ["not-registered"])]
)
def test_no_spelling_of_a_gauge_gets_round_its_calibration(job, gauge, codes):
    register(job, "G7", type="gauge", due="2020-01-01")
    job.saved("/tests/new/", job.test_form("1.80", name="N", **{"v.gauge": gauge, "v.method": "nuclear gauge"}))
    assert warnings_on(job, "N") == codes


def test_only_an_engineer_lifts_a_calibration_warning(staff):
    technician, engineer = staff
    register(engineer, "G7", type="gauge", due="2020-01-01")
    technician.saved("/tests/new/", technician.test_form("1.80", name="N", **{"v.gauge": "G7"}))
    address = f"{technician.entry('test', 'N').url}edit/"
    refused = technician.send(address, technician.form_at(address) | {"v.gauge": "", "why": "Slip"})
    assert (refused.status_code, warnings_on(technician, "N")) == (403, ["calibration-due"])


def test_a_pass_on_a_typed_maximum_is_never_a_bare_one(job):
    own = {"v.proctor": "", "v.mdd": "1.75", "u.mdd": "Mg/m³", "v.omc": "12", "v.date": "2026-03-02"}
    job.saved("/tests/new/", job.test_form("1.72", name="N", **own))
    assert (job.verdicts("test")["N"], warnings_on(job, "N")) == ("pass", ["maximum-typed"])
    assert "with a warning" in job.pdf_words(f"{job.entry('lot', 'A').url}report.pdf")
    job.edit(job.entry("test", "N"), {"v.proctor": "Clay", "v.mdd": "", "v.omc": ""})
    assert (job.verdicts("test")["N"], warnings_on(job, "N")) == ("fail", [])


def test_a_bare_depth_is_in_feet_in_a_us_job(job):
    job.saved("/project/", units="us")
    job.saved("/curves/new/", job.curve_form(name="Deep", **{"d.depth": "3"}))
    assert "Depth 3 ft" in job.words(job.entry("curve", "Deep").url)


def test_the_jobs_name_heads_a_certificate_whatever_its_sheet_says(job):
    job.saved("/project/", project="Ring road")
    job.saved("/curves/new/", job.curve_form(name="Old", **{"d.project": "Last year's dam"}))
    words = job.pdf_words(f"{job.entry('curve', 'Old').url}report.pdf")
    assert ("Project Ring road" in words, "on the sheet Last year's dam" in words) == (True, True)
