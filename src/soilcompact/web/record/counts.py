"""A gauge's standard count holds for its whole day, in every lot, and is checked against the four days before."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property

from django.db.models import F, Min

from soilcompact.field.counts import COUNTS, DAYS_IN_THE_MEAN
from soilcompact.web.models import Entry, Revision, counts_in, day_of
from soilcompact.web.record.readings import Data
from soilcompact.web.record.writing import batches

KEPT = ("date", *COUNTS, *COUNTS.values())


def _only_counts(data: Data) -> Data:
    return {"name": data["name"], "values": {k: data["values"][k] for k in KEPT if k in data["values"]}, "units": {}}


class Counts:
    """The first test of each day that has a count, among the stored tests and then those of a file in preview."""

    def __init__(self, unstored: Iterable[Data] = ()) -> None:
        self.unstored = unstored
        self.loaded: dict[int, Data] = {}

    @cached_property
    def firsts(self) -> list[tuple[list[str], dict[str, int]]]:
        """For each kind of count, its days in order, and each day's first test."""
        stored = Entry.objects.filter(counts__gt=0).values_list("day", "counts").annotate(first=Min("pk"))
        rows = sorted(stored.order_by(), key=lambda row: row[2])
        for data in self.unstored:
            if counts := counts_in(data):
                rows.append((day_of(data), counts, number := -len(rows) - 1))
                self.loaded[number] = data
        kinds = [{day: pk for day, counts, pk in reversed(rows) if counts >> bit & 1} for bit in range(len(COUNTS))]
        return [(sorted(by_day), by_day) for by_day in kinds]

    def bearing_on(self, tests: Iterable[Data]) -> list[Data]:
        wanted: set[int] = set()
        for day in set(map(day_of, tests)) - {""}:
            for days, by_day in self.firsts:
                start = max(bisect_left(days, day) - DAYS_IN_THE_MEAN, 0)
                wanted.update(by_day[one] for one in days[start : bisect_right(days, day)])
        for batch in batches(wanted - self.loaded.keys()):
            self.loaded.update(Entry.objects.filter(pk__in=batch).values_list("pk", "data"))
        return [_only_counts(self.loaded[pk]) for pk in sorted(wanted, key=lambda pk: (pk < 0, abs(pk)))]


def _before_and_after(tests: list[Entry]) -> Iterator[Data]:
    yield from (test.data for test in tests)
    for batch in batches(test.pk for test in tests if test.version > 1):
        yield from Revision.objects.filter(entry__in=batch, number=F("entry__version") - 1).values_list(
            "data", flat=True
        )


def lots_resting_on_counts(tests: list[Entry]) -> set[str]:
    """Those whose verdicts may move, now that these tests have changed."""
    changed = {day_of(data) for data in _before_and_after(tests) if counts_in(data)}
    moved, lots = set(changed), set[str]()
    for days, _ in Counts().firsts if changed else ():
        for day in changed:
            moved.update(days[(after := bisect_right(days, day)) : after + DAYS_IN_THE_MEAN])
    for batch in batches(moved):
        lots.update(Entry.objects.filter(day__in=batch).values_list("lot", flat=True))
    return lots
