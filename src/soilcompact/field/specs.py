"""What a specification requires of a test and of a lot."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from soilcompact.core.data import Keys, inherit, own_table
from soilcompact.core.errors import InputError, unknown_name
from soilcompact.core.quantities import read_quantity
from soilcompact.core.rounding import round_to
from soilcompact.lab.standards import EFFORTS, standard_named

# Heavy rollers beat a laboratory maximum by a few percent. Past these the curve, then the test, is in question.
WELL_ABOVE_PCT, SUSPECT_ABOVE_PCT = 103.0, 110.0
LOT_RULES = ("each", "morth", "characteristic", "pwl")
# The step that compaction is rounded to, and which way a tie goes.
ROUNDINGS = {
    "tenth": (0.1, "even"),
    "tenth-up": (0.1, "up"),
    "whole": (1.0, "even"),
    "whole-up": (1.0, "up"),
    "none": (None, "even"),
}
WINDOWS = ("moisture_window_pct", "moisture_window_of_optimum_pct")
# A window that starts this far wet of the optimum was meant as the water contents themselves, not as offsets.
LEAST_ABSOLUTE_POINTS, LEAST_ABSOLUTE_SHARE = 6, 50
KEYS = (
    *("id", "name", "standard", "effort", "min_compaction_pct", "max_compaction_pct", *WINDOWS, "max_air_voids_pct"),
    *("min_relative_density_pct", "rounding", "oversize", "lot_rule", "min_pwl_pct", "sd_divisor", "min_tests"),
    *("area_per_test", "suspect_above_pct", "unconfirmed"),
)


@dataclass(frozen=True, slots=True)
class Specification:
    id: str | None
    name: str | None
    standard: str | None
    effort: str | None
    min_compaction_pct: float | None
    max_compaction_pct: float | None
    moisture_window_pct: tuple[float, ...] | None
    moisture_window_of_optimum_pct: tuple[float, ...] | None
    max_air_voids_pct: float | None
    min_relative_density_pct: float | None
    rounding: str
    oversize: str
    lot_rule: str
    min_pwl_pct: float | None
    sd_divisor: str
    min_tests: int | None
    area_per_test_m2: float | None
    suspect_above_pct: float
    unconfirmed: tuple[str, ...]


def has_window(spec: Specification) -> bool:
    return bool(spec.moisture_window_pct or spec.moisture_window_of_optimum_pct)


def has_requirement(spec: Specification) -> bool:
    limits = (spec.min_compaction_pct, spec.max_compaction_pct, spec.max_air_voids_pct, spec.min_relative_density_pct)
    return has_window(spec) or limits != (None,) * 4


def window_offsets(spec: Specification, omc_pct: float) -> tuple[float, float] | None:
    """The moisture window in points about this optimum."""
    if spec.moisture_window_of_optimum_pct:
        low, high = spec.moisture_window_of_optimum_pct
        return omc_pct * low / 100, omc_pct * high / 100
    return (spec.moisture_window_pct[0], spec.moisture_window_pct[1]) if spec.moisture_window_pct else None


def as_judged(spec: Specification, value_pct: float) -> Decimal:
    """Compaction or relative density, rounded by the specification's rule."""
    return round_to(value_pct, *ROUNDINGS[spec.rounding])


def to_tenth(spec: Specification, value_pct: float) -> Decimal:
    """Water and air voids go to 0.1 under any rule that rounds."""
    step, ties = ROUNDINGS[spec.rounding]
    return round_to(value_pct, step and 0.1, ties)


@cache
def presets() -> dict[str, Any]:
    return own_table(__file__, "specs.toml")


