"""A specification from its table: a preset, or a user's TOML file."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from typing import Any, cast, get_args

from soilcompact.core.data import Keys, inherit, own_table
from soilcompact.core.errors import InputError, unknown_name
from soilcompact.core.quantities import read_quantity
from soilcompact.core.wording import argument, by_face
from soilcompact.field.specs import (
    ROUNDINGS,
    SUSPECT_ABOVE_PCT,
    Limits,
    LotRule,
    Specification,
    Zone,
)
from soilcompact.lab.standards import EFFORTS, standard_named

LOT_RULES = get_args(LotRule)
WINDOWS = ("moisture_window_pct", "moisture_window_of_optimum_pct")
# A window that starts this far wet of the optimum was meant as the water contents themselves, not as offsets.
MIN_ABSOLUTE_POINTS, MIN_ABSOLUTE_SHARE = 6, 50
# In metres, and 50 ft: about the length that is reworked around a failure.
RETEST_WITHIN = 15.24
LIMIT_KEYS = (
    *("standard", "effort", "min_compaction_pct", "max_compaction_pct", *WINDOWS, "max_air_voids_pct"),
    *("min_relative_density_pct", "min_saturation_pct"),
)
ZONE_KEYS = ("name", "material", "from_depth", "to_depth", *LIMIT_KEYS)
KEYS = (
    *("id", "name", *LIMIT_KEYS, "rounding", "oversize", "maximum", "lot_rule", "min_pwl_pct", "k", "sd_divisor"),
    *("min_single_pct", "min_tests", "area_per_test", "volume_per_test", "tests_per_lift", "retest_within"),
    *("suspect_above_pct", "limits_from_log", "zone", "unconfirmed"),
)
# The keys that belong to one lot rule.
KEY_OF_RULE = {"pwl": "min_pwl_pct", "characteristic": "k"}
# What the form of a specification calls each key.
LABELS = {
    "name": "Name",
    "standard": "Maximum by",
    "effort": "Effort of the maximum",
    "maximum": "Maximum that governs",
    "min_compaction_pct": "Minimum compaction",
    "max_compaction_pct": "Maximum compaction",
    "moisture_window_pct": "Moisture window, percentage points",
    "moisture_window_of_optimum_pct": "Moisture window, % of the optimum",
    "max_air_voids_pct": "Maximum air voids",
    "min_relative_density_pct": "Minimum relative density",
    "min_saturation_pct": "Minimum saturation",
    "lot_rule": "Lot rule",
    "min_pwl_pct": "Minimum percent within limits",
    "k": "Multiplier k",
    "min_single_pct": "Lowest single test",
    "min_tests": "Minimum tests per lot",
    "tests_per_lift": "Minimum tests per lift",
    "area_per_test": "One test for each area of",
    "volume_per_test": "One test for each volume of",
    "retest_within": "A retest lies within",
    "rounding": "Rounding",
    "oversize": "Oversize",
    "sd_divisor": "Divisor of the standard deviation",
    "suspect_above_pct": "Suspect above",
}


@cache
def presets() -> dict[str, Any]:
    return own_table(__file__, "specs.toml")


def preset_table(name: str, place: str = "") -> dict[str, Any]:
    key = name.strip().lower()
    if key not in presets():
        raise unknown_name("specification", name, presets(), place or argument("spec"))
    return {"id": key, **inherit(presets(), presets()[key], place)}


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A window of one kind replaces a window of the other, and a lot rule takes the last one's figure with it."""
    replaced = WINDOWS if changes.keys() & WINDOWS else ()
    kept = {key: value for key, value in base.items() if key not in replaced}
    # A figure that the user states is the user's own, however doubtful the one that it replaces.
    if isinstance(doubtful := kept.get("unconfirmed"), list):
        kept["unconfirmed"] = [key for key in doubtful if key not in (*changes, *replaced)]
    for rule, key in KEY_OF_RULE.items():
        if changes.get("lot_rule", rule) != rule:
            kept.pop(key, None)
    return kept | dict(changes)


def with_parent(table: Mapping[str, Any], place: str) -> dict[str, Any]:
    """Return a user's table, with the keys of the preset that it is `like`."""
    parent = preset_table(str(table["like"]), f"{place}, like") if "like" in table else {}
    inherited = {key: value for key, value in parent.items() if key not in ("id", "name")}
    return merged(inherited, {key: value for key, value in table.items() if key != "like"})


def _window(keys: Keys, key: str) -> tuple[float, ...] | None:
    if key not in keys.table:
        return None
    window = keys.numbers(key)
    points = keys.worded(in_a_file="[-2, 2]", on_a_form="-2 to 2")
    share = keys.worded(in_a_file="[-20, 20]", on_a_form="-20 to 20")
    if len(window) != 2 or window[0] > window[1] or max(map(abs, window)) > 100:
        raise keys.wrong(key, f"a low and a high offset from the optimum, such as {points}")
    if key == "moisture_window_pct" and window[0] >= MIN_ABSOLUTE_POINTS:
        raise keys.wrong(key, f"offsets from the optimum, such as {points} for 2 percentage points either side")
    if window[0] >= MIN_ABSOLUTE_SHARE:
        raise keys.wrong(key, f"offsets from the optimum, such as {share} for 80 to 120 % of it")
    return window


def _size(keys: Keys, key: str, kind: str, may_be_zero: bool = False) -> float | None:
    if key not in keys.table:
        return None
    size = read_quantity(keys.table[key], kind, keys.place_of(key)).value
    if size < 0 or (size == 0 and not may_be_zero):
        raise keys.wrong(key, f"{'an' if kind == 'area' else 'a'} {kind} above zero")
    return size


