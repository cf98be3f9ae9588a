"""Compaction tests from the CMPG and CMPT groups of an AGS file."""

import re
from collections import Counter, defaultdict
from typing import Any

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import Input, inherited_assumption
from soilcompact.core.units import Unit
from soilcompact.lab.curve import FIT_NAMES
from soilcompact.lab.readings import LabTest, Specimen
from soilcompact.lab.standards import Standard, recognise_standard
from soilcompact.readers.ags import values
from soilcompact.readers.ags.groups import Group, read_groups
from soilcompact.readers.ags.values import HEADINGS, bare_number, depth_text, number, row_details, unit_of
from soilcompact.readers.files.source import Source
from soilcompact.readers.options import ReadOptions
from soilcompact.readers.records.settings import check_point_count, checked_setting

Line = tuple[int, dict[str, str]]
KEYS, DETAILS, DEPTHS = HEADINGS["keys"], HEADINGS["details"], ("SAMP_TOP", "SPEC_DPTH")
# How the AGS4 that we write marks a point that the engineer left out, marks our notes in CMPG_DEV, and names a test.
LEFT_OUT, OUR_NOTES, NAME_HEADING = "Left out: ", "Note by soilcompact: ", "CMPG_NAME"
# The detail that keeps the points' keys, where they are not 1, 2, 3 in the order of the rows.
POINT_KEYS = "points_numbered"


def _key(group: Group, row: dict[str, str], heading: str) -> object:
    """A depth may be 1.5 in one group, and 1.50 or 1500 mm in the other."""
    if heading in DEPTHS and (depth := bare_number(row.get(heading, ""))) is not None:
        return round(depth * unit_of(group, heading, "length").size, 6)
    return row.get(heading, "")


def _standard(row: dict[str, str]) -> Standard | None:
    method, rammer, mould = (row.get(heading, "") for heading in ("CMPG_METH", "CMPG_TYPE", "CMPG_MOLD"))
    rammer = re.sub(r"^(\d[.,]\d)0*$", r"\1 kg", rammer)
    named = recognise_standard(method)
    if named and not named.id.startswith("bs-"):
        return named
    if "13286" in method:
        return recognise_standard(f"{method} {rammer} {mould}")
    # The rammer types of the AGS dictionary are those of BS 1377.
    if method and "1377" not in method and not re.match(r"(?i)B(?!\W*S\W*(EN|ISO|\d{4}))", method):
        return None
    return recognise_standard(f"1377 {rammer} {mould}") or recognise_standard(f"{method} {mould}")


def _specimen(group: Group, line: Line, name: str, findings: list[Finding]) -> Specimen:
    place, row = f"{name}, line {line[0]}", line[1]
    w = number(group, row, "CMPT_MC", "percent", place, findings)
    dry = number(group, row, "CMPT_DDEN", "density", place, findings)
    # Zero stands for a missing value, but beside a density it is oven-dry soil.
    if dry and bare_number(row.get("CMPT_MC", "")) == 0:
        w = 0.0
    exclude = row.pop("CMPT_REM").removeprefix(LEFT_OUT) if row.get("CMPT_REM", "").startswith(LEFT_OUT) else None
    details = row_details(group, row, "CMPT")
    return Specimen(place, () if w is None else (w,), dry_density=dry, exclude=exclude, details=details)


