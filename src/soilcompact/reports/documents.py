"""What is on each kind of PDF: the certificate, the field report and the calculation sheet."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath

from soilcompact.core.given import Calculation
from soilcompact.core.inputs import Input
from soilcompact.core.units import Unit
from soilcompact.core.version import VERSION
from soilcompact.field.control import FieldResult
from soilcompact.formats.lab_files import ProctorResult
from soilcompact.lab.results import ProctorTest
from soilcompact.lab.standards import Standard, rounded_result
from soilcompact.reports import field_view
from soilcompact.reports.blocks import (
    Banner,
    Block,
    Chart,
    Facts,
    Findings,
    Heading,
    Steps,
    Table,
    TableColumn,
    detail_rows,
    table_of,
)
from soilcompact.reports.calculation_view import answer_blocks, given_facts, title_of
from soilcompact.reports.curve_chart import curve_chart
from soilcompact.reports.field_charts import by_curve, control_chart, marks_of, zone_chart
from soilcompact.reports.pdf import ROLES, Columns, Document, Part
from soilcompact.reports.proctor_view import apparatus, banner, peak_text, points_table, result_facts

IN_THE_LETTERHEAD = ("laboratory", "address", "accreditation", *ROLES)
OF_THE_METHOD = ("method", "preparation", "rammer_type", "mould_type", "effort", "retained_37_5_mm", "retained_20_mm")
MOST_CURVES_DRAWN = 30


def provenance(inputs: Sequence[Input], typed: Facts | None = None) -> str:
    """The version and the input's hash. Several inputs are hashed together, in order."""
    hashes = [record.sha256 for record in inputs] + ([repr(typed.rows)] if typed else [])
    digest = inputs[0].sha256 if len(hashes) == 1 and inputs else hashlib.sha256("\n".join(hashes).encode()).hexdigest()
    names = ", ".join(PurePath(record.name).name[:50] for record in inputs[:3]) + (", …" if len(inputs) > 3 else "")
    return f"soilcompact {VERSION}  ·  Input: {names or 'the values given'}  ·  SHA-256 {digest}"


def _weighings(test: ProctorTest) -> Table:
    """The readings as they were taken, in the sheet's own units."""
    specimens, units = test._readings.specimens, test._readings.units

    def column(title: str, name: str, kind: str, values: Sequence[Sequence[float | None]]) -> TableColumn:
        symbol, size, _ = test._display.scale(kind, 0.001)
        unit = units.get(name) or Unit(symbol, kind, size, "")
        numbers = [[round(value / unit.size, 5) for value in cell if value is not None] for cell in values]
        decimals = max((len(f"{n:.5f}".rstrip("0").partition(".")[2]) for cell in numbers for n in cell), default=0)
        decimals = min(decimals, 1 if unit.symbol == "cm³" else 5)
        return f"{title}\n{unit.symbol}", "r", ["\n".join(f"{n:.{decimals}f}" for n in cell) for cell in numbers]

    masses = {"Mould": "mould", "Mould + soil": "mould_wet_soil", "Wet soil": "wet_soil"}
    tins = {"Tin": "tin", "Tin + wet soil": "tin_wet_soil", "Tin + dry soil": "tin_dry_soil"}
    columns = [
        column(title, name, "mass", [[getattr(one, name)] for one in specimens]) for title, name in masses.items()
    ]
    columns.append(column("Volume", "mould_volume", "volume", [[one.mould_volume] for one in specimens]))
    columns += [
        column(title, name, "mass", [[getattr(tin, name) for tin in one.tins] for one in specimens])
        for title, name in tins.items()
    ]
    has_any = any(any(cells) for _, _, cells in columns)
    return table_of([("Point", "r", [str(n) for n in range(1, len(specimens) + 1)]), *columns] if has_any else [])


def _rounded_corrected(test: ProctorTest, standard: Standard) -> str | None:
    peak = test.corrected
    if not peak or peak.mdd_kg_m3 is None or peak.omc_pct is None:
        return None
    rounded = rounded_result(standard, peak.mdd_kg_m3, peak.omc_pct, test._display.system)
    return f"{rounded._mdd_text} at {rounded._omc_text}" if rounded else None


