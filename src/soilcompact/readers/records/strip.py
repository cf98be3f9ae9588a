"""Named columns as the readings of a control strip."""

import re
from collections import defaultdict
from collections.abc import Sequence

from soilcompact.core.display import Display
from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.plausibility import why_implausible
from soilcompact.core.steps import Working
from soilcompact.planning.strip import StripReadings
from soilcompact.readers.evidence.verdicts import verdict_in_remark
from soilcompact.readers.files.cells import is_yes
from soilcompact.readers.form.mends import Mend, by_means_of, proposing
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.series.words import ideas_of

# A column with one of these in its label tells where on the strip a reading was taken.
SPOTS = {"location", "point", "project"}
ASKS_IF_VOID = re.compile(r"(?i)\W*(void(ed)?|invalid|exclude[d]?|reject(ed)?)\W*(y/n\W*)?")


def _check_is_one_strip(table: Columns) -> None:
    """Readings after the same pass are averaged, which would hide two rollers or two lifts in one curve."""
    for label, texts in table.unused.items():
        passes_of = defaultdict(set)
        for text, passes in zip(texts, table.values("passes"), strict=True):
            if text:
                passes_of[text].add(passes)
        runs = [passes for passes in passes_of.values() if len(passes) > 1]
        has_rival_runs = len(runs) > 1 and sum(map(len, runs)) > len(set().union(*runs))
        is_all_runs = len(runs) == len(passes_of)
        if has_rival_runs and is_all_runs and label not in table.ignored and not ideas_of(label) & SPOTS:
            mend = Mend(label)
            message = (
                f"{table.name}: {quoted(label)} parts the rows into several strips. Give one strip at a time, or "
                f"average them {by_means_of(mend.way)}."
            )
            raise InputError(proposing(message, mend))


def _says_void(label: str, text: str) -> bool:
    if ASKS_IF_VOID.fullmatch(label):
        return bool(is_yes(text))
    return verdict_in_remark(text) == "void"


def _void_rows(table: Columns) -> set[int]:
    rows: set[int] = set()
    for label, texts in table.unused.items():
        if label not in table.ignored:
            rows.update(row for row, text in enumerate(texts) if text and _says_void(label, text))
    return rows


def _dried(bulk: tuple[float, ...], water: tuple[float, ...], place: str) -> list[float]:
    if bulk and not water:
        raise InputError(f"{place}: this bulk density has no water content, and the others are dry. Fill it in.")
    return [density / (1 + sum(water) / len(water)) for density in bulk]


def strip_readings(table: Columns) -> StripReadings:
    """The densities are dry wherever the sheet allows. A pass with no density was rolled and not tested."""
    _check_is_one_strip(table)
    is_dry = "dry_density" in table or "water_content" in table
    void, readings = _void_rows(table), []
    measured = map(table.repeats, ("dry_density", "bulk_density", "water_content"))
    for row, (place, passes, dry, bulk, water) in enumerate(
        zip(table.places, table.values("passes"), *measured, strict=True)
    ):
        if row in void:
            table.findings.append(
                Finding("marked-void", "warning", "This reading is marked void, and left out.", place)
            )
            continue
        for fault in table.faults.get(row, ()):
            raise InputError(f"{place}: {fault.message}")
        densities: Sequence[float] = bulk
        if is_dry:
            densities = dry or _dried(bulk, water, place)
        for density in densities:
            if passes is None or passes < 0 or passes != int(passes):
                raise InputError(f"{place}: a density needs the whole number of passes that were made before it.")
            if cause := why_implausible(density, None, Working(Display())):
                raise InputError(f"{place}: {cause}. Correct it.")
            readings.append((int(passes), density))
    return StripReadings(readings, "dry" if is_dry else "bulk")
