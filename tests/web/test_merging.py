"""Two people's edits to one entry, and what an edit leaves alone."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilcompact.web.models import Entry, Revision
from soilcompact.web.record.file import open_project
from soilcompact.web.record.merging import merged

HERE = Path(__file__).parent


def edit_at_once(app, entry, first, second, **more):
    form = app.form_at(f"{entry.url}edit/") | {"why": "Checked"}
    app.saved(f"{entry.url}edit/", form | first)
    answer = app.send(f"{entry.url}edit/", form | second, **more)
    entry.refresh_from_db()
    return answer


def test_edits_to_different_fields_both_stand(job):
    test = job.entry("test", "T1")
    edit_at_once(job, test, {"v.location": "0+020"}, {"v.water_content": "12.5"})
    assert (test.version, test.data["values"]["location"], test.data["values"]["water_content"]) == (3, "0+020", "12.5")


def test_edits_to_different_cells_of_a_grid_both_stand(job):
    curve = job.entry("curve", "Clay")
    first, second = ["7.9", "10", "12", "14", "16"], ["8", "10", "12", "14", "16.1"]
    edit_at_once(job, curve, {"p.water_content": first}, {"p.water_content": second})
    assert [point["water_content"] for point in curve.data["points"]] == ["7.9", "10", "12", "14", "16.1"]


def test_a_change_is_not_joined_to_rows_that_somebody_has_moved(job):
    moved_up = {"p.water_content": ["10", "12", "14", "16"], "p.dry_density": ["1.80", "1.85", "1.80", "1.70"]}
    curve, second_left_out = job.entry("curve", "Clay"), {"p.exclude": ["", "Stone"]}
    assert edit_at_once(job, curve, moved_up, second_left_out).status_code == 409


def test_a_figure_is_never_joined_with_somebody_elses_unit(job):
    in_pcf = {"v.dry_density": "111.1", "u.dry_density": "pcf"}
    assert edit_at_once(job, job.entry("test", "T1"), in_pcf, {"v.dry_density": "1.79"}).status_code == 409
    in_kg = {"p.dry_density": ["1700", "1800", "1850", "1800", "1700"], "u.dry_density": "kg/m³"}
    sixth = {"p.dry_density": ["1.70", "1.80", "1.85", "1.80", "1.70", "1.6"]}
    assert edit_at_once(job, job.entry("curve", "Clay"), in_kg, sixth).status_code == 409


def test_overruling_one_field_keeps_their_other_changes(job):
    test = job.entry("test", "T1")
    edit_at_once(job, test, {"v.location": "0+020", "v.lift": "2"}, {"v.lift": "3"}, shown="2")
    assert (test.data["values"]["location"], test.data["values"]["lift"]) == ("0+020", "3")


VALUES = st.dictionaries(st.sampled_from(["lift", "zone", "soil", "gauge"]), st.sampled_from("abc"))


@given(VALUES, VALUES, VALUES)
def test_a_merge_loses_no_change_or_else_is_a_clash(opened, theirs, mine):
    data, is_clash = merged(*({"name": "T1", "values": values, "units": {}} for values in (opened, theirs, mine)))
    changes = [
        (key, side.get(key)) for side in (theirs, mine) for key in opened | side if side.get(key) != opened.get(key)
    ]
    assert is_clash == any(data["values"].get(key) != text for key, text in changes)


def assert_untouched_forms_save_nothing(app):
    entries = Entry.objects.filter(kind__in=("curve", "test", "lot", "spec"), voided=False, approved=False)
    before = Revision.objects.count()
    for entry in entries:
        if app.get(f"{entry.url}edit/").status_code == 200:
            answer = app.send(f"{entry.url}edit/", app.form_at(f"{entry.url}edit/"), why="Nothing")
            now = Entry.objects.get(pk=entry.pk).data
            assert ("HX-Redirect" in answer, now) == (True, entry.data), app.words(answer)
    assert (len(entries) > 0, Revision.objects.count()) == (True, before)


@pytest.mark.parametrize("sheet", sorted(HERE.glob("forms/*/*")), ids=lambda path: path.name)
def test_an_untouched_form_of_an_imported_entry_fills_in_nothing(app, sheet):
    kind = "curve" if sheet.parent.name == "lab" else "test"
    app.store(sheet, kind=kind, date_order="dmy" if "us-" not in sheet.name else "mdy", spec="UFC backfill")
    assert_untouched_forms_save_nothing(app)


@pytest.mark.parametrize("export", ["format-1.json", "format-2-accepted.json"])
def test_nor_does_that_of_a_stored_one(app, cli, tmp_path, export):
    cli("project", "import", "old", HERE / "stored" / export)
    open_project(tmp_path / "old")
    assert_untouched_forms_save_nothing(app)
