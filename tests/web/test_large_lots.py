"""A save in a large lot judges only some of its tests, and must give all that judging every test gives."""

import datetime
import random
from contextlib import contextmanager
from dataclasses import replace

import pytest
from django.db import transaction

from soilcompact.core.errors import InputError
from soilcompact.field import control
from soilcompact.web.models import Entry, LotSummary, Standing
from soilcompact.web.record import accepting, changes, standing, summaries, warnings
from soilcompact.web.record.changes import Unconfirmed
from soilcompact.web.record.judging import judged_lots
from soilcompact.web.record.lookup import live, named
from soilcompact.web.record.one_test import Examiner, judge_test
from soilcompact.web.record.standing import refresh_all
from soilcompact.web.record.writing import Author, new_token, writing

ZONES = [{"name": "Core", "min_compaction_pct": 98}, {"name": "Shoulder", "min_compaction_pct": 92}]
SPECS = {
    "each": {"min_compaction_pct": 95, "moisture_window_pct": [-2, 2], "tests_per_lift": 2},
    "mean": {"min_compaction_pct": 95, "lot_rule": "mean", "min_single_pct": 92},
    "morth": {"min_compaction_pct": 95, "lot_rule": "morth", "area_per_test": "100 m2"},
    "pwl": {"min_compaction_pct": 94, "lot_rule": "pwl", "min_pwl_pct": 70, "volume_per_test": "50 m3"},
    "zones": {"min_compaction_pct": 95, "zone": ZONES},
    "depths": {
        "min_compaction_pct": 95,
        "lot_rule": "characteristic",
        "zone": [*ZONES, {"to_depth": "1 m", "min_compaction_pct": 97}],
    },
    "none": {},
}
UNITS = {"dry_density": "Mg/m³", "lot_area": "m²", "lot_volume": "m³"}
PLACES = ["Pad 1", "Pad 2", "Pad 3", "Ch 1+200", "Ch 1+203", "Ch 1+400"]


def save(kind, data, entry=None, confirmed=""):
    author = Author("Tester", "Checked", version=entry.version if entry else 0, confirmed=confirmed)
    return changes.save(kind, entry.token if entry else new_token(), data, author)


def reading(name, dry="1.80", lot="A", **values):
    values = {"lot": lot, "proctor": "Clay", "dry_density": dry, "water_content": "12", **values}
    return {"name": name, "values": {key: text for key, text in values.items() if text}, "units": dict(UNITS)}


def start_job(app, spec):
    app.saved("/curves/new/", app.curve_form())
    if spec:
        save("spec", {"name": "Fill", "values": spec})
    for name in "AB":
        save("lot", {"name": name, "values": {"spec": "Fill"} if spec else {}, "units": {}})


def standings():
    return list(Standing.objects.order_by("pk").values())


@contextmanager
def undone():
    with writing():
        yield
        transaction.set_rollback(True)


def afresh():
    with undone():
        return refresh_all(), standings()


@pytest.fixture
def small_pages(monkeypatch):
    monkeypatch.setattr(summaries, "MIN_TESTS", 3)
    monkeypatch.setattr(summaries, "PAGE_SIZE", 4)


@pytest.fixture
def judged(monkeypatch):
    """The names of the tests that are judged."""
    names, judge = [], control.judge
    monkeypatch.setattr(control, "judge", lambda case, context: names.append(case.reading.test) or judge(case, context))
    return names


