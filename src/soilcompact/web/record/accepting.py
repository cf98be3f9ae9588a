"""An engineer's acceptance of a doubt about a test or a lot, and its withdrawal. Each is a revision."""

from collections.abc import Iterable

from soilcompact.core.errors import InputError
from soilcompact.core.findings import Finding
from soilcompact.field.acceptances import ACCEPTABLE, acceptance_of
from soilcompact.field.results import FieldTest
from soilcompact.web.data import AcceptedDoubt
from soilcompact.web.models import Entry, now
from soilcompact.web.record.authority import NeedsAnEngineer
from soilcompact.web.record.changes import (
    Conflict,
    check_unfrozen,
    confirm,
    need_reason,
    surprising,
    title_of,
)
from soilcompact.web.record.lookup import named
from soilcompact.web.record.one_test import judge_test
from soilcompact.web.record.readings import without_acceptances
from soilcompact.web.record.standing import DOUBTS_OF_A_LOT, refresh
from soilcompact.web.record.writing import Author, commit, writing

IN_THE_STATISTICS = "The lot would fail its rule under another reading of this test that is still open."

# What is said of each doubt, by its code.
Doubts = dict[str, list[str]]


def _by_code(findings: Iterable[Finding]) -> Doubts:
    doubts: Doubts = {}
    for finding in findings:
        doubts.setdefault(finding.code, []).append(finding.message)
    return doubts


def _errors_of(lot: Entry) -> list[Finding]:
    return [
        Finding(**finding) for finding in lot.standing.figures.get("findings", ()) if finding["severity"] == "error"
    ]


def doubts_of_lot(lot: Entry) -> Doubts:
    return _by_code(finding for finding in _errors_of(lot) if finding.code in DOUBTS_OF_A_LOT)


def doubts_of_test(test: FieldTest, lot: Entry) -> Doubts:
    """Return the doubts that hold the test or its lot up, and that are not accepted yet."""
    told = _by_code(finding for finding in test.findings if finding.severity != "note")
    codes = [f.code for f in test.findings if f.severity == "error" or f.code == "retest-unlike"]
    has_open_statistics = any(f.code == "open-doubts" and "still open" in f.message for f in _errors_of(lot))
    if test._range and has_open_statistics:
        codes += sorted(test._range.codes)
    accepted = {acceptance.code for acceptance in test._reading.accepted}
    return {code: told.get(code, [IN_THE_STATISTICS]) for code in codes if code in ACCEPTABLE and code not in accepted}


def _open_doubts(entry: Entry) -> Doubts:
    if entry.kind == "lot":
        return doubts_of_lot(entry)
    lot = named("lot", entry.lot)
    return doubts_of_test(judge_test(entry.data, lot)[0], lot) if lot else {}


def _entry_to_change(number: int, author: Author) -> Entry:
    if not author.is_engineer:
        raise NeedsAnEngineer("accept a doubt, or withdraw an acceptance")
    entry = Entry.objects.get(pk=number)
    if author.version != entry.version:
        raise Conflict(entry, author.version, None)
    if entry.voided or entry.kind not in ("test", "lot"):
        raise InputError(f"That cannot be done to {title_of(entry)} now. Open its page again.")
    check_unfrozen(entry)
    need_reason(author)
    return entry


def _store(entry: Entry, accepted: list[AcceptedDoubt], action: str, author: Author) -> Entry:
    entry.data = without_acceptances(entry.data)
    if accepted:
        entry.data["accepted"] = accepted
    commit(entry, action, author)
    moved = refresh([entry])
    if entry.kind == "test":
        confirm(surprising(moved, [entry]), author)
    return entry


def accept(number: int, code: str, author: Author) -> Entry:
    with writing():
        entry = _entry_to_change(number, author)
        acceptance = acceptance_of(code, author.why, title_of(entry))
        if code not in _open_doubts(entry):
            raise InputError(f"{title_of(entry)} is not held up by that doubt now. Open its page again.")
        new: AcceptedDoubt = {"code": acceptance.code, "reason": acceptance.reason, "who": author.who, "when": now()}
        return _store(entry, [*entry.data.get("accepted", ()), new], "doubt accepted", author)


def withdraw_acceptance(number: int, code: str, author: Author) -> Entry:
    with writing():
        entry = _entry_to_change(number, author)
        stored = entry.data.get("accepted", [])
        kept = [one for one in stored if one["code"] != code]
        if kept == stored:
            raise InputError(f"{title_of(entry)} has no such acceptance. Open its page again.")
        return _store(entry, kept, "acceptance withdrawn", author)
