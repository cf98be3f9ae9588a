"""Corrections to the reading of a sheet. Each is the text that `--column` takes: "B7:F7=dry density [pcf]"."""

from collections.abc import Sequence
from dataclasses import dataclass

from soilcompact.core.steps import sentence
from soilcompact.readers.evidence.kinds import Quantity, kind_named
from soilcompact.readers.form.form import Entry
from soilcompact.readers.form.mends import Mend, as_message
from soilcompact.web.labels import form_data

FAMILIES = {
    "percent": "Water contents and other percentages",
    "density": "Densities",
    "weighing": "Masses and volumes",
    "other": "Other figures",
    "words": "Names, details and limits",
}


@dataclass(frozen=True, slots=True)
class Correction:
    text: str

    @property
    def place(self) -> str:
        return self.text.rpartition("=")[0]

    @property
    def meaning(self) -> str:
        return self.text.rpartition("=")[2].removesuffix(" []")

    @property
    def in_words(self) -> str:
        return sentence(Mend(self.place, self.meaning).in_words)

    def leaves_out(self, address: str) -> bool:
        return self.meaning == "ignore" and self.place in (address, address.rpartition("!")[2])


def mends_in(message: str) -> list[Correction]:
    """Return the corrections that a message proposes, so that each can be made with one click."""
    return [Correction(mend.text) for mend in dict.fromkeys(as_message(message).mends)]


def meaning_of(quantity: Quantity) -> str:
    return str(form_data()["meanings"].get(quantity.name, quantity.label))


def family_of(quantity: Quantity | None) -> str:
    if not quantity:
        return "unused"
    alike = {"points": "percent", "mass": "weighing", "volume": "weighing", "text": "words"}
    family = alike.get(quantity.kind, quantity.kind)
    return family if family in FAMILIES else "other"


def meanings_of(sheet_kind: str) -> dict[str, list[tuple[str, str, str]]]:
    """Return what a range may be, by family: the name in a correction, the name on the page, and the units."""
    groups: dict[str, list[tuple[str, str, str]]] = {title: [] for title in FAMILIES.values()}
    for quantity in sorted(kind_named(sheet_kind).quantities.values(), key=lambda one: meaning_of(one).casefold()):
        units = form_data()["units"].get(quantity.kind, {}).get("all", [])
        if quantity.kind == "percent":
            units = [*units, "fraction"]
        groups[FAMILIES[family_of(quantity)]].append((quantity.label, meaning_of(quantity), "|".join(units)))
    return {title: group for title, group in groups.items() if group}


def as_corrections(entries: Sequence[Entry]) -> list[str]:
    """Return corrections that settle each of these entries as it now stands."""
    corrections = []
    for entry in entries:
        if entry.is_ignored:
            corrections.append(f"{entry.cells}=ignore")
        elif entry.quantity and not entry.question:
            has_unit = entry.unit and entry.quantity.kind in ("density", "volume", "length")
            unit = f" [{entry.unit.symbol}]" if entry.unit and has_unit else ""
            corrections.append(f"{entry.cells}={entry.quantity.label}{unit}")
    return corrections