class Site:
    """Makes changes at random, with few enough names and places that tests keep meeting."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        # Some jobs have none of a thing for long, so that its first and its last both matter.
        self.rates = {key: self.pick([0, 0.08, 0.4]) for key in ("zone", "soil", "count", "lift", "stated", "pcf")}

    def sometimes(self, rate, *choices):
        return self.pick(choices) if self.random.random() < self.rates.get(rate, rate) else None

    def test(self):
        pick, sometimes, lot = self.pick, self.sometimes, self.pick("AAAAB")
        stored = [test.name for test in live("test").filter(lot=lot)] or ["1"]
        other, number = pick(stored), pick(range(1, 25))
        suffixed = [f"{other}A", f"{other}A", f"{other}B", f"{other}R", f"{other}L", f"R{other}"]
        remarks = [f"Retest of {other}", f"See retest {number}", f"Retest {other}", "Retest", "Lift 2", "10 % stones"]
        data = reading(
            sometimes(0.3, *suffixed) or pick([f"{number}", f"{number}", f"T{number}", f"FD-0{number}"]),
            pick(["1.69", "1.73", "1.75", "1.77", "1.80", "1.82", "1.83", "1.95"]),
            lot,
            water_content=pick(["12", "12", "12", "11", "9"]),
            proctor=sometimes(0.9, "Clay"),
            retest_of=sometimes(0.15, other, other, other, str(number)),
            remarks=sometimes(0.25, *remarks),
            location=sometimes(0.5, *PLACES),
            test_number=sometimes(0.05, str(number)),
            date=sometimes(0.7, *(f"2026-03-0{day}" for day in range(1, 6))),
            lift=sometimes("lift", "1", "2", "L2", "4"),
            zone=sometimes("zone", "Core", "Shoulder", "Filter"),
            soil=sometimes("soil", "Core", "Sand"),
            depth=sometimes(0.2, "0.5 m", "2"),
            gauge=sometimes(0.6, "G1", "G1", "G2"),
            density_count=sometimes("count", "2500", "2500", "2505", "2510", "2560"),
            lot_area=sometimes(0.05, "500", "5000"),
            lot_volume=sometimes(0.1, "200", "4000"),
            suspect=sometimes(0.05, "Rain"),
        )
        if sometimes("pcf", True):
            data["values"]["dry_density"] = f"{float(data['values']['dry_density']) * 62.428:.1f}"
            data["units"]["dry_density"] = "pcf"
        words = [{"compaction_pct": 95.2}, {"required_pct": 97}, {"verdict": "void"}, {"is_lot_rejected": True}]
        if stated := sometimes("stated", *words):
            data["stated"] = stated
        return data

    def change(self):
        """Return a change that takes the digest of what it moves, and the data and the entry of any test it saves."""
        tests = list(Entry.objects.filter(kind="test").order_by("pk"))
        kind = self.pick(["new"] * 6 + ["edit"] * 3 + ["void"] * 2 + ["accept"] * 2) if len(tests) > 5 else "new"
        if kind == "new":
            data = self.test()
            return lambda confirmed: save("test", data, None, confirmed), data, None
        entry = self.sometimes(0.15, *tests[:2]) or self.pick(tests)
        author = Author("Tester", "Checked", version=entry.version)
        if kind == "edit" and not entry.voided:
            data = self.test()
            if self.sometimes(0.8, True):
                data["name"], data["values"]["lot"] = entry.name, entry.lot
            return lambda confirmed: save("test", data, entry, confirmed), data, entry
        if kind == "accept":
            entry = self.pick([test for test in tests if test.standing.status == "suspect"] or tests)
            doubts = {} if entry.voided else accepting._open_doubts(entry)
            code, author = self.pick([*doubts] or ["log-differs"]), replace(author, version=entry.version)
            return lambda confirmed: accepting.accept(entry.pk, code, replace(author, confirmed=confirmed)), None, None
        entry = self.sometimes(0.4, *[test for test in tests if test.voided] or [entry]) or entry
        action, author = "restore" if entry.voided else "void", replace(author, version=entry.version)
        return (
            lambda confirmed: changes.void_or_restore(entry.pk, action, replace(author, confirmed=confirmed)),
            None,
            None,
        )


def outcome_of(change):
    """Return the verdicts that had to be confirmed, or the refusal."""
    try:
        with writing(), transaction.atomic():
            change("")
        return []
    except Unconfirmed as asked:
        change(asked.digest)
        return asked.moved
    except InputError as error:
        return str(error)


def outcome_judged_whole(change):
    with undone():
        LotSummary.objects.all().delete()
        return outcome_of(change)


def in_brief(test):
    return test.verdict, test.replaced_by, test.retest_of, test.required_pct, [f.code for f in test.findings]


@pytest.mark.parametrize("spec", SPECS)
def test_after_any_change_every_standing_is_as_if_judged_afresh(app, small_pages, monkeypatch, spec):
    start_job(app, SPECS[spec])
    site, parts, of_part = Site(spec), [], standing._of_part
    monkeypatch.setattr(standing, "_of_part", lambda *arguments: parts.append(1) or of_part(*arguments))
    for _ in range(60):
        change, data, entry = site.change()
        expected = outcome_judged_whole(change)
        is_saved = data and not isinstance(expected, str)
        if is_saved:
            lot = named("lot", data["values"]["lot"])
            typed = Examiner([data], entry.pk if entry else None).judge(data, lot)[0]
        assert outcome_of(change) == expected
        assert afresh() == ([], standings())
        for lot in judged_lots("AB"):
            whole = {test.id: in_brief(test) for test in lot.result.tests}
            if is_saved and lot.lot.name == data["values"]["lot"]:
                assert in_brief(typed) == whole[data["name"]]
            for test in site.random.sample(lot.tests, min(2, len(lot.tests))):
                assert in_brief(judge_test(test.data, lot.lot)[0]) == whole[test.name]
    assert len(parts) > 15


@pytest.fixture
def large(app):
    """Lot A has the tests 1 to 40 at 97.3 %, but for 10 and 20 at 93.0 %."""
    start_job(app, {"min_compaction_pct": 95})
    for number in range(1, 41):
        save("test", reading(str(number), "1.72" if number in (10, 20) else "1.80", date="2026-03-02"))
    return app


def test_a_retest_is_judged_with_its_test_and_the_lots_first(large, judged):
    save("test", reading("41", date="2026-03-03", remarks="Retest of 10"))
    assert (judged, large.verdicts("lot")["A"]) == (["10", "41", "1"], "fail")
    save("test", reading("20A", date="2026-03-03"))
    assert (judged[3:], large.verdicts("lot")["A"]) == (["20", "20A", "1"], "pass")


def test_its_page_and_its_live_verdict_judge_no_more(large, judged):
    form = large.test_form("1.8", name="41", **{"v.retest_of": "10", "v.date": "2026-03-03"})
    assert "✓ pass" in large.words(large.send("/tests/live/", form))
    large.saved("/tests/new/", form)
    large.get(large.entry("test", "10").url)
    assert set(judged) == {"1", "10", "41"}


def test_a_letter_that_follows_a_pass_undoes_every_retest_by_letter(large):
    for name in ("10A", "20A"):
        save("test", reading(name, date="2026-03-03"))
    assert large.verdicts("lot")["A"] == "pass"
    save("test", reading("30A", date="2026-03-03"))
    assert large.verdicts("lot")["A"] == "fail"
    # The pass that 30A follows is not among the tests that this save judges.
    save("test", reading("10A", "1.81", date="2026-03-03"), large.entry("test", "10A"))
    assert afresh() == ([], standings())
    large.confirming(f"/entries/{large.entry('test', '30A').pk}/void/", large.about(large.entry("test", "30A")))
    assert large.verdicts("lot")["A"] == "pass"


def test_what_an_engineer_has_seen_changes_with_a_test_a_curve_or_a_count(large):
    seen = [large.entry("lot", "A").standing.figures["seen"]]
    for change in (
        lambda: large.edit(large.entry("test", "5"), {"v.tested_by": "Ann"}),
        lambda: large.edit(large.entry("curve", "Clay"), {"v.gs": "2.71"}),
        lambda: save("test", reading("B1", lot="B", date="2026-03-01", density_count="2500")),
    ):
        change()
        seen.append(large.entry("lot", "A").standing.figures["seen"])
    assert len(set(seen)) == 4


def test_the_first_test_in_a_zone_settles_where_the_others_are(app, small_pages):
    """Until a test is in the core, "Filter" may be the log's name for it, and 97.3 % would fail there."""
    start_job(app, SPECS["zones"])
    for name in "1234":
        save("test", reading(name, zone="Filter"))
    assert app.verdicts("test")["3"] == "suspect"
    outcome_of(lambda confirmed: save("test", reading("5", "1.83", zone="Core"), None, confirmed))
    assert app.verdicts("test")["3"] == "pass"


