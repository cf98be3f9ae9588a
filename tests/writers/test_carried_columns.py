"""Columns that nothing is computed with travel with their record to every output, as text."""

import csv

import openpyxl
import pytest
from pypdf import PdfReader

from soilcompact import field_control, proctor, save

LOG = """Test,Dry density (kg/m3),Moisture (%),Weather,Thickness (m),Shift,Roller
T1,1950,10,Light rain,12.50,Crew A,007
T2,1850,11,=1+1,13.25,Crew B,0420
"""
CARRIED = [
    {"Weather": "Light rain", "Thickness (m)": "12.50", "Shift": "Crew A", "Roller": "007"},
    {"Weather": "=1+1", "Thickness (m)": "13.25", "Shift": "Crew B", "Roller": "0420"},
]
TINS = ["007", "=1+1", "A3", "12.50", "A5"]
CURVE = "Moisture (%),Dry density (kg/m3),Tin no\n8,1700,{}\n10,1800,{}\n12,1850,{}\n14,1800,{}\n16,1700,{}\n"
FLAGS = ("--mdd", "2000 kg/m3", "--omc", 10, "--min-compaction", 95)
LIMITS = {"mdd": "2000 kg/m3", "omc": 10, "min_compaction": 95}


@pytest.fixture
def saved(tmp_path):
    def save_as(result, kind):
        save(result, tmp_path / f"out.{kind}")
        return tmp_path / f"out.{kind}"

    return save_as


@pytest.fixture
def log(write):
    return field_control(write(LOG), **LIMITS)


@pytest.fixture
def curve(write):
    return proctor(write(CURVE.format(*TINS)))


def csv_column(path, label):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row[label] for row in csv.DictReader(file)]


def workbook_column(path, label):
    """The value and the type of each cell under the first header of that name."""
    columns = (column for sheet in openpyxl.load_workbook(path) for column in sheet.iter_cols())
    return [(cell.value, cell.data_type) for cell in next(c for c in columns if c[0].value == label)[1:]]


def pdf_text(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_json_has_them_on_each_test(cli, write):
    assert [test["details"] for test in cli("field", write(LOG), *FLAGS, "--format", "json").json["tests"]] == CARRIED


def test_json_has_tin_numbers_on_each_point(cli, write):
    (test,) = cli("proctor", write(CURVE.format(*TINS)), "--format", "json").json["tests"]
    assert [point["details"] for point in test["points"]] == [{"Tin no": tin} for tin in TINS]


def test_the_terminal_and_the_report_show_them_beside_their_test(cli, write, tmp_path):
    shown = " ".join(cli("field", write(LOG), *FLAGS, "-o", "out.pdf").out.split())
    for text in (shown, pdf_text(tmp_path / "out.pdf")):
        assert "T1 Light rain 12.50 Crew A 007" in text
        assert "T2 =1+1 13.25 Crew B 0420" in text


def test_the_terminal_and_the_certificate_show_tin_numbers_beside_their_point(cli, write, tmp_path):
    shown = " ".join(cli("proctor", write(CURVE.format(*TINS)), "-o", "out.pdf").out.split())
    for text in (shown, pdf_text(tmp_path / "out.pdf")):
        assert "1 007 2 =1+1 3 A3 4 12.50 5 A5" in text


def test_csv_has_them_as_written_with_a_formula_disarmed(log, saved):
    path = saved(log, "csv")
    assert csv_column(path, "Weather") == ["Light rain", "'=1+1"]
    for label in ("Thickness (m)", "Shift", "Roller"):
        assert csv_column(path, label) == [test[label] for test in CARRIED]


def test_a_workbook_has_them_as_text_cells(log, saved):
    path = saved(log, "xlsx")
    for label in CARRIED[0]:
        assert workbook_column(path, label) == [(test[label], "s") for test in CARRIED]


def test_tin_numbers_reach_csv_and_a_workbook(curve, saved):
    assert csv_column(saved(curve, "csv"), "Tin no") == ["007", "'=1+1", "A3", "12.50", "A5"]
    assert workbook_column(saved(curve, "xlsx"), "Tin no") == [(tin, "s") for tin in TINS]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_they_come_back_from_our_own_files(log, saved, kind):
    back = field_control(saved(log, kind), **LIMITS)
    assert [{label: test.details.get(label) for label in CARRIED[0]} for test in back.tests] == CARRIED
    # By hand: 97.5 % and 92.5 % of 2000.
    assert [test.verdict for test in back.tests] == ["pass", "fail"]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_tin_numbers_come_back_from_our_own_files(curve, saved, kind):
    (test,) = proctor(saved(curve, kind)).tests
    assert [list(point.details.values()) for point in test.points] == [[tin] for tin in TINS]
