"""Retests that a log declares only in a remark, or by a name such as 1201A."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from string import ascii_lowercase
from typing import NamedTuple

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.field.readings import FieldReading, StatedVerdict, loosely
from soilcompact.field.same_place import why_unlike

RETEST = r"\b(?:re-? ?test(?:ed|s)?|re-?check|(?:r/?t|repeat)(?= of| test| ?#| no)|reensayo|reensaio|reteste)\b\.?"
# A number that counts something, as in "2 days" or "3 m", is no test's name.
NAME = (
    r"(?:(?:failed |failing )?test |no\.? ?|# ?|: ?)*([^\s,;()]*\d[^\s,;()]*)(?![^\s,;()])"
    r"(?! (?:days?|hours?|hrs?|weeks?|times|passes|lifts?|layers?|m|mm|ft|feet|in|%)(?!\w))"
)
POINTS_BACK = re.compile(rf"(?:{RETEST} (?:of|for|on|de|del|do)|\bclears|\breplaces) {NAME}")
POINTS_ON = re.compile(
    rf"(?:\bsee {RETEST}|\bfail\w*\W+see|\bretested (?:by|as|in|with)|\b(?:cleared|replaced) by) ?{NAME}"
)
POINTS_EITHER_WAY = re.compile(rf"{RETEST} ?{NAME}")
NOT_YET = re.compile(
    r"\b(not|no(?!\W*\d)|needs?|needed|require[ds]?|pending|awaiting|to follow|to be|will|shall|scheduled|planned|due"
    r"|outstanding|tomorrow|later)\b"
)
# Where more tests than this share one location, it is too wide to show which of them a retest repeats.
MAX_AT_ONE_LOCATION = 30
RETEST_MARK = r"(?:r|rt|re|re-? ?test)"
SUFFIX = re.compile(rf"(.*\d)[ ._/(-]*(?:([a-h])|{RETEST_MARK}[ -]?(\d?))\)?")
PREFIX = re.compile(rf"{RETEST_MARK}[ -]?(\d+)")
# Takes a test and the first of its place, and says whether it meets its limits as it is read.
VerdictAsRead = Callable[[FieldReading, FieldReading], StatedVerdict | None]


class Link(NamedTuple):
    """The test that a remark names, and whether that is the one that is repeated. "Retest 12" does not say."""

    name: str
    points_back: bool | None


class Suffix(NamedTuple):
    """The name that a name such as 12B is made from, how it is marked, and its place among those so marked."""

    stem: str
    style: str
    number: int


def natural_order(name: str) -> tuple[tuple[int, str], ...]:
    """Return a key that puts T9 before T10, and 12 before 12A."""
    parts = re.findall(r"\d{1,18}|\D+", loosely(name))
    return tuple((int(part), "") if part.isdecimal() else (-1, part) for part in parts)


def link_in_remark(r: FieldReading) -> Link | None:
    for clause in re.split(r"[;,]|\. (?=[a-z])", loosely(r.remarks or "")[:300]):
        if NOT_YET.search(clause):
            continue
        if match := POINTS_BACK.search(clause):
            return Link(match[1].rstrip("."), True)
        if match := POINTS_ON.search(clause):
            return Link(match[1].rstrip("."), False)
        if match := POINTS_EITHER_WAY.search(clause):
            return Link(match[1].rstrip("."), None)
    return None


def suffix_of(name: str) -> Suffix | None:
    """
    >>> suffix_of("1201B"), suffix_of("T7-R2"), suffix_of("T7")
    (Suffix(stem='1201', style='letter', number=2), Suffix(stem='t7', style='retest', number=2), None)
    """
    plain = loosely(name)[:60]
    if prefixed := PREFIX.fullmatch(plain):
        return Suffix(prefixed[1], "prefix", 1)
    match = SUFFIX.fullmatch(plain)
    if not match:
        return None
    if match[2]:
        return Suffix(match[1], "letter", ascii_lowercase.index(match[2]) + 1)
    return Suffix(match[1], "retest", int(match[3] or 1))


def left_hand_names(stem: str) -> list[str]:
    """Beside 12L, the R of 12R is the right-hand side."""
    return [f"{stem}{gap}l" for gap in ("", "-", " ")]


def says_only_retest(r: FieldReading) -> bool:
    remark = loosely(r.remarks or "")[:300]
    return bool(r.location and re.match(RETEST, remark)) and not NOT_YET.search(remark) and not link_in_remark(r)


def may_be_a_retest(r: FieldReading) -> bool:
    return bool(r.retest_of or suffix_of(r.test) or link_in_remark(r) or says_only_retest(r))


def number_in(name: str) -> str:
    """
    >>> number_in("FD-012"), number_in("Test #12"), number_in("12A")
    ('12', '12', '12a')
    """
    return re.sub(r"^\D*0*(?=\d)", "", loosely(name))


class Names:
    """Finds the tests of a name. Where none has it, "12" stands for FD-012, and "Test 12" for 12."""

    def __init__(self, readings: Sequence[FieldReading]) -> None:
        self.readings = readings
        self.rows: dict[str, list[int]] = defaultdict(list)
        self._by_number: dict[str, list[int]] = defaultdict(list)
        self._by_key: dict[str, list[int]] = defaultdict(list)
        for row, r in enumerate(readings):
            # A retest that keeps the first test's name is not what a later one means by that name.
            if r.retest_of != r.test:
                self.rows[loosely(r.test)].append(row)
                self._by_number[number_in(r.test)].append(row)
            # An AGS row is named by its keys together, and its remarks use one of them.
            for key in {r.test_number, r.location} if r.test_number is not None else ():
                self._by_key[loosely(key or "")].append(row)

    def rows_of(self, name: str) -> list[int]:
        if rows := self.rows.get(loosely(name)) or self._by_key.get(loosely(name)):
            return rows
        is_bare = re.match(r"(test|no|\W)*\d", loosely(name))
        return self._by_number.get(number_in(name), []) if is_bare else []

    def in_the_lot_of(self, beside: int, rows: Iterable[int]) -> int | None:
        """Return the one of these that may be in that row's lot, if there is only one."""
        lot = self.readings[beside].lot
        others = [row for row in rows if row != beside and (not lot or self.readings[row].lot in (lot, None))]
        if len(others) > 1:
            # Some logs start their numbers again each day.
            others = [row for row in others if not why_unlike(self.readings[row], self.readings[beside], 0)]
        return others[0] if len(others) == 1 else None


