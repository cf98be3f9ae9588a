"""A test's page, the live verdict, its lot and the report agree. The curve Clay peaks at 1.85 Mg/m³ and 12 %."""

import pytest

import soilcompact
from soilcompact.core.inputs import OtherReading
from soilcompact.field.readings import FieldReading, Stated, WaterLimit
from soilcompact.web.models import Entry, Import
from soilcompact.web.record import readings
from soilcompact.web.record.writing import new_token

LOG = "test,lot,proctor,dry density (Mg/m3),water content (%)"
ZONED = """name = "Dam"
min_compaction_pct = 95
limits_from_log = true
[[zone]]
name = "Core"
min_compaction_pct = 98
[[zone]]
name = "Shell"
min_compaction_pct = 93
"""
VISIT = (
    f"{LOG},date,time,location,lift,elevation,depth,zone,material,tested by,gauge\n"
    "F1,B,Clay,1.70,12,2026-03-02,2:30 pm,0+100,3,101.5 m,0.3 m,Core,Lean clay,Ann,G7\n"
)


def on_its_page(app, name):
    return app.get(app.entry("test", name).url).context["test"].verdict


def live(app, form):
    return app.send("/tests/live/", form).context["test"].verdict


@pytest.mark.parametrize(
    ("name", "remark", "first_remark"), [("T2A", "", ""), ("T9", "Retest of T2", ""), ("", "", "See retest T3")]
)
def test_a_declared_retest_is_set_beside_the_first_test_everywhere(job, name, remark, first_remark):
    # The old 1.72 is 93.0 % of 1.85, and 95.6 % of a lower maximum of 1.80.
    job.edit(job.entry("test", "T2"), {"v.remarks": first_remark})
    form = job.test_form("1.72", name=name, **{"v.proctor": "", "v.mdd": "1.80", "u.mdd": "Mg/m³", "v.remarks": remark})
    assert live(job, form) == "suspect"
    job.saved("/tests/new/", form)
    name = name or "T3"
    assert (job.verdicts("test")[name], on_its_page(job, name), job.verdicts("lot")["A"]) == (
        "suspect",
        "suspect",
        "fail",
    )
    page = job.words(job.entry("test", name).url)
    assert "Retest of T2" in page
    assert "Working" in page
    assert live(job, form | {"v.dry_density": "1.78"}) == "pass"


@pytest.mark.parametrize("is_in_one_file", [True, False])
@pytest.mark.parametrize("retest", ["1201A,,,1.80,12,", "1205,,,1.80,12,Retest of 1201"])
def test_an_imported_declared_retest_takes_its_first_tests_lot_and_curve(job, write, retest, is_in_one_file):
    job.saved("/curves/new/", job.curve_form(name="Other"))
    rows = "1201,B,Clay,1.70,12,\n1202,C,Other,1.80,12,\n"
    if not is_in_one_file:
        job.store(write(f"{LOG},remarks\n{rows}", "first.csv"), spec="Fill")
        rows = ""
    log = write(f"{LOG},remarks\n{retest}\n{rows}")
    assert "97.3" in job.words(job.send_about(log, proctor="Other", spec="Fill"))
    job.store(log, spec="Fill", proctor="Other")
    stored = job.entry("test", retest.partition(",")[0])
    assert (stored.lot, stored.standing.uses, job.verdicts("lot")["B"]) == ("B", "Clay", "pass")


def test_the_place_goes_to_a_retest_and_the_gauge_to_the_next_test(job, write):
    job.store(write(VISIT), spec="Fill")
    number = job.entry("test", "F1").pk
    keys = ("location", "lift", "elevation", "depth", "zone", "soil", "tested_by", "gauge", "time")
    forms = [job.form_at(f"/tests/new/?{how}={number}") for how in ("retest", "after")]
    assert [[form[f"v.{key}"][0] for key in keys] for form in forms] == [
        ["0+100", "3", "101.5 m", "0.3 m", "Core", "Lean clay", "Ann", "G7", ""],
        ["", "3", "", "", "Core", "", "Ann", "G7", ""],
    ]


def test_every_value_of_a_log_lasts_through_an_edit(job, write):
    header = (
        "test,lot,time,elevation,zone,material,tested by,gauge,bulk density (Mg/m3),water content (%),"
        "moisture offset (%),offset applied,effort,converted density (Mg/m3),corrected converted density (Mg/m3),"
        "water minus optimum (%),lot volume (m3),required compaction\n"
    )
    job.store(
        write(f"{header}H1,B,2:30 pm,9.5,Core,Clay,Ann,G7,2.04,12,-1,Y,Standard,2.08,2.10,-0.5,900,95 % modified\n")
    )
    test = job.entry("test", "H1")
    job.edit(test, {"v.remarks": "Seen"})
    r = readings.field_reading(test.data)
    assert (r.time, r.elevation, r.zone, r.soil, r.tested_by, r.gauge) == ("14:30", "9.5", "Core", "Clay", "Ann", "G7")
    assert (r.offset_applied, r.effort, r.stated.required_effort) == ("yes", "standard", "modified")
    figures = r.converted_density, r.corrected_converted_density, r.omc_offset, r.lot_volume
    assert figures == pytest.approx((2080, 2100, -0.005, 900))


