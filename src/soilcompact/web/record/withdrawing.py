"""Undoing an import."""

from collections.abc import Iterable
from typing import NamedTuple

from soilcompact.core.errors import InputError, quoted
from soilcompact.web.models import Entry, Import, Revision
from soilcompact.web.record.changes import check_fits, check_unfrozen, confirm, need_reason
from soilcompact.web.record.judging import live
from soilcompact.web.record.sources import Run, corrections_lost, histories, holders_of_rows, stands
from soilcompact.web.record.standing import refresh
from soilcompact.web.record.writing import Act, batches, commit, writing


class Withdrawn(NamedTuple):
    voided: int
    reverted: int
    # Those that another file holds too, or has revised since.
    kept: int


def _fall_back(entry: Entry, run: Run | None, act: Act) -> None:
    check_unfrozen(entry)
    if run:
        entry.data = run[-1].data
        check_fits(entry, act)
        commit(entry, "reverted", act, origin_id=run[0].origin_id, fingerprint=run[0].fingerprint)
    else:
        entry.voided = True
        commit(entry, "voided", act)


def _check_no_retest_left(voided: list[Entry]) -> None:
    gone = {(entry.lot, entry.name) for entry in voided if entry.kind == "test"}
    for batch in batches({lot for lot, _ in gone}):
        for test in live("test").filter(lot__in=batch):
            if (test.lot, repeated := test.data["values"].get("retest_of")) in gone:
                raise InputError(
                    f"Test {quoted(test.name)} is a retest of this file's {quoted(repeated)}. Void the retest, or "
                    "withdraw its file, first."
                )


def _void_emptied(names: Iterable[str], act: Act) -> list[Entry]:
    """Only lots that a withdrawn file started."""
    started = live("lot").filter(lot="", revisions__number=1, revisions__origin__withdrawn=True)
    lots = [lot for batch in batches(names) for lot in started.filter(name__in=batch)]
    emptied = [lot for lot in lots if not live("test").filter(lot=lot.name).exists()]
    for lot in emptied:
        _fall_back(lot, None, act)
    return emptied


def withdraw(number: int, act: Act) -> Withdrawn:
    """Takes each entry back to its latest readings that still stand, and voids one that has none."""
    need_reason(act)
    with writing():
        origin = Import.objects.get(pk=number)
        origin.withdrawn = True
        origin.save(update_fields=["withdrawn"])
        holders, rows = holders_of_rows(origin.kind), set(origin.rows)
        sources = Revision.objects.filter(origin__kind=origin.kind, entry__voided=False)
        touched = sorted({entry for entry, row in sources.values_list("entry", "fingerprint") if row in rows})
        changed, lots, lost = [], set(), []
        for entry, runs in histories(touched):
            run = next((run for run in reversed(runs) if stands(run[0].origin_id, run[0].fingerprint, holders)), None)
            if run is not runs[-1]:
                lots.add(entry.lot)
                lost += corrections_lost(entry, runs[-1], run[-1].data) if run else []
                _fall_back(entry, run, act)
                changed.append(entry)
        voided = [entry for entry in changed if entry.voided]
        _check_no_retest_left(voided)
        confirm(refresh(changed + _void_emptied(lots, act), lots) + lost, act)
        return Withdrawn(len(voided), len(changed) - len(voided), len(touched) - len(changed))
