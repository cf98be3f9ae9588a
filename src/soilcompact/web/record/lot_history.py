"""What has been changed in a lot since its first test: its limits, and its tests' readings."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from soilcompact.core.errors import InputError
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry, Revision, Standing
from soilcompact.web.record.authority import LIMITS_OF_A_TEST
from soilcompact.web.record.changes import title_of
from soilcompact.web.record.differences import differences
from soilcompact.web.record.judging import approval_of, reduce_curve
from soilcompact.web.record.merging import changed_fields, only_fills_blanks
from soilcompact.web.record.writing import batches

Section = tuple[str, tuple[tuple[str, str], ...]]
LIMITS, CORRECTIONS = "Changes of limit", "Corrected tests"
MAX_DIFFERENCES = 8
ONLY_CARRIED = {"details", "point_details"}


class Change(NamedTuple):
    section: str
    entry: Entry
    revision: Revision
    what: str

    @property
    def subject(self) -> str:
        return title_of(self.entry)

    @property
    def in_words(self) -> str:
        why = f": {self.revision.why}" if self.revision.why else "."
        return f"{self.what}. By {self.revision.who} on {self.revision.when[:10]}{why}"


def _moment(revision: Revision) -> datetime.datetime:
    return datetime.datetime.fromisoformat(revision.when)


def _peak(curve: EntryData) -> str:
    try:
        result = reduce_curve(curve)
    except InputError:
        return "no result"
    if not result.mdd_kg_m3:
        return "no result"
    return f"{result._display.show(result.mdd_kg_m3, 'density')} at {result.omc_pct:.1f} %"


def _what_differs(kind: str, before: EntryData, after: EntryData) -> str:
    rows = differences(before, after)
    if kind == "curve" and _peak(before) != _peak(after):
        rows.insert(0, ("Peak", _peak(before), _peak(after)))
    told = [f"{title}: {old} → {new}" for title, old, new in rows[:MAX_DIFFERENCES]]
    if len(rows) > len(told):
        told.append(f"and {len(rows) - len(told)} more")
    return "; ".join(told)


def _change(entry: Entry, before: Revision, revision: Revision) -> Change | None:
    if entry.kind == "curve" and revision.action in ("voided", "withdrawn", "restored"):
        return Change(LIMITS, entry, revision, revision.action.capitalize())
    fields = changed_fields(before.data, revision.data) - ONLY_CARRIED
    # A test's remark may declare it a retest.
    if entry.kind != "test":
        fields.discard("remarks")
    # Oven weights are a later stage of a test, and no change to it.
    if not fields or ("awaiting" in before.data and only_fills_blanks(before.data, revision.data)):
        return None
    is_of_a_limit = entry.kind != "test" or bool(fields & LIMITS_OF_A_TEST)
    what = _what_differs(entry.kind, before.data, revision.data)
    return Change(LIMITS if is_of_a_limit else CORRECTIONS, entry, revision, what)


class Histories:
    """The revisions of every entry that has more than one. Most have one, and tell nothing here."""

    def __init__(self) -> None:
        self.by_name: dict[tuple[str, str], list[tuple[Entry, list[Revision]]]] = defaultdict(list)
        revised = Entry.objects.filter(version__gt=1, kind__in=("test", "lot", "curve", "spec")).order_by("pk")
        for batch in batches(revised):
            revisions = defaultdict(list)
            for revision in Revision.objects.filter(entry__in=batch).defer("frozen").order_by("number"):
                revisions[revision.entry_id].append(revision)
            for entry in batch:
                own = revisions[entry.pk]
                # A test is filed under each lot that it has been in.
                names = {one.data["values"]["lot"] for one in own} if entry.kind == "test" else {entry.name}
                for name in names:
                    self.by_name[entry.kind, name].append((entry, own))

    def _data_of(self, kind: str, name: str) -> list[EntryData]:
        return [revision.data for _, revisions in self.by_name[kind, name] for revision in revisions]

    def bearing_on(self, lot: Entry) -> Iterator[tuple[Entry, list[Revision]]]:
        specs = {data["values"].get("spec", "") for data in (lot.data, *self._data_of("lot", lot.name))}
        curves = set(Standing.objects.filter(kind="test", lot=lot.name).values_list("uses", flat=True).distinct())
        curves |= {data["values"].get("proctor", "") for data in self._data_of("test", lot.name)}
        for kind, names in (("lot", {lot.name}), ("test", {lot.name}), ("spec", specs), ("curve", curves)):
            for name in sorted(names):
                yield from self.by_name[kind, name]


def _first_tested(lot: Entry, histories: Histories) -> datetime.datetime | None:
    first = Entry.objects.filter(kind="test", lot=lot.name).order_by("pk").values_list("pk", flat=True)[:1]
    revisions = [*Revision.objects.filter(entry__in=list(first), number=1)]
    revisions += [own[0] for _, own in histories.by_name["test", lot.name]]
    return min(map(_moment, revisions), default=None)


def changes_in(lot: Entry, histories: Histories) -> list[Change]:
    """Return them from oldest to newest. What came after an approval does not bear on its result."""
    if not (start := _first_tested(lot, histories)):
        return []
    approval, changes = approval_of(lot), []
    for entry, revisions in histories.bearing_on(lot):
        for before, revision in pairwise(revisions):
            is_in_time = start <= _moment(revision) and (not approval or _moment(revision) <= _moment(approval))
            if is_in_time and (change := _change(entry, before, revision)):
                changes.append(change)
    return sorted(changes, key=lambda change: _moment(change.revision))


def in_sections(changes: Iterable[Change]) -> dict[str, list[Change]]:
    """A change that bears on several lots is told once."""
    once = {change.revision.pk: change for change in changes}.values()
    sections = {title: [change for change in once if change.section == title] for title in (LIMITS, CORRECTIONS)}
    return {title: found for title, found in sections.items() if found}


def sections_of(lots: Sequence[Entry]) -> tuple[Section, ...]:
    """Return the changes as a report prints them."""
    histories = Histories()
    sections = in_sections(change for lot in lots for change in changes_in(lot, histories))
    return tuple((title, tuple((one.subject, one.in_words) for one in found)) for title, found in sections.items())
