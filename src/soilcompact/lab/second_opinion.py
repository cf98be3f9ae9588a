"""Our reading of a curve beside the one that its file states."""

from soilcompact.core.rounding import exact
from soilcompact.core.steps import Working, pct
from soilcompact.lab.curve import Knots
from soilcompact.lab.oversize import Stones, to_whole
from soilcompact.lab.readings import LabTest

# kg/m³, and a fraction of water.
BELOW_MEASURED, MDD_DIFFERS, OMC_DIFFERS = 10, 20, 0.015
STONE_GS = 2.65


def _stones_explain(test: LabTest, mdd: float, work: Working) -> str | None:
    """Whether correcting for the stones on record brings our maximum near the laboratory's."""
    if test.lab_mdd is None or test.lab_mdd <= mdd:
        return None
    # Laboratories differ on whether the share on the finer sieve includes the coarser one.
    shares = {share for share in (*test.retained, sum(test.retained), test.oversize or 0) if 0 < share < 0.9}
    silent = Working(work.display, explain=False)
    gs = test.oversize_gs or test.gs or STONE_GS
    tried = [(to_whole(mdd, None, Stones(share, gs, 0, 1000), silent)[0], share) for share in shares]
    theirs = test.lab_mdd
    if tried:
        whole, share = min(tried, key=lambda pair: abs(pair[0] - theirs))
        if abs(whole - theirs) <= max(15, (theirs - mdd) / 3):
            return f"an unstated oversize correction: {pct(share)} of stones would give {work.density(whole)}"
    return None


def _likely_cause(test: LabTest, knots: Knots, mdd: float, work: Working) -> str:
    w, dry = knots
    if stones := _stones_explain(test, mdd, work):
        return stones
    if test.lab_omc is not None and not w[0] <= test.lab_omc <= w[-1]:
        return f"an optimum outside the tested range of {pct(w[0])} to {pct(w[-1])}"
    if test.lab_mdd is not None and exact(max(dry) - test.lab_mdd) > BELOW_MEASURED:
        return "a maximum below the laboratory's own point"
    if test.lab_mdd is not None and test.lab_mdd - mdd > MDD_DIFFERS:
        return "a curve drawn well above the points, an unstated oversize correction, or points missing from the file"
    return "another way of drawing the curve across a flat or widely spaced top"


def compare_with_lab(test: LabTest, knots: Knots, peak: tuple[float, float] | None, work: Working) -> None:
    """`peak` is our (OMC, MDD)."""
    top = max(knots[1])
    if test.lab_mdd is not None and exact(top - test.lab_mdd) > BELOW_MEASURED:
        message = (
            f"The laboratory's maximum, {work.density(test.lab_mdd)}, is below its own point at {work.density(top)}. "
            "A maximum that is too low passes bad fill: ask the laboratory."
        )
        work.find("lab-below-measured", "warning", message)
    if peak is None:
        return
    omc, mdd = peak
    if (test.lab_mdd is not None and exact(abs(test.lab_mdd - mdd)) > MDD_DIFFERS) or (
        test.lab_omc is not None and abs(test.lab_omc - omc) > OMC_DIFFERS + 1e-12
    ):
        message = (
            f"The laboratory reports {work.density(test.lab_mdd)} at {work.display.show(test.lab_omc, 'percent')}; its "
            f"points give {work.density(mdd)} at {pct(omc)}. Likely cause: {_likely_cause(test, knots, mdd, work)}."
        )
        work.find("lab-differs", "warning", message)
