"""An engineer accepts a doubt. The test S is 1.80/1.85 = 97.3 %, and its tester has marked it as suspect."""

import pytest
from django.contrib.auth.models import User

from soilcompact.web.record.writing import new_token

WHY = "A sand cone beside it agreed"
LOG = "test,lot,proctor,dry density (Mg/m3),water content (%),"


def accept(app, entry, code, action="accept", **more):
    return app.send(f"/entries/{entry.pk}/doubts/{code}/{action}/", app.about(entry, WHY) | {"who": "Eve"} | more)


@pytest.fixture
def doubted(job):
    job.saved("/lots/new/", {"token": new_token(), "name": "B", "v.spec": "Fill"})
    job.saved("/tests/new/", job.test_form("1.80", name="S", **{"v.lot": "B", "v.suspect": "Stony surface"}))
    return job.entry("test", "S")


def standing(app):
    return app.verdicts("test")["S"], app.verdicts("lot")["B"]


def test_the_reason_is_told_wherever_the_verdict_is(job, doubted):
    assert standing(job) == ("suspect", "incomplete")
    assert list(job.get(doubted.url).context["doubts"]) == ["marked-suspect"]
    accept(job, doubted, "marked-suspect")
    assert standing(job) == ("pass", "pass")
    revision, lot = doubted.revisions.get(number=2), job.entry("lot", "B")
    assert (revision.action, revision.who, revision.why) == ("doubt accepted", "Eve", WHY)
    told = f"Accepted despite marked-suspect: {WHY} (Eve, {revision.when[:10]})"
    for text in (job.words(doubted.url), job.words(lot.url), job.pdf_words(f"{lot.url}report.pdf?read")):
        assert told in text
    assert "The lot passes, with a doubt that an engineer has accepted" in job.words(lot.url)
    for address in ("/tests/", "/lots/", "/"):
        assert job.words(address).count("pass, doubt accepted") == 1


def test_it_can_be_withdrawn(job, doubted):
    accept(job, doubted, "marked-suspect")
    accept(job, doubted, "marked-suspect", "withdraw")
    assert standing(job) == ("suspect", "incomplete")
    assert "Acceptance withdrawn by Eve" in job.words(doubted.url)
    assert "no such acceptance" in job.words(accept(job, doubted, "marked-suspect", "withdraw"))


def test_an_edit_drops_it(job, doubted):
    accept(job, doubted, "marked-suspect")
    assert "drops that acceptance" in job.words(f"{doubted.url}edit/")
    job.edit(doubted, {"v.dry_density": "1.81"})
    assert (standing(job), "accepted" in doubted.data) == (("suspect", "incomplete"), False)


def test_it_comes_from_no_form_field_and_no_sheet(job, doubted, write):
    job.edit(doubted, dict.fromkeys(("v.accepted", "accepted", "accept"), "marked-suspect=Fine"))
    job.store(write(f"{LOG}suspect,accepted\nF1,B,Clay,1.80,12,Stony,marked-suspect=Fine\n"))
    assert (job.verdicts("test")["S"], job.verdicts("test")["F1"]) == ("suspect", "suspect")


def test_a_technician_cannot(job, doubted):
    job.force_login(User.objects.create(username="tom"))
    assert "/accept/" not in job.get(doubted.url).text
    assert [accept(job, doubted, "marked-suspect", act).status_code for act in ("accept", "withdraw")] == [403, 403]
    assert standing(job) == ("suspect", "incomplete")


@pytest.mark.parametrize(
    ("name", "code", "more", "refusal"),
    [
        ("T2", "low-compaction", {}, "only a doubt can be accepted"),
        ("S", "hole-too-small", {}, "not held up by that doubt"),
        ("S", "marked-suspect", {"why": " "}, "Say why"),
        ("S", "marked-suspect", {"version": "7"}, "was changed after you opened"),
    ],
)
def test_refusals(job, doubted, name, code, more, refusal):
    test = job.entry("test", name)
    assert refusal in job.words(accept(job, test, code, **more))
    assert test.revisions.count() == 1


def test_an_approved_lot_is_closed_to_both(job, doubted):
    lot = job.entry("lot", "B")
    job.act(lot, "approve")
    assert "/accept/" not in job.get(doubted.url).text
    assert "frozen" in job.words(accept(job, doubted, "marked-suspect"))
    job.act(lot, "reopen")
    accept(job, doubted, "marked-suspect")
    job.act(lot, "approve")
    assert "frozen" in job.words(accept(job, doubted, "marked-suspect", "withdraw"))
    assert WHY in job.pdf_words(f"{lot.url}report.pdf")


def test_a_test_that_is_set_aside_is_no_open_failure(job, write):
    job.store(write(f"{LOG}result\nF1,B,Clay,1.60,12,void\nF2,B,Clay,1.80,12,pass\n"), spec="Fill")
    assert "F1" in job.words("/tests/?status=open")
    accept(job, job.entry("test", "F1"), "marked-void")
    assert job.verdicts("lot")["B"] == "pass"
    assert "F1" not in job.words("/tests/?status=open")
    assert "set aside" in job.words("/tests/")
    job.act(job.entry("lot", "B"), "approve")
    assert not job.entry("test", "F1").standing.is_open


def test_a_retest_elsewhere_clears_a_failure_only_once_it_is_accepted(job, write):
    rows = "F1,B,Clay,1.70,12,0+100,\nF2,B,Clay,1.80,12,0+140,F1\n"
    job.store(write(f"{LOG}location,retest of\n{rows}"), spec="Fill")
    assert (job.verdicts("test")["F2"], job.verdicts("lot")["B"]) == ("pass", "fail")
    accept(job, job.entry("test", "F2"), "retest-unlike")
    assert job.verdicts("lot")["B"] == "pass"


def test_a_lots_own_doubt_closes_none_of_its_tests(job, write):
    job.saved("/specs/new/", token=new_token(), name="Bulk", min_compaction_pct="95", volume_per_test="500 m3")
    job.store(write(f"{LOG}remarks\nF1,B,Clay,1.80,12,\n"), spec="Bulk")
    lot = job.entry("lot", "B")
    assert "Edit the lot, and give its volume" in job.words(lot.url)
    accept(job, lot, "not-determined")
    assert job.verdicts("lot")["B"] == "pass"
    assert WHY in job.pdf_words(f"{lot.url}report.pdf?read")
    assert "accepted" not in job.entry("test", "F1").standing.figures
    job.edit(lot, {"v.remarks": "Larger"})
    assert job.verdicts("lot")["B"] == "incomplete"


def test_a_doubt_that_only_the_statistics_turn_on(job, write):
    # Against 1.85 the mean of 1.74 and 1.78 is 95.1 %. F1 gives its own maximum, 1.86, and then the mean is 94.9 %.
    job.saved("/specs/new/", token=new_token(), name="Mean", min_compaction_pct="95", lot_rule="mean")
    job.store(write(f"{LOG}mdd (Mg/m3)\nF1,B,Clay,1.74,12,1.86\nF2,B,Clay,1.78,12,1.85\n"), spec="Mean")
    assert job.verdicts("lot")["B"] == "incomplete"
    accept(job, job.entry("test", "F1"), "readings-differ")
    page = job.words(job.entry("lot", "B").url)
    assert "passes, by statistics that outweigh a failed test and with a doubt that an engineer has accepted" in page
    assert WHY in page
