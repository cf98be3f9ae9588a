"""What holds for a whole laboratory test: its standard, its Gs, its stones and the result that its sheet states."""

import re
from collections.abc import Iterator
from typing import Any

from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.findings import Finding
from soilcompact.core.relations import GS_RANGE
from soilcompact.core.units import unit_named
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.curve import FIT_NAMES
from soilcompact.lab.standards import Standard, recognise_standard, standards_meant
from soilcompact.readers.files import limits
from soilcompact.readers.files.cells import is_yes, rough_value
from soilcompact.readers.form.mends import Mend, proposing
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.series.words import ideas_of, split_units

# Rammers of one effort differ by up to a tenth between countries.
SAME_RAMMER = 0.12
RANGES = {
    "gs": GS_RANGE,
    "oversize_gs": GS_RANGE,
    "oversize": (0, 0.99),
    "oversize_water_content": (0, 0.5),
    "water_density": (950, 1050),
    "lab_mdd": (400, 3200),
    "lab_omc": (0, 2.5),
    "stated_mdd": (400, 3200),
    "stated_omc": (0, 2.5),
}
SETTINGS = (*RANGES, "standard", "fit", "free_draining", "reason", "gs_source")


def standard_in_title(table: Columns) -> str | None:
    """Where a title names one standard, and no other."""
    parts = []
    for heading in table.table.notes.values():
        parts += [heading, *re.split(r"[/,;&]| or | and ", heading[:300])]
    named = [(part, standard) for part in parts if re.search(r"\d", part) and (standard := recognise_standard(part))]
    if not named or len({standard.id.removesuffix("-large")[:11] for _, standard in named}) > 1:
        return None
    mend = by_face(command="--standard overrides it.", form=f"Pick a {argument('standard')} to override it.")
    message = f"The standard is taken from the title {quoted(named[0][0])}. {mend}"
    table.findings.append(Finding("column-assumed", "note", message, table.name))
    return named[0][0]


def checked_setting(name: str, value: float | None, place: str, findings: list[Finding]) -> float | None:
    """A test's constant, or None with a finding where it is impossible. Zero stands for a missing value."""
    low, high = RANGES[name]
    if value is None or (value == 0 and name not in ("oversize", "oversize_water_content")):
        return None
    if low <= value <= high:
        return value
    shown = f"{value * 100:g} %" if high < 3 else f"{value:g} kg/m³" if high > 100 else f"{value:g}"
    message = f"The {name.replace('_', ' ')} of {shown} cannot be right, and is not used. Check it and its unit."
    findings.append(Finding("setting-ignored", "warning", message, place))
    return None


def check_point_count(name: str, count: int, place: str) -> None:
    if count > limits.POINTS_A_CURVE:
        way = by_face(command='with --column "HEADER=test"', form="by clicking it in the import's preview")
        raise InputError(
            f"{place}: test {quoted(name)} has {count:,} points, "
            f"over the limit of {limits.POINTS_A_CURVE} points a curve. "
            f'If the rows are several tests, add a "test" column, or name it {way}.'
        )


def settings_of(
    columns: dict[str, list[Any]], rows: list[int], table: Columns, findings: list[Finding]
) -> dict[str, Any]:
    place = table.places[rows[0]]
    found: dict[str, Any] = {}
    for name, column in columns.items():
        values = list(dict.fromkeys(column[row] for row in rows if column[row] is not None))
        if len(values) > 1:
            message = f"The {name.replace('_', ' ')} changes within this test, and the first is used. Check the rows."
            findings.append(Finding("readings-differ", "warning", message, place))
        if values:
            found[name] = checked_setting(name, values[0], place, findings) if name in RANGES else values[0]
    if text := found.pop("standard", None):
        found["standard"] = recognise_standard(text)
        if not found["standard"]:
            mend = by_face(command="Give --standard.", form=f"Pick a {argument('standard')}.")
            message = f"The standard {quoted(text)} is not a known one, so its rules are not checked. {mend}"
            message = f"{message} {standards_meant(text)}".rstrip()
            findings.append(Finding("setting-ignored", "warning", message, place))
    if fit := found.pop("fit", None):
        if fit.lower() not in FIT_NAMES:
            raise unknown_name("fit", fit, FIT_NAMES, place)
        found["fit"] = None if fit.lower() == "stated" else fit.lower()
    found["free_draining"] = is_yes(found.get("free_draining"))
    found["gs_assumed"] = "assum" in found.pop("gs_source", "").lower() or table.gs_assumed
    return found


def standard_with_method(texts: tuple[str, ...]) -> str | None:
    """A form may have "ASTM D698" on one line and "C" on the next."""
    named = [text for text in texts if recognise_standard(text)]
    return ", ".join(dict.fromkeys([*named[:1], *(text for text in texts if text not in named)])) or None


def _differs(label: str, value: float, standard: Standard) -> bool:
    ideas, units = ideas_of(label), split_units(label)[1]
    if "rammer" in ideas and "mass" in ideas and standard.rammer_kg:
        masses = [unit for unit in units if unit.kind == "mass"] or map(unit_named, ("kg", "lb", "g"))
        return all(abs(value * unit.size / standard.rammer_kg - 1) > SAME_RAMMER for unit in masses)
    is_layers = "lift" in ideas and ideas <= {"lift", "number", "other"} and not units
    return is_layers and bool(standard.layers) and value != standard.layers


def apparatus_findings(table: Columns, standard: Standard | None) -> Iterator[Finding]:
    """Figures that we do not compute with, but that bear on the result."""
    full, empty = (ideas_of(table.labels.get(name, "")) for name in ("mould_wet_soil", "mould"))
    for series in table.table.series:
        label, value = series.label, rough_value(series.cells[0])
        if label in table.ignored:
            continue
        if value and "base" in full - empty and ideas_of(label) in ({"base"}, {"base", "mass"}):
            mend = Mend(label)
            message = (
                f"{quoted(label)} is not subtracted. If the mould's mass is without it, add it to that. "
                f"Then {mend.order}."
            )
            yield Finding("reading-assumed", "warning", proposing(message, mend), table.name)
        elif value and standard and _differs(label, value, standard):
            message = f"{quoted(label)} is {value:g}, which is not as in {standard.name}. Check the standard."
            yield Finding("readings-differ", "warning", message, table.name)
