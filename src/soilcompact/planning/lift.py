"""How much a loose lift thins when it is compacted."""

from dataclasses import dataclass

from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, Given
from soilcompact.core.wording import argument


@dataclass(frozen=True, kw_only=True, repr=False)
class Lift(Calculation):
    loose_m: float
    compacted_m: float
    settlement_m: float


def _thinning(given: Given) -> float:
    """The compacted thickness over the loose. The solids stay, so it follows the volume."""
    title = "share of the thickness that remains"
    if "dry_before" in given or "dry_after" in given:
        given.refuse("e_before", "e_after", why="with dry densities")
        before, after = given["dry_before"], given["dry_after"]
        return given.work.step(title, "{r} = {ρd,before:density} / {ρd,after:density}", before / after, before, after)
    given.need("e_before", "e_after", why=f"or else {argument('dry_before')} and {argument('dry_after')}")
    before, after = given["e_before"], given["e_after"]
    return given.work.step(title, "{r} = (1 + {e,after}) / (1 + {e,before})", (1 + after) / (1 + before), after, before)


def solve_lift(given: Given) -> Lift:
    ratio, work = _thinning(given), given.work
    if ratio > 1:
        raise InputError("The soil would be looser after compaction than before. The two values may be swapped.")
    if given.one_of("loose", "compacted") == "loose":
        loose = given["loose"]
        compacted = work.step("compacted thickness", "{Hc:length} = {r} × {H:length}", ratio * loose, ratio, loose)
    else:
        compacted = given["compacted"]
        loose = work.step("loose thickness", "{H:length} = {Hc:length} / {r}", compacted / ratio, compacted, ratio)
    settlement = work.step("settlement", "{ΔH:length} = {H:length} − {Hc:length}", loose - compacted, loose, compacted)
    return Lift(loose_m=loose, compacted_m=compacted, settlement_m=settlement, **given.record())
