"""Compaction tests and field tests as AGS4 groups."""

import re
from collections.abc import Mapping, Sequence

from soilcompact.core.findings import Finding
from soilcompact.core.inputs import is_assumed
from soilcompact.core.rounding import round_figures, round_to
from soilcompact.field.control import FieldResult
from soilcompact.field.readings import Stated
from soilcompact.field.results import rests_on_an_assumption
from soilcompact.lab.curve import DEFAULT_FIT
from soilcompact.lab.results import ProctorTest
from soilcompact.readers.ags.field import AGS_METHODS
from soilcompact.readers.ags.lab import DETAILS, KEYS, LEFT_OUT, NAME_HEADING, OUR_NOTES, POINT_KEYS
from soilcompact.readers.ags.values import HEADINGS, bare_number
from soilcompact.readers.files.cells import written_number
from soilcompact.writers.ags_out import Delivery, Heading, finish
from soilcompact.writers.field_rows import acceptances_text, effort_of, hilf_peak, limit_text

RAMMER_CODES = {"standard": "2.5KG", "modified": "4.5KG", "vibrating": "VIBRO"}
LOCATION = Heading("LOCA_ID", "ID")
# The findings that say how a result was reached, or why there is none.
NOTED = ("peak-stated", "free-draining", "no-peak", "below-measured", "impossible-result")
ASSUMED = "Y where the result rests on an assumed reading of its sheet"
PACKED = "Other details, as label=text separated by semicolons"


def _fixed(value: float | None, decimals: int, scale: float = 1) -> str:
    return "" if value is None else f"{round_to(value * scale, 10.0**-decimals):.{decimals}f}"


def _metres(text: str | None) -> float | None:
    """Of a range of depths, the top."""
    if not text:
        return None
    if written := written_number(text) or written_number(re.sub(r"\s*(?:-|–|to)\s*[\d.,]+", "", text, count=1)):
        value = (written.by_comma if "," in text else written.by_point) or 0
        return value * (written.unit.size if written.unit else 1)
    return None


def _depth_decimals(depths: Sequence[float | None]) -> int:
    return 2 if all(depth is None or abs(round(depth, 2) - depth) < 1e-6 for depth in depths) else 3


def _detail_cells(
    details: Sequence[tuple[str, str]], group: str, row: Mapping[str, str], delivery: Delivery
) -> dict[str, str]:
    """A detail goes under the dictionary's heading for it where that is free, and the rest under one of our own."""
    headings = {label: heading for heading, label in HEADINGS["labels"][group].items()}
    cells: dict[str, str] = {}
    packed = []
    for label, text in details:
        heading = headings.pop(label, None)
        if heading and not row.get(heading):
            cells[heading] = delivery.text(text)
        else:
            packed.append("=".join(re.sub(r"[\\=;]", r"\\\g<0>", delivery.text(part)) for part in (label, text)))
    return cells | {f"{group}_DETL": "; ".join(packed)}


def _unique(keys: dict[str, str], heading: str, seen: set[tuple[str, ...]], delivery: Delivery) -> None:
    if tuple(keys.values()) in seen:
        keys[heading] = delivery.key(heading, None, f"{keys[heading]}#{len(seen) + 1}", "a running number")
    seen.add(tuple(keys.values()))


def _lab_keys(tests: Sequence[ProctorTest], delivery: Delivery) -> tuple[list[Heading], list[dict[str, str]]]:
    depths = [(_metres(test.details.get("depth")), _metres(test.details.get("specimen_depth"))) for test in tests]
    decimals = _depth_decimals([depth for pair in depths for depth in pair])
    rows: list[dict[str, str]] = []
    seen: set[tuple[str, ...]] = set()
    for test, (top, specimen_depth) in zip(tests, depths, strict=True):
        keys = {heading: delivery.text(test.details.get(name)) for heading, name in KEYS.items()}
        keys["LOCA_ID"] = delivery.key("LOCA_ID", test.details.get("location"), test.id, "the test's name")
        keys["SAMP_TOP"] = delivery.key("SAMP_TOP", _fixed(top, decimals), _fixed(0, decimals))
        keys["SPEC_DPTH"] = _fixed(specimen_depth, decimals)
        _unique(keys, "CMPG_TESN", seen, delivery)
        rows.append(keys)
    kinds = {"LOCA_ID": LOCATION, "SAMP_TYPE": Heading("SAMP_TYPE", "PA")}
    kinds |= {name: Heading(name, f"{decimals}DP", "m") for name in ("SAMP_TOP", "SPEC_DPTH")}
    samples = {tuple(row.values())[:5] for row in rows if row["SAMP_ID"]}
    kinds["SAMP_ID"] = Heading("SAMP_ID", "ID" if len({sample[4] for sample in samples}) == len(samples) else "X")
    return [kinds.get(name, Heading(name)) for name in KEYS], rows


