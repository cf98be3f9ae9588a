"""Undoing an import, and telling which imported readings still stand."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db.models import Q

from soilcompact.web.models import Entry, Import, Revision
from soilcompact.web.record.changes import check_fits, check_unfrozen, confirm, need_reason
from soilcompact.web.record.judging import live
from soilcompact.web.record.standing import refresh
from soilcompact.web.record.writing import Act, batches, commit, writing


def _holders(kind: str) -> dict[str, int]:
    """For each row's fingerprint, the latest import that holds it and is not withdrawn."""
    imports = Import.objects.filter(kind=kind, withdrawn=False).order_by("pk").values_list("pk", "rows")
    return {fingerprint: pk for pk, rows in imports.iterator(1) for fingerprint in rows}


def _stands(origin: int | None, fingerprint: str, holders: Mapping[str, int]) -> bool:
    """Typed readings always do. Imported ones need their file, or a later file that repeats them."""
    return origin is None or holders.get(fingerprint, 0) >= origin


def rows_known(kind: str) -> set[str]:
    """The row that each entry was last taken from. Later typing does not make a growing log's row new again."""
    sources = Revision.objects.filter(Q(origin__kind=kind) | Q(action="reverted"), entry__kind=kind).order_by("number")
    latest = {entry: rest for entry, *rest in sources.values_list("entry", "origin", "fingerprint")}
    withdrawn = set(Import.objects.filter(kind=kind, withdrawn=True).values_list("pk", flat=True))
    holders = _holders(kind) if withdrawn else {}
    return {row for origin, row in latest.values() if origin not in withdrawn or _stands(origin, row, holders)}


def _runs(revisions: Iterable[Revision]) -> list[list[Revision]]:
    """An entry's history, cut wherever all its readings were replaced."""
    runs: list[list[Revision]] = []
    for revision in revisions:
        if not runs or revision.origin_id or revision.action == "reverted":
            runs.append([])
        runs[-1].append(revision)
    return runs


def _fall_back(entry: Entry, history: list[Revision], holders: Mapping[str, int], act: Act) -> bool:
    """Takes an entry to its latest readings that still stand, or voids it. Says whether it had to."""
    runs = _runs(history)
    run = next((run for run in reversed(runs) if _stands(run[0].origin_id, run[0].fingerprint, holders)), None)
    if run is runs[-1]:
        return False
    check_unfrozen(entry)
    if run:
        entry.data = run[-1].data
        check_fits(entry, act)
        commit(entry, "reverted", act, origin_id=run[0].origin_id, fingerprint=run[0].fingerprint)
    else:
        entry.voided = True
        commit(entry, "voided", act)
    return True


def _void_emptied(names: Iterable[str], act: Act) -> list[Entry]:
    """Only lots that a withdrawn file started."""
    started = live("lot").filter(lot="", revisions__number=1, revisions__origin__withdrawn=True)
    lots = [lot for batch in batches(names) for lot in started.filter(name__in=batch)]
    emptied = [lot for lot in lots if not live("test").filter(lot=lot.name).exists()]
    for lot in emptied:
        lot.voided = True
        commit(lot, "voided", act)
    return emptied


def withdraw(number: int, act: Act) -> list[Entry]:
    """Voids what an import added and reverts what it revised, except what a later file holds too."""
    need_reason(act)
    with writing():
        origin = Import.objects.get(pk=number)
        origin.withdrawn = True
        origin.save(update_fields=["withdrawn"])
        holders, rows = _holders(origin.kind), set(origin.rows)
        sources = Revision.objects.filter(origin__kind=origin.kind, origin__withdrawn=True)
        touched = sorted({entry for entry, row in sources.values_list("entry", "fingerprint") if row in rows})
        changed, lots = [], set()
        for batch in batches(touched):
            histories = defaultdict(list)
            for revision in Revision.objects.filter(entry__in=batch).defer("frozen").order_by("number"):
                histories[revision.entry_id].append(revision)
            for entry in Entry.objects.filter(pk__in=batch):
                lots.add(entry.lot)
                if not entry.voided and _fall_back(entry, histories[entry.pk], holders, act):
                    changed.append(entry)
        changed += _void_emptied(lots, act)
        confirm(refresh(changed, lots if changed else ()), act)
        return changed
