"""The methods that need no full curve of the soil: the one-point test and Hilf's."""

from collections.abc import Sequence
from dataclasses import replace

from soilcompact.api.arguments import Data, FilePath, read_options, sources_of, standard_of
from soilcompact.api.choices import DecimalMark, Units
from soilcompact.api.described import described
from soilcompact.api.laboratory import curves_in
from soilcompact.api.specifications import specification_of
from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.given import Given, read_argument
from soilcompact.core.quantities import Quantity, read_quantity
from soilcompact.core.wording import argument, as_typed, by_face
from soilcompact.field.acceptances import request_in
from soilcompact.field.case import Case, Context
from soilcompact.field.hilf import MAX_FIELD_WATER, Hilf, solve_hilf
from soilcompact.field.readings import Acceptance
from soilcompact.field.reference import References
from soilcompact.field.specs import Specification, has_window
from soilcompact.field.verdict import judge
from soilcompact.lab.one_point import OnePoint, solve_one_point
from soilcompact.lab.standards import Standard
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.readers.other_readings import doubt_findings
from soilcompact.readers.records.hilf import hilf_specimens
from soilcompact.readers.sheets import read_tables


@described
def one_point(
    *,
    proctor: Data | ProctorResult | None = None,
    water_content: Quantity | None = None,
    dry: Quantity | None = None,
    bulk: Quantity | None = None,
    mass: Quantity | None = None,
    mould_volume: Quantity | None = None,
    standard: FilePath | Standard | None = None,
    gs: Quantity | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
) -> OnePoint:
    """Estimate MDD and OMC from one specimen and a family of your own curves.

    A standard keeps only the curves that were made with its effort, or that name no standard.
    """
    given = Given(locals(), "one_point")
    given.need("proctor", "water_content")
    curves, method = curves_in(proctor, given), standard_of(given)
    tests = [
        t for t in curves.tests if not (method and t._readings.standard) or t._readings.standard.effort == method.effort
    ]
    return replace(solve_one_point(given, tests), inputs=curves.inputs)


def _hilf_point(text: str, given: Given) -> tuple[float, float]:
    added, colon, density = text.partition(":")
    if not colon:
        each = by_face(command="--point", form=f"Each line of {argument('point')}")
        raise InputError(
            f'{each} needs the water added, a colon and the bulk density, such as "2:2.11 g/cc", not {quoted(text)}.'
        )
    bulk = read_argument("field_bulk", density, argument("point"))
    if bulk.unit_guessed and bulk.unit:
        given.work.find(
            "unit-assumed", "warning", f"{as_typed('point', text)} has no unit, and was read as {bulk.unit.symbol}."
        )
    return read_quantity(added, "percent", argument("point")).value, bulk.value


def _with_verdict(result: Hilf, spec: Specification, accepted: tuple[Acceptance, ...], given: Given) -> Hilf:
    """It is judged as one row of a log would be."""
    context = Context(spec, References((), None), given.work.display, given.water, explain=True)
    test = judge(Case(result._reading._replace(accepted=accepted), None), context)
    findings = [f for f in test.findings if test.verdict or f.code in ("above-maximum", "implausible-value")]
    if has_window(spec) and result.w_offset_pct is None and test.w_offset_pct is not None:
        ends = sorted((test.w_offset_pct, test.w_offset_pct * (1 + MAX_FIELD_WATER)))
        message = (
            f"With no {argument('field_w')}, "
            f"the water minus the optimum is judged as {ends[0]:+.1f} to {ends[1]:+.1f} %."
        )
        findings.append(Finding("value-assumed", "note", message))
    return replace(
        result,
        verdict=test.verdict,
        remedy=test.remedy if test.verdict else None,
        findings=(*result.findings, *findings),
        steps=(*result.steps, *(step for step in test.steps if step.title.endswith("as judged"))),
    )


@described
def hilf(
    *data: Data,
    point: Sequence[str] = (),
    field_bulk: Quantity | None = None,
    field_w: Quantity | None = None,
    spec: FilePath | None = None,
    min_compaction: Quantity | None = None,
    moisture_window: str | Sequence[float] | None = None,
    accept: str | Sequence[str] = (),
    name: str | None = None,
    lot: str | None = None,
    column: str | Sequence[str] = (),
    form: FilePath | Sequence[FilePath] = (),
    sheet: str | int | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
) -> Hilf:
    """Hilf's rapid method: the density ratio with no oven.

    The specimens are points, or a sheet with the columns "water added" and "bulk density". With a requirement it
    gives a verdict. `field_control` takes the result, or its CSV, as one test of a lot.

    >>> points = ["0:2.00 g/cc", "2:2.091 g/cc", "4:2.08 g/cc"]
    >>> round(hilf(point=points, field_bulk="1.968 g/cc").compaction_pct, 1)
    96.0
    """
    given = Given(locals())
    specimens, inputs = [_hilf_point(text, given) for text in given.texts("point")], []
    for source in sources_of(data) if data else ():
        tables, record = read_tables(source, "hilf", read_options(given, "hilf"))
        inputs.append(record)
        for table in tables:
            given.work.findings += [*table.columns.findings, *doubt_findings(table)]
            specimens += hilf_specimens(table.columns)
    result = replace(solve_hilf(given, specimens), inputs=tuple(inputs))
    accepted = tuple(request_in(text).acceptance for text in given.texts("accept"))
    return _with_verdict(result, specification_of(given), accepted, given)
