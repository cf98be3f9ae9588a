"""The compactive effort that a text or a curve speaks of, where it names no standard that is known."""

import re
from functools import lru_cache

from soilcompact.lab.readings import LabTest
from soilcompact.lab.standards import MODIFIED_FROM_KJ_M3

# "Heavy" and "standard" name an effort only beside one of these, since a clay may be heavy and a count standard.
OF_COMPACTION = r"(proctor|effort|compacti\w+|rammer|hammer|energy|energia|aashto|mdd|max\w*|curve)"
BETWEEN = r"\W+((type|method|used|standard|dry|density)\W+)*"
OF_PLANT = r"(?! (equipment|plant|roller|near|around|only))"


def _named(words: str) -> str:
    before, after = rf"\b({words})\W*{OF_COMPACTION}\b{OF_PLANT}", rf"\b{OF_COMPACTION}{BETWEEN}({words})\b"
    return rf"{before}|{after}(?! *(:|count|dev))|% ?(of )?({words})\b"


def _by_rammer(masses: str) -> str:
    mass = rf"\b({masses}) ?(kg|lbs?)\b"
    return rf"{mass}\W*{OF_COMPACTION}|({OF_COMPACTION}|\bbs|method).*{mass}|^{mass}$"


# For each effort: its words, its rammers, and its standards and their short forms.
MODIFIED = re.compile(
    "|".join(
        (
            _named(r"mod|modifi\w*|heavy|pesad[oa]"),
            _by_rammer(r"4[.,][59]\d*|10"),
            r"^mod(ified)?[\W\d]*$",
            r"\bd[ -]?1557|\bt[ -]?180\b|\bopm\b|\bm[ms]dd\b|5\.2\.1\b|2720\W*(part\W*)?(8|viii)\b",
        )
    )
)
STANDARD = re.compile(
    "|".join(
        (
            _named(r"standard|std|normal|light|est[aá]ndar"),
            _by_rammer(r"2[.,][4-7]\d*|5\.5"),
            r"\bd[ -]?698|\bt[ -]?99\b|\bopn\b|\bs[mp]m?dd\b|5\.1\.1\b|2720\W*(part\W*)?(7|vii)\b",
        )
    )
)
# In "Compaction standard: modified" the word is a label.
STANDARD_AS_A_LABEL = re.compile(r"(?:(?<=compaction)|(?<=proctor)) standard\b(?=\W+(mod|heavy|astm|aashto))")
VIBRATING = re.compile(r"\bvibro\b|vibrat\w* hammer")
ENERGY = re.compile(r"(\d[\d,]*)(?:\.\d+)? ?(kj|kn\W?m|ft)")
KJ_M3_IN_A_FOOT_POUND_A_CUBIC_FOOT = 0.04788
# The details of a curve in which a laboratory may name its effort.
DETAILS = ("effort", "method", "rammer_type")


def _effort_by_energy(words: str) -> str | None:
    match = ENERGY.search(words)
    if not match or "effort" not in words:
        return None
    energy = float(match[1].replace(",", ""))
    if match[2] == "ft":
        energy *= KJ_M3_IN_A_FOOT_POUND_A_CUBIC_FOOT
    return "modified" if energy > MODIFIED_FROM_KJ_M3 else "standard"


@lru_cache(maxsize=4096)
def effort_in(text: str) -> str | None:
    """Return the one effort that a text names. A text that offers a choice names none.

    >>> effort_in("Max. dry density, Std Proctor"), effort_in("95 % of ASTM D1557"), effort_in("Effort: 600 kJ/m3")
    ('standard', 'modified', 'standard')
    >>> effort_in("D698 / D1557"), effort_in("Standard count"), effort_in("Heavy clay, lime modified")
    (None, None, None)
    """
    words = STANDARD_AS_A_LABEL.sub("", text[:300].lower().replace("_", " "))
    patterns = {"standard": STANDARD, "modified": MODIFIED, "vibrating": VIBRATING}
    named = [effort for effort, pattern in patterns.items() if pattern.search(words)]
    if len(named) == 1:
        return named[0]
    return None if named else _effort_by_energy(words)


def effort_of_curve(test: LabTest) -> str | None:
    if test.standard and test.standard.effort:
        return test.standard.effort
    for name in DETAILS:
        if effort := effort_in(f"effort {test.details.get(name, '')}"):
            return effort
    return effort_in(test.id)