def _limits(keys: Keys) -> Limits:
    name = keys.text("standard")
    standard = standard_named(name, keys.place_of("standard")) if name else None
    limits = Limits(
        standard=standard.id if standard else None,
        effort=keys.text("effort", EFFORTS) or (standard.effort if standard else None),
        min_compaction_pct=keys.number("min_compaction_pct", 50, 120),
        max_compaction_pct=keys.number("max_compaction_pct", 50, 120),
        moisture_window_pct=_window(keys, "moisture_window_pct"),
        moisture_window_of_optimum_pct=_window(keys, "moisture_window_of_optimum_pct"),
        max_air_voids_pct=keys.number("max_air_voids_pct", 0, 50),
        min_relative_density_pct=keys.number("min_relative_density_pct", 1, 100),
        min_saturation_pct=keys.number("min_saturation_pct", 10, 100),
    )
    if limits.moisture_window_pct and limits.moisture_window_of_optimum_pct:
        raise keys.error("give the moisture window as offsets or as a share of the optimum, not both")
    if limits.max_compaction_pct and limits.max_compaction_pct <= (limits.min_compaction_pct or 0):
        by_name = f"{keys.name('max_compaction_pct')} must be above {keys.name('min_compaction_pct')}"
        raise keys.error(by_face(command="the most compaction must be above the least", form=by_name))
    return limits


def _zone(table: Mapping[str, Any], place: str) -> Zone:
    keys = Keys(table, ZONE_KEYS, place)
    zone = Zone(
        name=keys.text("name"),
        material=keys.text("material"),
        from_depth_m=_size(keys, "from_depth", "length", may_be_zero=True),
        to_depth_m=_size(keys, "to_depth", "length"),
        **asdict(_limits(keys)),
    )
    if not (zone.name or zone.material or zone.from_depth_m or zone.to_depth_m):
        raise InputError(f"{place}: say where it applies, with name, material, from_depth or to_depth.")
    if zone.to_depth_m and zone.to_depth_m <= (zone.from_depth_m or 0):
        raise keys.wrong("to_depth", "a depth below from_depth")
    return zone


def _zones(keys: Keys) -> tuple[Zone, ...]:
    tables = keys.table.get("zone", [])
    if not isinstance(tables, list) or not all(isinstance(table, Mapping) for table in tables):
        raise keys.wrong("zone", "tables that are each headed [[zone]]")
    return tuple(_zone(table, f"{keys.place}, zone {number}") for number, table in enumerate(tables, 1))


def _why_the_rule_cannot_apply(spec: Specification, keys: Keys) -> str | None:
    has_minimum = spec.limits_from_log or any(limits.min_compaction_pct for limits in (spec, *spec.zones))
    if spec.lot_rule != "each" and not has_minimum:
        mend = by_face(command="--min-compaction", form=keys.name("min_compaction_pct"))
        return f"the {spec.lot_rule} lot rule needs a least compaction. Give {mend}"
    if spec.lot_rule == "pwl" and not spec.min_pwl_pct:
        mend = by_face(command="--min-pwl (min_pwl_pct in a file)", form=keys.name("min_pwl_pct"))
        return f"the pwl lot rule needs its minimum. Give {mend}"
    if spec.min_pwl_pct and spec.lot_rule != "pwl":
        rule = keys.worded(in_a_file='lot_rule = "pwl"', on_a_form="the pwl lot rule")
        return by_face(
            command="a least percent within limits needs --lot-rule pwl",
            form=f"{keys.name('min_pwl_pct')} needs {rule}",
        )
    if spec.k is not None and spec.lot_rule != "characteristic":
        return keys.worded(
            in_a_file='k is the multiplier of a characteristic value. Add lot_rule = "characteristic"',
            on_a_form=f"{keys.name('k')} is for a characteristic value. Pick that lot rule, or leave it empty",
        )
    return None


def spec_from_table(table: Mapping[str, Any], file: str | None = None) -> Specification:
    """`file` names the file that holds the table. With none it was typed, and a page tells it by its labels."""
    keys = Keys(table, KEYS, file) if file else Keys(table, KEYS, "The specification", LABELS)
    spec = Specification(
        id=keys.text("id"),
        name=keys.text("name") or keys.text("id"),
        rounding=keys.text("rounding", ROUNDINGS) or "tenth",
        oversize=keys.text("oversize", ("correct-lab", "correct-field")) or "correct-lab",
        maximum=keys.text("maximum", ("certified", "fitted")) or "certified",
        lot_rule=cast(LotRule, keys.text("lot_rule", LOT_RULES) or "each"),
        min_pwl_pct=keys.number("min_pwl_pct", 1, 100),
        k=keys.number("k", 0, 5),
        sd_divisor=keys.text("sd_divisor", ("n-1", "n")) or "n-1",
        min_single_pct=keys.number("min_single_pct", 50, 120),
        min_tests=keys.count("min_tests"),
        area_per_test_m2=_size(keys, "area_per_test", "area"),
        volume_per_test_m3=_size(keys, "volume_per_test", "volume"),
        tests_per_lift=keys.count("tests_per_lift"),
        retest_within_m=_size(keys, "retest_within", "length") or RETEST_WITHIN,
        suspect_above_pct=keys.number("suspect_above_pct", 100, 150) or SUSPECT_ABOVE_PCT,
        limits_from_log=keys.switch("limits_from_log"),
        zones=_zones(keys),
        unconfirmed=keys.texts("unconfirmed"),
        **asdict(_limits(keys)),
    )
    if fault := _why_the_rule_cannot_apply(spec, keys):
        raise keys.error(fault)
    return spec
