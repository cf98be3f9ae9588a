"""Relative density: where a clean sand lies between its loosest and densest states."""

from dataclasses import dataclass

from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, Given
from soilcompact.core.phase_system import PhaseSystem
from soilcompact.core.phase_working import work_through
from soilcompact.core.plausibility import why_above_saturation
from soilcompact.core.rounding import percent
from soilcompact.core.state import Sample, sample_of
from soilcompact.core.steps import Working
from soilcompact.core.wording import argument

# Each holds up to and including its limit, from 15 %.
DESCRIPTIONS = ((50, "loose"), (70, "medium"), (85, "dense"))
STATES = ("void_ratio", "porosity", "dry", "bulk", "compaction", "target")
# Each way of stating the problem: the state, the loosest and the densest.
WAYS = (("void_ratio", "e_max", "e_min"), ("porosity", "n_max", "n_min"), ("dry", "dry_min", "dry_max"))
REPORTED = ("water_content", "bulk", "saturation", "air_voids", "saturated", "submerged")


@dataclass(frozen=True, slots=True)
class Compacted:
    """The same sand at another relative density, and what that does to a layer of it."""

    relative_density_pct: float
    void_ratio: float | None
    dry_density_kg_m3: float | None
    compacted_m: float | None
    settlement_m: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class RelativeDensity(Calculation):
    relative_density_pct: float
    description: str
    compaction_pct: float
    void_ratio: float | None
    porosity_pct: float | None
    dry_density_kg_m3: float | None
    bulk_density_kg_m3: float | None
    dry_max_kg_m3: float | None
    dry_min_kg_m3: float | None
    w_pct: float | None
    saturation_pct: float | None
    air_voids_pct: float | None
    saturated_density_kg_m3: float | None
    submerged_density_kg_m3: float | None
    after: Compacted | None


def from_densities(dry: float, loosest: float, densest: float, work: Working) -> float:
    formula = (
        "{Dr:percent} = {ρd,max:density} × ({ρd:density} − {ρd,min:density}) / ({ρd:density} × ({ρd,max:density} "
        "− {ρd,min:density}))"
    )
    return work.step(
        "relative density", formula, densest * (dry - loosest) / (dry * (densest - loosest)), densest, dry, loosest
    )


def _description(dr: float) -> str:
    size = round(dr * 100, 9)
    return "very loose" if size < 15 else next((text for limit, text in DESCRIPTIONS if size <= limit), "very dense")


def _density(name: str, given: Given) -> float:
    if name != "bulk":
        return given[name]
    given.need("water_content", why="to find the dry density")
    bulk, w = given["bulk"], given["water_content"]
    return given.work.step("dry density", "{ρd:density} = {ρ:density} / (1 + {w})", bulk / (1 + w), bulk, w)


def _way(given: Given) -> tuple[str, str, str]:
    ways = [way for way in WAYS if way[1] in given or way[2] in given]
    if len(ways) != 1:
        raise InputError(
            f"Give the limits in one way: {argument('e_max')} and {argument('e_min')}, "
            f"{argument('n_max')} and {argument('n_min')}, or {argument('dry_max')} and {argument('dry_min')}."
        )
    state, loose, dense = ways[0]
    given.need(loose, dense)
    larger, smaller = (dense, loose) if state == "dry" else (loose, dense)
    if given[larger] <= given[smaller]:
        raise InputError(f"{argument(larger)} must be above {argument(smaller)}. They may be swapped.")
    return ways[0]


def _from_saturation(given: Given) -> float:
    given.need("gs", why="to find the void ratio from the saturation")
    basis = {name: given[name] for name in ("gs", "water_content", "bulk", "saturation") if name in given}
    system = PhaseSystem(basis, given.water)
    if system.is_void() or (e := system.value("void_ratio")) is None or e <= 0:
        raise InputError(
            f"This {argument('saturation')} gives no void ratio. "
            f"Check it, or give {argument('dry')} or {argument('void_ratio')}."
        )
    return work_through(basis, {"void_ratio": e}, given.water, given.work)["void_ratio"]


