"""What a log says of its own tests, in words: a result, a required compaction, limits on the water content."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Literal

from soilcompact.field.readings import StatedVerdict, WaterLimit
from soilcompact.readers.evidence.figures import first_cells
from soilcompact.readers.files.cells import NO
from soilcompact.readers.files.grid import text_of
from soilcompact.readers.series.series import Series
from soilcompact.readers.series.words import words_of

YES = frozenset(("y", "yes", "1", "true", "si", "sí", "sim", "oui", "ja", "✓", "✔"))
# These are verdicts only under a label that asks for one.
SHORT_VERDICTS: dict[str, StatedVerdict] = {
    **dict.fromkeys((*YES, "p", "c", "a", "s", "đạt", "good", "approved", "acceptable", "compliant"), "pass"),
    **dict.fromkeys((*NO, "f", "✗", "✘", "nc"), "fail"),
}
# In "rejected material" or "failure zone" the word describes something else.
SAID_OF_THE_TEST = (
    r"(?=\s*($|[^\w\s]|\d|(by|on|at|as|in|to|for|due|per|and|because|see|test|reading|result|density|moisture"
    r"|compaction|proof|spec\w*|acceptance)\b))"
)
VOIDING = re.compile(
    r"(?<!air )\b(void(ed)?|invalid|cancell?ed|abandoned|aborted|disregard(ed)?|discard(ed)?|withdrawn|superseded)"
    rf"{SAID_OF_THE_TEST}|not valid|do not use|not for acceptance|malfunction|hole (collapsed|caved)"
    r"|(gauge|gage) (fault|error|out of cal)|wrong (proctor|curve)"
)
FAILING = re.compile(
    rf"\b(fail(s|ed|ing)?|rejected|unsatisfactory|unacceptable|ncr|on hold){SAID_OF_THE_TEST}|\bnon-? ?(compli|conform)"
    r"|(\bnot|n't) (meet|met|pass|comply|conform|accept|approv|achiev|ok\b|(with)?in spec)"
    r"|\b(out of|below|outside) spec|\bre-?(test|work|roll|compact)\w* (is )?(req|needed|pending)"
    r"|\b(needs?|requires?|to be) re-?(test|work|roll|compact|moved)|^\W*re-?(work|roll|compact) (and|&) re-?test\b"
)
WITHIN_LIMITS = re.compile(r"(with)?in (the )?(spec\w*|limits?|tolerance|range)\W*")
NOT_ABOUT_THIS_TEST = re.compile(
    r"\b(no|none|without|previous\w*|earlier|original\w*|prior|after|following|replaces|clears|closes|closed|if)\b(?!\.)"
    r"|\bre-?(test|check)\w* (of|for)\b|\b(reworked|re-?rolled|re-?compacted|failed area)\b|="
)
FIGURE = r"\d{1,3}(?:[.,]\d+)?"
# As in "min. 98" or "98/95", where no unit shows them to be something else.
LEADING_FIGURES = re.compile(
    rf"(?i)(?:[\s>≥=k]|min\w*\.?)*((?>{FIGURE}(?:\s*/\s*{FIGURE})*))(?!\d|\s*(?:pcf|lb|mm|cm|kg|m\b|ft))"
)
USUAL_REQUIREMENTS = {90, 92, 93, 95, 96, 97, 98, 100, 102, 103}
# Limits from these values up are water contents, or shares of the optimum, and not offsets from it.
MIN_WATER_CONTENT, MIN_SHARE_OF_OPTIMUM = 4.5, 55


def verdict_in(text: str) -> StatedVerdict | None:
    """
    >>> verdict_in("Pass"), verdict_in("Not OK"), verdict_in("VOID"), verdict_in("Final")
    ('pass', 'fail', 'void', None)
    """
    ideas, plain = words_of(text).ideas, text.strip().casefold()
    is_adverse = FAILING.search(plain) and not NOT_ABOUT_THIS_TEST.search(plain)
    if "voided" in ideas or plain == "void":
        return "void"
    if (
        ideas & {"fail", "exclude"}
        or is_adverse
        or ("pass" in ideas and (ideas & {"not", "number"} or plain.startswith("n.o")))
    ):
        return "fail"
    return "pass" if "pass" in ideas or WITHIN_LIMITS.fullmatch(plain) else SHORT_VERDICTS.get(plain)


def answer_to(label: str, text: str) -> str:
    """A tick or a yes under "Fail" or "Retest required?" is a failure, and under "Pass" a pass.

    >>> answer_to("Fail", "X"), answer_to("Retest required?", "No"), answer_to("Result", "F")
    ('fail', 'pass', 'F')
    """
    ideas, plain = words_of(label).ideas, text.casefold()
    if asked := re.fullmatch(r"(?i)(test )?(valid|void(?:ed)?|invalid)\W*(y/n\W*)?", label):
        is_so = plain not in NO
        return "void" if is_so != (asked[2].lower() == "valid") else ""
    asks_for_failure = "pass" not in ideas and bool(ideas & {"fail", "retest"})
    if plain in YES or (plain == "x" and (asks_for_failure or ideas == {"pass"})):
        return "fail" if asks_for_failure else "pass"
    return "pass" if asks_for_failure and plain in NO else text


def opening_verdict(remark: str) -> StatedVerdict | None:
    """
    >>> opening_verdict("VOID - stone in the mould"), opening_verdict("Failed area reworked")
    ('void', None)
    """
    match = re.match(r"(?i)\W*(fail(ed|s)?|not ok|void(ed)?|rejected|discard(ed)?|do not use)\s*($|[-–,.;:(])", remark)
    return (verdict_in(match[1]) or "void") if match else None


@lru_cache(maxsize=4096)
def verdict_in_remark(remark: str) -> StatedVerdict | None:
    """Return what a remark holds against its own test. What it says of an earlier one does not count.

    >>> verdict_in_remark("Test voided - gauge fault"), verdict_in_remark("Soft; does not meet spec")
    ('void', 'fail')
    >>> verdict_in_remark("Failed area reworked"), verdict_in_remark("No retest required, low air voids")
    (None, None)
    """
    verdicts = {opening_verdict(remark)}
    for clause in re.split(r"[;,]|\. ", remark[:300].lower()):
        if NOT_ABOUT_THIS_TEST.search(clause):
            continue
        if VOIDING.search(clause):
            verdicts.add("void")
        elif FAILING.search(clause):
            verdicts.add("fail")
    return worst_of(verdicts)


def worst_of(verdicts: Collection[StatedVerdict | None]) -> StatedVerdict | None:
    worst_first: tuple[StatedVerdict, ...] = ("void", "fail", "pass")
    return next((word for word in worst_first if word in verdicts), None)


def holds_verdicts(series: Series) -> bool:
    """Whether every cell is a word such as Pass or Fail, whatever the label."""
    texts = [text_of(cell) for cell in first_cells(series)[:20]]
    are_words = all(len(text.split()) < 4 and text.casefold() not in SHORT_VERDICTS for text in texts)
    return bool(texts) and not series.is_single and are_words and all(map(verdict_in, texts))


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace(" ", ""))


def required_percentages(text: str) -> list[float]:
    """
    >>> required_percentages("Min. 95 % of ASTM D 698"), required_percentages("≥ 0.97"), required_percentages("T 99")
    ([95.0], [97.0], [])
    >>> required_percentages("98* (see note 2)"), required_percentages("98/95"), required_percentages("95-100 %")
    ([98.0], [98.0, 95.0], [95.0])
    """
    text = re.sub(r"(?i)^\d(\.\d+)?e[-+]?\d\d?\b", lambda power: f"{float(power[0]):f}", text)
    # The upper end of a range is no requirement.
    text = re.sub(r"(?<=\d)\s*(%?)\s*(?:[-–]|to)\s*1(?:0\d|10)\s*%?", r"\1", text)
    leading = LEADING_FIGURES.match(text)
    figures = leading[1].split("/") if leading else []
    values = [round(value * 100, 6) if value < 2 else value for value in map(_number, figures)]
    values += map(_number, re.findall(rf"(?<![\w.,])({FIGURE})\s*%", text))
    return [value for value in dict.fromkeys(values) if 80 <= value <= 110]


def holds_requirements(series: Series) -> bool:
    """Whether every cell is a percentage that specifications often ask for."""
    values = [required_percentages(text_of(cell)) for cell in first_cells(series)[:8]]
    return bool(values) and all(found and found[0] in USUAL_REQUIREMENTS for found in values)


def air_voids_limit(text: str) -> float | None:
    """
    >>> air_voids_limit("≤ 5 %"), air_voids_limit("n/a")
    (5.0, None)
    """
    match = re.search(FIGURE, text)
    return _number(match[0]) if match and 1 <= _number(match[0]) <= 30 else None


def saturation_limit(text: str) -> float | None:
    match = re.search(FIGURE, text)
    return _number(match[0]) if match and 50 <= _number(match[0]) <= 100 else None


def water_limit(figure: str, is_low: bool) -> WaterLimit | None:
    """One end of a window. A small figure with no sign is that far to its own side of the optimum."""
    match = re.search(rf"([-+]?) ?({FIGURE})", figure.replace("−", "-"))
    if not match:
        return None
    sign, value = match[1], _number(match[2])
    if sign or value < MIN_WATER_CONTENT:
        return WaterLimit(-value if sign == "-" or (is_low and not sign) else value, "offset")
    return WaterLimit(value, "share" if value >= MIN_SHARE_OF_OPTIMUM else "content")


def water_clause(requirement: str) -> str:
    """The part of a requirement that is about water.

    >>> water_clause("95 % of ASTM D698, moisture within 2 % of optimum")
    ' moisture within 2 % of optimum'
    """
    clauses = re.split(r"[;&]|,(?!\d)|\b(?:and|at|with)\b", requirement)
    found = [one for one in clauses if words_of(one).ideas & {"water", "optimum"} or "±" in one or "+/-" in one]
    return " ".join(found)


def _with_signs(text: str) -> str:
    """
    >>> _with_signs("4% dry to 1% wet"), _with_signs("within 2 % of optimum"), _with_signs("(2) to 2")
    (' -4 to  +1', '± 2 % of optimum', '-2 to 2')
    """
    text = re.sub(rf"^\(({FIGURE})\)", r"-\1", text.replace("−", "-").replace("–", "-"))
    amount = rf"(?i)[-+]?({FIGURE}) ?(?:%|percent\w*|)(?: ?points?)? ?"
    text = re.sub(rf"{amount}(?:above or below|below or above|either side)\b", r"±\1", text)
    text = re.sub(rf"{amount}(?:below|under|dry|drier)\b", r" -\1", text)
    text = re.sub(rf"{amount}(?:above|over|wet|wetter)\b", r" +\1", text)
    return re.sub(r"(?i)\bwithin\b(?![^\d]*[-+±]|.*\d\D+\d)", "±", text)


def water_window(text: str) -> tuple[WaterLimit | None, WaterLimit | None]:
    """
    >>> [limit.value for limit in water_window("OMC -1 to +3")], water_window("10-14 %")[1]
    ([-1.0, 3.0], WaterLimit(value=14.0, basis='content'))
    """
    text = _with_signs(text)
    either_side = re.search(rf"(?:±|\+ ?/? ?-) ?({FIGURE})", text) or re.fullmatch(r"\s*(\d(?:[.,]\d+)?) ?%?\s*", text)
    if either_side:
        points = _number(either_side[1])
        if points < 0.1:
            points = round(points * 100, 6)
        return WaterLimit(-points, "offset"), WaterLimit(points, "offset")
    # A dash between two figures is no sign.
    figures = re.findall(rf"[-+]? ?{FIGURE}", re.sub(r"(?<=[\d%])\s?-\s?(?=[\d+])", " to ", text))
    if len(figures) == 1 and re.search(r"(?i)[<>≤≥]|\bm(in|ax)", text):
        is_low = bool(re.search(r"(?i)[>≥]|\bmin", text))
        return (water_limit(figures[0], True), None) if is_low else (None, water_limit(figures[0], False))
    if len(figures) == 1 and re.search(r"(?i)\b(opt\w*|omc)\b[^-+]*\b(to|a)\b", text):
        figures.append("0")
    if len(figures) != 2:
        return None, None
    low, high = sorted(map(_number, figures))
    if 0.5 <= low < 1 <= high <= 1.5 and "+" not in text:
        return WaterLimit(round(low * 100, 6), "share"), WaterLimit(round(high * 100, 6), "share")
    if 0 < low < high < 0.5:
        low, high = round(low * 100, 6), round(high * 100, 6)
    if low < MIN_WATER_CONTENT and high < 2 * MIN_WATER_CONTENT:
        return WaterLimit(low, "offset"), WaterLimit(high, "offset")
    basis: Literal["content", "share"] = "share" if high >= MIN_SHARE_OF_OPTIMUM else "content"
    return WaterLimit(low, basis), WaterLimit(high, basis)
