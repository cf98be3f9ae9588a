"""A test's figures, as far as its readings go."""

from dataclasses import dataclass

from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.rounding import percent, percent_or_none
from soilcompact.core.state import voids
from soilcompact.core.steps import pct
from soilcompact.core.weighings import ImpossibleReading
from soilcompact.field.case import Context, Examination
from soilcompact.field.comparison import Comparison, as_the_log_corrects, compare, solids, stones_in, whole_gs
from soilcompact.field.density import bulk_density
from soilcompact.field.moisture import water_and_densities
from soilcompact.field.readings import FieldReading, is_hilf, with_water_content
from soilcompact.field.reference import Reference
from soilcompact.field.specs import Specification
from soilcompact.lab.oversize import Stones, within_limit
from soilcompact.lab.relative_density import from_densities

BULK_DENSITY_RANGE = (400.0, 3600.0)


@dataclass(slots=True)
class Figures:
    hole_volume: float | None = None
    bulk: float | None = None
    dry: float | None = None
    w: float | None = None
    moisture_offset: float | None = None
    stones: Stones | None = None
    saturation_pct: float | None = None
    air_voids_pct: float | None = None
    # The soil beside the maximum and the optimum that hold for it.
    soil: Comparison | None = None
    compaction_pct: float | None = None
    w_offset_pct: float | None = None
    relative_density_pct: float | None = None


def _refuse_implausible(figures: Figures, reference: Reference | None, work: Examination) -> None:
    if reference and (fault := why_implausible(reference.mdd, reference.omc, work)):
        raise ImpossibleReading(f"the maximum and optimum cannot be right: {fault}")
    if fault := why_implausible(figures.dry, figures.w, work):
        raise ImpossibleReading(fault)
    if figures.bulk is not None and not BULK_DENSITY_RANGE[0] <= figures.bulk <= BULK_DENSITY_RANGE[1]:
        raise ImpossibleReading(f"no fill has a bulk density of {work.density(figures.bulk)}")


def _add_voids(figures: Figures, dry: float, w: float, gs: float | None, water: float, work: Examination) -> None:
    stones, whole = figures.stones, whole_gs(gs, figures.stones)
    if gs and whole:
        if stones:
            formula = "{Gs} = 1 / ((1 − {P}) / {Gs,fine} + {P} / {Gc})"
            work.step("Gs with the oversize", formula, whole, stones.share, gs, stones.gs)
        _, saturation, air = voids(dry, w, whole, water, work)
        figures.saturation_pct, figures.air_voids_pct = percent_or_none(saturation), percent(air)
    if above := why_above_saturation(dry, w, whole, water, work):
        work.find("above-saturation", "error", f"{above}. Check the readings and Gs.", work.case.reading.place)


def _add_comparison(figures: Figures, soil: Comparison, work: Examination) -> None:
    figures.soil = soil
    if soil.mdd:
        formula = "{R:percent} = {ρd:density} / {MDD:density}"
        ratio = work.step("relative compaction", formula, soil.dry / soil.mdd, soil.dry, soil.mdd)
        figures.compaction_pct = percent(ratio)
    if soil.w is not None and soil.omc is not None:
        formula = "{Δw:points} = {w:percent} − {OMC:percent}"
        offset = work.step("water against the optimum", formula, soil.w - soil.omc, soil.w, soil.omc)
        figures.w_offset_pct = percent(offset)


def _relative_density_pct(r: FieldReading, dry: float, work: Examination) -> float | None:
    densest = r.dry_max or r.mdd
    if not r.dry_min or not densest:
        return None
    if densest <= r.dry_min:
        raise ImpossibleReading("the densest state is not above the loosest")
    if fault := why_implausible(densest, None, work) or why_implausible(r.dry_min, None, work):
        raise ImpossibleReading(f"the loosest and densest states cannot be right: {fault}")
    return percent(from_densities(dry, r.dry_min, densest, work))