def preset_table(name: str, place: str = "--spec") -> dict[str, Any]:
    key = name.strip().lower()
    if key not in presets():
        raise unknown_name("specification", name, presets(), place)
    return {"id": key, **inherit(presets(), presets()[key], place)}


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A window of one kind replaces a window of the other."""
    replaced = WINDOWS if any(key in changes for key in WINDOWS) else ()
    kept = {key: value for key, value in base.items() if key not in replaced}
    # A figure that the user states is the user's own, however doubtful the one that it replaces.
    if isinstance(doubtful := kept.get("unconfirmed"), list):
        kept["unconfirmed"] = [key for key in doubtful if key not in (*changes, *replaced)]
    if changes.get("lot_rule", "pwl") != "pwl":
        kept.pop("min_pwl_pct", None)
    return kept | dict(changes)


def _window(keys: Keys, key: str) -> tuple[float, ...] | None:
    window = keys.numbers(key)
    if key in keys.table and (len(window) != 2 or window[0] > window[1] or max(map(abs, window)) > 100):
        raise keys.wrong(key, "a low and a high offset from the optimum, such as [-2, 2]")
    if window and window[0] >= (LEAST_ABSOLUTE_POINTS if key == WINDOWS[0] else LEAST_ABSOLUTE_SHARE):
        example = "[-2, 2] for 2 points either side" if key == WINDOWS[0] else "[-20, 20] for 80 to 120 % of it"
        raise keys.wrong(key, f"offsets from the optimum, such as {example}")
    return window or None


def _check(spec: Specification, place: str) -> None:
    faults = {
        "give the moisture window in points or as a share of the optimum, not both": all(
            getattr(spec, key) for key in WINDOWS
        ),
        f"the {spec.lot_rule} lot rule needs a least compaction. Give --min-compaction": spec.lot_rule != "each"
        and not spec.min_compaction_pct,
        "the pwl lot rule needs its minimum. Give --min-pwl (min_pwl_pct in a file)": spec.lot_rule == "pwl"
        and not spec.min_pwl_pct,
        "a least percent within limits needs --lot-rule pwl": spec.min_pwl_pct and spec.lot_rule != "pwl",
        "the most compaction must be above the least": (spec.max_compaction_pct or 200)
        <= (spec.min_compaction_pct or 0),
    }
    if fault := next((fault for fault, is_so in faults.items() if is_so), None):
        raise InputError(f"{place}: {fault}.")


def with_parent(table: Mapping[str, Any], place: str) -> dict[str, Any]:
    """A user's table, with the keys of the preset that it is `like`."""
    parent = preset_table(str(table["like"]), f"{place}, like") if "like" in table else {}
    inherited = {key: value for key, value in parent.items() if key not in ("id", "name")}
    return merged(inherited, {key: value for key, value in table.items() if key != "like"})


def spec_from_table(table: Mapping[str, Any], place: str) -> Specification:
    keys = Keys(table, KEYS, place)
    standard = standard_named(name, f"{place}, standard") if (name := keys.text("standard")) else None
    area = (
        read_quantity(table["area_per_test"], "area", f"{place}, area_per_test").value
        if "area_per_test" in table
        else None
    )
    if area is not None and area <= 0:
        raise keys.wrong("area_per_test", "an area above zero")
    spec = Specification(
        id=keys.text("id"),
        name=keys.text("name") or keys.text("id"),
        standard=standard.id if standard else None,
        effort=keys.text("effort", EFFORTS) or (standard.effort if standard else None),
        min_compaction_pct=keys.number("min_compaction_pct", 50, 120),
        max_compaction_pct=keys.number("max_compaction_pct", 50, 120),
        moisture_window_pct=_window(keys, WINDOWS[0]),
        moisture_window_of_optimum_pct=_window(keys, WINDOWS[1]),
        max_air_voids_pct=keys.number("max_air_voids_pct", 0, 50),
        min_relative_density_pct=keys.number("min_relative_density_pct", 1, 100),
        rounding=keys.text("rounding", ROUNDINGS) or "tenth",
        oversize=keys.text("oversize", ("correct-lab", "correct-field")) or "correct-lab",
        lot_rule=keys.text("lot_rule", LOT_RULES) or "each",
        min_pwl_pct=keys.number("min_pwl_pct", 1, 100),
        sd_divisor=keys.text("sd_divisor", ("n-1", "n")) or "n-1",
        min_tests=keys.count("min_tests"),
        area_per_test_m2=area,
        suspect_above_pct=keys.number("suspect_above_pct", 100, 150) or SUSPECT_ABOVE_PCT,
        unconfirmed=keys.texts("unconfirmed"),
    )
    _check(spec, place)
    return spec
