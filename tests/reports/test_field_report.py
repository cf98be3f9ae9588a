"""The field report as a client reads it. The maximum is 2000, so a bulk density of 2145 at 10 % is 97.5 %."""

import pytest
from pypdf import PdfReader

from soilcompact import field_control, save

LOG = """\
test,location,lift,elevation,tested by,gauge,bulk density (kg/m3),water content (%),moisture offset (%),\
offset applied,status,result,retest of
T1,0+100,3,102.45,Crew A,G-101,2145,11.5,-1.5,no,,Pass,
T2,0+200,3,102.55,Crew B,G-202,1980,10,0,no,,Fail,
T3,0+300,3,102.65,Crew A,G-101,1870,10,0,no,Void,,
T4,0+400,3,102.75,Crew A,G-101,2156,10,0,no,,Fail,
T5,0+260,3,102.55,Crew A,G-101,2167,10,0,no,,Pass,T2
"""
ACCEPTED = ["T3:marked-void=Probe struck a pipe", "T4:log-differs=Marked against the old limit"]


def squeezed(text):
    return "".join(text.split())


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    def text_of(log, **arguments):
        folder = tmp_path_factory.mktemp("report")
        (folder / "log.csv").write_text(log)
        result = field_control(folder / "log.csv", mdd="2000 kg/m3", omc=10, min_compaction=95, **arguments)
        save(result, folder / "out.pdf")
        return squeezed("".join(page.extract_text() for page in PdfReader(folder / "out.pdf").pages))

    return text_of


@pytest.fixture(scope="module")
def failed(report):
    return report(LOG, accept=ACCEPTED)


def test_the_verdict_comes_first_then_the_results_then_the_failures(failed):
    parts = ("The lot fails", "Results", "0+400", "Open failures, and what to do", "Voided or set aside")
    places = [failed.index(squeezed(part)) for part in parts]
    assert places == sorted(places)


@pytest.mark.parametrize(
    "phrases",
    [
        ("0+100", "Lift 3", "El. 102.45"),
        ("Crew A", "Crew B", "G-101", "G-202"),
        ("Moisture offset", "-1.5"),
        ("Probe struck a pipe", "Marked against the old limit", "doubt accepted"),
        ("Compaction of 90.0 % is below", "T5 does not clear it", "60 m away"),  # 1980 / 1.10 / 2000
        ("3 of 4 verdicts",),  # Only T4 differs.
    ],
    ids=["place", "tester", "offset", "acceptances", "failure", "reproduced"],
)
def test_it_shows_what_a_client_would_ask(failed, phrases):
    assert [phrase for phrase in phrases if squeezed(phrase) not in failed.replace("−", "-")] == []


def test_a_void_test_is_shown_with_what_it_read(failed):
    # 1870 / 1.10 / 2000 = 85 %.
    assert squeezed("Test T3 It read 85.0 % compaction") in failed.partition("Voidedorsetaside")[2]


def test_a_pass_above_a_failure_says_why(report):
    # 99 and 94 % have a mean of 96.5.
    text = report("test,dry density (kg/m3)\nT1,1980\nT2,1880", lot_rule="mean")
    above, _, below = text.partition("Results")
    assert squeezed("The lot passes, ") in above and squeezed("passes on its statistics") in above
    assert squeezed("The lot's statistical rule allows this") in below.replace("’", "'")


def test_a_plain_pass_has_no_reservation_and_no_failures(report):
    text = report("test,dry density (kg/m3)\nT1,1980\nT2,1940", lot_rule="mean")
    assert "Thelotpasses" in text
    assert [phrase for phrase in ("Thelotpasses,", "Openfailures", "Voided", "accepted") if phrase in text] == []