def _general_row(test: ProctorTest, details: Mapping[str, str], delivery: Delivery) -> dict[str, str]:
    if "tested_at" not in details:
        details = {
            "tested_at": details.get("laboratory", ""),
            "accredited_as": details.get("accreditation", ""),
            **details,
        }
    row = {heading: delivery.text(details.get(name)) for heading, name in DETAILS.items()}
    standard = test._readings.standard
    if standard and not row["CMPG_TYPE"] and not row["CMPG_METH"]:
        row["CMPG_METH"] = delivery.text(standard.name)
        if standard.id.startswith("bs-"):
            row["CMPG_TYPE"] = RAMMER_CODES.get(standard.effort or "", "")
            row["CMPG_MOLD"] = "1 LITRE" if (standard.mould_volume_m3 or 0) < 0.0015 else "CBR"
    elif standard and not row["CMPG_METH"] and not standard.id.startswith("bs-"):
        row["CMPG_METH"] = delivery.text(standard.name)
    if notes := [finding.message for finding in test.findings if finding.code in NOTED]:
        row["CMPG_DEV"] = delivery.text(f"{row['CMPG_DEV']} {OUR_NOTES}{' '.join(notes)}")
    return row | {
        **{heading: _fixed(bare_number(row[heading]), 0) for heading in ("CMPG_375", "CMPG_200")},
        "CMPG_PDEN": f"{'#' * test.gs_assumed}{test.gs:.3f}".removesuffix("0") if test.gs else "",
        "CMPG_MAXD": _fixed(test.mdd_kg_m3, 2, 0.001),
        "CMPG_MCOP": f"{round_figures(test.omc_pct, 2):f}" if test.omc_pct else "",
        NAME_HEADING: delivery.text(test.id),
        "CMPG_FIT": test.fit if test.status == "ok" and test.fit != DEFAULT_FIT else "",
        "CMPG_ASSM": "Y" if is_assumed(test.findings) else "",
        "CMPG_OVER": _fixed(test.oversize_pct, 1),
        "CMPG_OVGS": _fixed(test._readings.oversize_gs, 3),
        "CMPG_OVMC": _fixed(test._readings.oversize_water_content, 1, 100),
        "CMPG_CMXD": _fixed(test.corrected.mdd_kg_m3 if test.corrected else None, 2, 0.001),
        "CMPG_CMOP": _fixed(test.corrected.omc_pct if test.corrected else None, 1),
        "CMPG_LMXD": _fixed(test.lab.mdd_kg_m3 if test.lab else None, 2, 0.001),
        "CMPG_LMOP": _fixed(test.lab.omc_pct if test.lab else None, 1),
    }


def _oversize_headings(group: str) -> list[Heading]:
    return [
        Heading(f"{group}_OVER", "1DP", "%", "Oversize, of the dry mass"),
        Heading(f"{group}_OVGS", "3DP", "", "Specific gravity of the oversize"),
        Heading(f"{group}_OVMC", "1DP", "%", "Water content of the oversize"),
    ]


GENERAL = [
    *(Heading("SPEC_PREP"), Heading("SPEC_DESC"), Heading("CMPG_TYPE", "PA"), Heading("CMPG_MOLD", "PA")),
    *(Heading("CMPG_375", "0DP", "%"), Heading("CMPG_200", "0DP", "%"), Heading("CMPG_PDEN", "XN", "Mg/m3")),
    *(Heading("CMPG_MAXD", "2DP", "Mg/m3"), Heading("CMPG_MCOP", "2SF", "%"), Heading("CMPG_STAB", "X", "%")),
    *map(Heading, ("CMPG_STYP", "CMPG_REM", "CMPG_METH", "CMPG_LAB", "CMPG_CRED", "TEST_STAT", "CMPG_DEV")),
    Heading(NAME_HEADING, own="Name of the test"),
    Heading("CMPG_FIT", own="How the peak was read, where not from a modified Akima curve"),
    Heading("CMPG_ASSM", own=ASSUMED),
    *_oversize_headings("CMPG"),
    Heading("CMPG_CMXD", "2DP", "Mg/m3", "Maximum dry density corrected for oversize"),
    Heading("CMPG_CMOP", "1DP", "%", "Optimum water content corrected for oversize"),
    Heading("CMPG_LMXD", "2DP", "Mg/m3", "Maximum dry density stated in the source file"),
    Heading("CMPG_LMOP", "1DP", "%", "Optimum water content stated in the source file"),
]
POINTS = [
    *(Heading("CMPT_TESN"), Heading("CMPT_MC", "X", "%"), Heading("CMPT_DDEN", "3DP", "Mg/m3"), Heading("CMPT_REM")),
    Heading("CMPT_DETL", own=PACKED),
]