def test_an_open_reading_keeps_its_code_and_its_statements():
    stated = Stated(required_pct=98, water_low=WaterLimit(-2, "offset"), required_effort="modified")
    others = (OtherReading("A note", (("stated", stated),)), OtherReading("A flag", (("gs", 2.6),), "readings-differ"))
    data = readings.test_data(FieldReading("T", other_readings=others), {})
    assert readings.field_reading(data).other_readings == others


def test_a_maximum_that_is_given_leaves_the_logs_own_open_and_hilf_rows_alone(job, write):
    # 2.00/1.12 = 1.786 is 96.5 % of 1.85 and 94.0 % of 1.90. By Hilf, 2.04/2.10 = 97.1 %.
    header = "test,lot,bulk density (Mg/m3),water content (%),mdd (Mg/m3),converted density (Mg/m3)\n"
    log = write(f"{header}F1,B,2.00,12,1.90,\nH1,B,2.04,,,2.10\n")
    job.store(log, spec="Fill", mdd="1.85 Mg/m3")
    expected = soilcompact.field_control(log, mdd="1.85 Mg/m3", min_compaction=95).tests
    assert [job.verdicts("test")[t.id] for t in expected] == [t.verdict for t in expected] == ["suspect", "pass"]
    test = job.entry("test", "F1")
    job.edit(test, {"v.bulk_density": "2.01"})
    assert list(job.get(test.url).context["doubts"]) == ["readings-differ"]


def test_a_hilf_test_needs_no_curve(job, write):
    job.store(
        write("test,lot,bulk density (Mg/m3),converted density (Mg/m3)\nH1,B,2.04,2.10\n"), proctor="Clay", spec="Fill"
    )
    assert (job.entry("test", "H1").standing.uses, on_its_page(job, "H1")) == ("", "pass")
    # 1.98/2.10 = 94.3 %
    typed = {"v.bulk_density": "1.98", "v.converted_density": "2.10", "u.converted_density": "Mg/m³"}
    form = job.test_form("", **typed, **{"u.bulk_density": "Mg/m³", "v.water_content": ""})
    assert "fail 94.3 %" in job.words(job.send("/tests/live/", form))


@pytest.mark.parametrize(("typed", "stored"), [("2:30 pm", "14:30"), ("0745", "07:45"), ("09:05", "09:05")])
def test_a_time_is_stored_by_the_clock(job, typed, stored):
    job.saved("/tests/new/", job.test_form("1.8", **{"v.time": typed}))
    assert job.entry("test", "T3").data["values"]["time"] == stored


@pytest.mark.parametrize(("key", "text"), [("time", "25:00"), ("time", "after lunch"), ("offset_applied", "maybe")])
def test_what_cannot_be_read_is_refused(job, key, text):
    assert job.send("/tests/new/", job.test_form("1.8", **{f"v.{key}": text})).status_code == 422


@pytest.mark.parametrize(("volume", "needed"), [("400", 3), ("1000", 3), ("1600", 4)])
def test_a_lots_volume_does_not_lower_its_logs(job, write, volume, needed):
    # One test for each 500 m³: the log's 1001 m³ needs three.
    job.saved("/specs/new/", token=new_token(), name="Bulk", min_compaction_pct="95", volume_per_test="500 m3")
    job.store(write(f"{LOG},lot volume (m3)\nF1,B,Clay,1.80,12,1001\n"), spec="Bulk")
    job.edit(job.entry("lot", "B"), {"v.lot_volume": volume})
    assert job.entry("lot", "B").standing.figures["tests_required"] == needed


def test_the_specification_form_has_every_key(app):
    numbers = {"min_compaction_pct": 95, "min_saturation_pct": 85, "k": 0.92, "min_single_pct": 92, "tests_per_lift": 2}
    texts = {"lot_rule": "characteristic", "maximum": "fitted", "volume_per_test": "500 m3", "retest_within": "5 m"}
    app.saved("/specs/new/", numbers | texts, token=new_token(), name="Road")
    spec = app.entry("spec", "Road")
    app.edit(spec, {"min_tests": "6"})
    assert spec.data["values"] == numbers | texts | {"min_tests": 6}
    refusal = app.send("/specs/new/", numbers, token=new_token(), name="Other")
    assert "Pick that lot rule, or leave it empty" in app.words(refusal)


def test_zones_last_through_an_edit_and_set_a_tests_limits(job, write):
    job.store(write(ZONED, "dam.toml"))
    spec = job.entry("spec", "Dam")
    zones = spec.data["values"]["zone"]
    assert "Zone: Core compaction at least 98 %" in job.words(f"{spec.url}edit/")
    job.edit(spec, {"min_compaction_pct": "96"})
    assert (spec.data["values"]["zone"], spec.data["values"]["limits_from_log"]) == (zones, True)
    # Each is 1.80/1.85 = 97.3 %. The lot's materials name zones, so the sand is in neither.
    job.store(write(f"{LOG},material\nF1,B,Clay,1.80,12,Core\nF2,B,Clay,1.80,12,Sand\n"), spec="Dam")
    assert [(job.verdicts("test")[name], on_its_page(job, name)) for name in ("F1", "F2")] == [
        ("fail",) * 2,
        ("pass",) * 2,
    ]
    assert "Compaction required at least 98 %" in job.words(job.entry("test", "F1").url)


