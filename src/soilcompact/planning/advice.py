"""Guidance for a soil and a purpose, by the rules in advice.toml."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from soilcompact.core.data import own_table
from soilcompact.core.errors import listed
from soilcompact.core.given import Calculation, Given
from soilcompact.core.steps import Working
from soilcompact.core.units import G, unit_named
from soilcompact.core.wording import argument
from soilcompact.planning.soil_group import is_gravelly, soil_group

Rule: TypeAlias = dict[str, Any]

MODIFIED_KJ_M3 = 2700
# Plastic limits, in percent, of the kinds of soil that the correlations describe.
CORRELATED = (8, 55)
PROPERTIES = ("fabric", "permeability", "compressibility", "swelling", "shrinkage", "strength", "pore-pressure")


@dataclass(frozen=True, slots=True)
class Guidance:
    topic: str
    advice: str
    reason: str


@dataclass(frozen=True, slots=True)
class Estimate:
    """From the plastic limit. The errors are root-mean-square, on about 100 published soils."""

    mdd_kg_m3: float
    omc_pct: float
    mdd_error_kg_m3: float
    omc_error_pct: float
    source: str


@dataclass(frozen=True, slots=True)
class Typical:
    """The usual range for the soil's group, at standard effort. Free-draining soil has no optimum."""

    mdd_min_kg_m3: float
    mdd_max_kg_m3: float
    omc_min_pct: float | None
    omc_max_pct: float | None


@dataclass(frozen=True, slots=True)
class Sides:
    """What one property is like when the soil is compacted dry of its optimum, and wet of it."""

    topic: str
    dry: str
    wet: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice(Calculation):
    """`passes` and `speed_km_h` are each a low and a high figure."""

    uscs: str
    description: str
    purpose: str
    suitability: str
    effort: str | None
    compaction_pct: float | None
    moisture: str | None
    plant: str | None
    control: str | None
    use_relative_density: bool | None
    estimate: Estimate | None
    advice: tuple[Guidance, ...]
    disclaimer: str
    relative_density_pct: float | None
    passes: tuple[int, ...] | None
    speed_km_h: tuple[float, ...] | None
    typical: Typical | None
    sides: tuple[Sides, ...]


@cache
def _data() -> dict[str, Any]:
    return own_table(__file__, "advice.toml")


def _applies(rule: Rule, traits: set[str]) -> bool:
    needed = (set(choice.split("/")) for choice in rule.get("when", "").split())
    return all(choice & traits for choice in needed) and not traits & set(rule.get("unless", "").split())


def _estimate(plastic: float, effort: str, work: Working) -> Estimate:
    if effort == "standard":
        omc = 0.92 * plastic
        work.step("estimated optimum", "{OMC:percent} = 0.92 × {PL:percent}", omc / 100, plastic / 100)
        formula = "{MDD:density} = 0.23 × (93.3 − {PL}) kN/m³"
        mdd = work.step("estimated maximum", formula, 0.23 * (93.3 - plastic) * 1000 / G, plastic)
        return Estimate(mdd, omc, 80, 3.2, "Sridharan and Nagaraj 2005")
    omc = (1.95 - 0.38 * math.log10(MODIFIED_KJ_M3)) * plastic
    work.step(
        "estimated optimum",
        "{OMC:percent} = (1.95 − 0.38 × log10 {E}) × {PL:percent}",
        omc / 100,
        MODIFIED_KJ_M3,
        plastic / 100,
    )
    formula = "{MDD:density} = 22.68 × exp(−0.0183 × {OMC}) kN/m³"
    mdd = work.step("estimated maximum", formula, 22.68 * math.exp(-0.0183 * omc) * 1000 / G, omc)
    return Estimate(mdd, omc, 110, 3.4, "Gurtug and Sridharan 2004")


def _estimate_for(given: Given, effort: str) -> Estimate | None:
    plastic = (given.get("plastic_limit") or 0) * 100
    if CORRELATED[0] <= plastic <= CORRELATED[1]:
        return _estimate(plastic, effort, given.work)
    message = f"An estimate of MDD and OMC needs a {argument('plastic_limit')} of {CORRELATED[0]} to {CORRELATED[1]} %."
    given.work.find("not-determined", "note", message)
    return None


def _estimate_guidance(guess: Estimate, work: Working) -> Guidance:
    mdd, error = work.display.number(guess.mdd_kg_m3, "density"), work.density(guess.mdd_error_kg_m3)
    return Guidance(
        "estimate",
        f"MDD {mdd} ± {error} and OMC {guess.omc_pct:.1f} ± {guess.omc_error_pct:g} %",
        f"From the plastic limit ({guess.source}), with its root-mean-square error. It does not replace a test.",
    )


