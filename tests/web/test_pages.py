import html
import re
from urllib.parse import urlencode, urljoin

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilcompact.readers.files.source import Source
from soilcompact.web.labels import form_data
from soilcompact.web.record.kinds import guess_kind

CALCULATORS = form_data()["calculators"]


def test_every_link_and_picture_answers(app):
    app.saved("/example/")
    waiting, seen = ["/"], set()
    while waiting:
        address = waiting.pop()
        # One page of each kind is enough.
        if (kind := re.sub(r"\d+|=[^&]*", "", address)) in seen:
            continue
        seen.add(kind)
        response = app.get(address)
        assert response.status_code == 200, address
        if response["Content-Type"].startswith("text/html"):
            assert not re.search(r"(?<!\S)--(?!host)[a-z]", app.words(response)), address
            links = re.findall(r'(?:href|src|srcset)="((?!data:|#|/static/)[^"]+)"', response.text)
            waiting += [urljoin(address, html.unescape(link)).partition("#")[0] for link in links]
    assert {"/lots//report.pdf", "/curves/report.ags?read", "/lots/chart.svg?spec&narrow", "/specs//edit/"} <= seen


def test_the_live_curve_asks_for_the_next_specimen(app):
    rising = {"p.water_content": ["8", "10", "12"], "p.dry_density": ["1.70", "1.80", "1.85"]}
    assert "No peak: compact the next specimen at about 14" in app.words(
        app.send("/curves/live/", app.curve_form(**rising))
    )
    assert "MDD 1.850 Mg/m³ OMC 12.0 %" in app.words(app.send("/curves/live/", app.curve_form()))


def test_a_point_is_left_out_with_its_reason(app):
    address = app.saved("/curves/new/", app.curve_form(**{"p.exclude": ["mould not full", "", "", "", ""]}))
    assert "left out by the engineer (mould not full)" in app.words(address)


def test_a_stated_peak_needs_a_reason(app):
    stated = {"v.stated_mdd": "1.86", "u.stated_mdd": "Mg/m³", "v.stated_omc": "12.5"}
    assert "and a reason" in app.words(app.send("/curves/new/", app.curve_form(**stated)))
    page = app.words(app.saved("/curves/new/", app.curve_form(**stated, **{"v.reason": "flat top"})))
    assert "MDD 1.860" in page
    assert "stated by judgement (flat top)" in page


def test_another_laboratorys_result_can_be_entered_without_its_points(app):
    stated = {"v.stated_mdd": "1.86", "u.stated_mdd": "Mg/m³", "v.stated_omc": "12.5", "v.reason": "certificate 7"}
    address = app.saved("/curves/new/", stated, token="a", name="Outside")
    assert [app.get(address + page).status_code for page in ("", "chart.svg", "report.pdf")] == [200] * 3


def test_another_layout_hides_no_reading(app):
    sheet = app.send("/curves/redraw/", app.curve_form(density="mould", water="tin"))
    names = [header.name for header in sheet.context["headers"]]
    assert {"p.mould_wet_soil", "p.tin", "p.dry_density", "p.water_content"} <= set(names)


def test_the_live_verdict_gives_the_remedy(job):
    # 1.72/1.85 = 93.0 %, at the optimum.
    words = job.words(job.send("/tests/live/", job.test_form("1.72")))
    assert words.startswith("✗ fail 93.0 %")
    assert "roll more" in words


def test_a_retest_is_judged_alike_as_typed_and_as_stored(job):
    # With 20 % of stones of Gs 2.65 the maximum is 1 / (0.8/1.85 + 0.2/2.65) = 1.969, and 1.80 is 91.4 % of it.
    job.saved("/tests/new/", job.test_form("1.75", **{"v.oversize": "20", "v.oversize_gs": "2.65"}))
    retest = job.test_form("1.80", **{"v.retest_of": "t3"})
    assert "fail 91.4 %" in job.words(job.send("/tests/live/", retest))
    assert "fail 91.4 %" in job.words(job.saved("/tests/new/", retest))
    assert job.verdicts("test")["T4"] == "fail"


def test_search_and_paging(job, write):
    rows = "".join(f"F{n},B,Clay,{'Öst' if n % 2 else 'West'} {n},1.8,12\n" for n in range(120))
    job.store(write("test,lot,proctor,location,dry density (g/cc),w (%)\n" + rows))
    assert "51 to 60 of 60" in job.words("/tests/?q=ÖST+clay&page=2")
    assert "Nothing matches" in job.words("/tests/?q=%25")
    assert [row.name for row in job.get("/tests/?status=fail").context["rows"]] == ["T2"]


@pytest.mark.parametrize("name", [name for name, about in CALCULATORS.items() if "example" in about])
def test_each_calculator_answers_its_example(app, name):
    example = CALCULATORS[name]["example"]
    assert app.get(f"/calculators/{name}/?{urlencode(example)}").context["blocks"]
    assert app.post(f"/calculators/{name}/", example | {"download": "pdf"}).content.startswith(b"%PDF")


