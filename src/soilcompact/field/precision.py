"""How far a written figure may be from the value that it was rounded from."""

from functools import lru_cache

from soilcompact.core.units import unit_named

# The steps that densities are written to, coarsest first.
DENSITY_STEPS = (("pcf", 1), ("kN/m³", 0.1), ("kg/m³", 10), ("pcf", 0.1), ("kN/m³", 0.01))


def _is_multiple(value: float, step: float) -> bool:
    return abs(value / step - round(value / step)) < 1e-6


@lru_cache(maxsize=4096)
def density_rounding(density: float) -> float:
    """Return half the coarsest step that this density may have been written to, in kg/m³.

    >>> density_rounding(1850.0), density_rounding(1853.0)
    (5.0, 0.5)
    """
    for symbol, count in DENSITY_STEPS:
        step = count * unit_named(symbol).size
        if _is_multiple(density, step):
            return step / 2
    return 0.5


def percent_rounding(value_pct: float) -> float:
    """
    >>> percent_rounding(96.0), percent_rounding(96.5), percent_rounding(96.3)
    (0.5, 0.25, 0.05)
    """
    for step in (1, 0.5):
        if _is_multiple(value_pct, step):
            return step / 2
    return 0.05


def rounds_to(density: float, written: float) -> bool:
    return abs(density - written) <= density_rounding(written) + 1e-6
