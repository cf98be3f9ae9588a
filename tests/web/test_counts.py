"""A density count of 2526 is 1.04 % above a mean of 2500, and the limit is 1 %."""

HEADER = "test,lot,proctor,date,dry density (Mg/m3),water content (%),density standard count\n"


def gauge(app, name, day, lot="A", **values):
    more = {f"v.{key}": value for key, value in {"date": f"2026-03-0{day}", "lot": lot, **values}.items()}
    return app.test_form("1.80", name=name, **more)


def test_a_count_holds_for_its_day_in_every_lot_until_it_is_corrected(job):
    job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Fill"})
    job.saved("/tests/new/", gauge(job, "G1", 5, "B"))
    job.saved("/tests/new/", gauge(job, "G2", 6, "B"))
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
    job.store(fifth, spec="Fill")
    assert [job.verdicts("test")[name] for name in ("E1", "E2")] == ["suspect", "suspect"]
    assert "density_count" not in job.entry("test", "E2").data["values"]
    first = job.entry("test", "D1")
    job.confirming(f"/entries/{first.pk}/void/", job.about(first))
    assert job.verdicts("lot")["C"] == "pass"


def test_an_approved_lot_keeps_the_counts_that_it_rested_on(job):
    job.saved("/lots/new/", {"token": "b", "name": "B", "v.spec": "Fill"})
    job.saved("/tests/new/", gauge(job, "G1", 5, "B"))
    job.act(job.entry("lot", "B"), "approve")
    job.confirming("/tests/new/", gauge(job, "G3", 5, density_count="2526", density_count_mean="2500"))
    lot = job.get("/lots/report.json?spec=Fill").json()["lots"][1]
    assert (lot["verdict"], [finding["code"] for finding in lot["findings"]]) == ("pass", ["approved", "check-again"])
