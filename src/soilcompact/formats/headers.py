"""What a header means: its column and its unit. The knowledge is in vocabulary.toml and columns.toml."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from soilcompact.core.data import own_table
from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.units import Unit, find_unit, unit_named

GREEK = str.maketrans({"ρ": " rho", "ϱ": " rho", "γ": " gamma", "ɣ": " gamma", "ω": " w", "ß": "ss", "#": " no "})
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
UNIT_IDEAS = {"mass", "volume", "density", "percent", "area"}
UNIT_KINDS = {"gs": "density", "points": "percent", "price": "volume"}
PLACES_IN_A_SPECIMEN = {"top", "middle", "bottom", "first", "second", "third"}
LONGEST_HEADER = 200


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    label: str
    kind: str
    unit_kind: str
    forms: tuple[tuple[frozenset[str], ...], ...]
    may: frozenset[str]
    constant: bool
    own: bool
    carry: bool
    repeats: bool
    derived_from: tuple[str, ...]
    usual: tuple[float, float] | None
    weighed: str | None


@dataclass(frozen=True, slots=True)
class Meaning:
    """`rank` orders headers that mean the same column. `loose` means that some of the words are unknown."""

    column: Column
    unit: Unit | None
    header: str
    rank: int = 0
    loose: bool = False
    numbered: bool = False
    assumed: bool = False


@cache
def sheet_data() -> dict[str, Any]:
    return own_table(__file__, "columns.toml")


@cache
def columns_of(sheet: str) -> dict[str, Column]:
    return {
        name: Column(
            name=name,
            label=entry.get("label", name.replace("_", " ")),
            kind=entry["kind"],
            unit_kind=entry.get("unit") or UNIT_KINDS.get(entry["kind"], entry["kind"]),
            forms=tuple(tuple(frozenset(idea.split("/")) for idea in form.split()) for form in entry["forms"]),
            may=frozenset(f"{entry.get('may', '')} {sheet_data()[sheet]['may']}".split()),
            constant=entry.get("constant", False),
            own=entry.get("own", False),
            carry=entry.get("carry", False),
            repeats=entry.get("repeats") in (True, sheet),
            derived_from=tuple(entry.get("from", "").split()),
            usual=tuple(entry["usual"]) if "usual" in entry else None,
            weighed=entry.get("weighed"),
        )
        for name, entry in sheet_data()["columns"].items()
        if sheet in entry["in"].split()
    }


@cache
def _vocabulary() -> tuple[dict[str, tuple[str, ...]], dict[str, str]]:
    data = own_table(__file__, "vocabulary.toml")
    entries = {"": data["filler"], **data["words"]}
    words = {
        " ".join(word.split()): tuple(ideas.split()) for ideas, text in entries.items() for word in text.split(",")
    }
    return words, data["symbols"]


def plain_words(text: str) -> str:
    """Lower case, without accents."""
    text = unicodedata.normalize("NFKD", text.lower().translate(GREEK))
    return "".join(char for char in text if unicodedata.category(char) not in ("Mn", "Cf"))


def _compound(word: str, words: Mapping[str, tuple[str, ...]]) -> tuple[str, ...] | None:
    if word in words:
        return words[word]
    if len(word) > 40:
        return None
    for cut in range(len(word) - 2, 2, -1):
        if word[:cut] in words:
            for rest in (word[cut:], word[cut:].removeprefix("s")):
                if len(rest) > 2 and (tail := _compound(rest, words)) is not None:
                    return words[word[:cut]] + tail
    return words.get(word[:-1]) if len(word) > 3 and word.endswith("s") else None


def _ideas(text: str) -> tuple[set[str], list[str], list[str]]:
    """A header's ideas, its symbols and numbers, and its unknown words."""
    words = _vocabulary()[0]
    tokens = re.findall(r"[^\W\d_]+|\d+", plain_words(text))
    ideas: set[str] = set()
    symbols, unknown = [], []
    while tokens:
        length = next((n for n in (3, 2) if len(tokens) >= n and " ".join(tokens[:n]) in words), 1)
        word, tokens = " ".join(tokens[:length]), tokens[length:]
        if (found := _compound(word, words)) is not None:
            ideas.update(found)
        elif (len(word) <= 2 and word.isascii()) or word.isdigit() or word in PLACES_IN_A_SPECIMEN:
            symbols.append(word)
        else:
            unknown.append(word)
    return ideas, symbols, unknown


def _trailing_unit(text: str) -> tuple[str, Unit | None]:
    text = text.rstrip(" .:,;*")
    for gap in re.finditer(r"^|[\s_,.:/-]+", text):
        if len(text) - gap.end() <= 24 and (unit := find_unit(text[gap.end() :])):
            return text[: gap.start()], unit
    return text, None


def _split_units(header: str) -> tuple[str, list[Unit]]:
    """The words of a header, and whatever in it may be a unit, likeliest first."""
    units: list[Unit] = []

    def from_brackets(match: re.Match[str]) -> str:
        rest, unit = _trailing_unit(match[1].strip())
        ideas, _, unknown = _ideas(rest)
        if unit and not re.search(r"[-+×*]|\d/", rest):
            units.append(unit)
        is_formula = re.search(r"[+=]", rest) and not unknown and ideas <= {"density", "dry", "wet"}
        return f" {rest} " if (ideas or unknown or rest.strip().isalnum()) and not is_formula else " "

    text = re.sub(r"\b[nN]\.?\s?[°º]", " no ", header)
    text = BRACKETS.sub(from_brackets, " ".join(unicodedata.normalize("NFKC", text).split()))
    if "%" in text:
        text = text.replace("%", " ")
        units.append(unit_named("%"))
    rest, unit = _trailing_unit(text)
    # A short last word is a symbol rather than a unit where brackets have already given one.
    if unit and rest.strip() and not (units and len(unit.symbol) <= 2 and unit.symbol not in ("g", "kg", "lb")):
        text = rest
        units.append(unit)
    return text.split("=")[0], units[::-1]


