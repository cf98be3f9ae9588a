"""The gauges' standard counts. Each is checked against its gauge's whole history, whichever lots that is in."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Max

from soilcompact.field.counts import CountHistory, StandardCount, standard_counts, with_counts_checked
from soilcompact.field.density import may_be_gauge
from soilcompact.field.readings import FieldReading, loosely
from soilcompact.web.data import EntryData, LotBasis
from soilcompact.web.models import OF_A_COUNT, Entry, Setting, checksum_of_counts
from soilcompact.web.record.readings import field_reading
from soilcompact.web.record.writing import batches

# The setting that holds the counts as the standings were last judged with them.
LAST_JUDGED = "counts"
# Stands for any gauge that has no counts under its own name.
ANOTHER_GAUGE = "\0"
# It steps through the index from one checksum to the next. A GROUP BY would visit every test at every save.
FIRST_WITH_EACH_COUNT = """
    WITH RECURSIVE found(checksum) AS (
        SELECT 0 UNION ALL
        SELECT (SELECT MIN(counts) FROM web_entry WHERE counts > checksum) FROM found WHERE checksum IS NOT NULL
    )
    SELECT checksum, (SELECT id FROM web_entry WHERE counts = checksum AND id != %s ORDER BY day, id LIMIT 1)
    FROM found WHERE checksum > 0
"""
# A checksum stands for its content, so these hold in any project and after any change.
_READINGS: dict[int, FieldReading] = {}
HasMoved = Callable[[FieldReading], bool]


def _only_counts(test: EntryData) -> FieldReading:
    values = {key: test["values"][key] for key in OF_A_COUNT if key in test["values"]}
    return field_reading({"name": "", "values": values, "units": {}})


def _occasion(r: FieldReading) -> str:
    """Return all that decides which counts a gauge test rests on."""
    return _occasion_of(r.gauge, r.date, r.density_count, r.moisture_count)


@lru_cache(maxsize=256)
def _occasion_of(gauge: str | None, date: str | None, density: float | None, moisture: float | None) -> str:
    return "|".join(str(part or "") for part in (loosely(gauge or ""), (date or "")[:10], density, moisture))


class CheckedCounts(NamedTuple):
    counts: list[StandardCount]
    history: CountHistory
    text: str


@lru_cache(maxsize=16)
def _checked(readings: tuple[FieldReading, ...]) -> CheckedCounts:
    """Most saves bring no new count."""
    counts = standard_counts(readings)
    return CheckedCounts(counts, CountHistory(counts), json.dumps(counts))


class Counts:
    """Those of the stored tests, and then of tests that are being typed or previewed, which may replace one."""

    def __init__(self, unstored: Iterable[EntryData] = (), replaced: int | None = None) -> None:
        self.unstored, self.replaced = unstored, replaced
        self._by_occasion: dict[str, list[dict[str, Any]]] = {}

    @cached_property
    def checked(self) -> CheckedCounts:
        with connection.cursor() as cursor:
            cursor.execute(FIRST_WITH_EACH_COUNT, [self.replaced or 0])
            firsts = {checksum: pk for checksum, pk in cursor.fetchall() if pk}
        for batch in batches(pk for checksum, pk in firsts.items() if checksum not in _READINGS):
            for data in Entry.objects.filter(pk__in=batch).values_list("data", flat=True):
                _READINGS[checksum_of_counts(data)] = _only_counts(data)
        # Undated counts are taken in the order stored.
        rows = [(pk, _READINGS[checksum]) for checksum, pk in firsts.items() if checksum in _READINGS]
        place = self.replaced or max(firsts.values(), default=0) + 1
        distinct = {checksum_of_counts(data): data for data in self.unstored}
        rows += [(place, _only_counts(data)) for checksum, data in distinct.items() if checksum]
        return _checked(tuple(reading for _, reading in sorted(rows, key=lambda row: row[0])))

    def bearing_on(self, readings: Iterable[FieldReading]) -> dict[str, list[dict[str, Any]]]:
        """Return the counts by occasion. In one list, a count that bears on one test could be taken for another's."""
        found = {}
        for reading in readings if self.checked.counts else ():
            occasion = _occasion(reading)
            if occasion in found or not may_be_gauge(reading):
                continue
            if occasion not in self._by_occasion:
                self._by_occasion[occasion] = [count._asdict() for count in self.checked.history.bearing_on(reading)]
            if self._by_occasion[occasion]:
                found[occasion] = self._by_occasion[occasion]
        return found


