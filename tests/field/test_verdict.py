import pytest
from pytest import approx

from soilcompact import InputError, field_control, proctor


def at(dry, w=10, **more):
    return {"dry density (kg/m3)": dry, "water content (%)": w} | more


@pytest.fixture
def spec(write):
    return lambda text: write(text, "spec.toml")


def test_a_value_on_the_limit_passes_although_floats_put_it_under(one, codes):
    assert 1.767 / 1.86 * 100 < 95
    test = one({"dry density (g/cc)": 1.767}, mdd="1.86 g/cc")
    assert (test.verdict, codes(test)) == ("pass", {"borderline"})


@pytest.mark.parametrize(
    "rounding, limit, lowest_pass, highest_fail",
    [
        ("tenth", 95, 1899, 1898.9),  # 94.95 goes to the even 95.0
        ("tenth", 94.9, 1897.1, 1897),  # 94.85 goes to the even 94.8
        ("tenth-up", 94.9, 1897, 1896.9),
        ("whole", 95, 1890.1, 1890),  # 94.5 goes to the even 94
        ("whole-up", 95, 1890, 1889.9),
        ("none", 95, 1900, 1899.9),
    ],
)
def test_rounding_rules(one, spec, rounding, limit, lowest_pass, highest_fail):
    own = spec(f'min_compaction_pct = {limit}\nrounding = "{rounding}"')
    assert [one(at(dry), spec=own).verdict for dry in (lowest_pass, highest_fail)] == ["pass", "fail"]


@pytest.mark.parametrize("w, code", [(7.9, "too-dry"), (8, None), (11, None), (11.04, None), (11.1, "too-wet")])
def test_moisture_window_in_points(one, codes, w, code):
    assert codes(one(at(1950, w), moisture_window="-2:1")) == {code} - {None}


@pytest.mark.parametrize("w, verdict", [(14.76, "pass"), (14.8, "fail"), (9.84, "pass"), (9.8, "fail")])
def test_a_window_relative_to_the_optimum_is_not_widened_by_rounding(one, w, verdict):
    # 80 and 120 % of 12.3 are 9.84 and 14.76.
    assert one(at(1950, w), omc=12.3, spec="vdot-embankment").verdict == verdict


def test_air_voids(one):
    # 1 − 1.9 × (1 / 2.5 + 0.08) = 8.8 %
    assert one(at(1900, 8), gs=2.5, max_air_voids=8.8).air_voids_pct == approx(8.8)
    assert [one(at(1900, 8), gs=2.5, max_air_voids=most).verdict for most in (8.8, 8.7)] == ["pass", "fail"]
    assert one(at(1900, 8), max_air_voids=10).verdict == "incomplete"


def test_relative_density(one):
    # 1800 × (1680 − 1400) / (1680 × (1800 − 1400)) = 75 %
    sand = {"mdd": None, "omc": None, "min_compaction": None, "dry_min": "1400 kg/m3", "dry_max": "1800 kg/m3"}
    assert one(at(1680), min_relative_density=75, **sand).relative_density_pct == approx(75)
    assert [one(at(1680), min_relative_density=least, **sand).verdict for least in (75, 76)] == ["pass", "fail"]
    assert one(at(2100, 3), min_relative_density=75, **sand).verdict == "suspect"
    assert one(at(1680), min_relative_density=75, **sand | {"dry_max": None}).verdict == "incomplete"


@pytest.mark.parametrize(
    "dry, verdict, severity",
    [(2060, "pass", None), (2061, "pass", "warning"), (2200, "pass", "warning"), (2201, "suspect", "error")],
)
def test_above_the_maximum(one, dry, verdict, severity):
    test = one(at(dry, 6))
    assert (test.verdict, [f.severity for f in test.findings]) == (verdict, [severity] if severity else [])


def test_above_saturation_is_suspect_and_needs_gs_unless_no_soil_could_give_it(one):
    # Zero air voids at 15 %: 2650 / 1.3975 = 1896 for Gs 2.65, and 2900 / 1.435 = 2021 for Gs 2.9.
    assert one(at(1950, 15), gs=2.65).verdict == "suspect"
    assert [one(at(dry, 15)).verdict for dry in (1950, 2030)] == ["pass", "suspect"]


def test_the_tester_can_mark_a_reading_suspect(one):
    assert one(at(1950, suspect="stone under the probe")).verdict == "suspect"


def test_no_requirement_no_verdict(judge):
    result = judge("dry density (kg/m3)\n1700\n1900", min_compaction=None)
    assert [test.verdict for test in result.tests] + [result.lots[0].verdict] == [None] * 3
    assert result.lots[0].mean_pct == approx(90)


STONES = {"oversize_gs": 2.5, "oversize_water_content": 2}


def test_oversize_corrects_the_laboratory_value_up(one):
    # 1 / (0.8 / 2000 + 0.2 / 2500) = 2083.3, and 0.8 × 10 + 0.2 × 2 = 8.4 %.
    test = one(at(1950, 8, **{"oversize (%)": 20}), **STONES)
    assert (test.mdd_kg_m3, test.omc_pct, test.compaction_pct) == approx((2083.333, 8.4, 93.6))
    assert (test.verdict, test.oversize_pct) == ("fail", 20)


