"""The numbers of an AGS group, in SI, and its depths and details as text."""

import re

from soilcompact.core.data import own_table
from soilcompact.core.errors import quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import ColumnReading, Input
from soilcompact.core.units import Unit, find_unit, guess_density_unit, unit_named
from soilcompact.readers.ags.groups import Group
from soilcompact.readers.files.cells import is_missing, written_number
from soilcompact.readers.files.source import Source, encoding_findings

HEADINGS = own_table(__file__, "headings.toml")
# The AGS4 that we write packs details as "label=text; label=text", with a backslash before any such sign in them.
PACKED_DETAIL = re.compile(r"((?:\\.|[^\\=;])*+)(?:=((?:\\.|[^\\;])*+))?(?:; ?|$)")
WITHDRAWN = re.compile(
    r"(?i)reject|void|cancel|invalid|supersed|withdrawn|abandon|abort|fail|unsuitable|not (accept|valid)"
)
# The units of the AGS dictionary, for files that state none.
USUAL_UNITS = {"density": "Mg/m3", "percent": "%", "length": "m"}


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
        findings.append(Finding("missing-reading", "warning", f"{heading} is {quoted(text)}, not a number.", place))
    if not value:
        return None
    unit = unit_of(group, heading, kind)
    stated = find_unit(group.units.get(heading, ""))
    if kind == "density" and stated != unit and (guess := guess_density_unit(value)) and guess != unit:
        message = f"{heading} has no known unit, and was read as {guess.symbol}."
        findings.append(Finding("unit-assumed", "warning", message, place))
        unit = guess
    return value * unit.size


def depth_text(text: str, unit: str) -> str:
    """A bare depth is taken for metres, so one in any other unit gets that unit after it."""
    if text[-1:].isdigit() and not re.fullmatch(r"(?i)\s*(-|m|met(re|er)s?)?\s*(b\.?g\.?l\.?)?\s*", unit):
        return f"{text} {unit.strip()}"
    return text


def row_details(group: Group, row: dict[str, str], name: str) -> tuple[tuple[str, str], ...]:
    """The label and the text of each filled heading that is not computed with. `name` is the group's."""
    details = []
    for heading, text in row.items():
        if not text or any(heading in used for used in (HEADINGS["used"][name], HEADINGS["keys"], HEADINGS["own"])):
            continue
        if heading == f"{name}_DETL":
            pairs = [[re.sub(r"\\(.)", r"\1", part) for part in pair] for pair in PACKED_DETAIL.findall(text)]
            details += [(label, value) for label, value in pairs if label or value]
        else:
            label = f"{heading} ({group.units.get(heading, '')})".removesuffix(" ()")
            details.append((HEADINGS["labels"][name].get(heading, label), text))
    return tuple(details)


def is_withdrawn(row: dict[str, str]) -> bool:
    return WITHDRAWN.search(row.get("TEST_STAT", "")) is not None


def oversize_of(row: dict[str, str], group: str) -> dict[str, float | None]:
    """From the headings that the AGS4 we write adds to CMPG and IDEN."""
    share, gs, w = (bare_number(row.get(f"{group}_{heading}", "")) for heading in ("OVER", "OVGS", "OVMC"))
    return {"oversize": share and share / 100, "oversize_gs": gs, "oversize_water_content": w and w / 100}


def input_record(source: Source, groups: dict[str, Group]) -> Input:
    readings = []
    for heading, (name, kind) in HEADINGS["readings"].items():
        group = groups.get(heading[:4])
        if group and group.rows and heading in group.rows[0][1]:
            readings.append(ColumnReading(heading, name, unit_of(group, heading, kind).symbol if kind else None))
    guess = next(filter(None, (group.guessed_encoding for group in groups.values())), None)
    return Input(source.name, source.sha256(), tuple(readings), encoding_findings(guess, source.name), source.path)


def project_details(groups: dict[str, Group]) -> dict[str, str]:
    rows = groups["PROJ"].rows if "PROJ" in groups else []
    return {name: text for heading, name in HEADINGS["project"].items() if rows and (text := rows[0][1].get(heading))}
