"""Results as rows, for CSV and workbooks. Rows of tests hold what is needed to read them back."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from soilcompact.core.findings import Finding
from soilcompact.core.rounding import percent_or_none
from soilcompact.field.control import FieldResult
from soilcompact.field.reference import Reference
from soilcompact.field.results import FieldTest, Lot
from soilcompact.formats.json_out import public_fields
from soilcompact.formats.lab_sheet import DETAILS
from soilcompact.lab.results import Peak, ProctorTest

NO_PEAK = Peak(None, None)
POINT_COLUMNS = (
    *("point", "w_pct", "bulk_density_kg_m3", "dry_density_kg_m3", "void_ratio", "saturation_pct", "air_voids_pct"),
    *("used", "exclude", "needle_resistance_kpa"),
)
TEST_COLUMNS = (
    *("status", "mdd_kg_m3", "omc_pct", "corrected_mdd_kg_m3", "corrected_omc_pct", "next_w_pct", "lab_mdd_kg_m3"),
    *("lab_omc_pct", "standard", "fit", "free_draining", "gs", "gs_source", "oversize_pct", "oversize_gs"),
    *("oversize_w_pct", "water_density_kg_m3", "stated_mdd_kg_m3", "stated_omc_pct", "reason"),
)


@dataclass(frozen=True, slots=True)
class Rows:
    """Each group is (first cells, middle cells of each of its rows, last cells), since a test's cells repeat."""

    title: str
    columns: Sequence[str]
    groups: Iterable[tuple[Sequence[Any], Sequence[Sequence[Any]], Sequence[Any]]]

    def flat(self) -> Iterator[list[Any]]:
        return ([*first, *middle, *last] for first, rows, last in self.groups for middle in rows)


def plain_rows(title: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> Rows:
    return Rows(title, columns, ((row, [()], ()) for row in rows))


def codes(findings: Iterable[Finding]) -> str:
    return " ".join(dict.fromkeys(finding.code for finding in findings))


def cell_value(value: Any) -> Any:
    if isinstance(value, tuple):
        return codes(value) if value and isinstance(value[0], Finding) else " ".join(map(str, value))
    return value


def record_rows(title: str, records: Sequence[Any]) -> Rows:
    """Any records of one class, by their simple attributes."""
    nested = ("steps", "details", "pits", "advice", "inputs", "points")
    names = [name for name in public_fields(records[0]) if name not in nested]
    return plain_rows(title, names, ([cell_value(getattr(record, name)) for name in names] for record in records))


def _point_cells(test: ProctorTest) -> list[tuple[Any, ...]]:
    rows = []
    for number, (point, specimen) in enumerate(zip(test.points, test._readings.specimens, strict=True), 1):
        needle = specimen.needle_resistance
        rows.append(
            (
                number,
                point.w_pct,
                point.bulk_density_kg_m3,
                point.dry_density_kg_m3,
                point.void_ratio,
                point.saturation_pct,
                point.air_voids_pct,
                "yes" if point.used else "no",
                specimen.exclude,
                needle and needle / 1000,
            )
        )
    return rows or [(None,) * len(POINT_COLUMNS)]


def _test_cells(test: ProctorTest, details: Sequence[str]) -> list[Any]:
    given, corrected, lab = test._readings, test.corrected or NO_PEAK, test.lab or NO_PEAK
    return [
        *(test.status, test.mdd_kg_m3, test.omc_pct, corrected.mdd_kg_m3, corrected.omc_pct, test.next_w_pct),
        *(lab.mdd_kg_m3, lab.omc_pct, test.standard, given.fit or "akima", "yes" if given.free_draining else None),
        *(test.gs, "assumed" if test.gs_assumed else None, test.oversize_pct, given.oversize_gs),
        *(percent_or_none(given.oversize_water_content), given.water_density, given.stated_mdd),
        *(percent_or_none(given.stated_omc), given.reason, *map(test.details.get, details), codes(test.findings)),
    ]


def point_rows(tests: Sequence[ProctorTest]) -> Rows:
    present = {name for test in tests for name in test.details}
    details = [name for name in DETAILS if name in present]
    groups = (((test.id,), _point_cells(test), _test_cells(test, details)) for test in tests)
    return Rows("Points", ("test", *POINT_COLUMNS, *TEST_COLUMNS, *details, "findings"), groups)


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if type(value) is float:
        return f"{value:.12g}"
    if type(value) is not str:
        return "yes" if value is True else "no" if value is False else str(value)
    # A spreadsheet would run text that starts like a formula. The reader takes the apostrophe off again.
    text = f"'{value}" if value.lstrip("' \t\r\n")[:1] in ("=", "+", "-", "@") else value
    return text if text.isalnum() else _quoted(text)


def _quoted(text: str) -> str:
    line = io.StringIO()
    # Quoted for semicolons and tabs too: a spreadsheet that splits on them would start a new cell there.
    csv.writer(line, quoting=csv.QUOTE_ALL if ";" in text or "\t" in text else csv.QUOTE_MINIMAL).writerow(
        [text] if text else []
    )
    return line.getvalue().removesuffix("\r\n")


def csv_text(table: Rows) -> str:
    lines = [",".join(map(_csv_cell, table.columns))]
    for first, rows, last in table.groups:
        start, end = ",".join(map(_csv_cell, first)), "".join(["," + _csv_cell(value) for value in last])
        lines += [",".join([start, *map(_csv_cell, row)]) + end for row in rows]
    return "\n".join(lines) + "\n"


FIELD_COLUMNS = (
    *("lot", "proctor", "date", "location", "lift", "retest_of", "replaced_by", "method", "hole_volume_m3"),
    *("bulk_density_kg_m3", "dry_density_kg_m3", "w_pct", "saturation_pct", "air_voids_pct", "compaction_pct"),
    *("w_offset_pct", "relative_density_pct", "verdict"),
)
# What a test was judged with, as it was before any correction.
FIELD_GIVEN = (
    *("mdd_kg_m3", "omc_pct", "gs", "oversize_pct", "oversize_gs", "oversize_w_pct", "densest_kg_m3"),
    *("dry_min_kg_m3", "lot_area_m2", "depth", "suspect", "remarks"),
)


def _field_cells(test: FieldTest, lot: Lot) -> list[Any]:
    r, reference = test._reading, test._reference or Reference(None, None, None)
    return [
        *(test.id, *(getattr(test, name) for name in FIELD_COLUMNS), lot.verdict, test.remedy),
        *(reference.mdd, percent_or_none(reference.omc), r.gs or (reference.curve.gs if reference.curve else None)),
        *(percent_or_none(r.oversize), r.oversize_gs, percent_or_none(r.oversize_water_content), r.dry_max, r.dry_min),
        *(r.lot_area, r.depth, test._doubt, r.remarks, codes(test.findings)),
    ]


def field_rows(result: FieldResult) -> Rows:
    lots = {lot.id: lot for lot in result.lots}
    columns = ("test", *FIELD_COLUMNS, "lot_verdict", "remedy", *FIELD_GIVEN, "findings")
    return plain_rows("Tests", columns, (_field_cells(test, lots[test.lot]) for test in result.tests))