def _certificate(test: ProctorTest, result: ProctorResult, shared: Mapping[str, str]) -> Part:
    details, standard, display = {**test.details, **shared}, test._readings.standard, test._display
    method = (
        [("Method", standard.name), ("Apparatus", apparatus(standard, display))]
        if standard
        else [("Method", details.get("method", "not stated"))]
    )
    method += detail_rows({key: details[key] for key in OF_THE_METHOD[1:] if key in details})
    headline, facts = banner(test), result_facts(test)
    if test.status == "ok":
        mdd, omc = (
            (test.rounded._mdd_text, test.rounded._omc_text) if test.rounded else peak_text(test, display).split(" at ")
        )
        what = "density" if display.system == "metric" else "unit weight"
        headline = Banner(f"Maximum dry {what} {mdd}      Optimum water content {omc}", "plain")
        if test.corrected and standard and (whole := _rounded_corrected(test, standard)):
            headline = replace(headline, text=f"{headline.text}\nWith the oversize: {whole}")
        facts = [("Before rounding", peak_text(test, display)), *facts] if test.rounded else facts
    findings = [replace(finding, place=None) for finding in (*result.findings, *test.findings)]
    chart = partial(curve_chart, [test], result._lines, (7.1, 3.25), False)
    blocks: list[Block | Columns] = [
        Columns(
            [[Facts([("Test", test.id), *detail_rows(details, (*IN_THE_LETTERHEAD, *OF_THE_METHOD))])], [Facts(method)]]
        ),
        *(headline, Facts(facts), Chart("Dry density against water content", chart, 7.05)),
        *(_weighings(test), points_table(test), Findings(findings)),
    ]
    return Part(details, blocks)


def certificates(result: ProctorResult, details: Mapping[str, str]) -> Document:
    parts = [_certificate(test, result, details) for test in result.tests]
    return Document("Compaction test certificate", provenance(result.inputs), parts, one_page=True)


def _curve_facts(result: FieldResult) -> Facts:
    rows = {}
    for reference in filter(None, (test._reference for test in result.tests)):
        curve = reference.curve
        water = "" if reference.omc is None else f" at {reference.omc * 100:.1f} %"
        notes = [result._display.show(reference.mdd, "density") + water if reference.mdd else "no result"]
        notes += [curve._readings.standard.name] if curve and curve._readings.standard else []
        rows[f"Curve {reference.name}" if reference.name else "Maximum", ", ".join(notes)] = True
    return Facts(list(rows)[:MOST_CURVES_DRAWN])


def field_report(result: FieldResult, shared: Mapping[str, str]) -> Document:
    details, spec, display = {**result.details, **shared}, result.specification, result._display
    dates = sorted({test.date for test in result.tests if test.date})
    about = detail_rows(details, IN_THE_LETTERHEAD) + (
        [("Tested", " to ".join(dict.fromkeys((dates[0], dates[-1]))))] if dates else []
    )
    named: list[Block] = [
        Heading(f"Specification{f': {spec.name}' if spec.name else ''}"),
        field_view.spec_facts(spec, display),
    ]
    blocks: list[Block | Columns] = [
        Columns([[Heading("Work"), Facts([*about, *_curve_facts(result).rows])], named]),
        *field_view.verdict_banner(result.lots),
        *(Heading("Lots"), field_view.lots_table(result.lots), field_view.lot_findings(result.lots)),
        *field_view.section("Open failures, and what to do", field_view.open_failures(result.tests)),
        *field_view.section("Replaced by a retest", field_view.retests(result.tests)),
        *field_view.section("Findings", field_view.other_findings(result)),
        *(Heading("Tests"), field_view.log_table(result.tests, spec, display, wide=True)),
    ]
    for lot in result.lots if spec.lot_rule != "each" else ():
        blocks += [Heading(f"Working for lot {field_view.lot_name(lot)}"), Steps(lot.steps)]
    groups = by_curve(result)[:MOST_CURVES_DRAWN]
    for start in range(0, len(groups), 3):
        shown = groups[start : start + 3]
        blocks.append(
            Chart(
                "Field tests on their curves",
                partial(zone_chart, shown, result, False),
                (4.6, 6, 8.6)[len(shown) - 1],
            )
        )
    if any(test.compaction_pct is not None for test in result.tests):
        blocks.append(Chart("Control chart", partial(control_chart, marks_of(result.tests), spec, 11), 8.6))
    return Document("Field density report", provenance(result.inputs), [Part(details, blocks)], landscape=True)


def calculation_sheet(result: Calculation, chart: Chart | None, details: Mapping[str, str]) -> Document:
    given = given_facts(result)
    blocks: list[Block | Columns] = [Facts(detail_rows(details, IN_THE_LETTERHEAD)), Heading("Given"), given]
    blocks += [Heading("Working"), Steps(result.steps)] if result.steps else []
    blocks += [Heading("Result"), *answer_blocks(result), *([replace(chart, inches=5.2)] if chart else [])]
    return Document(
        title_of(result), provenance(result.inputs, given), [Part(details, blocks)], first_role="Calculated by"
    )
