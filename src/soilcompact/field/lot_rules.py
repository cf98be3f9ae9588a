"""The statistical rules for a lot. Compactions are in percent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from soilcompact.core.findings import Code
from soilcompact.core.rounding import exact
from soilcompact.core.steps import Working
from soilcompact.field.specs import LotRule, Specification, as_judged

# Transport for NSW Q6: the least number of tests for each multiplier.
MULTIPLIERS = {3: 0.52, 4: 0.62, 5: 0.67, 6: 0.72, 7: 0.75, 8: 0.78, 9: 0.81, 10: 0.83, 15: 0.90, 20: 0.95}
MIN_TESTS: dict[LotRule, int] = {"each": 1, "mean": 1, "morth": 2, "characteristic": 1, "pwl": 3}
# The only failures that each rule can outweigh: those at the limits that its statistic is taken against.
OUTWEIGHED: dict[LotRule, set[Code]] = {
    "each": set(),
    "mean": {"low-compaction"},
    "morth": {"low-compaction"},
    "characteristic": {"low-compaction"},
    "pwl": {"low-compaction", "high-compaction"},
}


@dataclass(slots=True)
class Statistics:
    n: int
    mean_pct: float | None = None
    sd_pct: float | None = None
    min_pct: float | None = None
    required_mean_pct: float | None = None
    characteristic_pct: float | None = None
    pwl_pct: float | None = None
    # How the lot misses its rule, if it does.
    shortfall: str | None = None


def _mean_and_sd(values: Sequence[float], spec: Specification, work: Working) -> tuple[float, float | None]:
    n, total = len(values), math.fsum(values)
    mean = total / n
    work.step("mean compaction", "{mean:percent} = {ΣR:percent} / {n:count}", mean / 100, total / 100, n)
    if n < 2:
        return mean, None
    squares = math.fsum((value - mean) ** 2 for value in values)
    if spec.sd_divisor == "n":
        sd, formula = math.sqrt(squares / n), "{s:points} = √({Σ(R − mean)²} / {n:count})"
    else:
        sd, formula = math.sqrt(squares / (n - 1)), "{s:points} = √({Σ(R − mean)²} / ({n:count} − 1))"
    work.step("standard deviation", formula, sd / 100, squares, n)
    return mean, sd


def _morth_mean(n: int, sd: float, least: float, work: Working) -> float:
    required = least + (1.65 - 1.65 / math.sqrt(n)) * sd
    formula = "{required:percent} = {specified:percent} + (1.65 − 1.65 / √{n:count}) × {s}"
    work.step("mean that the lot needs", formula, required / 100, least / 100, n, sd)
    return required


def _characteristic(values: Sequence[float], mean: float, sd: float, k: float | None, work: Working) -> float:
    if len(values) < 3 and mean - (k or 0) * sd >= min(values):
        work.say("characteristic value", "with one or two tests the lower counts", f"{min(values):.2f} %")
        return min(values)
    if k is None:
        k = MULTIPLIERS[max(n for n in MULTIPLIERS if n <= len(values))]
    value = mean - k * sd
    work.step("characteristic value", "{Q:percent} = {mean:percent} − {k} × {s}", value / 100, mean / 100, k, sd)
    return value


def _within(margin: float, sd: float, n: int, side: str, work: Working) -> float:
    from scipy.special import betainc

    if sd < 1e-9:
        within = 100.0 if round(margin, 9) >= 0 else 0.0
        work.say(f"percent within the {side} limit", "every test has the same value", f"{within:g} %")
        return within
    q = work.step(f"quality index, {side} limit", "{Q} = {margin} / {s}", margin / sd, margin, sd)
    x = min(max(0.5 - q * math.sqrt(n) / (2 * (n - 1)), 0.0), 1.0)
    formula = "{x} = ½ − {Q} × √{n:count} / (2 × ({n:count} − 1)), kept within 0 to 1"
    work.step("its place on the beta distribution", formula, x, q, n)
    a = n / 2 - 1
    formula = "{P:percent} = 1 − I({x}; {a}, {a})"
    return 100 * work.step(f"percent within the {side} limit", formula, 1 - float(betainc(a, a, x)), x, a)


def _percent_within_limits(n: int, mean: float, sd: float, spec: Specification, work: Working) -> float:
    lower = _within(mean - (spec.min_compaction_pct or 0), sd, n, "lower", work)
    if not spec.max_compaction_pct:
        return lower
    upper = _within(spec.max_compaction_pct - mean, sd, n, "upper", work)
    both = max(lower + upper - 100, 0.0)
    formula = "{PWL:percent} = {PL:percent} + {PU:percent} − 100 %"
    work.step("percent within both", formula, both / 100, lower / 100, upper / 100)
    return both


def statistics_of(values: Sequence[float], spec: Specification, work: Working) -> Statistics:
    n, least = len(values), spec.min_compaction_pct
    if not values:
        return Statistics(0)
    mean, sd = _mean_and_sd(values, spec, work)
    found = Statistics(n, mean, sd, min(values))
    if spec.lot_rule == "each" or not least or n < MIN_TESTS[spec.lot_rule]:
        return found
    if spec.lot_rule == "morth":
        found.required_mean_pct = needed = _morth_mean(n, sd or 0, least, work)
        is_met = exact(mean) >= exact(needed)
        judged = f"a mean of {mean:.2f} % against at least {needed:.2f} %"
        shortfall = f"The mean of {mean:.2f} % is below the {needed:.2f} % that this scatter requires."
    elif spec.lot_rule == "pwl":
        found.pwl_pct = within = _percent_within_limits(n, mean, sd or 0, spec, work)
        is_met = exact(within) >= exact(spec.min_pwl_pct or 0)
        judged = f"{within:.2f} % within limits against at least {spec.min_pwl_pct:g} %"
        shortfall = f"{within:.2f} % is within limits, and at least {spec.min_pwl_pct:g} % must be."
    else:
        title, value = "mean", mean
        if spec.lot_rule == "characteristic":
            title, value = "characteristic value", _characteristic(values, mean, sd or 0, spec.k, work)
            found.characteristic_pct = value
        is_met = as_judged(spec, value) >= exact(least)
        judged = f"{as_judged(spec, value):f} % against at least {least:g} %"
        shortfall = f"The {title} of {value:.2f} % is below {least:g} %."
    work.say("lot rule", judged, "met" if is_met else "not met")
    if not is_met:
        found.shortfall = shortfall
    return found
