"""The statistical rules for a lot. Each takes compactions in percent, and returns its figure and whether it is met."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence

from soilcompact.core.rounding import exact
from soilcompact.core.steps import Working
from soilcompact.field.specs import Specification, as_judged

# Transport for NSW Q6: the least number of tests for each multiplier.
MULTIPLIERS = {3: 0.52, 4: 0.62, 5: 0.67, 6: 0.72, 7: 0.75, 8: 0.78, 9: 0.81, 10: 0.83, 15: 0.90, 20: 0.95}
LEAST_TESTS = {"each": 1, "morth": 2, "characteristic": 1, "pwl": 3}
Rule = Callable[[Sequence[float], float, float, Specification, Working], tuple[float, bool]]


def mean_and_sd(values: Sequence[float], spec: Specification, work: Working) -> tuple[float, float | None]:
    n, total = len(values), math.fsum(values)
    mean = total / n
    work.step("mean compaction", "{mean:percent} = {ΣR:percent} / {n:count}", mean / 100, total / 100, n)
    if n < 2:
        return mean, None
    squares = math.fsum((value - mean) ** 2 for value in values)
    divisor = "{n:count}" if spec.sd_divisor == "n" else "({n:count} − 1)"
    sd = math.sqrt(squares / (n if spec.sd_divisor == "n" else n - 1))
    work.step("standard deviation", "{s:points} = √({Σ(R − mean)²} / " + divisor + ")", sd / 100, squares, n)
    return mean, sd


def morth(values: Sequence[float], mean: float, sd: float, spec: Specification, work: Working) -> tuple[float, bool]:
    least, n = spec.min_compaction_pct or 0, len(values)
    required = least + (1.65 - 1.65 / math.sqrt(n)) * sd
    formula = "{required:percent} = {specified:percent} + (1.65 − 1.65 / √{n:count}) × {s}"
    work.step("mean that the lot needs", formula, required / 100, least / 100, n, sd)
    return required, exact(mean) >= exact(required)


def characteristic(
    values: Sequence[float], mean: float, sd: float, spec: Specification, work: Working
) -> tuple[float, bool]:
    if len(values) < 3:
        value = min(values)
        work.say("characteristic value", "with one or two tests the lower counts", f"{value:.2f} %")
    else:
        k = list(MULTIPLIERS.values())[bisect_right(list(MULTIPLIERS), len(values)) - 1]
        value = mean - k * sd
        work.step("characteristic value", "{Q:percent} = {mean:percent} − {k} × {s}", value / 100, mean / 100, k, sd)
    return value, as_judged(spec, value) >= exact(spec.min_compaction_pct or 0)


def _within(margin: float, sd: float, n: int, side: str, work: Working) -> float:
    from scipy.special import betainc

    if sd < 1e-9:
        within = 100.0 if round(margin, 9) >= 0 else 0.0
        work.say(f"percent within the {side} limit", "every test has the same value", f"{within:g} %")
        return within
    q = work.step(f"quality index, {side} limit", "{Q} = {margin} / {s}", margin / sd, margin, sd)
    x = min(max(0.5 - q * math.sqrt(n) / (2 * (n - 1)), 0.0), 1.0)
    work.step(
        "its place on the beta distribution",
        "{x} = ½ − {Q} × √{n:count} / (2 × ({n:count} − 1)), kept within 0 to 1",
        x,
        q,
        n,
    )
    a = n / 2 - 1
    return 100 * work.step(
        f"percent within the {side} limit", "{P:percent} = 1 − I({x}; {a}, {a})", 1 - float(betainc(a, a, x)), x, a
    )


def pwl(values: Sequence[float], mean: float, sd: float, spec: Specification, work: Working) -> tuple[float, bool]:
    within = _within(mean - (spec.min_compaction_pct or 0), sd, len(values), "lower", work)
    if spec.max_compaction_pct:
        lower, upper = within, _within(spec.max_compaction_pct - mean, sd, len(values), "upper", work)
        within = max(lower + upper - 100, 0.0)
        work.step(
            "percent within both",
            "{PWL:percent} = {PL:percent} + {PU:percent} − 100 %",
            within / 100,
            lower / 100,
            upper / 100,
        )
    return within, exact(within) >= exact(spec.min_pwl_pct or 0)


# Each rule, the key of its figure, and how a shortfall is told.
RULES: dict[str, tuple[Rule, str, str]] = {
    "morth": (
        morth,
        "required_mean_pct",
        "The mean of {mean:.2f} % is below the {figure:.2f} % that this scatter requires.",
    ),
    "characteristic": (
        characteristic,
        "characteristic_pct",
        "The characteristic value of {figure:.2f} % is below {least:g} %.",
    ),
    "pwl": (pwl, "pwl_pct", "{figure:.2f} % is within limits, and at least {pwl:g} % must be."),
}