def _check_for_slipped_water(r: FieldReading, soil: Comparison, work: Examination) -> None:
    """Too little water makes a bulk density look like a high dry density, and no window may be there to catch it."""
    if soil.w is None or soil.omc is None or soil.w >= soil.omc / 4 or r.dry_density is not None:
        return
    message = (
        f"{pct(soil.w)} of water is very little for a soil whose optimum is {pct(soil.omc)}, and a slip in it would "
        "raise the dry density."
    )
    if soil.w < soil.omc / 20:
        work.find("implausible-value", "error", f"{message} Check it.", r.place)
    else:
        with_the_point_moved = with_water_content(r, min(10 * soil.w, soil.omc))
        work.add_doubt("far-from-optimum", message, "Check the water content.", with_the_point_moved)


def _hilf_peak(r: FieldReading, stones: Stones | None, work: Examination) -> float | None:
    """Return the peak converted wet density of the whole soil."""
    peak = r.corrected_converted_density or r.converted_density
    if not peak or not BULK_DENSITY_RANGE[0] <= peak <= BULK_DENSITY_RANGE[1]:
        raise ImpossibleReading(f"no soil has a converted wet density of {work.density(peak)}")
    if r.corrected_converted_density or not stones:
        return peak
    if not within_limit(stones.share, None, work):
        return None
    wet_stones = stones.gs * stones.water * (1 + stones.w)
    whole = 1 / ((1 - stones.share) / peak + stones.share / wet_stones)
    formula = "{ρp,total:density} = 1 / ((1 − {P}) / {ρp:density} + {P} / {ρstones:density})"
    return work.step("converted density with the oversize", formula, whole, stones.share, peak, wet_stones)


def _add_hilf_ratio(figures: Figures, r: FieldReading, gs: float | None, work: Examination) -> None:
    """Hilf's method compares two wet densities, and so needs no water content."""
    peak, bulk, w = _hilf_peak(r, figures.stones, work), figures.bulk, figures.w
    if not peak or not bulk:
        return
    formula = "{R:percent} = {ρfield:density} / {ρp:density}"
    figures.compaction_pct = percent(work.step("Hilf density ratio", formula, bulk / peak, bulk, peak))
    figures.w_offset_pct = percent_or_none(r.omc_offset)
    if w is None or figures.dry is None:
        return
    figures.soil = Comparison(figures.dry, w, whole_gs(gs, figures.stones), peak / (1 + w), r.omc)
    if r.omc is not None:
        figures.w_offset_pct = percent(w - r.omc)
    elif r.omc_offset is not None:
        figures.soil.omc = w - r.omc_offset


def _fill_in(figures: Figures, spec: Specification, context: Context, work: Examination) -> None:
    r, reference = work.case.reading, work.case.reference
    figures.hole_volume, bulk = bulk_density(r, work)
    figures.stones = stones_in(r, reference, context.water, work)
    curve = reference.curve if reference else None
    water, figures.bulk, figures.dry = water_and_densities(r, bulk, curve, figures.stones, work)
    figures.w, figures.moisture_offset = water.used, water.offset
    _refuse_implausible(figures, reference, work)
    gs, dry, w = solids(r, reference), figures.dry, figures.w
    if dry is not None and w is not None:
        _add_voids(figures, dry, w, gs, context.water, work)
    if is_hilf(r):
        _add_hilf_ratio(figures, r, gs, work)
    elif dry is not None:
        soil = as_the_log_corrects(compare(dry, w, gs, figures.stones, reference, spec, work), r, reference, work)
        _add_comparison(figures, soil, work)
        figures.relative_density_pct = _relative_density_pct(r, dry, work)
        _check_for_slipped_water(r, soil, work)


def _if_printable(value: float | None) -> float | None:
    return value if value is not None and 1e-9 < abs(value) < 1e7 else None


def figures_of(spec: Specification, context: Context, work: Examination) -> Figures:
    figures = Figures()
    try:
        _fill_in(figures, spec, context, work)
    except (ImpossibleReading, ArithmeticError) as error:
        cause = error if isinstance(error, ImpossibleReading) else "a reading is out of all range"
        message = f"{cause}. Check the readings and their units."
        work.find("implausible-value", "error", message, work.case.reading.place)
        # A slipped digit stays in view, but not a figure that no output could hold.
        return Figures(
            hole_volume=_if_printable(figures.hole_volume),
            bulk=_if_printable(figures.bulk),
            dry=_if_printable(figures.dry),
            w=_if_printable(figures.w),
        )
    if work.case.compaction_pct is not None:
        figures.compaction_pct = work.case.compaction_pct
    return figures
