"""A borrow pit and the fill that it feeds. Dry mass is what the pit, the truck and the fill share."""

from dataclasses import dataclass

from soilcompact.core.errors import InputError
from soilcompact.core.steps import Working, pct, sentence
from soilcompact.core.wording import argument
from soilcompact.planning.earth import AGREEMENT, Soil, phases_of, why_impossible, worked_out
from soilcompact.planning.prices import Price


@dataclass(frozen=True, slots=True)
class PitReading:
    """SI and fractions. `available` is a bank volume."""

    name: str
    place: str
    soil: Soil
    available: float | None = None
    shrinkage: float | None = None
    bulking: float | None = None
    waste: float | None = None
    price: Price | None = None
    haul_distance: float | None = None
    haul_price: Price | None = None
    load_price: Price | None = None
    water_price: Price | None = None

    def error(self, message: str) -> InputError:
        return InputError(self.place + message if self.place else sentence(message))


@dataclass(frozen=True, slots=True)
class PitAndFill:
    """The state of each. `bank_for_fill` is the bank volume in a unit of fill, before waste, where that is known."""

    pit: Soil
    fill: Soil
    bank_for_fill: float | None


def _with_shared_solids(pit: Soil, fill: Soil, water: float) -> tuple[Soil, Soil]:
    """It is one soil, so a Gs that follows from either state holds for both."""
    if gs := phases_of(pit, water).value("gs"):
        return pit, {**fill, "gs": gs}
    if gs := phases_of(fill, water).value("gs"):
        return {**pit, "gs": gs}, fill
    return pit, fill


def _from_states(pit: Soil, fill: Soil, work: Working) -> float | None:
    title = "bank volume for a unit of fill"
    if "dry" in pit and "dry" in fill:
        formula = "{k} = {ρd,fill:density} / {ρd,pit:density}"
        return work.step(title, formula, fill["dry"] / pit["dry"], fill["dry"], pit["dry"])
    if "void_ratio" in pit and "void_ratio" in fill:
        e_pit, e_fill = pit["void_ratio"], fill["void_ratio"]
        return work.step(title, "{k} = (1 + {e,pit}) / (1 + {e,fill})", (1 + e_pit) / (1 + e_fill), e_pit, e_fill)
    if "bulk" in pit and "bulk" in fill and "water_content" not in (*pit, *fill):
        message = (
            "the fill is taken to be as wet as the pit. "
            f"If water is added, give {argument('pit_w')} and {argument('fill_w')}."
        )
        work.find("value-assumed", "warning", work.prefix + message)
        formula = "{k} = {ρ,fill:density} / {ρ,pit:density}"
        return work.step(title, formula, fill["bulk"] / pit["bulk"], fill["bulk"], pit["bulk"])
    return None


def _packed_like(soil: Soil, volume_ratio: float) -> dict[str, float]:
    """Return how the same solids are packed in this many times their present volume."""
    if "dry" in soil:
        return {"dry": soil["dry"] / volume_ratio}
    if "void_ratio" in soil:
        return {"void_ratio": (1 + soil["void_ratio"]) * volume_ratio - 1}
    return {}


def _checked(reading: PitReading, stated: Soil, where: str, water: float, work: Working) -> Soil:
    if fault := why_impossible(stated, water, work):
        raise reading.error(f"the {where} cannot be right: {fault}. Check the values, their units and Gs.")
    return worked_out(stated, where, water, work)


def _check_shrinkage(shrinkage: float, ratio: float, work: Working) -> None:
    if abs(ratio * (1 - shrinkage) - 1) > AGREEMENT:
        message = (
            f"{work.prefix}the states of the pit and the fill give a shrinkage of {pct(1 - 1 / ratio)}, which is used, "
            f"and not {pct(shrinkage)}. Check both."
        )
        work.find("readings-differ", "warning", message)
    else:
        work.find("values-agree", "note", f"{work.prefix}the shrinkage was not needed. It agrees with the two states.")


def pit_and_fill(reading: PitReading, stated_fill: Soil, water: float, work: Working) -> PitAndFill:
    stated_pit, stated_fill = _with_shared_solids(reading.soil, stated_fill, water)
    pit = _checked(reading, stated_pit, "pit", water, work)
    fill = _checked(reading, stated_fill, "fill", water, work)
    ratio, shrinkage = _from_states(pit, fill, work), reading.shrinkage
    if shrinkage is None:
        return PitAndFill(pit, fill, ratio)
    if ratio:
        _check_shrinkage(shrinkage, ratio, work)
        return PitAndFill(pit, fill, ratio)
    ratio = work.step("bank volume for a unit of fill", "{k} = 1 / (1 − {shrinkage})", 1 / (1 - shrinkage), shrinkage)
    if packing := _packed_like(pit, 1 / ratio):
        fill = _checked(reading, {**fill, **packing}, "fill", water, work)
    elif packing := _packed_like(fill, ratio):
        pit = _checked(reading, {**pit, **packing}, "pit", water, work)
    return PitAndFill(pit, fill, ratio)


def why_not_linked(soils: PitAndFill) -> str:
    """Say what is lacking to go between the pit's volume and the fill's."""
    sides = {"pit": soils.pit, "fill": soils.fill}
    for side, soil in sides.items():
        if not soil.keys() & {"dry", "bulk", "void_ratio"}:
            dry, bulk, w, void_ratio = (argument(f"{side}_{name}") for name in ("dry", "bulk", "w", "void_ratio"))
            maximum = f", {argument('mdd')} with {argument('compaction')}" if side == "fill" else ""
            return (
                f"give the {side}'s state: {dry}, {bulk} with {w}{maximum} or "
                f"{void_ratio}. Or give {argument('shrinkage')}."
            )
    for side, soil in sides.items():
        if not soil.keys() & {"dry", "void_ratio"}:
            return f"a bulk density needs the {side}'s water content. Give {argument(f'{side}_w')}."
    return f"a void ratio and a density cannot be compared without Gs. Give {argument('gs')}."
