"""Which of a file's rows the project has, which are new, and which stored entry each of the others contradicts."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.field.reference import loosely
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


def _repeats_its_namesake(data: Data) -> bool:
    return bool(data["values"].get("retest_of") == data["name"])


def _likeness(row: Row, entry: Entry) -> tuple[bool, int, int]:
    values = entry.data["values"]
    return not entry.voided, sum(values.get(key) == text for key, text in row.data["values"].items()), entry.pk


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
        rows = {
            (fingerprint := fingerprint_of(data)): Row(
                data, fingerprint, data["values"]["lot"] if kind == "test" else ""
            )
            for data in incoming.entries
        }
        for row in rows.values():
            row.entry = known.get(row.fingerprint)
        self.known = [row for row in rows.values() if row.entry]
        self.repeated = len(incoming.entries) - len(rows) + len(self.known)
        self.unknown = [row for row in rows.values() if not row.entry]
        self._find_rivals()
        self.new = [row for row in self.unknown if not row.entry]
        self.clashing = [row for row in self.unknown if row.entry]
        names = Counter((row.lot, row.data["name"]) for row in rows.values())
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
            if _repeats_its_namesake(row.data):
                rivals = [rival for rival in rivals if "retest_of" in rival.data["values"]]
            if rivals:
                row.entry = max(rivals, key=lambda rival: _likeness(row, rival))
                claimed.add(row.entry.pk)

    def _stored_tests(self, lot: str, name: str) -> list[tuple[str, Data]]:
        """The first tests that a retest may mean by this name."""
        entries = (self.entries[pk] for pk in sorted(self._namesakes(lot, name)))
        live = [entry for entry in entries if not entry.voided and entry.lot == lot]
        return [(one.name, one.data) for one in live if one.name == name or "retest_of" not in one.data["values"]]

    def _repeated_name(self, row: Row, in_the_file: list[tuple[str, Data]]) -> str:
        name, place = row.data["values"]["retest_of"], row.data["values"].get("location")
        tests = in_the_file or self._stored_tests(row.lot, name)
        here = [test for test in tests if place and test[1]["values"].get("location") == place]
        if len(here or tests) > 1:
            raise InputError(
                f"Test {quoted(row.data['name'])} is a retest of {quoted(name)}, which may be "
                f"{listed((quoted(stored) for stored, _ in tests), 'or', 4)}. Give it that test's location."
            )
        return (here or tests)[0][0] if tests else str(name)

    def settle(self, choice: str | None) -> tuple[list[Row], list[Row]]:
        """The rows to add and to revise with, under their stored names. A retest follows its file's own test."""
        added = self.unknown if choice == "both" else self.new
        revised = [row for row in self.clashing if choice == "revise" and row.entry and not row.entry.voided]
        moved = [row for row in revised if row.entry and row.entry.lot != row.lot]
        names = {row.fingerprint: row.entry.name for row in self.known + self.clashing if row.entry}
        taken, copies = set(self.live), Counter[tuple[str, str]]()
        spoken_for = {(row.lot, row.data["name"]) for row in added}
        for row in added + moved:
            name, is_free = row.data["name"], not _repeats_its_namesake(row.data)
            while (row.lot, name) in taken or not is_free:
                copies[key := (row.lot, row.data["name"])] += 1
                name = f"{key[1]} #{copies[key] + 1}"
                is_free = (row.lot, name) not in spoken_for
            taken.add((row.lot, name))
            names[row.fingerprint] = name
        in_the_file = defaultdict(list)
        for row in self.known + self.unknown:
            if not _repeats_its_namesake(row.data):
                in_the_file[row.lot, loosely(row.data["name"])].append((names[row.fingerprint], row.data))
        for row in added + revised:
            values = row.data["values"]
            if name := values.get("retest_of"):
                values = values | {"retest_of": self._repeated_name(row, in_the_file[row.lot, loosely(name)])}
            row.data = row.data | {"name": names[row.fingerprint], "values": values}
        return added, revised
