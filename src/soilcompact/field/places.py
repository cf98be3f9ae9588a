"""Whether two tests were made at one place and level, from what a log writes of them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from soilcompact.core.errors import quoted
from soilcompact.core.units import find_unit
from soilcompact.field.readings import FieldReading, loosely

FOOT = 0.3048
METRES_A_DEGREE = 111_200
# In metres. Lifts are 150 mm or more, and one lift may slope or be probed to another depth.
SAME_LEVEL, SAME_LEVEL_IN_ONE_LIFT = 0.1, 0.3
# A smaller bare number under "location" may be a place's name, and a larger one is a chainage.
MIN_BARE_CHAINAGE = 100
NUMBER = r"\d+(?:[.,]\d+)?"
LENGTH = re.compile(rf"({NUMBER}) ?(mm|cm|km|m|ft|feet|in|inch(?:es)?|['\"])?(?![a-z])")
CHAINAGE = re.compile(r"(?:(?:ch|sta|stn|station|chainage|km|pk)\W*)?(\d+) ?\+ ?(\d{1,3})([.,]\d+)?")
NAMED_CHAINAGE = re.compile(rf"\b(?:ch|chainage|sta|station)\W*({NUMBER})(?: ?m\b)?")
SIDE = r"(l|lt|lhs|left|r|rt|rhs|right)\b"
OFFSET = re.compile(rf"({NUMBER}) ?(m|ft|')? ?{SIDE}|\b{SIDE}\W*({NUMBER}) ?(m|ft|')?")
SAME_AS_BEFORE = re.compile(r"(same|ditto|as above|as before|idem|see|re-?test)\b")
SMALL_WORDS = {"of", "cl", "at", "the", "offset", "retest", "rework", "reworked", "lift", "layer", "no", "l", "th"}
# The labels of the other columns that tell where a test was.
COLUMNS = {
    "chainage": re.compile(r"(ch|chainage|sta|station)\b"),
    "offset": re.compile(r"(offset|o/s|side|lane)\b"),
    "grid": re.compile(r"(easting|northing|east|north|[xyen])\W*(coord\w*\W*)?(m|ft)?\W*$"),
    "degrees": re.compile(r"(lat|latitude|lon|long|longitude)\b"),
    "name": re.compile(r"(test )?(location|position|grid|area|structure)\b"),
}


class Position(NamedTuple):
    """Metres along the centre line and to the right of it, and the words that are left."""

    along: float | None
    across: float | None
    words: frozenset[str]


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _unit_size(symbol: str | None) -> float | None:
    unit = find_unit({"'": "ft", '"': "in", "feet": "ft", "inches": "in"}.get(symbol or "", symbol or ""))
    return unit.size if unit else None


@lru_cache(maxsize=4096)
def lengths_in(text: str, bare_unit: float = 1.0) -> tuple[float, ...]:
    """Return each length in metres. The last unit serves the figures before it.

    >>> lengths_in("150-300 mm"), lengths_in("0.6")
    ((0.15, 0.3), (0.6,))
    """
    found = LENGTH.findall(text.lower()[:80])
    size = _unit_size(found[-1][1]) if found else None
    return tuple(round(_number(figure) * (_unit_size(unit) or size or bare_unit), 9) for figure, unit in found)


def _words(text: str) -> frozenset[str]:
    tokens = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", re.sub(r"(?<=\d)(st|nd|rd)\b", "", text.lower()))
    return frozenset(f"{float(token):g}" if token[0].isdecimal() else token for token in tokens) - SMALL_WORDS


def lift_key(lift: str | None) -> frozenset[str] | None:
    """Return what the ways of writing one lift have in common.

    >>> lift_key("Lift 02") == lift_key("2nd layer") == lift_key("L2")
    True
    """
    if not lift:
        return None
    sign = {"-"} if lift.lstrip().startswith("-") else set()
    return (_words(lift) | sign) or frozenset([loosely(lift)])


def position_in(location: str) -> Position:
    """Stations with two figures after the sign are in feet.

    >>> position_in("Ch 1+220, 3.5 m R")[:2], position_in("12+50 10' Lt")[:2]
    ((1220.0, 3.5), (381.0, -3.048))
    """
    text, along, across, unit = location.lower()[:200], None, None, 1.0
    if match := CHAINAGE.search(text):
        unit = FOOT if len(match[2]) == 2 else 1.0
        along = (int(match[1]) * (100 if unit == FOOT else 1000) + _number(match[2] + (match[3] or ""))) * unit
    elif match := NAMED_CHAINAGE.search(text):
        along = _number(match[1])
    elif (match := re.fullmatch(rf"({NUMBER}) ?(m|ft)?", text)) and (
        match[2] or _number(match[1]) >= MIN_BARE_CHAINAGE
    ):
        along = lengths_in(text)[0]
    else:
        match = None
    if match:
        text = f"{text[: match.start()]} {text[match.end() :]}"
    if side := OFFSET.search(text):
        figure, symbol, hand = side.group(1, 2, 3) if side[1] else side.group(5, 6, 4)
        across = _number(figure) * (_unit_size(symbol) or unit) * (-1 if hand.startswith("l") else 1)
        text = f"{text[: side.start()]} {text[side.end() :]}"
    return Position(along, across, _words(text))


def _metres_between(one: str, other: str) -> float | None:
    """Return None where they are written as two places that cannot be measured between."""
    if SAME_AS_BEFORE.match(other.lower()) or loosely(one) == loosely(other):
        return 0.0
    a, b = position_in(one), position_in(other)
    has_more_figures = any(word[0].isdecimal() for word in a.words ^ b.words)
    if not (a.words <= b.words or b.words <= a.words) or (a.along is None) != (b.along is None):
        return None
    if a.along is None and (has_more_figures or bool(a.words) != bool(b.words)):
        return None
    across = 0.0 if a.across is None or b.across is None else a.across - b.across
    return math.hypot((a.along or 0) - (b.along or 0), across)


def _signed(text: str) -> float | None:
    match = re.search(rf"(-)? ?({NUMBER})", text.replace("−", "-"))
    return _number(match[2]) * (-1 if match[1] else 1) if match else None


def _metres_in_column(kind: str, label: str, one: str, other: str) -> float | None:
    if kind == "chainage" and "+" not in one + other:
        one, other = f"ch {one}", f"ch {other}"
    a, b = _signed(one), _signed(other)
    if kind in ("chainage", "name") or a is None or b is None or OFFSET.search(f"{one} | {other}".lower()):
        return _metres_between(one, other)
    if kind == "degrees":
        return abs(a - b) * METRES_A_DEGREE
    return abs(a - b) * (FOOT if re.search(r"(?i)\b(ft|feet)\b", label) else 1)


def is_about_the_place(label: str) -> bool:
    return any(pattern.match(label.lower()) for pattern in COLUMNS.values())


def _why_elsewhere(first: FieldReading, retest: FieldReading, within: float, is_us: bool) -> str | None:
    pairs = [("name", "", first.location, retest.location)]
    own = dict(retest.details)
    for label, text in first.details:
        for kind, pattern in COLUMNS.items():
            if pattern.match(label.lower()):
                pairs.append((kind, label, text, own.get(label)))
    gaps = []
    for kind, label, one, other in pairs:
        if not one or not other:
            continue
        metres = _metres_in_column(kind, label, one, other)
        if metres is None:
            return f"it is at {quoted(other)}, and that test at {quoted(one)}"
        gaps.append(metres)
    distance = math.hypot(*gaps)
    if distance > within + 1e-6:
        size, unit = (FOOT, "ft") if is_us else (1, "m")
        return f"it is {distance / size:.0f} {unit} away, and must be within {within / size:.3g} {unit}"
    return None


def _is_same_level(one: str, other: str, tolerance: float) -> bool:
    if SAME_AS_BEFORE.match(other.lower()):
        return True
    datums = [set(re.findall(r"[a-z]+", LENGTH.sub("", text.lower()))) - {"rl", "el", "elev"} for text in (one, other)]
    levels = [math.copysign((lengths_in(text) or (0,))[0], _signed(text) or 1) for text in (one, other)]
    return datums[0] == datums[1] and abs(levels[0] - levels[1]) <= tolerance + 1e-9


def _why_at_another_level(first: FieldReading, retest: FieldReading) -> str | None:
    tolerance = SAME_LEVEL
    if first.lift and retest.lift:
        if lift_key(first.lift) != lift_key(retest.lift) and not SAME_AS_BEFORE.match(retest.lift.lower()):
            return f"it is in lift {quoted(retest.lift)}, and that test in lift {quoted(first.lift)}"
        tolerance = SAME_LEVEL_IN_ONE_LIFT
    for title, one, other in (("elevation", first.elevation, retest.elevation), ("depth", first.depth, retest.depth)):
        if one and other and not _is_same_level(one, other, tolerance):
            return f"its {title} is {quoted(other)}, and that test's is {quoted(one)}"
    return None


def why_unlike(first: FieldReading, retest: FieldReading, within: float, is_us: bool) -> str | None:
    """Say why the retest is not of the first test's place and level. What either leaves blank is taken as the same."""
    if first.zone and retest.zone and _words(first.zone) != _words(retest.zone):
        return f"it is in {quoted(retest.zone)}, and that test in {quoted(first.zone)}"
    reasons = filter(None, (_why_elsewhere(first, retest, within, is_us), _why_at_another_level(first, retest)))
    return "; ".join(reasons) or None