def _parents(delivery: Delivery, name: str, headings: list[Heading], rows: list[dict[str, str]]) -> None:
    distinct = dict.fromkeys(tuple(row[h.name] for h in headings) for row in rows)
    delivery.add(
        name, headings, [{h.name: v for h, v in zip(headings, key, strict=True)} for key in distinct], len(headings)
    )


def _point_keys(test: ProctorTest) -> list[str]:
    kept = test.details[POINT_KEYS].split(", ") if POINT_KEYS in test.details else []
    return kept if len(kept) == len(set(kept)) == len(test.points) else [str(n + 1) for n in range(len(test.points))]


def proctor_ags(tests: Sequence[ProctorTest], details: Mapping[str, str]) -> tuple[bytes, list[Finding]]:
    delivery = Delivery({**tests[0].details, **details})
    headings, keys = _lab_keys(tests, delivery)
    _parents(delivery, "LOCA", headings[:1], keys)
    _parents(delivery, "SAMP", headings[:5], keys)
    rows = [
        key | _general_row(test, {**details, **test.details}, delivery) for test, key in zip(tests, keys, strict=True)
    ]
    delivery.add("CMPG", headings + GENERAL, rows, len(headings))
    points = []
    for test, key in zip(tests, keys, strict=True):
        for number, point, specimen in zip(_point_keys(test), test.points, test._readings.specimens, strict=True):
            row = {
                "CMPT_TESN": delivery.text(number),
                "CMPT_MC": _fixed(point.w_pct, 2),
                "CMPT_DDEN": _fixed(point.dry_density_kg_m3, 3, 0.001),
                "CMPT_REM": delivery.text(specimen.exclude and LEFT_OUT + specimen.exclude),
            }
            points.append(key | row | _detail_cells(specimen.details, "CMPT", row, delivery))
    delivery.add("CMPT", headings + POINTS, points, len(headings) + 1)
    return finish(delivery)


# The dictionary's two decimals would move a compaction by up to 0.3 %, and with it a verdict.
IN_PLACE = [
    *(Heading("IDEN_TESN"), Heading("IDEN_DATE", "DT", "yyyy-mm-dd"), Heading("IDEN_TYPE", "PA")),
    *(Heading("IDEN_IDEN", "3DP", "Mg/m3"), Heading("IDEN_MC", "X", "%"), Heading("IDEN_STAB", "X", "%")),
    *map(Heading, ("IDEN_STYP", "IDEN_REM", "IDEN_ENV", "IDEN_METH", "IDEN_CONT", "IDEN_CRED")),
    *(Heading("TEST_STAT"), Heading("GEOL_STAT")),
    Heading("IDEN_NAME", own="Name of the test"),
    Heading("IDEN_LOT", own="Lot"),
    Heading("IDEN_CURV", own="Compaction curve that the test is judged against"),
    Heading("IDEN_LIFT", own="Lift"),
    Heading("IDEN_RTST", own="Name of the test that this one repeats"),
    Heading("IDEN_SUSP", own="Why the reading is suspect"),
    Heading("IDEN_TIME", own="Time of the test"),
    Heading("IDEN_LEVL", own="Elevation, as the source log writes it"),
    Heading("IDEN_ZONE", own="Zone of the works"),
    Heading("IDEN_SOIL", own="Material"),
    Heading("IDEN_GAUG", own="Gauge"),
    Heading("IDEN_TECH", own="Who made the test"),
    Heading("IDEN_EFRT", own="Compactive effort of the maximum"),
    Heading("IDEN_PCWD", "3DP", "Mg/m3", "Hilf peak converted wet density, with any oversize allowed for"),
    Heading("IDEN_MVAR", "1DP", "%", "Hilf water content minus the optimum"),
    Heading("IDEN_LVOL", "1DP", "m3", "Volume of the lot"),
    *_oversize_headings("IDEN"),
    Heading("IDEN_DDEN", "3DP", "Mg/m3", "Dry density"),
    Heading("IDEN_COMP", "1DP", "%", "Relative compaction"),
    Heading("IDEN_VERD", own="Verdict"),
    Heading("IDEN_ACPT", own="Doubts that an engineer accepted, with the reasons"),
    Heading("IDEN_ASSM", own=ASSUMED),
    Heading("IDEN_LREQ", "1DP", "%", "Compaction required by the source log"),
    Heading("IDEN_LDEN", "3DP", "Mg/m3", "Dry density required by the source log"),
    Heading("IDEN_LWLO", own="Lowest water content allowed by the source log"),
    Heading("IDEN_LWHI", own="Highest water content allowed by the source log"),
    Heading("IDEN_LAIR", "1DP", "%", "Highest air voids allowed by the source log"),
    Heading("IDEN_LRES", own="Result stated in the source log"),
    Heading("IDEN_LLOT", own="Y where the source log rejects the lot"),
    Heading("IDEN_LEFF", own="Compactive effort required by the source log"),
    Heading("IDEN_DETL", own=PACKED),
]


