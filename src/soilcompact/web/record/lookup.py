"""Finding stored entries."""

from collections.abc import Collection, Iterable, Iterator

from django.db.models import QuerySet

from soilcompact.web.models import Entry, Revision
from soilcompact.web.record.writing import batches


def live(kind: str) -> QuerySet[Entry]:
    return Entry.objects.filter(kind=kind, voided=False)


def named(kind: str, name: str | None, lot: str = "") -> Entry | None:
    return live(kind).filter(lot=lot, name=name).first() if name else None


def referring(entries: QuerySet[Entry], key: str, names: Collection[str]) -> Iterator[Entry]:
    """Not a query, in which SQLite would take a name such as "3" or "null" for JSON."""
    yield from (entry for entry in entries if entry.data["values"].get(key) in names)


def approval_of(entry: Entry) -> Revision | None:
    return entry.revisions.get(number=entry.version) if entry.approved else None


def live_lots(names: Collection[str]) -> list[Entry]:
    return sorted(live("lot").filter(lot="", name__in=names), key=lambda lot: lot.pk)


def live_tests(lot: str, numbers: Iterable[int]) -> list[Entry]:
    """The query names only the numbers, or SQLite might look through the whole lot for them."""
    entries = (entry for batch in batches(numbers) for entry in Entry.objects.filter(pk__in=batch))
    return [entry for entry in entries if entry.lot == lot and not entry.voided]
