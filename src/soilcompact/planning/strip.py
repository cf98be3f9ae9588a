"""A control strip's growth curve: the passes that are worth making, and the density to ask for."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from soilcompact.core.errors import InputError
from soilcompact.core.given import Given
from soilcompact.core.rounding import exact
from soilcompact.core.steps import Working, pct
from soilcompact.core.wording import argument

DensityKind = Literal["dry", "bulk"]

# 1 pcf, and 98 % of the strip's density, are common in road specifications.
USUAL_GAIN, USUAL_SHARE = 16.0, 0.98


class StripReadings(NamedTuple):
    """Each reading is the passes made so far, and a density. Several may follow one pass."""

    readings: Sequence[tuple[int, float]]
    kind: DensityKind


@dataclass(frozen=True, slots=True)
class StripPoint:
    """The mean density after so many passes, and its gain on the highest before it."""

    passes: int
    density_kg_m3: float
    gain_kg_m3: float | None


@dataclass(frozen=True, slots=True)
class Growth:
    """A strip that is still gaining has no passes to specify, and no target."""

    points: tuple[StripPoint, ...] = ()
    highest_density: float | None = None
    passes: int | None = None
    target_density: float | None = None


def _points(strip: StripReadings, work: Working) -> list[StripPoint]:
    """Winning back what a pass has lost is no gain."""
    points: list[StripPoint] = []
    for passes, readings in groupby(sorted(strip.readings), lambda reading: reading[0]):
        densities = [density for _, density in readings]
        mean, gain = sum(densities) / len(densities), None
        if points:
            highest = max(point.density_kg_m3 for point in points)
            formula = "{Δρ:density} = {ρ:density} − {highest before:density}"
            gain = work.step(f"gain at pass {passes}", formula, mean - highest, mean, highest)
        points.append(StripPoint(passes, mean, gain))
    return points


def _least_gain(given: Given) -> float:
    if "least_gain" in given:
        return given["least_gain"]
    message = (
        f"A pass is taken to be worth making if it gains {given.work.density(USUAL_GAIN)}. "
        f"{argument('least_gain')} changes that."
    )
    given.work.find("value-assumed", "note", message)
    return USUAL_GAIN


def _target(highest: float, chosen: StripPoint, given: Given) -> float:
    work, share = given.work, USUAL_SHARE
    if "compaction" in given:
        share = given["compaction"]
    else:
        work.find("value-assumed", "note", f"The target is taken as {share * 100:g} % of the strip's highest density.")
    target = work.step("target density", "{ρ:density} = {R} × {highest:density}", share * highest, share, highest)
    if exact(chosen.density_kg_m3) < exact(target):
        message = f"At {chosen.passes} passes the strip was below this target, at {work.density(chosen.density_kg_m3)}."
        work.find(
            "low-compaction", "warning", f"{message} Specify more passes, with a smaller {argument('least_gain')}."
        )
    return target


def _required_density(chosen: StripPoint, kind: DensityKind, given: Given) -> float:
    """The laboratory's maximum sets the target, since a light roller levels off too, well short of it."""
    if kind == "bulk":
        raise InputError(f"{argument('mdd')} is a dry density, and this strip has bulk ones. Add its water contents.")
    dry, mdd, work = chosen.density_kg_m3, given["mdd"], given.work
    reached = work.step("relative compaction", "{R:percent} = {ρd:density} / {MDD:density}", dry / mdd, dry, mdd)
    if exact(reached) < exact(given["compaction"]):
        message = (
            f"At {chosen.passes} passes the strip reached {pct(reached)} of the maximum, and "
            f"{pct(given['compaction'])} is required. Try a heavier roller, a thinner lift or other water."
        )
        work.find("low-compaction", "error", message)
    required = given["compaction"]
    return work.step("density to reach", "{ρd:density} = {R} × {MDD:density}", required * mdd, required, mdd)


def _gained_enough(point: StripPoint, least_gain: float) -> bool:
    # A gain is a difference of large numbers, and carries their binary noise.
    gain = round(point.gain_kg_m3 or 0, 6)
    return gain > 0 and gain >= round(least_gain, 6)


def growth_of(strip: StripReadings, given: Given) -> Growth:
    work, least_gain = given.work, _least_gain(given)
    points = _points(strip, work)
    if len(points) < 2:
        raise InputError("A growth curve needs the density after two or more different numbers of passes.")
    highest = max(point.density_kg_m3 for point in points)
    gaining = [point for point in points[1:] if _gained_enough(point, least_gain)]
    chosen = gaining[-1] if gaining else points[0]
    if chosen is points[-1]:
        message = f"Pass {chosen.passes} still gained {work.density(chosen.gain_kg_m3)}. Roll on until the gain stops."
        work.find("no-peak", "error", message)
        return Growth(tuple(points), highest)
    if not gaining:
        chosen = next(point for point in points if point.passes)
        message = (
            "No pass gained enough, so the strip does not show what the roller adds. Check the water and the readings."
        )
        work.find("unusual-value", "warning", message)
    work.say("passes to specify", f"the last pass that gained {work.density(least_gain)} or more", str(chosen.passes))
    if highest - points[-1].density_kg_m3 > least_gain:
        work.find("unusual-value", "warning", "The density fell with the last passes: more rolling loosens this lift.")
    if "mdd" not in given:
        return Growth(tuple(points), highest, chosen.passes, _target(highest, chosen, given))
    return Growth(tuple(points), highest, chosen.passes, _required_density(chosen, strip.kind, given))
