import pytest

from soilcompact import InputError, specs

LOG = "dry density (kg/m3),water content (%)\n1950,10"


@pytest.mark.parametrize(
    "name, least, effort, window, rule",
    [
        ("morth-embankment", 95, "modified", (-2, 1), "morth"),
        ("morth-subgrade", 97, "modified", (-2, 1), "morth"),
        ("ufc-structural", 95, "modified", (-2, 2), "each"),
        ("ufc-backfill", 90, "modified", (-2, 2), "each"),
        ("vdot-embankment", 95, "standard", None, "each"),
    ],
)
def test_presets(name, least, effort, window, rule):
    spec = specs(name).specs[0]
    assert (spec.min_compaction_pct, spec.effort, spec.moisture_window_pct, spec.lot_rule) == (
        least,
        effort,
        window,
        rule,
    )


def test_the_list_says_what_is_not_confirmed(cli):
    ran = cli("specs")
    assert ran.status == 0
    assert "uk-near-formation" in ran.out and "Not confirmed" in ran.out


def test_a_file_builds_on_a_preset(write):
    own = write(
        'like = "morth-subgrade"\nmoisture_window_of_optimum_pct = [-10, 10]\narea_per_test = "1 ha"', "my.toml"
    )
    spec = specs(own).specs[0]
    assert (spec.id, spec.min_compaction_pct, spec.area_per_test_m2) == ("my", 97, 10_000)
    assert (spec.moisture_window_pct, spec.moisture_window_of_optimum_pct, spec.unconfirmed) == (None, (-10, 10), ())


def test_flags_amend_a_specification_and_say_so(judge):
    spec = judge(LOG, spec="ufc-structural", min_compaction=98).specification
    assert (spec.name, spec.min_compaction_pct) == ("UFC structural fill, amended", 98)
    assert spec.moisture_window_pct == (-2, 2)


@pytest.mark.parametrize(
    "text, message",
    [
        ("min_compation_pct = 95", "Did you mean min_compaction_pct"),
        ("min_compaction_pct = 0.95", "a number from 50"),
        ('min_compaction_pct = "95"', "a number from 50"),
        ('name = "Nothing"', "requires nothing"),
        ("moisture_window_pct = [2, -2]", "a low and a high offset"),
        ("moisture_window_pct = [10, 14]", "offsets from the optimum"),
        ("moisture_window_of_optimum_pct = [80, 100]", r"\[-20, 20\]"),
        ("moisture_window_pct = [-2, 2]\nmoisture_window_of_optimum_pct = [-20, 20]", "not both"),
        ('max_air_voids_pct = 5\nlot_rule = "morth"', "needs a least compaction"),
        ('min_compaction_pct = 95\nlot_rule = "pwl"', "needs its minimum"),
        ("min_compaction_pct = 95\nmin_pwl_pct = 90", "needs --lot-rule pwl"),
        ("min_compaction_pct = 95\nmax_compaction_pct = 90", "above the least"),
        ('like = "morth"', "no specification called"),
    ],
)
def test_a_faulty_file_is_refused(write, text, message):
    with pytest.raises(InputError, match=f"my.toml.*{message}"):
        specs(write(text, "my.toml"))


@pytest.mark.parametrize("window", ["-2:2", "−2 : +2", "±2", "+/-2", "-2..2", "-2 to 2", (-2, 2)])
def test_ways_to_write_a_window(judge, window):
    assert judge(LOG, moisture_window=window).specification.moisture_window_pct == (-2, 2)


@pytest.mark.parametrize("window", ["2", "2:-2", "10:14", "80%:120%", "-2%:2%", "dry"])
def test_a_window_that_could_be_misread_is_refused(judge, window):
    with pytest.raises(InputError, match="--moisture-window"):
        judge(LOG, moisture_window=window)