def _void_ratio(name: str, given: Given, symbol: str) -> float:
    if name == "saturation":
        return _from_saturation(given)
    value, work = _density(name, given), given.work
    title = {"emax": "loosest void ratio", "emin": "densest void ratio"}.get(symbol, "void ratio")
    if name in WAYS[1]:
        return work.step(title, f"{{{symbol}}} = {{n}} / (1 − {{n}})", value / (1 - value), value)
    if name in WAYS[0]:
        return value
    given.need("gs", why="to go between dry density and void ratio")
    gs, water = given["gs"], given.water
    if value >= gs * water:
        raise InputError(f"{argument(name)} is as dense as the solids themselves. Check it and {argument('gs')}.")
    return work.step(
        title,
        f"{{{symbol}}} = {{Gs}} × {{ρw:density}} / {{ρd:density}} − 1",
        gs * water / value - 1,
        gs,
        water,
        value,
    )


def _by_void_ratio(
    given: Given, state: str, loose: str, dense: str
) -> tuple[float, float, float | None, list[float | None]]:
    work, gs = given.work, given.get("gs")
    e_max, e_min = _void_ratio(loose, given, "emax"), _void_ratio(dense, given, "emin")
    if state == "target":
        dr = given["target"]
        e = work.step(
            "void ratio", "{e} = {emax} − {Dr} × ({emax} − {emin})", e_max - dr * (e_max - e_min), e_max, dr, e_min
        )
    else:
        if state == "compaction":
            share = given["compaction"]
            e = work.step("void ratio", "{e} = (1 + {emin}) / {R} − 1", (1 + e_min) / share - 1, e_min, share)
            if e <= 0:
                raise InputError(
                    f"At this {argument('compaction')} the soil would have no voids. Check it and the limits."
                )
        else:
            e = _void_ratio(state, given, "e")
        dr = work.step(
            "relative density",
            "{Dr:percent} = ({emax} − {e}) / ({emax} − {emin})",
            (e_max - e) / (e_max - e_min),
            e_max,
            e,
            e_min,
        )
    compaction = work.step(
        "relative compaction", "{R:percent} = (1 + {emin}) / (1 + {e})", (1 + e_min) / (1 + e), e_min, e
    )
    formula = "{ρd:density} = {Gs} × {ρw:density} / (1 + {e})"
    densities: list[float | None] = []
    for names, title, ratio in (
        (("dry", "bulk"), "dry density", e),
        (("dry_min",), "loosest dry density", e_max),
        (("dry_max",), "densest dry density", e_min),
    ):
        densities.append(dry := gs * given.water / (1 + ratio) if gs else None)
        if gs and dry and not any(name in given for name in names):
            work.step(title, formula, dry, gs, given.water, ratio)
    return dr, compaction, e, densities


def _by_density(given: Given, state: str) -> tuple[float, float, float | None, list[float | None]]:
    work, loosest, densest = given.work, given["dry_min"], given["dry_max"]
    if state == "target":
        dr = given["target"]
        formula = "{ρd:density} = {ρd,min:density} / (1 − {Dr} × (1 − {ρd,min:density} / {ρd,max:density}))"
        dry = work.step("dry density", formula, loosest / (1 - dr * (1 - loosest / densest)), loosest, dr, densest)
    else:
        if state == "compaction":
            share = given["compaction"]
            dry = work.step("dry density", "{ρd:density} = {R} × {ρd,max:density}", share * densest, share, densest)
        else:
            dry = _density(state, given)
        dr = from_densities(dry, loosest, densest, work)
    compaction = work.step(
        "relative compaction", "{R:percent} = {ρd:density} / {ρd,max:density}", dry / densest, dry, densest
    )
    return dr, compaction, None, [dry, loosest, densest]


def _state_given(given: Given) -> str:
    if "saturation" in given and given.has_any("water_content", "bulk"):
        beside = "water_content" if "water_content" in given else "bulk"
        given.refuse(
            *(name for name in STATES if name != beside),
            why=f"where {argument('saturation')} and {argument(beside)} settle the state",
        )
        return "saturation"
    return given.one_of(*STATES)


