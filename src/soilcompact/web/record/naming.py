"""The names under which a file's rows are stored, and the stored test that each of its retests repeats."""

from collections import Counter, defaultdict

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.field.readings import loosely
from soilcompact.web.data import EntryData
from soilcompact.web.record.matching import Plan, Row, repeats_its_namesake

Key = tuple[str, str]


def _free_names(rows: list[Row], taken: set[Key]) -> dict[str, str]:
    """By fingerprint."""
    names, copies, spoken_for = {}, Counter[Key](), {(row.lot, row.data["name"]) for row in rows}
    for row in rows:
        name, is_free = row.data["name"], not repeats_its_namesake(row.data)
        while (row.lot, name) in taken or not is_free:
            copies[key := (row.lot, row.data["name"])] += 1
            name = f"{key[1]} #{copies[key] + 1}"
            is_free = (row.lot, name) not in spoken_for
        taken.add((row.lot, name))
        names[row.fingerprint] = name
    return names


def _refusal(retest: Row, cause: str) -> InputError:
    return InputError(
        f"Test {quoted(retest.data['name'])} is a retest of {quoted(retest.data['values']['retest_of'])}, {cause}"
    )


def _the_one_meant(retest: Row, tests: list[tuple[str, EntryData]]) -> int:
    place = retest.data["values"].get("location")
    here = [at for at, (_, data) in enumerate(tests) if place and data["values"].get("location") == place]
    if len(here or tests) > 1:
        names = listed((quoted(name) for name, _ in tests), "or", 4)
        raise _refusal(retest, f"which may be {names}. Give it that test's location.")
    return here[0] if here else 0


def _check_stands_for(retest: Row, parent: Row, is_left_out: bool) -> None:
    """The stored entry must still be the test that the file means."""
    if not (entry := parent.entry):
        return
    if entry.voided:
        raise _refusal(retest, "which is void here. Restore it, or take the retest out of the file.")
    if entry.lot != parent.lot:
        raise _refusal(retest, f"which is in lot {quoted(entry.lot)} here. Correct the lot of both in the file.")
    if is_left_out and any(entry.data["values"].get(k) != parent.data["values"].get(k) for k in ("date", "location")):
        raise _refusal(retest, "which would be left out, and is not the stored test of that name. Keep both.")


def _check_order(rows: list[Row], added: set[str]) -> None:
    """Retests of one date count in the order stored, so a new one cannot go before a stored one."""
    waiting: dict[tuple[str, str, str], Row] = {}
    for row in rows:
        if name := row.data["values"].get("retest_of"):
            key = row.lot, loosely(name), row.data["values"].get("date", "")
            if row.fingerprint in added:
                waiting.setdefault(key, row)
            elif key in waiting and row.entry and not row.entry.voided:
                cause = (
                    f"and stands above the stored retest {quoted(row.entry.name)}. Date them, or put the later last."
                )
                raise _refusal(waiting[key], cause)


def settle(plan: Plan, choice: str | None, takes_more: bool) -> tuple[list[Row], list[Row]]:
    """The rows to add and to revise with, under their stored names. A retest follows its file's own test."""
    added = plan.unknown if choice == "both" else plan.new
    revised = [row for row in plan.clashing if choice == "revise" and row.entry and not row.entry.voided]
    if takes_more:
        revised += plan.open_to_more()
    moved = [row for row in revised if row.entry and row.entry.lot != row.lot]
    names = {row.fingerprint: row.entry.name for row in plan.rows if row.entry}
    names |= _free_names(added + moved, set(plan.live))
    _check_order(plan.rows, {row.fingerprint for row in added})
    stored_now, known = ({row.fingerprint for row in rows} for rows in (added + revised, plan.known))
    firsts = defaultdict(list)
    for row in plan.rows:
        if not repeats_its_namesake(row.data):
            firsts[row.lot, loosely(row.data["name"])].append(row)
    for row in added + revised:
        values = row.data["values"]
        if name := values.get("retest_of"):
            if parents := firsts[row.lot, loosely(name)]:
                parent = parents[_the_one_meant(row, [(names[one.fingerprint], one.data) for one in parents])]
                if parent.fingerprint not in stored_now:
                    _check_stands_for(row, parent, parent.fingerprint not in known)
                name = names[parent.fingerprint]
            elif stored := plan.stored_tests(row.lot, name):
                name = stored[_the_one_meant(row, [(one.name, one.data) for one in stored])].name
            values = values | {"retest_of": name}
        row.data = row.data | {"name": names[row.fingerprint], "values": values}
    return added, revised
