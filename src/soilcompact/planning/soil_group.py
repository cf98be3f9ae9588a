"""A soil's USCS group: as named, or from its grading and Atterberg limits."""

import re
from collections.abc import Mapping
from typing import Any

from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.given import Given
from soilcompact.core.wording import argument, by_face

SIZES = ("d10", "d30", "d60")
GRADING = ("fines", "sand", "gravel", *SIZES, "non_plastic", "organic")
# IS 1498 has groups of intermediate plasticity, and some logs write a dual symbol the other way round.
OTHER_SYMBOLS = {"CI": "CL", "MI": "ML", "OI": "OL", "ML-CL": "CL-ML", "SM-SC": "SC-SM", "GM-GC": "GC-GM"}


def _percent(given: Given, name: str) -> float | None:
    return round(given[name] * 100, 9) if name in given else None


def _limits(given: Given, fines: float) -> tuple[float, float]:
    """Liquid and plastic limits in percent, moved where geolysis would misplace them on the plasticity chart."""
    if "non_plastic" in given:
        given.refuse("plastic_limit", why=f"with {argument('non_plastic')}")
    elif fines >= 5:
        otherwise = by_face(command="--non-plastic", form=f"tick {argument('non_plastic')}")
        given.need("liquid_limit", "plastic_limit", why=f"for the fines, or {otherwise}")
    liquid, plastic = _percent(given, "liquid_limit") or 0, _percent(given, "plastic_limit")
    if plastic is not None and plastic > liquid and "liquid_limit" in given:
        mend = by_face(command="give --non-plastic", form=f"tick {argument('non_plastic')}")
        raise InputError(
            f"{argument('plastic_limit')} is above {argument('liquid_limit')}. They may be swapped; if not, {mend}."
        )
    index = 0 if plastic is None else round(liquid - plastic, 9)
    over_a_line = round(index - 0.73 * (liquid - 20), 9)
    # Its hatched zone runs on below the A-line, and its A-line below an index of 4. Every soil there is a silt.
    if index < 4 or over_a_line < 0:
        return max(liquid, 30), max(liquid, 30)
    # USCS counts a soil on the A-line as a clay.
    return liquid, max(liquid - index - 0.02 * (over_a_line < 0.01), 0)


def _sizes(given: Given) -> dict[str, float]:
    """In mm, moved by a hair so that Cu and Cc count as well graded on their limits, as in USCS."""
    if not any(name in given for name in SIZES):
        return {}
    given.need(*SIZES)
    d10, d30, d60 = (given[name] * 1000 for name in SIZES)
    if not d10 <= d30 <= d60:
        raise InputError(
            f"{argument('d10')}, {argument('d30')} and {argument('d60')} must rise in that order. Check them."
        )
    given.work.step("coefficient of uniformity", "{Cu} = {D60} / {D10}", d60 / d10, d60, d10)
    formula = "{Cc} = {D30}² / ({D10} × {D60})"
    curvature = given.work.step("coefficient of curvature", formula, d30**2 / (d10 * d60), d30, d10, d60)
    return {"d_10": d10, "d_30": d30 * (1 + (1e-7 if curvature < 2 else -1e-7)), "d_60": d60 * (1 + 1e-9)}


def _shares(given: Given) -> tuple[float, float]:
    """Fines and sand in percent. Any two of the three shares give the third."""
    fines, sand, gravel = (_percent(given, name) for name in ("fines", "sand", "gravel"))
    total = (fines or 0) + (sand or 0) + (gravel or 0)
    if total > 101 or (None not in (fines, sand, gravel) and total < 99):
        raise InputError(
            f"{argument('fines')}, {argument('sand')} and {argument('gravel')} add up to {total:g} %. "
            "They must make 100."
        )
    if fines is None and (sand is None or gravel is None):
        given.need(
            "fines",
            why=f"with the rest of the grading, or name the group with {argument('uscs')} or {argument('aashto')}",
        )
    if fines is not None and fines < 50 and sand is None and gravel is None:
        given.one_of("sand", "gravel")
    rest = max(round(100 - total, 9), 0)
    return rest if fines is None else fines, rest if sand is None else sand


