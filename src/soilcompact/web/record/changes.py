"""Entering, revising, voiding and approving, with the rules that guard each."""

import re
import secrets
from dataclasses import replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.reports.outputs import file_bytes
from soilcompact.reports.tables import WholeResult
from soilcompact.web.data import EntryData
from soilcompact.web.models import Attachment, Entry, Standing, now
from soilcompact.web.record.judging import judged_lots, live, named, preset_data, referring
from soilcompact.web.record.readings import without_acceptances
from soilcompact.web.record.results import curves_result, letterhead, lots_result
from soilcompact.web.record.standing import VerdictChange, refresh
from soilcompact.web.record.writing import Author, commit, digest_of, writing
from soilcompact.writers.json_out import plain

NOUNS = {"spec": "specification"}
LONGEST_NAME = 200


class Conflict(Exception):
    """Somebody else has saved the entry since this person opened it."""

    def __init__(self, entry: Entry, since: int, mine: EntryData | None) -> None:
        self.entry, self.since, self.mine = entry, since, mine


class Unconfirmed(Exception):
    """The change would move verdicts that its author has not yet seen."""

    def __init__(self, moved: list[VerdictChange]) -> None:
        self.moved, self.digest = moved, digest_of(moved)


class NotAllowed(InputError):
    pass


def title_of(entry: Entry) -> str:
    return f"{NOUNS.get(entry.kind, entry.kind).capitalize()} {quoted(entry.name)}"


def new_token() -> str:
    return secrets.token_hex(12)


def token_for(entry: Entry | None) -> str:
    return entry.token if entry else new_token()


def confirm(moved: list[VerdictChange], author: Author) -> None:
    if moved and digest_of(moved) != author.confirmed:
        raise Unconfirmed(moved)


def surprising(moved: list[VerdictChange], saved: list[Entry]) -> list[VerdictChange]:
    """A test is meant to move its own verdict and its lot's. A gauge's count may move others too."""
    own = {key for one in saved if one.kind == "test" for key in (("test", one.lot, one.name), ("lot", "", one.lot))}
    return moved if any((change.kind, change.lot, change.name) not in own for change in moved) else []


def need_reason(author: Author) -> None:
    if not author.why:
        raise InputError("Say why: the reason is kept with the revision.")


def check_unfrozen(entry: Entry) -> None:
    frozen = named("lot", entry.lot) if entry.kind == "test" else entry
    if frozen and frozen.approved:
        raise InputError(f"{title_of(frozen)} is approved, and so frozen. An engineer must reopen it first.")


def _check_unused(entry: Entry, change: str) -> None:
    """Entries refer to each other by name."""
    users = {
        "curve": Entry.objects.filter(standing__kind="test", standing__uses=entry.name)[:1],
        "lot": live("test").filter(lot=entry.name)[:1],
        "spec": referring(live("lot"), "spec", [entry.name]),
        "test": referring(live("test").filter(lot=entry.lot), "retest_of", [entry.name]),
    }
    if first := next(iter(users.get(entry.kind, ())), None):
        user = f"{first.kind} {quoted(first.name)}"
        raise InputError(f"{title_of(entry)} cannot be {change} while {user} refers to it. Change that first.")


def check_fits(entry: Entry, author: Author) -> None:
    """Its name is free, and what it refers to is there."""
    name, values = entry.data["name"], entry.data["values"]
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give the {NOUNS.get(entry.kind, entry.kind)} a name, of at most {LONGEST_NAME} letters.")
    lot = values.get("lot", "") if entry.kind == "test" else ""
    if (other := named(entry.kind, name, lot)) and other.pk != entry.pk:
        raise InputError(f"{title_of(other)} exists already{' in this lot' if lot else ''}. Choose another name.")
    if entry.kind == "lot":
        adopt_spec(values.get("spec"), author)
    if entry.kind == "test":
        if not (home := named("lot", lot)):
            raise InputError(f"There is no lot called {quoted(lot)}. Pick one." if lot else "Pick the test's lot.")
        check_unfrozen(home)
        if "proctor" in values and "mdd" not in values and not named("curve", values["proctor"]):
            raise InputError(f"There is no curve called {quoted(values['proctor'])}. Pick one.")


def adopt_spec(name: str | None, author: Author) -> None:
    if name and not named("spec", name):
        if not (data := preset_data(name)):
            raise InputError(f"There is no specification called {quoted(name)}. Pick one.")
        save("spec", new_token(), data, Author(author.who, "Copied from the presets"))


def next_test_name(lot: str) -> str:
    latest = Standing.objects.filter(kind="test").order_by("-pk").values_list("name", flat=True)[:200]
    number = max((int(match[1]) for name in latest if (match := re.fullmatch(r"T(\d{1,9})", name))), default=0) + 1
    while named("test", f"T{number}", lot):
        number += 1
    return f"T{number}"


