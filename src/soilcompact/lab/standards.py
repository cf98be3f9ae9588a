"""Laboratory methods: their apparatus, point rules and rounding."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from soilcompact.core.data import Keys, inherit, own_table
from soilcompact.core.errors import InputError, quoted, unknown_name
from soilcompact.core.quantities import read_quantity
from soilcompact.core.rounding import round_figures, round_to
from soilcompact.core.units import G, Unit
from soilcompact.core.wording import argument, by_face

EFFORTS = ("standard", "modified", "vibrating")
KEYS = (
    *("id", "name", "effort", "rammer", "drop", "layers", "blows", "mould_volume", "mould_tolerance", "sieve"),
    *("oversize_limit_pct", "min_points", "min_points_each_side", "max_gap_pct", "mdd_steps", "omc_steps_pct"),
    *("omc_step_limits_pct", "omc_figures", "saturation_lines_pct", "air_void_lines_pct", "unconfirmed"),
)
# Halfway between the nominal efforts of 600 and 2,700 kJ/m³.
MODIFIED_FROM_KJ_M3 = 1650


@dataclass(frozen=True, slots=True)
class Rounded:
    """A result as its standard reports it. `unit` is that of `mdd`; `omc` is in percent."""

    mdd: float
    unit: str
    omc: float
    _mdd_text: str
    _omc_text: str


@dataclass(frozen=True, slots=True)
class Standard:
    """A laboratory method. `unconfirmed` names the figures that could not be checked against its text."""

    id: str
    name: str
    effort: str | None
    rammer_kg: float | None
    drop_m: float | None
    layers: int | None
    blows: int | None
    mould_volume_m3: float | None
    mould_tolerance_m3: float | None
    sieve_m: float | None
    energy_kj_m3: float | None
    oversize_limit_pct: float | None
    min_points: int | None
    min_points_each_side: int | None
    max_gap_pct: float | None
    omc_steps_pct: tuple[float, ...]
    omc_step_limits_pct: tuple[float, ...]
    omc_figures: int | None
    saturation_lines_pct: tuple[float, ...]
    air_void_lines_pct: tuple[float, ...]
    unconfirmed: tuple[str, ...]
    _mdd_steps: tuple[tuple[float, Unit], ...]


def effort_of(layers: float, blows: float, rammer: float, drop: float, volume: float) -> float:
    """E = layers·blows·m·g·drop/V, in J/m³."""
    return layers * blows * rammer * G * drop / volume


def rounded_result(standard: Standard, mdd: float, omc_pct: float, system: str) -> Rounded | None:
    """Where a standard has several reporting units, the one of `system` is taken, else the first."""
    if not standard._mdd_steps:
        return None
    step, unit = next((row for row in standard._mdd_steps if row[1].system == system), standard._mdd_steps[0])
    density = round_to(mdd / unit.size, step)
    if standard.omc_figures:
        water = round_figures(omc_pct, standard.omc_figures)
    else:
        band = sum(omc_pct > limit for limit in standard.omc_step_limits_pct)
        water = round_to(omc_pct, (standard.omc_steps_pct or (0.1,))[band])
    plain_unit = unit.symbol.replace("³", "3")
    return Rounded(float(density), plain_unit, float(water), f"{density:f} {unit.symbol}", f"{water:f} %")


@cache
def _data() -> dict[str, Any]:
    return own_table(__file__, "standards.toml")


def standard_from_table(table: Mapping[str, Any], default_id: str, place: str) -> Standard:
    presets = _data()["standards"]
    parents = presets | {alias: presets[target] for alias, target in _data()["aliases"].items()} | _data()["families"]
    keys = Keys(inherit(parents, table, place), KEYS, place)

    def quantity(key: str, kind: str) -> float | None:
        value = read_quantity(keys.table[key], kind, f"{place}, {key}").value if key in keys.table else None
        if value is not None and value <= 0:
            raise keys.wrong(key, "a size above zero")
        return value

    rammer, drop, volume = quantity("rammer", "mass"), quantity("drop", "length"), quantity("mould_volume", "volume")
    layers, blows = keys.count("layers"), keys.count("blows")
    energy = (
        effort_of(layers, blows, rammer, drop, volume) / 1000
        if layers and blows and rammer and drop and volume
        else None
    )
    effort = keys.text("effort", EFFORTS)
    if energy and "effort" not in table:
        effort = "modified" if energy > MODIFIED_FROM_KJ_M3 else "standard"
    omc_steps = keys.numbers("omc_steps_pct")
    limits = keys.numbers("omc_step_limits_pct") if len(omc_steps) > 1 else ()
    if omc_steps and (len(limits) != len(omc_steps) - 1 or min(omc_steps) <= 0):
        raise keys.wrong("omc_steps_pct", "steps above zero, one more of them than omc_step_limits_pct has limits")
    mdd_steps = [read_quantity(text, "density", f"{place}, mdd_steps") for text in keys.texts("mdd_steps")]
    if any(step.unit_guessed or step.value <= 0 for step in mdd_steps):
        raise keys.wrong("mdd_steps", 'steps with their units, such as ["0.01 Mg/m3"]')
    if not all(1 <= line <= 100 for line in keys.numbers("saturation_lines_pct")):
        raise keys.wrong("saturation_lines_pct", "percentages from 1 to 100")
    if not all(0 <= line <= 60 for line in keys.numbers("air_void_lines_pct")):
        raise keys.wrong("air_void_lines_pct", "percentages from 0 to 60")
    # A figure that the user gives is their own, whatever the preset's was.
    own = () if "unconfirmed" in table or table is presets.get(default_id) else table
    return Standard(
        id=keys.text("id") or default_id,
        name=str(table.get("name") or table.get("id") or default_id),
        effort=effort,
        rammer_kg=rammer,
        drop_m=drop,
        layers=layers,
        blows=blows,
        mould_volume_m3=volume,
        mould_tolerance_m3=quantity("mould_tolerance", "volume"),
        sieve_m=quantity("sieve", "length"),
        energy_kj_m3=energy,
        oversize_limit_pct=keys.number("oversize_limit_pct", 0, 99),
        min_points=keys.count("min_points", 3),
        min_points_each_side=keys.count("min_points_each_side"),
        max_gap_pct=keys.number("max_gap_pct"),
        omc_steps_pct=omc_steps,
        omc_step_limits_pct=limits,
        omc_figures=None if "omc_steps_pct" in table else keys.count("omc_figures"),
        saturation_lines_pct=keys.numbers("saturation_lines_pct"),
        air_void_lines_pct=keys.numbers("air_void_lines_pct"),
        unconfirmed=tuple(key for key in keys.texts("unconfirmed") if key not in own),
        _mdd_steps=tuple((step.value / step.unit.size, step.unit) for step in mdd_steps if step.unit),
    )


def standard_ids() -> list[str]:
    return list(_data()["standards"])


@cache
def _preset(name: str) -> Standard:
    return standard_from_table(_data()["standards"][name], name, name)


def _is_list_of_methods(words: str) -> bool:
    """Whether the text offers a choice, as a form does where all but one method is to be struck out."""
    for rivals in _data()["rivals"].values():
        named = [pattern for pattern in rivals if re.search(pattern, words)]
        if len(named) > 1:
            return True
    return any(re.search(pattern, words) for pattern in _data()["lists"].values())


@lru_cache(maxsize=1024)
def recognise_standard(text: str) -> Standard | None:
    """The preset that an ID, a name or a description such as "ASTM D 698 Method B" stands for."""
    data, words = _data(), text.strip().lower()[:300]
    if _is_list_of_methods(words):
        return None
    names = {table["name"].lower(): name for name, table in data["standards"].items()}
    name = names.get(words) or "-".join(words.replace("_", " ").split())
    if name not in data["standards"] and name not in data["aliases"]:
        for rule in data["descriptions"]:
            if match := re.search(rule["pattern"], words):
                suffixes = (suffix for suffix, pattern in rule.get("variants", {}).items() if re.search(pattern, words))
                name = match.expand(rule["id"]) + next(suffixes, "")
                break
    name = data["aliases"].get(name, name)
    return _preset(name) if name in data["standards"] else None


def standards_meant(text: str) -> str:
    """Several standards share a name such as "modified Proctor", so it is not taken for one."""
    if re.search(r"modifi|heavy|pesad", text, re.I):
        return "It may mean astm-d1557, aashto-t180, is-heavy, bs-heavy or en-modified-a."
    if re.search(r"standard|light|normal|proctor", text, re.I):
        return "It may mean astm-d698, aashto-t99, is-light, bs-light or en-standard-a."
    return ""


def standard_named(text: str, place: str = "") -> Standard:
    standard = recognise_standard(text)
    # An ID with a slip in it must not pass as a description of its neighbour.
    is_id = re.fullmatch(r"[a-z]+(-[a-z0-9]+)+-[a-z]+", text.lower()) is not None
    if not standard or (is_id and text.lower() != standard.id):
        place = place or argument("standard")
        error = unknown_name("standard", text, [*_data()["aliases"], *_data()["standards"]], place)
        if meant := " " in text.strip() and standards_meant(text):
            raise InputError(f"{place}: there is no standard called {quoted(text)}. {meant}")
        more = by_face(
            command="`soilcompact standards` lists them all; a method of your own is a .toml file.",
            form="A method of your own is imported as a TOML file.",
        )
        raise InputError(f"{error} {more}")
    return standard
