"""A specification from a preset or a file, and the arguments that amend it."""

import re
from typing import Any

from soilcompact.api.arguments import FilePath, settings_file
from soilcompact.api.described import described
from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Given
from soilcompact.core.rounding import percent
from soilcompact.core.wording import argument, as_typed
from soilcompact.field.spec_tables import (
    MIN_ABSOLUTE_POINTS,
    MIN_ABSOLUTE_SHARE,
    merged,
    preset_table,
    presets,
    spec_from_table,
    with_parent,
)
from soilcompact.field.specs import Specification, has_requirement
from soilcompact.reports.catalogue_view import Specifications

LIMITS = ("min_compaction", "max_air_voids", "min_saturation", "min_relative_density", "min_pwl")


def window_entry(text: str) -> dict[str, list[float]]:
    """The window -2:2 is in points, and -20%:20% is a share of the optimum."""
    number, plain = r"\s*([-+]?\d{1,3}(?:\.\d+)?)\s*(%?)\s*", text.replace("−", "-")
    plain = re.sub(r"^\s*(?:±|\+/?-)\s*(.*)", r"-\1:\1", plain)
    match = re.fullmatch(rf"{number}(?::|\.\.|to){number}", plain)
    low, high = (float(match[1]), float(match[3])) if match else (1, 0)
    is_share = bool(match and (match[2] or match[4]))
    if low > high or low >= (MIN_ABSOLUTE_SHARE if is_share else MIN_ABSOLUTE_POINTS):
        raise InputError(
            f"{argument('moisture_window')} needs a low and a high offset from the optimum, such as -2:2, "
            f"not {quoted(text)}."
        )
    if is_share and max(-low, high) <= 5:
        raise InputError(
            f"{as_typed('moisture_window', quoted(text))} would be a share of the optimum's value, as in -20%:20%. "
            f"For percentage points write {low:g}:{high:g}."
        )
    return {"moisture_window_of_optimum_pct" if is_share else "moisture_window_pct": [low, high]}


def specification_of(given: Given) -> Specification:
    """A preset or a file, with the other arguments on top."""
    table: dict[str, Any] = {}
    place = "The specification"
    if own := settings_file(given.raw.get("spec")):
        table, place = {"id": own[1]} | with_parent(own[0], own[2]), own[2]
    elif "spec" in given:
        table = preset_table(str(given.raw["spec"]))
    changes: dict[str, Any] = {f"{name}_pct": percent(given[name]) for name in LIMITS if name in given}
    changes |= {name: given.choice(name) for name in ("lot_rule", "rounding") if name in given}
    if "moisture_window" in given:
        changes |= window_entry(":".join(given.texts("moisture_window")))
    if table and changes:
        changes["name"] = f"{table.get('name', table['id'])}, amended"
    if maximum := given.choice("maximum"):
        changes["maximum"] = maximum
    spec = spec_from_table(merged(table, changes), place if own else None)
    if table and not has_requirement(spec):
        raise InputError(f"{place} requires nothing. Add a key such as min_compaction_pct = 95.")
    return spec


@described
def specs(spec: FilePath | None = None) -> Specifications:
    """List the acceptance specifications, or show one.

    >>> specs("morth-subgrade").specs[0].min_compaction_pct
    97.0
    """
    return Specifications(tuple(specification_of(Given({"spec": name})) for name in ([spec] if spec else presets())))