def save(kind: str, token: str, data: EntryData, author: Author) -> Entry:
    """A new entry, or a revision of the one with this token. What was accepted of the old data is not of the new."""
    data = without_acceptances(data)
    with writing():
        entry = Entry.objects.filter(token=token).first() or Entry(token=token, kind=kind)
        if entry.kind != kind or not token:
            raise InputError("This form is not one of ours. Open the page again.")
        if kind == "test" and not data["name"]:
            data = data | {"name": entry.name or next_test_name(data["values"].get("lot", ""))}
        left = [entry.lot] if entry.lot else []
        if entry.pk:
            if data == without_acceptances(entry.data) and not entry.voided:
                return entry
            if author.version != entry.version:
                raise Conflict(entry, author.version, data)
            if entry.voided:
                raise InputError(f"{title_of(entry)} is void. Restore it first.")
            check_unfrozen(entry)
            if kind != "project":
                need_reason(author)
            if data["name"] != entry.name or (left and left != [data["values"].get("lot")]):
                _check_unused(entry, "renamed or moved")
        entry.data = data
        check_fits(entry, author)
        commit(entry, "revised" if entry.pk else "entered", author)
        moved = refresh([entry], left)
        confirm(surprising(moved, [entry]), author)
        return entry


def save_form(data: EntryData, replaces: str | None, author: Author) -> Entry:
    """A new form, or a revision of the form called `replaces` if it keeps that name."""
    with writing():
        stored = named("form", replaces) if replaces == data["name"] else None
        return save("form", token_for(stored), data, replace(author, version=stored.version if stored else 0))


def _approve(entry: Entry, author: Author, seen: str) -> None:
    result: WholeResult
    if entry.standing.figures.get("assumed"):
        raise InputError(
            f"{title_of(entry)} rests on an assumed reading of a sheet, so it cannot be approved yet. Edit what is "
            "marked as assumed and settle its question, or withdraw its import and correct the sheet's reading."
        )
    if entry.kind == "curve":
        result = curves_result([entry])
        if result.tests[0].status != "ok":
            raise InputError(f"{title_of(entry)} has no result to approve.")
        frozen = {"result": plain(result.tests[0])}
    else:
        if entry.standing.figures["seen"] != seen:
            raise InputError("The lot has changed since this page was opened. Open it again, and check it.")
        judged = next(judged_lots([entry.name]))
        result = lots_result([judged])
        if not result.lots[0].verdict:
            raise InputError(f"{title_of(entry)} has no verdict to approve. Give it a specification.")
        frozen = {"result": plain(result), "basis": judged.basis}
    pdf, _ = file_bytes(result, "pdf", letterhead({"approved_by": f"{author.who}, {now()[:10]}"}))
    entry.approved = True
    commit(entry, "approved", author, frozen=frozen, document_id=Attachment.keep(pdf))


def possible_actions(entry: Entry) -> list[str]:
    if entry.voided or entry.approved:
        return ["restore" if entry.voided else "reopen"]
    if entry.kind in ("curve", "lot"):
        return ["approve", "void"]
    if entry.kind in ("test", "spec", "form"):
        return ["void"]
    return []


def act_on(number: int, action: str, author: Author, seen: str = "") -> Entry:
    """Void, restore, approve or reopen."""
    if action in ("approve", "reopen") and not author.is_engineer:
        raise NotAllowed(f"Only an engineer can {action} a result. Ask one to sign in.")
    with writing():
        entry = Entry.objects.get(pk=number)
        if author.version != entry.version:
            raise Conflict(entry, author.version, None)
        if action not in possible_actions(entry):
            raise InputError(f"That cannot be done to {title_of(entry)} now. Open its page again.")
        if action == "approve":
            _approve(entry, author, seen)
        else:
            need_reason(author)
            if action == "void":
                check_unfrozen(entry)
                if entry.kind != "curve":
                    _check_unused(entry, "voided")
            elif action == "restore":
                check_fits(entry, author)
            entry.voided, entry.approved = action == "void", False
            commit(entry, f"{action.removesuffix('e')}ed", author)
        confirm(refresh([entry]), author)
        return entry


def save_test(token: str, data: EntryData, new_lot: EntryData | None, author: Author) -> Entry:
    """A test, with its lot where that is new too. Two people may start the same lot at once."""
    with writing():
        if new_lot:
            stored = named("lot", new_lot["name"])
            if not stored:
                save("lot", new_token(), new_lot, replace(author, version=0))
            elif stored.data["values"].get("spec") != new_lot["values"].get("spec"):
                raise InputError(f"{title_of(stored)} exists, with another specification. Pick it from the list.")
        return save("test", token, data, author)