def _classify(given: Given, fines: float, sand: float) -> str:
    from geolysis.soil_classifier import create_uscs_classifier

    sizes, (liquid, plastic) = _sizes(given), _limits(given, fines)
    if "organic" in given:
        if fines >= 50:
            return "OH" if liquid >= 50 else "OL"
        message = "USCS has no group for a coarse soil with organic fines, and this advice ignores them. Test for them."
        given.work.find("unusual-value", "warning", message)
    # USCS counts exactly 50 % of fines as fine-grained, and geolysis as coarse.
    symbol: str = create_uscs_classifier(liquid, plastic, fines + 1e-6 * (fines == 50), sand, **sizes).classify().symbol
    if "," in symbol:
        message = (
            f"Without {argument('d10')}, {argument('d30')} and {argument('d60')} the soil is "
            f"{symbol.replace(',', ' or ')}. It is taken as poorly graded."
        )
        given.work.find("value-assumed", "warning", message)
    group = OTHER_SYMBOLS.get(symbol, symbol).split(",")[-1]
    return f"{group}-{group[0]}M" if group in ("SC", "GC") and round(liquid - plastic, 9) <= 7 else group


def _named(text: str, groups: Mapping[str, Any]) -> str:
    symbol = "-".join(re.split(r"[-–/ _]+", text.upper()))
    by_name = {entry["name"]: group for group, entry in groups.items()}
    group = by_name.get(" ".join(text.lower().split())) or OTHER_SYMBOLS.get(symbol, symbol)
    if group in groups:
        return group
    if re.match(r"A-?\d", symbol):
        raise InputError(f"{argument('uscs')}: {quoted(text)} is an AASHTO class. Give it as {argument('aashto')}.")
    if all(part in groups for part in symbol.split("-")):
        raise InputError(
            f"{argument('uscs')}: {quoted(text)} is not one group. Ask about {listed(symbol.split('-'))} in turn."
        )
    single = listed((group for group in groups if "-" not in group), "or", most=15)
    raise InputError(
        f"{argument('uscs')} needs a group's symbol, not {quoted(text)}. "
        f"Choose from {single}, or a dual one such as SP-SM; "
        f"or give the grading with {argument('fines')} and {argument('sand')}."
    )


def _limits_suit(name: str, given: Given) -> bool:
    """AASHTO parts its classes at a liquid limit of 40 and a plasticity index of 10; A-1 and A-3 are barely plastic."""
    liquid = _percent(given, "liquid_limit") or 0
    index = liquid - (_percent(given, "plastic_limit") or 0)
    # A-2-4 to A-2-7 have the limits of.
    number = name.removeprefix("A-").removeprefix("2-")[0]
    if number in ("1", "3"):
        return index <= 6
    if number == "8":
        return True
    needs_high_liquid_limit, needs_high_index = number in ("5", "7"), number in ("6", "7")
    return (liquid > 40) == needs_high_liquid_limit and (index > 10) == needs_high_index


def _from_aashto(text: str, classes: Mapping[str, str], given: Given) -> str:
    """The group index in brackets is left off. A-7 and its like are taken as their worst kind."""
    wanted = re.sub(r"\(\d+\)|[^a-z0-9]", "", text.lower())
    names = [name for name in classes if name.lower().replace("-", "").startswith(wanted)]
    if len(wanted) < 2 or not names:
        raise InputError(
            f"{argument('aashto')} needs a class, not {quoted(text)}. Choose from {listed(classes, 'or', most=15)}."
        )
    given.refuse("uscs", *GRADING, why=f"with {argument('aashto')}")
    name, group = names[-1], classes[names[-1]]
    if "liquid_limit" in given and "plastic_limit" in given and not _limits_suit(name, given):
        given.work.find("readings-differ", "warning", f"These limits are not those of {name}. Check both.")
    message = f"{name} is taken as {group}, its likeliest USCS group. The grading and the limits would settle it."
    given.work.find("value-assumed", "note", message)
    return group


def is_gravelly(given: Given) -> bool:
    """USCS says "with gravel" from 15 %."""
    if not given.has_any("fines", "sand", "gravel"):
        return False
    return round(100 - sum(_shares(given)), 9) >= 15


def soil_group(given: Given, groups: Mapping[str, Any], classes: Mapping[str, str]) -> str:
    if text := given.text("aashto"):
        return _from_aashto(text, classes, given)
    if (text := given.text("uscs")) is None:
        group = _classify(given, *_shares(given))
        given.work.say("soil group", "USCS, from the grading and the limits", group)
        return group
    given.refuse(*GRADING, why=f"with {argument('uscs')}")
    group = _named(text, groups)
    has_limits = group[0] in "CM" and "liquid_limit" in given and "plastic_limit" in given
    if has_limits and (by_limits := _classify(given, 100, 0)) != group:
        message = f"These limits are those of {by_limits}, but the advice is for {group}, as named. Check both."
        given.work.find("readings-differ", "warning", message)
    return group
