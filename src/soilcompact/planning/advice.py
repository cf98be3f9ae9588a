"""Guidance for a soil and a purpose, by the rules in advice.toml."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from soilcompact.core.data import own_table
from soilcompact.core.errors import listed
from soilcompact.core.given import Calculation, Given
from soilcompact.core.steps import Working
from soilcompact.core.units import G
from soilcompact.planning.soil_group import soil_group

MODIFIED_KJ_M3 = 2700
# Plastic limits, in percent, of the kinds of soil that the correlations describe.
CORRELATED = (8, 55)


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


@dataclass(frozen=True, slots=True, kw_only=True)
class Advice(Calculation):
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


@cache
def _data() -> dict[str, Any]:
    return own_table(__file__, "advice.toml")


def _applies(rule: dict[str, Any], traits: set[str]) -> bool:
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
    message = f"An estimate of MDD and OMC needs a --plastic-limit of {CORRELATED[0]} to {CORRELATED[1]} %."
    given.work.find("not-determined", "note", message)
    return None


def _estimate_guidance(guess: Estimate, work: Working) -> Guidance:
    mdd, error = work.display.number(guess.mdd_kg_m3, "density"), work.density(guess.mdd_error_kg_m3)
    return Guidance(
        "estimate",
        f"MDD {mdd} ± {error} and OMC {guess.omc_pct:.1f} ± {guess.omc_error_pct:g} %",
        f"From the plastic limit ({guess.source}), with its root-mean-square error. It does not replace a test.",
    )


def _guidance(traits: set[str], work: Working) -> tuple[list[Guidance], dict[str, Any]]:
    """The first rule that applies for each topic, and the short answers."""
    points, values, topics = [], {}, list(_data()["rules"])
    for topic, rules in _data()["rules"].items():
        rule = next((rule for rule in rules if topic in topics and _applies(rule, traits)), None)
        if not rule:
            continue
        points.append(Guidance(topic, rule["advice"], rule["reason"]))
        topics = rule.get("only", topics)
        if "value" in rule:
            values[topic] = rule["value"]
            met = [trait for trait in rule.get("when", "").replace("/", " ").split() if trait in traits]
            how = f"the rule for {listed(met)}" if met else "the general rule"
            work.say(topic.replace("-", " "), how, rule["advice"])
        if topic == "moisture":
            traits = traits | {rule["value"]}
    return points, values


def solve_advice(given: Given) -> Advice:
    given.need("purpose")
    data, purpose, work = _data(), str(given.choice("purpose")), given.work
    group = soil_group(given, data["groups"])
    soil, use = data["groups"][group]["traits"].split(), [purpose, *data["purposes"][purpose].split()]
    work.say("what the rules look at", f"{group} for {purpose}", listed(soil + use))
    points, values = _guidance({*soil, *use}, work)
    estimate = _estimate_for(given, values["effort"]) if "fine" in soil and "effort" in values else None
    return Advice(
        uscs=group,
        description=data["groups"][group]["name"],
        purpose=purpose,
        suitability=values["suitability"],
        effort=values.get("effort"),
        compaction_pct=values.get("compaction"),
        moisture=values.get("moisture"),
        plant=values.get("plant"),
        control=values.get("control"),
        use_relative_density=values.get("relative-density"),
        estimate=estimate,
        advice=(*points, _estimate_guidance(estimate, work)) if estimate else tuple(points),
        disclaimer=data["disclaimer"],
        **given.record(),
    )