@lru_cache(maxsize=1024)
def _has_findings(
    counts: tuple[StandardCount, ...],
    gauge: str | None,
    date: str | None,
    density: float | None,
    moisture: float | None,
) -> bool:
    """Most occasions have none, and their tests need not be checked one by one."""
    test = FieldReading("", gauge=gauge, date=date, density_count=density, moisture_count=moisture)
    return bool(with_counts_checked([test], counts)[0].findings)


def with_counts_of(basis: LotBasis, readings: Sequence[FieldReading]) -> Sequence[FieldReading]:
    """An older approval has rows of the log under "counts", which are checked together with the lot's own."""
    if "counts" in basis:
        return with_counts_checked(readings, standard_counts([*map(field_reading, basis["counts"]), *readings]))
    if not basis["standard_counts"]:
        return readings
    by_occasion = {
        occasion: tuple(StandardCount(**count) for count in counts)
        for occasion, counts in basis["standard_counts"].items()
    }
    checked = []
    for r in readings:
        counts = by_occasion.get(_occasion(r), ())
        if counts and _has_findings(counts, r.gauge, r.date, r.density_count, r.moisture_count):
            r = with_counts_checked([r], counts)[0]
        checked.append(r)
    return checked


def _held_against(test: FieldReading, history: CountHistory) -> list[StandardCount | str]:
    """Return each rejected count that a test rests on, and each kind of which it has no count of the day."""
    held: list[StandardCount | str] = []
    for count in history.bearing_on(test):
        if count.is_rejected:
            held.append(count)
        elif not count.day or count.day != (test.date or "")[:10]:
            held.append(count.kind)
    return held


def _days_moved(before: list[StandardCount], now: list[StandardCount], has_moved: HasMoved) -> set[str]:
    """A count bears on its own day, and on any that has no count and falls back on it."""
    moved = {count.day for count in set(before) ^ set(now) if count.is_rejected}
    old_days, new_days = ({(count.kind, count.gauge, count.day) for count in counts} for counts in (before, now))
    moved |= {day for _, _, day in old_days ^ new_days}
    has_same_gauges = {key[:2] for key in old_days} == {key[:2] for key in new_days}
    if has_same_gauges and not any(count.is_rejected for count in (*before, *now)):
        return moved
    gauges = {"", ANOTHER_GAUGE, *(count.gauge for count in (*before, *now))}
    for day in set(Entry.objects.values_list("day", flat=True).distinct()) - moved:
        if any(has_moved(FieldReading("", date=day, gauge=gauge)) for gauge in gauges):
            moved.add(day)
    return moved


def _tests_by_occasion(days: Sequence[str], last: int) -> Iterator[tuple[FieldReading, list[tuple[str, int]]]]:
    """Yield a test with no more than its gauge, date and counts, and the lot and number of each that has the same."""
    paths = ", ".join(f"'$.values.{key}'" for key in OF_A_COUNT)
    alike = defaultdict(list)
    with connection.cursor() as cursor:
        # The plus signs keep SQLite to the index of days.
        where = f"day IN ({', '.join(['%s'] * len(days))}) AND +kind = 'test' AND NOT voided AND +id <= %s"
        cursor.execute(f"SELECT json_extract(data, {paths}), lot, id FROM web_entry WHERE {where}", [*days, last])
        for text, lot, number in cursor.fetchall():
            alike[text].append((lot, number))
    for text, tests in alike.items():
        values = {key: value for key, value in zip(OF_A_COUNT, json.loads(text), strict=True) if value is not None}
        yield _only_counts({"name": "", "values": values}), tests


def tests_recounted(counts: Counts, judged_anyway: Collection[int]) -> dict[str, list[int]]:
    """Return by lot the tests of which the counts say otherwise than when last judged with, and note these counts."""
    last = Setting.objects.filter(key=LAST_JUDGED).values_list("value", flat=True).first() or "[]"
    now = counts.checked
    if now.text == last:
        return {}
    Setting.objects.update_or_create(key=LAST_JUDGED, defaults={"value": now.text})
    before = [StandardCount(*count) for count in json.loads(last)]
    history_before = CountHistory(before)

    def has_moved(test: FieldReading) -> bool:
        return _held_against(test, history_before) != _held_against(test, now.history)

    # The newest entries may be a whole import, which need not be read again.
    newest = Entry.objects.aggregate(last=Max("pk"))["last"] or 0
    while newest in judged_anyway:
        newest -= 1
    recounted = defaultdict(list)
    for days in batches(_days_moved(before, now.counts, has_moved)):
        for test, alike in _tests_by_occasion(days, newest):
            for lot, number in alike if has_moved(test) else ():
                recounted[lot].append(number)
    return recounted
