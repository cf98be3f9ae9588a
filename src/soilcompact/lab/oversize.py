"""The correction for stones too large for the mould (ASTM D4718, AASHTO T 224)."""

from dataclasses import dataclass

from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, Given
from soilcompact.core.plausibility import why_implausible
from soilcompact.core.rounding import percent_or_none
from soilcompact.core.steps import Working, pct
from soilcompact.core.weighings import ImpossibleReading
from soilcompact.core.wording import argument
from soilcompact.lab.standards import Standard

APPLIES_ABOVE = 0.05
# The limits on the 19 mm and the 4.75 mm sieve.
COARSE_SIEVE_LIMIT, FINE_SIEVE_LIMIT = 0.30, 0.40
USUAL_GS, USUAL_WATER_CONTENT = 2.60, 0.02


@dataclass(frozen=True, slots=True)
class Stones:
    """The oversize: its share of the dry mass, its Gs and water content, and the density of water."""

    share: float
    gs: float
    w: float
    water: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Oversize(Calculation):
    mdd_kg_m3: float | None
    omc_pct: float | None


def stones_of(share: float, gs: float | None, w: float | None, water: float, work: Working) -> Stones:
    if gs is None:
        message = f"Gs of the oversize is taken as {USUAL_GS:.2f}. Give {argument('oversize_gs')}."
        work.find("value-assumed", "warning", message)
    if w is None:
        message = (
            f"The oversize is taken to hold {pct(USUAL_WATER_CONTENT)} water. "
            f"Give {argument('oversize_water_content')}."
        )
        work.find("value-assumed", "note", message)
    return Stones(share, gs or USUAL_GS, USUAL_WATER_CONTENT if w is None else w, water)


def check_stones(dry: float, stones: Stones, work: Working) -> None:
    if stones.gs * stones.water < dry:
        message = (
            f"Stones of Gs {stones.gs:.2f} are lighter than the compacted soil around them. "
            f"Check {argument('oversize_gs')}."
        )
        work.find("unusual-value", "warning", message)


def within_limit(share: float, standard: Standard | None, work: Working) -> bool:
    own_limit = standard.oversize_limit_pct if standard else None
    limit = FINE_SIEVE_LIMIT if own_limit is None else own_limit / 100
    if share > limit + 1e-9:
        source = f" with {standard.name}" if standard and own_limit is not None else ""
        message = (
            f"{pct(share)} oversize is more than the {pct(limit)} for which the correction holds{source}, so there is "
            "no corrected result. Test in a larger mould, or control the fill by a method specification."
        )
        work.find("oversize-limit", "warning", message)
        return False
    if own_limit is None and share > COARSE_SIEVE_LIMIT + 1e-9:
        message = (
            f"{pct(share)} oversize can be corrected for on the 4.75 mm sieve, but not on 19 mm. Name the standard."
        )
        work.find("oversize-sieve", "warning", message)
    return True


def to_whole(dry: float, w: float | None, stones: Stones, work: Working) -> tuple[float, float | None]:
    """From the fine part to the whole soil."""
    p = stones.share
    formula = "{ρd,total:density} = 1 / ((1 − {P}) / {ρd,fine:density} + {P} / ({Gc} × {ρw:density}))"
    whole = 1 / ((1 - p) / dry + p / (stones.gs * stones.water))
    work.step("dry density with the oversize", formula, whole, p, dry, stones.gs, stones.water)
    if w is None:
        return whole, None
    formula = "{w,total:percent} = (1 − {P}) × {w,fine:percent} + {P} × {wc:percent}"
    return whole, work.step("water content with the oversize", formula, (1 - p) * w + p * stones.w, p, w, stones.w)


def to_fine(dry: float, w: float | None, stones: Stones, work: Working) -> tuple[float, float | None]:
    """From the whole soil to its fine part."""
    p = stones.share
    room = 1 / dry - p / (stones.gs * stones.water)
    if room <= 0 or (w is not None and w < p * stones.w):
        raise ImpossibleReading(f"{pct(p)} oversize would take more volume or more water than the whole soil has")
    formula = "{ρd,fine:density} = (1 − {P}) / (1 / {ρd,total:density} − {P} / ({Gc} × {ρw:density}))"
    fine = work.step("dry density of the fine part", formula, (1 - p) / room, p, dry, stones.gs, stones.water)
    if w is None:
        return fine, None
    formula = "{w,fine:percent} = ({w,total:percent} − {P} × {wc:percent}) / (1 − {P})"
    return fine, work.step("water content of the fine part", formula, (w - p * stones.w) / (1 - p), w, p, stones.w)


def correct_oversize(given: Given, standard: Standard | None) -> Oversize:
    given.need("mdd", "oversize")
    share, dry, w, work = given["oversize"], given["mdd"], given.get("omc"), given.work
    if fault := why_implausible(dry, w, work):
        raise InputError(
            f"{argument('mdd')} and {argument('omc')} cannot be right: {fault}. Check them and their units."
        )
    if not within_limit(share, standard, work):
        return Oversize(mdd_kg_m3=None, omc_pct=None, **given.record())
    if share <= APPLIES_ABOVE:
        message = "The standards ask for no correction at 5 % or less, and proctor and field make none."
        work.find("oversize-small", "note", message)
    if share:
        stones = stones_of(share, given.get("oversize_gs"), given.get("oversize_water_content"), given.water, work)
        check_stones(dry, stones, work)
        try:
            dry, w = (to_fine if "to_fine" in given else to_whole)(dry, w, stones, work)
            if fault := why_implausible(dry, w, work):
                raise ImpossibleReading(fault)
        except ImpossibleReading as error:
            raise InputError(
                f"{argument('oversize')}: {error}. "
                f"Check it against {argument('mdd')}, {argument('omc')} and {argument('oversize_gs')}."
            ) from None
    return Oversize(mdd_kg_m3=dry, omc_pct=percent_or_none(w), **given.record())
