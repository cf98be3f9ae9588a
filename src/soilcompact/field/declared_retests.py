"""Retests that a log declares only in a remark, or by a name such as 1201A."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from string import ascii_lowercase

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.field.readings import FieldReading, loosely

RETEST = r"\b(?:re-? ?test(?:ed)?|re-?check|r/?t|repeat|reensayo|reensaio|reteste)\b\.?"
NAME = r"(?:(?:failed |failing )?test |no\.? ?|# ?|: ?)*([^\s,;()]*\d[^\s,;()]*)"
POINTS_BACK = re.compile(rf"(?:{RETEST} (?:of|for|on|de|del|do)|\bclears|\breplaces) {NAME}")
POINTS_ON = re.compile(rf"(?:\bsee {RETEST}|\bretested (?:by|as|in|with)|\b(?:cleared|replaced) by) ?{NAME}")
POINTS_EITHER_WAY = re.compile(rf"{RETEST} ?{NAME}")
NOT_YET = re.compile(r"\b(not|no(?!\W*\d)|needs?|needed|require[ds]?|pending|awaiting|to follow|to be)\b")
SUFFIX = re.compile(r"(.*\d)[ ._/(-]*(?:([a-h])|(?:r|rt|re|retest|rr)[ -]?(\d?))\)?")


def natural_order(name: str) -> tuple[tuple[int, str], ...]:
    """Return a key that puts T9 before T10, and 12 before 12A."""
    parts = re.findall(r"\d{1,18}|\D+", loosely(name))
    return tuple((int(part), "") if part.isdecimal() else (-1, part) for part in parts)


def _link_in_remark(r: FieldReading) -> tuple[str, bool] | None:
    """Return the test that the remark names, and whether that is the one that is repeated."""
    for clause in re.split(r"[;,]|\. (?=[a-z])", loosely(r.remarks or "")[:300]):
        if NOT_YET.search(clause):
            continue
        if match := POINTS_BACK.search(clause):
            return match[1].rstrip("."), True
        if match := POINTS_ON.search(clause):
            return match[1].rstrip("."), False
        if match := POINTS_EITHER_WAY.search(clause):
            name = match[1].rstrip(".")
            return name, natural_order(name) < natural_order(r.test)
    return None


def _suffix_of(name: str) -> tuple[str, str, int] | None:
    """
    >>> _suffix_of("1201B"), _suffix_of("T7-R2"), _suffix_of("T7")
    (('1201', 'letter', 2), ('t7', 'retest', 2), None)
    """
    match = SUFFIX.fullmatch(loosely(name)[:60]) if not name.isdecimal() else None
    if not match:
        return None
    if match[2]:
        return match[1], "letter", ascii_lowercase.index(match[2]) + 1
    return match[1], "retest", int(match[3] or 1)


def may_be_a_retest(r: FieldReading) -> bool:
    return bool(r.retest_of or _suffix_of(r.test) or _link_in_remark(r))


class _Names:
    """Finds the one test of a name in a lot."""

    def __init__(self, readings: Sequence[FieldReading]) -> None:
        self.readings = readings
        self.rows: dict[str, list[int]] = defaultdict(list)
        for row, r in enumerate(readings):
            self.rows[loosely(r.test)].append(row)

    def row_of(self, name: str, beside: int) -> int | None:
        lot = self.readings[beside].lot
        rows = [row for row in self.rows.get(name, ()) if row != beside]
        rows = [row for row in rows if not lot or self.readings[row].lot in (lot, None)]
        return rows[0] if len(rows) == 1 else None


def _by_remark(names: _Names, remarked: dict[int, tuple[str, bool]]) -> Iterator[tuple[int, int]]:
    for row, (name, points_back) in remarked.items():
        other = names.row_of(name, row)
        if other is None:
            continue
        retest, first = (row, other) if points_back else (other, row)
        yield retest, first


def _by_name(names: _Names, suffixed: dict[int, tuple[str, str, int]]) -> Iterator[list[int]]:
    """Yield each test with its suffixed namesakes in order, where those run from the first with no gap."""
    families: dict[tuple[int, str], list[tuple[int, int]]] = defaultdict(list)
    for row, (stem, style, number) in suffixed.items():
        first = names.row_of(stem, row)
        # Beside 12L, the R of 12R is the right-hand side.
        if first is not None and not names.rows.keys() & {f"{stem}l", f"{stem}-l", f"{stem} l"}:
            families[first, style].append((number, row))
    for (first, _), members in families.items():
        numbers, rows = zip(*sorted(members), strict=True)
        if numbers == tuple(range(1, len(numbers) + 1)):
            yield [first, *rows]


def add_declared_retests(readings: list[FieldReading], all_failed: Callable[[list[FieldReading]], bool]) -> None:
    """A suffix may also mark a neighbouring test, so it is taken for a retest only where it follows a failure."""
    remarked = {row: link for row, r in enumerate(readings) if r.remarks and (link := _link_in_remark(r))}
    suffixed = {row: suffix for row, r in enumerate(readings) if (suffix := _suffix_of(r.test))}
    if not remarked and not suffixed:
        return
    names = _Names(readings)
    links = [(retest, first, "A remark") for retest, first in _by_remark(names, remarked)]
    for family in _by_name(names, suffixed):
        if all_failed([readings[row] for row in family[:-1]]):
            links += [(retest, first, "Its name") for first, retest in pairwise(family)]
    for retest, first, source in links:
        r, repeated = readings[retest], readings[first]
        if not r.retest_of and loosely(repeated.retest_of or "") != loosely(r.test):
            note = Finding(
                "retest-declared", "note", f"{source} makes it a retest of {quoted(repeated.test)}.", r.place
            )
            readings[retest] = r._replace(retest_of=repeated.test, findings=(*r.findings, note))
