"""What is kept of each test of a large lot, so that a save need not read and judge them all again.

It can always be worked out again. It is kept in pages, so that a save rewrites little, and a page that has been read
once is known again by its content, in any job and after any rollback.
"""

import json
import zlib
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Max

from soilcompact.field.control import ZoneAndSoil
from soilcompact.field.members import Member, member_of
from soilcompact.field.readings import FieldReading
from soilcompact.field.results import FieldTest, OpenRange
from soilcompact.field.ties import TiedTests, Ties, ties_of
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry, LotSummary, Revision, SummaryPage
from soilcompact.web.record.awaiting import AWAITING
from soilcompact.web.record.bulk import insert
from soilcompact.web.record.judging import Basis
from soilcompact.web.record.own_standings import StandingRow
from soilcompact.web.record.warnings import is_in_the_future
from soilcompact.web.record.writing import batches

# A smaller lot is judged whole in about the time that it takes to keep its summary.
MIN_TESTS = 20
# A page has those of a lot's tests that are among this many consecutive entries.
PAGE_SIZE = 128
PAGES_REMEMBERED = 1024


class Share(NamedTuple):
    """What a test adds to its lot's standing, beside the verdict."""

    name: str
    # It changes with the test, its curve, and what the gauge's counts say of it.
    state: str
    is_awaiting: bool
    has_warnings: bool
    is_assumed: bool


class Summary(NamedTuple):
    number: int
    share: Share
    member: Member
    ties: Ties
    zone_and_soil: ZoneAndSoil
    plain_style: str | None
    # Its warning lapses with no change to the record.
    is_in_the_future: bool


def share_of(entry: Entry, test: FieldTest, standing: StandingRow, current: Basis) -> Share:
    state = f"{entry.id}.{entry.version} {current.references.revision_of(entry.data['values'].get('proctor'))}"
    for finding in test._reading.findings:
        if finding.code == "standard-count" and finding.severity != "note":
            state += f" {finding.message if finding.severity == 'error' else finding.severity}"
    has_warnings = bool(standing.figures.get("doubts")) and not test.replaced_by
    return Share(standing.name, state, standing.status == AWAITING, has_warnings, "assumed" in standing.figures)


def ties_in(test: EntryData) -> Ties:
    values = test["values"]
    words: dict[str, Any] = {key: values.get(key) for key in ("retest_of", "remarks", "location", "test_number")}
    return ties_of(FieldReading(test["name"], **words))


def zone_and_soil_in(test: EntryData) -> ZoneAndSoil:
    return test["values"].get("zone"), test["values"].get("soil")


def summary_of(entry: Entry, test: FieldTest, share: Share) -> Summary:
    ties, zone_and_soil = ties_in(entry.data), zone_and_soil_in(entry.data)
    return Summary(
        entry.id, share, member_of(test), ties, zone_and_soil, test._plain_style, is_in_the_future(test.date)
    )


class Page(TiedTests):
    """Other threads may hold it too, so it is never changed."""

    def __init__(self, summaries: Iterable[Summary]) -> None:
        self.summaries = {one.number: one for one in summaries}
        super().__init__({number: one.ties for number, one in self.summaries.items()})


def _member_from(row: list[Any]) -> Member:
    *plain, failures, open_range, told = row
    if open_range:
        lowest, highest, required, codes = open_range
        open_range = OpenRange(lowest, highest, required, frozenset(codes))
    return Member._make([*plain, frozenset(failures), open_range, tuple(map(tuple, told))])


def _summary_from(row: list[Any]) -> Summary:
    number, share, member, (answers_to, seeks, has_unsure_suffix), (zone, soil), *marks = row
    ties = Ties(tuple(answers_to), tuple(seeks), has_unsure_suffix)
    return Summary(number, Share(*share), _member_from(member), ties, (zone, soil), *marks)


@lru_cache(maxsize=PAGES_REMEMBERED)
def _unpacked(packed: bytes) -> Page:
    return Page(map(_summary_from, json.loads(zlib.decompress(packed))))


def _packed(summaries: Sequence[Summary]) -> bytes:
    return zlib.compress(json.dumps(summaries, default=sorted, check_circular=False).encode(), 1)


def pages_of(lot: str) -> list[Page]:
    """Return the pages in the order stored. A small lot has none."""
    pages = SummaryPage.objects.filter(summary=lot).order_by("number").values_list("packed", flat=True)
    return [_unpacked(bytes(packed)) for packed in pages]


def last_revision() -> int:
    """Every change to an entry has a higher number than all before it."""
    return Revision.objects.aggregate(last=Max("pk"))["last"] or 0


def units_in(first_test: EntryData) -> str:
    return json.dumps(first_test.get("units"))


def keep(lot: str, first_test: EntryData, summaries: Sequence[Summary], changed: Iterable[int]) -> None:
    """Store the pages that have, or had, the tests numbered `changed`. `summaries` are all the lot's, in order."""
    insert(LotSummary, ("lot", "last_revision", "units"), [(lot, last_revision(), units_in(first_test))], replace=True)
    numbers = {number // PAGE_SIZE for number in changed}
    for batch in batches(numbers):
        SummaryPage.objects.filter(summary=lot, number__in=batch).delete()
    pages = []
    for number in numbers:
        start, end = (bisect_left(summaries, n * PAGE_SIZE, key=attrgetter("number")) for n in (number, number + 1))
        if start < end:
            pages.append((lot, number, _packed(summaries[start:end])))
    insert(SummaryPage, ("summary_id", "number", "packed"), pages)


def forget(lots: Collection[str]) -> None:
    if lots:
        LotSummary.objects.filter(lot__in=lots).delete()
