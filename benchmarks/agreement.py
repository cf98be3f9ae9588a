"""Our peaks against the laboratories' own: python benchmarks/agreement.py DELIVERY.ags...

Exits 1 if under 80 % agree by the default curve.
"""

import sys

import soilcompact
from soilcompact.core.given import glossary
from soilcompact.lab.results import used_points


def can_be_compared(test: soilcompact.ProctorTest) -> bool:
    """The laboratory states a result, and four or more water contents have their densest inside the range."""
    points = used_points(test)
    contents = sorted({w for w, _ in points})
    if not (test.lab and test.lab.mdd_kg_m3 and test.lab.omc_pct and len(contents) >= 4):
        return False
    means = [sum(ds := [dry for at, dry in points if at == w]) / len(ds) for w in contents]
    return means.index(max(means)) not in (0, len(means) - 1)


def agrees(test: soilcompact.ProctorTest) -> bool:
    """Within one reporting step of 0.01 Mg/m³, and one point of water."""
    steps = round(test.mdd_kg_m3 / 1000, 2) - round(test.lab.mdd_kg_m3 / 1000, 2)
    return round(abs(steps) * 100) <= 1 and abs(test.omc_pct - test.lab.omc_pct) <= 1


def share_agreeing(files: list[str], fit: str) -> float:
    compared = list(filter(can_be_compared, soilcompact.proctor(*files, fit=fit).tests))
    answered = [test for test in compared if test.status == "ok"]
    agreeing = sum(map(agrees, answered))
    low = sum(test.mdd_kg_m3 < max(dry for _, dry in used_points(test)) - 5 for test in answered)
    print(
        f"{fit:9} {len(answered)} of {len(compared)} answered, {agreeing} agree ({agreeing / len(compared):.1%}), "
        f"{low} over 0.005 Mg/m³ below a measured point"
    )
    return agreeing / len(compared)


if __name__ == "__main__":
    default, *_ = [share_agreeing(sys.argv[1:], fit) for fit in glossary()["fit"]["choices"]]
    sys.exit(default < 0.8)
