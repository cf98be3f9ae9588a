"""Where an entry's readings came from: a file's row, known again by its fingerprint, or someone's typing."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from django.db.models import Q

from soilcompact.core.errors import listed
from soilcompact.field.readings import loosely
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry, Import, Revision
from soilcompact.web.record.readings import label_of
from soilcompact.web.record.standing import VerdictChange
from soilcompact.web.record.writing import batches

# The revisions from one that replaced all of an entry's readings up to the next such.
Run = list[Revision]
# These start a run, as an import does. What is restored after a withdrawal stands like typed readings.
UNDOINGS = ("reverted", "withdrawn")
LOSES = "loses the correction typed to its"
_sorted_text = json.JSONEncoder(sort_keys=True, check_circular=False).encode


def _digest(text: str) -> str:
    """Fingerprints are stored, so neither this nor the texts that it is given may ever change."""
    return hashlib.sha256(text.encode()).hexdigest()


def slot_of(lot: str, name: str) -> str:
    return _digest(f"[{_sorted_text(lot)}, {_sorted_text(loosely(name))}]")[:16]


def fingerprint_of(data: EntryData, copy: int = 0) -> str:
    """Return a digest of all but the lot, and one of the lot and the name. `copy` counts the same rows above it."""
    readings = data | {"notes": None, "copy": copy, "values": data["values"] | {"lot": None}}
    # Like the notes, these change as a log grows, or as the firm's register and specifications do.
    for part in ("other_readings", "equipment", "original"):
        readings.pop(part, None)
    return f"{_digest(_sorted_text(readings))[:20]}-{slot_of(data['values'].get('lot', ''), data['name'])}"


def readings_part(fingerprint: str) -> str:
    return fingerprint.partition("-")[0]


def slot_part(fingerprint: str) -> str:
    return fingerprint.partition("-")[2]


def holders_of_rows(kind: str) -> dict[str, int]:
    """For each fingerprint, the latest import that holds it and is not withdrawn."""
    imports = Import.objects.filter(kind=kind, withdrawn=False).order_by("pk").values_list("pk", "rows")
    return {fingerprint: pk for pk, rows in imports.iterator(1) for fingerprint in rows}


def stands(origin: int | None, fingerprint: str, holders: Mapping[str, int]) -> bool:
    """Typed readings always do. Imported ones need their file, or a later file that repeats them."""
    return origin is None or holders.get(fingerprint, 0) >= origin


def standing_rows(kind: str) -> dict[int, str]:
    """The row that each entry was last taken from. Later typing does not make a growing log's row new again."""
    sources = Revision.objects.filter(Q(origin__kind=kind) | Q(action__in=UNDOINGS), entry__kind=kind).order_by(
        "number"
    )
    latest = {entry: rest for entry, *rest in sources.values_list("entry", "origin", "fingerprint")}
    withdrawn = set(Import.objects.filter(kind=kind, withdrawn=True).values_list("pk", flat=True))
    holders = holders_of_rows(kind) if withdrawn else {}
    return {
        entry: row
        for entry, (origin, row) in latest.items()
        if origin and (origin not in withdrawn or stands(origin, row, holders))
    }


def histories(numbers: Iterable[int]) -> Iterator[tuple[Entry, list[Run]]]:
    for batch in batches(numbers):
        runs: dict[int, list[Run]] = defaultdict(list)
        for revision in Revision.objects.filter(entry__in=batch).defer("frozen").order_by("number"):
            if revision.number == 1 or revision.origin_id or revision.action in UNDOINGS:
                runs[revision.entry_id].append([])
            runs[revision.entry_id][-1].append(revision)
        yield from ((entry, runs[entry.pk]) for entry in Entry.objects.filter(pk__in=batch).order_by("pk"))


def _typeable(data: EntryData) -> dict[str, object]:
    values = {key: text for key, text in data["values"].items() if key != "method"}
    return values | {
        "points": data.get("points"),
        "name": data["name"],
        "log's own result and limits": data.get("stated"),
        "accepted doubts": data.get("accepted"),
    }


def corrections_lost(entry: Entry, runs: list[Run], replacement: EntryData | None) -> list[VerdictChange]:
    """What was typed over imported readings, and is not in what replaces them. None replaces them with nothing."""
    head = runs[-1][0]
    if not head.origin_id:
        return []
    first = next(run[0] for run in runs if (run[0].origin_id, run[0].fingerprint) == (head.origin_id, head.fingerprint))
    imported, typed, new = map(_typeable, (first.data, entry.data, replacement or first.data))
    lost = [label_of(key).lower() for key in imported | typed if imported.get(key) != typed.get(key) != new.get(key)]
    if not lost:
        return []
    return [VerdictChange(entry.kind, entry.name, entry.lot, entry.standing.status, f"{LOSES} {listed(lost)}")]
