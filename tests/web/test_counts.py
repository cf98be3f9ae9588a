"""A density count of 2526 is 1.04 % above a mean of 2500, and the limit is 1 %."""

import random

import pytest

import soilcompact

HEADER = "test,lot,proctor,date,dry density (Mg/m3),water content (%),density standard count\n"


def gauge(app, name, day, lot="A", **values):
    more = {f"v.{key}": value for key, value in {"date": f"2026-03-0{day}", "lot": lot, **values}.items()}
    return app.test_form("1.80", name=name, **more)


def test_a_count_holds_for_its_day_in_every_lot_until_it_is_corrected(job):
    job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Fill"})
    job.saved("/tests/new/", gauge(job, "G1", 5, "B"))
    job.saved("/tests/new/", gauge(job, "G2", 6, "B", density_count="2500", density_count_mean="2500"))
    job.saved("/tests/new/", gauge(job, "G0", 4, "B", density_count="2500", density_count_mean="2500"))
    job.confirming("/tests/new/", gauge(job, "G3", 5, density_count="2526", density_count_mean="2500"))
    assert [job.verdicts("test")[name] for name in ("G1", "G2", "G3")] == ["suspect", "pass", "suspect"]
    assert "standard count" in job.words(job.send("/tests/live/", gauge(job, "", 5)))
    counted = job.entry("test", "G3")
    job.confirming(f"{counted.url}edit/", gauge(job, "G3", 5) | job.about(counted))
    assert job.verdicts("lot")["B"] == "pass"


def test_earlier_files_supply_the_mean(job, write):
    job.store(write(HEADER + "".join(f"D{day},B,Clay,2026-03-0{day},1.8,12,2500\n" for day in (1, 2, 3, 4))))
    fifth = write(HEADER + "E1,C,Clay,2026-03-05,1.8,12,2526\nE2,C,Clay,2026-03-05,1.8,12,\n")
    assert job.words(job.upload(fifth)).count("? suspect") == 2
    # The job's own tests have no dates, so they may be of that day too.
    job.store(fifth, spec="Fill", confirmed=job.store(fifth, spec="Fill").context["digest"])
    assert [job.verdicts("test")[name] for name in ("E1", "E2")] == ["suspect", "suspect"]
    assert "density_count" not in job.entry("test", "E2").data["values"]
    # The mean of 2500, 2500, 2500 and 2520 is 2505, and 2526 is 0.84 % above that.
    job.edit(job.entry("test", "D4"), {"v.density_count": "2520"})
    assert job.verdicts("lot")["C"] == "pass"


def test_an_approved_lot_keeps_the_counts_that_it_rested_on(job):
    job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Fill"})
    job.saved("/tests/new/", gauge(job, "G1", 5, "B"))
    job.act(job.entry("lot", "B"), "approve")
    job.confirming("/tests/new/", gauge(job, "G3", 5, density_count="2526", density_count_mean="2500"))
    lot = job.get("/lots/report.json?spec=Fill").json()["lots"][1]
    assert (lot["verdict"], [finding["code"] for finding in lot["findings"]]) == ("pass", ["approved", "check-again"])


def test_each_gauge_has_its_own_mean_and_a_rejected_count_stays_out_of_it(job, write):
    # 2600 is rejected. With it the mean would be 2533, and 2500 would be 1.3 % off.
    counts = [(1, "G1", 2500), (2, "G1", 2500), (3, "G1", 2600), (4, "G1", 2500), (3, "G2", 3000)]
    rows = "".join(f"{name}-{day},L{day},Clay,2026-03-0{day},1.8,12,{count},{name}\n" for day, name, count in counts)
    log = write(f"{HEADER.strip()},gauge\n{rows}")
    job.store(log, spec="Fill", confirmed=job.store(log, spec="Fill").context["digest"])
    assert [job.verdicts("test")[name] for name in ("G1-3", "G1-4", "G2-3")] == ["suspect", "pass", "pass"]


def test_the_live_verdict_checks_the_count_that_is_typed(job):
    job.saved("/tests/new/", gauge(job, "G1", 1, density_count="2500"))
    form = gauge(job, "G2", 2, density_count="2526")
    assert "? suspect" in job.words(job.send("/tests/live/", form))
    job.confirming("/tests/new/", form)
    assert "✓ pass" in job.words(job.send("/tests/live/", form | {"v.density_count": "2510"}))


def test_undated_counts_are_checked(job, write):
    rows = "U1,B,Clay,,1.8,12,2500\nU2,B,Clay,,1.8,12,2500\nU3,C,Clay,,1.8,12,2526\n"
    log = write(HEADER + rows)
    job.store(log, spec="Fill", confirmed=job.store(log, spec="Fill").context["digest"])
    # The job's T1 has no date and no count, so it may rest on any.
    assert [job.verdicts("test")[name] for name in ("U2", "U3", "T1")] == ["pass", "suspect", "suspect"]


def test_a_count_that_bears_on_one_test_is_not_taken_for_anothers(job, write):
    # X3 names no gauge. The last counts before it, on day 2, were both accepted.
    rows = [("X1,B", 1, "2526,2500,G1"), ("X2,C", 2, "2500,2500,G1"), ("Y2,C", 2, "3010,3000,G2"), ("X3,B", 3, ",,")]
    lines = "".join(f"{test},Clay,2026-03-0{day},1.8,12,{count}\n" for test, day, count in rows)
    log = write(f"{HEADER.strip()},density count mean,gauge\n{lines}")
    job.store(log, spec="Fill", confirmed=job.store(log, spec="Fill").context["digest"])
    assert [job.verdicts("test")[name] for name in ("X1", "X3")] == ["suspect", "pass"]


@pytest.mark.parametrize("seed", range(4))
def test_after_any_change_the_standings_are_the_librarys(job, seed):
    """Each test has a lot of its own, so that only the counts can have it judged again."""
    pick = random.Random(seed).choice
    for name in ("T1", "T2"):
        job.edit(job.entry("test", name), {"v.method": "sand cone"})
    rows = {}
    for _ in range(22):
        name = f"G{pick(range(12))}"
        row = {
            "date": pick(["", *(f"2026-03-0{day}" for day in range(1, 8))]),
            "gauge": pick(["", "A", "A", "B"]),
            "density_count": pick(["", "", "2500", "2505", "2560"]),
        }
        typed = {f"v.{key}": text for key, text in row.items()}
        if name in rows:
            job.edit(job.entry("test", name), typed)
        else:
            form = job.test_form("1.80", name=name, lot_name=name, lot_spec="Fill", **typed, **{"v.lot": " new"})
            if (answer := job.send("/tests/new/", form)).status_code == 409:
                job.saved("/tests/new/", form, confirmed=answer.context["digest"])
        rows[name] = {"test": name, "dry density (Mg/m3)": "1.80", "water content (%)": "12", **row}
        rows[name]["density standard count"] = rows[name].pop("density_count")
        log = {key: [one[key] for one in rows.values()] for key in rows[name]}
        expected = soilcompact.field_control(log, mdd="1.85 Mg/m3", min_compaction=95).tests
        assert {name: job.verdicts("test")[name] for name in rows} == {test.id: test.verdict for test in expected}