def _test(
    groups: dict[str, Group], heads: list[Line], points: list[Line], test_id: str, name: str, units: dict[str, Unit]
) -> LabTest:
    line, row = (heads or points)[0]
    place = f"{name}, line {line}"
    findings: list[Finding] = []
    check_point_count(test_id, len(points), place)
    if not heads:
        findings.append(Finding("ags-keys", "warning", "These points match no CMPG row. Check their keys.", place))
    if len(heads) > 1:
        message = f"{len(heads)} CMPG rows share these keys, so their points are mixed. Give each its own SPEC_REF."
        findings.append(Finding("ags-keys", "warning", message, place))
    if row.get("CMPG_ASSM"):
        findings.append(inherited_assumption(name))
    if values.is_withdrawn(row):
        findings.append(Finding("marked-void", "warning", f"Its status is {quoted(row['TEST_STAT'])}.", place))
    density = bare_number(row.get("CMPG_PDEN", ""))
    stated = values.oversize_of(row, "CMPG")
    stated["gs"] = density and (density / 1000 if density > 1000 else density)
    stated["lab_mdd"] = number(groups["CMPG"], row, "CMPG_MAXD", "density", place, findings)
    stated["lab_omc"] = number(groups["CMPG"], row, "CMPG_MCOP", "percent", place, findings)
    settings: dict[str, Any] = {key: checked_setting(key, value, place, findings) for key, value in stated.items()}
    fit = row.get("CMPG_FIT", "").lower()
    deviation, _, notes = row.get("CMPG_DEV", "").partition(OUR_NOTES)
    if fit == "stated":
        peak = {"stated_mdd": settings.pop("lab_mdd"), "stated_omc": settings.pop("lab_omc")}
        settings |= peak | {"reason": notes or deviation or None}
    # In the AGS4 that we write, CMPG_MAXD is our reading, and the laboratory's own is beside it.
    for setting, heading, kind in (("lab_mdd", "CMPG_LMXD", "density"), ("lab_omc", "CMPG_LMOP", "percent")):
        if certified := number(groups["CMPG"], row, heading, kind, place, findings):
            settings[setting] = checked_setting(setting, certified, place, findings)
    specimens = tuple(_specimen(groups["CMPT"], point, name, findings) for point in points)
    depth_units = groups["CMPG" if heads else "CMPT"].units
    texts = row | {h: depth_text(row.get(h, ""), depth_units.get(h, "")) for h in DEPTHS}
    texts["CMPG_DEV"] = deviation.strip()
    details = values.project_details(groups) | {name: texts[h] for h, name in (KEYS | DETAILS).items() if texts.get(h)}
    numbers = [point.get("CMPT_TESN", "") for _, point in points]
    if all(numbers) and numbers != [str(n + 1) for n in range(len(numbers))]:
        details[POINT_KEYS] = ", ".join(numbers)
    return LabTest(
        test_id,
        specimens,
        standard=_standard(row),
        fit=fit if fit in FIT_NAMES and fit != "stated" else None,
        gs_assumed=settings["gs"] is not None and row["CMPG_PDEN"].startswith("#"),
        retained=tuple((bare_number(row.get(heading, "")) or 0) / 100 for heading in ("CMPG_375", "CMPG_200")),
        details=details,
        units=units,
        findings=tuple(findings),
        **settings,
    )


def _ids(rows: list[dict[str, str]]) -> list[str]:
    """Location and depth, with the other keys only where those repeat."""
    short = [row.get(NAME_HEADING) or f"{row.get('LOCA_ID', '')} {row.get('SAMP_TOP', '')}".strip() for row in rows]
    counts = Counter(short)
    return [
        (name if counts[name] == 1 else " ".join([name, *filter(None, map(row.get, list(KEYS)[2:]))])) or "1"
        for name, row in zip(short, rows, strict=True)
    ]


def ags_lab_tests(source: Source, options: ReadOptions) -> tuple[list[LabTest], Input]:
    groups = read_groups(source, ("PROJ", "CMPG", "CMPT"), options.encoding)
    general, points = groups.setdefault("CMPG", Group()), groups.setdefault("CMPT", Group())
    if not general.rows and not points.rows:
        raise InputError(f"{source.name} has no compaction tests: its CMPG and CMPT groups are absent or empty.")
    for _, row in general.rows + points.rows:
        row.setdefault("LOCA_ID", row.get("HOLE_ID", ""))
    headings = [h for h in KEYS if all(h in group.rows[0][1] for group in (general, points) if group.rows)]
    joined: dict[tuple[object, ...], tuple[list[Line], list[Line]]] = defaultdict(lambda: ([], []))
    for side, (group, other) in enumerate(((general, points), (points, general))):
        group.units |= {h: other.units.get(h, "") for h in DEPTHS if not group.units.get(h)}
        for line in group.rows:
            joined[tuple(_key(group, line[1], heading) for heading in headings)][side].append(line)
    ids = _ids([(heads or lines)[0][1] for heads, lines in joined.values()])
    units = {"dry_density": unit_of(points, "CMPT_DDEN", "density")}
    tests = []
    for (heads, lines), test_id in zip(joined.values(), ids, strict=True):
        tests.append(_test(groups, heads, lines, test_id, source.name, units))
    return tests, values.input_record(source, groups)
