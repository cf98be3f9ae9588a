"""Any result in any form. The heavy libraries are imported only for the form that needs them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from soilcompact.core.display import Display
from soilcompact.core.errors import InputError, listed
from soilcompact.core.findings import Finding
from soilcompact.core.given import Calculation
from soilcompact.core.phase import Phase
from soilcompact.field.hilf import Hilf
from soilcompact.field.results import FieldResult
from soilcompact.lab.one_point import OnePoint
from soilcompact.lab.results import ProctorTest
from soilcompact.planning.advice import Advice
from soilcompact.planning.borrow import Borrow
from soilcompact.readers.form.saved import form_text
from soilcompact.readers.form_files import FormResult
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.blocks import Block, Chart, Findings, Heading, Steps, detail_rows, input_blocks, provenance
from soilcompact.reports.calculation_view import answer_blocks, display_of, given_facts, title_of
from soilcompact.reports.catalogue_view import Specifications, Standards, specs_blocks, standards_blocks
from soilcompact.reports.field_view import field_blocks
from soilcompact.reports.letterhead import Letterhead
from soilcompact.reports.proctor_view import proctor_blocks
from soilcompact.reports.spec_view import judged_by
from soilcompact.writers.field_rows import field_rows, hilf_rows, lot_rows
from soilcompact.writers.json_out import json_text
from soilcompact.writers.rows_out import Rows, codes, csv_text, plain_rows, point_rows, record_rows

Result: TypeAlias = ProctorResult | FieldResult | Calculation | Standards | Specifications | FormResult
# Typst holds every page in memory until the last is set, and these take it to a gigabyte or two.
MOST_CERTIFICATES, MOST_REPORTED_TESTS = 500, 5000


def blocks_of(result: Result, explain: bool, display: Display | None = None) -> list[Block]:
    if isinstance(result, ProctorResult):
        return proctor_blocks(result)
    if isinstance(result, FieldResult):
        return field_blocks(result, explain)
    if isinstance(result, FormResult):
        return [*input_blocks(result.inputs), Findings(result.findings)]
    if isinstance(result, Standards):
        return standards_blocks(result.standards, display or Display())
    if isinstance(result, Specifications):
        return specs_blocks(result.specs, display or Display())
    return [
        *input_blocks(result.inputs),
        Heading(title_of(result)),
        *answer_blocks(result),
        Steps(result.steps if explain else ()),
    ]


def chart_of(result: Result) -> Chart | None:
    if isinstance(result, ProctorResult):
        from soilcompact.reports.curve_chart import curve_chart

        return Chart("Dry density against water content", partial(curve_chart, result.tests, result._lines))
    if isinstance(result, FieldResult):
        from soilcompact.reports.field_charts import field_chart

        return Chart("Field tests against their limits", partial(field_chart, result))
    if not isinstance(result, Phase | Hilf | OnePoint):
        return None
    from soilcompact.reports import diagrams

    if isinstance(result, Hilf):
        return Chart("Converted density against water added", partial(diagrams.hilf_chart, result))
    if isinstance(result, OnePoint):
        return Chart("The specimen in its family of curves", partial(diagrams.one_point_chart, result))
    is_solved = result.saturation_pct is not None and result.gs is not None and result.void_ratio is not None
    return Chart("Three-phase diagram", partial(diagrams.phase_diagram, result)) if is_solved else None


def main_rows(result: Result) -> Rows:
    if isinstance(result, ProctorResult):
        return point_rows(result.tests)
    if isinstance(result, FieldResult):
        return field_rows(result)
    if isinstance(result, Hilf):
        return hilf_rows(result)
    if isinstance(result, FormResult):
        return record_rows("Columns", result.inputs[0].columns)
    if isinstance(result, Standards):
        return record_rows("Standards", result.standards)
    if isinstance(result, Specifications):
        return record_rows("Specifications", result.specs)
    if isinstance(result, Advice):
        rows = [(item.topic, item.advice, item.reason) for item in result.advice]
        return plain_rows("Advice", ("topic", "advice", "reason"), [*rows, ("note", result.disclaimer, None)])
    return (
        record_rows("Pits", result.pits)
        if isinstance(result, Borrow) and result.pits
        else record_rows("Result", [result])
    )


def all_findings(result: Result) -> Iterator[tuple[str | None, Finding]]:
    """Each finding, with the name of the test or lot that it concerns."""
    owners: Iterable[object] = (
        result,
        *getattr(result, "inputs", ()),
        *getattr(result, "tests", ()),
        *getattr(result, "lots", ()),
    )
    return ((getattr(owner, "id", None), finding) for owner in owners for finding in getattr(owner, "findings", ()))


def _result_rows(tests: Sequence[ProctorTest]) -> Rows:
    """One line a test. "Reported" is the peak as its standard rounds it."""
    columns = ("test", "status", "standard", "mdd_kg_m3", "omc_pct", "corrected_mdd_kg_m3", "corrected_omc_pct")
    rows = [
        (
            *(t.id, t.status, t.standard, t.mdd_kg_m3, t.omc_pct),
            *((t.corrected.mdd_kg_m3, t.corrected.omc_pct) if t.corrected else (None,) * 2),
            *((t.rounded.mdd, t.rounded.unit, t.rounded.omc) if t.rounded else (None,) * 3),
            codes(t.findings),
        )
        for t in tests
    ]
    return plain_rows("Results", (*columns, "reported_mdd", "reported_unit", "reported_omc_pct", "findings"), rows)


def _workbook_tables(result: Result, letterhead: Letterhead) -> list[Rows]:
    tables, about = [main_rows(result)], detail_rows({**getattr(result, "details", {}), **letterhead.details})
    typed = None
    if isinstance(result, ProctorResult):
        tables.insert(0, _result_rows(result.tests))
    elif isinstance(result, FieldResult):
        tables.insert(0, lot_rows(result.lots))
        about += [("Specification", result.specification.name or "as below")]
        about += judged_by(result).rows
    elif isinstance(result, Calculation):
        typed = given_facts(result)
        tables = [record_rows("Result", [result]), *tables] if tables[0].title == "Pits" else tables
        tables += [record_rows("Specimens", result.points)] if isinstance(result, Hilf) else []
        tables.append(plain_rows("Given", ("quantity", "as_typed"), typed.rows))
        tables += [record_rows("Working", result.steps)] if result.steps else []
    else:
        return tables
    if notes := [(name, f.severity, f.code, f.message, f.place) for name, f in all_findings(result)]:
        tables.append(plain_rows("Findings", ("concerns", "severity", "code", "message", "where"), notes))
    return [*tables, plain_rows("About", ("item", "detail"), [*about, ("Made by", provenance(result.inputs, typed))])]


def _pdf(result: Result, letterhead: Letterhead, paper: str) -> tuple[bytes, list[Finding]]:
    from soilcompact.reports import documents
    from soilcompact.reports.field_report import field_report
    from soilcompact.reports.pdf import pdf_bytes

    limit = MOST_CERTIFICATES if isinstance(result, ProctorResult) else MOST_REPORTED_TESTS
    if len(getattr(result, "tests", ())) > limit:
        raise InputError(f"A PDF is limited to {limit:,} tests. Report on part of them, or write .xlsx or .csv.")
    if isinstance(result, ProctorResult):
        document = documents.certificates(result, letterhead.details)
    elif isinstance(result, FieldResult):
        document = field_report(result, letterhead.details)
    else:
        assert isinstance(result, Calculation)
        document = documents.calculation_sheet(result, chart_of(result), letterhead.details)
    return pdf_bytes(document, letterhead, paper)


def _picture(result: Result, kind: str) -> tuple[bytes, list[Finding]]:
    from soilcompact.reports.drawing import render_with_text
    from soilcompact.reports.fonts import missing_font_findings

    chart = chart_of(result)
    if chart is None:
        causes = [finding.message for _, finding in all_findings(result) if finding.severity != "note"]
        causes = causes or [finding.message for _, finding in all_findings(result)]
        raise InputError(" ".join(["The three-phase diagram needs a fully solved state.", *causes[:1]]))
    picture, words = render_with_text(chart.draw, kind)
    return picture, missing_font_findings(words)


def kinds_of(result: Result) -> list[str]:
    if isinstance(result, FormResult):
        return ["toml", "json", "csv"]
    kinds = ["json", "csv", "xlsx"]
    kinds += ["pdf"] * (not isinstance(result, Standards | Specifications))
    kinds += ["svg", "png"] * isinstance(result, ProctorResult | FieldResult | Phase | Hilf | OnePoint)
    return kinds + ["ags"] * isinstance(result, ProctorResult | FieldResult)


def _display(result: Result) -> Display:
    if isinstance(result, ProctorResult):
        return result.tests[0]._display
    return display_of(result) if isinstance(result, Calculation) else getattr(result, "_display", Display())


def file_bytes(result: Result, kind: str, letterhead: Letterhead) -> tuple[bytes, list[Finding]]:
    """The content of a file with this extension, and any findings about writing it."""
    if kind not in kinds_of(result):
        raise InputError(
            f"This result cannot be written {f'as .{kind}' if kind else 'without an extension'}. "
            f"End the name with {listed((f'.{k}' for k in kinds_of(result)), 'or')}."
        )
    paper = letterhead.paper or ("letter" if _display(result).system == "us" else "a4")
    if isinstance(result, FormResult) and kind == "toml":
        return form_text(result._form).encode(), []
    if kind == "json":
        return json_text(result).encode(), []
    if kind == "csv":
        # Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
        text = csv_text(main_rows(result))
        return text.encode("utf-8" if text.isascii() else "utf-8-sig"), []
    if kind == "pdf":
        return _pdf(result, letterhead, paper)
    if kind == "xlsx":
        from soilcompact.writers.xlsx_out import xlsx_bytes

        picture, findings = _picture(result, "png") if chart_of(result) else (None, [])
        return xlsx_bytes(_workbook_tables(result, letterhead), picture, paper, _display(result)), findings
    if kind == "ags":
        from soilcompact.writers.ags_export import proctor_ags
        from soilcompact.writers.ags_field import field_ags

        assert isinstance(result, ProctorResult | FieldResult)
        return (
            field_ags(result, letterhead.details)
            if isinstance(result, FieldResult)
            else proctor_ags(result.tests, letterhead.details)
        )
    return _picture(result, kind)