def field_ags(result: FieldResult, details: Mapping[str, str]) -> tuple[bytes, list[Finding]]:
    delivery = Delivery({**result.details, **details})
    depths = [_metres(test._reading.depth) for test in result.tests]
    decimals, codes = _depth_decimals(depths), {method: code for code, method in AGS_METHODS.items()}
    rows = []
    seen: set[tuple[str, ...]] = set()
    for test, depth in zip(result.tests, depths, strict=True):
        reading, stones = test._reading, test._stones
        stated = reading.stated or Stated()
        keys = {
            "LOCA_ID": delivery.key("LOCA_ID", test.location, test.id, "the test's name"),
            "IDEN_DPTH": delivery.key("IDEN_DPTH", _fixed(depth, decimals), _fixed(0, decimals)),
            "IDEN_TESN": delivery.text(test.id if reading.test_number is None else reading.test_number),
        }
        _unique(keys, "IDEN_TESN", seen, delivery)
        texts = {
            "IDEN_DATE": test.date,
            "IDEN_TYPE": codes.get(test.method or "", test.method),
            "IDEN_REM": reading.remarks,
            "IDEN_NAME": test.id,
            "IDEN_LOT": test.lot,
            "IDEN_CURV": test.proctor,
            "IDEN_LIFT": test.lift,
            "IDEN_RTST": test.retest_of,
            "IDEN_SUSP": test._doubt,
            "IDEN_TIME": test.time,
            "IDEN_LEVL": test.elevation,
            "IDEN_ZONE": test.zone,
            "IDEN_SOIL": test.soil,
            "IDEN_GAUG": test.gauge,
            "IDEN_TECH": test.tested_by,
            "IDEN_EFRT": effort_of(test),
            "IDEN_VERD": test.verdict,
            "IDEN_ACPT": acceptances_text(test),
            "IDEN_LEFF": stated.required_effort,
            "IDEN_ASSM": "Y" if rests_on_an_assumption(test) else "",
            "IDEN_LWLO": limit_text(stated.water_low),
            "IDEN_LWHI": limit_text(stated.water_high),
            "IDEN_LRES": stated.verdict,
            "IDEN_LLOT": "Y" if stated.is_lot_rejected else "",
        }
        numbers = {
            "IDEN_IDEN": _fixed(test.bulk_density_kg_m3, 3, 0.001),
            "IDEN_MC": _fixed(test.w_pct, 2),
            "IDEN_OVER": _fixed(test.oversize_pct, 1),
            "IDEN_OVGS": _fixed(stones.gs if stones else None, 3),
            "IDEN_OVMC": _fixed(stones.w if stones else None, 1, 100),
            "IDEN_DDEN": _fixed(test.dry_density_kg_m3, 3, 0.001),
            "IDEN_COMP": _fixed(test.compaction_pct, 1),
            "IDEN_PCWD": _fixed(hilf_peak(test), 3, 0.001),
            "IDEN_MVAR": _fixed(test.w_offset_pct if hilf_peak(test) else None, 1),
            "IDEN_LVOL": _fixed(reading.lot_volume, 1),
            "IDEN_LREQ": _fixed(stated.required_pct, 1),
            "IDEN_LAIR": _fixed(stated.max_air_voids_pct, 1),
            "IDEN_LDEN": _fixed(stated.required_density, 3, 0.001),
        }
        row = keys | {heading: delivery.text(text) for heading, text in texts.items()} | numbers
        rows.append(row | _detail_cells(reading.details, "IDEN", row, delivery))
    _parents(delivery, "LOCA", [LOCATION], rows)
    delivery.add("IDEN", [LOCATION, Heading("IDEN_DPTH", f"{decimals}DP", "m"), *IN_PLACE], rows, keys=3)
    return finish(delivery)
