"""A specification in words."""

from soilcompact.core.display import Display
from soilcompact.core.errors import listed
from soilcompact.core.wording import by_face
from soilcompact.field.results import FieldResult
from soilcompact.field.specs import ROUNDINGS, Limits, Specification, has_requirement, zone_title
from soilcompact.field.stated import NO_LIMIT
from soilcompact.lab.standards import standard_named
from soilcompact.reports.blocks import Facts, Paragraph

RULES = {
    "each": "every test passes, or its retest does",
    "mean": "mean ≥ specified",
    "morth": "mean ≥ specified + (1.65 − 1.65/√n)·s",
    "characteristic": "mean − k·s ≥ specified",
    "pwl": "percent within limits",
}
OVERSIZE = {"correct-lab": "the laboratory value is corrected up", "correct-field": "the field value is corrected down"}


def _maximum_of(limits: Limits) -> str:
    if limits.standard:
        return standard_named(limits.standard).name.removesuffix(" method A")
    return f"the {limits.effort} maximum" if limits.effort else "the maximum"


def _window(low: float, high: float) -> str:
    if low == -NO_LIMIT:
        return f"at most {high:+g}"
    return f"at least {low:+g}" if high == NO_LIMIT else f"{low:+g} to {high:+g}"


def requirements(limits: Limits) -> list[tuple[str, str]]:
    rows = []
    ends = (("at least", limits.min_compaction_pct), ("at most", limits.max_compaction_pct))
    if compaction := listed(f"{words} {limit:g} %" for words, limit in ends if limit):
        rows.append(("Compaction", f"{compaction} of {_maximum_of(limits)}"))
    if window := limits.moisture_window_pct:
        rows.append(("Water", f"{_window(*window)} percentage points from the optimum"))
    if window := limits.moisture_window_of_optimum_pct:
        rows.append(("Water", f"within {_window(*window)} % of the optimum's value"))
    if limits.max_air_voids_pct is not None:
        rows.append(("Air voids", f"at most {limits.max_air_voids_pct:g} %"))
    if limits.min_saturation_pct:
        rows.append(("Saturation", f"at least {limits.min_saturation_pct:g} %"))
    if limits.min_relative_density_pct:
        rows.append(("Relative density", f"at least {limits.min_relative_density_pct:g} %"))
    return rows


def limits_in_brief(limits: Limits) -> list[str]:
    """Return every limit but the minimum compaction, in few enough letters for a table's cell."""
    figures = {
        "≤ {:g} %": limits.max_compaction_pct,
        "Dr ≥ {:g} %": limits.min_relative_density_pct,
        "air ≤ {:g} %": limits.max_air_voids_pct,
        "sat. ≥ {:g} %": limits.min_saturation_pct,
    }
    texts = [words.format(limit) for words, limit in figures.items() if limit is not None]
    if window := limits.moisture_window_pct:
        texts.append(f"w {_window(*window)}")
    if window := limits.moisture_window_of_optimum_pct:
        texts.append(f"{_window(*window)} % of OMC")
    return texts


def _zone_rows(spec: Specification) -> list[tuple[str, str]]:
    rows = []
    for zone in spec.zones:
        limits = "; ".join(f"{title.lower()} {text}" for title, text in requirements(zone))
        rows.append((f"Zone: {zone_title(zone)}", limits or f"against {_maximum_of(zone)}"))
    return rows


def _lot_rule(spec: Specification) -> str:
    rule = RULES[spec.lot_rule]
    if spec.min_pwl_pct:
        rule += f" at least {spec.min_pwl_pct:g} %"
    if spec.k is not None:
        rule += f", with k = {spec.k:g}"
    if spec.sd_divisor == "n":
        rule += ", s with divisor n"
    if spec.min_single_pct and spec.lot_rule != "each":
        rule += f", and no test below {spec.min_single_pct:g} %"
    return rule


def _frequency(spec: Specification, display: Display) -> str:
    counts = [f"at least {spec.min_tests}"] if spec.min_tests else []
    for size, kind in ((spec.area_per_test_m2, "area"), (spec.volume_per_test_m3, "volume")):
        if size:
            figure, _, unit = display.show(size, kind).partition(" ")
            counts.append(f"one for each {figure.rstrip('0').rstrip('.') if '.' in figure else figure} {unit}")
    if spec.tests_per_lift:
        counts.append(f"{spec.tests_per_lift} in each lift")
    return listed(counts)


def _rounding(spec: Specification) -> str:
    step, ties = ROUNDINGS[spec.rounding]
    if not step:
        return "none"
    return f"to {step:g} %, ties {'up' if ties == 'up' else 'to even'}"


def spec_facts(spec: Specification, display: Display) -> Facts:
    if not has_requirement(spec):
        hint = by_face(command="; see --spec and --min-compaction", form="")
        return Facts([("Requirement", f"none given, so there are no verdicts{hint}")])
    rows = [
        ("Limits", "those that the log states for each test" if spec.limits_from_log else ""),
        *requirements(spec),
        *_zone_rows(spec),
        ("Lot rule", _lot_rule(spec)),
        ("Tests per lot", _frequency(spec, display)),
        ("Maximum", "our reading of each curve, and not the certified one" if spec.maximum == "fitted" else ""),
        ("Rounding", _rounding(spec)),
        ("Oversize", OVERSIZE[spec.oversize]),
        ("Not confirmed", listed(key.removesuffix("_pct").replace("_", " ") for key in spec.unconfirmed)),
    ]
    return Facts([(title, text) for title, text in rows if text])


def in_a_paragraph(facts: Facts) -> Paragraph:
    return Paragraph(" ".join(f"{title}: {text}." for title, text in facts.rows))


def judged_by(result: FieldResult) -> Facts:
    """Return the specification, and a word on the log's own requirement where that is the one that applied."""
    spec = result.specification
    rows = list(spec_facts(spec, result._display).rows)
    if not any(test.oversize_pct for test in result.tests):
        rows = [row for row in rows if row[0] != "Oversize"]
    applied = {t.required_pct for t in result.tests if t.stated and t.stated.required_pct == t.required_pct}
    if stricter := sorted(filter(None, applied - {spec.min_compaction_pct})):
        figures = listed((f"{figure:g}" for figure in stricter), "or")
        rows.insert(1, ("Log's own", f"at least {figures} %, which applies where the log says so"))
    return Facts(rows)
