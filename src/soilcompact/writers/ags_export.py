"""Compaction tests as AGS4 groups, and the cells that field tests share with them."""

import re
from collections.abc import Mapping, Sequence

from soilcompact.core.findings import Finding
from soilcompact.core.inputs import is_assumed
from soilcompact.core.rounding import round_figures, round_to
from soilcompact.lab.curve import DEFAULT_FIT
from soilcompact.lab.results import ProctorTest
from soilcompact.readers.ags.lab import DETAILS, KEYS, LEFT_OUT, NAME_HEADING, OUR_NOTES, POINT_KEYS
from soilcompact.readers.ags.values import HEADINGS, bare_number
from soilcompact.readers.files.cells import written_number
from soilcompact.writers.ags_out import Delivery, Heading, finish

RAMMER_CODES = {"standard": "2.5KG", "modified": "4.5KG", "vibrating": "VIBRO"}
LOCATION = Heading("LOCA_ID", "ID")
# The findings that say how a result was reached, or why there is none.
NOTED = ("peak-stated", "free-draining", "no-peak", "below-measured", "impossible-result")
ASSUMED = "Y where the result rests on an assumed reading of its sheet"
PACKED = "Other details, as label=text separated by semicolons"


def fixed(value: float | None, decimals: int, scale: float = 1) -> str:
    return "" if value is None else f"{round_to(value * scale, 10.0**-decimals):.{decimals}f}"


def metres(text: str | None) -> float | None:
    """Of a range of depths, the top."""
    if not text:
        return None
    if written := written_number(text) or written_number(re.sub(r"\s*(?:-|–|to)\s*[\d.,]+", "", text, count=1)):
        value = (written.by_comma if "," in text else written.by_point) or 0
        return value * (written.unit.size if written.unit else 1)
    return None


def depth_decimals(depths: Sequence[float | None]) -> int:
    return 2 if all(depth is None or abs(round(depth, 2) - depth) < 1e-6 for depth in depths) else 3


def detail_cells(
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


def make_unique(keys: dict[str, str], heading: str, seen: set[tuple[str, ...]], delivery: Delivery) -> None:
    if tuple(keys.values()) in seen:
        keys[heading] = delivery.key(heading, None, f"{keys[heading]}#{len(seen) + 1}", "a running number")
    seen.add(tuple(keys.values()))


def _lab_keys(tests: Sequence[ProctorTest], delivery: Delivery) -> tuple[list[Heading], list[dict[str, str]]]:
    depths = [(metres(test.details.get("depth")), metres(test.details.get("specimen_depth"))) for test in tests]
    decimals = depth_decimals([depth for pair in depths for depth in pair])
    rows: list[dict[str, str]] = []
    seen: set[tuple[str, ...]] = set()
    for test, (top, specimen_depth) in zip(tests, depths, strict=True):
        keys = {heading: delivery.text(test.details.get(name)) for heading, name in KEYS.items()}
        keys["LOCA_ID"] = delivery.key("LOCA_ID", test.details.get("location"), test.id, "the test's name")
        keys["SAMP_TOP"] = delivery.key("SAMP_TOP", fixed(top, decimals), fixed(0, decimals))
        keys["SPEC_DPTH"] = fixed(specimen_depth, decimals)
        make_unique(keys, "CMPG_TESN", seen, delivery)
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
        **{heading: fixed(bare_number(row[heading]), 0) for heading in ("CMPG_375", "CMPG_200")},
        "CMPG_PDEN": f"{'#' * test.gs_assumed}{test.gs:.3f}".removesuffix("0") if test.gs else "",
        "CMPG_MAXD": fixed(test.mdd_kg_m3, 2, 0.001),
        "CMPG_MCOP": f"{round_figures(test.omc_pct, 2):f}" if test.omc_pct else "",
        NAME_HEADING: delivery.text(test.id),
        "CMPG_FIT": test.fit if test.status == "ok" and test.fit != DEFAULT_FIT else "",
        "CMPG_ASSM": "Y" if is_assumed(test.findings) else "",
        "CMPG_OVER": fixed(test.oversize_pct, 1),
        "CMPG_OVGS": fixed(test._readings.oversize_gs, 3),
        "CMPG_OVMC": fixed(test._readings.oversize_water_content, 1, 100),
        "CMPG_CMXD": fixed(test.corrected.mdd_kg_m3 if test.corrected else None, 2, 0.001),
        "CMPG_CMOP": fixed(test.corrected.omc_pct if test.corrected else None, 1),
        "CMPG_LMXD": fixed(test.lab.mdd_kg_m3 if test.lab else None, 2, 0.001),
        "CMPG_LMOP": fixed(test.lab.omc_pct if test.lab else None, 1),
    }


def oversize_headings(group: str) -> list[Heading]:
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
    *oversize_headings("CMPG"),
    Heading("CMPG_CMXD", "2DP", "Mg/m3", "Maximum dry density corrected for oversize"),
    Heading("CMPG_CMOP", "1DP", "%", "Optimum water content corrected for oversize"),
    Heading("CMPG_LMXD", "2DP", "Mg/m3", "Maximum dry density stated in the source file"),
    Heading("CMPG_LMOP", "1DP", "%", "Optimum water content stated in the source file"),
]
POINTS = [
    *(Heading("CMPT_TESN"), Heading("CMPT_MC", "X", "%"), Heading("CMPT_DDEN", "3DP", "Mg/m3"), Heading("CMPT_REM")),
    Heading("CMPT_DETL", own=PACKED),
]


def add_parents(delivery: Delivery, name: str, headings: list[Heading], rows: list[dict[str, str]]) -> None:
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
    add_parents(delivery, "LOCA", headings[:1], keys)
    add_parents(delivery, "SAMP", headings[:5], keys)
    rows = [
        key | _general_row(test, {**details, **test.details}, delivery) for test, key in zip(tests, keys, strict=True)
    ]
    delivery.add("CMPG", headings + GENERAL, rows, len(headings))
    points = []
    for test, key in zip(tests, keys, strict=True):
        for number, point, specimen in zip(_point_keys(test), test.points, test._readings.specimens, strict=True):
            row = {
                "CMPT_TESN": delivery.text(number),
                "CMPT_MC": fixed(point.w_pct, 2),
                "CMPT_DDEN": fixed(point.dry_density_kg_m3, 3, 0.001),
                "CMPT_REM": delivery.text(specimen.exclude and LEFT_OUT + specimen.exclude),
            }
            points.append(key | row | detail_cells(specimen.details, "CMPT", row, delivery))
    delivery.add("CMPT", headings + POINTS, points, len(headings) + 1)
    return finish(delivery)
