"""How well `one-point` finds the peak of real curves: python benchmarks/one_point.py DELIVERY.ags...

Each file in turn is left out of the family, and every specimen of its curves is tried. The truth is the peak of the
specimen's own full curve. Exits 1 if a target is missed. One JSON file may stand for all the deliveries, as a list of
{"file": source, "points": [[water %, dry density Mg/m³], ...]}.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

import soilcompact
from soilcompact.lab.family import DRIEST, WETTEST, family_of
from soilcompact.lab.results import used_points

# Mean errors, in Mg/m³ and points of water.
TARGETS = (0.02, 0.7)


def curves_in(path: Path) -> list[dict]:
    if path.suffix == ".json":
        return json.loads(path.read_text(encoding="utf-8"))
    points = ([(p.w_pct, (p.dry_density_kg_m3 or 0) / 1000) for p in t.points] for t in soilcompact.proctor(path).tests)
    return [{"file": path.name, "points": pairs} for pairs in points]


def reduced(curves: list[dict]) -> soilcompact.ProctorResult:
    rows = [
        {"test": f"C{number}", "water content (%)": w, "dry density (Mg/m3)": dry}
        for number, curve in enumerate(curves)
        for w, dry in curve["points"]
        if w and dry
    ]
    return soilcompact.proctor(rows)


class Trial(NamedTuple):
    is_proper: bool
    # Why the specimen was refused, or else the error of its peak and the error stated, in Mg/m³ and points.
    refusal: str | None
    error: tuple[float, float] = (0, 0)
    stated: tuple[float, float] = (0, 0)


def trials(curves: list[dict]) -> list[Trial]:
    peaked = [(curves[int(test.id[1:])]["file"], test) for test in reduced(curves).tests if test.status == "ok"]
    found = []
    for source in sorted({name for name, _ in peaked}):
        family, (omc_error, mdd_error) = family_of([test for name, test in peaked if name != source])
        for test in (test for name, test in peaked if name == source):
            for w, dry in used_points(test):
                is_proper, peak = DRIEST <= w * 100 / test.omc_pct <= WETTEST, family.peak_through(w, dry)
                if isinstance(peak, str):
                    found.append(Trial(is_proper, peak))
                else:
                    error = ((peak[1] - test.mdd_kg_m3) / 1000, peak[0] * 100 - test.omc_pct)
                    found.append(Trial(is_proper, None, error, (mdd_error / 1000, omc_error * 100)))
    return found


def report(title: str, tried: list[Trial]) -> np.ndarray:
    """Prints the figures, and returns the mean errors."""
    answered = [trial for trial in tried if not trial.refusal]
    errors, stated = np.array([trial.error for trial in answered]), np.array([trial.stated for trial in answered])
    refusals = Counter(trial.refusal for trial in tried if trial.refusal)
    print(f"{title}: {len(tried)} tried, {len(answered)} answered, refused {dict(refusals)}")
    figures = {
        "mean error": np.abs(errors).mean(axis=0),
        "bias": errors.mean(axis=0),
        "root-mean-square error": np.sqrt((errors**2).mean(axis=0)),
        "stated error": np.sqrt((stated**2).mean(axis=0)),
    }
    for name, (mdd, omc) in figures.items():
        print(f"  {name:24} {mdd:6.3f} Mg/m³  {omc:5.2f} points")
    for times in (1, 2):
        mdd, omc = (np.abs(errors) <= times * stated).mean(axis=0)
        print(f"  within {times} × stated error  {mdd:6.0%}        {omc:5.0%}")
    return figures["mean error"]


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    everything_tried = trials([curve for name in sys.argv[1:] for curve in curves_in(Path(name))])
    proper = report("Specimens at 80 to 100 % of their optimum", [one for one in everything_tried if one.is_proper])
    report("Every specimen, however wet or dry", everything_tried)
    sys.exit(bool((proper > TARGETS).any()))
