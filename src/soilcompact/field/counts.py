"""Each gauge's standard counts, and the tests that rest on a count that was rejected."""

import datetime
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding, Severity
from soilcompact.core.steps import pct
from soilcompact.field.density import may_be_gauge
from soilcompact.field.readings import FieldReading, loosely

# The columns of each kind of count, and of the mean that the log may give for it.
COUNTS = {"density_count": "density_count_mean", "moisture_count": "moisture_count_mean"}
MAX_DRIFT = {"density": 0.01, "moisture": 0.02}
COUNTS_IN_THE_MEAN = 4
# The density source is caesium-137. Its decay is allowed for where a gauge has not been counted for a month.
HALF_LIFE_DAYS, MIN_DAYS_OF_DECAY = 10_990, 30


class StandardCount(NamedTuple):
    """`mean` is what it is checked against. A gauge's first count has none. `day` is "" for an undated count."""

    kind: str
    gauge: str
    day: str
    value: float
    mean: float | None

    @property
    def drift(self) -> float:
        return abs(self.value - self.mean) / self.mean if self.mean else 0.0

    @property
    def is_rejected(self) -> bool:
        return self.drift > MAX_DRIFT[self.kind] + 1e-12


def _gauge_and_day(r: FieldReading) -> tuple[str, str]:
    """A gauge is known by its serial number, whatever words stand before it."""
    gauge = loosely(r.gauge or "")
    return re.sub(r"^\D*[ #:.](?=\d{3})", "", gauge), (r.date or "")[:10]


def _own_counts(r: FieldReading) -> Iterable[StandardCount]:
    gauge, day = _gauge_and_day(r)
    if r.density_count:
        yield StandardCount("density", gauge, day, r.density_count, r.density_count_mean)
    if r.moisture_count:
        yield StandardCount("moisture", gauge, day, r.moisture_count, r.moisture_count_mean)


def _mean(counts: Sequence[float]) -> float | None:
    return sum(counts) / len(counts) if counts else None


def _with_first_checked(counts: list[StandardCount]) -> list[StandardCount]:
    """Nothing precedes a gauge's first count. It is the odd one if the next ones agree with each other and not it."""
    first, following = counts[0], counts[1 : 1 + COUNTS_IN_THE_MEAN]
    mean = _mean([one.value for one in following])
    if first.mean or len(following) < 2 or not all(one.is_rejected for one in following):
        return counts
    if any(one._replace(mean=mean).is_rejected for one in following):
        return counts
    return [first._replace(mean=mean), *counts[1:]]


def _decay(kind: str, since: str, day: str) -> float:
    if kind != "density" or not since or not day:
        return 1.0
    days = (datetime.date.fromisoformat(day) - datetime.date.fromisoformat(since)).days
    return float(0.5 ** (days / HALF_LIFE_DAYS)) if days > MIN_DAYS_OF_DECAY else 1.0


def _checked(counts: list[StandardCount]) -> list[StandardCount]:
    """Return one gauge's counts of one kind, each with the mean of the last four that were accepted before it."""
    dated = sorted((one for one in counts if one.day), key=lambda one: (one.day, one.value, one.mean or 0))
    days = [list(of_a_day) for _, of_a_day in groupby(dated, key=lambda one: one.day)]
    days += [[one] for one in counts if not one.day]
    accepted: list[float] = []
    checked: list[StandardCount] = []
    for of_a_day in days:
        decay = _decay(of_a_day[0].kind, checked[-1].day if checked else "", of_a_day[0].day)
        accepted = [value * decay for value in accepted[-COUNTS_IN_THE_MEAN:]]
        values = sorted({one.value for one in of_a_day})
        mean = _mean(accepted) or (_mean(values) if len(values) > 1 else None)
        given = next((one.mean for one in of_a_day if one.mean), None)
        if given and of_a_day[0]._replace(value=given, mean=mean).is_rejected:
            # The log has started a new mean, as it does once a gauge has been recalibrated.
            accepted = []
        of_a_day = [one._replace(mean=one.mean or given or mean) for one in of_a_day]
        accepted += sorted({one.value for one in of_a_day if not one.is_rejected})
        checked += of_a_day
    return _with_first_checked(checked)


