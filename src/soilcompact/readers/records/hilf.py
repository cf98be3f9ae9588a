"""Named columns as the specimens of a Hilf test."""

import re

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.inputs import OtherReading
from soilcompact.readers.records.columns import Columns

WORDED_VARIATION = re.compile(r"(\d{1,2}(?:[.,]\d+)?) ?%? ?(dry|wet|d|w)(?: of \w+)?")
SAYS_ITS_SIGN = re.compile(r"(?i)minus")


def hilf_specimens(table: Columns) -> list[tuple[float, float]]:
    """The water added, as a share of the wet mass, and the bulk density of each."""
    specimens = []
    readings = map(table.values, ("water_added", "bulk_density", "converted_density"))
    for place, added, bulk, converted in zip(table.places, *readings, strict=True):
        if added is None or not (bulk or converted):
            raise InputError(f"{place}: a specimen needs its water added (0 for none) and its bulk density.")
        specimens.append((added, bulk or converted * (1 + added)))
    return specimens


def _points_wet(text: str) -> float | None:
    match = WORDED_VARIATION.fullmatch(text.strip().lower())
    if not match:
        return None
    return float(match[1].replace(",", ".")) / 100 * (1 if match[2].startswith("w") else -1)


def moisture_variations(table: Columns) -> tuple[list[float | None], list[tuple[OtherReading, ...]]]:
    """Return a Hilf log's water minus the optimum. Reports differ on whether a plus sign means wet or dry."""
    others: list[tuple[OtherReading, ...]] = [()] * len(table.places)
    if "converted_density" not in table and "corrected_converted_density" not in table:
        return [None] * len(table.places), others
    variations = list(table.values("omc_offset"))
    if "omc_offset" in table and not SAYS_ITS_SIGN.search(table.labels["omc_offset"]):
        label = table.labels["omc_offset"]
        choice = f'A plus under {quoted(label)} may mean wet or dry. If wet, head it "water minus optimum".'
        others = [(OtherReading(choice, (("omc_offset", -points),)),) if points else () for points in variations]
    for texts in table.unused.values():
        for at, text in enumerate(texts):
            if text and variations[at] is None:
                variations[at] = _points_wet(text)
    return variations, others
