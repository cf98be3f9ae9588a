"""One cell's text as a number, however it was typed."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from soilcompact.core.units import Unit, find_unit
from soilcompact.readers.files.grid import Cell

BLANKS = (
    "|-|--|---|–|—|.|?|x|na|n/a|n.a.|nan|null|none|nil|nd|n.d.|n/d|nr|nt|s/d|k.a.|missing|pending|not tested|tbc|tbd"
)
MISSING = frozenset(BLANKS.split("|"))
# A formula's error, as spreadsheets write it in any language.
ERROR = re.compile(r"#\S{2,14}[!?]|#N/[AD]|#NV|#Н/Д|Err:5\d\d", re.I)
# A figure may be marked for a legend below the table.
FOOTNOTE_MARKS = "*†‡"
DITTO = frozenset(('"', "''", "〃", "”", "“", "„", "do", "do.", "-do-", "- do -", "--do--", "ditto", "idem", "dito"))
# The volumes of the two US moulds, in cubic feet.
MOULD_FRACTION = re.compile(r"^1 ?/ ?(30|13\.3+)(?![\d/])")
NO = frozenset(("no", "n", "none", "false", "0", "nein", "non", "nao", "não"))
WRITTEN = re.compile(
    r"(?P<hash>#)?(?:[$€£₹¥]|rs\.?|r\$)?\s*(?P<sign>[-+])?\s*(?:[$€£₹¥])?"
    r"(?P<digits>\d+(?:[ '’]\d{3}(?!\d))*[\d.,]*|[.,]\d+)"
    r"(?P<power>e[-+]?\d{1,3})?(?P<minus>-)?\s*(?P<rest>.*?)\s*[$€£₹¥]?",
    re.I,
)
ASSUMED = re.compile(r"[(\[,]?\s*\b(assumed|estimated|est\.?|measured)\s*[)\]]?", re.I)


@dataclass(frozen=True, slots=True)
class Written:
    """A number read with a decimal point and with a decimal comma; None where that reading is not well formed."""

    by_point: float | None
    by_comma: float | None
    unit: Unit | None
    assumed: bool


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in MISSING


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in DITTO


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and ERROR.fullmatch(cell.strip()) is not None


def looks_mistyped(text: str) -> bool:
    """Whether this is a number with a slip in it, such as 1.8q6 or l.7O, and not a word or a name."""
    return len(text) < 12 and bool(re.fullmatch(r"(?=.*\d)[\dOol]*[.,]?[\dOoIl]*|\d+[.,]\d*[a-z.,]\d*", text))


def is_yes(text: str | None) -> bool:
    """Any entry but a plain no counts, so that a reason can stand in the cell."""
    return bool(text) and str(text).lower() not in NO


def _read(digits: str, mark: str, group: str) -> str | None:
    whole, _, decimals = digits.partition(mark)
    if group in whole and not re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{group}]\d{{2,3}})*[{group}]\d{{3}}", whole):
        return None
    return f"{whole.replace(group, '')}.{decimals}" if not decimals or decimals.isdigit() else None


@lru_cache(maxsize=65536)
def written_number(text: str) -> Written | None:
    """
    >>> written_number("1 920,5 g").by_comma
    1920.5
    """
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text.replace("³", "^3").replace("²", "^2")).replace("\u200b", "")
    text = text.replace("−", "-").strip().lstrip("'\ufeff").strip(FOOTNOTE_MARKS + " ")
    text = MOULD_FRACTION.sub(lambda match: f"{1 / float(match[1]):.7f}", text)
    remark = ASSUMED.search(text)
    text = ASSUMED.sub("", text).strip()
    if negative := re.fullmatch(r"\(([\d.,]+)\)", text):
        text = f"-{negative[1]}"
    match = WRITTEN.fullmatch(text)
    if not match:
        return None
    unit = find_unit(match["rest"].strip("()[]")) if match["rest"] else None
    if match["rest"] and not unit:
        return None
    digits, sign = re.sub(r"[ '’]", "", match["digits"]), match["sign"] or match["minus"] or ""
    forms = (_read(digits, ".", ","), _read(digits, ",", "."))
    by_point, by_comma = (None if form is None else float(sign + form + (match["power"] or "")) for form in forms)
    if (by_point is None and by_comma is None) or abs(by_point or by_comma or 0) > 1e15:
        return None
    assumed = bool(match["hash"]) or bool(remark and remark[1].lower() != "measured")
    return Written(by_point, by_comma, unit, assumed)


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return cell.replace(".", "", 1).isdecimal() or (bool(cell) and written_number(cell) is not None)


def rough_value(cell: Cell) -> float | None:
    """For comparing columns, before the decimal mark is settled."""
    if not isinstance(cell, str):
        return cell
    number = written_number(cell) if cell else None
    return None if not number else number.by_comma if number.by_point is None else number.by_point


def user_text(text: str) -> str:
    """A text cell without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    if not text.isprintable():
        text = " ".join(re.sub(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1f\x7f\ufeff]", "", text).split())
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\xa0", " ").replace("\u200b", "")).strip()
    return text[1:] if text[:1] == "'" and text.lstrip("'")[:1] in ("=", "+", "-", "@") else text
