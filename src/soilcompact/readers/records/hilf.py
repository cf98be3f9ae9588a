"""Named columns as the specimens of a Hilf test."""

import re

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import OtherReading
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.series.words import ideas_of

FIGURE, SIDE = re.compile(r"\d{1,2}(?:[.,]\d+)?"), re.compile(r"(?i)(?<![a-z])(dry|wet|d|w)\b")
AT_THE_OPTIMUM = re.compile(r"(?i)(at )?(omc|opt\w*)\W*")
PLUS_MEANS = r"(\+|positive)\W*((values?|test|is|means|indicates)\W+)*"
PLUS_IS_WET = re.compile(rf"(?i)\b(water|moisture|w|mc)\b[a-z ]*(minus|[-−]) *(opt|omc)|{PLUS_MEANS}wet")
PLUS_IS_DRY = re.compile(rf"(?i)\b(opt\w*|omc)\b[a-z ]*(minus|[-−]) *(field|water|moist|w\b|mc)|{PLUS_MEANS}dry")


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
    """
    >>> _points_wet("0.5 % dry"), _points_wet("Wet 2"), _points_wet("at OMC"), _points_wet("1.5")
    (-0.005, 0.02, 0.0, None)
    """
    figures, side = FIGURE.findall(text), SIDE.search(text)
    if len(figures) != 1 or not side:
        return 0.0 if AT_THE_OPTIMUM.fullmatch(text.strip()) else None
    points = float(figures[0].replace(",", ".")) / 100
    return points if side[1].lower().startswith("w") else -points


def _cells_in_words(table: Columns) -> set[str]:
    lines = [series for series in table.table.lines if "relative" in ideas_of(series.label)]
    return {
        cell for series in lines for cell in series.cells if isinstance(cell, str) and _points_wet(cell) is not None
    }


def _worded_variations(table: Columns) -> dict[int, float]:
    """Return those that say "dry" or "wet", in their own cell or in the next column."""
    found, figures = {}, table.values("omc_offset")
    for series in table.table.lines:
        is_a_variation = "relative" in ideas_of(series.label) and series.label not in table.ignored
        if not is_a_variation and "omc_offset" not in table:
            continue
        for at, cell in enumerate(map(str, series.cells)):
            if figures[at] is not None and cell.strip().lower() in ("dry", "wet"):
                found[at] = _points_wet(f"{abs(figures[at]) * 100:.2f} {cell.strip()}") or 0.0
            elif is_a_variation and (points := _points_wet(cell)) is not None:
                found[at] = points
    return found


def _is_hilf_log(table: Columns) -> bool:
    return "converted_density" in table or "corrected_converted_density" in table


def stated_variations_pct(table: Columns) -> list[float | None]:
    """Return how far any other log puts the water from the optimum. That is a result of its own, and no reading."""
    if _is_hilf_log(table):
        return [None] * len(table.places)
    worded = _worded_variations(table)
    variations = (worded.get(at, figure) for at, figure in enumerate(table.values("omc_offset")))
    return [round(abs(variation) * 100, 9) if variation else None for variation in variations]


def moisture_variations(
    table: Columns, findings: list[Finding]
) -> tuple[list[float | None], list[tuple[OtherReading, ...]]]:
    """Return a Hilf log's water minus the optimum. Reports differ on whether a plus sign means wet or dry."""
    variations: list[float | None] = [None] * len(table.places)
    others: list[tuple[OtherReading, ...]] = [()] * len(table.places)
    # The words kept these cells from being read as numbers.
    read = tuple(f"{quoted(cell)} under" for cell in _cells_in_words(table))
    findings[:] = [f for f in findings if not (f.code == "cell-unused" and f.message.startswith(read))]
    if not _is_hilf_log(table):
        return variations, others
    label, worded = table.labels.get("omc_offset", ""), _worded_variations(table)
    said = " ; ".join((label.replace("_", " "), *table.table.notes.values()))
    is_wet, is_dry = PLUS_IS_WET.search(said), PLUS_IS_DRY.search(said)
    choice = (
        f'A plus under {quoted(label)} is taken as dry of the optimum, and may be wet. Write "dry" or "wet" after it.'
    )
    for at, figure in enumerate(table.values("omc_offset")):
        if at in worded or figure is None:
            variations[at] = worded.get(at)
            continue
        variations[at] = figure if is_wet and not is_dry else -figure
        if figure and bool(is_wet) == bool(is_dry):
            others[at] = (OtherReading(choice, (("omc_offset", figure),)),)
    if any(others):
        findings.append(Finding("column-assumed", "note", choice, table.name))
    return variations, others
