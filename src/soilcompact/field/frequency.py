"""Whether a lot has been tested often enough: in all, for its area and its volume, and in each lift."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence

from soilcompact.core.errors import listed, quoted
from soilcompact.core.findings import Severity
from soilcompact.core.rounding import round_up
from soilcompact.core.steps import Working
from soilcompact.field.lot_rules import MIN_TESTS
from soilcompact.field.places import lift_key
from soilcompact.field.results import FieldTest
from soilcompact.field.specs import Specification

# Lifts that are numbered further apart than this are labelled, and not counted.
MAX_LIFTS_SKIPPED = 20


def grouped(tests: Iterable[FieldTest], key: Callable[[FieldTest], Hashable]) -> list[list[FieldTest]]:
    groups = defaultdict(list)
    for test in tests:
        groups[key(test)].append(test)
    return list(groups.values())


def _count_places(tests: Iterable[FieldTest]) -> int:
    """Rows that share a name, a day and a place may be one test."""
    return len({(test.id, test.date, test.location, test.lift, test.depth, test.elevation) for test in tests})


def _by_size(kind: str, size: float, size_a_test: float, severity: Severity, work: Working) -> int:
    if not size:
        message = (
            f'The number of tests cannot be checked against the {kind}. Give --lot-{kind}, or a "lot {kind}" column.'
        )
        work.find("not-determined", severity, message)
        return 0
    formula = f"{{n}} = {{lot:{kind}}} / {{{kind} a test:{kind}}}"
    return round_up(work.step(f"tests that the {kind} needs", formula, size / size_a_test, size, size_a_test))


def _untested_lifts(tests: Sequence[FieldTest]) -> list[str]:
    """Return the numbers that are missing between the lowest lift and the highest."""
    numbers = set()
    for test in tests:
        words = lift_key(test.lift) or ()
        if len(words) == 1 and words[0].isdecimal():
            numbers.add(int(words[0]))
    if not numbers or max(numbers) - min(numbers) - len(numbers) >= MAX_LIFTS_SKIPPED:
        return []
    return [str(number) for number in range(min(numbers), max(numbers)) if number not in numbers]


def _by_lift(tests: Sequence[FieldTest], sound: Sequence[FieldTest], a_lift: int, work: Working) -> int:
    if not all(test.lift for test in tests):
        work.find("not-determined", "error", 'The tests in each lift cannot be counted. Give every test its "lift".')
    short = _untested_lifts(tests)
    lifts = grouped((test for test in tests if test.lift), lambda test: lift_key(test.lift))
    needed = a_lift * (len(lifts) + len(short))
    sound_ones = set(map(id, sound))
    for lift in lifts:
        if _count_places(test for test in lift if id(test) in sound_ones) < a_lift:
            short.append(lift[0].lift or "")
    if short:
        message = f"Each lift needs {_tests(a_lift)}, and these have fewer: {listed(map(quoted, short))}."
        work.find("too-few-tests", "error", message)
    return needed


def _tests(count: int) -> str:
    return "1 sound test" if count == 1 else f"{count} sound tests"


def check_frequency(tests: Sequence[FieldTest], sound: Sequence[FieldTest], spec: Specification, work: Working) -> int:
    """Return the number of tests that the lot needs. `tests` are all on record, and `sound` are those that count."""
    needs = [spec.min_tests or 1, MIN_TESTS[spec.lot_rule]]
    if spec.area_per_test_m2:
        area = max(test._reading.lot_area or 0 for test in tests)
        # A minimum number beside it stands for a lot of ordinary size.
        severity: Severity = "warning" if spec.min_tests else "error"
        needs.append(_by_size("area", area, spec.area_per_test_m2, severity, work))
    if spec.volume_per_test_m3:
        volume = max(test._reading.lot_volume or 0 for test in tests)
        needs.append(_by_size("volume", volume, spec.volume_per_test_m3, "error", work))
    has = _count_places(sound)
    if has < max(needs):
        work.find("too-few-tests", "error", f"The lot needs {_tests(max(needs))} and has {has}.")
    if spec.tests_per_lift:
        needs.append(_by_lift(tests, sound, spec.tests_per_lift, work))
    return max(needs)