def standard_counts(readings: Iterable[FieldReading]) -> list[StandardCount]:
    """Return each count once, checked. Where only one gauge is named, a count with no gauge is that gauge's."""
    counts = dict.fromkeys(count for r in readings if r.density_count or r.moisture_count for count in _own_counts(r))
    named = {count.gauge for count in counts} - {""}
    only_gauge = named.pop() if len(named) == 1 else ""
    by_gauge = defaultdict(list)
    for count in counts:
        by_gauge[count.kind, count.gauge or only_gauge].append(count)
    return [count for of_a_gauge in by_gauge.values() for count in _checked(of_a_gauge)]


class CountHistory:
    """Finds the count that a test rests on. A test that does not name its gauge may have been made with any."""

    def __init__(self, counts: Iterable[StandardCount]) -> None:
        self._by_day: dict[tuple[str, str], dict[str, list[StandardCount]]] = defaultdict(lambda: defaultdict(list))
        self._worst: dict[tuple[str, str], StandardCount] = {}
        for count in sorted(counts, key=lambda count: count.drift):
            self._by_day[count.kind, count.gauge][count.day].append(count)
            self._worst[count.kind, count.gauge] = count
        self._days = {key: sorted(filter(None, by_day)) for key, by_day in self._by_day.items()}

    def _without_a_count(self, key: tuple[str, str], day: str) -> StandardCount:
        """Return the gauge's last count before that day. An undated test may be of any day."""
        days = self._days[key]
        if not day or not days:
            return self._worst[key]
        return self._by_day[key][days[max(bisect_left(days, day) - 1, 0)]][-1]

    def _of_kind(self, kind: str, r: FieldReading) -> StandardCount | None:
        gauge, day = _gauge_and_day(r)
        keys = [key for key in self._by_day if key[0] == kind and (not gauge or key[1] in (gauge, ""))]
        of_the_day = [count for key in keys for count in self._by_day[key].get(day, ())]
        if own := (r.density_count if kind == "density" else r.moisture_count):
            possible = [count for count in of_the_day if (count.gauge, count.value) == (gauge, own)]
        elif day and of_the_day:
            possible = [count for count in of_the_day if count.gauge == gauge] if gauge else of_the_day
            possible = possible or of_the_day
        else:
            possible = [self._without_a_count(key, day) for key in keys]
        return max(possible, key=lambda count: count.drift, default=None)

    def bearing_on(self, r: FieldReading) -> list[StandardCount]:
        """Return the worst count of each kind that the test may rest on."""
        if not self._by_day or not may_be_gauge(r):
            return []
        return list(filter(None, (self._of_kind(kind, r) for kind in MAX_DRIFT)))


def _finding(count: StandardCount, r: FieldReading) -> Finding | None:
    is_own = bool(r.density_count if count.kind == "density" else r.moisture_count)
    is_of_the_day = is_own or (bool(count.day) and count.day == (r.date or "")[:10])
    name = f"{count.kind} standard count" + (f" of gauge {quoted(r.gauge or count.gauge)}" if count.gauge else "")
    wanted = name if r.gauge else f"{count.kind} standard count"
    lack = f"There is no {wanted} for {r.date[:10]}." if r.date else "The test has no date, so it may be of any day."
    if not count.is_rejected:
        if not is_of_the_day:
            return Finding("standard-count", "warning", f"{lack} None that it may rest on was rejected.")
        if not count.mean:
            return Finding("standard-count", "note", f"The first {name} has nothing to be checked against.")
        return None
    message = (
        f"The {name}{f' on {count.day}' if count.day else ''}, {count.value:g}, is {pct(count.drift)} from the "
        f"gauge's mean of {count.mean:.0f}; the limit is {pct(MAX_DRIFT[count.kind])}. Have the gauge checked."
    )
    # An oven value takes the gauge's moisture out of the result.
    has_own_water = r.tins or r.oven_water_content is not None or r.carbide is not None
    severity: Severity = "warning" if count.kind == "moisture" and has_own_water else "error"
    return Finding("standard-count", severity, message if is_of_the_day else f"{lack} {message}")


def with_counts_checked(readings: Sequence[FieldReading], counts: Sequence[StandardCount]) -> Sequence[FieldReading]:
    if not counts:
        return readings
    history, checked = CountHistory(counts), []
    for r in readings:
        findings = tuple(filter(None, (_finding(count, r) for count in history.bearing_on(r))))
        checked.append(r._replace(findings=r.findings + findings) if findings else r)
    return checked
