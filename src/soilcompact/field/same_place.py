"""Whether two tests were made at one place and level. What either leaves blank is taken as the same."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal

from soilcompact.core.errors import quoted
from soilcompact.field.places import (
    FOOT,
    OFFSET,
    SAME_LEVEL,
    level_in,
    lift_key,
    lift_of,
    location_of,
    position_in,
    signed_numbers,
    words_in,
)
from soilcompact.field.readings import FieldReading, loosely

METRES_A_DEGREE = 111_200
# In metres: one lift may slope, or be probed to another depth.
SAME_LEVEL_IN_ONE_LIFT = 0.3
SAME_AS_BEFORE = re.compile(
    r"(?i)(same|ditto|as above|as before|idem|see|re-?test)"
    r"( (as|of|at|above|before|same|test|location|place|spot|level|original|previous|no\.?))*"
    r"(?P<test> #?[a-z-]{0,4}\d+\w?)?\W*"
)
BEARINGS = {"north", "south", "east", "west", "ne", "nw", "se", "sw", "left", "right", "nb", "sb", "eb", "wb"}
AWAY_FROM = re.compile(
    r"\b((?:north|south|east|west|up|down)\w*(?= of\b)|[nsew]{1,2}(?= of\b)|beyond|past|behind|opposite|outside|between"
    r"|away|to(?= (?:sta\W*|ch\W*)?\d))\b(?! of (?:the )?(?:cl|c/l|cent))"
)
Kind = Literal["level", "chainage", "offset", "coordinates", "name"]
# What the label of another column shows it to say about where a test was. The first that fits counts.
LABELS: dict[Kind, re.Pattern[str]] = {
    "level": re.compile(r"\b(lift|layer|course|elev\w*|level|rl|depth|height above)\b(?!.*thick)"),
    "chainage": re.compile(r"\b(ch|chainage|sta|station|km|pk)\b"),
    "offset": re.compile(r"^(offset|o/s)\b|\b(from|of) (cl|cent)"),
    "coordinates": re.compile(
        r"\b(easting|northing|lat|latitude|lon|longitude|gps|coord\w*)\b|^([xyen]|long|east|north)\W*(m|ft)?\W*$"
    ),
    "name": re.compile(
        r"\b(location|position|grid|area|structure|side|lane|carriageway|pad|block|bay|cell|panel|plot|road|street)\b"
    ),
}


@lru_cache(maxsize=1024)
def kind_of_place(label: str) -> Kind | None:
    for kind, pattern in LABELS.items():
        if pattern.search(label.lower()):
            return kind
    return None


def _is_part_of(short: tuple[str, ...], long: tuple[str, ...]) -> bool:
    """Whether the longer name only adds words, and no figures, to the shorter."""
    remaining = iter(long)
    has_same_figures = [word for word in short if word[0].isdecimal()] == [word for word in long if word[0].isdecimal()]
    is_in_order = all(word in remaining for word in short)
    # In "Block A Bay B" the order matters, and in "NE corner of the pad" it does not.
    is_reworded = set(short) <= set(long) and all(len(word) > 1 and word.isalpha() for word in long)
    return (is_in_order or is_reworded) and (has_same_figures or not short)


def _away_from(location: str) -> list[str]:
    """Return the words that lead away from a landmark, where other added words only narrow it down."""
    return AWAY_FROM.findall(loosely(location)[:200])


def _metres_between(one: str, other: str) -> float | None:
    """Return None where they are written as two places that cannot be measured between."""
    a, b = position_in(one), position_in(other)
    if loosely(one) == loosely(other) or (b.along is None and SAME_AS_BEFORE.fullmatch(other)):
        return 0.0
    if _away_from(one) != _away_from(other):
        return None
    shorter, longer = sorted((a.words, b.words), key=len)
    if (a.along is None) != (b.along is None) or not _is_part_of(shorter, longer):
        return None
    if a.along is None and longer and not shorter:
        return None
    across = 0.0 if a.across is None or b.across is None else a.across - b.across
    return math.hypot((a.along or 0) - (b.along or 0), across)


def _metres_in_column(kind: Kind, label: str, one: str, other: str) -> float | None:
    if kind == "chainage" and one[0].isdecimal() and other[0].isdecimal() and "+" not in one + other:
        prefix = "km" if re.search(r"(?i)\bkm\b", label) else "ch"
        return _metres_between(f"{prefix} {one}", f"{prefix} {other}")
    a, b = signed_numbers(one), signed_numbers(other)
    if kind in ("chainage", "name") or not a or len(a) != len(b) or OFFSET.search(f"{one} | {other}".lower()):
        return _metres_between(one, other)
    if re.search(r"(?i)\b(lat|lon)", label) or (re.search(r"\.\d{3}", one) and len(a) == 2 and max(map(abs, a)) <= 180):
        return math.dist(a, b) * METRES_A_DEGREE
    return math.dist(a, b) * (FOOT if re.search(r"(?i)\b(ft|feet)\b", label) else 1)


def _columns_of_both(first: FieldReading, other: FieldReading) -> Iterator[tuple[Kind, str, str, str]]:
    old, new = location_of(first), location_of(other)
    if old and new:
        yield "name", "", old, new
    texts = dict(other.details)
    for label, text in first.details:
        if (kind := kind_of_place(label)) and text and texts.get(label):
            yield kind, label, text, texts[label]


def _describes_another_place(one: str, other: str) -> bool:
    """A description of the soil varies with the writer, but its stations and bearings do not."""
    a, b = ([word for word in words_in(text) if word[0].isdecimal() or word in BEARINGS] for text in (one, other))
    return bool(a and b and a != b)


def _points_to_another_test(first: FieldReading, other: FieldReading) -> bool:
    """Whether its place is written as "same as test 5", where 5 is not a test that it repeats."""
    match = SAME_AS_BEFORE.fullmatch(other.location or "")
    if not match or not match["test"] or other.location == first.location:
        return False
    repeated = f"{first.test} {first.retest_of or ''} {other.retest_of or ''}"
    return not any(word in words_in(repeated) for word in words_in(match["test"]) if word[0].isdecimal())


def _why_elsewhere(first: FieldReading, other: FieldReading, within: float, is_us: bool) -> str | None:
    if _points_to_another_test(first, other):
        return f"its place is {quoted(other.location)}"
    gaps = []
    for kind, label, old, new in _columns_of_both(first, other):
        metres = 0.0 if kind == "level" else _metres_in_column(kind, label, old, new)
        if metres is None:
            return f"it is at {quoted(new)}, and that test at {quoted(old)}"
        gaps.append(metres)
    distance = math.hypot(*gaps)
    if distance > within + 1e-6:
        size, unit = (FOOT, "ft") if is_us else (1, "m")
        return f"it is {distance / size:.0f} {unit} away, and must be within {within / size:.3g} {unit}"
    if first.soil and other.soil and _describes_another_place(first.soil, other.soil):
        return f"it is in {quoted(other.soil)}, and that test in {quoted(first.soil)}"
    return None


def is_same_level(one: str, other: str, tolerance: float = SAME_LEVEL) -> bool:
    (datum, level), (other_datum, other_level) = level_in(one), level_in(other)
    is_near = datum == other_datum and abs(level - other_level) <= tolerance + 1e-9
    return is_near or SAME_AS_BEFORE.fullmatch(other) is not None


def _with_unit(text: str, label: str) -> str:
    unit = re.search(r"\((mm|cm|ft|in)\.?\)", label)
    return f"{text} {unit[1]}" if unit and text[-1].isdecimal() else text


def _why_at_another_level(first: FieldReading, other: FieldReading) -> str | None:
    tolerance = SAME_LEVEL
    old_lift, lift = lift_of(first), lift_of(other)
    if old_lift and lift:
        if lift_key(old_lift) != lift_key(lift) and not SAME_AS_BEFORE.fullmatch(lift):
            return f"it is in lift {quoted(lift)}, and that test in lift {quoted(old_lift)}"
        tolerance = SAME_LEVEL_IN_ONE_LIFT
    levels = [("elevation", first.elevation, other.elevation), ("depth", first.depth, other.depth)]
    for kind, label, old, new in _columns_of_both(first, other):
        if kind == "level":
            levels.append((quoted(label), _with_unit(old, label), _with_unit(new, label)))
    for title, was, level in levels:
        if was and level and not is_same_level(was, level, tolerance):
            return f"its {title} is {quoted(level)}, and that test's is {quoted(was)}"
    return None


def why_unlike(first: FieldReading, other: FieldReading, within: float, is_us: bool = False) -> str | None:
    """Say why the other test is not of the first one's place and level. `within` is in metres."""
    if first.zone and other.zone and words_in(first.zone) != words_in(other.zone):
        return f"it is in {quoted(other.zone)}, and that test in {quoted(first.zone)}"
    reasons = filter(None, (_why_elsewhere(first, other, within, is_us), _why_at_another_level(first, other)))
    return "; ".join(reasons) or None