def test_the_first_tests_units_are_the_whole_lots(app, small_pages):
    """A bare depth of 2 is below the top metre, unless it is in feet."""
    start_job(app, {"min_compaction_pct": 95, "zone": [{"to_depth": "1 m", "min_compaction_pct": 98}]})
    for name in "1234":
        save("test", reading(name, depth="2"))
    assert app.verdicts("test")["3"] == "pass"
    in_pounds = reading("1", "112.4", depth="2") | {"units": {"dry_density": "pcf"}}
    outcome_of(lambda confirmed: save("test", in_pounds, app.entry("test", "1"), confirmed))
    assert app.verdicts("test")["3"] == "suspect"


def test_a_new_curve_reaches_the_remedies_at_the_next_save(large):
    save("test", reading("41", "2.10", water_content="8"))
    denser = {"p.dry_density": ["2.00", "2.10", "2.15", "2.10", "2.00"], "p.water_content": ["4", "5", "6", "7", "8"]}
    large.saved("/curves/new/", large.curve_form(name="Gravel", **denser))
    save("test", reading("42"))
    assert "Gravel" in large.entry("test", "41").standing.figures["remedy"]


def test_a_date_stops_being_in_the_future(large, monkeypatch):
    save("test", reading("41", date=str(datetime.date.today() + datetime.timedelta(9))))
    assert large.entry("test", "41").standing.figures["doubts"] == 1
    for module in (warnings, summaries):
        monkeypatch.setattr(module, "is_in_the_future", lambda date: False)
    save("test", reading("42"))
    assert "doubts" not in large.entry("test", "41").standing.figures
