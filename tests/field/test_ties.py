"""Tests that have no ties do not bear on each other, so a part of a lot can be judged without the rest."""

import random

import pytest

from soilcompact.core.display import Display
from soilcompact.core.errors import InputError
from soilcompact.core.relations import WATER_DENSITY
from soilcompact.field.case import Context
from soilcompact.field.control import RestOfLot, judge_tests
from soilcompact.field.readings import FieldReading
from soilcompact.field.reference import Reference, References
from soilcompact.field.spec_tables import spec_from_table
from soilcompact.field.ties import TiedTests, relatives, ties_of

SPEC = spec_from_table({"min_compaction_pct": 95}, "The specification")
CONTEXT = Context(SPEC, References((), Reference(None, 1850, 0.12)), Display(), WATER_DENSITY, False)


def made_up_lot(seed):
    pick, readings = random.Random(seed).choice, {}
    for _ in range(16):
        number, other = pick(range(1, 15)), pick([*readings] or ["1"])
        names = [
            f"{number}",
            f"T{number}",
            f"t{number}",
            f"FD-0{number}",
            f"R{other}",
            *(other + end for end in "ABRL"),
        ]
        remarks = [f"Retest of {other}", f"See retest {number}", f"Retest {number}", "Retest", "Retest"]
        name = pick([f"{number}"] * 4 + names)
        readings[name] = FieldReading(
            name,
            lot="A",
            dry_density=pick([1700, 1720, 1800]),
            water_content=(0.12,),
            retest_of=pick([None] * 12 + [other]),
            remarks=pick([None] * 16 + remarks),
            location=pick([None] * 6 + [f"Pad {n}" for n in range(5)] + [f"{number}"]),
            test_number=pick([None] * 9 + [f"{pick(range(1, 15))}"]),
            date=pick([None, "2026-03-02", "2026-03-03"]),
        )
    return list(readings.values())


@pytest.mark.parametrize("hundred", range(3))
def test_a_test_and_its_relatives_are_judged_as_in_the_whole_lot(hundred):
    parts = 0
    for seed in range(100 * hundred, 100 * hundred + 100):
        readings = made_up_lot(seed)
        try:
            whole = judge_tests(readings, CONTEXT)
        except InputError:
            continue
        ties = dict(enumerate(map(ties_of, readings)))
        for rows in {tuple(sorted(relatives([ties[0], one], [TiedTests(ties)]))) for one in ties.values()}:
            styles = {test._plain_style for row, test in enumerate(whole) if row not in rows}
            part = judge_tests([readings[row] for row in rows], CONTEXT, rest=RestOfLot((), styles))
            assert part == [whole[row] for row in rows], seed
            parts += len(rows) < len(readings)
    assert parts > 200
