"""A lot that was held is still held when our own file is judged again, and one that passed still passes."""

import pytest
from python_ags4 import AGS4

from soilcompact import field_control, save

GAUGE = "test,lot,bulk density (kg/m3),water content (%)"
# 2145 / 1.10 = 1950, which is 97.5 % of 2000. Each is the further columns, and the rows of a lot that must be held.
HELD = {
    "own maximum": ("mdd (kg/m3)", "2145,10,2000", "2145,10,2100"),  # 92.9 %
    "dry density": ("dry density (kg/m3)", "2145,10,1950", "2145,10,1850"),
    "offset": ("moisture offset (%)", "2145,10,0", "2110,12,-2"),  # 94.2 % if it was applied already
    "count": ("date,density standard count", "2145,10,2026-03-01,3000", "2145,10,2026-03-02,3100"),
    "effort": ("standard", "2145,10,ASTM D1557", "2145,10,ASTM D698"),
    "remark": ("remarks", "2145,10,", "2145,10,Gauge fault"),
    "result": ("result", "2145,10,Pass", "2145,10,Fail"),
    "unread result": ("result", "2145,10,Pass", "2145,10,Query"),
    "lot result": ("lot result", "2145,10,Rejected", "2145,10,Rejected"),
    "compaction": ("compaction (%)", "2145,10,97.5", "2145,10,93.1"),
    "requirement": ("required compaction (%)", "2145,10,95", "2145,10,98"),
    "air": ("gs,max air voids (%)", "2145,10,2.7,10", "2145,10,2.7,5"),  # 8.3 %
    "zone": ("zone", "2145,10,General fill", "2145,10,Subgrade"),
    "unknown zone": ("zone", "2145,10,General fill", "2145,10,Road box"),
    "elsewhere": ("retest of,location", "2000,10,,0+100", "2145,10,T1,0+200"),
    "easting": ("retest of,easting", "2000,10,,500", "2145,10,T1,600"),
    "deeper": ("retest of,depth", "2000,10,,1 m", "2145,10,T1,2 m"),
    "earlier": ("retest of,date,time", "2000,10,,2026-03-02,14:00", "2145,10,T1,2026-03-02,09:00"),
    "hilf": ("peak converted wet density (kg/m3)", "2145,10,2200", "2145,10,2300"),  # 93.3 %
}
SPEC = 'min_compaction_pct = 95\neffort = "modified"\n'
ZONE = '[[zone]]\nname = "Subgrade"\nmin_compaction_pct = 98'


@pytest.fixture
def twice(write, tmp_path):
    """Returns the verdicts on a log's lots, and on those of the file that we write from it."""

    def verdicts(log, kind, spec=SPEC, accept=()):
        asked = {"mdd": "2000 kg/m3", "omc": 10, "spec": write(spec, "spec.toml")}
        result = field_control(write(log), accept=accept, **asked)
        save(result, tmp_path / f"out.{kind}")
        return [[lot.verdict for lot in one.lots] for one in (result, field_control(tmp_path / f"out.{kind}", **asked))]

    return verdicts


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
@pytest.mark.parametrize("cause", HELD)
def test_a_held_lot_stays_held(twice, cause, kind):
    columns, first, second = HELD[cause]
    spec = SPEC + ZONE if "zone" in cause else SPEC
    (before,), (after,) = twice(f"{GAUGE},{columns}\nT1,A,{first}\nT2,A,{second}", kind, spec)
    assert "pass" not in (before, after)


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_a_cleared_failure_stays_cleared_and_an_offset_is_not_added_again(twice, kind):
    # With the offset, T2 is 2102 / 1.10 = 1911. Added twice it would be 1877.
    columns = "retest of,location,lift,date,time,moisture offset (%),offset applied"
    rows = "T1,A,2000,8,,0+100,2,2026-03-02,09:00,2,no\nT2,A,2102,8,T1,0+105,2,2026-03-02,14:00,2,no"
    assert twice(f"{GAUGE},{columns}\n{rows}", kind) == [["pass"], ["pass"]]


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ags"])
def test_an_acceptance_is_not_carried_over_to_the_next_reader(twice, kind):
    log = "test,hole volume (cm3),wet soil (g),water content (%)\nT1,500,1072.5,10"
    assert twice(log, kind, accept="hole-too-small=Fine sand") == [["pass"], ["incomplete"]]


def test_the_headings_for_verdicts_break_no_rule_of_ags4(write, tmp_path):
    columns = {
        "time": ("09:30", "IDEN_TIME", "09:30"),
        "elevation": ("102.5", "IDEN_LEVL", "102.5"),
        "zone": ("Core", "IDEN_ZONE", "Core"),
        "material": ("Clay", "IDEN_SOIL", "Clay"),
        "gauge": ("G-101", "IDEN_GAUG", "G-101"),
        "tested by": ("Crew A", "IDEN_TECH", "Crew A"),
        "peak converted wet density (kg/m3)": ("2200", "IDEN_PCWD", "2.200"),
        "moisture variation (%)": ("1.5 dry", "IDEN_MVAR", "-1.5"),
        "compaction (%)": ("97.5", "IDEN_LCMP", "97.5"),
        "required compaction (%)": ("96", "IDEN_LREQ", "96.0"),
        "result": ("Fail", "IDEN_LRES", "fail"),
        "lot result": ("Rejected", "IDEN_LLOT", "Y"),
    }
    log = f"{GAUGE},{','.join(columns)}\nT1,A,2145,10,{','.join(cell for cell, _, _ in columns.values())}"
    path = tmp_path / "out.ags"
    save(field_control(write(log), min_compaction=95, accept='log-differs=Its "fail" is of ±2 %, not ours'), path)
    assert [rule for rule in AGS4.check_file(str(path)) if rule.startswith(("AGS", "Valid"))] == []
    (row,) = AGS4.AGS4_to_dataframe(str(path))[0]["IDEN"][2:].to_dict("records")
    assert [row[heading] for _, heading, _ in columns.values()] == [text for _, _, text in columns.values()]
    assert "log-differs" in row["IDEN_ACPT"]
