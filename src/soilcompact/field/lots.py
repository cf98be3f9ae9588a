"""A lot's verdict from its tests."""

from collections.abc import Sequence
from typing import Any, Literal

from soilcompact.core.errors import listed
from soilcompact.core.rounding import round_up
from soilcompact.core.steps import Working
from soilcompact.field.lot_rules import LEAST_TESTS, RULES, mean_and_sd
from soilcompact.field.results import FieldTest, Lot
from soilcompact.field.specs import Specification, has_requirement
from soilcompact.field.verdict import FAILURES, READING_DOUBTS

# The only failures that a statistical rule can outweigh.
DENSITY_FAILURES = {"low-compaction", "high-compaction"}


def _errors(test: FieldTest) -> set[str]:
    return {finding.code for finding in test.findings if finding.severity == "error"}


def _counts(test: FieldTest) -> bool:
    if test.verdict is None:
        return not _errors(test) & (READING_DOUBTS | {"above-saturation", "above-maximum"})
    return test.verdict in ("pass", "fail")


def _tests_required(tests: Sequence[FieldTest], spec: Specification, work: Working) -> int:
    required = max(spec.min_tests or 1, LEAST_TESTS[spec.lot_rule])
    area = max((test._reading.lot_area or 0 for test in tests), default=0)
    if spec.area_per_test_m2 and area:
        formula = "{n} = {lot:area} / {area a test:area}"
        by_area = work.step(
            "tests that the area needs", formula, area / spec.area_per_test_m2, area, spec.area_per_test_m2
        )
        return max(required, round_up(by_area))
    if spec.area_per_test_m2:
        work.find(
            "not-determined",
            "note",
            'The number of tests is not checked against the area. Give --lot-area, or a "lot area" column.',
        )
    return required


def _by_rule(values: list[float], spec: Specification, work: Working) -> tuple[dict[str, Any], bool]:
    """The lot's figures, and whether its statistical rule fails it."""
    mean, sd = mean_and_sd(values, spec, work) if values else (None, None)
    figures = {"mean_pct": mean, "sd_pct": sd, "min_pct": min(values, default=None)}
    if spec.lot_rule == "each" or mean is None or len(values) < LEAST_TESTS[spec.lot_rule]:
        return figures, False
    rule, key, shortfall = RULES[spec.lot_rule]
    figures[key], is_met = rule(values, mean, sd or 0.0, spec, work)
    work.say("lot rule", spec.lot_rule, "met" if is_met else "not met")
    if not is_met:
        message = shortfall.format(mean=mean, figure=figures[key], least=spec.min_compaction_pct, pwl=spec.min_pwl_pct)
        work.find("low-compaction", "error", f"{message} Rework the weakest places and retest.")
    return figures, not is_met


def _names(tests: Sequence[FieldTest]) -> str:
    return listed(test.id for test in tests)


def judge_lot(name: str | None, tests: Sequence[FieldTest], spec: Specification, work: Working) -> Lot:
    current = [test for test in tests if not test.replaced_by]
    counted = [test for test in current if _counts(test)]
    values = [test.compaction_pct for test in counted if test.compaction_pct is not None]
    figures, fails = _by_rule(values, spec, work)
    failed = [test for test in current if test.verdict == "fail"]
    # A low density that the statistics outweigh must still have had its other requirements checked.
    unsettled = [
        t
        for t in current
        if t.verdict in ("suspect", "incomplete") or (t.verdict == "fail" and "missing-reading" in _errors(t))
    ]
    verdict: Literal["pass", "fail", "incomplete"] | None = None
    required = None
    if has_requirement(spec):
        required = _tests_required(tests, spec, work)
        decisive = (
            failed if spec.lot_rule == "each" else [t for t in failed if _errors(t) & (FAILURES - DENSITY_FAILURES)]
        )
        if decisive:
            excuse = "" if spec.lot_rule == "each" else " A statistical rule on density excuses no other failure."
            work.find("open-failures", "error", f"Failed, with no passing retest: {_names(decisive)}.{excuse}")
        if unsettled:
            work.find(
                "open-doubts",
                "error",
                f"The lot cannot pass until these suspect or incomplete tests are settled: {_names(unsettled)}.",
            )
        if len(counted) < required:
            work.find(
                "too-few-tests",
                "error",
                f"The lot needs {required} sound test{'s' * (required > 1)} and has {len(counted)}.",
            )
        verdict = "fail" if fails or decisive else "incomplete" if unsettled or len(counted) < required else "pass"
        if verdict == "pass" and failed:
            work.find(
                "open-failures",
                "note",
                f"The lot passes on its statistics, although these are outside the limit: {_names(failed)}.",
            )
    work.findings += dict.fromkeys(f for test in current for f in test.findings if f.code == "wrong-effort")
    return Lot(
        id=name,
        rule=spec.lot_rule,
        n=len(values) or len(counted),
        tests_required=required,
        open_failures=tuple(test.id for test in current if test.verdict not in ("pass", None)),
        verdict=verdict,
        findings=tuple(work.findings),
        steps=tuple(work.steps),
        **figures,
    )
