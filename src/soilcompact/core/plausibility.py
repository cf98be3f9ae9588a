"""Whether a density and a water content can belong to a soil. The laboratory and the field share these checks."""

from soilcompact.core.relations import (
    DRY_DENSITY_RANGE,
    HEAVIEST_ORDINARY_GS,
    HIGHEST_WATER_CONTENT,
    dry_at_saturation,
)
from soilcompact.core.steps import Working, pct

# Solids of Gs 3.5 and their water overfilling the volume by 15 % is past any error in Gs or in weighing.
DENSEST_SOLIDS, MOST_OVERFILL = 3500.0, 1.15


def why_implausible(dry: float | None, w: float | None, work: Working) -> str | None:
    if w is not None and not 0 <= w <= HIGHEST_WATER_CONTENT:
        return f"no compacted soil has a water content of {pct(w)}"
    if dry is None:
        return None
    if not DRY_DENSITY_RANGE[0] <= dry <= DRY_DENSITY_RANGE[1]:
        return f"no compacted soil has a dry density of {work.density(dry)}"
    if w is not None and dry / DENSEST_SOLIDS + dry * w / 1000 > MOST_OVERFILL:
        return f"soil at {work.density(dry)} has no room for {pct(w)} water"
    return None


def why_above_saturation(dry: float, w: float, gs: float | None, water: float, work: Working) -> str | None:
    line = dry_at_saturation(w, gs or HEAVIEST_ORDINARY_GS, 1.0, water)
    if dry <= line * (1 + 1e-9):
        return None
    solids = f"for Gs {gs:.2f}" if gs else f"even for Gs {HEAVIEST_ORDINARY_GS}"
    return (
        f"dry density {work.density(dry)} at {pct(w)} water is above the zero-air-voids line "
        f"({work.density(line)} {solids})"
    )