def test_the_log_preset_and_the_check_of_every_lot(job, write):
    # Each is 96.2 %, and the log has misworked the second.
    rows = "F1,B,Clay,1.78,12,96.2,95,pass\nF2,C,Clay,1.78,12,98.2,98,pass\n"
    job.store(write(f"{LOG},compaction (%),required compaction (%),result\n{rows}"), spec="The log's own requirements")
    assert (job.verdicts("lot")["B"], job.verdicts("lot")["C"]) == ("pass", "fail")
    check = job.get("/lots/report.json", {"spec": "The log's own requirements"}).json()["log_check"]
    assert check == {"figures": 2, "figures_reproduced": 1, "verdicts": 2, "verdicts_reproduced": 1}
    page = job.words(job.entry("test", "F2").url)
    assert "As judged here In the log Compaction 96.2 % 98.2 % Verdict fail pass" in page


def test_the_pdf_lists_voided_tests(job):
    job.saved("/tests/new/", job.test_form("1.73", **{"v.retest_of": "T2", "v.proctor": ""}))
    for name in ("T3", "T2"):
        test = job.entry("test", name)
        form = job.about(test, f"{name} was in the ditch") | {"who": "Vic"}
        (job.saved if name == "T3" else job.confirming)(f"/entries/{test.pk}/void/", form)
    text = job.pdf_words(f"{job.entry('lot', 'A').url}report.pdf?read")
    # 1.72/1.85 and 1.73/1.85
    for told in ("93.0 % compaction", "93.5 % compaction", 'Voided in lot "A" by Vic', "T2 was in the ditch"):
        assert told in text


def test_a_withdrawn_test_is_listed_unless_it_was_read_again(job, write):
    job.store(write(f"{LOG}\nF1,A,Clay,1.80,12\nF2,A,Clay,1.60,12\n"))
    job.saved(f"/project/imports/{Import.objects.get().pk}/withdraw/", why="Old copy")
    job.store(write(f"{LOG}\nF1,A,Clay,1.80,12\n"))
    text = job.pdf_words(f"{job.entry('lot', 'A').url}report.pdf?read")
    assert (text.count("Withdrawn with its file"), "86.5 % compaction" in text) == (1, True)
    assert Entry.objects.filter(voided=True).count() == 2


def test_the_hilf_calculator_takes_presets_and_never_a_file(app, write):
    form = {"point": "0: 2.00 g/cc\n2: 2.09 g/cc\n4: 2.08 g/cc", "field_bulk": "1.80 g/cc"}
    page = app.words(app.send("/calculators/hilf/", form, spec=str(write("min_compaction_pct = 77.7\n", "own.toml"))))
    assert ("no specification" in page.lower(), "77.7" in page) == (True, False)
    # 1.80 is under 90 % of any peak above 2.00.
    assert "fail" in app.words(app.send("/calculators/hilf/", form, spec="ufc-backfill"))
    assert 'name="accept"' not in app.get("/calculators/hilf/").text


EASIER_ZONES = """name = "Zoned"
min_compaction_pct = 95
[[zone]]
name = "Verge"
min_compaction_pct = 90
[[zone]]
from_depth = "0.5 m"
min_compaction_pct = 90
"""
HILF = {"v.proctor": "", "v.converted_density": "1.95", "u.converted_density": "Mg/m³", "v.omc_offset": "0"}
STONES = {"v.oversize": "20", "v.oversize_gs": "2.65"}


@pytest.mark.parametrize(
    ("dry", "first", "retest"),
    [
        # 1.72/1.85 = 93.0 %, which is 1.9264 wet, or 98.8 % of a Hilf peak of 1.95.
        ("1.72", {}, {"v.zone": "Verge"}),
        ("1.72", {}, {"v.depth": "0.54 m"}),
        ("1.72", {}, HILF | {"v.dry_density": "", "v.bulk_density": "1.9264", "u.bulk_density": "Mg/m³"}),
        # With the stones the maximum is 1.969, and with a Gs of 2.0 for them it is 1.878.
        ("1.80", STONES, STONES | {"v.oversize_gs": "2.0"}),
    ],
)
def test_the_same_reading_on_easier_terms_clears_nothing(job, write, dry, first, retest):
    job.store(write(EASIER_ZONES, "zoned.toml"))
    job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Zoned"})
    place = {"v.lot": "B", "v.depth": "0.45 m"}
    job.saved("/tests/new/", job.test_form(dry, name="F", **place | first))
    job.saved("/tests/new/", job.test_form(dry, name="R", **place | {"v.retest_of": "F"} | retest))
    assert (job.verdicts("test")["F"], job.verdicts("test")["R"], job.verdicts("lot")["B"]) == (
        "fail",
        "suspect",
        "fail",
    )