def _typical(group: str, has_optimum: bool) -> Typical:
    table = _data()["typical"]
    ranges = [table[group]] if group in table else [table[part] for part in group.split("-")]
    mdds = [pcf * unit_named("pcf").size for one in ranges for pcf in one["mdd_pcf"]]
    omcs = [omc for one in ranges for omc in one["omc_pct"] if has_optimum]
    return Typical(min(mdds), max(mdds), min(omcs, default=None), max(omcs, default=None))


def _typical_guidance(typical: Typical, effort: str, work: Working) -> Guidance:
    low = work.display.number(typical.mdd_min_kg_m3, "density", extra_decimals=-1)
    high = work.display.show(typical.mdd_max_kg_m3, "density", extra_decimals=-1)
    advice, reason = f"MDD {low} to {high}", "This is usual for the group at standard effort."
    if typical.omc_min_pct is not None:
        advice += f" and OMC {typical.omc_min_pct:g} to {typical.omc_max_pct:g} %"
    if effort == "modified":
        reason += " Modified effort gives a higher maximum" + (", with less water." if typical.omc_min_pct else ".")
    return Guidance("typical-range", advice, reason)


def _first_rule(topic: str, traits: set[str]) -> Rule | None:
    return next((rule for rule in _data()["rules"][topic] if _applies(rule, traits)), None)


def _rules_for(traits: set[str], work: Working) -> dict[str, Rule]:
    """Return the first rule that applies for each topic."""
    chosen, topics = {}, list(_data()["rules"])
    for topic in _data()["rules"]:
        if topic not in topics or not (rule := _first_rule(topic, traits)):
            continue
        chosen[topic], topics = rule, rule.get("only", topics)
        if "value" in rule:
            met = [trait for trait in rule.get("when", "").replace("/", " ").split() if trait in traits]
            work.say(
                f"advice on {topic.replace('-', ' ')}",
                f"the rule for {listed(met)}" if met else "the general rule",
                rule["advice"],
            )
        if "adds" in rule:
            traits = traits | {rule["adds"]}
    return chosen


def _sides(traits: set[str]) -> tuple[Sides, ...]:
    """Return the properties that depend on the side of the optimum."""
    sides = []
    for topic in PROPERTIES:
        dry, wet = (_first_rule(topic, traits | {side}) for side in ("dry", "wet"))
        if dry and wet and dry is not wet:
            sides.append(Sides(topic, dry["advice"], wet["advice"]))
    return tuple(sides)


def solve_advice(given: Given) -> Advice:
    given.need("purpose")
    data, purpose, work = _data(), str(given.choice("purpose")), given.work
    group = soil_group(given, data["groups"], data["aashto"])
    soil, use = data["groups"][group]["traits"].split(), [purpose, *data["purposes"][purpose].split()]
    if is_gravelly(given) and "gravelly" not in soil:
        soil.append("gravelly")
    work.say("what the rules look at", f"{group} for {purpose}", listed(soil + use))
    rules = _rules_for({*soil, *use}, work)

    def answer(topic: str, key: str = "value") -> Any:
        value = rules.get(topic, {}).get(key)
        return tuple(value) if isinstance(value, list) else value

    guidance = [Guidance(topic, rule["advice"], rule["reason"]) for topic, rule in rules.items()]
    effort = answer("effort")
    has_optimum = answer("moisture") in ("dry", "wet")
    typical = estimate = None
    if effort:
        typical = _typical(group, has_optimum)
        guidance.append(_typical_guidance(typical, effort, work))
    if effort and "fine" in soil and (estimate := _estimate_for(given, effort)):
        guidance.append(_estimate_guidance(estimate, work))
    return Advice(
        uscs=group,
        description=data["groups"][group]["name"],
        purpose=purpose,
        suitability=answer("suitability"),
        effort=effort,
        compaction_pct=answer("compaction"),
        moisture=answer("moisture"),
        plant=answer("plant"),
        control=answer("control"),
        use_relative_density=answer("relative-density"),
        estimate=estimate,
        advice=tuple(guidance),
        disclaimer=data["disclaimer"],
        relative_density_pct=answer("relative-density", "target"),
        passes=answer("rolling", "passes"),
        speed_km_h=answer("rolling", "speed_km_h"),
        typical=typical,
        sides=_sides({*soil, *use}) if has_optimum else (),
        **given.record(),
    )
