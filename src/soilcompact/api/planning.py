"""Planning earthworks: borrow pits, rolling and advice."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from soilcompact.api.arguments import Data, FilePath, read_options, sources_of
from soilcompact.api.choices import DecimalMark, Purpose, Units
from soilcompact.api.described import described
from soilcompact.core.errors import InputError
from soilcompact.core.given import Given
from soilcompact.core.inputs import Input
from soilcompact.core.quantities import Quantity
from soilcompact.core.wording import by_face
from soilcompact.planning.advice import Advice, solve_advice
from soilcompact.planning.borrow import Borrow, solve_borrow
from soilcompact.planning.rolling import Rolling, solve_rolling
from soilcompact.readers.other_readings import doubt_findings
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.records.pits import pits_of
from soilcompact.readers.records.strip import strip_readings
from soilcompact.readers.sheets import read_tables

READING = ("column", "form", "sheet", "decimal", "encoding")
Record = TypeVar("Record")


def _read(
    data: Sequence[Data], kind: str, make: Callable[[Columns], Record], given: Given
) -> tuple[list[Record], Input]:
    """Return what each table of one file holds. Its doubts and its units pass to the calculation."""
    source, *others = sources_of(data)
    if others:
        raise InputError(f"{source.name} and {others[0].name} cannot be worked out together. Name one file.")
    tables, record = read_tables(source, kind, read_options(given, kind))
    records = [make(table.columns) for table in tables]
    for table in tables:
        given.work.findings += [*table.columns.findings, *doubt_findings(table)]
    given.follow_units(tables[0].columns.units.values())
    return records, record


@described
def borrow(
    *,
    fill_volume: Quantity | None = None,
    length: Quantity | None = None,
    height: Quantity | None = None,
    top_width: Quantity | None = None,
    side_slope: Quantity | None = None,
    pit_volume: Quantity | None = None,
    loose_volume: Quantity | None = None,
    fill_dry: Quantity | None = None,
    fill_bulk: Quantity | None = None,
    fill_void_ratio: Quantity | None = None,
    fill_porosity: Quantity | None = None,
    mdd: Quantity | None = None,
    compaction: Quantity | None = None,
    fill_w: Quantity | None = None,
    fill_saturation: Quantity | None = None,
    pit_dry: Quantity | None = None,
    pit_bulk: Quantity | None = None,
    pit_void_ratio: Quantity | None = None,
    pit_porosity: Quantity | None = None,
    pit_w: Quantity | None = None,
    pit_saturation: Quantity | None = None,
    gs: Quantity | None = None,
    shrinkage: Quantity | None = None,
    shrinkage_factor: Quantity | None = None,
    swell: Quantity | None = None,
    bulking: Quantity | None = None,
    load_factor: Quantity | None = None,
    loose_density: Quantity | None = None,
    loose_void_ratio: Quantity | None = None,
    waste: Quantity | None = None,
    truck: Quantity | None = None,
    price: str | float | None = None,
    load_price: str | float | None = None,
    haul_distance: Quantity | None = None,
    haul_price: str | float | None = None,
    water_price: str | float | None = None,
    pits: Data | None = None,
    column: str | Sequence[str] = (),
    form: FilePath | Sequence[FilePath] = (),
    sheet: str | int | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
) -> Borrow:
    """The soil, water, truck loads and cost of a fill, from one pit or the cheapest of several.

    With `pit_volume` in place of the fill's volume, it finds the fill that the pit makes.

    >>> round(borrow(fill_volume="100 m3", fill_dry="18 kN/m3", pit_dry="17 kN/m3").borrow_volume_m3, 1)
    105.9
    """
    given = Given(locals())
    if "pits" not in given:
        given.refuse(*READING, why=by_face(command="without --pits", form="without a table of pits"))
        return solve_borrow(given, None)
    lists, record = _read([pits], "pits", pits_of, given)
    return replace(solve_borrow(given, [pit for one in lists for pit in one]), inputs=(record,))


@described
def rolling(
    *data: Data,
    least_gain: Quantity | None = None,
    width: Quantity | None = None,
    lap: Quantity | None = None,
    speed: Quantity | None = None,
    lift: Quantity | None = None,
    loose: Quantity | None = None,
    passes: Quantity | None = None,
    efficiency: Quantity | None = None,
    fill_volume: Quantity | None = None,
    hours: Quantity | None = None,
    fill_rate: Quantity | None = None,
    shrinkage: Quantity | None = None,
    shrinkage_factor: Quantity | None = None,
    swell: Quantity | None = None,
    fill_dry: Quantity | None = None,
    mdd: Quantity | None = None,
    compaction: Quantity | None = None,
    fill_w: Quantity | None = None,
    pit_w: Quantity | None = None,
    column: str | Sequence[str] = (),
    form: FilePath | Sequence[FilePath] = (),
    sheet: str | int | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
) -> Rolling:
    """A roller's output, and the rollers and water that a fill needs; or the passes that a control strip shows.

    A control strip is a sheet with the columns "passes" and "dry density".

    >>> round(rolling(width="2.1 m", speed="4 km/h", lift="250 mm", passes=6, efficiency=75).output_m3_h, 1)
    262.5
    """
    given = Given(locals(), "rolling")
    if not data:
        given.refuse(*READING, why=by_face(command="without a control strip's file", form="without a control strip"))
        return solve_rolling(given, None)
    strips, record = _read(data, "strip", strip_readings, given)
    if len(strips) > 1:
        way = by_face(command="with --sheet", form="in the import's options")
        raise InputError(f"{record.name} holds {len(strips)} control strips. Give one, or pick its sheet {way}.")
    return replace(solve_rolling(given, strips[0]), inputs=(record,))


@described
def advise(
    *,
    purpose: Purpose | None = None,
    uscs: str | None = None,
    aashto: str | None = None,
    fines: Quantity | None = None,
    sand: Quantity | None = None,
    gravel: Quantity | None = None,
    liquid_limit: Quantity | None = None,
    plastic_limit: Quantity | None = None,
    non_plastic: bool = False,
    organic: bool = False,
    d10: Quantity | None = None,
    d30: Quantity | None = None,
    d60: Quantity | None = None,
    units: Units | None = None,
    water_density: Quantity | None = None,
) -> Advice:
    """Guidance on effort, water, plant and control for a soil and a purpose. It is not a design.

    >>> advise(uscs="CL", purpose="liner").plant
    'sheepsfoot roller'
    """
    return solve_advice(Given(locals()))
