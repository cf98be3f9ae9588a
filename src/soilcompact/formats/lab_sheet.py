"""A table's rows as compaction tests."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.findings import Finding
from soilcompact.core.relations import GS_RANGE
from soilcompact.core.weighings import Tin
from soilcompact.formats import limits
from soilcompact.formats.cells import is_yes
from soilcompact.formats.table import Table, carried_down
from soilcompact.lab.curve import FIT_NAMES
from soilcompact.lab.readings import LabTest, Specimen
from soilcompact.lab.standards import recognise_standard

NAMING = ("test", "location", "sample", "depth", "soil", "standard", "effort", "admixture")
DETAILS = (
    *("laboratory", "project", "client", "location", "depth", "sample", "soil", "admixture", "effort", "preparation"),
    *("rammer_type", "date", "tested_by", "checked_by", "approved_by", "remarks"),
)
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


def _density_readings(one: Specimen) -> tuple[float | None, ...]:
    return one.dry_density, one.bulk_density, one.wet_soil, one.mould_wet_soil


def _volumes(table: Table) -> list[float | None]:
    if "mould_volume" in table or "mould_diameter" not in table:
        return table.values("mould_volume")
    sizes = zip(table.values("mould_diameter"), table.values("mould_height"), strict=True)
    return [math.pi / 4 * diameter**2 * height if diameter and height else None for diameter, height in sizes]


def _tins(table: Table) -> list[tuple[Tin, ...]]:
    if "tin_wet_soil" in table or "water_content" in table or "dry_soil" not in table:
        return table.tins()
    # The whole specimen, or a sample of it weighed net, was dried.
    masses = zip(table.values("wet_soil"), table.values("dry_soil"), strict=True)
    return [(Tin(0.0, wet, dry),) if wet and dry else () for wet, dry in masses]


def _specimens(table: Table) -> list[Specimen]:
    excluded = [
        ("marked on the sheet" if len(text) < 5 else text) if is_yes(text) else None for text in table.values("exclude")
    ]
    measured = (table.values(name) for name in ("dry_density", "bulk_density", "wet_soil", "mould_wet_soil", "mould"))
    water, needle = table.repeats("water_content"), table.values("needle_resistance")
    columns = zip(table.places, water, _tins(table), *measured, _volumes(table), needle, excluded, strict=True)
    return list(map(Specimen._make, columns))


def _is_further_tin(specimen: Specimen, above: Specimen, point: str | None, point_above: str | None) -> bool:
    """Whether a row only adds a water content to the specimen above it."""
    if point is not None and point != point_above:
        return False
    readings = _density_readings(specimen)
    if not any(readings):
        return any(_density_readings(above)) and (point is not None or point_above is not None or bool(specimen.tins))
    if readings[2:] != _density_readings(above)[2:] or (not any(readings[2:]) and readings != _density_readings(above)):
        return False
    if point is not None:
        return True
    # With no point numbers, the same mass twice is one specimen only if its tins agree.
    contents = [_rough_water_content(tin) for tin in (*above.tins[-1:], *specimen.tins[:1])]
    return len(contents) == 2 and abs(contents[0] - contents[1]) < 0.01


def _rough_water_content(tin: Tin) -> float:
    if tin.tin is None or tin.tin_wet_soil is None or tin.tin_dry_soil is None or tin.tin_dry_soil <= tin.tin:
        return math.nan
    return (tin.tin_wet_soil - tin.tin_dry_soil) / (tin.tin_dry_soil - tin.tin)


def _merged(specimens: list[Specimen], rows: list[int], points: Sequence[str | None]) -> tuple[Specimen, ...]:
    merged: list[Specimen] = []
    point_above = None
    for row in rows:
        specimen, point = specimens[row], points[row]
        may_continue = merged and (specimen.tins or point_above is not None)
        if may_continue and _is_further_tin(specimen, merged[-1], point, point_above):
            above = merged[-1]
            water = above.water_content + specimen.water_content
            merged[-1] = above._replace(water_content=water, tins=above.tins + specimen.tins)
        else:
            merged.append(specimen)
            point_above = point
    return tuple(merged)


def _group(keys: Sequence[Hashable], rows: list[int]) -> dict[Hashable, list[int]]:
    groups = defaultdict(list)
    for row in rows:
        groups[keys[row]].append(row)
    return groups


def _curves(table: Table, specimens: list[Specimen], rows: list[int]) -> tuple[list[str], dict[Hashable, list[int]]]:
    """The columns that tell curves apart, and each curve's rows. A column with a new value on every row numbers
    points.
    """
    naming: list[str] = []
    keys: list[tuple[Any, ...]] = [()] * len(specimens)
    groups = _group(keys, rows)
    for name in NAMING:
        if name not in table.columns:
            continue
        values = carried_down(table.values(name)) if name == "test" or not naming else table.values(name)
        if naming:
            for members in groups.values():
                for row, value in zip(members, carried_down([values[row] for row in members]), strict=True):
                    values[row] = value
        finer_keys = [(*key, value) for key, value in zip(keys, values, strict=True)]
        finer = _group(finer_keys, rows)
        if name != "test" and len(finer) == len(groups):
            continue
        sizes = (
            len({_density_readings(specimens[row]) for row in members} - {(None,) * 4}) for members in finer.values()
        )
        if name == "test" and ("point" in table.columns or len(finer) < 3):
            splits = True
        else:
            splits = (
                all(size > 1 for size in sizes) if naming and name != "standard" else any(size > 1 for size in sizes)
            )
        if splits:
            naming, keys, groups = [*naming, name], finer_keys, finer
        elif name == "test":
            table.columns["point"] = table.columns.pop("test")
            is_count = all(str(value).isdigit() for value in table.values("point") if value)
            message = "The test column has a new value on every row, so its rows were read as the points of one curve."
            table.findings.append(Finding("column-assumed", "note" if is_count else "warning", message, table.name))
    return naming, groups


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
        raise InputError(
            f"{place}: test {quoted(name)} has {count:,} points, "
            f"over the limit of {limits.POINTS_A_CURVE} points a curve. "
            'If the rows are several tests, add a "test" column, or name it with --column "HEADER=test".'
        )


def _settings(columns: dict[str, list[Any]], rows: list[int], table: Table, findings: list[Finding]) -> dict[str, Any]:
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
            message = f"The standard {quoted(text)} is not a known one, so its rules are not checked. Give --standard."
            findings.append(Finding("setting-ignored", "warning", message, place))
    if fit := found.pop("fit", None):
        if fit.lower() not in FIT_NAMES:
            raise unknown_name("fit", fit, FIT_NAMES, place)
        found["fit"] = None if fit.lower() == "stated" else fit.lower()
    found["free_draining"] = is_yes(found.get("free_draining"))
    found["gs_assumed"] = "assum" in found.pop("gs_source", "").lower() or table.gs_assumed
    return found


def lab_tests(table: Table) -> list[LabTest]:
    specimens = _specimens(table)
    rows = [i for i, one in enumerate(specimens) if one.water_content or one.tins or any(_density_readings(one))]
    if len(rows) < len(specimens):
        # A row with no readings still counts where it is all that a test has.
        names = table.values("test")
        alone = set(names) - {names[row] for row in rows} - {None} if "point" in table else set()
        blank = sorted(set(range(len(specimens))) - set(rows))
        rows = sorted(rows + [row for row in blank if names[row] in alone])
        message = f"{len(blank)} of the rows have no readings, starting with this one."
        table.findings.append(Finding("missing-reading", "note", message, table.places[blank[0]]))
    naming, groups = _curves(table, specimens, rows)
    points = table.values("point")
    settings = {name: table.values(name) for name in SETTINGS if name in table}
    details = {name: table.values(name) for name in DETAILS if name in table}
    tests = []
    for key, members in groups.items():
        assert isinstance(key, tuple)
        about = {
            name: text
            for name, column in details.items()
            if (text := next(filter(None, (column[row] for row in members)), None))
        }
        name = " ".join(filter(None, key)) or table.constants.get("test") or about.get("sample") or table.title or "1"
        if naming and "test" not in naming and table.constants.get("test"):
            name = f"{table.constants['test']} {name}"
        check_point_count(name, len(members), table.name)
        findings = list(table.findings)
        stated = _settings(settings, members, table, findings)
        merged = _merged(specimens, members, points)
        tests.append(LabTest(name, merged, details=about, units=table.units, findings=tuple(findings), **stated))
    return tests