def test_a_calculator_shows_its_working_and_diagram(app):
    page = app.send("/calculators/phase/", bulk="2.24 g/cc", water_content="12", gs="2.7")
    assert "Dry density 2.000" in app.words(page)
    assert "Working" in app.words(page)
    assert 'alt="Three-phase diagram"' in page.text


def test_one_point_uses_the_projects_curves(app):
    specimen = {"water_content": "9", "dry": "1.98 g/cc"}
    assert "no curves yet" in app.words(app.send("/calculators/one-point/", specimen))
    app.saved("/example/")
    assert app.send("/calculators/one-point/", specimen).context["blocks"]


TYPED = st.sampled_from(["", "0", "-1", "1e400", "nan", "1,850", "12", "1.8", "9" * 400, "5 kg", "\0", "²", "1/0", "'"])


@given(st.data())
def test_whatever_is_typed_gets_an_answer_or_a_notice(job, data):
    address, form = data.draw(
        st.sampled_from(
            [
                (
                    "/tests/live/",
                    job.test_form("1.8", **{"v.oversize": "9", "v.gs": "2.7", "v.mdd": "", "v.tin.2": ""}),
                ),
                ("/tests/new/", job.test_form("1.8", **{"v.carbide": "", "v.date": "", "version": "", "name": ""})),
                ("/curves/new/", job.curve_form(**{"v.fit": "", "v.standard": "", "v.oversize": "", "v.mould": ""})),
                (
                    "/specs/new/",
                    dict.fromkeys(("token", "name", "min_compaction_pct", "low", "high", "lot_rule"), "95"),
                ),
                ("/lots/new/", dict.fromkeys(("token", "name", "v.lot_area", "u.lot_area"), "m²")),
            ]
        )
    )
    changes = data.draw(st.dictionaries(st.sampled_from(sorted(form)), TYPED, max_size=3))
    assert job.send(address, form | changes).status_code in (200, 409, 422)


def test_a_saved_form_typed_over_is_offered_as_a_new_test(job):
    job.saved("/tests/new/", form := job.test_form("1.70"))
    form["v.dry_density"] = "1.80"
    assert "Save this as a new test" in job.words(job.send("/tests/new/", form))
    for _ in range(2):
        job.saved("/tests/new/", form, as_new="yes")
    assert job.verdicts("test") == {"T1": "pass", "T2": "fail", "T3": "fail", "T4": "pass"}


def test_a_retest_keeps_its_tests_own_maximum(job):
    job.saved("/tests/new/", job.test_form("1.80", **{"v.proctor": "", "v.mdd": "2.0", "u.mdd": "Mg/m³"}))
    form = job.get(f"/tests/new/?retest={job.entry('test', 'T3').pk}").context
    assert [field.value for field in form["top"] if field.name == "v.proctor"] == [""]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"low": "-20%", "high": "20%"}, "% may mean percentage points or a share"),
        ({"min_compaction_pct": "0.95"}, "“Minimum compaction” needs"),
    ],
)
def test_a_specification_is_refused_in_the_forms_own_words(app, typed, message):
    assert message in app.words(app.send("/specs/new/", typed, token="s", name="Fill"))


def test_an_approved_lot_offers_neither_a_retest_nor_a_form(job):
    job.act(lot := job.entry("lot", "A"), "approve")
    assert not any("?retest=" in job.get(address).text for address in ("/", "/tests/", lot.url))
    assert "must reopen it first" in job.words(f"{job.entry('test', 'T1').url}edit/")


def test_a_date_in_the_future_is_pointed_out(job):
    assert "is in the future" in job.words(job.send("/tests/live/", job.test_form("1.8", **{"v.date": "2999-01-01"})))


def test_a_stated_peak_starts_in_the_curves_unit(app):
    points = {"p.dry_density": ["106", "112", "115", "112", "106"], "u.dry_density": "pcf"}
    folded = app.get(app.saved("/curves/new/", app.curve_form(**points)) + "edit/").context["folded"]
    assert [field.unit for _, group, _ in folded for field in group if field.name == "v.stated_mdd"] == ["pcf"]


def test_a_pasted_strip_and_an_imported_one_open_in_the_rolling_calculator(app, examples):
    text = (examples / "strip.csv").read_text()
    assert "Passes to specify 4" in app.words(app.send("/calculators/rolling/", data=text))
    assert guess_kind(Source("strip.csv", text.encode())) == "strip"


def test_the_field_calculator_judges_against_a_curve_of_the_project(app, examples):
    app.saved("/example/")
    page = app.send("/calculators/field/", dry="1.80 g/cc", water_content="14", proctor="Clay", spec="ufc-structural")
    assert "The test passes" in app.words(page)


@pytest.mark.parametrize("name", ["proctor", "rolling", "hilf", "field"])
def test_no_calculator_reads_a_file_of_this_machine(app, examples, name):
    path = str(examples / "bench-sheet.csv")
    page = app.send(f"/calculators/{name}/", {"data": path, "proctor": path, "form": path})
    assert (page.context["message"] != "", "blocks" in page.context) == (True, False)
