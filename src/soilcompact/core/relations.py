"""Phase relations. Densities are kg/m³ and ratios are fractions."""

WATER_DENSITY = 1000.0
# With no Gs given, only a reading that even these solids could not give is called impossible.
HEAVIEST_ORDINARY_GS = 2.9
GS_RANGE = (1.0, 5.5)
DRY_DENSITY_RANGE = (400.0, 3200.0)
HIGHEST_WATER_CONTENT = 2.5


def void_ratio(dry: float, gs: float, water: float = WATER_DENSITY) -> float:
    """e = Gs·ρw/ρd − 1

    >>> round(void_ratio(1570, 2.65), 3)
    0.688
    """
    return gs * water / dry - 1


def saturation(dry: float, w: float, gs: float, water: float = WATER_DENSITY) -> float | None:
    """S = w·Gs/e, or None where the soil would have no voids.

    >>> round(saturation(1760, 0.145, 2.68), 3)
    0.743
    """
    e = gs * water / dry - 1
    return w * gs / e if e > 0 else None


def air_voids(dry: float, w: float, gs: float, water: float = WATER_DENSITY) -> float:
    """na = 1 − ρd·(1/Gs + w)/ρw, the air's share of the whole volume.

    >>> round(air_voids(1760, 0.145, 2.68), 3)
    0.088
    """
    return 1 - dry * (1 / gs + w) / water


def dry_at_saturation(w: float, gs: float, s: float = 1.0, water: float = WATER_DENSITY) -> float:
    """ρd = Gs·ρw/(1 + w·Gs/S); S = 1 is the zero-air-voids line.

    >>> round(dry_at_saturation(0.128, 2.68, 0.9))
    1940
    """
    return gs * water / (1 + w * gs / s)


def dry_at_air_voids(w: float, gs: float, na: float, water: float = WATER_DENSITY) -> float:
    """ρd = (1 − na)·Gs·ρw/(1 + w·Gs)

    >>> round(dry_at_air_voids(0.128, 2.68, 0.1))
    1796
    """
    return (1 - na) * gs * water / (1 + w * gs)


def water_at_air_voids(dry: float, gs: float, na: float = 0.0, water: float = WATER_DENSITY) -> float:
    """w = (1 − na)·ρw/ρd − 1/Gs, the wettest that soil can be at this density and air voids.

    >>> round(water_at_air_voids(1795.9, 2.68, 0.1), 3)
    0.128
    """
    return (1 - na) * water / dry - 1 / gs
