"""The lot and the curve of each test that a log leaves without one."""

from collections import defaultdict
from collections.abc import Mapping

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.field.declared_retests import add_declared_retests, may_be_a_retest
from soilcompact.field.readings import FieldReading, is_hilf, loosely
from soilcompact.field.reference import Reference, References
from soilcompact.web.models import Standing
from soilcompact.web.record.lookup import live, named


def _lacks_a_maximum(reading: FieldReading) -> bool:
    return not (reading.proctor or reading.mdd or is_hilf(reading))


def is_unplaced(reading: FieldReading) -> bool:
    return not reading.lot or _lacks_a_maximum(reading)


def _with_curves_spelled(readings: list[FieldReading]) -> list[FieldReading]:
    references = References((), None)
    references.curves = {name: Reference(name, None, None) for name in live("curve").values_list("name", flat=True)}
    spellings, spelled = {loosely(name): name for name in references.curves}, []
    for reading in readings:
        if reading.proctor and (reading.mdd or is_hilf(reading)) and reading.proctor not in references.curves:
            # As on the command line, a curve that the project has wins over the row's own maximum.
            reading = reading._replace(proctor=spellings.get(loosely(reading.proctor), reading.proctor))
        elif reading.proctor and not is_hilf(reading) and reading.proctor not in references.curves:
            if not references.curves:
                raise InputError(
                    f"{reading.place}: the curve {quoted(reading.proctor)} is not in the project. Import the curves "
                    "first, or give a maximum dry density and an optimum."
                )
            reading = reading._replace(proctor=(references.pick(reading) or Reference(None, None, None)).name)
        spelled.append(reading)
    return spelled


def with_curves(readings: list[FieldReading], fallback: str | None) -> list[FieldReading]:
    """Each test names its curve for good, so that a curve added later cannot change what it means."""
    # A retest takes the curve or the maximum of the test that it repeats, whenever it is judged.
    filled = [r._replace(proctor=fallback) if _lacks_a_maximum(r) and not r.retest_of else r for r in readings]
    return _with_curves_spelled(filled)


def _with_lots(readings: list[FieldReading], fallback: str) -> list[FieldReading]:
    """A retest with no lot takes that of the test that it repeats, in this file or in the project."""
    earlier: dict[str, set[str]] = defaultdict(set)
    for reading in readings:
        if not reading.retest_of:
            earlier[loosely(reading.test)].add(reading.lot or fallback)
    placed = []
    for reading in readings:
        lot = reading.lot or fallback
        if reading.retest_of and not reading.lot:
            stored = live("test").filter(name__iexact=reading.retest_of).values_list("lot", flat=True)
            lot, *others = lots = sorted(earlier.get(loosely(reading.retest_of)) or set(stored) or {fallback})
            if others:
                names = listed(map(quoted, lots), "or")
                raise InputError(f"{reading.place}: the test that this repeats may be in lot {names}. Fill in its lot.")
        if reading.retest_of:
            earlier[loosely(reading.test)].add(lot)
        placed.append(reading if reading.lot else reading._replace(lot=lot))
    return placed


def _stored_beside(readings: list[FieldReading]) -> list[FieldReading]:
    """Return the project's tests that the file does not name, each with no more than its lot and its curve."""
    names = {loosely(reading.test) for reading in readings}
    rows = Standing.objects.filter(kind="test").exclude(status="void").values_list("name", "lot", "uses")
    return [FieldReading(name, lot=lot, proctor=uses or None) for name, lot, uses in rows if loosely(name) not in names]


def _declared_firsts(readings: list[FieldReading], stored: list[FieldReading]) -> dict[int, str]:
    """Return by row the test that a remark or a name says it repeats.

    Whether that test failed is left to the judging, so that where a row goes does not depend on a specification.
    """
    linked = [*readings, *stored]
    add_declared_retests(linked, lambda test, first: "fail")
    return {row: first for row, r in enumerate(readings) if not r.retest_of and (first := linked[row].retest_of)}


def _curve_of_first(retest: FieldReading, tests: Mapping[tuple[str | None, str], FieldReading]) -> str | None:
    test, passed = retest, set()
    while _lacks_a_maximum(test) and test.retest_of and test.test not in passed:
        passed.add(test.test)
        test = tests.get((retest.lot, loosely(test.retest_of)), test)
    return None if test.mdd and not named("curve", test.proctor) else test.proctor


def placed(readings: list[FieldReading], lot: str, curve: str | None) -> list[FieldReading]:
    """Return the readings with `lot` and `curve` where they have none, unless they repeat a test that has its own."""
    blanks = [r for r in readings if not r.retest_of and is_unplaced(r)]
    stored = _stored_beside(readings) if any(map(may_be_a_retest, blanks)) else []
    firsts = _declared_firsts(readings, stored) if blanks else {}
    linked = list(readings)
    for row, first in firsts.items():
        # A row that an earlier import put in the lot for those with none stays there, or it would be stored twice.
        is_stored_apart = not linked[row].lot and named("test", linked[row].test, lot)
        linked[row] = linked[row]._replace(retest_of=first, lot=lot if is_stored_apart else linked[row].lot)
    linked = with_curves(_with_lots(linked, lot), curve)
    tests = {(r.lot, loosely(r.test)): r for r in (*stored, *linked)} if firsts else {}
    for row in firsts:
        r = linked[row]
        if _lacks_a_maximum(r):
            has_first = (r.lot, loosely(firsts[row])) in tests
            r = r._replace(proctor=_curve_of_first(r, tests) if has_first else curve)
        # The link itself is worked out whenever the lot is judged.
        linked[row] = r._replace(retest_of=None)
    return linked
