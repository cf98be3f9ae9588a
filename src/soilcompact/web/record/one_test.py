"""One test with its working, judged as it is in its lot. Neither need be stored yet."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from soilcompact.field.case import Context
from soilcompact.field.control import NO_OTHER_TESTS, RestOfLot, ZoneAndSoil, judge_tests
from soilcompact.field.results import FieldTest
from soilcompact.field.sheet_doubts import case_of
from soilcompact.field.ties import TiedTests, Ties, relatives
from soilcompact.field.verdict import judge
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry
from soilcompact.web.record.judging import Basis, ready_to_judge
from soilcompact.web.record.lookup import approval_of, live, live_tests
from soilcompact.web.record.summaries import PAGE_SIZE, pages_of, ties_in, zone_and_soil_in
from soilcompact.web.record.writing import batches

Key = tuple[str, bool]


def _key(test: EntryData) -> Key:
    """A file's retest may keep the first test's name."""
    return test["name"], test["values"].get("retest_of") == test["name"]


class Neighbours:
    """A lot's tests, with those that are not stored in their places. The latter have numbers below zero."""

    def __init__(self, lot: str, unstored: dict[Key, EntryData], replaced: int | None) -> None:
        self.lot, self.unstored, self.replaced = lot, unstored, replaced
        self.pages = pages_of(lot)
        # A lot that has no summary is small.
        self.small = {} if self.pages else dict(sorted(live("test").filter(lot=lot).values_list("pk", "data")))
        stored: list[TiedTests] = [*self.pages, TiedTests({pk: ties_in(test) for pk, test in self.small.items()})]
        typed = [(-number, ties_in(test)) for number, test in enumerate(unstored.values(), 1)]
        self.groups = [*stored, *(TiedTests(dict(batch)) for batch in batches(typed, PAGE_SIZE))]
        first_stored = [next(iter(group.ties.values())) for group in stored if group.ties][:1]
        # One of these is the first test, or holds the place of those that are not stored.
        self.always = [*first_stored, *(ties for _, ties in typed[:1])]
        self.always += [group.ties[replaced] for group in stored if replaced and replaced in group.ties]

    def _in_order(self, numbers: Collection[int]) -> dict[Key, EntryData]:
        every_unstored, members = list(self.unstored.items()), dict[Key, EntryData]()
        unstored = dict(every_unstored[-number - 1] for number in sorted(numbers, reverse=True) if number < 0)
        stored = self.small or {test.id: test.data for test in live_tests(self.lot, (n for n in numbers if n > 0))}
        for number in sorted(stored.keys() & numbers):
            members |= unstored if number == self.replaced else {_key(stored[number]): stored[number]}
        return members | unstored

    def is_alone(self, test: EntryData) -> bool:
        """Whether it names no other test and no other names it. Each seeks its own name in any case."""
        ties = ties_in(test)
        found = relatives([ties], self.groups)
        return len(ties.seeks) == 1 and all(len(one.seeks) == 1 for one in found.values())

    def bearing_on(self, test: EntryData) -> dict[Key, EntryData]:
        """Return in their order the tests that must be judged with this one."""
        start: list[Ties] = [ties_in(test), *self.always]
        found = relatives(start, self.groups)
        if any(ties.has_unsure_suffix for ties in (*start, *found.values())):
            start += [ties for group in self.groups for ties in group.ties.values() if ties.has_unsure_suffix]
            found = relatives(start, self.groups)
        return self._in_order(found.keys())

    def zones_beside(self, test: EntryData) -> set[ZoneAndSoil]:
        unstored = self.unstored | {_key(test): test}
        stored = [(pk, one.share.name, one.zone_and_soil) for page in self.pages for pk, one in page.summaries.items()]
        stored += [(pk, one["name"], zone_and_soil_in(one)) for pk, one in self.small.items()]
        zones = {zone for pk, name, zone in stored if pk != self.replaced and (name, False) not in unstored}
        return zones.union(map(zone_and_soil_in, unstored.values()))


class Examiner:
    """`unstored` are being typed or previewed. They stand in for their namesakes, and for the entry `replaced`."""

    def __init__(self, unstored: Sequence[EntryData] = (), replaced: int | None = None) -> None:
        self.current, self.replaced = Basis(unstored, replaced), replaced
        self.unstored: dict[str, dict[Key, EntryData]] = defaultdict(dict)
        for test in unstored:
            self.unstored[test["values"].get("lot", "")].setdefault(_key(test), test)
        self._neighbours: dict[str, Neighbours] = {}
        self._judged: dict[tuple[str, Key], tuple[EntryData, FieldTest]] = {}

    def _judge_together(
        self, tests: list[EntryData], lot: Entry, rest: RestOfLot = NO_OTHER_TESTS
    ) -> tuple[list[FieldTest], Context]:
        frozen = approval.frozen["basis"] if (approval := approval_of(lot)) and approval.frozen else None
        _, readings, context = ready_to_judge(lot.data, tests, self.current, frozen)
        return judge_tests(readings, context, rest=rest), context

    def _in_its_lot(self, test: EntryData, lot: Entry, neighbours: Neighbours, has_zones: bool) -> FieldTest:
        key = _key(test)
        data, known = self._judged.get((neighbours.lot, key), (None, None))
        if known and data == test:
            return known
        members = neighbours.bearing_on(test)
        is_member = members.get(key) == test
        members[key] = test
        rest = RestOfLot(neighbours.zones_beside(test) if has_zones else ())
        judged = dict(zip(members, self._judge_together(list(members.values()), lot, rest)[0], strict=True))
        if is_member:
            self._judged |= {(neighbours.lot, one): (members[one], judged[one]) for one in members}
        return judged[key]

    def judge(self, test: EntryData, lot: Entry) -> tuple[FieldTest, Context]:
        """Only the tests that can bear on this one are judged with it, and never with their working."""
        alone = test | {"values": {key: text for key, text in test["values"].items() if key != "retest_of"}}
        (judged,), context = self._judge_together([alone], lot)
        name = test["values"].get("lot", "")
        if name not in self._neighbours:
            self._neighbours[name] = Neighbours(name, self.unstored[name], self.replaced)
        # Which zone a name stands for depends on the other tests.
        if context.spec.zones or not self._neighbours[name].is_alone(test):
            judged = self._in_its_lot(test, lot, self._neighbours[name], bool(context.spec.zones))
        explained = judge(case_of(judged._reading, context), replace(context, explain=True))
        return replace(judged, steps=explained.steps), context


def judge_test(test: EntryData, lot: Entry) -> tuple[FieldTest, Context]:
    """Of a stored test."""
    return Examiner().judge(test, lot)
