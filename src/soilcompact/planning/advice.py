"""Guidance for a soil and a purpose, by the rules in advice.toml."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from soilcompact.core.data import own_table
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
        omc = (
            work.step("estimated optimum", "{OMC:percent} = 0.92 × {PL:percent}", 0.92 * plastic / 100, plastic / 100)
            * 100
        )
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


def solve_advice(given: Given) -> Advice:
    given.need("purpose")
    data, purpose = _data(), str(given.choice("purpose"))
    group = soil_group(given, data["groups"])
    main, *second = (data["groups"][part] for part in group.split("-"))
    traits = {*main["traits"].split(), purpose, *data["purposes"][purpose].split(), *(["some-fines"] * len(second))}
    points, values = [], {}
    for topic, rules in data["rules"].items():
        if rule := next((rule for rule in rules if _applies(rule, traits)), None):
            points.append(Guidance(topic, rule["advice"], rule["reason"]))
            values[topic] = rule.get("value")
            if topic == "moisture":
                traits.add(rule["value"])
            if "value" in rule:
                because = rule.get("when", "").replace("/", " or ").replace(" ", ", ").replace(", or,", " or")
                given.work.say(topic.replace("-", " "), f"the rule for: {because or 'any other case'}", rule["advice"])
    return Advice(
        uscs=group,
        description=" to ".join(entry["name"] for entry in (main, *second)),
        purpose=purpose,
        suitability=values["suitability"],
        effort=values.get("effort"),
        compaction_pct=values.get("compaction"),
        moisture=values.get("moisture"),
        plant=values.get("plant"),
        control=values.get("control"),
        use_relative_density=values.get("relative-density"),
        estimate=_estimate_for(given, values["effort"]) if "fine" in traits and "effort" in values else None,
        advice=tuple(points),
        disclaimer=data["disclaimer"],
        **given.record(),
    )