def _comes_before(one: FieldReading, other: FieldReading) -> bool:
    if one.date and other.date and one.date != other.date:
        return one.date < other.date
    if one.time and other.time and one.time != other.time:
        return one.time < other.time
    return natural_order(one.test) < natural_order(other.test)


def _by_remark(names: Names, remarked: dict[int, Link]) -> Iterator[tuple[int, int]]:
    for row, (name, points_back) in remarked.items():
        other = names.in_the_lot_of(row, names.rows_of(name))
        if other is None:
            continue
        if points_back is None:
            points_back = _comes_before(names.readings[other], names.readings[row])
        yield (row, other) if points_back else (other, row)


def _by_place(names: Names, retests: set[int]) -> Iterator[tuple[int, int]]:
    """A remark that names no test means the only other one that was made at that very place."""
    readings, at_location = names.readings, defaultdict(list)
    for row, r in enumerate(readings) if retests else ():
        if r.location and row not in retests:
            at_location[loosely(r.location)].append(row)
    for row in sorted(retests):
        nearby = at_location[loosely(readings[row].location or "")]
        if len(nearby) > MAX_AT_ONE_LOCATION:
            continue
        first = names.in_the_lot_of(row, (one for one in nearby if not why_unlike(readings[one], readings[row], 0)))
        if first is not None:
            yield row, first


def _families(names: Names, suffixed: dict[int, Suffix]) -> Iterator[tuple[str, list[int]]]:
    """Yield each test with its suffixed namesakes in order, where those run from the first with no gap."""
    families: dict[tuple[int, str], list[tuple[int, int]]] = defaultdict(list)
    for row, (stem, style, number) in suffixed.items():
        first = names.in_the_lot_of(row, names.rows.get(stem, ()))
        if first is not None and names.rows.keys().isdisjoint(left_hand_names(stem)):
            families[first, style].append((number, row))
    for (first, style), members in families.items():
        numbers, rows = zip(*sorted(members), strict=True)
        if numbers == tuple(range(1, len(numbers) + 1)):
            yield style, [first, *rows]


def _by_name(
    names: Names, suffixed: dict[int, Suffix], verdict_as_read: VerdictAsRead, plain_styles: Collection[str]
) -> tuple[list[tuple[int, int]], dict[int, str]]:
    """A letter may also mark a neighbouring test. It marks retests in a lot where it never follows a pass.

    Return the links, and by row the style of each suffix that follows a pass.
    """
    readings, after_failures, after_passes = names.readings, [], {}
    for style, rows in _families(names, suffixed):
        first = readings[rows[0]]
        verdicts = {verdict_as_read(readings[row], first) for row in rows[:-1]} if style != "retest" else {"fail"}
        if verdicts == {"fail"}:
            after_failures.append((style, rows))
        elif "pass" in verdicts:
            after_passes[rows[1]] = style, first.lot
    links, follows_a_pass = [], set(after_passes.values())
    for style, rows in after_failures:
        if style not in plain_styles and (style, readings[rows[0]].lot) not in follows_a_pass:
            links += [(retest, first) for first, retest in pairwise(rows)]
    return links, {row: style for row, (style, _) in after_passes.items()}


def add_declared_retests(
    readings: list[FieldReading], verdict_as_read: VerdictAsRead, plain_styles: Collection[str] = ()
) -> dict[int, str]:
    """Return by row the style of each suffix that follows a pass. `plain_styles` do so in tests that are not given."""
    remarked = {row: link for row, r in enumerate(readings) if r.remarks and (link := link_in_remark(r))}
    unnamed = {row for row, r in enumerate(readings) if r.remarks and says_only_retest(r)}
    suffixed = {row: suffix for row, r in enumerate(readings) if (suffix := suffix_of(r.test))}
    if not (remarked or unnamed or suffixed):
        return {}
    names = Names(readings)
    by_name, after_passes = _by_name(names, suffixed, verdict_as_read, plain_styles)
    links = [(*link, "A remark") for link in _by_remark(names, remarked)]
    links += [(*link, "Its name") for link in by_name]
    links += [(*link, "A remark") for link in _by_place(names, unnamed)]
    for retest, first, source in links:
        r, repeated = readings[retest], readings[first]
        if not r.retest_of and loosely(repeated.retest_of or "") != loosely(r.test):
            message = f"{source} makes it a retest of {quoted(repeated.test)}."
            note = Finding("retest-declared", "note", message, r.place)
            readings[retest] = r._replace(retest_of=repeated.test, findings=(*r.findings, note))
    return after_passes
