"""The volume of an embankment, from its section."""

import math
import re

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Given
from soilcompact.core.quantities import read_quantity
from soilcompact.core.wording import argument, as_typed

SECTION = ("length", "height", "top_width", "side_slope")
NUMBER = r"(\d*\.?\d+)"
HORIZONTAL, VERTICAL = r"h(?:orizontal)?", r"v(?:ertical)?"
BETWEEN = r"(?::|to|on|in)"
HORIZONTAL_FIRST = re.compile(rf"{NUMBER}{HORIZONTAL}{BETWEEN}{NUMBER}{VERTICAL}")
VERTICAL_FIRST = re.compile(rf"{NUMBER}{VERTICAL}{BETWEEN}{NUMBER}{HORIZONTAL}")
# "1 in 2" and "1 on 2" rise by one. A bare 2:1 has the horizontal first, since no fill stands at 2V:1H.
RISE_OF_ONE, RUN_FOR_ONE = re.compile(rf"1(?:in|on){NUMBER}"), re.compile(rf"{NUMBER}h?(?::|to)1v?")
ANGLE = re.compile(rf"{NUMBER}(?:°|deg(?:rees?)?)")
MIXED_FRACTION = re.compile(r"(\d+)[ -]+(\d)/([1-9])")
MAX_SLOPE = 100


def _run_and_rise(text: str) -> tuple[float, float]:
    plain = MIXED_FRACTION.sub(lambda m: f"{int(m[1]) + int(m[2]) / int(m[3])}", text.replace("½", " 1/2"))
    plain = re.sub(r"(?<![\d.])\s+|\s+(?![\d.])|[()]", "", plain.lower())
    if match := HORIZONTAL_FIRST.fullmatch(plain):
        return float(match[1]), float(match[2])
    if match := VERTICAL_FIRST.fullmatch(plain):
        return float(match[2]), float(match[1])
    if match := RISE_OF_ONE.fullmatch(plain) or RUN_FOR_ONE.fullmatch(plain):
        return float(match[1]), 1
    if match := ANGLE.fullmatch(plain):
        angle = math.radians(float(match[1]))
        return round(math.cos(angle), 15), math.sin(angle)
    if match := re.fullmatch(rf"{NUMBER}(?::|to|/){NUMBER}", plain):
        first, second = match.groups()
        raise InputError(
            f"{as_typed('side_slope', quoted(text))} is read both ways in the trade. Write {first}V:{second}H or "
            f"{first}H:{second}V."
        )
    return read_quantity(plain, "number", argument("side_slope"), example="2, 2:1 or 1V:2H").value, 1


def side_slope(text: str) -> float:
    """Return the horizontal for each vertical.

    >>> side_slope("1V:2H"), side_slope("1.5:1"), side_slope("1 in 3")
    (2.0, 1.5, 3.0)
    """
    run, rise = _run_and_rise(text)
    if rise <= 0 or not 0 <= run / rise <= MAX_SLOPE:
        raise InputError(
            f"{argument('side_slope')} must be from 0 to {MAX_SLOPE} horizontal for 1 vertical, not {quoted(text)}."
        )
    return run / rise


def embankment_volume(given: Given) -> float:
    given.need(*SECTION)
    length, height, top = given["length"], given["height"], given["top_width"]
    slope = side_slope(given.text("side_slope") or "")
    if not top and not slope:
        raise InputError(
            f"With no {argument('top_width')} and no {argument('side_slope')} the embankment has no section. "
            "Check them."
        )
    formula = "{A:area} = ({top:length} + {slope} × {H:length}) × {H:length}"
    area = given.work.step("area of the section", formula, (top + slope * height) * height, top, slope, height)
    return given.work.step("fill volume", "{V,fill:volume} = {A:area} × {L:length}", area * length, area, length)