def test_oversize_corrects_the_field_value_down(one, spec):
    # 0.8 / (1 / 1950 − 0.2 / 2500) = 1848.34, and (8 − 0.2 × 2) / 0.8 = 9.5 %.
    own = spec('min_compaction_pct = 95\noversize = "correct-field"')
    test = one(at(1950, 8), oversize=20, spec=own, **STONES)
    assert (test.mdd_kg_m3, test.compaction_pct, test.w_offset_pct) == approx((2000, 92.41706, -0.5))


def test_oversize_limits(one, spec):
    assert one(at(1950), oversize=5).mdd_kg_m3 == 2000
    assert one(at(2200, 5), oversize=41).verdict == "incomplete"
    assert one(at(2200, 5), oversize=35).verdict == "pass"
    on_19_mm = spec('min_compaction_pct = 95\nstandard = "astm-d1557-c"')
    assert one(at(2200, 5), oversize=35, spec=on_19_mm).verdict == "incomplete"


def test_a_test_with_no_oversize_takes_its_curves(one):
    points = {"water content (%)": [6, 8, 10, 12, 14], "dry density (kg/m3)": [1880, 1960, 2000, 1960, 1880]}
    curve = proctor(points, oversize=20, **STONES)
    assert one(at(1950), proctor=curve).mdd_kg_m3 == approx(2083.333)
    assert one(at(1950, **{"oversize (%)": 0}), proctor=curve).mdd_kg_m3 == approx(2000)


def test_each_test_has_its_own_curve(judge, curves):
    result = judge("proctor,dry density (kg/m3)\nClay,1800\n sand ,1800", proctor=curves)
    assert [(test.proctor, test.compaction_pct) for test in result.tests] == [("Clay", 100), ("Sand", 90)]


@pytest.mark.parametrize(
    "names, arguments, message",
    [
        (("Clay", "Silt"), {}, 'no curve called "Silt"'),
        (("Clay", ""), {}, "does not say which curve"),
        (("Clay", "Sand"), {"proctor": None, "mdd": "2 g/cc"}, "can stand for only one"),
        (("Clay", "Clay"), {"proctor": None}, "Give --proctor FILE"),
        (("Clay", "Clay"), {"mdd": "2 g/cc"}, "cannot be used with --proctor"),
    ],
)
def test_a_curve_is_never_guessed(judge, curves, names, arguments, message):
    with pytest.raises(InputError, match=message):
        judge("proctor,dry density (kg/m3)\n{},1800\n{},1800".format(*names), **{"proctor": curves} | arguments)


def test_the_logs_own_maximum_and_optimum(judge, codes):
    log = "mdd (kg/m3),omc (%),dry density (kg/m3),water content (%)\n1800,15,1800,15\n2000,10,1800,15"
    assert [test.compaction_pct for test in judge(log, mdd=None, omc=None).tests] == [100, 90]
    overruled = judge(log, mdd="1800 kg/m3", omc=None, moisture_window="-2:2").tests
    assert [codes(test) for test in overruled] == [set(), {"readings-differ", "too-wet"}]


def test_a_window_alone_needs_no_maximum(one):
    alone = {"mdd": None, "min_compaction": None, "moisture_window": "-2:2"}
    assert [one(at(1900, w), **alone).verdict for w in (12, 13)] == ["pass", "fail"]


def test_wrong_effort_is_flagged_on_the_test_and_its_lot(judge, codes, curves):
    log = "lot,proctor,dry density (kg/m3),water content (%)\nA,Clay,1790,15\nB,Sand,1990,10"
    result = judge(log, proctor=curves, spec="ufc-structural")
    assert ["wrong-effort" in codes(owner) for owner in (*result.tests, *result.lots)] == [True, False] * 2
    assert [owner.verdict for owner in (*result.tests, *result.lots)] == ["suspect", "pass", "incomplete", "pass"]


def test_a_curve_with_no_peak_passes_nothing(one):
    test = one(at(1950), proctor={"water content (%)": [6, 8, 10], "dry density (kg/m3)": [1800, 1850, 1900]})
    assert (test.verdict, test.compaction_pct) == ("incomplete", None)


def test_ags_iden_is_a_bulk_density(write):
    lines = [
        ("GROUP", "IDEN"),
        ("HEADING", "LOCA_ID", "IDEN_DPTH", "IDEN_TYPE", "IDEN_IDEN", "IDEN_MC"),
        ("UNIT", "", "m", "", "Mg/m3", "%"),
        ("DATA", "TP1", "0.50", "SAND", "2.09", "10"),
        ("DATA", "TP2", "0.50", "NUCLEAR", "2.09", "11"),
    ]
    ags = write("".join('"' + '","'.join(line) + '"\r\n' for line in lines), "site.ags")
    tests = field_control(ags, mdd="2 g/cc", min_compaction=95, moisture_offset=-1).tests
    assert [test.dry_density_kg_m3 for test in tests] == approx([1900, 1900])


def test_the_example_job(cli, examples):
    job = (examples / "job/log.csv", "--proctor", examples / "job/curves.csv", "--spec", "ufc-structural")
    ran = cli("field", *job, "--format", "json")
    assert (ran.status, [lot["verdict"] for lot in ran.json["lots"]]) == (1, ["pass", "fail", "pass"])
    assert {test["method"] for test in ran.json["tests"]} == {"core cutter", "nuclear gauge", "sand cone"}
    assert "R = ρd / MDD" in cli("field", *job, "--explain").out
