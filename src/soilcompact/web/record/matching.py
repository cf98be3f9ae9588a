"""Which of a file's rows the project has, which are new, and which stored entry each of the others contradicts."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from soilcompact.web.models import Entry
from soilcompact.web.record.incoming import Incoming
from soilcompact.web.record.readings import Data
from soilcompact.web.record.sources import fingerprint_of, readings_part, slot_of, slot_part, standing_rows
from soilcompact.web.record.writing import batches


@dataclass(slots=True)
class Row:
    data: Data
    fingerprint: str
    lot: str
    # The stored entry that it repeats or contradicts.
    entry: Entry | None = None


def repeats_its_namesake(data: Data) -> bool:
    return bool(data["values"].get("retest_of") == data["name"])


def _likeness(row: Row, entry: Entry) -> tuple[bool, bool, int, int]:
    values = entry.data["values"]
    is_same_kind = ("retest_of" in values) == ("retest_of" in row.data["values"])
    return (
        not entry.voided,
        is_same_kind,
        sum(values.get(key) == text for key, text in row.data["values"].items()),
        entry.pk,
    )


def _rows_of(incoming: Incoming) -> list[Row]:
    """As in the library, a test that was entered twice counts once, unless its name has other readings too."""
    rows = [
        Row(one, fingerprint_of(one), one["values"]["lot"] if incoming.kind == "test" else "")
        for one in incoming.entries
    ]
    distinct = {row.fingerprint for row in rows if not repeats_its_namesake(row.data)}
    versions, copies, kept = Counter(map(slot_part, distinct)), Counter[str](), []
    for row in rows:
        copy = copies[row.fingerprint]
        copies[row.fingerprint] += 1
        if not copy:
            kept.append(row)
        elif row.fingerprint not in distinct or versions[slot_part(row.fingerprint)] > 1:
            kept.append(Row(row.data, fingerprint_of(row.data, copy), row.lot))
    return kept


class Plan:
    """A stored entry answers to its name, and to the name that its row had in its file."""

    def __init__(self, incoming: Incoming) -> None:
        kind = incoming.kind
        self.sources = standing_rows(kind) if kind != "project" else {}
        self.entries = {one.pk: one for one in Entry.objects.filter(kind=kind).only("lot", "name", "voided")}
        self.live = {(one.lot, one.name): pk for pk, one in self.entries.items() if not one.voided}
        self.by_slot, self.by_readings = defaultdict(list), defaultdict(list)
        for pk, fingerprint in self.sources.items():
            self.by_slot[slot_part(fingerprint)].append(pk)
            self.by_readings[readings_part(fingerprint)].append(pk)
        known = {fingerprint: self.entries[pk] for pk, fingerprint in self.sources.items()}
        self.rows = _rows_of(incoming)
        for row in self.rows:
            row.entry = known.get(row.fingerprint)
        self.known = [row for row in self.rows if row.entry]
        self.repeated = len(incoming.entries) - len(self.rows) + len(self.known)
        self.unknown = [row for row in self.rows if not row.entry]
        self._find_rivals()
        self.new = [row for row in self.unknown if not row.entry]
        self.clashing = [row for row in self.unknown if row.entry]
        names = Counter((row.lot, row.data["name"]) for row in self.rows)
        self.shared_name = next((row.data["name"] for row in self.new if names[row.lot, row.data["name"]] > 1), None)

    def _namesakes(self, lot: str, name: str) -> set[int]:
        exact = self.live.get((lot, name))
        return {*(self.by_slot.get(slot_of(lot, name), ()) if self.by_slot else ()), *([exact] if exact else ())}

    def _load(self, numbers: Iterable[int]) -> None:
        for batch in batches(numbers):
            self.entries.update(Entry.objects.in_bulk(batch))

    def _find_rivals(self) -> None:
        """A row whose only change is its lot contradicts the test in the other lot."""
        claimed = {row.entry.pk for row in self.known if row.entry}
        candidates = [
            self._namesakes(row.lot, row.data["name"]) - claimed
            or set(self.by_readings.get(readings_part(row.fingerprint), ())) - claimed
            for row in self.unknown
        ]
        self._load(set().union(*candidates))
        for row, numbers in zip(self.unknown, candidates, strict=True):
            rivals = [self.entries[pk] for pk in numbers - claimed]
            if repeats_its_namesake(row.data):
                rivals = [rival for rival in rivals if "retest_of" in rival.data["values"]]
            if rivals:
                row.entry = max(rivals, key=lambda rival: _likeness(row, rival))
                claimed.add(row.entry.pk)

    def stored_tests(self, lot: str, name: str) -> list[Entry]:
        """The first tests that a retest may mean by this name."""
        entries = (self.entries[pk] for pk in sorted(self._namesakes(lot, name)))
        live = [entry for entry in entries if not entry.voided and entry.lot == lot]
        return [one for one in live if one.name == name or "retest_of" not in one.data["values"]]
