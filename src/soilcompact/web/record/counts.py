"""The gauges' standard counts. Each is checked against its gauge's whole history, whichever lots that is in."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django.db import connection

from soilcompact.field.counts import CountHistory, StandardCount, standard_counts, with_counts_checked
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


def _only_counts(test: EntryData) -> FieldReading:
    values = {key: test["values"][key] for key in OF_A_COUNT if key in test["values"]}
    return field_reading({"name": "", "values": values, "units": {}})


def _occasion(r: FieldReading) -> str:
    """Return all that decides which counts a gauge test rests on."""
    parts = (loosely(r.gauge or ""), (r.date or "")[:10], r.density_count, r.moisture_count)
    return "|".join(str(part or "") for part in parts)


class Counts:
    """Those of the stored tests, and then of tests that are being typed or previewed, which may replace one."""

    def __init__(self, unstored: Iterable[EntryData] = (), replaced: int | None = None) -> None:
        self.unstored, self.replaced = unstored, replaced

    @cached_property
    def checked(self) -> list[StandardCount]:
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
        return standard_counts(reading for _, reading in sorted(rows, key=lambda row: row[0]))

    @cached_property
    def history(self) -> CountHistory:
        return CountHistory(self.checked)

    def bearing_on(self, tests: Iterable[EntryData]) -> dict[str, list[dict[str, Any]]]:
        """Return the counts by occasion. In one list, a count that bears on one test could be taken for another's."""
        found = {}
        for reading in map(field_reading, tests) if self.checked else ():
            if _occasion(reading) not in found and (counts := self.history.bearing_on(reading)):
                found[_occasion(reading)] = [count._asdict() for count in counts]
        return found


def with_counts_of(basis: LotBasis, readings: Sequence[FieldReading]) -> Sequence[FieldReading]:
    """An older approval has rows of the log under "counts", which are checked together with the lot's own."""
    if "counts" in basis:
        return with_counts_checked(readings, standard_counts([*map(field_reading, basis["counts"]), *readings]))
    if not basis["standard_counts"]:
        return readings
    checked: list[FieldReading] = []
    for reading in readings:
        counts = [StandardCount(**count) for count in basis["standard_counts"].get(_occasion(reading), ())]
        checked += with_counts_checked([reading], counts)
    return checked


def _rejected_for(reading: FieldReading, history: CountHistory) -> list[StandardCount]:
    return [count for count in history.bearing_on(reading) if count.is_rejected]


def _days_moved(before: list[StandardCount], now: list[StandardCount]) -> set[str]:
    """Only a rejected count moves a verdict: on its own day, and on any that has no count and falls back on it."""
    if not any(count.is_rejected for count in (*before, *now)):
        return set()
    moved = {count.day for count in set(before) ^ set(now) if count.is_rejected}
    gauges = {"", ANOTHER_GAUGE, *(count.gauge for count in (*before, *now))}
    old, new = CountHistory(before), CountHistory(now)
    for day in set(Entry.objects.values_list("day", flat=True).distinct()) - moved:
        tests = (FieldReading("", date=day, gauge=gauge) for gauge in gauges)
        if any(_rejected_for(test, old) != _rejected_for(test, new) for test in tests):
            moved.add(day)
    return moved


def lots_moved_by(counts: Counts) -> set[str]:
    """Return the lots whose verdicts may have moved since the counts were last judged with, and note these counts."""
    last = Setting.objects.filter(key=LAST_JUDGED).values_list("value", flat=True).first() or "[]"
    now = json.dumps(counts.checked)
    if now == last:
        return set()
    Setting.objects.update_or_create(key=LAST_JUDGED, defaults={"value": now})
    lots: set[str] = set()
    for batch in batches(_days_moved([StandardCount(*count) for count in json.loads(last)], counts.checked)):
        lots.update(Entry.objects.filter(day__in=batch, kind="test", voided=False).values_list("lot", flat=True))
    return lots
