"""A soil after it is wetted or compacted. Its solids stay, and so does whatever else is not changed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from soilcompact.core.errors import InputError, listed
from soilcompact.core.given import Given
from soilcompact.core.phase_system import PhaseSystem, with_independent
from soilcompact.core.phase_working import work_through
from soilcompact.core.plausibility import why_above_saturation
from soilcompact.core.rounding import percent
from soilcompact.core.state import Sample, sample_of
from soilcompact.core.steps import Working, pct
from soilcompact.core.wording import argument

# Each argument, and the quantity that it sets.
WETTING = {"wet_to": "water_content", "saturation_after": "saturation"}
COMPACTING = {"dry_after": "dry", "e_after": "void_ratio", "air_voids_after": "air_voids", "volume_after": "volume"}
SOLIDS = ("gs", "dry_mass", "solids_volume")
WATER = ("water_content", "water_ratio", "water_volume")
PACKING = ("void_ratio", "dry", "volume", "w_saturated")


@dataclass(frozen=True, slots=True)
class Change:
    after: Sample | None = None
    water_to_add_kg: float | None = None
    water_to_add_kg_m3: float | None = None
    volume_change_pct: float | None = None


def _is_compacted(given: Given) -> bool:
    """Wetting to a saturation keeps the voids. With a water content as well, that saturation sets them."""
    return given.has_any(*COMPACTING) or all(name in given for name in WETTING)


def _unchanged(before: PhaseSystem, given: Given) -> dict[str, float]:
    names = list(SOLIDS)
    if not given.has_any(*WETTING):
        names += WATER
    if not _is_compacted(given):
        names += PACKING
    return {name: value for name in names if (value := before.value(name)) is not None}


def _solved_after(before: PhaseSystem, given: Given) -> dict[str, float]:
    if given.at_most_one_of(*COMPACTING) and "wet_to" in given:
        given.refuse("saturation_after", why="where the water content and the compaction settle it")
    asked = [name for name in WETTING | COMPACTING if name in given]
    changed = {(WETTING | COMPACTING)[name]: given[name] for name in asked}
    basis = with_independent(changed, _unchanged(before, given), given.water)
    system = PhaseSystem(basis, given.water)
    solved = system.known()
    if system.is_void() or solved.get("void_ratio", 1) <= 0 or solved.get("water_content", 0) < 0:
        raise InputError(
            f"This soil cannot reach {listed(map(argument, asked))}: it would have no voids. Check the values."
        )
    given.work.prefix = "after: "
    after = work_through(basis, solved, given.water, given.work)
    given.work.prefix = ""
    return after


def _check_saturation(after: Mapping[str, float], given: Given) -> None:
    work = given.work
    if after.get("water_content", 0) > after.get("w_saturated", math.inf) + 1e-9 and not given.has_any(*COMPACTING):
        message = f"The voids are full at {pct(after['w_saturated'])} water: the soil must swell to hold more."
        work.find("above-saturation", "warning", message)
    elif after.get("saturation", 0) > 1 + 1e-9:
        message = f"This cannot be reached: the saturation would be {pct(after['saturation'])}. Dry the soil first."
        work.find("above-saturation", "warning", message)
    elif "dry" in after and "water_content" in after:
        above = why_above_saturation(after["dry"], after["water_content"], after.get("gs"), given.water, work)
        if above:
            work.find("above-saturation", "warning", f"The state afterwards is impossible: {above}. Check the values.")


def _volume_change(before: Mapping[str, float], after: Mapping[str, float], work: Working) -> float | None:
    title = "change in volume"
    if "void_ratio" in before and "void_ratio" in after:
        e, e2 = before["void_ratio"], after["void_ratio"]
        return percent(work.step(title, "{ΔV/V:percent} = ({e₂} − {e}) / (1 + {e})", (e2 - e) / (1 + e), e2, e))
    if "dry" in before and "dry" in after:
        dry, dry2 = before["dry"], after["dry"]
        return percent(work.step(title, "{ΔV/V:percent} = {ρd:density} / {ρd₂:density} − 1", dry / dry2 - 1, dry, dry2))
    return None


def water_to_reach(
    target: float, soil: Mapping[str, float], title: str, work: Working
) -> tuple[float | None, float | None]:
    """Return the water that brings a soil to this water content: in all, and for each unit of its volume."""
    w, in_all, by_volume = soil["water_content"], None, None
    if dry_mass := soil.get("dry_mass"):
        in_all = work.step(title, "{ΔMw:mass} = {Ms:mass} × ({w₂} − {w})", dry_mass * (target - w), dry_mass, target, w)
    if dry := soil.get("dry"):
        formula = "{Δρ:dose} = {ρd:density} × ({w₂} − {w})"
        by_volume = work.step(f"{title}, for each unit of volume", formula, dry * (target - w), dry, target, w)
    return in_all, by_volume


def change_of(system: PhaseSystem, before: Mapping[str, float], given: Given) -> Change:
    if not given.has_any(*WETTING, *COMPACTING):
        return Change()
    if "wet_to" in given and ("water_content" not in before or not ("dry_mass" in before or "dry" in before)):
        raise InputError(
            f"{argument('wet_to')} needs the present water content, and a mass or a density. Give them too."
        )
    if "volume_after" in given and not ("dry_mass" in before or "solids_volume" in before):
        raise InputError(
            f"{argument('volume_after')} needs the size of the soil before. "
            f"Give {argument('volume')} or {argument('mass')} too."
        )
    after, work = _solved_after(system, given), given.work
    _check_saturation(after, given)
    in_all = by_volume = None
    if given.has_any(*WETTING) and "water_content" in before and "water_content" in after:
        in_all, by_volume = water_to_reach(after["water_content"], before, "water to add", work)
        if after["water_content"] < before["water_content"]:
            work.find("too-wet", "note", "The soil is wetter than this already, so water must be dried out.")
    volume_change = _volume_change(before, after, work) if _is_compacted(given) else None
    return Change(sample_of(after), in_all, by_volume, volume_change)
