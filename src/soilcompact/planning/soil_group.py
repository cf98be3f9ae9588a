"""A soil's USCS group: as named, or from its grading and Atterberg limits."""

import re
from collections.abc import Collection

from soilcompact.core.errors import InputError, unknown_name
from soilcompact.core.given import Given

GRADING = ("fines", "sand", "gravel", "d10", "d30", "d60", "non_plastic", "organic")
FIRST_SIZES = ("d10", "d30", "d60")


def _limits(given: Given, fines: float) -> tuple[float, float]:
    """Liquid and plastic limits in percent, moved where geolysis would misplace them on the plasticity chart."""
    if "non_plastic" in given or (fines < 5 and "liquid_limit" not in given):
        liquid = plastic = (given.get("liquid_limit") or 0.3) * 100
    else:
        given.need("liquid_limit", "plastic_limit", why="for the fines, or --non-plastic")
        liquid, plastic = round(given["liquid_limit"] * 100, 9), round(given["plastic_limit"] * 100, 9)
    if plastic > liquid:
        raise InputError("--plastic-limit is above --liquid-limit. They may be swapped; if not, give --non-plastic.")
    # Its A-line runs on below a plasticity index of 4, where every soil is a silt.
    return (max(liquid, 30),) * 2 if liquid - plastic < 4 else (liquid, plastic)


def _classify(given: Given) -> str:
    from geolysis.soil_classifier import create_uscs_classifier

    given.need("fines", why="with the rest of the grading, or name the group with --uscs")
    fines = round(given["fines"] * 100, 9)
    if fines < 50 and "sand" not in given and "gravel" not in given:
        given.one_of("sand", "gravel")
    sand, gravel = (round(given[name] * 100, 9) if name in given else None for name in ("sand", "gravel"))
    total = fines + (sand or 0) + (gravel or 0)
    if total > 101 or (sand is not None and gravel is not None and total < 99):
        raise InputError(f"--fines, --sand and --gravel add up to {total:g} %. They must make 100.")
    sizes = {f"d_{name[1:]}": given[name] * 1000 for name in FIRST_SIZES if name in given}
    if sizes:
        given.need(*FIRST_SIZES)
        if sorted(sizes.values()) != list(sizes.values()):
            raise InputError("--d10, --d30 and --d60 must rise in that order. Check them.")
    liquid, plastic = _limits(given, fines)
    if "organic" in given and fines >= 50:
        return "OH" if liquid >= 50 else "OL"
    sand = max(100 - fines - (gravel or 0), 0) if sand is None else sand
    # USCS counts exactly 50 % of fines as fine-grained, and geolysis as coarse.
    symbol = create_uscs_classifier(liquid, plastic, fines + 1e-6 * (fines == 50), sand, **sizes).classify().symbol
    if "," in symbol:
        message = (
            f"Without --d10, --d30 and --d60 the soil is {symbol.replace(',', ' or ')}. It is taken as poorly graded."
        )
        given.work.find("value-assumed", "warning", message)
    group = {"ML-CL": "CL-ML", "SM-SC": "SC-SM", "GM-GC": "GC-GM"}.get(symbol, symbol).split(",")[-1]
    if group in ("SC", "GC") and liquid - plastic <= 7:
        group = f"{group}-{group[0]}M"
    return str(group)


def soil_group(given: Given, known: Collection[str]) -> str:
    if (text := given.text("uscs")) is None:
        group = _classify(given)
        given.work.say("soil group", "USCS, from the grading and the limits", group)
        return group
    given.refuse(*GRADING, why="with --uscs")
    parts = re.split(r"[-/ _]+", text.upper())
    if len(parts) > 2 or not all(part in known for part in parts):
        raise unknown_name("USCS group", text, known, "--uscs")
    return "-".join(parts)
