"""Laws that hold for any log. The maximum is 2000 kg/m³ at 10 %, so a dry density of 1900 is on the limit of 95 %.

The logs are seeded, and are given to the judging as readings, so that thousands can be tried in a few seconds.
"""

import random

import pytest

from soilcompact import InputError, field_control
from soilcompact.core.display import Display
from soilcompact.core.inputs import OtherReading
from soilcompact.field.case import Context
from soilcompact.field.control import judge_log
from soilcompact.field.counts import standard_counts, with_counts_checked
from soilcompact.field.readings import FieldReading, Stated
from soilcompact.field.reference import Reference, References
from soilcompact.field.spec_tables import spec_from_table
from soilcompact.readers.records.repeats import with_repeats_joined

LIMITS = {"min_compaction_pct": 95, "moisture_window_pct": [-2, 2]}
RULES = [{"lot_rule": rule} for rule in ("each", "each", "mean", "morth", "characteristic")]
RULES += [{"lot_rule": "pwl", "min_pwl_pct": 60}, {"tests_per_lift": 1}]
SPECS = [spec_from_table(LIMITS | rule, "A law") for rule in RULES]
LOGS_A_LAW = 250


def dry_of(r):
    return round(r.bulk_density[0] / (1 + r.water_content[0]))


DOUBTS = {
    "void": lambda r: {"stated": Stated(verdict="void")},
    "failed by the log": lambda r: {"stated": Stated(verdict="fail")},
    "marked": lambda r: {"suspect": "probe bent"},
    "a lower dry density": lambda r: {"dry_density": dry_of(r) - 60},
    "a higher dry density": lambda r: {"dry_density": dry_of(r) + 60},
    "a lower compaction": lambda r: {"stated": Stated(compaction_pct=91.3)},
    "a higher compaction": lambda r: {"stated": Stated(compaction_pct=101.3)},
    "a higher maximum": lambda r: {"mdd": 2080},
    "a lower maximum": lambda r: {"mdd": 1900},
    "a higher requirement": lambda r: {"stated": Stated(required_pct=98)},
    "a small hole": lambda r: {"hole_volume": 0.0003},
    "an offset": lambda r: {"dry_density": dry_of(r), "moisture_offset": -0.02},
    "a rejected count": lambda r: {"density_count": 2900, "density_count_mean": 2800},
    "a reading of the sheet": lambda r: {"other_readings": (OtherReading("Or is it?", (("water_content", (0.13,)),)),)},
}
BLANKS = {"bulk_density": (), "water_content": (), "date": None, "lot": None}


def made_up_log(seed):
    """Two lots of dated tests, some retested once or twice, on the same day or a later one."""
    choose, log = random.Random(seed), []
    for number in range(1, choose.randint(4, 9)):
        place = {"lot": choose.choice("AAB"), "location": f"{number}+000", "lift": choose.choice("12")}
        day, first = choose.randint(1, 3), f"T{number}"
        by_suffix = choose.random() < 0.4
        for turn in range(choose.choice([1, 1, 1, 2, 3])):
            w, dry = choose.randint(85, 115) / 1000, choose.choice([choose.randint(1840, 1899), *range(1905, 2010, 20)])
            day += choose.randint(0, 1) if turn else 0
            names = {"test": first}
            if turn:
                names = {"test": choose.choice([first, f"X{number}{turn}"]), "retest_of": first}
                if by_suffix and dry_of(log[-1]) > 1895:
                    break
                if by_suffix:
                    names = {"test": first + "AB"[turn - 1]}
            readings = {"bulk_density": (round(dry * (1 + w)),), "water_content": (w,)}
            log.append(FieldReading(**names, **place, **readings, date=f"2026-03-0{day}"))
    return log, choose.choice(SPECS), choose


def verdicts(log, spec):
    readings = with_repeats_joined(log)
    context = Context(spec, References((), Reference(None, 2000, 0.10)), Display(), 1000, False)
    result = judge_log(with_counts_checked(readings, standard_counts(readings)), context)
    return {lot.id: lot.verdict for lot in result.lots}


def passing(log, spec):
    try:
        return {lot for lot, verdict in verdicts(log, spec).items() if lot and verdict == "pass"}
    except InputError:
        return set()


def count_passes_lost(changes_for):
    """Checks that changing one test gains no pass, and returns how many passes it has cost."""
    lost = 0
    for seed in range(LOGS_A_LAW):
        log, spec, choose = made_up_log(seed)
        at = choose.randrange(len(log))
        before, after = (
            passing(log, spec),
            passing([*log[:at], log[at]._replace(**changes_for(log[at])), *log[at + 1 :]], spec),
        )
        assert after <= before, f"seed {seed}, test {log[at].test}"
        lost += len(before - after)
    return lost


@pytest.mark.parametrize("doubt", DOUBTS)
def test_adding_a_doubt_never_turns_a_lot_into_a_pass(doubt):
    lost = count_passes_lost(DOUBTS[doubt])
    assert lost or "higher" in doubt or "lower maximum" in doubt


@pytest.mark.parametrize("name", BLANKS)
def test_blanking_a_reading_that_the_verdict_needs_never_turns_a_lot_into_a_pass(name):
    assert count_passes_lost(lambda r: {name: BLANKS[name]})


def test_the_order_of_dated_rows_changes_no_lots_verdict():
    seen = set()
    for seed in range(4 * LOGS_A_LAW):
        log, spec, choose = made_up_log(seed)
        expected = verdicts(log, spec)
        assert verdicts(choose.sample(log, len(log)), spec) == expected, f"seed {seed}"
        seen |= set(expected.values())
    assert seen == {"pass", "fail", "incomplete"}


@pytest.mark.parametrize("seed", range(8))
def test_a_clean_log_with_all_its_rounded_working_raises_no_doubt(seed):
    choose, rows = random.Random(seed), []
    unit, size, decimals = choose.choice([("kg/m3", 1, 0), ("pcf", 16.018463, 1), ("t/m3", 1000, 2), ("g/cc", 1000, 3)])
    mdd, whole = round(2000 / size, decimals), choose.choice([0, 1])
    for number in range(40):
        dry, w, day = choose.uniform(1925, 2040) / size, choose.uniform(8.2, 11.8), number // 5 + 1
        figures = {"wet density": dry * (1 + w / 100), "dry density": dry, "maximum dry density": mdd}
        rows.append(
            {"test": f"T{number}", "lot": f"L{day}", "date": f"2026-03-0{day}", "moisture (%)": round(w, 1)}
            | {f"{label} ({unit})": round(value, decimals) for label, value in figures.items()}
            | {"optimum (%)": 10, "compaction (%)": round(dry / mdd * 100, whole), "required (%)": 95, "result": "Pass"}
            | {"density standard count": 2800 + day * 3}
        )
    result = field_control(rows, spec="log", moisture_window="-2:2")
    findings = [finding for owner in (result, *result.tests, *result.lots) for finding in owner.findings]
    assert [finding for finding in findings if finding.severity != "note"] == []
    assert {lot.verdict for lot in result.lots} == {"pass"}
    assert (result.log_check.figures_reproduced, result.log_check.verdicts_reproduced) == (40, 40)