def _best(ideas: set[str], unit: Unit | None, sheet: str) -> tuple[Column, int] | None:
    matches = []
    for column in columns_of(sheet).values():
        if unit and unit.kind != column.unit_kind:
            continue
        for rank, form in enumerate(column.forms):
            if all(ideas & choice for choice in form) and ideas <= column.may.union(*form):
                matches.append((column, rank, len(form)))
                break
    return max(matches, key=lambda match: match[2])[:2] if matches else None


def _price_unit(header: str) -> str:
    """Money is left out of "price ($/yd3)", so that the volume reads as the unit."""
    header = re.sub(r"(?i)(?:[/·* -]|per)+\s*(?:km|mile|mi)\b", "", header)
    return re.sub(r"(?i)(?:[$€£₹¥]|\b(?:usd|eur|gbp|inr|rs|brl|r\$)\b\.?)\s*/?|/", " ", header)


@lru_cache(maxsize=8192)
def recognise(header: str, sheet: str) -> Meaning | None:
    """
    >>> meaning = recognise("Wt. of mold + wet soil (g)", "lab")
    >>> meaning.column.name, meaning.unit.symbol
    ('mould_wet_soil', 'g')
    """
    if len(header) > LONGEST_HEADER:
        return None
    text, units = _split_units(_price_unit(header) if sheet == "pits" and "price" in _ideas(header)[0] else header)
    ideas, symbols, unknown = _ideas(text)
    letters = {idea for symbol in symbols for idea in _vocabulary()[1].get(symbol, "").split()}
    # m2 and m3 are also the usual symbols for a tin's masses.
    symbolic = all(unit.symbol in ("m", "m²", "m³", "in", "t", "L") for unit in units)
    for unit in (*units, *([None] if symbolic else [])):
        implied = {unit.kind} & UNIT_IDEAS if unit else set()
        for tried in (ideas, ideas | letters) if letters and not unknown else (ideas,):
            if tried and (found := _best(tried | implied, unit, sheet)):
                if unknown and found[0].kind == "text":
                    return None
                numbered = any(s.isdigit() or s in PLACES_IN_A_SPECIMEN or s in ("a", "b", "c") for s in symbols)
                return Meaning(found[0], unit, header, found[1], bool(unknown), numbered, "assumed" in ideas)
    return None


def is_about_something_else(header: str) -> bool:
    return "other" in _ideas(header[:LONGEST_HEADER])[0]


def _key(header: str) -> str:
    return " ".join(plain_words(header).split())


class Recogniser:
    """Recognition for one kind of sheet, with the user's own `--column` mappings first."""

    def __init__(self, sheet: str, mappings: Iterable[str] = ()) -> None:
        self.sheet = sheet
        self.mapped: dict[str, Meaning | None] = {}
        self.unmatched: dict[str, str] = {}
        for mapping in mappings:
            header, equals, target = mapping.rpartition("=")
            if not equals or not header.strip():
                raise InputError(f'--column needs "HEADER=name [unit]", not {quoted(mapping)}.')
            self.mapped[_key(header)] = self._target(header.strip(), target.strip())
            self.unmatched[_key(header)] = header.strip()

    def _target(self, header: str, target: str) -> Meaning | None:
        if target.lower() in ("", "ignore"):
            return None
        name, _, spelling = (part.strip(" ])") for part in re.sub(r"\(", "[", target).partition("["))
        columns = columns_of(self.sheet)
        by_label = {column.label: column for column in columns.values()} | columns
        meaning = recognise(target, self.sheet)
        column = by_label.get(name.lower()) or (meaning.column if meaning and not meaning.loose else None)
        if not column:
            raise unknown_name("column", name, [column.label for column in columns.values()], "--column")
        unit = find_unit(spelling) if spelling else meaning.unit if meaning else None
        if spelling and (not unit or unit.kind != column.unit_kind):
            raise InputError(f"--column: {quoted(spelling)} is not a unit of {column.label}.")
        return Meaning(column, unit, header)

    def __call__(self, header: str) -> Meaning | None:
        if self.mapped and len(header) <= LONGEST_HEADER:
            text, units = _split_units(header)
            for key in (_key(header), _key(text)):
                if key in self.mapped:
                    self.unmatched.pop(key, None)
                    if not (meaning := self.mapped[key]):
                        return None
                    own = next((unit for unit in units if unit.kind == meaning.column.unit_kind), None)
                    return Meaning(meaning.column, meaning.unit or own, header, rank=-1, numbered=True)
        return recognise(header, self.sheet)

    def is_ignored(self, header: str) -> bool:
        return self.mapped.get(_key(header), True) is None

    def lacking(self, names: Iterable[str]) -> list[str]:
        """What a table of these columns still needs, in words."""
        have, data = set(names), sheet_data()[self.sheet]
        return [
            wanted
            for choices, wanted in zip(data["needs"], data["wanted"], strict=True)
            if not any(have.issuperset(choice.split()) for choice in choices)
        ]