def _with_water(dry: float | None, e: float | None, given: Given) -> Sample:
    """Return the state with all that its water, or its saturation, tells."""
    basis = {name: given[name] for name in ("gs", "water_content") if name in given}
    basis |= {"void_ratio": e} if e is not None else {"dry": dry or 0}
    if "saturation" in given and "water_content" not in given:
        basis["saturation"] = given["saturation"]
    solved, work = PhaseSystem(basis, given.water).known(), given.work
    found = {name: solved[name] for name in ("dry", "porosity") if name in solved} | basis
    found |= {name: given[name] for name in ("bulk", "saturation") if name in given}
    known = work_through(found, {name: solved[name] for name in REPORTED if name in solved}, given.water, work)
    if dry and "water_content" in known:
        if above := why_above_saturation(dry, known["water_content"], given.get("gs"), given.water, work):
            work.find("above-saturation", "warning", f"{above}. Check the water content and Gs.")
    elif given.has_any("water_content", "saturation"):
        work.find("not-determined", "note", f"The bulk density needs {argument('gs')} as well.")
    return sample_of(known)


def _compacted(
    before: float, dry: float | None, e: float | None, loosest_share: float, given: Given
) -> Compacted | None:
    """`before` and `loosest_share` are the present and the loosest dry density, each as a share of the densest."""
    if "target_after" not in given:
        given.refuse("loose", why=f"without {argument('target_after')}")
        return None
    work, dr, thickness = given.work, given["target_after"], given.get("loose")
    work.prefix, formula = "after: ", "{R₂:percent} = {R,loosest} / (1 − {Dr} × (1 − {R,loosest}))"
    after = work.step("relative compaction", formula, loosest_share / (1 - dr * (1 - loosest_share)), loosest_share, dr)
    left = work.step("share of the thickness that remains", "{r} = {R} / {R₂}", before / after, before, after)
    if e is not None:
        e = work.step("void ratio", "{e₂} = (1 + {e}) × {r} − 1", (1 + e) * left - 1, e, left)
    if dry:
        dry = work.step("dry density", "{ρd₂:density} = {ρd:density} / {r}", dry / left, dry, left)
    if thickness is None:
        return Compacted(percent(dr), e, dry, None, None)
    compacted = work.step("compacted thickness", "{Hc:length} = {r} × {H:length}", left * thickness, left, thickness)
    return Compacted(percent(dr), e, dry, compacted, thickness - compacted)


def _loosest_share(way: str, given: Given) -> float:
    if way == "dry":
        return given["dry_min"] / given["dry_max"]
    if way == "porosity":
        return (1 - given["n_max"]) / (1 - given["n_min"])
    return (1 + given["e_min"]) / (1 + given["e_max"])


def solve_relative_density(given: Given) -> RelativeDensity:
    way, loose, dense = _way(given)
    state, work = _state_given(given), given.work
    if way == "dry" and state not in ("void_ratio", "porosity", "saturation") and "gs" not in given:
        dr, compaction, e, (dry, loosest, densest) = _by_density(given, state)
    else:
        dr, compaction, e, (dry, loosest, densest) = _by_void_ratio(given, state, loose, dense)
    if not -1e-9 <= dr <= 1 + 1e-9:
        work.find("outside-range", "warning", "The state lies outside its loosest and densest limits. Check all three.")
    soil = _with_water(dry, e, given)
    after = _compacted(compaction, dry, e, _loosest_share(way, given), given)
    return RelativeDensity(
        relative_density_pct=percent(dr),
        description=_description(dr),
        compaction_pct=percent(compaction),
        void_ratio=e,
        porosity_pct=None if e is None else percent(e / (1 + e)),
        dry_density_kg_m3=dry,
        bulk_density_kg_m3=soil.bulk_density_kg_m3,
        dry_max_kg_m3=densest,
        dry_min_kg_m3=loosest,
        w_pct=soil.w_pct,
        saturation_pct=soil.saturation_pct,
        air_voids_pct=soil.air_voids_pct,
        saturated_density_kg_m3=soil.saturated_density_kg_m3,
        submerged_density_kg_m3=soil.submerged_density_kg_m3,
        after=after,
        **given.record(),
    )
