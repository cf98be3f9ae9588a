"""Laws that hold for any log. The maximum is 2000 kg/m³ at 10 %, so a dry density of 1900 is on the limit of 95 %."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soilcompact import field_control

BULK, DRY, WATER, COUNT = "bulk density (kg/m3)", "dry density (kg/m3)", "water content (%)", "density standard count"
RULES = [
    {"lot_rule": "each"},
    {"lot_rule": "mean"},
    {"lot_rule": "morth"},
    {"lot_rule": "characteristic"},
    {"lot_rule": "pwl", "min_pwl": 60},
]
# Each gives the cells that add one doubt to a row.
DOUBTS = {
    "void": lambda row: {"status": "VOID"},
    "failed by the log": lambda row: {"result": "FAIL"},
    "marked": lambda row: {"suspect": "probe bent"},
    "a lower dry density": lambda row: {DRY: round(row[BULK] / (1 + row[WATER] / 100)) - 60},
    "a higher dry density": lambda row: {DRY: round(row[BULK] / (1 + row[WATER] / 100)) + 60},
    "a lower compaction": lambda row: {"compaction (%)": 91.3},
    "a higher compaction": lambda row: {"compaction (%)": 101.3},
    "a higher maximum": lambda row: {"mdd (kg/m3)": 2080},
    "a lower maximum": lambda row: {"mdd (kg/m3)": 1900},
    "a higher requirement": lambda row: {"required compaction (%)": 98},
    "a small hole": lambda row: {"hole volume (cm3)": 300},
    "a rejected count": lambda row: {COUNT: 2900, "density count mean": 2800},
}


@st.composite
def logs(draw, densities=st.integers(1840, 2010), with_retests=True):
    """Two lots of dated tests, some of them retested once or twice, on the same day or a later one."""
    rows = []
    for number in range(1, draw(st.integers(3, 7)) + 1):
        place = {"lot": draw(st.sampled_from("AAB")), "location": f"{number}+000", "lift": draw(st.integers(1, 2))}
        day, first = draw(st.integers(1, 3)), f"T{number}"
        for turn in range(draw(st.sampled_from([1, 1, 2, 3] if with_retests else [1]))):
            w, day = draw(st.integers(85, 115)) / 10, day + draw(st.integers(0, 1)) * bool(turn)
            name = draw(st.sampled_from([f"R{number}{turn}", first])) if turn else first
            readings = {BULK: round(draw(densities) * (1 + w / 100)), WATER: w}
            rows.append(
                {"test": name, "retest of": first if turn else "", "date": f"2026-03-0{day}"} | place | readings
            )
    return rows


def judged(rows, rule):
    columns = {header: [row.get(header, "") for row in rows] for row in rows for header in row}
    return field_control(columns, mdd="2000 kg/m3", omc=10, min_compaction=95, moisture_window="-2:2", **rule)


def passing(rows, rule):
    return {lot.id for lot in judged(rows, rule).lots if lot.verdict == "pass" and lot.id}


def changed(rows, at, cells):
    return [row | cells if number == at else row for number, row in enumerate(rows)]


@pytest.mark.parametrize("doubt", DOUBTS)
@settings(max_examples=25)
@given(logs(), st.sampled_from(RULES), st.data())
def test_adding_a_doubt_never_turns_a_lot_into_a_pass(doubt, rows, rule, data):
    at = data.draw(st.integers(0, len(rows) - 1))
    assert passing(changed(rows, at, DOUBTS[doubt](rows[at])), rule) <= passing(rows, rule)


@pytest.mark.parametrize("header", [BULK, WATER, "date", "lot", "lift"])
@settings(max_examples=40)
@given(logs(), st.sampled_from(RULES), st.data())
def test_blanking_a_reading_never_turns_a_lot_into_a_pass(header, rows, rule, data):
    at = data.draw(st.integers(0, len(rows) - 1))
    assert passing(changed(rows, at, {header: ""}), rule) <= passing(rows, rule)


@settings(max_examples=80)
@given(logs(), st.sampled_from(RULES), st.integers(0, 1000))
def test_the_order_of_dated_rows_changes_no_lots_verdict(rows, rule, seed):
    shuffled = random.Random(seed).sample(rows, len(rows))
    before, after = ({lot.id: lot.verdict for lot in judged(one, rule).lots} for one in (rows, shuffled))
    assert before == after


@settings(max_examples=80)
@given(logs(st.integers(1925, 2040), with_retests=False), st.sampled_from([0, 1]))
def test_a_clean_log_with_all_its_rounded_working_raises_no_doubt(rows, decimals):
    for row in rows:
        dry = row[BULK] / (1 + row[WATER] / 100)
        row |= {DRY: round(dry), "mdd (kg/m3)": 2000, "compaction (%)": round(dry / 20, decimals)}
        row |= {"required (%)": 95, "result": "Pass", COUNT: 2800 + int(row["date"][-1]) * 5}
    result = judged(rows, RULES[0])
    findings = [finding for owner in (result, *result.tests, *result.lots) for finding in owner.findings]
    assert [finding for finding in findings if finding.severity != "note"] == []
    assert {lot.verdict for lot in result.lots} == {"pass"}
    assert result.log_check.figures_reproduced == result.log_check.verdicts_reproduced == len(rows)
