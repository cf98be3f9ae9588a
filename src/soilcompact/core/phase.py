"""From any set of phase quantities to all that follow from them."""

import math
from dataclasses import asdict, dataclass
from itertools import combinations

from soilcompact.core.errors import InputError, listed
from soilcompact.core.given import Calculation, Given
from soilcompact.core.phase_change import change_of, water_to_reach
from soilcompact.core.phase_system import PhaseSystem
from soilcompact.core.phase_working import QUANTITIES, work_through
from soilcompact.core.plausibility import why_above_saturation
from soilcompact.core.relations import GS_RANGE
from soilcompact.core.state import Sample, sample_of
from soilcompact.core.steps import pct
from soilcompact.core.wording import argument, by_face

# Direct measurements come first: where there are too many values, the later ones are checked against them.
INTENSIVE = (
    *("water_content", "gs", "bulk", "dry", "void_ratio", "porosity", "saturation", "air_voids", "air_content"),
    "saturated",
)
ORDER = ("mass", "dry_mass", "volume", *INTENSIVE)
# "2 g/cc" is not taken to mean anything from 1.5 to 2.5.
LOOSEST_ROUNDING = 0.025
# An ordinary soil, to try which further values would settle a problem.
TRIAL = dict(
    zip(INTENSIVE, (0.1234, 2.6789, 1987.6, 1765.4, 0.5432, 0.3456, 0.6543, 0.0987, 0.3219, 2109.8), strict=True)
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Phase(Calculation, Sample):
    """The soil as it was given, and in `after` as it is once wetted or compacted. Unknown quantities are None."""

    water_to_add_kg: float | None
    water_to_add_kg_m3: float | None
    water_to_saturate_kg: float | None
    water_to_saturate_kg_m3: float | None
    volume_change_pct: float | None
    after: Sample | None


def _cylinder(given: Given) -> tuple[float, float]:
    """Its volume, and how far the rounding of its sizes may have moved that."""
    given.need("diameter", "height", why="to size the specimen")
    diameter, height = given["diameter"], given["height"]
    formula = "{V:volume} = π / 4 × ({D:length})² × {H:length}"
    volume = given.work.step("volume", formula, math.pi / 4 * diameter**2 * height, diameter, height)
    share = 2 * given.typed["diameter"].half_digit / diameter + given.typed["height"].half_digit / height
    slack = volume * min(share, LOOSEST_ROUNDING)
    if "volume" in given:
        allowed = slack + min(given.typed["volume"].half_digit, volume * LOOSEST_ROUNDING)
        _compare("volume", given["volume"], volume, allowed, f"{argument('diameter')} and {argument('height')}", given)
    return volume, slack


def _values(given: Given) -> tuple[dict[str, float], dict[str, float]]:
    """The given values, and how far the rounding of each may have moved it."""
    values = {name: given[name] for name in ORDER if name in given}
    slack = {name: given.typed[name].half_digit for name in values}
    if "diameter" in given or "height" in given:
        values["volume"], slack["volume"] = _cylinder(given)
    for name, value in values.items():
        if QUANTITIES[name][1] != "percent":
            slack[name] = min(slack[name], value * (LOOSEST_ROUNDING if name != "void_ratio" else 0.1))
    return {name: values[name] for name in ORDER if name in values}, slack


def _arguments(names: list[str] | dict[str, float], given: Given) -> str:
    return listed(argument(name) if name in given else "the specimen's size" for name in names)


def _compare(name: str, value: float, expected: float, allowed: float, sources: str, given: Given) -> None:
    _, kind, title = QUANTITIES[name]
    ours, typed = (given.work.display.show(number, kind) for number in (expected, value))
    if abs(value - expected) > allowed + 1e-9 * abs(expected):
        raise InputError(
            f"{argument(name)} conflicts with {sources}, by which the {title} is {ours}, not {typed}. "
            "That is more than rounding explains. Check these values, or leave one out."
        )
    message = f"{argument(name)} was not needed. It agrees, within rounding, with the {ours} from {sources}."
    given.work.find("values-agree", "note", message)


def _play(name: str, sources: dict[str, float], slack: dict[str, float], water: float) -> float:
    """How far the rounding of its sources may have moved a quantity."""
    centre, play = PhaseSystem(sources, water).value(name) or 0, 0.0
    for other, value in sources.items():
        moved = (PhaseSystem(sources | {other: value + sign * slack[other]}, water).value(name) for sign in (1, -1))
        play += max((abs(result - centre) for result in moved if result is not None), default=0)
    return play


def _check_surplus(
    name: str, value: float, expected: float, basis: dict[str, float], slack: dict[str, float], given: Given
) -> None:
    sources = dict(basis)
    for other in basis:
        fewer = {key: item for key, item in sources.items() if key != other}
        if PhaseSystem(fewer, given.water).value(name) is not None:
            sources = fewer
    allowed = slack[name] + _play(name, sources, slack, given.water)
    _compare(name, value, expected, allowed, _arguments(sources, given), given)


def _independent(values: dict[str, float], slack: dict[str, float], given: Given) -> dict[str, float]:
    basis: dict[str, float] = {}
    for name, value in values.items():
        expected = PhaseSystem(basis, given.water).value(name)
        if expected is not None:
            _check_surplus(name, value, expected, basis, slack, given)
            continue
        basis[name] = value
        if PhaseSystem(basis, given.water).is_void():
            raise InputError(
                f"{_arguments(basis, given)} conflict: no soil with solids and voids has them all. Check them."
            )
    return basis


def _check_possible(known: dict[str, float], basis: dict[str, float], slack: dict[str, float], given: Given) -> None:
    def below(name: str, limit: float) -> bool:
        return known.get(name, math.inf) < limit

    faults = {
        "a negative water content": below("water_content", -1e-12) or below("saturation", -1e-12),
        "no voids": below("void_ratio", 1e-12) or below("porosity", 1e-12),
        "no solids": below("dry", 1e-9) or below("dry_mass", 1e-15) or known.get("porosity", 0) >= 1,
        f"solids of Gs {known.get('gs', 0):.2f}": below("gs", GS_RANGE[0] - 1e-9)
        or known.get("gs", 0) > GS_RANGE[1] + 1e-9,
    }
    if fault := next((fault for fault, is_so in faults.items() if is_so), None):
        raise InputError(
            f"{_arguments(basis, given)} give an impossible state, with {fault}. Check the values and their units."
        )
    work = given.work
    if "dry" in known and "water_content" in known:
        above = why_above_saturation(known["dry"], known["water_content"], known.get("gs"), given.water, work)
        if above:
            saturation = f", with a saturation of {pct(known['saturation'])}" if "saturation" in known else ""
            is_close = -known.get("air_voids", -1) <= _play("air_voids", basis, slack, given.water)
            mend = "If the soil is saturated, rounding explains this." if is_close else "Check the values and Gs."
            work.find("above-saturation", "warning", f"This state is impossible{saturation}: {above}. {mend}")
    if "gs" in known and "gs" not in basis and not 2.2 <= known["gs"] <= 3.1:
        work.find(
            "unusual-value", "warning", f"These values need a Gs of {known['gs']:.2f}; most soils have 2.6 to 2.8."
        )


def _say_what_would_settle(basis: dict[str, float], known: dict[str, float], given: Given) -> None:
    unknown = [name for name in INTENSIVE if name not in known]
    for count in (1, 2, 3) if unknown else ():
        enough = [
            names
            for names in combinations(unknown, count)
            if set(INTENSIVE) <= set(PhaseSystem(basis | {name: TRIAL[name] for name in names}, given.water).known())
        ]
        if enough:
            options = (
                f"one of {listed((argument(names[0]) for names in enough), 'or')}"
                if count == 1
                else f"{count} more, such as {listed(map(argument, enough[0]))}"
            )
            given.work.find("not-determined", "note", f"These values do not settle everything. Give {options}.")
            return


def _water_to_saturate(known: dict[str, float], given: Given) -> tuple[float | None, float | None]:
    if known.get("saturation", math.inf) > 1 + 1e-9 or not {"w_saturated", "water_content"} <= known.keys():
        return None, None
    return water_to_reach(known["w_saturated"], known, "water to saturate", given.work)


def solve_phase(given: Given) -> Phase:
    values, slack = _values(given)
    if not values:
        example = by_face(
            command='as in: soilcompact phase --bulk "2.15 g/cc" -w 12 --gs 2.7',
            form="such as the bulk density, the water content and Gs.",
        )
        raise InputError(f"Give what is known, {example}")
    basis = _independent(values, slack, given)
    system = PhaseSystem(basis, given.water)
    solved = system.known()
    _check_possible(solved, basis, slack, given)
    known = work_through(basis, solved, given.water, given.work)
    _say_what_would_settle(basis, known, given)
    to_saturate, to_saturate_by_volume = _water_to_saturate(known, given)
    change = change_of(system, known, given)
    return Phase(
        **asdict(sample_of(known)),
        water_to_add_kg=change.water_to_add_kg,
        water_to_add_kg_m3=change.water_to_add_kg_m3,
        water_to_saturate_kg=to_saturate,
        water_to_saturate_kg_m3=to_saturate_by_volume,
        volume_change_pct=change.volume_change_pct,
        after=change.after,
        **given.record(),
    )
