"""Logs that reuse a name. Against the job's 1.85 Mg/m³, 1.70 fails and 1.80 passes."""

import pytest

from soilcompact.web.models import Entry, Import

HEADER = "test,lot,location,dry density (Mg/m3),retest of,water content (%)\n"


@pytest.fixture
def take(job, write):
    def store(*rows, **options):
        log = write(HEADER + "".join(f"{row},12\n" for row in rows))
        answer = job.store(log, kind="test", spec="Fill", **options)
        words = job.words(answer)
        if answer.status_code == 409:
            job.store(log, kind="test", spec="Fill", confirmed=answer.context["digest"], **options)
        return words

    return store


def stored(key):
    tests = Entry.objects.filter(kind="test", voided=False).exclude(lot="A")
    return {test.name: test.data["values"].get(key) for test in tests}


@pytest.fixture
def two_days(take):
    take("1,B,1+00,1.70,")
    take("1,B,5+00,1.71,", clash="both")


def test_a_retest_in_a_grown_file_follows_its_own_files_test(job, take, two_days):
    take("1,B,5+00,1.71,", "1R,B,,1.80,1")
    assert (stored("retest_of")["1R"], job.verdicts("lot")["B"]) == ("1 #2", "fail")


def test_a_lone_retest_is_placed_by_its_location_or_refused(take, two_days):
    assert 'may be "1" or "1 #2"' in take("1R,B,,1.80,1")
    take("1R,B,5+00,1.80,1")
    assert stored("retest_of")["1R"] == "1 #2"


def test_a_corrected_row_revises_the_namesake_that_it_is_most_like(take, two_days):
    take("1,B,5+00,1.72,", clash="revise")
    take("1,B,1+00,1.69,", clash="revise")
    assert stored("dry_density") == {"1": "1.69", "1 #2": "1.72"}


def test_the_preview_shows_what_differs(job, write, two_days):
    words = job.words(job.upload(write(HEADER + "1,B,5+00,1.72,,12\n")))
    assert "1 #2, lot B" in words
    assert "Dry density 1.71 Mg/m³ 1.72 Mg/m³" in words


def test_a_row_whose_lot_is_corrected_moves(job, take):
    take("1,B,1+00,1.80,")
    assert "Choose what to do" in take("1,C,1+00,1.80,")
    take("1,C,1+00,1.80,", clash="revise")
    assert (stored("lot"), job.verdicts("lot")) == ({"1": "C"}, {"A": "fail", "B": "", "C": "pass"})


def test_a_voided_row_does_not_come_back_unasked(job, take):
    take("1,B,1+00,1.80,")
    job.confirming(f"/entries/{job.entry('test', '1').pk}/void/", job.about(job.entry("test", "1")))
    assert "Choose what to do" in take("1,B,2+00,1.80,")
    take("1,B,2+00,1.80,", clash="revise")
    assert stored("lot") == {}


def test_a_typed_correction_is_not_overwritten_unseen(job, take):
    take("1,B,1+00,1.80,")
    test = job.entry("test", "1")
    job.saved(f"{test.url}edit/", job.test_form("1.81", **{"v.lot": "B", "v.location": "1+00"}) | job.about(test))
    assert "loses the correction typed to its dry density" in take("1,B,2+00,1.80,", clash="revise")


def test_a_copy_that_added_nothing_still_holds_its_rows(job, take):
    take("1,B,1+00,1.80,")
    take("1,B,1+00,1.800,")
    job.saved(f"/project/imports/{Import.objects.earliest('pk').pk}/withdraw/", why="Old copy")
    assert "1 item kept" in job.words("/project/")


def test_a_file_with_a_later_retest_is_not_withdrawn(job, take):
    take("1,B,1+00,1.70,")
    take("1R,B,1+00,1.80,1")
    assert "Void the retest" in job.words(
        job.send(f"/project/imports/{Import.objects.earliest('pk').pk}/withdraw/", why="x")
    )


def test_a_retest_takes_its_tests_own_maximum_and_not_the_projects_only_curve(job, write):
    header = "test,lot,mdd (Mg/m3),dry density (Mg/m3),retest of,water content (%)\n"
    job.store(write(header + "F1,B,2.00,1.80,,12\nR1,,,1.82,f1,12\n"), kind="test", spec="Fill")
    assert job.entry("test", "R1").standing.figures["compaction_pct"] == pytest.approx(91)


def test_the_retest_of_a_row_that_is_left_out_clears_no_other_test(take):
    take("1,B,1+00,1.70,")
    assert "would be left out" in take("1,B,5+00,1.71,", "1R,B,5+00,1.80,1", clash="skip")


def test_an_undated_retest_is_not_slipped_in_above_a_stored_one(take):
    take("1,B,,1.70,", "R2,B,,1.71,1")
    assert 'above the stored retest "R2"' in take("1,B,,1.70,", "R1,B,,1.80,1", "R2,B,,1.71,1")


def test_retests_with_the_same_name_and_readings_all_count(job, take):
    take("1,B,,1.70,", "1,B,,1.71,1", "1,B,,1.80,1", "1,B,,1.71,1")
    assert (len(stored("lot")), job.verdicts("lot")["B"]) == (4, "fail")


def test_a_corrected_first_test_is_not_taken_for_its_retest(take):
    take("1,B,,1.70,", "1,B,,1.80,1")
    take("1,B,,1.80,", clash="revise")
    assert (stored("dry_density"), stored("retest_of")) == ({"1": "1.8", "1 #2": "1.8"}, {"1": None, "1 #2": "1"})
