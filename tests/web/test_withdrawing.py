"""Files that follow each other. Against the job's 1.85 Mg/m³, 1.70 fails and 1.80 passes."""

import pytest

from soilcompact.web.models import Import

HEADER = "test,lot,proctor,dry density (Mg/m3),water content (%)\n"


@pytest.fixture
def take(job, write):
    def store(*rows, **options):
        log = write(HEADER + "".join(f"{name},B,Clay,{dry},12\n" for name, dry in map(str.split, rows)))
        if (answer := job.store(log, spec="Fill", **options)).status_code == 409:
            answer = job.store(log, spec="Fill", confirmed=answer.context["digest"], **options)
        return job.words(answer.get("HX-Redirect") or answer)

    return store


@pytest.fixture
def withdraw(job):
    def withdraw_file(number):
        address = f"/project/imports/{Import.objects.order_by('pk')[number - 1].pk}/withdraw/"
        if (answer := job.send(address, why="Wrong file")).status_code == 409:
            job.saved(address, why="Wrong file", confirmed=answer.context["digest"])
        return {name: verdict for name, verdict in job.verdicts("test").items() if name.startswith("F")}

    return withdraw_file


def correct(job, name, dry):
    test = job.entry("test", name)
    job.saved(f"{test.url}edit/", job.test_form(dry, **{"v.lot": "B"}) | job.about(test))


def test_rows_that_a_later_file_holds_stay_until_it_goes_too(job, take, withdraw):
    take("F1 1.70", "F2 1.80")
    take("F1 1.70", "F3 1.80")
    assert withdraw(1) == {"F1": "fail", "F3": "pass"}
    assert "2 field tests in the file were in the project already" in take("F3 1.80", "F1 1.70")
    assert withdraw(2) == {"F1": "fail", "F3": "pass"}
    assert withdraw(3) == {}
    assert list(job.verdicts("lot")) == ["A"]


def test_withdrawing_a_later_file_leaves_the_earlier_ones_rows(take, withdraw):
    take("F1 1.70")
    take("F1 1.70", "F2 1.80")
    assert withdraw(2) == {"F1": "fail"}


def test_a_revision_is_put_back_with_its_typed_correction(job, take, withdraw):
    take("F1 1.70")
    correct(job, "F1", "1.71")
    take("F1 1.80", clash="revise")
    assert withdraw(2) == {"F1": "fail"}
    assert job.entry("test", "F1").data["values"]["dry_density"] == "1.71"
    assert "Choose what to do" in take("F1 1.80")
    assert withdraw(1) == {}


def test_a_typed_test_comes_back(job, take, withdraw):
    take("F9 1.80")
    job.saved("/tests/new/", job.test_form("1.70", name="F1", **{"v.lot": "B"}))
    take("F1 1.80", clash="revise")
    assert withdraw(2) == {"F9": "pass", "F1": "fail"}
    correct(job, "F1", "1.72")
    take("F1 1.80", clash="revise")
    withdraw(3)
    assert job.entry("test", "F1").data["values"]["dry_density"] == "1.72"


def test_a_return_to_superseded_readings_is_asked_about(take, withdraw):
    take("F1 1.70")
    take("F1 1.80", clash="revise")
    assert "Choose what to do" in take("F1 1.70", "F2 1.80")
    take("F1 1.70", "F2 1.80", clash="revise")
    assert withdraw(3) == {"F1": "pass"}


def test_a_growing_log_does_not_undo_a_correction(job, take):
    take("F1 1.70")
    correct(job, "F1", "1.80")
    take("F1 1.70", "F2 1.80")
    assert job.verdicts("lot")["B"] == "pass"


def test_rows_that_were_left_out_can_be_taken_later(job, take):
    take("F1 1.70")
    assert "1 field test in the file was left out" in take("F1 1.80", "F2 1.80", clash="skip")
    take("F1 1.80", "F2 1.80", clash="revise")
    assert job.verdicts("test") == {"T1": "pass", "T2": "fail", "F1": "pass", "F2": "pass"}


def act(job, name, action):
    test = job.entry("test", name)
    if (answer := job.act(test, action)).status_code == 409:
        job.act(test, action, confirmed=answer.context["digest"])


def test_a_withdrawn_test_does_not_stand_for_later_rows(take, withdraw):
    take("F1 1.70")
    withdraw(1)
    take("F1 1.70")
    take("F1 1.80", clash="revise")
    assert "Choose what to do" in take("F1 1.70", "F2 1.80")


def test_a_void_test_is_put_back_too(job, take, withdraw):
    take("F1 1.70", "F2 1.80")
    take("F1 1.80", clash="revise")
    act(job, "F1", "void")
    assert withdraw(2) == {"F2": "pass"}
    act(job, "F1", "restore")
    assert job.verdicts("test")["F1"] == "fail"


def test_a_test_that_was_restored_stands_without_its_file(job, take, withdraw):
    take("F2 1.80")
    take("F1 1.70")
    withdraw(2)
    act(job, "F1", "restore")
    take("F1 1.80", clash="revise")
    assert withdraw(3) == {"F2": "pass", "F1": "fail"}


def test_a_withdrawal_lists_the_corrections_that_go_with_it(job, take):
    take("F1 1.80")
    correct(job, "F1", "1.70")
    asked = job.send(f"/project/imports/{Import.objects.get().pk}/withdraw/", why="Wrong file")
    assert "loses the correction typed to its dry density" in job.words(asked)
