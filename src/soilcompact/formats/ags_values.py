"""The numbers of an AGS group, in SI."""

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import ColumnReading
from soilcompact.core.units import Unit, find_unit, guess_density_unit, unit_named
from soilcompact.formats.ags_groups import Group
from soilcompact.formats.cells import is_missing, written_number

# The units of the AGS dictionary, for files that state none.
USUAL_UNITS = {"density": "Mg/m3", "percent": "%"}


def unit_of(group: Group, heading: str, kind: str) -> Unit:
    unit = find_unit(group.units.get(heading, ""))
    return unit if unit and unit.kind == kind else unit_named(USUAL_UNITS[kind])


def bare_number(text: str) -> float | None:
    written = written_number(text)
    if not written:
        return None
    # AGS has no thousands separators, so a comma can only be a decimal mark.
    return written.by_comma if "," in text and written.by_comma is not None else written.by_point


def number(
    group: Group, row: dict[str, str], heading: str, kind: str, place: str, findings: list[Finding]
) -> float | None:
    """None for a blank, for the zero that stands for one, and, with a finding, for text."""
    text = row.get(heading, "")
    value = bare_number(text)
    if value is None and not is_missing(text):
        findings.append(
            Finding("missing-reading", "warning", f"{heading} is {quoted(text)}, which is not a number.", place)
        )
    if not value:
        return None
    unit = unit_of(group, heading, kind)
    if kind == "density" and not group.units.get(heading) and (guess := guess_density_unit(value)) and guess.size == 1:
        findings.append(Finding("unit-assumed", "warning", f"{heading} has no unit, and was read as kg/m³.", place))
        unit = guess
    return value * unit.size


def column_readings(groups: dict[str, Group], meanings: dict[str, tuple[str, str]]) -> tuple[ColumnReading, ...]:
    """`meanings` gives each heading's column name and kind."""
    readings = []
    for heading, (name, kind) in meanings.items():
        group = groups.get(heading[:4])
        if group and group.rows and heading in group.rows[0][1]:
            readings.append(ColumnReading(heading, name, unit_of(group, heading, kind).symbol if kind else None))
    return tuple(readings)


def project_details(groups: dict[str, Group]) -> dict[str, str]:
    rows = groups["PROJ"].rows if "PROJ" in groups else []
    names = {"PROJ_ID": "project_id", "PROJ_NAME": "project", "PROJ_CLNT": "client"}
    return {name: text for heading, name in names.items() if rows and (text := rows[0][1].get(heading))}
